"""Sorting many cracks into batches that one method can take at once."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Any

import numpy as np

from .arrays import Array
from .catalogue import dataset_of_kind, pass_on_caveats, warn_if_unlike
from .catalogue.parts import in_its_part
from .cracks import Crack, family_of
from .cracks.front import FrontPoints, front_points
from .cracks.many import CrackArray
from .errors import InputError
from .methods import METHODS, method_name
from .methods.base import Prepared, WeightFunction, is_fine
from .stresses.term import Stress, Term

POINTS_IN_HAND = 32


def _likeness(crack: Any) -> tuple[Any, ...]:
    """Cracks that agree in this differ in their sizes alone."""
    others = (value for value in getattr(crack, "__dict__", {}).values() if type(value) is not float)
    return type(crack), *(value if isinstance(value, str) else type(value) for value in others)


def batches(cracks: Iterable[Crack], size: int) -> Iterator[CrackArray]:
    if isinstance(cracks, CrackArray):
        yield from (cracks[first : first + size] for first in range(0, len(cracks), size))
        return
    for _, alike in groupby(cracks, _likeness):
        while batch := list(islice(alike, size)):
            family_of(batch[0])
            yield CrackArray._of(batch)


class Batch:
    """One call of `sif_many`. `places` are the cracks' indices among all."""

    def __init__(
        self, stress: Stress, phi_deg: Any, side: Any, method: Any, data: Any, resolution: str
    ) -> None:
        self._stress, self._phi_deg, self._side = stress, phi_deg, side
        self._method, self._data, self._resolution = method, data, resolution
        self._fine = is_fine(resolution)

    def _own_front(self, crack: Crack, front: FrontPoints) -> FrontPoints:
        """The tips of a plane crack lie at its own a, and a part's front has its own ends."""
        family = family_of(crack)
        if family.parameter == "x":
            return front_points(crack, side=self._side)
        return front_points(crack, front.at) if family.ends_vary else front

    def _term_k(self, chosen: type[Prepared], cracks: CrackArray, term: Term, front: FrontPoints) -> Array:
        shared = term._on_many(cracks)
        quick = None if self._fine or shared is None else chosen._many(cracks, shared, front, self._data)
        k = np.full((len(cracks), len(front.at)), np.nan) if quick is None else quick
        for row in np.flatnonzero(np.isnan(k[:, 0])).tolist():
            crack = cracks[row]
            own = self._own_front(crack, front)
            k[row] = chosen(crack, own, self._data).sif(term._of_bodies(row), self._resolution)
        return k

    def _alike_k(self, cracks: CrackArray, places: Array) -> Array:
        chosen = METHODS[method_name(cracks[0], self._method, self._data)]
        front = front_points(cracks[0], self._phi_deg, side=self._side)
        if family_of(cracks[0]).ends_vary:
            front = FrontPoints(np.array(self._phi_deg, float, ndmin=1))
        stress = self._stress._of_bodies(places)
        datasets = [dataset_of_kind(kind, self._data) for kind in chosen._kinds(cracks[0], front.side)]
        pass_on_caveats([*datasets, *stress._datasets])
        warn_if_unlike([*datasets, *stress._datasets])
        terms = stress.terms if issubclass(chosen, WeightFunction) else ((1.0, stress),)
        return np.hstack(
            [
                sum(factor * self._term_k(chosen, cracks, term, part) for factor, term in terms)
                for part in front.in_parts(POINTS_IN_HAND)
            ]
        )

    def _sorted_k(self, cracks: CrackArray, places: Array) -> Array:
        variants = np.broadcast_to(family_of(cracks._columns).variant(cracks._columns), len(cracks))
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
            raise type(failure)(f"the crack at index {places[0]}: {failure}") from None
        for rows in (slice(len(cracks) // 2), slice(len(cracks) // 2, None)):
            self.k(cracks[rows], places[rows])
        raise failure
