"""The studies of surface and corner cracks in plates, on a grid or by design."""

from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue import COEFFICIENTS
from weightfn.cracks import CornerCrack, Crack, SurfaceCrack
from weightfn.cracks.family import SURFACE_MARGIN_DEG
from weightfn.errors import InputError
from weightfn.fitting.full import front_nodes, mirrored
from weightfn.fitting.tables import table_arrays
from weightfn.methods.full.form import Form
from weightfn.methods.full.plate import CornerForm, GradedForm, SurfaceForm

from ..experiments.lines import reciprocal
from ..storage import npz_bytes
from ..studies.builtin import published
from ..sweep.plan import Plan
from ..sweep.tasks import Result
from .base import Geometry, Recipe, Setting, Study
from .ellipse import CHECK_ANGLES, UNSEEN_LOADS, EllipseRecipe

LI_LOADS = (3, 5, 10, 12, 14)


def li_stresses() -> dict[int, str]:
    """The 14 stresses of Li et al. (2022), in our axes."""
    return {int(row["number"]): row["stress"] for row in published("li2022_stresses")}


def graded_crack(a_over_c: float, a_over_t: float, ratio: float) -> SurfaceCrack:
    return SurfaceCrack(1, 1 / a_over_c, reciprocal(a_over_t), modulus_ratio=ratio if a_over_t else 1)


def corner_crack(a_over_c: float, a_over_t: float, c_over_width: float) -> CornerCrack:
    return CornerCrack(1, 1 / a_over_c, reciprocal(a_over_t), reciprocal(c_over_width) / a_over_c)


class SurfaceRecipe(EllipseRecipe):
    space: Form = SurfaceForm()
    axes: ClassVar = {"a/c": (0.05, 5.0), "a/t": (0.0, 0.92), "2c/width": (0.0, 0.9)}
    takes_grid = True
    sections: ClassVar = Recipe.sections | {
        "fit": Recipe.sections["fit"] | {"split_a_over_t": Setting(0.0, 0, 1)}
    }
    front_axis, nodes = "phi", front_nodes("phi", SURFACE_MARGIN_DEG, 90, 24)

    def crack(self, *geometry: float) -> Any:
        a_over_c, a_over_t, length_over_width = geometry
        return SurfaceCrack(
            1, 1 / a_over_c, reciprocal(a_over_t), 2 * reciprocal(length_over_width) / a_over_c
        )

    def loads(self, crack: Crack | None) -> tuple[str, ...]:
        return (*UNSEEN_LOADS, *(li_stresses()[number] for number in LI_LOADS))

    def solved_points(self, study: Study) -> list[Geometry]:
        return study.points()

    def solves(self, study: Study) -> Plan:
        if study.designed:
            return super().solves(study)
        points = self.solved_points(study)
        return {"grid": [study.task("basis_moments", g, crack=self.crack(*g), at=self.nodes) for g in points]}

    def on_grid(self, study: Study, values: Array, amplitude: Array) -> tuple[Array, Array]:
        """From the solved points to all."""
        return values, amplitude

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        if study.designed:
            return super().fit(study, raw)
        return {COEFFICIENTS: npz_bytes(self.grid_tables(study, raw))}

    def grid_tables(self, study: Study, raw: Result) -> dict[str, Array]:
        solved = self.corrected(np.array(self.solved_points(study)), raw["grid.cell_ends"], raw["grid.k"])
        order, front = study.sections["fit"]["order"], (self.front_axis, self.nodes)
        arrays = table_arrays("correction", study.grid, order, *self.on_grid(study, *solved), front)
        if self._is_split(study):
            arrays["correction.split1"] = np.array(study.sections["fit"]["split_a_over_t"])
        return arrays

    def _is_split(self, study: Study) -> bool:
        """A quick study may have dropped the node, and those below it."""
        return not study.designed and study.sections["fit"]["split_a_over_t"] in study.grid["a/t"][2:-1]

    def format_version(self, study: Study) -> int:
        return 3 if self._is_split(study) else super().format_version(study)

    def require_sound(self, study: Study) -> None:
        super().require_sound(study)
        if (
            not (study.designed or study.quick or self._is_split(study))
            and study.sections["fit"]["split_a_over_t"]
        ):
            raise InputError(
                "'fit.split_a_over_t' must be 0, or an inner node of 'grid.a_over_t' after the second"
            )


class GradedRecipe(SurfaceRecipe):
    space, fading = GradedForm(), ("modulus_ratio",)
    axes: ClassVar = {"a/c": (0.05, 5.0), "a/t": (0.0, 0.92), "modulus_ratio": (0.05, 20.0)}

    def crack(self, *geometry: float) -> Any:
        return graded_crack(*geometry)


def mirror_image(geometry: Geometry) -> Geometry:
    """The corner crack with x and y exchanged. Only one of the two is solved."""
    return float(f"{1 / geometry[0]:.12g}"), geometry[2], geometry[1]


class CornerRecipe(SurfaceRecipe):
    space = CornerForm()
    axes: ClassVar = {"a/c": (0.1, 10.0), "a/t": (0.0, 0.92), "c/width": (0.0, 0.92)}
    front_axis = "corner phi"
    nodes = front_nodes("corner phi", SURFACE_MARGIN_DEG, 90 - SURFACE_MARGIN_DEG, 28)
    angles = CHECK_ANGLES

    def crack(self, *geometry: float) -> Any:
        return corner_crack(*geometry)

    def solved_points(self, study: Study) -> list[Geometry]:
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
