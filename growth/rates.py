"""From K on a crack's fronts to the growth at each point: over a whole block, or over a run of its cycles."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.load_case import STEADY
from weightfn.assessment.loaded_cracks import FrontK, LoadedCracks

from .cycle_classes import CycleClasses
from .problem import Problem
from .retardation import Retarded, Rows
from .shape_rules import advance
from .spectrum import WHOLE, Counted, Spectrum, Window, last_share

VALUES_AT_ONCE = 60_000
# Classes pay from this many cycles in each, on average.
CYCLES_PER_CLASS = 6
# With no steady stress, the growth in a block is a function of one K, and many cracks share its table. Its
# nodes are this far apart in the logarithm of K, and it serves where it bends by less than this.
TABLE_FROM_VALUES, TABLE_STEP, TABLE_BEND, TABLE_REACH = 300_000, 4e-3, 4e-3, 12.0


class PointK(NamedTuple):
    loads: Array  # (cracks, points, loads), with each crack's factor
    steady: Array  # (cracks, points)


class GrowthRates:
    def __init__(self, problem: Problem, spectrum: Spectrum, loaded: LoadedCracks) -> None:
        self.problem, self.spectrum, self.loaded = problem, spectrum, loaded
        at_surface = np.concatenate([front.at_surface for front in loaded.fronts])
        self._point_factors = np.where(at_surface, problem.surface_factor, 1.0)
        columns = loaded.case.columns
        self._in_loads = (columns[:, None] == np.arange(spectrum.loads)).astype(float)
        self._in_steady = (columns == STEADY).astype(float)

    def point_k(self, rows: Array, k: Array) -> PointK:
        """From K (cracks, channels, points). It is 0 where there is none."""
        by_point = np.nan_to_num(k.swapaxes(1, 2)) if np.isnan(k[:, 0, 0]).any() else k.swapaxes(1, 2)
        factors = self.problem.stress_factor[self.loaded.ids[rows], None, None]
        return PointK(by_point @ self._in_loads * factors, by_point @ self._in_steady)

    def driving_k(self, rows: Array, k: Array) -> PointK:
        """What the law is given: with the factor at a free surface."""
        own, factors = self.point_k(rows, k), self._point_factors
        return (
            PointK(own.loads * factors[:, None], own.steady * factors)
            if self.problem.surface_factor != 1
            else own
        )

    def _of_each_point(self, rows: Array, state: Array) -> tuple[Array, Array]:
        """The crack's size, and its factor on the rate; each is (cracks * points, 1)."""
        a, factor, points = (
            np.exp(state[:, :1]),
            self.problem.rate_factor[self.loaded.ids[rows], None],
            self.loaded.points,
        )
        return a.repeat(points, axis=0), factor.repeat(points, axis=0)

    def _retarded(self, a: Array, factor: Array) -> Retarded:
        assert self.problem.retardation is not None
        return Retarded(self.problem.retardation, self.problem.material, a, factor)

    def _summed(self, cycles: Counted, k: Array, steady: Array, a: Array, factor: Array) -> Array:
        """Over a block, at points that have K (points, loads)."""
        k_max, k_min = cycles.ends(k[:, None], steady[:, None])
        if not self.problem.retardation or len(cycles.repeats) < 2:
            return factor[:, 0] * (self.problem.material.rate(k_max, k_min, a) @ cycles.repeats)
        # A block repeats, so it may as well begin at its highest peak, which resets the overload.
        order = (k_max.argmax(axis=1)[:, None] + np.arange(k_max.shape[1])) % k_max.shape[1]
        k_max, k_min = (np.take_along_axis(own, order, 1) for own in (k_max, k_min))
        rows = Rows(k_max, k_min, cycles.repeats[order], k_max, last_share(cycles.repeats)[order])
        return self._retarded(a, factor).growth(rows, 0 * a)[0].sum(axis=1)

    @cached_property
    def _classes(self) -> CycleClasses | None:
        if self.problem.retardation or self.spectrum.row_count < 1000:
            return None
        classes = CycleClasses(self.spectrum.rows)
        return classes if CYCLES_PER_CLASS * len(classes) <= self.spectrum.row_count else None

    def _of_one_load(self, k: Array, steady: Array, a: Array, factor: Array) -> Array:
        classes, rate = self._classes, self.problem.material.rate
        step = 1 + VALUES_AT_ONCE * (30 if self.problem.retardation else 1) // len(
            classes or self.spectrum.rows.row
        )
        growth = np.empty(len(k))
        for own in (slice(first, first + step) for first in range(0, len(k), step)):
            if classes:
                growth[own] = factor[own, 0] * classes.growth(k[own, 0], steady[own], a[own, 0], rate)
            else:
                growth[own] = self._summed(self.spectrum.rows, k[own], steady[own], a[own], factor[own])
        return growth

    @cached_property
    def _table(self) -> Array | None:
        """The logarithm of the growth at each node, for K of either sign. NaN until it is needed."""
        problem, work = self.problem, len(self.loaded.ids) * self.loaded.points * self.spectrum.row_count
        is_plain = not (problem.steady or problem.retardation or problem.material.law._depends_on_size)  # type: ignore[union-attr]
        pays = self.spectrum.row_count > 8 and work > TABLE_FROM_VALUES and len(self.loaded.ids) > 8
        return np.full((2, round(2 * TABLE_REACH / TABLE_STEP)), np.nan) if is_plain and pays else None

    def _from_table(self, table: Array, k: Array) -> Array:
        """NaN where the table does not serve."""
        unit = self.problem.material.to_own_k * np.abs(self.spectrum.moments).max()
        place = (np.log(np.maximum(np.abs(k) * unit, 1e-300)) + TABLE_REACH) / TABLE_STEP
        node, sign = place.astype(int).clip(1, table.shape[1] - 3), (k < 0).astype(int)
        flat = table.reshape(-1)
        around = sign * table.shape[1] + node + np.arange(-1, 3)[:, None]
        if len(new := np.unique(around[np.isnan(flat[around])])):
            is_negative, steps = np.divmod(new, table.shape[1])
            at = ((1 - 2 * is_negative) * np.exp(steps * TABLE_STEP - TABLE_REACH) / unit)[:, None]
            flat[new] = np.log(self._of_one_load(at, 0 * at[:, 0], at * 0 + math.inf, at * 0 + 1) + 1e-300)
        logs, share = flat[around], place - node
        is_smooth = (np.abs(np.diff(logs, 2, axis=0)) < TABLE_BEND).all(axis=0) & (share >= 0) & (share <= 1)
        growth = np.exp(logs[1] + share.clip(0, 1) * (logs[2] - logs[1])) * (logs[2] > -690)
        return np.where(is_smooth, growth, np.nan)

    def mean_rates(self, rows: Array, state: Array, k: PointK) -> Array:
        """(cracks, points): the growth per cycle over a block."""
        spectrum, (a, factor) = self.spectrum, self._of_each_point(rows, state)
        loads, steady = k.loads.reshape(-1, spectrum.loads), k.steady.ravel()
        if spectrum.loads > 1:
            each = (slice(point, point + 1) for point in range(len(a)))
            parts = [
                self._summed(spectrum.at_point(loads[i][0]), loads[i], steady[i], a[i], factor[i])
                for i in each
            ]
            growth = np.concatenate(parts)
        elif self._table is None:
            growth = self._of_one_load(loads, steady, a, factor)
        else:
            growth = factor[:, 0] * self._from_table(self._table, loads[:, 0])
            rest = np.isnan(growth)
            growth[rest] = self._of_one_load(loads[rest], steady[rest], a[rest], factor[rest])
        return growth.reshape(k.steady.shape) / spectrum.block

    def mean_change(self, rows: Array, state: Array, front: FrontK) -> tuple[Array, Array]:
        """Of the state per cycle, which is NaN where there is no K; and the rates (cracks, points)."""
        rates = _bounded(self.mean_rates(rows, state, self.driving_k(rows, front.k)))
        change = advance(self.loaded, self.problem.shape, rows, state, rates, front.ends)
        change[np.isnan(front.k[:, 0, 0])] = math.nan
        return change, rates

    def along(
        self,
        rows: Array,
        state: Array,
        window: Window,
        k: tuple[PointK, PointK],
        shares: Array,
        zones: Array,
    ) -> tuple[Array, Array]:
        """The growth (cracks, points, cycles) in a window, and the zones that it leaves.

        K runs from the first of `k` to the second, and has come `shares` (cracks, rows + 1) of that way at
        the start of each row. `zones` (cracks, points, 2) are what was left of the overload's zone as the
        running cycle began, which retards all of that cycle, and what is left now.
        """
        (first, last), cycles, each = k, window.cycles, np.arange(len(rows))[:, None, None]

        def ends(share: Array) -> tuple[Array, Array]:
            loads, steady = first.loads[:, :, None], first.steady[..., None]
            if last is first:
                return cycles.ends(loads, steady)
            rise = last.loads[:, :, None] - loads, last.steady[..., None] - steady
            return cycles.ends(loads + share[..., None] * rise[0], steady + share * rise[1])

        before, after = shares[each, cycles.row], shares[each, cycles.row + 1]
        (k_max, k_min), (a, factor) = ends((before + after) / 2), self._of_each_point(rows, state)
        if not self.problem.retardation:
            rates = self.problem.material.rate(k_max, k_min, a.reshape(*zones.shape[:2], 1))
            return _bounded(rates * factor.reshape(*zones.shape[:2], 1) * cycles.repeats), zones
        # A window holds the rest of a running cycle, then whole cycles, and then the start of another.
        is_running = (window.begun > WHOLE) & zones.any(axis=2, keepdims=True)
        rest = np.minimum(1 - window.begun, cycles.repeats) * is_running
        start = np.minimum(window.unfinished, cycles.repeats - rest)
        whole = cycles.repeats - rest - start
        whole = whole * (whole > 2 * WHOLE)
        per_cycle = (after - before) / np.maximum(cycles.repeats, 1e-30)

        def part(repeats: Array, cycles_back: Array) -> Rows:
            k_last = ends(after - cycles_back * per_cycle)[0]
            columns = k_max, k_min, repeats, k_last, last_share(repeats)
            return Rows(*(np.broadcast_to(own, k_max.shape).reshape(len(a), -1) for own in columns))

        parts = part(rest, cycles.repeats), part(whole, start + last_share(whole)), part(start, start)
        growth, left = self._retarded(a, factor).in_window(*parts, zones.reshape(-1, 2))
        return _bounded(growth.reshape(k_max.shape)), left.reshape(zones.shape)

    def fastest(self, rows: Array, state: Array, k: Array) -> Array:
        """(cracks, points): the growth in the one cycle that drives each point hardest."""
        ends = self.spectrum.extreme_cycles(*self.driving_k(rows, k))
        return _bounded(self.problem.material.rate(*ends, np.exp(state[:, :1, None])).max(axis=2))


def _bounded(growth: Array) -> Array:
    """A growth that is too large to be a number is no different from one that is merely far too large."""
    return np.fmin(growth, 1e100)
