"""One crack through its history in order, for a life of so few blocks that their mean will not do."""

import math
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array

from .driving import Drive, Driven
from .stepping import REFUSED, Ends, Recorder

# A stretch of cycles may grow the crack by this share. K changes linearly along it.
STRETCH = 0.02


class _Stretch(NamedTuple):
    growth: Array  # (points,)
    zones: Array  # what is left of the overload's, at each point
    k_max: Array  # the largest in the stretch, at each point


class _Walk:
    def __init__(self, drive: Drive, row: int) -> None:
        self._drive, self._rows, self._loading = drive, np.array([row]), drive.problem.loading
        self._factor = float(drive.problem.rate_factor[drive.stage.ids[row]])
        self._places: dict[int, tuple[Array, Array]] = {}

    def k(self, state: Array) -> tuple[Array, Array, Array | None]:
        k, steady, ends = self._drive.k(self._rows, state[None])
        return k[0], steady[0], ends

    def _window(self, k: Array, start: float, end: float) -> tuple[Array, Array, Array, Array]:
        """For the cycles between two places in a block: h at both ends, counts, and how far along."""
        counted = self._loading.sequence(k)
        if id(counted) not in self._places:
            edges = np.append(0, np.cumsum(counted.repeats))
            self._places[id(counted)] = edges * (self._loading.cycles / edges[-1]), edges[-1]
        edges, total = self._places[id(counted)]
        rows = slice(max(edges.searchsorted(start + 1e-9) - 1, 0), edges.searchsorted(end - 1e-9))
        ends = edges[rows.start : rows.stop + 1].clip(start, end)
        count = np.diff(ends) * (total / self._loading.cycles)
        # A cycle sees the crack as it was before that cycle.
        along = (ends[:-1] + np.maximum(np.diff(ends) - 1, 0) / 2 - start) / (end - start)
        return counted.high[rows], counted.low[rows], count, along

    def stretch(
        self, first: tuple, last: tuple, start: float, end: float, a: float, zones: Array
    ) -> _Stretch:
        """`first` and `last` are what `k` gave at its two ends."""
        found = []
        for point, (factor, zone) in enumerate(zip(self._drive.point_factors, zones)):
            high, low, count, along = self._window(first[0][point], start, end)
            k = first[0][point] + np.outer(along, last[0][point] - first[0][point])
            steady = first[1][point] + along * (last[1][point] - first[1][point])
            both = np.array([np.sum(k * h, axis=1) + steady for h in (high, low)])
            k_max, k_min = both.max(axis=0), both.min(axis=0)
            growth, left = self._drive.growth_along(
                factor * k_max, factor * k_min, count, a, self._factor, zone
            )
            found.append((growth.sum(), left, k_max.max(initial=-math.inf)))
        return _Stretch(*np.transpose(found))


def walk_to_end(drive: Drive, row: int, state: Array, cycles: float, record: Recorder | None) -> Ends:
    stage, problem, walk, rows = drive.stage, drive.problem, _Walk(drive, row), np.array([row])
    block, zones, first, length = problem.loading.cycles, np.zeros(stage.points), walk.k(state), 1.0

    def moved(part: _Stretch, at: Array) -> Array:
        return state + stage.advance(at[None], part.growth[None], first[2], problem.shape)[0]

    if problem.retardation and cycles % block > 1e-6:  # the overloads that came earlier in this block
        zones = walk.stretch(first, first, 0, cycles % block, math.exp(state[0]), zones).zones
    while True:
        start = (cycles + 1e-7) % block - 1e-7
        length, a = min(length, block - start, problem.most_cycles - cycles), math.exp(state[0])
        guess = moved(walk.stretch(first, first, start, start + length, a, zones), state)
        if np.abs(guess - state).max() > STRETCH and length > 1:
            length = max(1, math.floor(length * max(0.7 * STRETCH / np.abs(guess - state).max(), 0.1)))
            continue
        last = walk.k(stage.pulled_back(rows, state[None], guess[None])[0])
        edge = REFUSED
        if not np.isnan(last[0]).any():
            part = walk.stretch(first, last, start, start + length, a, zones)
            ahead = moved(part, (state + guess) / 2)
            k_min = problem.loading.span(last[0], last[1])[1]
            driven = Driven(np.zeros((1, len(state))), part.k_max[None], np.minimum(k_min, part.k_max)[None])
            met = drive.margins(rows, ahead[None], np.array([cycles + length]), driven)[0] <= 0
            edge = int(met.argmax()) if met.any() else None  # type: ignore[assignment]
        if edge is None:
            state, cycles, zones, first, length = (
                ahead,
                cycles + length,
                part.zones,
                last,
                math.ceil(1.6 * length),
            )
        elif length > 1 and not (edge >= 0 and drive.edges[edge].stop == "cycles"):
            length = math.ceil(length / 2) if length >= 2 else 1
            continue
        elif edge >= 0 and drive.edges[edge].stop != "fracture":
            state, cycles = stage.pulled_back(rows, state[None], ahead[None])[0], cycles + length
        if record:
            record(rows, state[None], np.array([cycles]))
        if edge is not None:
            return Ends(state[None], np.array([cycles]), np.array([edge]))
