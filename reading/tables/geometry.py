"""What a table's Cartesian coordinates form together: a line, a plane, a curve or a volume."""

from functools import cached_property

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.stresses.placement import SITE
from weightfn.units import LENGTHS, unit_named

from .columns import Columns

# Exported coordinates are rounded, so points within this share of their extent of a line or plane are on it.
STRAIGHT = 2e-3
# A direction that has less than this along an axis is square to it; it is about a degree.
SQUARE = 0.02
MOST_POINTS = 20_000


def in_metres(columns: Columns, index: int, others: list[int]) -> Array:
    """A coordinate with no unit has that of the others."""
    stated = [unit_named(columns.names[i].unit) for i in (index, *others)]
    return columns.values(index) * next((LENGTHS[unit] for unit in stated if unit and unit in LENGTHS), 1e-3)


class Geometry:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        found = {
            axis: [i for i in columns.with_role(axis) if not columns.names[i].is_angle] for axis in "xyz"
        }
        self.axes = {axis: own[0] for axis, own in found.items() if len(own) == 1}
        self.is_a_model = len(self.axes) == 3 or (
            len(self.axes) == 2 and columns.names[min(self.axes.values())].is_global
        )

    @cached_property
    def _points(self) -> Array:
        """(points, 3), about their middle. An axis that the table lacks is constant."""
        count, own = int(self._columns.valid.sum()), list(self.axes.values())
        points = np.column_stack(
            [
                in_metres(self._columns, self.axes[a], own) if a in self.axes else np.zeros(count)
                for a in "xyz"
            ]
        )
        points = points[np.linspace(0, count - 1, min(count, MOST_POINTS)).astype(int)]
        return points - points.mean(axis=0)

    @cached_property
    def directions(self) -> Array:
        """(1, 2 or 3, 3): unit vectors that span the points."""
        vectors = np.linalg.eigh(self._points.T @ self._points)[1].T[::-1]
        spans = np.ptp(self._points @ vectors.T, axis=0)
        return vectors[spans > STRAIGHT * spans.max()]

    @property
    def is_slanted(self) -> bool:
        return bool((np.linalg.norm(self.directions, axis=0) > SQUARE).sum() > len(self.directions))

    @property
    def is_a_curve(self) -> bool:
        """In the order of the rows, each step goes on from the last."""
        steps = np.diff(self._points, axis=0)
        steps = steps[steps.any(axis=1)]
        steps /= np.linalg.norm(steps, axis=1, keepdims=True)
        return (
            len(self.directions) > 1
            and len(steps) > 3
            and bool((np.sum(steps[1:] * steps[:-1], axis=1) > 0.85).all())
        )

    @property
    def is_a_ring(self) -> bool:
        """Whether the points of a plane lie in far fewer circles about the origin than in lines."""
        varying = [
            i for a, i in self.axes.items() if np.linalg.norm(self.directions[:, "xyz".index(a)]) > SQUARE
        ]
        if len(varying) != 2:
            return False
        x, y = (in_metres(self._columns, i, varying) for i in varying)
        return bool(np.ptp(np.hypot(x, y)) < 0.9 * min(np.ptp(x), np.ptp(y)))

    def can_be_normal(self, axis: str) -> bool:
        """Whether a stress along this axis can be normal to a crack that holds the points."""
        return (
            len(self.axes) < 2
            or len(self.directions) == 3
            or bool(np.linalg.norm(self.directions[:, "xyz".index(axis)]) < SQUARE)
        )

    def true_lengths(self, chosen: list[int]) -> list[float]:
        """For each chosen coordinate, the distance along the points per unit of it."""
        used = ["xyz".index(axis) for index in chosen for axis, own in self.axes.items() if own == index]
        if len(used) != len(chosen) or len(self.directions) != len(chosen) or not self.is_slanted:
            return [1.0] * len(chosen)
        shadow = self.directions[:, used]
        if abs(np.linalg.det(shadow)) < SQUARE:
            raise InputError(f"the chosen coordinates hardly vary along its points; {SITE}")
        steps = np.linalg.solve(shadow, self.directions)  # through space, per unit of each
        lengths = np.linalg.norm(steps, axis=1)
        if len(steps) == 2 and abs(steps[0] @ steps[1]) > SQUARE * lengths.prod():
            raise InputError(f"its points lie on a plane that is slanted to all three axes; {SITE}")
        return lengths.tolist()
