"""Sorting many cracks into batches that one method can take at once."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Any

import numpy as np

from .arrays import Array
from .cracks import Crack, family_of
from .cracks.front import FrontPoints, front_points
from .cracks.many import CrackArray
from .errors import InputError
from .methods import METHODS, method_name
from .methods.base import Prepared, WeightFunction, is_fine
from .stresses.algebra import terms_of
from .stresses.batches import BatchStress
from .stresses.field import Stress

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

    def _term_k(
        self, chosen: type[Prepared], cracks: CrackArray, stress: BatchStress, front: FrontPoints
    ) -> Array:
        quick = None if self._fine else chosen._many(cracks, stress, front, self._data)
        k = np.full((len(cracks), len(front.at)), np.nan) if quick is None else quick
        for row in np.flatnonzero(np.isnan(k[:, 0])).tolist():
            crack = cracks[row]
            own = (
                front_points(crack) if family_of(crack).parameter == "x" else front
            )  # its tips lie at its own a
            k[row] = chosen(crack, own, self._data).sif(stress.on_crack(row), self._resolution)
        return k

    def _alike_k(self, cracks: CrackArray, places: Array) -> Array:
        chosen = METHODS[method_name(cracks[0], self._method, self._data)]
        front = front_points(cracks[0], self._phi_deg, side=self._side)
        linear = issubclass(chosen, WeightFunction)
        terms = [
            (f, BatchStress(term, cracks, places))
            for f, term in (terms_of(self._stress) if linear else [(1, self._stress)])
        ]
        parts = front.in_parts(POINTS_IN_HAND)
        return np.hstack([sum(f * self._term_k(chosen, cracks, s, part) for f, s in terms) for part in parts])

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
            return self._sorted_k(cracks, places)
        except InputError as error:
            failure = error
        # Halving finds the first crack at fault.
        if len(cracks) == 1:
            raise type(failure)(f"the crack at index {places[0]}: {failure}") from None
        for rows in (slice(len(cracks) // 2), slice(len(cracks) // 2, None)):
            self.k(cracks[rows], places[rows])
        raise failure
