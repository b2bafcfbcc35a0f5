"""The study after Li et al. (2022)."""

from typing import ClassVar

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset
from weightfn.errors import InputError
from weightfn.fitting import li2022 as fitting
from weightfn.fitting.li2022_analysis import error_analysis
from weightfn.fitting.statistics import summary
from weightfn.fitting.tables import csv_bytes
from weightfn.methods.li2022 import SURFACES_FILE, TIPS

from ..studies.builtin import published
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Recipe, Setting, Study, sample_settings
from .plate import corner_crack, li_stresses

PAPER_GRID = (0.06, 0.12, 0.3, 0.6, 0.75, 0.85, 0.91)


def _loads() -> tuple[str, ...]:
    return (*fitting.REFERENCE_LOADS, *li_stresses().values())


def _grid_k(study: Study, raw: Result) -> Array:
    """(grid points, tips, loads). A crack with psi > omega is its mirror image, under the mirrored loads."""
    solved, count = dict(zip(map(tuple, raw["grid.geometry"].tolist()), raw["grid.k"])), len(_loads())
    return np.array(
        [solved[p, o][:, :count] if p <= o else solved[o, p][::-1, count:] for p, o in study.points()]
    )


class LiRecipe(Recipe):
    axes: ClassVar = {"a/t": (0.01, 0.92), "a/width": (0.01, 0.92)}
    sections: ClassVar = {"fit": {"degree": Setting(6, 0, 8)}, "validation": sample_settings(1)}
    method = "li2022"

    def require_sound(self, study: Study) -> None:
        degree = study.sections["fit"]["degree"]
        if min(map(len, study.grid.values())) <= degree:
            raise InputError(
                f"'fit.degree' = {degree} needs at least {degree + 1} points on each axis of the grid"
            )

    def solves(self, study: Study) -> Plan:
        loads = _loads() + tuple(load.translate(str.maketrans("xy", "yx")) for load in _loads())
        solved = sorted({tuple(sorted(point)) for point in study.points()})
        return {
            "grid": [
                study.task("front_k", g, crack=corner_crack(1, *g), loads=loads, at=tuple(TIPS))
                for g in solved
            ]
        }

    def checks(self, study: Study) -> Plan:
        return {"check": [study.check(g, corner_crack(1, *g), _loads(), TIPS) for g in study.random_points()]}

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        points, k = np.array(study.points()), _grid_k(study, raw)[..., :3]
        surfaces = fitting.Surfaces(points, k, study.sections["fit"]["degree"])
        return {SURFACES_FILE: csv_bytes(surfaces.table()), "pi.csv": csv_bytes(fitting.pi_table(points, k))}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {"the three reference loads": errors[:, :3], "the paper's 14 stresses": errors[:, 3:]}

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        points, k, degree = np.array(study.points()), _grid_k(study, raw), study.sections["fit"]["degree"]
        surfaces = fitting.Surfaces(points, k[..., :3], degree)
        in_paper = np.isin(points, PAPER_GRID).all(axis=1)
        found: Fields = {"cross-validation": summary(fitting.cross_validate(points, k[..., :3], degree))}
        if in_paper.sum() < len(PAPER_GRID) ** 2:
            in_paper = np.ones(len(points), bool)
        elif not in_paper.all():
            sparse, between = fitting.Surfaces(points[in_paper], k[in_paper, :, :3], degree), ~in_paper
            found["the paper's 7 x 7 grid, between its points"] = summary(
                sparse.errors(points[between], k[between, :, :3])
            )
        printed = [[float(value) for value in row.values()] for row in published("li2022_table3")]
        return found | error_analysis(
            points[in_paper], k[in_paper], surfaces, li_stresses(), np.array(printed)
        )
