"""The study behind slice synthesis: plane weight functions of the slices, and 3D solves to calibrate them."""

import itertools
import math
from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.catalogue import COEFFICIENTS, Dataset
from weightfn.cracks import BoreCrack, HoleCracks, bore_span
from weightfn.errors import InputError
from weightfn.fitting.calibration import Sample, calibrate, calibration_table
from weightfn.fitting.lines import line_table
from weightfn.fitting.statistics import percent
from weightfn.fitting.tables import csv_bytes
from weightfn.methods.line_forms import ONE_TIP, OTHER_CRACK, TWO_TIPS
from weightfn.methods.xu2023 import CALIBRATION_FILE, Slices

from ..storage import npz_bytes
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Recipe, Setting, Study, grid_key, random_settings
from .hole import LOADS as BORE_LOADS

LOADS = ("1", "1 + 0.5*(R/y)**2 + 1.5*(R/y)**4", "(1 - 1.5*x/t) * (R/y)**2")
ANGLES = (2.5, 10.0, 20.0, 30.0, 45.0, 60.0, 70.0, 80.0, 87.5)
SURFACE_ANGLES = (-87.5, -80.0, -55.0, -30.0, -10.0, 20.0, 45.0, 70.0, 80.0)
# Right and left: single cracks, and the poster's three configurations. K is taken on the right.
PAIRS = ("c-", "s-", "cc", "ss", "sc", "cs")
SHALLOWEST = 0.08
# The harder checks add cold expansion and other changes of sign, and shrink every other crack this much.
HARDER_LOADS, SHRINK = BORE_LOADS[:6], 0.06
ATTEMPTS = 1000
TARGET = 0.08


def _random_crack(study: Study, kind: str, radius: float, rng: np.random.Generator) -> BoreCrack | None:
    if kind == "-":
        return None
    deepest, nearest = study.grid["a/width"][-1], study.grid["a/edge"][-1]
    for _ in range(ATTEMPTS):
        size, aspect, place = rng.random(3).tolist()
        a = round(deepest * (SHALLOWEST + (1 - SHALLOWEST) * size) / (1 if kind == "c" else 2), 4)
        c, edge = a / study.between("a/c", aspect), a / nearest
        if c <= radius * study.grid["c/radius"][-1] and (kind == "c" or edge <= 0.5):
            return BoreCrack(a, c, round(place) if kind == "c" else edge + (1 - 2 * edge) * place)
    raise InputError("no crack fits the ranges of 'grid'; widen 'grid.c_over_radius' or 'grid.a_over_edge'")


def _random_holes(study: Study, section: str) -> list[Task]:
    rng, tasks = np.random.default_rng(study.sections[section]["seed"]), []
    for index in range(study.sections[section]["cracks"]):
        radius = study.between("radius/thickness", rng.random())
        right, left = (_random_crack(study, kind, radius, rng) for kind in PAIRS[index % len(PAIRS)])
        hole = HoleCracks(radius, 1, right, left)
        low, high = bore_span(hole, hole.sides["right"])
        # Surface cracks take turns in which half of the front is the better covered.
        angles, sign = (
            (SURFACE_ANGLES, (-1) ** (index // len(PAIRS)))
            if low == -high
            else (ANGLES, math.copysign(1, low + high))
        )
        geometry = [
            radius,
            *(getattr(crack, name, 0.0) for crack in (right, left) for name in ("a", "c", "centre")),
        ]
        at = tuple(sign * angle for angle in angles)
        tasks.append(study.task("front_k", geometry, section, crack=hole, loads=LOADS, at=at, side="right"))
    return tasks


def _harder_cracks(study: Study) -> Iterator[tuple[float, BoreCrack]]:
    """Radii with random cracks, and then with those at the ends of a/c, where slices do worst."""
    settings = study.sections["validation"]
    rng = np.random.default_rng([settings["seed"], 1])
    for index in range(settings["harder"]):
        radius, corner = study.between("radius/thickness", rng.random()), index % 4 < 2
        drawn, size = _random_crack(study, "c" if corner else "s", radius, rng), SHRINK ** (index % 2)
        assert drawn is not None
        yield radius, BoreCrack(size * drawn.a, size * drawn.c, 0 if corner else drawn.centre)
    radius, deepest = study.between("radius/thickness", 0.5), study.grid["a/width"][-1]
    for a, end in itertools.product((deepest / 5, deepest), (0, 1)) if settings["harder"] else ():
        if (c := a / study.between("a/c", end)) <= radius * study.grid["c/radius"][-1]:
            yield radius, BoreCrack(a, c)


def _harder_holes(study: Study) -> list[Task]:
    return [
        study.check(
            (radius, crack.a, crack.c, crack.centre),
            HoleCracks(radius, 1, crack),
            HARDER_LOADS,
            SURFACE_ANGLES if crack.centre else ANGLES,
            side="right",
        )
        for radius, crack in _harder_cracks(study)
    ]


class XuRecipe(Recipe):
    axes: ClassVar = {
        "a/c": (0.2, 5.0),
        "radius/thickness": (0.25, 4.0),
        "c/radius": (0.0, 6.0),
        "a/width": (0.0, 0.9),
        "a/edge": (0.0, 0.95),
        "edge/width": (0.0, 0.5),
    }
    method = "xu2023"
    validation_keys: ClassVar = {"harder": Setting(0, 0, 10_000)}
    sections: ClassVar = {
        "fit": {"order": Setting(4, 1, 12)},
        "calibration": random_settings(2, least=len(PAIRS)),
        "validation": random_settings(1),
    }

    def require_sound(self, study: Study) -> None:
        for axis in ("c/radius", "a/width", "a/edge", "edge/width"):
            if study.grid[axis][0] or len(study.grid[axis]) < 2:
                raise InputError(f"'grid.{grid_key(axis)}' must run from 0, as slices come in all lengths")
        if study.grid["edge/width"][-1] != 0.5:
            raise InputError("'grid.edge_over_width' must end at 0.5, the middle of the bore")
        if study.sections["calibration"]["seed"] == study.sections["validation"]["seed"]:
            raise InputError(
                "'validation.seed' must differ from 'calibration.seed', or the fit is checked on itself"
            )

    def ranges(self, study: Study) -> dict[str, list[float]]:
        ranges = super().ranges(study)
        del ranges["edge/width"]
        return {("cut/thickness" if axis == "a/width" else axis): limits for axis, limits in ranges.items()}

    def solves(self, study: Study) -> Plan:
        plan = {
            "hole": [
                study.task("hole_moments", g, own=g[0], other=g[1])
                for g in study.points("c/radius", "c/radius")
            ]
        }
        for ends, held in (("free", False), ("held", True)):
            plan[f"edge_{ends}"] = [
                study.task("edge_moments", g, a_over_width=g[0], held=held) for g in study.points("a/width")
            ]
            plan[f"inner_{ends}"] = [
                study.task("inner_moments", g, a_over_edge=g[0], edge_over_width=g[1], held=held)
                for g in study.points("a/edge", "edge/width")
            ]
        return plan | {"calibration": _random_holes(study, "calibration")}

    def checks(self, study: Study) -> Plan:
        harder = _harder_holes(study)
        return {"check": _random_holes(study, "validation")} | ({"check_harder": harder} if harder else {})

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        grid, order = study.grid, study.sections["fit"]["order"]
        lengths = {"c/radius": grid["c/radius"], "other/radius": grid["c/radius"]}
        arrays = line_table("hole", lengths, order, raw["hole.k"], [ONE_TIP, OTHER_CRACK])
        for name, axes, forms in (
            ("edge", ["a/width"], [ONE_TIP]),
            ("inner", ["a/edge", "edge/width"], [TWO_TIPS] * 2),
        ):
            for table in (f"{name}_free", f"{name}_held"):
                arrays |= line_table(
                    table, {axis: grid[axis] for axis in axes}, order, raw[f"{table}.k"], forms
                )
        samples = [
            Sample(task.arguments["crack"], np.array(task.arguments["at"]), LOADS, k, scale)
            for task, k, scale in zip(
                _random_holes(study, "calibration"),
                raw["calibration.k"],
                raw["calibration.scale"],
                strict=True,
            )
        ]
        fitted = calibrate(Slices(arrays, study.name, study.poisson), samples)
        return {COEFFICIENTS: npz_bytes(arrays), CALIBRATION_FILE: csv_bytes(calibration_table(fitted))}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        inside = np.abs(np.abs(task.arguments["at"]) - 45) <= 35
        return {"10 to 80 degrees": errors[inside], "2.5 degrees from a free surface": errors[~inside]}

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        errors = self.signed_errors(study, raw, dataset)
        return {
            "points within 8% of FE, %": {
                group: percent(np.mean(np.abs(e) <= TARGET)) for group, e in errors.items()
            }
        }
