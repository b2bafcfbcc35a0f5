"""Cracks of one kind at any size that they may have, and the ranges of their datasets.

A state is (cracks, sizes): the logarithm of each size that can change. If the centre can move along the
crack, a last column holds how far it has, over the crack's half length.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue import Dataset, Folder
from weightfn.cracks import Crack, family_of
from weightfn.cracks.many import CrackArray, columns_of, resized, size_columns
from weightfn.methods.ranges import Limit, Limits

from .sampled_fronts import Peaks, SampledFront

# A crack counts as within a limit up to this share beyond it, which is less than the datasets allow.
SLACK = 2e-10


class RangeEnd(NamedTuple):
    text: str
    axis: str = ""  # of a dataset, if this is its upper end
    side: str = ""


def _ends_of(limit: Limit) -> Iterator[tuple[RangeEnd, float, float]]:
    axis, _, low, high, side, dataset = limit
    where = f"the end of {dataset}" + f" for the {side} crack" * bool(side)
    if high > 0:
        yield RangeEnd(f"{axis} reached {high:g}, {where}", axis, side), high, -1.0
    if low > 0:
        yield RangeEnd(f"{axis} fell to {low:g}, {where}"), low, 1.0


class CrackStates:
    """`rows` are indices among these cracks, and `shift` is how far each centre has moved as it starts."""

    def __init__(
        self, cracks: CrackArray, fronts: list[SampledFront], data: Folder | Dataset, shift: Array | None
    ) -> None:
        self.cracks, self.fronts, self.data, self._first = cracks, fronts, data, cracks[0]
        self.family, self._limits = family_of(self._first), Limits(self._first, data)
        self.points, self.peaks = sum(front.points for front in self.fronts), Peaks(self.fronts)
        self.paths = [path for front in self.fronts for path in front.shape.sizes]
        self.slides = any(front.slides for front in self.fronts)
        self.half_length = next((i for i, path in enumerate(self.paths) if path == ("c",)), 0)

        sizes = size_columns(columns_of(cracks))
        self.start = np.log(np.column_stack([sizes[path] for path in self.paths]))
        if self.slides:
            moved = 0 * self.start[:, 0] if shift is None else shift / sizes[self.paths[self.half_length]]
            self.start = np.column_stack([self.start, moved])
        self._others = {p: s for p, s in sizes.items() if p not in self.paths and s.min() < s.max()}
        limits = self._limits.of(self.recentred(np.zeros(1, int), self.start[:1]))
        self.datasets = {limit.dataset.name: limit.dataset for limit in limits}
        ends = [(index, *end) for index, limit in enumerate(limits) for end in _ends_of(limit)]
        self.range_ends = [end for _, end, _, _ in ends]
        # Of each end: its ratio, that ratio's value there, and 1 for a lower end or -1 for an upper one.
        self._ratio_of = [end[0] for end in ends]
        self._end_values, self._ways = (np.array([end[column] for end in ends]) for column in (2, 3))

    def sizes(self, state: Array) -> Array:
        return np.exp(state[..., : len(self.paths)])

    def shift(self, state: Array) -> Array:
        return state[..., -1] * np.exp(state[..., self.half_length]) if self.slides else 0 * state[..., 0]

    def state_change(self, state: Array, growth: Array) -> Array:
        """For a small growth of each size and, last, of the shift."""
        sizes = self.sizes(state)
        change = growth[:, : len(self.paths)] / sizes
        if not self.slides:
            return change
        own = self.half_length
        return np.column_stack([change, growth[:, -1] / sizes[:, own] - state[:, -1] * change[:, own]])

    def columns(self, rows: Array, state: Array) -> Crack:
        """One crack whose changing sizes are arrays."""
        others = {path: size[rows] for path, size in self._others.items()}
        return resized(self._first, dict(zip(self.paths, self.sizes(state).T)) | others)

    def recentred(self, rows: Array, state: Array) -> Crack:
        """As `columns`, in the body in which K takes them as central."""
        columns = self.columns(rows, state)
        return self.family.recentred(columns, self.shift(state)) if self.slides else columns

    @staticmethod
    def many(columns: Crack, count: int) -> CrackArray:
        whole = {path: np.broadcast_to(size, count) for path, size in size_columns(columns).items()}
        return CrackArray(resized(columns, whole))

    def crack(self, row: int, state: Array) -> Crack:
        others = {path: float(size[row]) for path, size in self._others.items()}
        return resized(self._first, dict(zip(self.paths, self.sizes(state).tolist())) | others)

    def side_of(self, point: int) -> str:
        sides = [
            side
            for front in self.fronts
            for side in front.shape.sides
            for _ in range(front.points // len(front.shape.sides))
        ]
        return sides[point]

    def range_margins(self, rows: Array, state: Array) -> Array:
        """(cracks, range ends): 0 or more within each. They need no K."""
        ratios = np.empty((len(rows), len(self.range_ends)))
        with np.errstate(all="ignore"):
            limits = self._limits.of(self.recentred(rows, state))
            for column, index in enumerate(self._ratio_of):
                ratios[:, column] = limits[index].value
            margins = self._ways * np.log(np.maximum(ratios / self._end_values, 1e-9))
        return np.where(ratios >= 0, margins + SLACK, -1.0)

    def is_in_range(self, rows: Array, state: Array) -> Array:
        return self.range_margins(rows, state).min(axis=1, initial=0) >= 0
