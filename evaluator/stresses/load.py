"""A stress that was made for a body, and that says so when it is used on another."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Rows
from ..catalogue import Dataset, pass_on_caveats
from ..cracks import Crack, family_of
from ..cracks.family import Body
from ..cracks.many import CrackArray, columns_of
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
    description: str
    datasets: tuple[Dataset, ...] = ()
    _require_served: Callable[[Crack], None] | None = None
    fluid_pressure: Pressure = NO_PRESSURE
    magnitude: float | None = None
    is_secondary: bool = False

    is_nominal = True

    def __repr__(self) -> str:
        return f"<stress from {self.description}>"

    @property
    def _body(self) -> Body:  # type: ignore[override]
        return self._made_for

    @property
    def degrees(self) -> tuple[int, int] | None:  # type: ignore[override]
        return self._formula.degrees

    @property
    def body_count(self) -> int | None:  # type: ignore[override]
        return self._formula.body_count

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        pass_on_caveats(self.datasets)
        return self._formula(x, y)

    def values_at(self, x: Array, y: Array | float) -> Array:
        return self._formula.values_at(x, y)

    @property
    def is_depth_only(self) -> bool:  # type: ignore[override]
        return self._formula.is_depth_only

    def breaks(self) -> tuple[Array, Array] | None:
        return self._formula.breaks()

    def line(self) -> Line | None:
        return self._formula.line()

    def of_bodies(self, rows: Rows) -> "Load":
        if not any(isinstance(fact, np.ndarray) for fact in self._body.values()):
            return self
        return replace(self, _formula=self._formula.of_bodies(rows), _made_for=of_rows(self._body, rows))

    def in_body_of(self, crack: Crack) -> Formula:
        """The stress that the same load gives in another body."""
        return self._remade(crack)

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
        inside = self.fluid_pressure.inside
        if (
            not inside
            or (on_faces := inside * family_of(crack).is_wetted(crack)) == self.fluid_pressure.on_faces
        ):
            return self
        return replace(
            self, _formula=self._remade(crack), fluid_pressure=self.fluid_pressure._replace(on_faces=on_faces)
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

    def on_many(self, cracks: CrackArray) -> Term | None:
        if self.body_count is not None and self.is_piecewise:  # each body has its own knots
            return None
        if self._require_served:
            self._require_served(columns_of(cracks))
        apart = _mismatch(self._body, family_of(columns_of(cracks)).body(columns_of(cracks)))
        for row in sorted({int(shares.argmax()) for shares in apart.values()}):
            self.of_bodies(row)._on(cracks[row])
        return self if apart else self._with_faces_of(columns_of(cracks))
