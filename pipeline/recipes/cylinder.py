"""The studies of surface cracks in cylinders."""

import itertools
import math
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import CylinderCrack, SurfaceCrack
from weightfn.fitting.scattered import Samples
from weightfn.methods.full.cylinder import CORE, CylinderForm
from weightfn.numerics.interpolation import spaced

from ..experiments.lines import reciprocal
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .designed import rounded
from .plate import SurfaceRecipe
from .slender import FLAT_SLENDER, SlenderRecipe, by_slenderness, deepest_amplitude, is_slender, within

# Points of a/c and of a/t at which the flat wall is solved. All four kinds share those solves.
FLAT_POINTS = (7, 6)
FLAT_BEYOND = (*FLAT_SLENDER, ((0.0625, 0.2, 0.6, 2.0), (0.9,)))
# The a/t and t/inner_radius at which a design is given the limit of a/c = 0. With many more of these exact
# values than deep solves, the fit swings between the two.
LONG_DEPTHS, LONG_WALLS = (0.0, 0.15, 0.35, 0.55, 0.7, 0.8, 0.86, 0.9), (0.0, 0.006, 0.03, 0.12, 0.4, 1.0)
# Lists of a/c, a/t and t/inner_radius for axial cracks. The first are what inspections of pipelines report.
# The others lie between the slenderest drawn cracks and the limit, where a deep crack's K is still rising.
AXIAL_SLENDER = (
    ((0.012, 0.025, 0.045), (0.3, 0.5, 0.7), (0.02, 0.06)),
    ((0.0004, 0.0001), (0.65, 0.8, 0.9), (0.002, 0.007, 0.022, 0.07)),
    ((0.000025,), (0.78, 0.9), (0.002, 0.007)),
    ((0.0,), (0.75, 0.9), (0.002, 0.014)),
)
# A crack of a/t = 0 is checked at this one.
SMALLEST = 1e-4


class AxialRecipe(SlenderRecipe):
    space: CylinderForm
    axes: ClassVar = {"a/c": (0.0, 5.0), "a/t": (0.0, 0.9), "t/inner_radius": (0.0, 1.0)}
    fading, front_axis, nodes = ("t/inner_radius",), SurfaceRecipe.front_axis, SurfaceRecipe.nodes
    core_ranges = CORE
    long_walls: ClassVar[tuple[float, ...]] = LONG_WALLS
    curved_anchors: ClassVar[tuple[tuple[tuple[float, ...], ...], ...]] = AXIAL_SLENDER

    def __init__(self, form: CylinderForm) -> None:
        self.space = form

    def crack(self, *geometry: float) -> Any:
        a_over_c, a_over_t, wall = geometry
        thickness = 1 / max(a_over_t, SMALLEST)
        radius = thickness * reciprocal(wall)
        return CylinderCrack(
            1, reciprocal(a_over_c), thickness, radius, self.space.direction, self.space.surface
        )

    def task(self, study: Study, geometry: Geometry) -> Task:
        a_over_c, a_over_t, wall = geometry
        flat = SurfaceCrack(1, reciprocal(a_over_c), reciprocal(a_over_t))
        crack = self.crack(*geometry) if a_over_t and wall else flat
        return study.task(
            "face_moments" if a_over_c else "limit_moments", geometry, crack=crack, at=self.nodes
        )

    def anchors(self, study: Study) -> list[Geometry]:
        """K must meet the flat plate's and the long crack's more closely than the tolerance asks."""
        if not is_slender(study):
            return self._flat_anchors(study)
        depths = sorted({*study.grid["a/t"], *LONG_DEPTHS})
        walls = sorted({study.grid["t/inner_radius"][0], *self.long_walls})
        anchors: list[Geometry] = [
            (0.0, depth, wall) for depth in depths for wall in walls[: None if depth else 1]
        ]
        # They cost nothing, but count toward the budget.
        most = min(len(anchors), study.sections["design"]["max_solves"] // 3)
        anchors = [anchors[row] for row in np.linspace(0, len(anchors) - 1, most).round().astype(int)]
        if (core := self.core(study)) and (flat := self._flat_anchors(core)):
            anchors += flat + [row for lines in FLAT_BEYOND for row in itertools.product(*lines, [0.0])]
            anchors += [row for lines in self.curved_anchors for row in itertools.product(*lines)]
        return [anchor for anchor in anchors if within(study, anchor)]

    def _flat_anchors(self, study: Study) -> list[Geometry]:
        if study.grid["t/inner_radius"][0] or study.sections["design"]["max_solves"] < 3 * np.prod(
            FLAT_POINTS
        ):
            return []
        lines = []
        for (axis, (low, high)), count in zip(study.grid.items(), FLAT_POINTS):
            even = np.linspace(0, 1, count)
            values = spaced(axis, low, high, (even + np.sin(np.pi / 2 * even) ** 2) / 2)
            lines.append(np.unique(np.clip(values.round(4), low, high)).tolist())
        return list(itertools.product(*lines, [0.0]))

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return by_slenderness(super().error_groups(task, errors), task.geometry)

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        samples = super().samples(study, raw)["correction"]
        if is_slender(study):
            rows = raw["design.geometry"][:, :-1]
            amplitude = deepest_amplitude(raw["design.k"], self.aspects(rows))
            samples = replace(samples, features=self.candidate_features(study, rows), amplitude=amplitude)
        return {"correction": samples}


class CircumferentialRecipe(AxialRecipe):
    limits: ClassVar = {"half_angle_deg": 90.0}
    long_walls, curved_anchors = (0.0,), ()

    def placed_slender(self, study: Study, shares: Array) -> tuple[Array, Array]:
        """A slender crack is kept within the half angle by flattening the wall, so that it may be deep."""
        ratios = {
            axis: spaced(self.coordinate(study, axis), ends[0], ends[-1], column)
            for (axis, ends), column in zip(study.grid.items(), shares.T)
        }
        most = 0.998 * math.radians(self.limits["half_angle_deg"]) * ratios["a/c"]
        # At that angle, a/t * wall / (1 + wall if the crack is outside) = most.
        room = ratios["a/t"] - most * (self.space.surface == "outer")
        low, high = study.grid["t/inner_radius"]
        cap = np.minimum(most / np.maximum(room, 1e-300), high)
        ratios["t/inner_radius"] = low + (ratios["t/inner_radius"] - low) * (cap - low) / (high - low or 1)
        geometries = rounded(np.column_stack(list(ratios.values())))
        return np.clip(geometries, *np.transpose(list(study.grid.values()))), cap >= low
