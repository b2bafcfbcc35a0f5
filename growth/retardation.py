"""Slower growth after an overload."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.material import WorkingMaterial
from weightfn.assessment.material.laws import TINY, checked

# Each cycle depends on the growth before it. Rows are iterated together until that growth settles.
MOST_ROWS, MOST_ROUNDS, SETTLED = 4096, 8, 2e-4
# A row whose rate changes by more than this share is followed alone: cycle by cycle if it is this short.
EVEN, SHORT_ROW = 0.05, 32
LAST_CYCLE_ROUNDS = 5
_ACROSS_ZONE = np.linspace(0, 1, 97) ** 3


@dataclass(frozen=True)
class Willenborg:
    """The generalised Willenborg model (Gallagher, 1974). An overload of `shut_off` times Kmax stops growth.

    A cycle's plastic zone is z = (Kmax / yield)^2 / (pi constraint). Until one reaches past the last
    overload's, both its K's fall by phi (K_OL sqrt(1 - growth / z_OL) - Kmax), where
    phi = (1 - threshold / Kmax) / (shut_off - 1). A `constraint` of 1 is plane stress, which gives the longer
    life, and 3 is plane strain.
    """

    shut_off: float = 3.0
    constraint: float = 1.0

    def __post_init__(self) -> None:
        checked("shut_off", self.shut_off, low=1)
        checked("constraint", self.constraint, zero=True, low=1, high=3)

    def zone(self, k_max: Array, yield_stress: float) -> Array:
        return (np.maximum(k_max, 0) / yield_stress) ** 2 / (np.pi * self.constraint)

    def fall(self, k_max: Array, zone_left: Array, yield_stress: float, threshold: float) -> Array:
        """`zone_left` is z_OL less the growth since the overload."""
        needed = yield_stress * np.sqrt(np.pi * self.constraint * np.maximum(zone_left, 0))
        phi = np.maximum(1 - threshold / np.maximum(k_max, TINY**0.5), 0) / (self.shut_off - 1)
        return phi * np.maximum(needed - k_max, 0)


class Rows(NamedTuple):
    """Each is (points, rows), in order."""

    k_max: Array
    k_min: Array
    repeats: Array
    k_last: Array  # Kmax of the row's last cycle, which leaves its zone ahead of where it starts
    last_share: Array  # of that cycle, which has run by the row's end


@dataclass(frozen=True)
class Retarded:
    """At some points of fronts. `a` and `factor` are (points, 1)."""

    model: Willenborg
    material: WorkingMaterial
    a: Array
    factor: Array

    def _rate(self, rows: Rows, zone_left: Array) -> Array:
        fall = self.model.fall(rows.k_max, zone_left, self.material.yield_stress, self.material.threshold)
        return self.factor * self.material.rate(rows.k_max - fall, rows.k_min - fall, self.a)

    def _to_last(self, rows: Rows, growth: Array) -> Array:
        """From the start of a row of even rate to that of its last cycle."""
        return growth * (1 - rows.last_share / np.maximum(rows.repeats, 1e-30))

    def _to_last_of_uneven(self, row: Rows, growth: Array, zone_left: Array) -> Array:
        """Its last cycle is its quickest."""
        to_last = self._to_last(row, growth)
        for _ in range(LAST_CYCLE_ROUNDS):
            to_last = (
                to_last + np.maximum(growth - row.last_share * self._rate(row, zone_left - to_last), 0)
            ) / 2
        return to_last

    def _reaches(self, rows: Rows, growth: Array, to_last: Array, zone_left: Array) -> tuple[Array, Array]:
        """Where the tip is before each row and after the last, and how far the zones then reach."""
        tips = np.cumsum(np.hstack([0 * zone_left, growth]), axis=1)
        own = tips[:, :-1] + to_last + self.model.zone(rows.k_last, self.material.yield_stress)
        return tips, np.maximum.accumulate(np.hstack([zone_left, own * (rows.repeats > 0)]), axis=1)

    def _even_rows(self, rows: Rows, zone_left: Array) -> Array:
        """The growth in as many of the first rows as settle, and have an even rate."""
        growth, has_long = np.zeros(rows.k_max.shape), (rows.repeats > 1).any()
        for _ in range(MOST_ROUNDS):
            tips, reaches = self._reaches(rows, growth, self._to_last(rows, growth), zone_left)
            left = (reaches - tips)[:, :-1]
            first = last = self._rate(rows, left)
            if has_long:
                last = self._rate(rows, left - self._to_last(rows, rows.repeats * first).clip(0))
            before, growth = growth, rows.repeats * (first + last) / 2
            is_settled = np.cumsum(np.abs(growth - before), axis=1) <= SETTLED * np.cumsum(growth, axis=1)
            is_even = np.logical_and.accumulate((last - first <= EVEN * first).all(axis=0))
            if is_settled[:, is_even].all():
                return growth[:, is_even]
        return growth[:, is_even & np.logical_and.accumulate(is_settled.all(axis=0))]

    def _uneven_row(self, row: Rows, zone_left: Array) -> Array:
        growth = 0 * zone_left
        if row.repeats.max() <= SHORT_ROW:
            for done in range(int(np.ceil(row.repeats.max()))):
                growth = growth + np.clip(row.repeats - done, 0, 1) * self._rate(row, zone_left - growth)
            return growth
        # The cycles to cross the zone are the integral of 1 / rate, and half its logarithm's rise more,
        # since each whole cycle keeps the rate that it starts with.
        free, own = self._rate(row, growth), self.model.zone(row.k_max, self.material.yield_stress)
        across = np.minimum(np.maximum(zone_left - own, 0), row.repeats * free) * _ACROSS_ZONE
        rates = np.maximum(self._rate(row, zone_left - across), 1e-200)
        steps = np.diff(across) / np.sqrt(rates[:, 1:]) / np.sqrt(rates[:, :-1]) + np.diff(np.log(rates)) / 2
        cycles = np.cumsum(np.hstack([growth, steps]), axis=1)
        inside = [
            np.interp(count[0], along, grown) for count, along, grown in zip(row.repeats, cycles, across)
        ]
        crossed = np.array(inside)[:, None] + np.maximum(row.repeats - cycles[:, -1:], 0) * rates[:, -1:]
        return crossed * (rates[:, :1] > 1e-200)

    def _in_part(self, rows: Rows, zone_left: Array) -> tuple[Array, Array]:
        """The growth in a part of one cycle, and how far the zones reach from where that cycle began."""
        growth, some = np.zeros(rows.repeats.shape), rows.repeats.any(axis=0)
        if not some.any():
            return growth, zone_left
        k_max, k_min, share, k_first, _ = (own[:, some] for own in rows)
        in_all = self.growth(Rows(k_max, k_min, 1.0 * (share > 0), k_first, 1 + 0 * share), zone_left)[0]
        growth[:, some] = share * in_all
        own = self.model.zone(k_first, self.material.yield_stress) * (share > 0)
        return growth, np.maximum(zone_left, (np.cumsum(in_all, axis=1) - in_all + own).max(1, keepdims=True))

    def in_window(self, rest: Rows, whole: Rows, start: Rows, zones: Array) -> tuple[Array, Array]:
        """The growth in each row; and `zones` (points, 2) after them, as `GrowthRates.along` has them."""
        in_rest = self._in_part(rest, zones[:, :1])[0]
        in_whole, left = self.growth(whole, np.maximum(zones[:, 1:] - in_rest.sum(axis=1, keepdims=True), 0))
        in_start, reach = self._in_part(start, left)
        has_begun = (whole.repeats + start.repeats).any(axis=1, keepdims=True)
        now = np.maximum(reach - in_start.sum(axis=1, keepdims=True), 0)
        return in_rest + in_whole + in_start, np.hstack([np.where(has_begun, left, zones[:, :1]), now])

    def growth(self, rows: Rows, zone_left: Array) -> tuple[Array, Array]:
        """In each row; and (points, 1), what is then left of the overload's zone."""
        growth, first, span = np.zeros_like(rows.k_max), 0, MOST_ROWS // 8
        while first < growth.shape[1]:
            part = self._even_rows(Rows(*(own[:, first : first + span] for own in rows)), zone_left)
            done = Rows(*(own[:, first : first + max(part.shape[1], 1)] for own in rows))
            if part.shape[1]:
                to_last = self._to_last(done, part)
            else:
                part = self._uneven_row(done, zone_left)
                to_last = self._to_last_of_uneven(done, part, zone_left)
            tips, reaches = self._reaches(done, part, to_last, zone_left)
            zone_left, count = np.maximum(reaches - tips, 0)[:, -1:], part.shape[1]
            growth[:, first : first + count] = part
            first, span = first + count, int(np.clip(2 * count, 8, MOST_ROWS))
        return growth, zone_left
