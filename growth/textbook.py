"""The plain twin of `grow`, and its specification: one crack, cycle by cycle, in the history's own order.

It has no classes, tables or means. Each point of the front adds up its own growth, and whenever that passes a
small share of the crack's size, the crack is drawn again and its K is taken afresh. It shares with `grow`
only what is a definition: the laws, the shape rules, the stop conditions and the transitions.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
import rainflow

from weightfn.arrays import Array
from weightfn.assessment.material import Material
from weightfn.cracks import Crack
from weightfn.reading.histories import History

from .api import DEFAULTS, life_by
from .integrators.ends import Ends, Path
from .life import Life
from .problem import Loads, Problem
from .rates import GrowthRates
from .shape_rules import advance
from .spectrum import Spectrum
from .stop_conditions import StopConditions

# An end is found by going back, and on again in steps a quarter as long, until they are this short.
FINEST = 8e-5
# A shape rule is not linear: it lets no size shrink, and follows the faster of two faces. So it is given all
# that each point has grown within a span of this share of the crack's size, however short the steps are.
SPAN = 0.02

# Rows of a count, and the cycles that each of those brings: (2, points), K at their two ends.
Block = list[tuple[float, Iterable[Array]]]


def _rainflow(signal: Array) -> list[tuple[int, float, float]]:
    """When each cycle peaks, its peak and its valley. The signal is turned to start at its highest peak."""
    times = np.roll(np.arange(len(signal)), -signal.argmax())[[*range(len(signal)), 0]]
    times = times[np.append(True, np.diff(signal[times]) != 0)]
    found = [
        (times[i], times[j], count) for *_, count, i, j in rainflow.extract_cycles(signal[times].tolist())
    ]
    whole = [
        sorted((i, j), key=signal.__getitem__) for i, j, count in found if count == 1 or signal[i] > signal[j]
    ]
    return sorted((peak, signal[peak], signal[valley]) for valley, peak in whole)


def _rows(history: History) -> Array:
    """Of one load: h at the peak and the valley of each, and its count."""
    if history.counted:
        return history.values[history.values[:, 2] > 0]
    return np.array([(*ends, 1) for _, *ends in _rainflow(history.values[:, 0])])


def _block(spectrum: Spectrum, rows: Array | None, k: Array, steady: Array) -> Block:
    if rows is not None:
        return list(zip(rows[:, 2], rows[:, None, :2, None] * k[:, 0] + steady))
    # Loads out of phase: a cycle goes with the last counted one that peaked before it did.
    cycles = defaultdict[int, list[Array]](list)
    for point, mix in enumerate(k):
        seen = defaultdict[int, int](int)
        for time, *ends in _rainflow(spectrum.history.values @ mix):
            row = max(int(np.searchsorted(spectrum.clock, time, side="right")) - 1, 0)
            cycles[row] += [np.zeros((2, len(k)))] * (seen[row] == len(cycles[row]))
            cycles[row][seen[row]][:, point], seen[row] = ends + steady[point], seen[row] + 1
    return [(1, cycles[row]) for row in range(len(spectrum.clock))]


def _one_cycle(
    problem: Problem, ends_of_k: Iterable[Array], a: float, zones: Array, share: float, begins: bool
) -> tuple[Array, Array]:
    """The growth at each point in a share of one counted cycle, and `zones` after it.

    Those are (2, points): what was left of the overload's zone as this cycle began, which retards all of the
    cycle, and what is left now.
    """
    material, model = problem.material, problem.retardation
    at_first = left = zones[int(begins)]
    growth = 0 * left
    for ends in ends_of_k:
        k_max, k_min = np.maximum(ends[0], ends[1]), np.minimum(ends[0], ends[1])
        if model:
            left = np.maximum(left, model.zone(k_max, material.yield_stress))
            fall = model.fall(k_max, left, material.yield_stress, material.threshold)
            k_max, k_min = k_max - fall, k_min - fall
        own = problem.rate_factor[0] * material.rate(k_max, k_min, a)
        growth, left = growth + own, left - own
    reach = left + growth if begins else zones[1]
    return share * growth, np.array([at_first, reach - share * growth])


def _grown_by(
    most: Array, problem: Problem, block: Block, a: float, cycles: float, zones: Array, until: float
) -> tuple[Array, float, Array]:
    """Cycle after cycle, until a point has grown by `most`. Gives the growth, the cycles and the zones."""
    grown, last_growth = 0 * zones[0], cycles
    row_ends = np.cumsum([count for count, _ in block])
    while (grown < 0.999 * most).all() and cycles < until and cycles - last_growth <= 2 * row_ends[-1]:
        within = (cycles + 1e-9) % row_ends[-1]
        row = int(np.searchsorted(row_ends, within, side="right"))
        count, ends_of_k = block[row]
        done = (within - row_ends[row] + count) % 1  # of this cycle
        share = min(1 - done, row_ends[row] - within, until - cycles) + 1e-9
        begins = done < 1e-6 or not zones.any()
        growth, left = _one_cycle(problem, ends_of_k, a, zones, share, begins)
        if (grown + growth > most).any():  # the crack is drawn again within this cycle
            share *= np.min((most - grown)[growth > 0] / growth[growth > 0])
            growth, left = _one_cycle(problem, ends_of_k, a, zones, share, begins)
        grown, zones, cycles = grown + growth, left, cycles + share
        last_growth = cycles if growth.any() else last_growth
    return grown, cycles if cycles >= until else last_growth, zones


def _cycle_by_cycle(
    step: float, rates: GrowthRates, stops: StopConditions, rows: Array, start: Ends, path: Path
) -> Ends:
    loaded, state, cycles = rates.loaded, start.state, float(start.cycles[0])
    zones, in_span, last_change = np.zeros((2, loaded.points)), np.zeros(loaded.points), 0 * state
    followed_at = cycles
    counted = _rows(rates.spectrum.history) if rates.spectrum.loads == 1 else None
    while True:
        # K serves a whole step, so it is taken where the last step says that the middle of this one is.
        middle = stops.within_sizes(rows, state, state + last_change / 2)
        front = loaded.k(rows, middle)
        front = loaded.k(rows, state) if np.isnan(front.k).any() else front
        sizes, a = dict(zip(loaded.paths, loaded.sizes(state)[0])), float(np.exp(middle[0, 0]))
        least = np.concatenate([[min(sizes[p] for p in f.shape.sizes)] * f.points for f in loaded.fronts])
        block = _block(rates.spectrum, counted, *(own[0] for own in rates.driving_k(rows, front.k)))
        grown, now, left = _grown_by(step * least, rates.problem, block, a, cycles, zones, stops.most_cycles)
        before, after = (
            advance(loaded, rates.problem.shape, rows, middle, growth[None], front.ends)
            for growth in (in_span, in_span + grown)
        )
        change = after - before
        (condition,) = stops.met_at_once(rows, state + change, is_redrawn=True)
        followed_at = now if after.any() else followed_at  # a rule may pass over what some cycles bring
        has_ended = not grown.any() or now - followed_at > 2 * rates.spectrum.block
        if condition < 0 and has_ended and now < stops.most_cycles:
            condition = stops.stalled if grown.any() else stops.arrest
        if condition < 0 and now < stops.most_cycles:
            state, cycles, zones, last_change = state + change, now, left, change
            in_span = (in_span + grown) * (in_span + grown < 0.99 * SPAN * least).all()
        elif step > FINEST and condition >= 0:
            step, last_change = step / 4, last_change / 4
        else:
            state = state if condition == stops.refused else stops.within_sizes(rows, state, state + change)
            path.record(rows, state, np.array([now]))
            return Ends(state, np.array([now]), np.array([stops.cycles if condition < 0 else condition]))


def textbook_life(
    crack: Crack, stress: Loads, material: Material, step: float = 2e-3, **options: Any
) -> Life:
    """It takes the arguments of `grow`, and draws the crack again each time that it has grown by `step`."""
    return life_by(partial(_cycle_by_cycle, step), crack, stress, material, False, True, **DEFAULTS | options)
