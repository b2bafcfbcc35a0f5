"""A stress in the axes of the crack that a first one has become."""

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.numerics.linearising import Linearised
from weightfn.numerics.quadrature import NO_BREAKS
from weightfn.stresses.foreign import Uniform
from weightfn.stresses.term import Line, Stress, Term


class FromFarFace(Term):
    """With x running from the other face of the plate. `placed` is in the first crack's axes."""

    def __init__(self, placed: Term, thickness: float) -> None:
        self._placed, self._thickness = placed, thickness
        self._depth_only, self._degrees, self._grain = placed._depth_only, placed._degrees, placed._grain

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        return self._placed._values(self._thickness - np.asarray(x, float), np.asarray(y, float))

    def _require_cover(self, x: ArrayLike, y: ArrayLike) -> None:
        self._placed._require_cover(self._thickness - np.asarray(x, float), y)

    def _breaks(self) -> tuple[Array, Array] | None:
        breaks = self._placed._breaks()
        return breaks and (self._thickness - breaks[0][::-1], breaks[1])

    def _nodes(self) -> tuple[Array, Array] | None:
        nodes = self._placed._nodes()
        return nodes and (self._thickness - nodes[0], nodes[1])

    def _line(self) -> Line | None:
        line = self._placed._line()
        return line and ("x", self._thickness - line[1][::-1], line[2][::-1])

    def _on(self, crack: Crack) -> Term:
        self._require_cover(*family_of(crack).outline(crack))
        return self


class AtFace(Term):
    """For a plane crack through a plate: at one face, the stress linearised across the plate.

    The crack runs along the first crack's y, unless it is `turned` to run along its x.
    """

    _depth_only = True

    def __init__(self, placed: Term, across: float, face: int, turned: bool) -> None:
        self._placed, self._across, self._face, self._turned = placed, across, face, turned
        self._grain, breaks = placed._grain, placed._breaks()
        self._own_breaks = breaks and (breaks[::-1] if turned else breaks)  # across the plate, and along
        if placed._degrees:
            self._degrees, self._own_breaks = (placed._degrees[0 if turned else 1], 0), (NO_BREAKS, NO_BREAKS)

    def _in_plate(self, across: Array, along: Array) -> Array:
        return self._placed._values(*((along, across) if self._turned else (across, along)))

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        along = np.asarray(x, float)
        breaks, probes = (
            self._own_breaks[0] if self._own_breaks else None,
            np.linspace(along.min(), along.max(), 7),
        )
        return Linearised(self._in_plate, self._across, breaks, probes)(along)[..., self._face]

    def _breaks(self) -> tuple[Array, Array] | None:
        return (self._own_breaks[1], NO_BREAKS) if self._own_breaks and not self._degrees else None

    def _on(self, crack: Crack) -> Term:
        along = family_of(crack).outline(crack)[0]
        across, along = np.meshgrid([0, self._across], [along.min(), along.max()])
        self._placed._require_cover(*((along, across) if self._turned else (across, along)))
        return self


def from_far_face(placed: Stress, thickness: float) -> Stress:
    return Stress(tuple((factor, FromFarFace(term, thickness)) for factor, term in placed.terms))


def at_face(placed: Stress, across: float, face: int, turned: bool) -> Stress:
    terms: list[tuple[float, Term]] = []
    for factor, term in placed.terms:
        line = AtFace(term, across, face, turned)
        if not turned and (term._depth_only or (term._degrees and not term._degrees[1])):
            term._require_cover(np.array([0, across]), np.zeros(2))
            terms.append((factor, Uniform(float(line(np.zeros(1))[0]))))
        else:
            terms.append((factor, line))
    return Stress(tuple(terms))
