"""Many cracks through their history in its own order, in stretches of a few per cent of growth.

A stretch is first summed with K as it is at its start. That says where it ends, and how the growth is spread
over its cycles. It is then summed again, with K changing along it.
"""

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.loaded_cracks import FrontK

from ..rates import GrowthRates, PointK
from ..shape_rules import advance
from ..spectrum import Window
from ..stop_conditions import StopConditions
from .ends import Ends, Path

# A stretch grows a crack by at most this share, and its two sums agree to the second.
STRETCH, AGREEMENT = 0.03, 0.04
# Retardation slows the points of a front unevenly. A shape rule then hangs on how much growth it is given at
# once, and more of it gives the longer life.
RETARDED_STRETCH = 0.015
# A stretch this short is taken whatever its sums say; and it may end a life.
SHORTEST_STRETCH, LAST_STRETCH = 2e-5, 2e-4
# A row takes K at its middle, and so misses a threshold that is passed after that. Where one row brings this
# share of a stretch's growth, a third sum must agree too, with K as it is at the end.
LONG_ROW = 0.1
VALUES_AT_ONCE = 400_000


def _running_sum(window: Window, growth: Array) -> Array:
    """(cracks, rows + 1): the growth of all points together, up to the start of each row."""
    if window.cycles.high.shape[-1] == 1:  # under one load, each cycle is a row
        by_row = growth.sum(axis=1)
    else:
        by_row = np.bincount(window.cycles.row.ravel(), growth.ravel())[None]
    return np.cumsum(np.pad(by_row, ((0, 0), (1, 0))), axis=1)


def _length_to(sums: Array, share: Array, place: Array, length: Array) -> Array:
    """The length of the part of a window in which this share of its growth comes."""
    each, wanted = np.arange(len(sums)), share * sums[:, -1]
    row = np.minimum((sums[:, 1:] < wanted[:, None]).sum(axis=1), sums.shape[1] - 2)
    within = (wanted - sums[each, row]) / np.maximum(sums[each, row + 1] - sums[each, row], 1e-300)
    begins, ends = np.maximum(row - place % 1, 0), np.minimum(row + 1 - place % 1, length)
    return np.where(sums[:, -1] > 0, begins + within * (ends - begins), length)


class _Walk:
    def __init__(
        self, rates: GrowthRates, stops: StopConditions, rows: Array, start: Ends, most: Array, zones: Array
    ) -> None:
        self._rates, self._stops, self._loaded, self._spectrum = rates, stops, rates.loaded, rates.spectrum
        self._rows, self._most, self._last = rows, most, self._spectrum.place_of(most)
        self.ends = Ends(start.state.copy(), start.cycles.copy(), np.full(len(rows), -1))
        self._blocks, self._place = self._spectrum.place_of(start.cycles)
        self._longest = RETARDED_STRETCH if rates.problem.retardation else STRETCH
        self._length, self._stretch = np.full(len(rows), 64.0), np.full(len(rows), self._longest)
        self.zones, self._front = zones.copy(), self._loaded.k(rows, start.state)

    def _k(self, own: Array) -> FrontK:
        return FrontK(self._front.k[own], None if self._front.ends is None else self._front.ends[own])

    def _margins(self, rows: Array, state: Array, within: Array, front: FrontK) -> Array:
        return np.hstack([self._stops.k_margins(rows, within, front), self._stops.size_margins(rows, state)])

    def remember_overloads(self) -> None:
        """Of the cracks whose zones are not known: those of the block before, which was taken by its mean."""
        count, unknown = self._spectrum.row_count, np.flatnonzero(np.isnan(self.zones[:, 0, 0]))
        self.zones[unknown] = 0
        if not (self._rates.problem.retardation and len(unknown)):
            return
        parts = 1 + len(unknown) * self._loaded.points * count // VALUES_AT_ONCE
        for own in np.array_split(unknown, min(len(unknown), parts)):
            k, place = self._rates.driving_k(self._rows[own], self._front.k[own]), self._place[own]
            for start, length in ((place, count - place), (0 * place, place)):
                self.zones[own] = self._first_sum(own, k, start, length)[2]

    def _first_sum(self, own: Array, k: PointK, place: Array, length: Array) -> tuple[Window, Array, Array]:
        window = self._spectrum.window(k.loads, place, length)
        still = np.zeros((len(own), window.cycles.row.max() + 2))
        return window, *self._rates.along(
            self._rows[own], self.ends.state[own], window, (k, k), still, self.zones[own]
        )

    def _change(self, own: Array, state: Array, growth: Array) -> Array:
        return advance(
            self._loaded,
            self._rates.problem.shape,
            self._rows[own],
            state,
            growth.sum(axis=2),
            self._k(own).ends,
        )

    def _next_window(self, own: Array, k: PointK) -> tuple[Array, Window, Array]:
        """Its length, its cycles and their growth. It ends with the block, and where the stretch is full."""
        place, is_last = self._place[own], self._blocks[own] >= self._last[0][own]
        end = np.where(is_last, self._last[1][own], self._spectrum.row_count)
        length = np.minimum(self._length[own], end - place).clip(0)
        self._stretch[own] = np.minimum(
            self._stretch[own], self._stops.to_next_peak(self.ends.state[own]) / 1.3
        )
        for _ in range(400):  # each round cuts it to a share, so this is never reached
            window, growth, _ = self._first_sum(own, k, place, length)
            size = np.abs(self._change(own, self.ends.state[own], growth)).max(axis=1)
            if not (is_long := size > 1.3 * self._stretch[own]).any():
                break
            cut = _length_to(_running_sum(window, growth), self._stretch[own] / size, place, length)
            length = np.where(is_long, np.minimum(cut, 0.999999 * length), length)
        return length, window, growth

    def stretch(self, own: Array, path: Path) -> None:
        rates, stops, rows, state = self._rates, self._stops, self._rows[own], self.ends.state[own]
        first = rates.driving_k(rows, self._front.k[own])
        length, window, rough = self._next_window(own, first)
        guess, sums = self._change(own, state, rough), _running_sum(window, rough)
        within = stops.within_sizes(rows, state, state + guess)
        ahead, size = self._loaded.k(rows, within), np.abs(guess).max(axis=1)
        # K is had only as far as the sizes allow, and goes on in a straight line from there.
        reached = np.maximum(np.abs(within - state).max(axis=1) / np.maximum(size, 1e-300), 1e-3)
        shares = sums / np.maximum(sums[:, -1:] * reached[:, None], 1e-300)
        both = first, rates.driving_k(rows, ahead.k)
        growth, zones = rates.along(rows, state + guess / 2, window, both, shares, self.zones[own])
        change, is_short = self._change(own, state + guess / 2, growth), size <= 1.3 * SHORTEST_STRETCH
        miss = np.abs(change - guess).max(axis=1) / np.maximum(size, 1e-300)
        if rates.problem.material.threshold > 0 and np.diff(shares).max() > LONG_ROW:
            late = self._change(own, state, self._first_sum(own, both[1], self._place[own], length)[1])
            miss = np.maximum(miss, np.abs(late - change).max(axis=1) / np.maximum(size, 1e-300))
        # At a threshold, either sum may be far off, however short the stretch.
        change = np.where((is_short & (miss > AGREEMENT))[:, None], guess, change)
        no_k = np.isnan(ahead.k[:, 0, 0])
        agrees = ((miss <= AGREEMENT) & ~no_k) | is_short

        end = state + np.where(agrees[:, None], change, guess)
        within = stops.within_sizes(rows, state, end)
        front = self._loaded.k(rows, within)
        after = self._margins(rows, end, within, front)
        passes, share = agrees & ~(after.min(axis=1) >= 0), np.ones(len(own))
        condition = np.full(len(own), -1)
        if passes.any():
            before = self._margins(rows[passes], state[passes], state[passes], self._k(own[passes])).clip(0)
            met = np.where(
                after[passes] >= 0, np.inf, np.nan_to_num(before / (before - after[passes]), nan=0.5)
            )
            share[passes], is_refused = met.min(axis=1), np.isnan(after[passes]).any(axis=1)
            condition[passes] = np.where(
                is_refused, stops.refused, (met <= share[passes, None] + 0.01).argmax(axis=1)
            )
        lands = passes & (size <= 1.3 * LAST_STRETCH)
        taken = (agrees & ~passes) | lands

        if lands.any():
            share[condition == stops.refused] = 0
            length = np.where(lands, _length_to(sums, share, self._place[own], length), length)
            end = stops.within_sizes(rows, state, state + share[:, None] * (end - state))
        wider = np.minimum(
            2 * self._stretch[own], np.maximum(size * 0.8 * AGREEMENT / np.maximum(miss, 1e-9), size)
        )
        shorter = np.where(
            passes,
            np.maximum(0.9 * share * size, LAST_STRETCH),
            size * np.clip(0.7 * AGREEMENT / miss, 0.1, 0.5),
        )
        self._stretch[own] = np.where(taken, np.where(size > 0, wider, self._stretch[own]), shorter).clip(
            SHORTEST_STRETCH, self._longest
        )
        cut = _length_to(sums, np.minimum(self._stretch[own] / size, 0.9), self._place[own], length)
        self._length[own] = np.where(taken, np.maximum(2 * length, np.minimum(self._length[own], 8)), cut)
        self.zones[own[taken]], self._front.k[own[taken]] = zones[taken], front.k[taken]
        if self._front.ends is not None and front.ends is not None:
            self._front.ends[own[taken]] = front.ends[taken]
        self._go_on(own[taken], end[taken], length[taken], np.where(lands, condition, -1)[taken])
        moved = own[taken & ((size > 0) | (self.ends.condition[own] >= 0))]
        path.record(self._rows[moved], self.ends.state[moved], self.ends.cycles[moved])

    def _go_on(self, own: Array, state: Array, length: Array, condition: Array) -> None:
        count, place, blocks = self._spectrum.row_count, self._place[own] + length, self._blocks[own]
        is_over = (
            (blocks >= self._last[0][own]) & (place >= self._last[1][own] * (1 - 1e-15)) & (condition < 0)
        )
        wraps = place >= count * (1 - 1e-15)
        self._blocks[own], self._place[own] = blocks + wraps, place * ~wraps
        cycles = np.where(
            is_over, self._most[own], self._spectrum.cycles_at(self._blocks[own], self._place[own])
        )
        self.ends.put(own, Ends(state, cycles, np.where(is_over, self._stops.cycles, condition)))

    def parts(self) -> list[Array]:
        """The cracks that are still growing, with those of like windows together."""
        own = np.flatnonzero(self.ends.condition < 0)
        most = max(1, VALUES_AT_ONCE // self._loaded.points)
        self._length[own] = np.minimum(self._length[own], min(most, self._spectrum.row_count))
        own = own[np.argsort(self._length[own], kind="stable")]
        totals = np.cumsum(self._length[own] + 8) // (most / 2)
        return np.split(own, np.flatnonzero(np.diff(totals)) + 1) if len(own) else []


def in_order(
    rates: GrowthRates,
    stops: StopConditions,
    rows: Array,
    start: Ends,
    most: Array,
    zones: Array,
    path: Path,
) -> tuple[Ends, Array]:
    """Up to `most` cycles. `zones` are those of `GrowthRates.along`, or NaN where they are not known."""
    walk = _Walk(rates, stops, rows, start, most, zones)
    walk.remember_overloads()
    while parts := walk.parts():
        for own in parts:
            walk.stretch(own, path)
    return walk.ends, walk.zones
