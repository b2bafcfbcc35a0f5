"""K of cracks of one kind under a load case, at any of their states."""

import itertools
import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.batches import Batch
from weightfn.catalogue import Dataset, Folder
from weightfn.cracks import Crack, extreme_rows, family_of
from weightfn.cracks.front import FrontPoints
from weightfn.cracks.front_shapes import Tips
from weightfn.cracks.many import CrackArray
from weightfn.errors import DatasetError, InputError
from weightfn.methods import METHODS
from weightfn.methods.ways_out import with_ways_out
from weightfn.stresses.term import Stress

from .crack_states import CrackStates
from .load_case import LoadCase
from .placed_stresses import PlacedStresses, in_bodies, is_even
from .sampled_fronts import SampledFront, sampled
from .tiles import Tiles

# Below this many cracks, one at a time is quicker than a batch.
FEW = 4
MOST_KEPT = 5000
# Its cube, and that of its square, are still numbers.
LARGEST_K = 1e50


class FrontK(NamedTuple):
    k: Array  # (cracks, channels, points); NaN for a crack that has none
    ends: Array | None  # (cracks, 2): the angles at which a curved surface ends the front


class LoadedCracks(CrackStates):
    """`ids` are the cracks' indices among all. `is_plain` leaves out the mirror image that stands for half of
    a front.
    """

    def __init__(
        self,
        cracks: CrackArray,
        ids: Array,
        case: LoadCase,
        data: Folder | Dataset,
        shift: Array | None = None,
        is_plain: bool = False,
    ) -> None:
        self.case, self.ids, self.is_plain = in_bodies(case, ids), ids, is_plain
        terms = [term for stress in self.case.stresses for _, term in stress.terms]
        family = family_of(first := cracks[0])
        is_mirrored = not (is_plain or np.any(shift)) and all(is_even(term, family) for term in terms)
        fronts = [sampled(one, is_mirrored, len(case.channels[0].faces)) for one in family.fronts(first)]
        super().__init__(cracks, fronts, data, shift)
        self.shares_body = not self._others and all(term.body_count is None for term in terms)
        self.stresses = PlacedStresses(self.case, self, ids, self.shares_body)
        self._needs_quadrature = not all(term.degrees for term in terms)
        self.refusals: dict[int, str] = {}  # by row: why the last K that could not be had was refused
        self._known: dict[tuple[int, bytes], Array] = {}

    def _points_of(self, crack: Crack, front: SampledFront, side: str) -> FrontPoints:
        if isinstance(front.shape, Tips):
            at = front.shape.angles or self.family.span(crack, side)
            return FrontPoints(np.array(at, float), side)
        ends = np.array([self.family.span(crack, side)], float) if self.family.ends_vary else None
        return FrontPoints(np.ravel(front.between(ends)), side)

    def _key(self, row: int, state: Array) -> tuple[int, bytes]:
        """Cracks in one body have one K at one state."""
        return 0 if self.shares_body else row, state.tobytes()

    def _one_k(self, row: int, state: Array) -> Array:
        """A life asks again for the states that it has passed through, so the latest ones are kept."""
        if (key := self._key(row, state)) not in self._known:
            if len(self._known) > MOST_KEPT:
                self._known.clear()
            self._known[key] = self._fresh_k(row, state, self.fronts)
        return self._known[key]

    def _are_mostly_known(self, rows: Array, state: Array) -> bool:
        keys = map(self._key, rows.tolist(), state)
        return len(rows) < len(self._known) + FEW and sum(key not in self._known for key in keys) < FEW

    def forget(self) -> None:
        """So that a K is taken afresh, with its warnings."""
        self._known.clear()
        self.stresses.forget()

    def k_at(self, row: int, state: Array, front: SampledFront, angles: Array) -> Array:
        """(channels, angles), anywhere on an elliptical front."""
        values = self._fresh_k(row, state, [replace(front, angles=angles)])
        return values[: len(self.case.channels) * len(angles)].reshape(-1, len(angles))

    def _fresh_k(self, row: int, state: Array, fronts: list[SampledFront]) -> Array:
        rows, shift, crack = np.array([row]), self.shift(state[None]), self.crack(row, state)
        if shift[0]:
            crack = self.many(self.recentred(rows, state[None]), 1)[0]
        method = METHODS[self.family.methods[0]]
        weights = [
            [method(crack, self._points_of(crack, front, side), self.data) for side in front.shape.sides]
            for front in fronts
        ]
        for weight in itertools.chain(*weights) if self._needs_quadrature else ():
            weight._require_covered()  # so that a polynomial shares what this reads from the dataset
        k = [
            weight.sif(self.stresses.for_k(stress, rows, shift))
            for channel in self.case.channels
            for sides in weights
            for stress in channel.faces
            for weight in sides
        ]
        if not np.abs(values := np.concatenate(k)).max() < LARGEST_K:
            raise InputError(f"K is over {LARGEST_K:g}; check the stress and the sizes, and their units")
        return np.append(values, self.family.span(crack, "")) if self.family.ends_vary else values

    def _batch_k(self, rows: Array, state: Array) -> Array:
        cracks, shift = self.many(self.recentred(rows, state), len(rows)), self.shift(state)

        def of(stress: Stress, front: SampledFront, side: str) -> Array:
            angles = front.shape.angles if isinstance(front.shape, Tips) else front.angles
            own, method = self.stresses.for_k(stress, rows, shift), self.family.methods[0]
            batch = Batch(own, angles, side or None, method, self.data, "standard", False)
            return batch._sorted_k(cracks, np.arange(len(rows)))

        values = np.hstack(
            [
                of(stress, front, side)
                for channel in self.case.channels
                for front in self.fronts
                for stress in channel.faces
                for side in front.shape.sides
            ]
        )
        if not np.abs(values).max() < LARGEST_K:
            raise InputError("one of these cracks has no K")
        return values

    def direct_values(self, rows: Array, state: Array, tells_why: bool = True) -> Array:
        """(cracks, values): K by channel and then by point, and a curved front's two ends. NaN if refused."""
        one_by_one = len(rows) < FEW or self.family.ends_vary or self._are_mostly_known(rows, state)
        try:
            if not one_by_one:
                return self._batch_k(rows, state)
            if len(rows) == 1:
                return self._one_k(int(rows[0]), state[0])[None]
        except DatasetError:
            raise
        except InputError as error:
            if len(rows) == 1:
                if tells_why:
                    self.refusals[int(rows[0])] = str(error)
                return np.full((1, self.width), math.nan)
        step = 1 if one_by_one else (len(rows) + 1) // 2
        parts = (slice(first, first + step) for first in range(0, len(rows), step))
        return np.vstack([self.direct_values(rows[part], state[part], tells_why) for part in parts])

    @property
    def width(self) -> int:
        return len(self.case.channels) * self.points + 2 * self.family.ends_vary

    @cached_property
    def _tiles(self) -> list[Tiles | None]:
        """For cracks that have not moved along the body, and for those that have."""
        counts = len(self.paths), self.start.shape[1]
        return [Tiles(self, n) if self.shares_body and Tiles.pay(n, len(self.ids)) else None for n in counts]

    def _tiled_values(self, rows: Array, state: Array) -> Array:
        values, has_moved = np.empty((len(rows), self.width)), self.shift(state) != 0
        for tiles, own in zip(self._tiles, (~has_moved, has_moved)):
            if own.any():
                values[own] = (tiles.values if tiles else self.direct_values)(rows[own], state[own])
        return values

    def k(self, rows: Array, state: Array) -> FrontK:
        """For cracks within their ranges."""
        values = (self._tiled_values if any(self._tiles) else self.direct_values)(rows, state)
        k = values[:, : len(self.case.channels) * self.points].reshape(len(rows), -1, self.points)
        return FrontK(k, values[:, -2:] if self.family.ends_vary else None)

    def k_where_known(self, rows: Array, state: Array) -> FrontK:
        """NaN for a crack beyond a range."""
        within = self.is_in_range(rows, state)
        k = np.full((len(rows), len(self.case.channels), self.points), math.nan)
        ends = np.full((len(rows), 2), math.nan)
        if within.any():
            k[within], own = self.k(rows[within], state[within])
            ends[within] = own if self.family.ends_vary else 0
        return FrontK(k, ends if self.family.ends_vary else None)

    def require_k(self, row: int) -> None:
        """Raises the refusal that `sif` would give a crack as it starts."""
        with with_ways_out(self.cracks[row], self.data):
            self._one_k(row, self.start[row])

    def pass_on_warnings(self, rows: Array, state: Array) -> None:
        """The tiles say nothing, so the cracks that reach furthest speak for all."""
        within = self.is_in_range(rows, state)
        if any(self._tiles) and within.any():
            rows, state = rows[within], state[within]
            furthest = np.array(extreme_rows(self.many(self.columns(rows, state), len(rows))))
            self.direct_values(rows[furthest], state[furthest], tells_why=False)
