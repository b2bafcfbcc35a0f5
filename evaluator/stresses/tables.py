"""Stress given at points, and linear between them."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, finite_array
from ..errors import InputError
from ..numerics.quadrature import NO_BREAKS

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


def _locate(knots: Array, at: Array) -> tuple[Array, Array]:
    """The interval of each point and its share of the way across. The end intervals have a length."""
    first, last = int(knots[0] == knots[1]), len(knots) - 2 - int(knots[-1] == knots[-2])
    index = np.clip(np.searchsorted(knots, at, side="right") - 1, first, last)
    return index, np.clip((at - knots[index]) / (knots[index + 1] - knots[index]), 0, 1)


class StressTable(ABC):
    """`source` says where the data came from. With `mirror_y`, the stress at -y is that at y."""

    def __init__(self, extend: str | None, mirror_y: bool = False) -> None:
        if extend is not None and extend not in EXTENSIONS:
            raise InputError(f"extend = {extend!r} must be one of {', '.join(EXTENSIONS)}")
        self.extend, self.mirror_y, self.source = extend, mirror_y, ""

    @abstractmethod
    def _interpolate(self, x: Array, y: Array) -> Array:
        """Holds the nearest value outside the data."""

    @abstractmethod
    def _gap(self, x: Array, y: Array) -> Array:
        """How far each point lies outside the data."""

    @abstractmethod
    def _extent(self) -> str: ...

    def _breaks(self) -> tuple[Array, Array] | None:
        """The x and y of all kinks and jumps, if they lie along the axes."""
        return None

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        at = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        xs, ys = at[0].ravel(), at[1].ravel()
        folded = np.abs(ys) if self.mirror_y else ys
        gap = self._gap(xs, folded)
        outside = gap > COVER_SLACK * max(np.abs(xs).max(initial=0), np.abs(ys).max(initial=0))
        if self.extend is None and outside.any():
            worst = gap.argmax()
            half_model = not self.mirror_y and ys[worst] < 0 and self._gap(xs, np.abs(ys))[worst] < gap[worst]
            raise InputError(
                f"the stress data cover {self._extent()}, but the crack reaches x = {xs[worst]:.6g}, "
                f"y = {ys[worst]:.6g}, a gap of {gap[worst]:.3g}; {_WAY_OUT}"
                + ("; for a half model, use --mirror-y (mirror_y=True)" if half_model else "")
            )
        values = self._interpolate(xs, folded)
        return (np.where(outside, 0.0, values) if self.extend == "zero" else values).reshape(at[0].shape)


class StressProfile(StressTable):
    """Stress against depth x. A repeated x is a jump; the rows must then be in order of x."""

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

    def _interpolate(self, x: Array, y: Array) -> Array:
        index, share = _locate(self.x, x)
        inside = self.stress[index] * (1 - share) + self.stress[index + 1] * share
        return np.where(x < self.x[0], self.stress[0], np.where(x > self.x[-1], self.stress[-1], inside))

    def _gap(self, x: Array, y: Array) -> Array:
        return np.maximum(self.x[0] - x, x - self.x[-1])

    def _extent(self) -> str:
        return f"x = {self.x[0]:.6g} to {self.x[-1]:.6g}"

    def _breaks(self) -> tuple[Array, Array]:
        return self.x, NO_BREAKS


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
        self.x, self.y, self.stress = (
            finite_array("x", x),
            finite_array("y", y),
            finite_array("stress", stress, 2),
        )
        if self.stress.shape != (len(self.x), len(self.y)):
            raise InputError(f"stress has shape {self.stress.shape}, not ({len(self.x)}, {len(self.y)})")
        _check_axis("x", self.x)
        _check_axis("y", self.y)
        _check_half(self.y, mirror_y)

    def _interpolate(self, x: Array, y: Array) -> Array:
        (i, u), (j, v), s = _locate(self.x, x), _locate(self.y, y), self.stress
        return (s[i, j] * (1 - v) + s[i, j + 1] * v) * (1 - u) + (
            s[i + 1, j] * (1 - v) + s[i + 1, j + 1] * v
        ) * u

    def _gap(self, x: Array, y: Array) -> Array:
        return np.max([self.x[0] - x, x - self.x[-1], self.y[0] - y, y - self.y[-1]], axis=0)

    def _extent(self) -> str:
        return f"x = {self.x[0]:.6g} to {self.x[-1]:.6g} and y = {self.y[0]:.6g} to {self.y[-1]:.6g}"

    def _breaks(self) -> tuple[Array, Array]:
        return self.x, np.concatenate([-self.y, self.y]) if self.mirror_y else self.y


def _check_half(y: Array, mirror_y: bool) -> None:
    if mirror_y and y.min() < -COVER_SLACK * np.ptp(y):
        raise InputError(f"mirror_y is for data on y >= 0 only, but these reach y = {y.min():g}")


class StressPoints(StressTable):
    """Stress at scattered points, linear on their Delaunay triangles. It covers their convex hull."""

    def __init__(
        self,
        x: ArrayLike,
        y: ArrayLike,
        stress: ArrayLike,
        *,
        extend: str | None = None,
        mirror_y: bool = False,
    ) -> None:
        from scipy import interpolate, spatial

        super().__init__(extend, mirror_y)
        columns = [finite_array("x", x), finite_array("y", y), finite_array("stress", stress)]
        if len({len(column) for column in columns}) > 1:
            raise InputError("x, y and stress must have the same length")
        _check_half(columns[1], mirror_y)
        # Sorting also makes the triangles independent of the order of the rows.
        rows = np.column_stack(columns)[np.lexsort(columns[::-1])]
        rows = rows[np.concatenate([[True], np.diff(rows, axis=0).any(axis=1)])]
        twice = np.flatnonzero(~np.diff(rows[:, :2], axis=0).any(axis=1))
        if len(twice):
            raise InputError(
                f"the point x = {rows[twice[0], 0]:g}, y = {rows[twice[0], 1]:g} has two different stresses; "
                "keep the crack plane alone and average at the nodes, or give a jump on an ordered grid"
            )
        self.x, self.y, self.stress = rows.T
        try:
            self._hull: Any = spatial.ConvexHull(rows[:, :2])
        except spatial.QhullError:
            raise InputError("the points lie on one line; give them as a profile of x and stress") from None
        self._linear = interpolate.LinearNDInterpolator(rows[:, :2], self.stress)

    def _interpolate(self, x: Array, y: Array) -> Array:
        values = self._linear(x, y)
        outside = np.isnan(values)
        if outside.any():
            values[outside] = self._linear(self._nearest_on_hull(np.column_stack([x, y])[outside]))
        return values

    def _nearest_on_hull(self, points: Array) -> Array:
        corners, nearest, least = self._hull.points[self._hull.vertices], points.copy(), np.inf
        for start, end in zip(corners, np.roll(corners, 1, axis=0)):
            share = np.clip((points - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
            foot = start + share[:, None] * (end - start)
            distance = np.sum((foot - points) ** 2, axis=1)
            nearest[distance < least] = foot[distance < least]
            least = np.minimum(least, distance)
        return nearest + 1e-9 * (corners.mean(axis=0) - nearest)  # a hair inside, past round-off

    def _gap(self, x: Array, y: Array) -> Array:
        gap = np.full(len(x), -np.inf)
        for nx, ny, offset in self._hull.equations:
            gap = np.maximum(gap, nx * x + ny * y + offset)
        return gap

    def _extent(self) -> str:
        x, y = self.x, self.y
        return f"a polygon within x = {x.min():.6g} to {x.max():.6g} and y = {y.min():.6g} to {y.max():.6g}"
