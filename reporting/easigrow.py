"""A beta table for easigrow, on a grid that is fine enough for its linear interpolation."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from weightfn.api import weight_function
from weightfn.arrays import Array
from weightfn.catalogue import Dataset
from weightfn.cracks import SurfaceCrack
from weightfn.errors import InputError, warn
from weightfn.stresses.term import as_stress

from .tabular import one_line

FIRST_ASPECTS = (0.1, 0.2, 0.4, 0.6, 0.8, 1.0, 1.5, 2.0)
FIRST_DEPTHS = (0.01, 0.05, *(n / 10 for n in range(1, 9)))
TOLERANCE = 0.01
# The misses along the two axes add up inside a cell, and its middle need not be the worst place.
SHARE_PER_AXIS = 0.4
MOST_NODES = 150


class BetaTable:
    """At the deepest point, K = beta * reference * sqrt(pi a). `plate` is the thickness and the width."""

    def __init__(
        self,
        plate: tuple[float, float],
        stress: Callable[[SurfaceCrack], Any],
        reference: float,
        data: Dataset,
    ) -> None:
        self._plate, self._stress, self._reference, self._data = plate, stress, reference, data
        self._at = cache(self._beta)

    def _beta(self, depth: float, aspect: float) -> tuple[float, float]:
        """And the beta of |stress|, by which an error is measured where beta itself crosses zero."""
        crack = SurfaceCrack(depth * self._plate[0], depth * self._plate[0] / aspect, *self._plate)
        weights, stress = weight_function(crack, 90, data=self._data), self._stress(crack)
        k = weights.sif(stress)[0]
        size = weights.matrix[0] @ np.abs(as_stress(stress).on(crack)(weights.x, weights.y))
        unit = self._reference * math.sqrt(math.pi * crack.a)
        return k / unit, max(abs(k), size) / abs(unit)

    def _grid(self, depths: Array, aspects: Array) -> Array:
        values = [[self._at(depth, aspect) for aspect in aspects.tolist()] for depth in depths.tolist()]
        return np.reshape(values, (len(depths), len(aspects), 2))

    def _misses(self, nodes: list[Array], axis: int) -> Array:
        """Per interval of one axis, the worst error of linear interpolation halfway along it."""
        halfway = [(line[1:] + line[:-1]) / 2 if index == axis else line for index, line in enumerate(nodes)]
        known, true = (np.moveaxis(self._grid(*lines), axis, 0) for lines in (nodes, halfway))
        misses = np.abs((known[1:, :, 0] + known[:-1, :, 0]) / 2 - true[..., 0]) / np.maximum(
            true[..., 1], 1e-300
        )
        return misses.max(axis=1)

    def _refined(self, given: list[Sequence[float] | None]) -> list[Array]:
        nodes = [np.array(own or first) for own, first in zip(given, (FIRST_DEPTHS, FIRST_ASPECTS))]
        while True:
            misses, before = [self._misses(nodes, axis) for axis in (0, 1)], sum(map(len, nodes))
            for axis, line in enumerate(nodes):
                added = ((line[1:] + line[:-1]) / 2)[misses[axis] > SHARE_PER_AXIS * TOLERANCE]
                if not given[axis] and len(line) + len(added) <= MOST_NODES:
                    nodes[axis] = np.union1d(line, added.round(8))
            if sum(map(len, nodes)) == before:
                break
        if (worst := sum(miss.max(initial=0) for miss in misses)) > TOLERANCE:
            way = (
                "leave out --a-over-c and --a-over-t to have it refined"
                if any(given)
                else "smooth the stress"
            )
            warn(f"easigrow interpolates linearly, and on this grid it may then be {worst:.1%} off; {way}")
        return nodes

    def lines(
        self, a_over_c: Sequence[float] | None, a_over_t: Sequence[float] | None, notes: list[str]
    ) -> Iterator[str]:
        for name, values in (("--a-over-c", a_over_c), ("--a-over-t", a_over_t)):
            if values and (min(values) <= 0 or (np.diff(values) <= 0).any()):
                raise InputError(f"{name} must be positive and increase")
        depths, aspects = self._refined([a_over_t, a_over_c])
        yield from (f"# {one_line(note)}\n" for note in (*notes, "rows a/t, columns a/c"))
        yield " " * 12 + "".join(f" {aspect:13.9g}" for aspect in aspects) + "\n"
        for depth, betas in zip(depths, self._grid(depths, aspects)[..., 0]):
            yield f"{depth:<12.9g}" + "".join(f" {beta:13.7g}" for beta in betas) + "\n"
