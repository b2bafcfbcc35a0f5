"""Stepping many cracks together, each by its own steps, until each meets an edge.

The free variable is the growth s, and not the cycles N, so the work follows the growth. With z the state,

    dz/ds = (dz/dN) / speed,    dN/ds = 1 / speed,    speed = |dz/dN|

The steps are those of Dormand and Prince (1980), written out because SciPy takes one system at a time.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array

from .driving import Drive, Driven

_STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
FIRST_STEP, LONGEST_STEP = 0.25, 0.7
# A step this short is taken whatever its error, as at a threshold that the front slides along. Where there
# is no K or no growth ahead, the steps go on down to the second before the life ends.
SHORT_STEP, SHORTEST_STEP = 1e-3, 1e-6
# A step that meets an edge before this share of its length is taken again, shorter.
LANDING = 0.97
# Two edges are met together if they are this near in s; the one that is listed first then counts.
TOGETHER = 1e-6
ARREST, REFUSED = -1, -2

Recorder = Callable[[Array, Array, Array], None]  # rows, their states and their cycles


class Ends(NamedTuple):
    state: Array
    cycles: Array
    edge: Array  # the index in `Drive.edges`, or ARREST or REFUSED


def _slopes(driven: Driven) -> Array:
    """(cracks, sizes + 1). The last is infinite where nothing grows, and NaN where there is no K."""
    largest = np.abs(driven.change).max(axis=1, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        shares = np.nan_to_num(driven.change / largest)
        length = np.sqrt(np.einsum("nz,nz->n", shares, shares))[:, None]
        return np.hstack([shares / np.maximum(length, 1), 1 / (largest * np.maximum(length, 1))])


def between(start: Array, end: Array, slopes: tuple[Array, Array], share: Array) -> Array:
    """Hermite's cubic along a step. `slopes` are those at its two ends, times its length."""
    rise = end - start
    return start + share * (
        rise + (1 - share) * ((1 - share) * (slopes[0] - rise) + share * (rise - slopes[1]))
    )


def _first_met(before: Array, after: Array, step: Array) -> tuple[Array, Array]:
    """The share of the step at which each crack meets an edge, inf if at none; and which edge."""
    near = after < TOGETHER * (before - after) / step[:, None]
    shares = np.where(near & (after < before), before / np.maximum(before - after, 1e-300), np.inf).clip(0)
    first = np.where((after <= 0).any(axis=1), shares.min(axis=1), np.inf)
    return first, (shares <= (first + TOGETHER / step)[:, None]).argmax(axis=1)


class _Run:
    """The cracks that are still growing. `y` is their state, and then their cycles."""

    def __init__(
        self, drive: Drive, rows: Array, state: Array, cycles: Array, record: Recorder | None
    ) -> None:
        self._drive, self._stage, self._record = drive, drive.stage, record
        self.ends = Ends(state.copy(), cycles.copy(), np.zeros(len(rows), int))
        self._rows, self._own, self._y = rows, np.arange(len(rows)), np.column_stack([state, cycles])
        self._step, self._slope = np.full(len(rows), FIRST_STEP), np.zeros(self._y.shape)
        self._margins = np.ones((len(rows), len(drive.edges)))

        # A crack that starts beyond a size or a range has no K to ask for.
        self._margins[:, -len(self._stage.edges) or len(drive.edges) :] = self._stage.margins(rows, state)
        no_k = (self._margins < 0) & [edge.stop == "range" for edge in drive.edges]
        self._finish(np.asarray(no_k.any(axis=1)), (self._margins < 0).argmax(axis=1))
        if self.is_going:
            driven = drive(self._rows, self._y[:, :-1])
            self._slope, self._margins = (
                _slopes(driven),
                drive.margins(self._rows, *self._parts(self._y), driven),
            )
            drive.pass_on_doubts(driven)
            reached, pace = (
                self._margins < 1e-9 * np.array([e.stop != "range" for e in drive.edges]),
                self._slope[:, -1],
            )
            edge = np.where(
                np.isnan(pace), REFUSED, np.where(reached.any(axis=1), reached.argmax(axis=1), ARREST)
            )
            self._finish(reached.any(axis=1) | ~np.isfinite(pace), edge)

    @property
    def is_going(self) -> bool:
        return bool(len(self._rows))

    @staticmethod
    def _parts(y: Array) -> tuple[Array, Array]:
        return y[:, :-1], y[:, -1]

    def _finish(self, done: Array, edge: Array) -> None:
        if not done.any():
            return
        own = self._own[done]
        self.ends.state[own], self.ends.cycles[own] = self._parts(self._y[done])
        self.ends.edge[own] = edge[done]
        for name in ("_rows", "_own", "_y", "_step", "_slope", "_margins"):
            setattr(self, name, getattr(self, name)[~done])

    def _aimed_step(self) -> Array:
        """At most as long as it takes to pass the nearest edge that can be seen without K."""
        count = len(self._stage.edges)
        if not count:
            return self._step
        ahead = self._stage.margins(self._rows, self._y[:, :-1] + self._step[:, None] * self._slope[:, :-1])
        share = _first_met(self._margins[:, -count:], ahead, self._step)[0]
        return np.maximum(self._step * np.minimum(1.015 * share, 1), SHORTEST_STEP)

    def _trial(self, step: Array) -> tuple[Array, Array, Driven, Array]:
        """The end of a step; the slopes (stages, cracks, y); what drives it there; and any failure."""
        slopes, fault = np.empty((len(_ERROR), *self._y.shape)), np.zeros(len(step), int)
        slopes[0] = self._slope
        for count, weights in enumerate(_STAGES, 1):
            y = self._y + step[:, None] * np.tensordot(weights, slopes[:count], 1)
            driven = self._drive(self._rows, self._stage.pulled_back(self._rows, self._y[:, :-1], y[:, :-1]))
            slopes[count] = _slopes(driven)
            if (failed := ~(slopes[count, :, -1] < 1e250)).any():
                fault = np.where(
                    failed & (fault == 0), np.where(np.isnan(slopes[count, :, -1]), REFUSED, ARREST), fault
                )
                slopes[count, failed] = self._slope[failed]
                if fault.all():
                    slopes[count:] = self._slope
                    break
        return y, slopes, driven, fault

    def advance(self) -> None:
        step = self._aimed_step()
        y, slopes, driven, fault = self._trial(step)
        misses = np.abs(step[:, None] * np.tensordot(_ERROR, slopes, 1))
        misses[:, -1] /= self._y[:, -1] + step * self._slope[:, -1]
        error = misses.max(axis=1) / self._drive.problem.tolerance
        margins = self._drive.margins(self._rows, *self._parts(y), driven)
        share, edge = _first_met(self._margins, margins, step)

        # The cycles may soar within a step as the growth dies, and then no length of step is short enough.
        is_tame = (step <= SHORT_STEP) & (slopes[..., -1].max(axis=0) < 1.5 * slopes[..., -1].min(axis=0))
        is_sound = (fault == 0) & ((error <= 1) | is_tame | (step <= SHORTEST_STEP))
        overshoots = is_sound & (share < LANDING) & (step > SHORT_STEP)
        taken = is_sound & ~overshoots
        lands = taken & np.isfinite(share)
        if lands.any():
            ends = step[lands, None] * slopes[0, lands], step[lands, None] * slopes[-1, lands]
            y[lands] = self._landing(lands, y[lands], ends, share[lands], edge[lands])

        self._y[taken], self._slope[taken], self._margins[taken] = y[taken], slopes[-1, taken], margins[taken]
        if taken.any():
            self._drive.pass_on_doubts(Driven(*(part[taken] for part in driven)))
            if self._record:
                self._record(self._rows[taken], *self._parts(y[taken]))
        scaled = step * np.clip(0.9 * np.maximum(error, 1e-10) ** -0.2, 0.2, 4)
        scaled = np.where(taken, np.maximum(scaled, np.minimum(2 * step, SHORT_STEP)), scaled)
        self._step = np.where(
            fault != 0, step / 4, np.where(overshoots, 1.01 * step * np.minimum(share, 1), scaled)
        )
        self._step = self._step.clip(SHORTEST_STEP, LONGEST_STEP)
        self._finish(lands | ((fault != 0) & (step <= SHORTEST_STEP)), np.where(lands, edge, fault))

    def _landing(
        self, lands: Array, y: Array, slopes: tuple[Array, Array], share: Array, edge: Array
    ) -> Array:
        start, rows = self._y[lands], self._rows[lands]
        landed = between(start, y, slopes, share[:, None])
        # A size or a range is met exactly, by secants from the step's start.
        column = edge - (len(self._drive.edges) - len(self._stage.edges))
        exact, picks = column >= 0, (np.arange(len(rows)), np.maximum(column, 0))
        for _ in range(3 * exact.any()):
            before, now = (
                self._margins[lands][picks[0], edge],
                self._stage.margins(rows, landed[:, :-1])[picks],
            )
            share = np.where(exact & (before > now), share * before / np.maximum(before - now, 1e-300), share)
            landed = between(start, y, slopes, share[:, None])
        landed[:, :-1] = self._stage.pulled_back(rows, start[:, :-1], landed[:, :-1])
        stops = np.array([edge.stop == "cycles" for edge in self._drive.edges])[edge]
        landed[stops, -1] = self._drive.problem.most_cycles
        return landed


def step_to_ends(
    drive: Drive, rows: Array, state: Array, cycles: Array, record: Recorder | None = None
) -> Ends:
    run = _Run(drive, rows, state, cycles, record)
    while run.is_going:
        run.advance()
    return run.ends
