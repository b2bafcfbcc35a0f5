"""A history of loads, counted into cycles. At any moment, K = steady + the sum over loads of h * K."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import rainflow
from numpy.typing import ArrayLike

from weightfn.arrays import Array, as_number, finite_array
from weightfn.errors import InputError
from weightfn.reading.histories import MAX_POINTS, History, read_history

# Many cycles are gathered into classes: ranges within this share of each other, and peaks within this share
# of the whole history's span. That moves a rate by under 0.1%.
RANGE_STEP, PEAK_STEP, FEW_CYCLES = 0.03, 1 / 48, 200
# A row of many equal cycles is cut into this many, so that retardation can fade along it.
PIECES, MOST_PIECES = 48, 200_000
# Loads out of phase are counted again when the mix of their K's has changed by about this share.
MIX_STEP = 0.02


@dataclass(frozen=True, eq=False)
class Cycles:
    """Cycles that are already counted, in order: the factors on the stress at each peak and valley."""

    max: ArrayLike
    min: ArrayLike
    count: ArrayLike = 1.0


class Counted(NamedTuple):
    """`high` and `low` are (rows, loads): h at the two ends of a cycle."""

    high: Array
    low: Array
    repeats: Array

    def ends(self, k: Array, steady: Array) -> tuple[Array, Array]:
        """Kmax and Kmin (..., rows), for K (..., loads) and the steady K (...)."""
        first, second = k @ self.high.T + steady[..., None], k @ self.low.T + steady[..., None]
        return np.maximum(first, second), np.minimum(first, second)

    def in_classes(self, mix: Array) -> "Counted":
        if len(self.repeats) <= FEW_CYCLES:
            return self
        peaks, ranges = self.high @ mix, np.abs((self.high - self.low) @ mix)
        by_range = np.log(np.maximum(ranges / ranges.max(), 1e-4)) // RANGE_STEP
        by_peak = (peaks - peaks.min()) // (PEAK_STEP * ranges.max())
        classes = np.unique(by_range + by_peak * 1e4, return_inverse=True)[1]
        count = np.bincount(classes, self.repeats)
        high, low = (
            np.column_stack([np.bincount(classes, self.repeats * h) / count for h in ends.T])
            for ends in (self.high, self.low)
        )
        return Counted(high, low, count)


def count_cycles(history: Array, mix: Array) -> Counted:
    """By rainflow (ASTM E1049), in the order of their peaks. `history` is (points, loads).

    It is turned to start and end at its highest peak, so that every cycle closes.
    """
    signal = history @ mix
    order = np.roll(np.arange(len(signal)), -int(signal.argmax()))
    order = np.append(order, order[0])
    order = order[np.append(True, np.diff(signal[order]) != 0)]
    slopes = np.sign(np.diff(signal[order]))
    if not len(slopes):
        return Counted(history[:1], history[:1], np.ones(1))
    order = order[np.concatenate([[True], slopes[1:] != slopes[:-1], [True]])]
    found = np.array([cycle[2:] for cycle in rainflow.extract_cycles(signal[order].tolist())])
    share, first, second = found[:, 0], found[:, 1].astype(int), found[:, 2].astype(int)
    falls = signal[order[first]] > signal[order[second]]
    peak, valley = np.where(falls, first, second), np.where(falls, second, first)
    # Half cycles come in pairs, down from the highest peak and up to it again. The first stands for both.
    whole = np.flatnonzero((share == 1) | falls)
    whole = whole[np.argsort(peak[whole], kind="stable")]
    return Counted(history[order[peak[whole]]], history[order[valley[whole]]], np.ones(len(whole)))


def _given_cycles(cycles: Cycles) -> Counted:
    columns = [finite_array(name, getattr(cycles, name)) for name in ("max", "min", "count")]
    if len({len(column) for column in columns} - {1}) > 1:
        raise InputError("max, min and count of the cycles must have the same length")
    high, low, count = np.broadcast_arrays(*columns)
    for row in np.flatnonzero((high < low) | (count < 0)):
        raise InputError(
            f"row {row + 1} of the counted cycles is {high[row]:g}, {low[row]:g}, {count[row]:g}; it must be "
            "a maximum, a minimum that is no larger, and a count that is not negative"
        )
    return Counted(high[count > 0, None], low[count > 0, None], count[count > 0])


class Loading:
    """One pass of the history is a block. `cycles` counts those of one block."""

    def __init__(self, history: Any, ratio: float | None, loads: int) -> None:
        self.source, self.files, self.loads = "", (), loads
        if ratio is not None:
            if history is not None:
                raise InputError("give either a ratio or a history, but not both")
            if not -np.inf < as_number("ratio", ratio) < 1:
                raise InputError(
                    f"ratio = {ratio:g} must be less than 1; it is the least load over the largest"
                )
            history = [ratio, 1.0]
        given = self._opened([0.0, 1.0] if history is None else history)
        if isinstance(given, Cycles):
            if loads > 1:
                raise InputError(
                    "loads out of phase need a history with a column for each, not counted cycles"
                )
            self._sequence = _given_cycles(given)
            self.history = np.vstack(self._sequence[:2])
        else:
            self.history = given
        if not len(self.history) or not np.ptp(self.history, axis=0).any():
            raise InputError("the history has no cycle, as the load never changes")
        if loads == 1 and not isinstance(given, Cycles):
            self._sequence = count_cycles(self.history, np.ones(1))
        if loads == 1 and not (self._sequence.high > self._sequence.low).any():
            raise InputError("the history has no cycle, as the load never changes")
        self.cycles = float(self._sequence.repeats.sum()) if loads == 1 else np.nan
        self._by_mix: dict[tuple[float, ...], tuple[Counted, Counted]] = {}

    def _opened(self, history: Any) -> Array | Cycles:
        if (
            isinstance(history, str | os.PathLike)
            or hasattr(history, "read")
            or hasattr(history, "itertuples")
        ):
            history = read_history(history, loads=self.loads)
        if isinstance(history, History):
            self.source, self.files = history.source, history.files  # type: ignore[assignment]
            history = Cycles(*history.values.T) if history.counted else history.values
        if isinstance(history, Cycles):
            return history
        try:
            dimensions = max(np.ndim(history), 1)
        except ValueError:
            raise InputError("the rows of the history differ in length") from None
        values = finite_array("history", history, min(dimensions, 2))
        values = values.reshape(len(values), -1)
        if len(values) > MAX_POINTS:
            raise InputError(f"the history has {len(values):,} points, and the limit is {MAX_POINTS:,}")
        if self.loads == 1 and values.shape[1] == 3:
            return Cycles(*values.T)
        if values.shape[1] != self.loads:
            raise InputError(
                f"the history has {values.shape[1]} column(s) for {self.loads} stress(es). It needs "
                f"one for each; "
                "stresses that rise and fall together are added with +"
            )
        return values

    @cached_property
    def is_constant(self) -> bool:
        """Whether all its cycles are alike, so that their order cannot matter."""
        return self.loads == 1 and not np.ptp(np.hstack(self._sequence[:2]), axis=0).any()

    @cached_property
    def _extremes(self) -> Array:
        return np.array([self.history.min(0), self.history.max(0)]) if self.loads == 1 else self.history

    def span(self, k: Array, steady: Array) -> tuple[Array, Array]:
        """The largest and the least value in a block, for (..., loads) and (...)."""
        if self.loads == 1:
            first, second = (
                k[..., 0] * self._extremes[0, 0] + steady,
                k[..., 0] * self._extremes[1, 0] + steady,
            )
            return np.maximum(first, second), np.minimum(first, second)
        signals = (self.history @ mix for mix in k.reshape(-1, self.loads))
        high, low = np.transpose([(signal.max(), signal.min()) for signal in signals])
        return high.reshape(steady.shape) + steady, low.reshape(steady.shape) + steady

    def _counts(self, k: Array) -> tuple[Counted, Counted]:
        mix = np.round(k / (np.abs(k).max() or 1) / MIX_STEP) * MIX_STEP if self.loads > 1 else np.ones(1)
        if (key := tuple(mix.tolist())) not in self._by_mix:
            counted = self._sequence if self.loads == 1 else count_cycles(self.history, mix)
            self._by_mix[key] = _in_pieces(counted), counted.in_classes(mix)
        return self._by_mix[key]

    def sequence(self, k: Array) -> Counted:
        """The cycles of one block in their order, at a point where the loads give these K."""
        return self._counts(k)[0]

    def classes(self, k: Array) -> Counted:
        return self._counts(k)[1]

    def count_at(self, k: Array) -> None:
        """Loads out of phase have their own count at each point. A life counts where K's range is widest."""
        if self.loads > 1:
            high, low = self.span(k, np.zeros(len(k)))
            self.cycles = float(self.sequence(k[(high - low).argmax()]).repeats.sum())


def _in_pieces(counted: Counted) -> Counted:
    """The first cycle of a long row may be an overload, so it stands alone."""
    most = max(1, min(PIECES, MOST_PIECES // len(counted.repeats)))
    pieces = np.clip(counted.repeats, 1, most).astype(int)
    if (pieces == 1).all():
        return counted
    row = np.repeat(np.arange(len(pieces)), pieces)
    rest = (counted.repeats[row] - 1) / np.maximum(pieces[row] - 1, 1)
    count = np.where(pieces[row] == 1, counted.repeats[row], np.where(np.diff(row, prepend=-1) > 0, 1, rest))
    return Counted(counted.high[row], counted.low[row], count)
