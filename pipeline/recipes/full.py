"""The studies behind the full weight functions."""

from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue import COEFFICIENTS
from weightfn.cracks import CornerCrack, SurfaceCrack
from weightfn.cracks.front import SURFACE_MARGIN_DEG
from weightfn.fitting.full import corrections, front_nodes, mirrored
from weightfn.fitting.tables import table_arrays

from ..experiments.lines import reciprocal
from ..storage import npz_bytes
from ..studies.builtin import published
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Recipe, Study

# Skins, hot spots, welds, and loads odd in y. The first two, like Li's, are polynomials within the basis,
# and so test the interpolation alone.
UNSEEN_LOADS = (
    "1",
    "1 - 2*x/t",
    "cos(2*pi*x/a)",
    "exp(-x/a/0.15)",
    "exp(-x/a/0.05)",
    "0.15 - exp(-((x/a - 0.12)/0.15)**2)",
    "exp(-((x/a - 0.5)**2 + (y/c)**2)/0.18)",
    "exp(-((x/a - 0.3)**2 + (y/c - 0.7)**2)/0.1)",
    "(1 - 4*(y/c)**2) * exp(-2*(y/c)**2) * (1 - 0.5*x/a)",
    "sin(2*y/c) * (1 - x/a)",
    "tanh(3*y/c) * exp(-x/a)",
    "1/(1 + 3*x/a)**2",
)
LI_LOADS = (3, 5, 10, 12, 14)
CHECK_ANGLES = (2.5, 5.0, 10.0, 17.0, 25.0, 35.0, 45.0, 55.0, 65.0, 73.0, 80.0, 85.0, 87.5)


def li_stresses() -> dict[int, str]:
    """The 14 stresses of Li et al. (2022), in our axes."""
    return {int(row["number"]): row["stress"] for row in published("li2022_stresses")}


def graded_crack(a_over_c: float, a_over_t: float, ratio: float) -> SurfaceCrack:
    return SurfaceCrack(1, 1 / a_over_c, reciprocal(a_over_t), modulus_ratio=ratio if a_over_t else 1)


def corner_crack(a_over_c: float, a_over_t: float, c_over_width: float) -> CornerCrack:
    return CornerCrack(1, 1 / a_over_c, reciprocal(a_over_t), reciprocal(c_over_width) / a_over_c)


class SurfaceRecipe(Recipe):
    axes: ClassVar = {"a/c": (0.05, 5.0), "a/t": (0.0, 0.92), "2c/width": (0.0, 0.9)}
    quarters, front_axis = 2, "phi"
    nodes = front_nodes("phi", SURFACE_MARGIN_DEG, 90, 24)
    angles: tuple[float, ...] = (*CHECK_ANGLES, 90.0, 110.0, 135.0, 160.0, 172.0, 177.5)

    def crack(self, a_over_c: float, a_over_t: float, third: float) -> Any:
        return SurfaceCrack(1, 1 / a_over_c, reciprocal(a_over_t), 2 * reciprocal(third) / a_over_c)

    def solved_points(self, study: Study) -> list[tuple[float, ...]]:
        return study.points()

    def solves(self, study: Study) -> Plan:
        return {
            "grid": [
                study.task("basis_moments", g, crack=self.crack(*g), at=self.nodes)
                for g in self.solved_points(study)
            ]
        }

    def checks(self, study: Study) -> Plan:
        loads = (*UNSEEN_LOADS, *(li_stresses()[number] for number in LI_LOADS))
        return {"check": [study.check(g, self.crack(*g), loads, self.angles) for g in study.random_points()]}

    def on_grid(self, study: Study, values: Array, amplitude: Array) -> tuple[Array, Array]:
        """From the solved points to all."""
        return values, amplitude

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        c = 1 / np.array(self.solved_points(study))[:, 0]
        solved = corrections(
            self.quarters, c, raw["grid.cell_ends"], np.array(self.nodes), raw["grid.k"].astype(float)
        )
        values, amplitude = self.on_grid(study, *solved)
        order, front = study.sections["fit"]["order"], (self.front_axis, self.nodes)
        return {
            COEFFICIENTS: npz_bytes(table_arrays("correction", study.grid, order, values, amplitude, front))
        }

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        at = np.array(task.arguments["at"])
        at_surface = np.minimum(at, 90 * self.quarters - at) <= SURFACE_MARGIN_DEG
        return {"along the front": errors[~at_surface], "2.5 degrees from a free surface": errors[at_surface]}


class GradedRecipe(SurfaceRecipe):
    axes: ClassVar = {"a/c": (0.05, 5.0), "a/t": (0.0, 0.92), "modulus_ratio": (0.05, 20.0)}

    def crack(self, a_over_c: float, a_over_t: float, third: float) -> Any:
        return graded_crack(a_over_c, a_over_t, third)


def mirror_image(geometry: tuple[float, ...]) -> tuple[float, ...]:
    """The corner crack with x and y exchanged. Only one of the two is solved."""
    return float(f"{1 / geometry[0]:.12g}"), geometry[2], geometry[1]


class CornerRecipe(SurfaceRecipe):
    axes: ClassVar = {"a/c": (0.1, 10.0), "a/t": (0.0, 0.92), "c/width": (0.0, 0.92)}
    quarters, front_axis = 1, "corner phi"
    nodes = front_nodes("corner phi", SURFACE_MARGIN_DEG, 90 - SURFACE_MARGIN_DEG, 28)
    angles = CHECK_ANGLES

    def crack(self, a_over_c: float, a_over_t: float, third: float) -> Any:
        return corner_crack(a_over_c, a_over_t, third)

    def solved_points(self, study: Study) -> list[tuple[float, ...]]:
        return sorted({min(point, mirror_image(point)) for point in study.points()})

    def on_grid(self, study: Study, values: Array, amplitude: Array) -> tuple[Array, Array]:
        row, views = {point: index for index, point in enumerate(self.solved_points(study))}, []
        for point in study.points():
            own, other = row.get(point), row.get(mirror_image(point))
            views.append([(values[own], amplitude[own])] if own is not None else [])
            views[-1] += [(mirrored(values[other]), amplitude[other, ::-1])] if other is not None else []
        values, amplitude = (
            np.array([np.mean([view[i] for view in both], axis=0) for both in views]) for i in (0, 1)
        )
        return values, amplitude
