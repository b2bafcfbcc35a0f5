"""Cracks at a hole. Two cracks follow from the data of each alone, through the stress across the hole."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ...arrays import Array, Size
from ...catalogue import Dataset
from ...catalogue.space import Ratios
from ...cracks import HoleCracks
from ...cracks.front import FrontPoints
from ...cracks.hole import at_corner, beyond_middle
from ...cracks.hole_plate import OPPOSITE, SIDE_SIGN, plate_ratios
from ...numerics.basis import basis
from ...numerics.frame import Frame
from ...numerics.ligament import CRACK_TERMS, ligament_terms
from ...numerics.smooth_points import smooth_points
from .embedded import between_faces
from .face import Face, basis_weights
from .form import Form, Layout, first, nearness


class BoreForm(Form):
    """The frame's x runs away from the nearer face of the plate."""

    turned: bool

    def size(self, ratios: Ratios) -> Size:
        """a / t"""
        return ratios["a/t"]

    def derived(self, ratios: Ratios) -> Ratios:
        length, edge = self.size(ratios) / ratios["a/c"] / ratios["radius/t"], ratios["radius/edge"]
        return {"c/radius": length, "c/ligament": length * edge / (1 - edge)}

    def _radial_features(self, ratios: Ratios) -> list[Size]:
        derived, own, other = self.derived(ratios), ratios["radius/edge"], ratios["radius/other_edge"]
        length = derived["c/radius"]
        # A small crack feels neither edge, so these two fade with its length.
        felt = length / (length + 0.3)
        return [np.log1p(2 * length), nearness(derived["c/ligament"], 1.0), felt * own, felt * other]

    def frame(self, crack: HoleCracks, side: str) -> Frame:
        one, sign = crack.sides[side], SIDE_SIGN[side]
        a, c = (one.c, one.a) if self.turned else (one.a, one.c)
        flip = -1.0 if first(beyond_middle(crack, one)) else 1.0
        return Frame(a, c, one.centre, sign * crack.radius, flip, sign, self.turned)


class HoleCornerForm(BoreForm):
    kind, quarters, turned = "hole_corner", 1, False

    def ratios(self, crack: Any, side: str) -> Ratios:
        one = crack.sides[side]
        return {"a/c": one.a / one.c, "a/t": one.a / crack.thickness, **plate_ratios(crack, side)}

    def features(self, ratios: Ratios) -> list[Size]:
        return [np.log(ratios["a/c"]), nearness(ratios["a/t"]), *self._radial_features(ratios)]


class HoleSurfaceForm(BoreForm):
    """`depth` is that of the crack's centre below the nearer face."""

    kind, quarters, turned, symmetric = "hole_surface", 2, True, False
    mirrored_features = (2,)

    def ratios(self, crack: Any, side: str) -> Ratios:
        one = crack.sides[side]
        depth = np.minimum(one.centre, crack.thickness - one.centre)
        own = {"a/c": one.a / one.c, "a/depth": one.a / depth, "depth/t": depth / crack.thickness}
        return own | plate_ratios(crack, side)

    def size(self, ratios: Ratios) -> Size:
        return ratios["a/depth"] * ratios["depth/t"]

    def features(self, ratios: Ratios) -> list[Size]:
        faces = between_faces(ratios["a/depth"], ratios["depth/t"])
        return [np.log(ratios["a/c"]), *faces, *self._radial_features(ratios)]


@cache
def _far_weights(quarters: int) -> Array:
    """(far loads, weighted points): gives a smooth stress's share of each far load."""
    return basis(quarters).far.T @ basis_weights(quarters)


def _as_correction(k_per_far_load: Array, quarters: int) -> Array:
    """From (cracks, front points, far loads) to (front points, cracks, terms)."""
    return (k_per_far_load @ basis(quarters).far.T).swapaxes(0, 1)


class Bore(Layout):
    forms = (HoleSurfaceForm(), HoleCornerForm())

    def form(self, crack: Any, side: str) -> Form:
        return self.forms[int(first(at_corner(crack, crack.sides[side])))]

    def _stress_across(self, hole: HoleCracks, side: str, datasets: dict[str, Dataset]) -> Array:
        """(cracks, weighted points, far loads): the stress on this side from loads on the other crack."""
        own, other = self.form(hole, side), self.form(hole, OPPOSITE[side])
        points, ratios = smooth_points(own.quarters), other.ratios(hole, OPPOSITE[side])
        table, place = other.locate(
            datasets[other.kind], "ligament", ratios, f" (the {OPPOSITE[side]} crack)"
        )
        x, y = own.frame(hole, side).place(points.xi[: points.weighted], points.eta[: points.weighted])
        thickness, radius, edge = (
            np.reshape(value, (-1, 1)) for value in (hole.thickness, hole.radius, ratios["radius/other_edge"])
        )
        along = x / thickness if other.frame(hole, OPPOSITE[side]).x_sign > 0 else 1 - x / thickness
        terms = ligament_terms(along, radius / y, edge, CRACK_TERMS)
        return terms @ table.values(place).reshape(len(place), -1, terms.shape[-1]).swapaxes(1, 2)

    def faces(self, crack: Any, front: FrontPoints, datasets: dict[str, Dataset]) -> list[Face]:
        """Each crack carries the given stress, plus what the other leaves on it (Schwarz's alternation).

        Let s and s' be the given stress on this crack and on the other, as shares of their far loads. A far
        load on the other crack leaves the stress A here, or the far loads a; one here leaves a' there. The
        other crack then carries f' = s' + a' (s + a f'), and with h the weight function of this crack alone,

            K = h . stress + h . A f'        where f' = (I - a' a)^-1 (s' + a' s)
        """
        (own,), other_side = super().faces(crack, front, datasets), OPPOSITE[front.side]
        if other_side not in crack.sides:
            return [own]
        other = self.form(crack, other_side)
        stress_here = self._stress_across(crack, front.side, datasets)  # A
        loads_here = _far_weights(own.quarters) @ stress_here  # a: (cracks, far loads, far loads)
        loads_there = _far_weights(other.quarters) @ self._stress_across(crack, other_side, datasets)  # a'
        echoes = np.linalg.inv(np.eye(loads_here.shape[-1]) - loads_there @ loads_here)

        alone = own.weights().swapaxes(0, 1)  # h: (cracks, front points, weighted points)
        k_per_other_load = alone @ stress_here @ echoes  # the factor of s'
        k_per_own_load = k_per_other_load @ loads_there  # and that of s

        own = replace(own, correction=own.correction + _as_correction(k_per_own_load, own.quarters))
        across = _as_correction(k_per_other_load, other.quarters)
        return [own, Face(other.frame(crack, other_side), other.quarters, across)]
