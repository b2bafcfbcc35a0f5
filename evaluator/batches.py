"""Sorting many cracks into batches that one method can take at once."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .catalogue import dataset_of_kind, pass_on_caveats, warn_if_unlike
from .catalogue.dataset import Dataset, Folder
from .catalogue.parts import in_its_part
from .cracks import Crack, family_of
from .cracks.front import FrontPoints, front_points
from .cracks.many import CrackArray, columns_of
from .errors import InputError
from .methods import METHODS, method_name
from .methods.base import Prepared, WeightFunction, is_fine
from .methods.ways_out import with_ways_out
from .stresses.term import Stress, Term
from .tabulation import coordinates_of, tabulated_k

POINTS_IN_HAND, CRACKS_AT_ONCE = 32, 16_384


def likeness(crack: Crack) -> tuple[object, ...]:
    """Cracks that agree in this differ in their sizes alone."""
    others = (value for value in getattr(crack, "__dict__", {}).values() if type(value) is not float)
    return type(crack), *(value if isinstance(value, str) else type(value) for value in others)


def batches(cracks: Iterable[Crack], size: int) -> Iterator[CrackArray]:
    if isinstance(cracks, CrackArray):
        yield from (cracks[first : first + size] for first in range(0, len(cracks), size))
        return
    for _, alike in groupby(cracks, likeness):
        while batch := list(islice(alike, size)):
            family_of(batch[0])
            yield CrackArray._of(batch)


class Batch:
    """One call of `sif_many`. `places` are the cracks' indices among all."""

    def __init__(
        self,
        stress: Stress,
        phi_deg: ArrayLike | None,
        side: str | None,
        method: str | None,
        data: Folder | Dataset,
        resolution: str,
        tabulate: bool = True,
    ) -> None:
        self._stress, self._phi_deg, self._side = stress, phi_deg, side
        self._method, self._data, self._resolution = method, data, resolution
        self._fine, self._tabulate = is_fine(resolution), tabulate

    def _own_front(self, crack: Crack, front: FrontPoints) -> FrontPoints:
        """The tips of a plane crack lie at its own a, and a part's front has its own ends."""
        family = family_of(crack)
        if family.has_tips:
            return front_points(crack, side=self._side)
        return front_points(crack, front.at) if family.ends_vary else front

    def _direct_k(self, chosen: type[Prepared], cracks: CrackArray, term: Term, front: FrontPoints) -> Array:
        shared = term.on_many(cracks)
        quick = None if self._fine or shared is None else chosen._many(cracks, shared, front, self._data)
        k = np.full((len(cracks), len(front.at)), np.nan) if quick is None else quick
        for row in np.flatnonzero(np.isnan(k[:, 0])).tolist():
            crack = cracks[row]
            own = self._own_front(crack, front)
            k[row] = chosen(crack, own, self._data).sif(term.of_bodies(row), self._resolution)
        return k

    def _part_k(
        self,
        chosen: type[Prepared],
        cracks: CrackArray,
        stress: Stress,
        front: FrontPoints,
        points: Array | None,
    ) -> Array:
        """`points` are the cracks' coordinates in a table, if one would pay."""
        terms = stress.terms if issubclass(chosen, WeightFunction) else ((1.0, stress),)

        def direct(rows: Array | slice) -> Array:
            some = cracks[rows]
            parts = [factor * self._direct_k(chosen, some, t.of_bodies(rows), front) for factor, t in terms]
            return np.sum(parts, axis=0)

        if points is not None:
            return tabulated_k(cracks, points, direct)
        starts = range(0, len(cracks), CRACKS_AT_ONCE)
        return np.vstack([direct(slice(first, first + CRACKS_AT_ONCE)) for first in starts])

    def _alike_k(self, cracks: CrackArray, places: Array) -> Array:
        chosen = METHODS[method_name(cracks[0], self._method, self._data)]
        front = front_points(cracks[0], self._phi_deg, side=self._side)
        if family_of(cracks[0]).ends_vary:
            front = FrontPoints(np.array(self._phi_deg, float, ndmin=1))
        stress = self._stress.of_bodies(places)
        datasets = [dataset_of_kind(kind, self._data) for kind in chosen._kinds(cracks[0], front.side)]
        pass_on_caveats([*datasets, *stress.datasets])
        warn_if_unlike([*datasets, *stress.datasets])
        is_shared = all(term.body_count is None for _, term in stress.terms)
        # A polynomial's K is as quick to take as a table's, and so is exact.
        is_plain = all(term.degrees for _, term in stress.terms) and chosen._quick_for_polynomials(front)
        points = coordinates_of(cracks) if self._tabulate and is_shared and not is_plain else None
        parts = front.in_parts(POINTS_IN_HAND)
        return np.hstack([self._part_k(chosen, cracks, stress, part, points) for part in parts])

    def _sorted_k(self, cracks: CrackArray, places: Array) -> Array:
        variants = np.broadcast_to(family_of(columns_of(cracks)).variant(columns_of(cracks)), len(cracks))
        if (variants == variants[0]).all():
            return self._alike_k(cracks, places)
        groups = [np.flatnonzero(variants == variant) for variant in np.unique(variants)]
        return np.vstack([self._alike_k(cracks[rows], places[rows]) for rows in groups])[
            np.argsort(np.concatenate(groups))
        ]

    def k(self, cracks: CrackArray, places: Array) -> Array:
        try:
            return self._sorted_k(in_its_part(cracks, self._data), places)
        except InputError as error:
            failure = error
        # Halving finds the first crack at fault.
        if len(cracks) == 1:
            try:
                with with_ways_out(in_its_part(cracks[0], self._data), self._data, self._method):
                    raise failure
            except InputError as error:
                raise type(error)(f"the crack at index {places[0]}: {error}") from None
        for rows in (slice(len(cracks) // 2), slice(len(cracks) // 2, None)):
            self.k(cracks[rows], places[rows])
        raise failure
