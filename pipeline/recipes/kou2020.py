"""The study after Kou et al. (2020)."""

from contextlib import suppress
from typing import ClassVar

import numpy as np

from weightfn.api import sif
from weightfn.arrays import Array, Fields
from weightfn.catalogue import COEFFICIENTS, Dataset
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.cracks import SurfaceCrack
from weightfn.cracks.family import SURFACE_MARGIN_DEG
from weightfn.errors import OutOfRangeError
from weightfn.fitting.kou2020 import D_FILE, d_table, parabolic_factor
from weightfn.fitting.statistics import percent, rounded
from weightfn.fitting.tables import csv_bytes, table_arrays
from weightfn.methods.kou2020 import shape_factor
from weightfn.stresses.expression import parse_stress

from ..storage import npz_bytes
from ..studies.builtin import published
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Recipe, Setting, Study, sample_settings
from .ellipse import CHECK_ANGLES
from .plate import GradedRecipe, graded_crack

LOADS = {"constant": "1", "linear": "1 - x/a", "parabolic": "(1 - x/a)**2", "cubic": "(1 - x/a)**3"}
POINTS = {"surface point": slice(1), "deepest point": slice(-1, None), "general points": slice(1, -1)}
# The paper's plate: its half width and half height over c.
PAPER_REACH = 4.0
PAPER_ANGLES = (SURFACE_MARGIN_DEG, 90.0)


def _paper_geometries() -> list[tuple[float, float]]:
    return sorted({(float(row["a/c"]), float(row["a/t"])) for row in published("kou2020_table2")})


class KouRecipe(Recipe):
    axes = GradedRecipe.axes
    sections: ClassVar = Recipe.sections | {"validation": sample_settings(1) | {"paper": Setting(False)}}
    method = "kou2020"

    def solves(self, study: Study) -> Plan:
        loads, at = tuple(LOADS.values())[:2], GradedRecipe.nodes
        return {
            "grid": [
                study.task("front_k", g, crack=graded_crack(*g), loads=loads, at=at) for g in study.points()
            ]
        }

    def checks(self, study: Study) -> Plan:
        return {
            "check": [
                study.check(g, graded_crack(*g), LOADS.values(), (*CHECK_ANGLES, 90.0))
                for g in study.random_points()
            ]
        }

    def plan(self, study: Study) -> Plan:
        paper = []
        for a_over_c, a_over_t in _paper_geometries() if study.sections["validation"]["paper"] else ():
            size = 2 * PAPER_REACH / a_over_c
            crack = SurfaceCrack(1, 1 / a_over_c, 1 / a_over_t, size)
            paper.append(study.check((a_over_c, a_over_t), crack, LOADS.values(), PAPER_ANGLES, height=size))
        return super().plan(study) | {"paper": paper}

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        nodes, c = GradedRecipe.nodes, 1 / np.array(study.points())[:, :1]
        values = raw["grid.k"] / irwin_trend(np.radians(nodes), c)[..., None]
        arrays = table_arrays(
            "reference", study.grid, study.sections["fit"]["order"], values, values[..., 0], ("phi", nodes)
        )
        return {COEFFICIENTS: npz_bytes(arrays), D_FILE: csv_bytes(d_table(arrays, study.points()))}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {
            "constant and linear loads": errors[:, :2],
            "parabolic load": errors[:, 2],
            "cubic load": errors[:, 3],
        }

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        predicted = np.array([self.predict(task, dataset) for task in self.checks(study)["check"]])
        relative = np.abs(predicted / raw["check.k"] - 1)
        claims = [
            {
                "load": row["load"],
                "point": row["point"],
                "claimed, %": float(row["percent"]),
                "measured, %": percent(
                    relative[:, POINTS[row["point"]], list(LOADS).index(row["load"])].max()
                ),
            }
            for row in published("kou2020_claims")
        ]
        return {"worst plain relative error": claims} | (
            {"table 2": _table_2(raw, dataset)} if "paper.k" in raw else {}
        )


def _table_2(raw: Result, dataset: Dataset) -> list[Fields]:
    """On the smallest plate that the paper allows, and on the dataset's wide one if it holds the crack."""
    rows = []
    for row in published("kou2020_table2"):
        geometry, power, paper = (float(row["a/c"]), float(row["a/t"])), int(row["n"]), float(row["F"])
        point, q = int(row["point"] == "deepest"), float(shape_factor(geometry[0]))
        direct = raw["paper.k"][_paper_geometries().index(geometry), point] * np.sqrt(q / np.pi)
        ours = parabolic_factor(PAPER_ANGLES[point], q, *direct[:2]) if power == 2 else direct[power]
        wide: tuple[float | str, ...] = ("", "")
        with suppress(OutOfRangeError):
            stress = parse_stress(f"(1 - x)**{power}", {})
            (k,) = sif(
                graded_crack(*geometry, 1), stress, PAPER_ANGLES[point], method="kou2020", data=dataset
            )
            wide = rounded(k * np.sqrt(q / np.pi)), percent(k * np.sqrt(q / np.pi) / paper - 1)
        rows.append(
            {"a/t": geometry[1], "point": row["point"], "n": power, "paper": paper}
            | {"our FE": rounded(direct[power]), "our weight function": rounded(ours)}
            | {
                "difference, %": percent(ours / paper - 1),
                "wide plate": wide[0],
                "its difference, %": wide[1],
            }
        )
    return rows
