"""Many cracks under the mean rate of a block, each by its own steps.

The free variable is the growth s, and not the cycles N, so the work follows the growth. With z the state,

    dz/ds = (dz/dN) / speed,    dN/ds = 1 / speed,    speed = |dz/dN|
"""

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.loaded_cracks import FrontK
from weightfn.numerics.crossing import crossing

from ..rates import GrowthRates
from ..spectrum import Spectrum
from ..stop_conditions import StopConditions
from .ends import Ends, Path
from .runge_kutta import ERROR, FURTHER_STRAYS, STAGES, STRAY, Step, combined

FIRST_STEP, LONGEST_STEP = 0.45, 0.7
# In cycles for a unit of growth. A crack that is slower has stopped.
LONGEST_PACE = 1e250
# A step is clear of the ends of the sizes if its foreseen path leaves them this share of its length.
CLEAR = 0.3
# A step this short is taken whatever its error, as at a threshold that the front slides along. Where there
# is no K or no growth ahead, the steps go on down to the second before the life ends.
SHORT_STEP, SHORTEST_STEP = 1e-3, 1e-6
# The error estimate misses most of a jump in the rate, as at a threshold. So the pace may stray from a smooth
# course by only this many tolerances. So may the points' shares of the growth: a threshold passes along a
# front point by point, in jumps that hardly show in the pace, but that turn the crack's shape.
JUMP = 4.0
# A step that meets a size or a range before this share of its length is taken again, shorter.
LANDING = 0.9
# A margin that is less than this share of a step could pass 0 and recover within it, so it is looked at
# inside the step. If it dips there below the second figure, the step is taken again, down to the third.
NEAR, GRAZING, GRAZING_STEP = 0.6, 0.05, 0.03
# A steady stress may raise K toward the toughness without a change of the rate. So K over the toughness may
# stray from a smooth course by only this much, in steps down to the second figure.
K_STRAY, K_STEP = 3e-3, 5e-3
_INSIDE = np.linspace(0, 1, 6)
# The mean holds while a block grows the crack by less than this share. Retardation hangs on how K has risen
# since the overload, which a mean leaves out, so it has the second figure.
BLOCK_GROWTH, RETARDED_BLOCK_GROWTH = 0.02, 0.003
# The mean errs by a block's growth times its unevenness, so a block more even than this may grow a crack
# further, in proportion, and by up to the second figure.
EVEN, MIXED_BLOCK_GROWTH = 0.2, 0.2


def most_block_growth(spectrum: Spectrum) -> float:
    """By which one block may grow a crack while its mean holds, with no retardation."""
    return min(BLOCK_GROWTH * max(EVEN / max(spectrum.unevenness, 1e-9), 1), MIXED_BLOCK_GROWTH)


def _slopes(change: Array) -> Array:
    """(cracks, sizes + 1). The last is infinite where nothing grows, and NaN where there is no K."""
    speed = np.hypot.reduce(np.abs(change), axis=1, keepdims=True)
    return np.concatenate([np.where(speed > 0, change / speed, 0), 1 / speed], axis=1)


class _Run:
    """The cracks that are still growing."""

    def __init__(
        self, rates: GrowthRates, stops: StopConditions, rows: Array, start: Ends, most: Array
    ) -> None:
        self._rates, self._stops, self._loaded = rates, stops, rates.loaded
        self.ends = Ends(start.state.copy(), start.cycles.copy(), np.zeros(len(rows), int))
        self.quick_from = np.full(len(rows), np.inf)
        self.rows, self._own, self._most = rows, np.arange(len(rows)), most
        self._y, self._step = np.column_stack(start[:2]), np.full(len(rows), FIRST_STEP)
        self._short_steps = np.zeros(len(rows))  # in a row
        front = self._loaded.k(rows, start.state)
        self._slope, self._point_rates, fault = self._slope_at(start.state, front)
        self._bend = np.zeros(self._y.shape)  # of the path of the sizes: the last step's change of slope
        self._k_ratio = stops.k_ratio(rows, front.k)
        self._margin = stops.k_margins(rows, start.state, front).min(axis=1)
        self._finish((fault > 0) | (start.cycles >= most), np.where(fault > 0, fault, stops.cycles))

    def _slope_at(self, state: Array, front: FrontK) -> tuple[Array, Array, Array]:
        """With the rate at each point; and the condition that ends a crack here, or else 0."""
        change, rates = self._rates.mean_change(self.rows, state, front)
        slope, stops = _slopes(change), self._stops
        if (slope[:, -1] < LONGEST_PACE).all():
            return slope, rates, np.zeros(len(slope), int)
        is_stalled = rates.any(axis=1) & ~change.any(axis=1)
        fault = np.where(
            np.isnan(slope[:, -1]), stops.refused, np.where(is_stalled, stops.stalled, stops.arrest)
        )
        return slope, rates, fault * ~(slope[:, -1] < LONGEST_PACE)

    def _finish(self, done: Array, condition: Array) -> None:
        if done.any():
            self.ends.put(self._own[done], Ends(self._y[done, :-1], self._y[done, -1], condition[done]))
            for name in (
                "rows",
                "_own",
                "_most",
                "_y",
                "_step",
                "_short_steps",
                "_slope",
                "_bend",
                "_point_rates",
                "_margin",
                "_k_ratio",
            ):
                setattr(self, name, getattr(self, name)[~done])

    def _size_margins(self, which: Array, y: Array) -> Array:
        """The last is that of the cycles."""
        return np.column_stack(
            [self._stops.size_margins(self.rows[which], y[:, :-1]), 1 - y[:, -1] / self._most[which]]
        )

    def _aimed_step(self, margins: Array) -> tuple[Array, bool]:
        """At most as long as it takes to pass the nearest end that can be seen without K; and whether all
        cracks should stay clear of those ends.
        """
        length = self._step[:, None]
        foreseen = self._y + length * self._slope + length**2 / 2 * self._bend
        ahead = self._size_margins(np.arange(len(self.rows)), foreseen)
        shares = np.where(ahead < 0, margins / (margins - ahead), np.inf)
        shares[:, -1] *= 2  # the pace quickens, so the cycles are met later than they seem to be
        to_peak = self._stops.to_next_peak(self._y[:, :-1]) / np.maximum(self._slope[:, 0], 1e-9)
        aimed = np.minimum(self._step * np.minimum(1.015 * shares.min(axis=1), 1), (1 - 1e-6) * to_peak)
        is_clear = (
            len(self.rows) == 1 and np.minimum(ahead, margins)[0, :-1].min() > CLEAR * self._step[0] ** 2
        )
        return np.maximum(aimed, SHORTEST_STEP), bool(is_clear)

    def _stage(self, state: Array, is_clear: bool, is_last: bool) -> tuple[Array, FrontK]:
        """A stage that is held back costs accuracy, so one within a step may pass `until`, if it has a K."""
        rows, start = self.rows, self._y[:, :-1]
        if is_clear:
            return state, self._loaded.k(rows, state)
        held = (self._stops.within_sizes if is_last else self._stops.within_ranges)(rows, start, state)
        front = self._loaded.k(rows, held)
        if not is_last and (is_refused := np.isnan(front.k[:, 0, 0])).any():
            held = np.where(is_refused[:, None], self._stops.within_sizes(rows, start, state), held)
            front = self._loaded.k(rows, held)
        return held, front

    def _trial(self, length: Array, is_clear: bool) -> tuple[Step, Array, FrontK, Array]:
        """With the state and K at its end, held within the sizes; and any condition that it ran into.

        The stages of a step that `is_clear` are not held, but are checked together afterward.
        """
        slopes, fault = np.empty((len(ERROR), *self._y.shape)), np.zeros(len(length), int)
        slopes[0], k_ratios = self._slope, np.tile(self._k_ratio, (len(ERROR), 1))
        rates, states = [self._point_rates] * len(ERROR), []
        for count, weights in enumerate(STAGES, 1):
            y = self._y + length[:, None] * combined(weights, slopes[:count])
            state, front = self._stage(y[:, :-1], is_clear, count == len(STAGES))
            states.append(state)
            slopes[count], rates[count], found = self._slope_at(state, front)
            if STRAY[count] and self._stops.checks_fracture:
                k_ratios[count] = self._stops.k_ratio(self.rows, front.k)
            if found.any():
                fault, slopes[count, found > 0] = np.where(fault > 0, fault, found), self._slope[found > 0]
                if fault.all():
                    slopes[count:] = self._slope
                    break
        if (
            is_clear
            and not self._stops.size_margins(self.rows.repeat(len(states)), np.vstack(states)).min() >= 0
        ):
            return self._trial(length, False)
        return Step(self._y, y, slopes * length[:, None], k_ratios, rates), state, front, fault

    def _error(self, step: Step, length: Array) -> Array:
        """Over the tolerance."""
        misses, paces = np.abs(combined(ERROR, step.slopes)), step.slopes[..., -1]
        stray = np.abs(STRAY @ np.log(paces))
        if self._rates.problem.material.threshold > 0:  # nothing else makes a rate jump
            stray = np.maximum(stray, step.stray_of_points())
            if not self._rates.spectrum.is_constant:
                stray = np.maximum(stray, np.abs(FURTHER_STRAYS @ np.log(paces)).max(axis=0))
        misses[:, -1] = np.maximum(misses[:, -1], stray * paces[0] / JUMP)
        # Under a steep law the pace falls so fast that the step has far fewer cycles than it first promises.
        misses[:, -1] /= self._y[:, -1] + np.minimum(paces[0], 2 * np.sort(paces, axis=0)[len(paces) // 2])
        of_k = np.abs(STRAY @ step.k_ratios) / K_STRAY * (length > K_STEP)
        return np.maximum(misses.max(axis=1) / self._rates.problem.tolerance, of_k)

    def _k_margins(self, step: Step, which: Array, share: Array) -> Array:
        rows = self.rows[which]
        state = self._stops.within_sizes(rows, step.start[which, :-1], step.at(which, share)[:, :-1])
        return self._stops.k_margins(rows, state, self._loaded.k(rows, state))

    def _meet_sizes(self, step: Step, which: Array, before: Array, share: Array, condition: Array) -> None:
        is_passed = ~((after := self._size_margins(which, step.end[which])) >= 0)
        which, after, is_passed = (own[is_passed.any(axis=1)] for own in (which, after, is_passed))
        if not len(which):
            return

        def margins(some: Array, at: Array) -> Array:
            """Of the passed ends alone, since a crack may run along another all its life."""
            return np.where(
                is_passed[some], self._size_margins(which[some], step.at(which[some], at)), np.inf
            )

        around = np.where(is_passed, before[which], np.inf).min(axis=1).clip(0), after.min(axis=1)
        ends = np.zeros(len(which)), np.ones(len(which))
        share[which], beyond = crossing(lambda *at: margins(*at).min(axis=1), ends, around, 1e-12, 1e-10)
        condition[which] = self._stops.first_met(
            margins(np.arange(len(which)), beyond), self._stops.first_of_size
        )

    def _meet_failure(self, step: Step, which: Array, after: Array, share: Array, condition: Array) -> Array:
        """Where the margins that need K are small. Gives those that only graze 0."""
        at = share[which, None] * _INSIDE
        inside = self._k_margins(step, np.repeat(which, len(_INSIDE) - 2), at[:, 1:-1].ravel()).min(axis=1)
        margins = np.column_stack([self._margin[which], inside.reshape(len(which), -1), after[which]])
        first, least = (~(margins[:, 1:] >= 0)).argmax(axis=1), margins.min(axis=1)
        grazes = which[(least >= 0) & (least < np.minimum(margins[:, [0, -1]].min(axis=1), GRAZING))]
        if len(own := np.flatnonzero(~(least >= 0))):
            which, first = which[own], first[own]
            ends, around = ((both[own, first], both[own, first + 1]) for both in (at, margins))
            share[which], beyond = crossing(
                lambda some, at: self._k_margins(step, which[some], at).min(axis=1), ends, around, 1e-5, 1e-6
            )
            condition[which] = self._stops.first_met(self._k_margins(step, which, beyond))
        return grazes

    def advance(self, path: Path) -> None:
        stops, every = self._stops, np.arange(len(self.rows))
        before = self._size_margins(every, self._y)
        length, is_clear = self._aimed_step(before)
        step, state, front, fault = self._trial(length, is_clear)
        error, paces = self._error(step, length), step.slopes[..., -1]
        # The cycles may soar within a step as the growth dies, and then no length of step is short enough.
        is_tame = (length <= SHORT_STEP) & (paces.max(axis=0) < 1.5 * paces.min(axis=0))
        least = np.minimum(SHORTEST_STEP * 2 ** np.minimum(self._short_steps // 30, 20), SHORT_STEP)
        taken = (fault == 0) & ((error <= 1) | is_tame | (length <= least))

        share, condition = np.ones(len(every)), np.full(len(every), -1)
        if taken.any():
            self._meet_sizes(step, every[taken], before, share, condition)
        again = taken & (share < LANDING) & (length > SHORT_STEP) & (condition != stops.cycles)
        taken &= ~again
        margin = stops.k_margins(self.rows, state, front).min(axis=1)
        if stops.need_k and (early := np.flatnonzero(taken & (condition == stops.cycles))).size:
            margin[early] = self._k_margins(step, early, share[early]).min(axis=1)
        if stops.need_k and (near := taken & ~(np.minimum(margin, self._margin) > NEAR * length)).any():
            grazes = self._meet_failure(step, every[near], margin, share, condition)
            grazes = grazes[length[grazes] > GRAZING_STEP]
            taken[grazes], again[grazes], share[grazes] = False, True, 1 / 3

        lands, y = taken & (condition >= 0), step.end.copy()
        if lands.any():
            y[lands] = step.at(every[lands], share[lands])
            y[lands, :-1] = stops.within_sizes(self.rows[lands], self._y[lands, :-1], y[lands, :-1])
            y[:, -1] = np.where(condition == stops.cycles, self._most, y[:, -1])
        y[:, -1] = np.maximum(y[:, -1], self._y[:, -1])
        self._note_quick_blocks(step, length, taken)
        self._y = np.where(taken[:, None], y, self._y)
        self._slope[taken], self._margin[taken] = step.slopes[-1, taken] / length[taken, None], margin[taken]
        self._bend[:, :-1] = (step.slopes[-1] - step.slopes[0])[:, :-1] * (taken / length**2)[:, None]
        self._k_ratio[taken] = step.k_ratios[-1, taken]
        self._point_rates[taken] = step.rates[-1][taken]
        path.record(self.rows[taken], y[taken, :-1], y[taken, -1])

        scaled = length * np.clip(0.9 * np.maximum(error, 1e-10) ** -0.2, 0.2, 4)
        scaled = np.where(
            taken, np.maximum(scaled, np.minimum(2 * length, SHORT_STEP)), np.nan_to_num(scaled)
        )
        scaled = np.where(again, 1.01 * length * share, scaled)
        self._step = np.where(fault > 0, length / 4, np.maximum(scaled, least)).clip(
            SHORTEST_STEP, LONGEST_STEP
        )
        self._short_steps = np.where(length < SHORT_STEP, self._short_steps + 1, self._short_steps * ~taken)
        self._finish(lands | ((fault > 0) & (length <= SHORTEST_STEP)), np.where(lands, condition, fault))

    def _note_quick_blocks(self, step: Step, length: Array, taken: Array) -> None:
        """Where the pace first falls to that of BLOCK_GROWTH in a block."""
        is_retarded = self._rates.problem.retardation
        most = RETARDED_BLOCK_GROWTH if is_retarded else most_block_growth(self._rates.spectrum)
        first, last = step.slopes[[0, -1], :, -1] * most / (length * self._rates.spectrum.block)
        if len(which := np.flatnonzero(taken & (np.minimum(first, last) < 1))):
            share = np.where(first[which] < 1, 0, np.log(first[which]) / np.log(first[which] / last[which]))
            cycles = np.maximum(step.at(which, share)[:, -1], step.start[which, -1])
            self.quick_from[self._own[which]] = np.minimum(self.quick_from[self._own[which]], cycles)


def by_block_means(
    rates: GrowthRates, stops: StopConditions, rows: Array, start: Ends, most_cycles: Array, path: Path
) -> tuple[Ends, Array]:
    """With the cycles from which one block grows each crack too much for its mean to hold."""
    run = _Run(rates, stops, rows, start, most_cycles)
    while len(run.rows):
        run.advance(path)
    return run.ends, run.quick_from
