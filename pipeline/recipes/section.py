"""The study of a user's own section."""

from typing import ClassVar

import numpy as np

from weightfn.api import weight_function
from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset
from weightfn.cracks import SectionCrack
from weightfn.fitting.lines import line_correction
from weightfn.fitting.scattered import Samples
from weightfn.meshing.section.shape import section_of
from weightfn.methods.line_forms import ONE_TIP
from weightfn.methods.section import SYMMETRIC, depth_feature
from weightfn.numerics.quadrature import LineRule
from weightfn.stresses.expression import parse_stress

from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .designed import DesignedRecipe

LOADS = (
    "1",
    "1 - 2*x/a",
    "(1 - x/a)**3",
    "(x/a)**4",
    "exp(-x/a/0.15)",
    "exp(-x/a/0.04)",
    "0.15 - exp(-((x/a - 0.12)/0.15)**2)",
    "cos(2*pi*x/a)",
    "1/(0.02 + x/a)**0.33",
    "sign(0.4 - x/a)",
)
MODE_RATIO = "largest K_II / K_I under face pressure"


class SectionRecipe(DesignedRecipe):
    axes: ClassVar = {"a": (1e-12, 1e12)}
    defaults: ClassVar = {"tolerance": 0.2, "max_solves": 80, "first_solves": 16, "cracks": 8, "mesh": "fine"}

    def require_sound(self, study: Study) -> None:
        for a in study.grid["a"]:
            section_of(study.sections["section"]).require_room(a)

    def task(self, study: Study, geometry: Geometry) -> Task:
        arguments = {"section": section_of(study.sections["section"]), "a": geometry[0]}
        return Task("section_moments", arguments, study.mesh, study.poisson, geometry)

    def checks(self, study: Study) -> Plan:
        arguments = {"section": section_of(study.sections["section"]), "loads": LOADS}
        mesh = study.sections["validation"]["mesh"]
        return {
            "check": [
                Task("section_k", arguments | {"a": g[0]}, mesh, study.poisson, g)
                for g in self.random_geometries(study)
            ]
        }

    def candidate_features(self, study: Study, geometries: Array) -> Array:
        return depth_feature(geometries[:, :1], section_of(study.sections["section"]).reach)

    def exact_tables(self, study: Study) -> dict[str, Array]:
        return {"reach": np.array(section_of(study.sections["section"]).reach)}

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        rows, moments, rule = raw["design.geometry"], raw["design.k"], LineRule([0, 1])
        loads = (
            np.array([parse_stress(load, {"a": 1})(rule.points, 0 * rule.points) for load in LOADS])
            * rule.weights
        )
        values = line_correction(ONE_TIP, moments)
        scale = np.abs(ONE_TIP.weight(rule.points, values)) @ np.abs(loads).T
        features, probes = self.candidate_features(study, rows), (loads @ ONE_TIP.terms(rule.points)).T
        return {
            "correction": Samples(
                features, rows[:, -1], values[:, None], moments[:, 0], probes, scale[:, None]
            )
        }

    def predict(self, task: Task, dataset: Dataset) -> Array:
        a = task.arguments["a"]
        weights = weight_function(SectionCrack(dataset.name, a), data=dataset)
        return np.array([weights.sif(parse_stress(load, {"a": a})) for load in task.arguments["loads"]]).T

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {"at the tip": errors}

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        ratios = np.abs(raw["design.mode_ratio"])
        ratio, a = round(float(ratios.max()), 4), raw["design.geometry"][ratios.argmax(), 0]
        text = (
            "K is mode I, from the normal stress alone. This section is not symmetric about the crack: "
            "under face "
            f"pressure, K_II / K_I reaches {ratio:.2g}, at a = {a:g} "
            f"{study.sections['section']['length_unit']}"
        )
        return {
            "modes": {MODE_RATIO: ratio},
            **({"left out": {"mode II": text}} if ratio > SYMMETRIC else {}),
        }
