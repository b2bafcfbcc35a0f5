"""Grids of a result's stress, each of which serves the cracks of about one size."""

import math

import numpy as np

from weightfn.arrays import Array
from weightfn.stresses.tables import StressGrid

from .slab import NORMAL, Sample

# The stress is sampled once on a grid around each size of crack, with this many lines each way; and more
# that close in on the surface, from this share of the grid's side.
LINES, CLOSE_LINES, CLOSEST = 81, 22, 3e-4


def grid_lines(low: float, high: float, surfaces: tuple[float, ...]) -> Array:
    close = np.add.outer(surfaces, np.outer([-1, 1], (high - low) * np.geomspace(CLOSEST, 0.08, CLOSE_LINES)))
    lines = np.concatenate([np.linspace(low, high, LINES), surfaces, close.ravel()])
    return np.unique(lines[(lines >= low) & (lines <= high)])


def shared_interval(low: float, high: float, least: float) -> tuple[float, float]:
    """An interval that holds this one, and that those of about its size and place share."""
    side = 2.0 ** math.ceil(math.log2(max(high - low, least)) - 1e-9)
    if low < 0 < high and min(-low, high) > 0.3 * side / 2:
        reach = 2.0 ** math.ceil(math.log2(max(-low, high)) - 1e-9)
        return -reach, reach
    start = math.floor(4 * low / side + 1e-9) * side / 4
    return start, start + side * (1 if start + side >= high else 1.25)


class Tile:
    """The normal stress on a grid, and what the checks need there."""

    def __init__(self, x: Array, y: Array, sample: Sample) -> None:
        from scipy.ndimage import distance_transform_edt

        shape, stress = (len(x), len(y)), sample.stress
        is_off = (sample.gap > 1).reshape(shape)
        self.is_doubtful = is_off | np.isnan(stress[:, NORMAL]).reshape(shape)
        nearest = tuple(distance_transform_edt(self.is_doubtful, return_distances=False, return_indices=True))
        self.x, self.y, self.doubt = x, y, sample.doubt.reshape(shape)
        self.stress = np.nan_to_num(stress).reshape(*shape, 6)[nearest]
        self.normal = StressGrid(x, y, self.stress[..., NORMAL], extend="hold")
        self.has_nan = bool((self.is_doubtful & ~is_off).any())

    def holds(self, x: Array, y: Array) -> bool:
        slack = 1e-9 * (self.x[-1] - self.x[0])
        ends = (self.x[0], x.min()), (x.max(), self.x[-1]), (self.y[0], y.min()), (y.max(), self.y[-1])
        return all(low <= high + slack for low, high in ends)

    def around(self, x: Array, y: Array) -> tuple[Array, Array]:
        """(4, points) each: the indices of the nodes around points."""
        i, j = (lines.searchsorted(at).clip(1, len(lines) - 1) for lines, at in ((self.x, x), (self.y, y)))
        return i - np.array([[0], [0], [1], [1]]), j - np.array([[0], [1], [0], [1]])
