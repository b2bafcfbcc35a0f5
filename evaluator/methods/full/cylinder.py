"""Surface cracks in cylinders."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Array, Size
from ...catalogue import Dataset
from ...catalogue.dataset import read_once
from ...catalogue.space import Ratios, Space, read_tables
from ...cracks import CylinderCrack
from ...cracks.base import PipeCrack
from ...cracks.cylinder import radius_at
from ...cracks.front import FrontPoints
from ...cracks.plate import SLENDER_BELOW
from ...errors import warn
from ...numerics.interpolation import RANGE_SLACK
from .face import Angles, Face
from .form import Form, Layout, nearness
from .polynomial import Loads
from .slender import Hinge, beyond_edge, kernel_aspect

# Most cracks lie in this core of the ranges, which may have a finer table of its own. Its share fades
# toward a/c = 0, and over this much a/t.
CORE, CORE_TABLE, DEPTH_FADE = {"a/c": (0.0625, math.inf), "a/t": (0.0, 0.8)}, "core", 0.1
# In radians: the largest of a circumferential crack in a dataset.
SOLVED_HALF_ANGLE = math.pi / 2
# A crack that runs further bends its pipe more than the wider one that stands in for it. So K is raised by
# this, times a/t, times the difference of their t / inner radius. `benchmarks/pipes.py around` checks it.
MARGIN = {"inner": 0.7, "outer": 1.4}


class SlenderCylinder(Space):
    """The coordinates of a dataset that reaches a/c = 0. All but the first vanish with the crack."""

    def __init__(self, form: "CylinderForm") -> None:
        self._form = form

    def features(self, ratios: Ratios) -> list[Size]:
        a_over_c, a_over_t, wall = ratios["a/c"], ratios["a/t"], ratios["t/inner_radius"]
        curvature, bend = wall / (1 + wall / 2), self._form.bend(ratios)
        bulging = a_over_t / a_over_c * np.sqrt(curvature)  # c / sqrt(R t)
        hinge = Hinge(a_over_c, a_over_t)
        if self._form.direction == "axial":
            # It is held as by a ring. The wall beyond its ends lets go over a few sqrt(R t) as it bulges,
            # and over a few R sqrt(R / t) as the pipe turns oval.
            letting_go = [
                a_over_t * length / (1 + length) for length in (bulging / 8, bulging * curvature / 2)
            ]
            return [*hinge.features(0.7 * curvature), np.log1p(2 * bend), hinge.bulge(bulging), *letting_go]
        # It is held as by the end of a tube, and bends the whole pipe as it reaches around.
        as_tube = 0.7 * np.sqrt(curvature)
        held = hinge.against_turning + hinge.compliance * as_tube
        around = held / (1 + held) * np.log1p(bend / a_over_c)
        curved = [np.log1p(2 * bend), a_over_t * np.log(curvature + 0.003)]
        return [*hinge.features(as_tube), *curved, hinge.bulge(0.5 * bulging), around]


class CylinderForm(Form):
    def __init__(self, direction: str, surface: str) -> None:
        self.direction, self.surface, self.kind = direction, surface, f"cylinder_{direction}_{surface}"

    def _own_ratios(self, crack: Any) -> Ratios:
        a, thickness = crack.a, crack.thickness
        return {"a/c": a / crack.c, "a/t": a / thickness, "t/inner_radius": thickness / crack.inner_radius}

    def _is_widened(self, crack: CylinderCrack) -> bool | Array:
        """Which of the cracks run further around their pipe than a dataset does."""
        if self.direction == "axial":
            return False
        return crack.c > (1 + RANGE_SLACK) * SOLVED_HALF_ANGLE * radius_at(crack, 0)

    def ratios(self, crack: Any, side: str) -> Ratios:
        """A crack that runs far around is taken in the wider pipe of which it spans one half."""
        ratios, is_widened = self._own_ratios(crack), self._is_widened(crack)
        if np.any(is_widened):
            wider = crack.c / SOLVED_HALF_ANGLE - crack.thickness * (self.surface == "outer")
            ratios["t/inner_radius"] = crack.thickness / np.where(is_widened, wider, crack.inner_radius)
        return ratios

    def limited_ratios(self, crack: PipeCrack, side: str) -> Ratios:
        ratios = self._own_ratios(crack)
        if self.direction == "axial":
            return ratios
        return ratios | {"2c/circumference": self.derived(ratios)["half_angle_deg"] / 180}

    def margin(self, crack: CylinderCrack) -> Size:
        """The factor on K of the wider pipe. It is 1 up to the half angle of the datasets."""
        own, wider = self._own_ratios(crack), self.ratios(crack, "")
        return 1 + MARGIN[self.surface] * own["a/t"] * (own["t/inner_radius"] - wider["t/inner_radius"])

    def face(
        self, crack: Any, front: FrontPoints, datasets: dict[str, Dataset], onto: Loads | None = None
    ) -> Face:
        face = super().face(crack, front, datasets, onto)
        if not np.any(self._is_widened(crack)):
            return face
        warn(
            "the crack runs more than half way around the pipe, so K is that of this crack in a wider pipe, "
            "with a margin. That is on the safe side at the deepest point, under a stress that opens it; "
            "`weightfn solve` gives its own K. For a crack all the way around, use --c inf (c=math.inf)"
        )
        margin = np.broadcast_to(self.margin(crack), face.correction.shape[:2])
        return replace(face, correction=face.correction * margin[..., None], strength=margin)

    def shapes(self, dataset: Dataset, ratios: Ratios, psi: Angles, onto: Loads | None, owner: str) -> Array:
        tables = read_once(dataset, read_tables)
        if CORE_TABLE not in tables:
            return super().shapes(dataset, ratios, psi, onto, owner)
        self.require_covered(dataset, ratios, owner)
        shape, depth = np.maximum(ratios["a/c"], CORE["a/c"][0]), np.minimum(ratios["a/t"], CORE["a/t"][1])
        core, at_edge = tables[CORE_TABLE], ratios | {"a/c": shape, "a/t": depth}
        in_core = self.stored((core, core.locate(self.features(at_edge))), psi, onto)
        share = np.reshape(ratios["a/c"] / shape * (1 - (ratios["a/t"] - depth) / DEPTH_FADE), -1)
        if share.min() == 1:
            return in_core
        rest = beyond_edge(tables["correction"], SlenderCylinder(self).features, ratios, at_edge, share)
        return share[:, None] * in_core + self.stored(rest, psi, onto)

    def bend(self, ratios: Ratios) -> Size:
        """a over the radius of the cracked surface."""
        wall = ratios["t/inner_radius"]
        return ratios["a/t"] * wall / (1 + wall * (self.surface == "outer"))

    def derived(self, ratios: Ratios) -> Ratios:
        half_angle = np.degrees(self.bend(ratios) / ratios["a/c"])
        return {} if self.direction == "axial" else {"half_angle_deg": half_angle}

    def features(self, ratios: Ratios) -> list[Size]:
        """All but the first vanish with the crack, and the last three as the wall flattens."""
        bend, length = self.bend(ratios), ratios["a/t"] / ratios["a/c"]
        turn = bend / ratios["a/c"]
        shell = np.sqrt(turn * length)  # c / sqrt(R t)
        return [
            np.log(ratios["a/c"]),
            nearness(ratios["a/t"]),
            np.arcsinh(length),
            np.log1p(2 * bend),
            np.log1p(turn),
            np.log1p(2 * shell),
        ]

    def over(self, ranges: Mapping[str, Sequence[float]]) -> Space:
        return SlenderCylinder(self) if ranges["a/c"][0] < SLENDER_BELOW else self

    def kernel_aspect(self, aspect: Size) -> Array:
        return kernel_aspect(aspect)

    def stretch(self, ratios: Ratios, psi: Array) -> Size:
        if self.direction == "axial":
            return 1.0
        return 1 + (1 if self.surface == "inner" else -1) * self.bend(ratios) * np.sin(np.radians(psi))


CYLINDER_FORMS = {
    key: CylinderForm(*key) for key in itertools.product(("axial", "circumferential"), ("inner", "outer"))
}


class Pipe(Layout):
    forms = tuple(CYLINDER_FORMS.values())

    def form(self, crack: Any, side: str) -> Form:
        return CYLINDER_FORMS[crack.direction, crack.surface]
