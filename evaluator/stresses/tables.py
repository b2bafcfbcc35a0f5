"""Stress given at points, and linear between them."""

from abc import abstractmethod
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, finite_array
from ..cracks import Crack
from ..errors import InputError
from ..numerics.quadrature import NO_BREAKS
from .placement import Provenance, placed, shown
from .term import Line, Term

EXTENSIONS = ("hold", "zero")
# Data may stop this share of the crack's size short, which is the round-off of a unit conversion.
COVER_SLACK = 1e-6
_WAY_OUT = 'supply data there, or extend them with --extend hold|zero (extend="hold" or "zero")'


def _check_axis(name: str, values: Array) -> None:
    steps = np.diff(values)
    if (steps < 0).any() or not steps.any():
        raise InputError(f"{name} must increase, and hold at least two different values")
    thrice = np.flatnonzero((steps[1:] == 0) & (steps[:-1] == 0))
    if len(thrice):
        raise InputError(f"{name} = {values[thrice[0]]:g} appears three times; a jump has only two sides")


def require_unbroken(stress: Array, *axes: Array) -> None:
    ordered = all(axis.ndim == 1 and (axis[1:] >= axis[:-1]).all() for axis in axes)
    if not ordered or stress.shape != tuple(map(len, axes)) or not np.isfinite(stress.sum()):
        raise InputError(
            "this table was edited, and its coordinates must still increase, with one finite stress for "
            "each; make a new table from the edited arrays"
        )


def _locate(knots: Array, at: Array) -> tuple[Array, Array]:
    """The interval of each point and its share of the way across. The end intervals have a length."""
    first, last = int(knots[0] == knots[1]), len(knots) - 2 - int(knots[-1] == knots[-2])
    index = np.clip(np.searchsorted(knots, at, side="right") - 1, first, last)
    return index, np.clip((at - knots[index]) / (knots[index + 1] - knots[index]), 0, 1)


class StressTable(Term):
    """`source` says where the data came from. With `mirror_y`, the stress at -y is that at y."""

    provenance: Provenance | None = None
    along: str | None = None  # which way the first coordinate runs
    holds_beyond_data = True

    def __init__(self, extend: str | None, mirror_y: bool = False) -> None:
        if extend is not None and extend not in EXTENSIONS:
            raise InputError(f"extend = {extend!r} must be one of {', '.join(EXTENSIONS)}")
        self.extend, self.mirror_y, self.source = extend, mirror_y, ""

    @abstractmethod
    def _interpolate(self, x: Array, y: Array) -> Array:
        """Holds the nearest value outside the data."""

    @abstractmethod
    def box(self) -> Array:
        """(2, 2): the ends of the data in x and in y."""

    def moved(self, shift: float, sign: float) -> "StressTable":
        """With sign * (x - shift) for x."""
        raise NotImplementedError

    def stretched(self, factor: float) -> "StressTable":
        """With factor * y for y."""
        raise NotImplementedError

    def _gap(self, x: Array, y: Array) -> Array:
        """How far each point lies outside the data."""
        (left, right), (low, high) = self.box()
        return np.maximum(np.maximum(left - x, x - right), np.maximum(low - y, y - high))

    def extent(self) -> str:
        ends = zip("xy", self.box().tolist())
        return " and ".join(
            f"{axis} = {low + 0:.6g} to {high + 0:.6g}" for axis, (low, high) in ends if high < np.inf
        )

    @property
    def description(self) -> str:  # type: ignore[override]
        extended = f"; extended beyond the data ({self.extend})" if self.extend else ""
        return (self.source or f"a {type(self).__name__} over {self.extent()}") + extended

    def _require_sound(self) -> None:
        """Its arrays are the user's to edit, so they are checked again at each use."""
        return

    def folded(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        return xs, np.abs(ys) if self.mirror_y else ys

    def _outside(self, x: Array, y: Array) -> Array:
        return self._gap(x, y) > COVER_SLACK * max(np.abs(x).max(initial=0), np.abs(y).max(initial=0))

    def values_at(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The stress, where the data are known to cover the points or to be extended."""
        xs, ys = self.folded(x, y)
        values = self._interpolate(xs.ravel(), ys.ravel())
        if self.extend == "zero":
            values[self._outside(xs.ravel(), ys.ravel())] = 0
        return values.reshape(xs.shape)

    def require_cover(self, x: ArrayLike, y: ArrayLike) -> None:
        xs, ys = (axis.ravel() for axis in self.folded(x, y))
        if self.extend is None and self._outside(xs, ys).any():
            gap, size = self._gap(xs, ys), max(np.abs(xs).max(), np.abs(ys).max())
            worst = gap.argmax()
            half_model = ys[worst] < 0 and self._gap(xs, np.abs(ys))[worst] < gap[worst]
            at = {"x": xs[worst], "y": ys[worst]}
            point = ", ".join(
                f"{axis} = {shown(at[axis], size)}" for axis in "xy" if f"{axis} =" in self.extent()
            )
            raise InputError(
                f"the stress data cover {self.extent()}, but the crack reaches {point}, a gap of "
                f"{gap[worst]:.3g}; "
                + _WAY_OUT
                + ("; for a half model, use --mirror-y (mirror_y=True)" if half_model else "")
            )

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        if self.along not in (None, "x"):
            raise InputError(
                f"this table runs along the {self.along}, so it needs a crack to be placed; "
                "give it to sif as it is, or add other stresses to it with +"
            )
        self._require_sound()
        self.require_cover(x, y)
        return self.values_at(x, y)

    def _on(self, crack: Crack) -> "StressTable":
        self._require_sound()
        return cast(StressTable, placed(self, crack))

    def away_from_bore(self, has_sign: bool) -> "StressTable | None":
        """With its coordinate as y at a hole, or else as |y|. Only a profile has one."""
        return None


class StressProfile(StressTable):
    """Stress against depth x. A repeated x is a jump; the rows must then be in order of x."""

    is_depth_only = True

    def __init__(self, x: ArrayLike, stress: ArrayLike, *, extend: str | None = None) -> None:
        super().__init__(extend)
        xs, values = finite_array("x", x), finite_array("stress", stress)
        if len(xs) != len(values):
            raise InputError(f"x has {len(xs)} values but stress has {len(values)}")
        if (np.diff(xs) <= 0).all():
            xs, values = xs[::-1], values[::-1]
        order = np.argsort(xs, kind="stable")
        in_order = (np.diff(order) > 0).all()
        xs, values = xs[order], values[order]
        fresh = np.concatenate([[True], (np.diff(xs) != 0) | (np.diff(values) != 0)])
        self.x, self.stress = xs[fresh], values[fresh]
        _check_axis("x", self.x)
        jumps = self.x[1:][np.diff(self.x) == 0]
        if len(jumps) and not in_order:
            raise InputError(
                f"x = {jumps[0]:g} has two stresses and the rows are out of order, so the sides of this jump "
                "are ambiguous; sort the rows by x, with the shallower side's stress first"
            )

    def _require_sound(self) -> None:
        self.x, self.stress = np.asarray(self.x, float), np.asarray(self.stress, float)
        require_unbroken(self.stress, self.x)

    def _interpolate(self, x: Array, y: Array) -> Array:
        return np.interp(x, self.x, self.stress)

    def box(self) -> Array:
        return np.array([[self.x[0], self.x[-1]], [-np.inf, np.inf]])

    def moved(self, shift: float, sign: float) -> "StressProfile":
        return StressProfile(sign * (self.x - shift), self.stress, extend=self.extend)

    def away_from_bore(self, has_sign: bool) -> StressTable:
        return _AwayFromBore(self, has_sign)

    def breaks(self) -> tuple[Array, Array]:
        return self.x, NO_BREAKS

    def line(self) -> Line:
        if self.extend == "zero":
            return "x", np.pad(self.x, 1, "edge"), np.pad(self.stress, 1)
        return "x", self.x, self.stress


class _AwayFromBore(StressTable):
    """A profile along y at a hole. Without a sign, it serves both sides."""

    def __init__(self, profile: StressProfile, has_sign: bool) -> None:
        super().__init__(profile.extend, mirror_y=not has_sign)
        self._profile = profile

    def _interpolate(self, x: Array, y: Array) -> Array:
        return self._profile._interpolate(y, x)

    def box(self) -> Array:
        return self._profile.box()[::-1]

    def breaks(self) -> tuple[Array, Array]:
        knots = self._profile.x
        return NO_BREAKS, np.concatenate([-knots[::-1], knots]) if self.mirror_y else knots

    def line(self) -> Line | None:
        _, knots, values = self._profile.line()
        return ("y", knots, values) if self.mirror_y else None


class StressGrid(StressTable):
    """stress[i, j] at x[i], y[j], bilinear between. Both increase, and a repeated value is a jump."""

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        stress: ArrayLike,
        *,
        extend: str | None = None,
        mirror_y: bool = False,
    ) -> None:
        super().__init__(extend, mirror_y)
        self.x = finite_array("x", x)
        self.y = finite_array("y", y)
        self.stress = finite_array("stress", stress, 2)
        if self.stress.shape != (len(self.x), len(self.y)):
            raise InputError(f"stress has shape {self.stress.shape}, not ({len(self.x)}, {len(self.y)})")
        _check_axis("x", self.x)
        _check_axis("y", self.y)
        check_half(self.y, mirror_y)

    def _require_sound(self) -> None:
        self.x, self.y, self.stress = (np.asarray(part, float) for part in (self.x, self.y, self.stress))
        require_unbroken(self.stress, self.x, self.y)

    def _interpolate(self, x: Array, y: Array) -> Array:
        (i, u), (j, v), s = _locate(self.x, x), _locate(self.y, y), self.stress
        return (s[i, j] * (1 - v) + s[i, j + 1] * v) * (1 - u) + (
            s[i + 1, j] * (1 - v) + s[i + 1, j + 1] * v
        ) * u

    def values_at(self, x: ArrayLike, y: ArrayLike) -> Array:
        """An integral over a crack has rows of points at one x each, which need one search in x per row."""
        depths = np.asarray(x, float)
        if self.extend == "zero" or depths.shape != (len(np.atleast_1d(y)), 1):
            return super().values_at(x, y)
        (i, u), (j, v) = _locate(self.x, depths[:, 0]), _locate(self.y, self.folded(x, y)[1])
        rows = (self.stress[i] + u[:, None] * (self.stress[i + 1] - self.stress[i])).ravel()
        j += len(self.y) * np.arange(len(depths))[:, None]
        first = rows.take(j)
        return first + v * (rows.take(j + 1) - first)

    def box(self) -> Array:
        return np.array([self.x[[0, -1]], self.y[[0, -1]]])

    def stretched(self, factor: float) -> "StressGrid":
        return StressGrid(self.x, factor * self.y, self.stress, extend=self.extend, mirror_y=self.mirror_y)

    def moved(self, shift: float, sign: float) -> "StressGrid":
        x, stress = (sign * (self.x - shift))[:: int(sign)], self.stress[:: int(sign)]
        return StressGrid(x, self.y, stress, extend=self.extend, mirror_y=self.mirror_y)

    def breaks(self) -> tuple[Array, Array]:
        return self.x, np.concatenate([-self.y[self.y > 0][::-1], self.y]) if self.mirror_y else self.y


def check_half(y: Array, mirror_y: bool) -> None:
    if mirror_y and y.min() < -COVER_SLACK * np.ptp(y):
        raise InputError(f"mirror_y is for data on y >= 0 only, but these reach y = {y.min():g}")
