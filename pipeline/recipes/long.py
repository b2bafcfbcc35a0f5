"""The study of long cracks in a cylinder: axial or all the way around, and inner or outer."""

import math
from typing import ClassVar

from weightfn.arrays import Array
from weightfn.catalogue import COEFFICIENTS
from weightfn.cracks import CylinderCrack
from weightfn.fitting.lines import line_table
from weightfn.meshing.long import THINNEST
from weightfn.methods.full.cylinder import CYLINDER_FORMS
from weightfn.methods.line_forms import ONE_TIP

from ..experiments.lines import reciprocal
from ..storage import npz_bytes
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Recipe, Study
from .section import LOADS

# By direction, the coordinate in which the wall's curvature is interpolated.
CURVATURE_AXES = {"axial": "t/inner_radius", "circumferential": "t/inner_radius, all around"}
# A crack of this a/t has as good as vanished.
SHALLOWEST = 1e-3


def _crack(geometry: Geometry, direction: str, surface: str) -> CylinderCrack:
    a_over_t, wall = geometry
    thickness = 1 / max(a_over_t, SHALLOWEST)
    if not (a_over_t and wall):  # flat, and so one solve serves all four kinds
        return CylinderCrack(1, math.inf, thickness, math.inf, "axial", "inner")
    radius = thickness * min(reciprocal(wall), THINNEST[direction])
    return CylinderCrack(1, math.inf, thickness, radius, direction, surface)


class LongCylinderRecipe(Recipe):
    first_format = 3
    axes: ClassVar = {"a/t": (0.0, 0.9), "t/inner_radius": (0.0, 2.0)}

    def solves(self, study: Study) -> Plan:
        return {
            "_".join(kind): [study.task("long_moments", g, crack=_crack(g, *kind)) for g in study.points()]
            for kind in CYLINDER_FORMS
        }

    def checks(self, study: Study) -> Plan:
        """The random cracks are dealt out among the four kinds, and each kind has all the corners."""
        count, points = study.sections["validation"]["cracks"], study.random_points()
        # Thin walls are the common ones, so the random curvatures crowd toward the flat end.
        flattest, most = study.grid["t/inner_radius"][0], study.grid["t/inner_radius"][-1]
        drawn = [
            (depth, round(flattest + (wall - flattest) ** 3 / ((most - flattest) ** 2 or 1), 6))
            for depth, wall in points[:count]
        ]
        return {
            "check": [
                study.check(geometry, _crack(geometry, *kind), LOADS, [90.0])
                for index, kind in enumerate(CYLINDER_FORMS)
                for geometry in (*drawn[index :: len(CYLINDER_FORMS)], *points[count:])
            ]
        }

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        arrays: dict[str, Array] = {}
        for direction, surface in CYLINDER_FORMS:
            name, order = f"{direction}_{surface}", study.sections["fit"]["order"]
            grid = {"a/t, long": study.grid["a/t"], CURVATURE_AXES[direction]: study.grid["t/inner_radius"]}
            arrays |= line_table(name, grid, order, raw[f"{name}.k"][:, None], [ONE_TIP])
        return {COEFFICIENTS: npz_bytes(arrays)}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {"at the tip": errors}
