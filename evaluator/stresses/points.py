"""Stress at scattered points."""

import copy
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, finite_array
from ..errors import InputError
from .tables import StressTable, check_half

# x is stretched by each of these before the points are joined, to find the metric that suits their spacing.
STRETCHES = 4.0 ** np.arange(-5, 6)
# Plain distances serve unless a stretch shortens the edges by this share.
WORTH_STRETCHING = 0.03
# Another stretch is as reasonable if its edges are within this share as long.
AS_GOOD = 0.05
MOST_POINTS_TRIED = 10_000
# The second triangulation's metric is sheared by this much, so that it splits each cell the other way.
SHEAR = 0.35


def _ranks(values: Array) -> Array:
    """Each value's place among all, from 0 to 1."""
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, side="right")) / (
        2 * len(values)
    )


def _stretches_for(points: Array) -> tuple[float, float]:
    """The one whose triangles skip the fewest points, so that thin cells keep their corners; and a rival."""
    from scipy.spatial import Delaunay, QhullError

    places = np.column_stack([_ranks(column) for column in points.T])
    # A mesh is finest under the middle of the surface, and a patch there keeps its layers.
    patch = np.argsort(np.abs(places - [0, 0.5]).max(axis=1), kind="stable")[:MOST_POINTS_TRIED]
    lengths = np.full(len(STRETCHES), np.inf)
    for index, stretch in enumerate(STRETCHES):
        try:
            corners = places[patch][
                Delaunay((points[patch] - points[patch].mean(axis=0)) * [stretch, 1]).simplices
            ]
        except QhullError:
            continue
        lengths[index] = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).mean()
    plain = int(np.flatnonzero(STRETCHES == 1)[0])
    best = plain if lengths[plain] <= (1 + WORTH_STRETCHING) * lengths.min() else int(lengths.argmin())
    beside = min((i for i in (best - 1, best + 1) if 0 <= i < len(lengths)), key=lengths.__getitem__)
    return STRETCHES[best], STRETCHES[beside if lengths[beside] <= (1 + AS_GOOD) * lengths[best] else best]


class _Triangles:
    """How some points are joined. It keeps its own copy of them, and none of their stresses."""

    def __init__(self, x: Array, y: Array) -> None:
        from scipy import spatial

        self.x, self.y, self._shear = x.copy(), y.copy(), 0.0
        try:
            hull = spatial.ConvexHull(np.column_stack([x, y]))
        except spatial.QhullError:
            raise InputError("the points lie on one line; give them as a profile of x and stress") from None
        self.corners, self.sides = hull.points[hull.vertices], hull.equations

    @cached_property
    def _stretches(self) -> tuple[float, ...]:
        return _stretches_for(np.column_stack([self.x, self.y]))

    def _in_metric(self, x: Array, y: Array) -> Array:
        stretch, (x, y) = self._stretches[0], (x - self.corners[0, 0], y - self.corners[0, 1])
        # The shear runs along the layers, and so does not mix them.
        return np.column_stack(
            [stretch * x, y + self._shear * x] if stretch >= 1 else [stretch * (x + self._shear * y), y]
        )

    @cached_property
    def _delaunay(self) -> Any:
        from scipy.spatial import Delaunay

        return Delaunay(self._in_metric(self.x, self.y))

    @cached_property
    def rival(self) -> "_Triangles":
        """The same points, joined in another way that is as reasonable."""
        rival = _Triangles(self.x, self.y)
        rival._stretches, rival._shear = self._stretches[1:], SHEAR
        return rival

    def interpolate(self, stress: Array, x: Array, y: Array) -> Array:
        """Holds the nearest value outside the hull."""
        from scipy.interpolate import LinearNDInterpolator

        linear = LinearNDInterpolator(self._delaunay, stress)
        values = linear(self._in_metric(x, y))
        outside = np.isnan(values)
        if outside.any():
            nearest = self._nearest_on_hull(np.column_stack([x, y])[outside])
            values[outside] = linear(self._in_metric(*nearest.T))
        return values

    def _nearest_on_hull(self, points: Array) -> Array:
        corners, nearest, least = self.corners, points.copy(), np.inf
        for start, end in zip(corners, np.roll(corners, 1, axis=0)):
            share = np.clip((points - start) @ (end - start) / np.sum((end - start) ** 2), 0, 1)
            foot = start + share[:, None] * (end - start)
            distance = np.sum((foot - points) ** 2, axis=1)
            nearest[distance < least] = foot[distance < least]
            least = np.minimum(least, distance)
        return nearest + 1e-9 * (corners.mean(axis=0) - nearest)  # a hair inside, past round-off


class StressPoints(StressTable):
    """Stress at scattered points, linear on triangles that follow their spacing. It covers their hull."""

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
        columns = [finite_array("x", x), finite_array("y", y), finite_array("stress", stress)]
        if len({len(column) for column in columns}) > 1:
            raise InputError("x, y and stress must have the same length")
        check_half(columns[1], mirror_y)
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
        self._joined = _Triangles(self.x, self.y)

    def _require_sound(self) -> None:
        x, y, self.stress = (np.asarray(part, float) for part in (self.x, self.y, self.stress))
        if not x.shape == y.shape == self.stress.shape or not np.isfinite(self.stress.sum()):
            raise InputError("this table was edited, and must still have one finite stress for each x and y")
        if not (np.array_equal(x, self._joined.x) and np.array_equal(y, self._joined.y)):
            StressPoints(x, y, self.stress, mirror_y=self.mirror_y)  # refuses what it would have refused
            self.x, self.y, self._joined = x, y, _Triangles(x, y)

    def scattered_nodes(self) -> tuple[Array, Array]:
        if self.mirror_y:
            return np.tile(self.x, 2), np.concatenate([self.y, -self.y])
        return self.x, self.y

    def _rival(self) -> "StressPoints":
        rival = copy.copy(self)
        rival._joined = self._joined.rival
        return rival

    def stretched(self, factor: float) -> "StressPoints":
        return StressPoints(self.x, factor * self.y, self.stress, extend=self.extend, mirror_y=self.mirror_y)

    def moved(self, shift: float, sign: float) -> "StressPoints":
        return StressPoints(
            sign * (self.x - shift), self.y, self.stress, extend=self.extend, mirror_y=self.mirror_y
        )

    def _interpolate(self, x: Array, y: Array) -> Array:
        return self._joined.interpolate(self.stress, x, y)

    def _gap(self, x: Array, y: Array) -> Array:
        gap = np.full(len(x), -np.inf)
        for nx, ny, offset in self._joined.sides:
            gap = np.maximum(gap, nx * x + ny * y + offset)
        return gap

    def box(self) -> Array:
        corners = self._joined.corners
        return np.array([corners.min(axis=0), corners.max(axis=0)]).T

    def extent(self) -> str:
        return f"a polygon within {super().extent()}"
