"""The studies of surface cracks in cylinders."""

import itertools
from typing import Any, ClassVar

import numpy as np

from weightfn.cracks import CylinderCrack, SurfaceCrack
from weightfn.methods.full.cylinder import CylinderForm
from weightfn.numerics.interpolation import spaced

from ..experiments.lines import reciprocal
from ..sweep.tasks import Task
from .base import Geometry, Study
from .ellipse import EllipseRecipe
from .plate import SurfaceRecipe

# Points of a/c and of a/t at which the flat wall is solved. All four kinds share those solves.
FLAT_POINTS = (7, 6)
# A crack of a/t = 0 is checked at this one.
SMALLEST = 1e-4


class AxialRecipe(EllipseRecipe):
    space: CylinderForm
    axes: ClassVar = {"a/c": (0.05, 5.0), "a/t": (0.0, 0.9), "t/inner_radius": (0.0, 1.0)}
    fading, front_axis, nodes = ("t/inner_radius",), SurfaceRecipe.front_axis, SurfaceRecipe.nodes

    def __init__(self, form: CylinderForm) -> None:
        self.space = form

    def crack(self, *geometry: float) -> Any:
        a_over_c, a_over_t, wall = geometry
        thickness = 1 / max(a_over_t, SMALLEST)
        radius = thickness * reciprocal(wall)
        return CylinderCrack(1, 1 / a_over_c, thickness, radius, self.space.direction, self.space.surface)

    def task(self, study: Study, geometry: Geometry) -> Task:
        a_over_c, a_over_t, wall = geometry
        if a_over_t and wall:
            return super().task(study, geometry)
        flat = SurfaceCrack(1, 1 / a_over_c, reciprocal(a_over_t))
        return study.task("face_moments", geometry, crack=flat, at=self.nodes)

    def anchors(self, study: Study) -> list[Geometry]:
        """K must meet the flat plate's more closely than the tolerance asks."""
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


class CircumferentialRecipe(AxialRecipe):
    limits: ClassVar = {"half_angle_deg": 90.0}
