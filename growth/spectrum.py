"""A history, counted into cycles. One pass of it is a block, and a block is a list of rows of like cycles.

At any moment, K = steady + the sum over loads of h * K. Loads out of phase have their own cycles at each
point of a front. The rows are then the cycles of one point, and each other cycle goes with the last of those
that peaked before it did.
"""

import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.reading.histories import History

from .counting import count_cycles

# A long history of several loads is counted again when the signal has changed by this share: in its range,
# or in the sum of its steps. The cycles' ends are then off by about the square of that.
RECOUNT, SHORT_HISTORY, SAMPLED_STEPS = 0.03, 1000, 2000
MOST_KEPT_CYCLES, MOST_KEPT_COUNTS = 25_000_000, 400
MOST_HULL_LOADS, MOST_MOMENTS = 5, 2000
FEWEST_MIXED_ROWS = 10_000
# A count this near to a whole number is that number.
WHOLE = 1e-6


class Counted(NamedTuple):
    """`high` and `low` are (..., cycles, loads): h at the two ends of each."""

    high: Array
    low: Array
    repeats: Array  # (..., cycles)
    row: Array  # (..., cycles), of the block

    def ends(self, k: Array, steady: Array) -> tuple[Array, Array]:
        """Kmax and Kmin, for K (..., cycles or 1, loads) and the steady K (..., cycles or 1)."""
        first, second = (
            sum(k[..., load] * h[..., load] for load in range(k.shape[-1])) + steady for h in self[:2]
        )
        return np.maximum(first, second), np.minimum(first, second)

    def some(self, which: Array | slice) -> "Counted":
        return Counted(*(column[which] for column in self))


class Window(NamedTuple):
    """It may begin and end within a cycle. Each share is (..., cycles), and 0 in all rows but one."""

    cycles: Counted
    begun: Array  # of its first cycle, what had run before it
    unfinished: Array  # of its last cycle, what has run by its end, if some is still to come


def last_share(count: Array) -> Array:
    """How much of the last cycle has run after this count; it is 1 if the count is whole."""
    return np.clip(count - np.ceil(count - 1 - 2 * WHOLE), 0, 1)


def _in_rows(high: Array, low: Array, repeats: Array) -> Counted:
    """Like cycles that follow each other make one row."""
    starts = np.flatnonzero(np.append(True, (np.diff(high) != 0) | (np.diff(low) != 0)))
    return Counted(
        high[starts, None], low[starts, None], np.add.reduceat(repeats, starts), np.arange(len(starts))
    )


def _hull(points: Array) -> Array:
    """Points among which any sum of the loads has its largest value."""
    from scipy.spatial import ConvexHull, QhullError

    centred = points - points.mean(axis=0)
    centred /= np.maximum(np.abs(centred).max(axis=0), 1e-300)
    spreads, ways = np.linalg.eigh(centred.T @ centred)
    is_spanned = spreads > 1e-20 * len(points) + 1e-13 * spreads.max()
    own = centred @ ways[:, is_spanned] / np.sqrt(spreads[is_spanned])
    if own.shape[1] == 1:
        return points[[own.argmin(), own.argmax()]]
    if len(points) > 50 and own.shape[1] <= MOST_HULL_LOADS:
        try:
            points = points[ConvexHull(own).vertices]
        except QhullError:
            return np.unique(points, axis=0)
    return np.unique(points, axis=0)


def _outermost(cycles: Counted) -> Counted:
    """Those that no other passes in both range and mean, whichever way each is taken."""
    ranges, means = (cycles.high - cycles.low)[:, 0], (cycles.high + cycles.low)[:, 0]
    by_range, kept = np.argsort(ranges), []
    by_range = by_range[ranges[by_range] > 0]
    for order in (by_range, by_range[::-1]):
        for mean in (means[order], -means[order]):
            kept.append(order[np.append(True, mean[1:] > np.maximum.accumulate(mean)[:-1])])
    return cycles.some(np.unique(np.concatenate(kept)))


class Spectrum:
    def __init__(self, history: History) -> None:
        self.history, values = history, history.values
        self.loads = 1 if history.counted else values.shape[1]
        self._counts: list[tuple[Array, Array, Array]] = []  # a signal's signature, peaks and valleys
        self.clock = np.zeros(1, int)  # for loads out of phase, when each row's cycle peaks
        if history.counted:
            self.rows = _in_rows(*values[values[:, 2] > 0].T)
        elif self.loads == 1:
            peaks, valleys = count_cycles(values[:, 0])
            self.rows = _in_rows(values[peaks, 0], values[valleys, 0], np.ones(len(peaks)))
        else:
            self.rows = Counted(values[:1], values[:1], np.ones(1), self.clock)
        # Values of h among which is the worst moment for any crack.
        is_one = self.loads == 1
        self.moments = np.array([[self.rows.low.min()], [self.rows.high.max()]]) if is_one else _hull(values)
        self._edges = np.append(0, np.cumsum(self.rows.repeats))

    @property
    def block(self) -> float:
        """The cycles in one pass."""
        return float(self._edges[-1])

    @property
    def row_count(self) -> int:
        return len(self._edges) - 1

    @property
    def is_constant(self) -> bool:
        """Whether all its cycles are alike, so that their order cannot matter."""
        return self.loads == 1 and self.row_count == 1

    @cached_property
    def unevenness(self) -> float:
        """From 0 to 1: how far the share of a block's damage strays from the share of its cycles that has
        run.

        Damage is taken as a steep law would take it, and as a threshold that only the largest cycles pass
        would. A short block counts as uneven, as do loads out of phase, whose cycles differ along the front.
        """
        if self.loads > 1 or self.row_count < FEWEST_MIXED_ROWS:
            return 1
        high, low, strays = self.rows.high[:, 0], self.rows.low[:, 0], []
        for size in (high - low, high - low.min(), high.max() - low):
            if not size.any():
                return 1
            for damage in ((size / size.max()) ** 8, size >= np.quantile(size, 0.99)):
                done = np.cumsum(damage * self.rows.repeats)
                strays.append(np.abs(done / done[-1] - self._edges[1:] / self.block).max())
        return float(max(strays))

    def cycles_at(self, blocks: Array, place: Array) -> Array:
        """A place in a block is the number of a row, plus the share of that row which has run."""
        row = np.minimum(place.astype(int), self.row_count - 1)
        return blocks * self.block + self._edges[row] + (place - row) * self.rows.repeats[row]

    def place_of(self, cycles: Array) -> tuple[Array, Array]:
        blocks = np.floor(cycles / self.block + 1e-12)
        rest = np.maximum(cycles - blocks * self.block, 0)
        row = np.minimum(self._edges.searchsorted(rest, side="right") - 1, self.row_count - 1)
        return blocks, row + np.minimum((rest - self._edges[row]) / self.rows.repeats[row], 1 - 1e-16)

    def timed_at(self, k: Array) -> "Spectrum":
        """For a front whose points have K (points, loads). A life counts where the range of K is widest."""
        if self.loads == 1:
            return self
        timed, signals = copy.copy(self), k @ self.moments.T
        ranges = np.ptp(signals, axis=1)
        mix = k[np.argmax(ranges >= (1 - 1e-6) * ranges.max())]
        peaks, valleys = count_cycles(self.history.values @ mix)
        if len(peaks):
            h, timed.clock = self.history.values, peaks
            timed.rows = Counted(h[peaks], h[valleys], np.ones(len(peaks)), np.arange(len(peaks)))
            timed._edges = np.arange(len(peaks) + 1.0)
        return timed

    @cached_property
    def _steps(self) -> Array:
        steps = np.diff(self.history.values, axis=0)
        return steps[np.random.default_rng(0).integers(len(steps), size=SAMPLED_STEPS)]

    def _pairs(self, mix: Array) -> tuple[Array, Array]:
        h = self.history.values
        if len(h) <= SHORT_HISTORY:
            return count_cycles(h @ mix)
        steps, extremes = self._steps @ mix, self.moments[:: 1 + len(self.moments) // MOST_MOMENTS] @ mix
        signature = np.append(
            steps / (np.abs(steps).sum() or 1), (extremes - extremes.mean()) / (np.ptp(extremes) or 1)
        )
        for index, (known, peaks, valleys) in enumerate(self._counts):
            apart = np.abs(signature - known)
            if apart[:SAMPLED_STEPS].sum() <= RECOUNT and apart[SAMPLED_STEPS:].max() <= RECOUNT:
                self._counts.insert(0, self._counts.pop(index))
                return peaks, valleys
        peaks, valleys = (ends.astype(np.int32) for ends in count_cycles(h @ mix))
        self._counts.insert(0, (signature, peaks, valleys))
        del self._counts[min(MOST_KEPT_COUNTS, 1 + MOST_KEPT_CYCLES // max(len(peaks), 1)) :]
        return peaks, valleys

    def at_point(self, mix: Array, first: int = 0, last: int | None = None) -> Counted:
        """The cycles of some rows, at a point where loads out of phase give these K."""
        (peaks, valleys), h, clock = self._pairs(mix), self.history.values, self.clock
        start = peaks.searchsorted(clock[first]) if first else 0
        end = peaks.searchsorted(clock[last]) if last is not None and last < len(clock) else len(peaks)
        peaks, valleys = peaks[start:end], valleys[start:end]
        row = np.maximum(clock.searchsorted(peaks, side="right") - 1, 0)
        return Counted(h.take(peaks, axis=0), h.take(valleys, axis=0), np.ones(len(peaks)), row)

    def window(self, k: Array, place: Array, length: Array) -> "Window":
        """(cracks, points or 1, cycles): the cycles of `length` rows from `place` on. Their `row` counts from
        that of `place`, and some of them may have no repeats.
        """
        first = place.astype(int)
        width = int(np.ceil((place - first + length).max()).clip(1, self.row_count))
        if self.loads == 1:
            rows = first[:, None, None] + np.arange(width)
            cycles = self.rows.some(np.minimum(rows, self.row_count - 1))._replace(row=rows)
        else:  # one crack at a time
            each = [self.at_point(mix, first[0], first[0] + width) for mix in k[0]]
            most = max(1, *(len(own.row) for own in each))

            def padded(parts: tuple[Array, ...], fill: float) -> Array:
                whole = np.full((1, len(parts), most, *parts[0].shape[1:]), fill, parts[0].dtype)
                for point, part in enumerate(parts):
                    whole[0, point, : len(part)] = part
                return whole

            cycles = Counted(*map(padded, zip(*each), (0, 0, 0, first[0])))
        ahead = cycles.row - place[:, None, None]
        share = np.minimum(length[:, None, None] - np.maximum(ahead, 0), np.minimum(ahead + 1, 1)).clip(0)
        share[cycles.row >= self.row_count] = 0
        row = np.minimum(cycles.row - first[:, None, None], width - 1)
        begun, unfinished = (
            np.maximum((cycles.repeats * run + WHOLE) % 1 - WHOLE, 0)
            * (share > 0)
            * (run > 0)
            * (run < 1 - 1e-15)
            for run in (-ahead, length[:, None, None] - ahead)
        )
        return Window(cycles._replace(repeats=cycles.repeats * share, row=row), begun, unfinished)

    @cached_property
    def _outermost(self) -> Counted:
        return self.rows if self.row_count <= 8 else _outermost(self.rows)

    def extreme_cycles(self, k: Array, steady: Array) -> tuple[Array, Array]:
        """Kmax and Kmin (..., cycles) of the few that reach furthest in range, in peak and in R."""
        if self.loads == 1:
            return self._outermost.ends(k[..., None, :], steady[..., None])
        signals = k @ self.moments.T + steady[..., None]
        return signals.max(axis=-1, keepdims=True), signals.min(axis=-1, keepdims=True)
