"""A stress that was made for a body, and that says so when it is used on another."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Rows
from ..catalogue import Dataset, pass_on_caveats
from ..cracks import Crack, family_of
from ..cracks.family import Body
from ..cracks.many import CrackArray
from ..errors import InputError, InputWarning, warn
from .formula import Formula, of_rows
from .term import NO_PRESSURE, Line, Pressure, Term

# Sizes, and stresses, that differ by this share differ by round-off.
SAME = 1e-9


def _mismatch(made: Body, used: Body) -> dict[str, Array]:
    """By each fact that both bodies have: how far apart they are in it, from 0 to 1, for each crack."""
    apart = {}
    for name in (name for name in made if name in used):
        own, theirs = np.array(made[name], ndmin=1), np.array(used[name], ndmin=1)
        if own.dtype.kind == "f":
            with np.errstate(invalid="ignore"):
                share = np.abs(own - theirs) / (np.abs(own) + np.abs(theirs))
            apart[name] = np.where(own == theirs, 0.0, np.nan_to_num(share, nan=1.0))
        else:
            apart[name] = (own != theirs).astype(float)
    return {name: shares for name, shares in apart.items() if shares.max() > SAME}


def _told(body: Body, names: list[str]) -> str:
    if "family" in names:
        return f"the body of a {body['family']} crack"
    facts = ((name, body[name]) for name in names)
    return ", ".join(
        f"{name} = {fact:g}" if isinstance(fact, float) else f"{name} = {fact}" for name, fact in facts
    )


@dataclass(frozen=True, eq=False, repr=False)
class Load(Term):
    """`remade` gives the formula that the same load would have in another crack's body.

    `require_served` refuses a crack that needs more of the stress than the one that it was made for.
    """

    _formula: Formula
    _remade: Callable[[Crack], Formula]
    _made_for: Body
    _description: str
    _datasets: tuple[Dataset, ...] = ()
    _require_served: Callable[[Crack], None] | None = None
    _pressure: Pressure = NO_PRESSURE
    _magnitude: float | None = None
    _is_secondary: bool = False

    _is_nominal = True

    def __repr__(self) -> str:
        return f"<stress from {self._description}>"

    @property
    def _body(self) -> Body:  # type: ignore[override]
        return self._made_for

    @property
    def _degrees(self) -> tuple[int, int] | None:  # type: ignore[override]
        return self._formula._degrees

    @property
    def _count(self) -> int | None:  # type: ignore[override]
        return self._formula._count

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        pass_on_caveats(self._datasets)
        return self._formula(x, y)

    def _values(self, x: Array, y: Array | float) -> Array:
        return self._formula._values(x, y)

    @property
    def _depth_only(self) -> bool:  # type: ignore[override]
        return self._formula._depth_only

    def _breaks(self) -> tuple[Array, Array] | None:
        return self._formula._breaks()

    def _line(self) -> Line | None:
        return self._formula._line()

    def _of_bodies(self, rows: Rows) -> "Load":
        if not any(isinstance(fact, np.ndarray) for fact in self._body.values()):
            return self
        return replace(self, _formula=self._formula._of_bodies(rows), _made_for=of_rows(self._body, rows))

    def _is_right_on(self, crack: Crack) -> bool:
        """Whether the crack's own body would give the same stress on it."""
        x, y = family_of(crack).outline(crack)
        y = np.where(np.isfinite(y), y, 0.0)
        try:
            own, right = self._formula(x, y), self._remade(crack)(x, y)
        except InputError:
            return False
        return bool(np.abs(own - right).max() <= SAME * np.abs(right).max())

    def _with_faces_of(self, crack: Crack) -> "Load":
        """One stress serves all flaws in a pipe, and its pressure acts on the faces that it reaches."""
        inside = self._pressure.inside
        if not inside or (on_faces := inside * family_of(crack).is_wetted(crack)) == self._pressure.on_faces:
            return self
        return replace(
            self, _formula=self._remade(crack), _pressure=self._pressure._replace(on_faces=on_faces)
        )

    def _on(self, crack: Crack) -> Term:
        self._formula._require_one_body()
        if self._require_served:
            self._require_served(crack)
        used = family_of(crack).body(crack)
        is_same = (
            all(isinstance(fact, float | str | None) for fact in self._body.values()) and used == self._body
        )
        if is_same or not (names := list(_mismatch(self._body, used))):
            return self._with_faces_of(crack)
        if not self._is_right_on(crack):
            warn(
                f"this stress was made for {_told(self._body, names)}, but the crack has "
                f"{_told(used, names)}; it is applied as it was made",
                InputWarning,
            )
        return self

    def _on_many(self, cracks: CrackArray) -> Term:
        if self._require_served:
            self._require_served(cracks._columns)
        apart = _mismatch(self._body, family_of(cracks._columns).body(cracks._columns))
        for row in sorted({int(shares.argmax()) for shares in apart.values()}):
            self._of_bodies(row)._on(cracks[row])
        return self if apart else self._with_faces_of(cracks._columns)
