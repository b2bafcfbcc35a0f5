"""The study of edge and centre cracks."""

from typing import ClassVar

import numpy as np

from weightfn.api import weight_function
from weightfn.arrays import Array, Fields
from weightfn.catalogue import COEFFICIENTS, Dataset
from weightfn.cracks import CentreCrack, EdgeCrack
from weightfn.fitting.lines import line_table
from weightfn.fitting.statistics import percent
from weightfn.methods.line_forms import ONE_TIP, TWO_TIPS
from weightfn.numerics.quadrature import LineRule
from weightfn.stresses.expression import parse_stress

from ..experiments.lines import reciprocal
from ..storage import npz_bytes
from ..studies.builtin import published
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Recipe, Study

# Uniform, cubic, notch and peening loads, at a depth d below the mouth or the left tip.
LOADS = ("1", "(1 - {d})**3", "exp(-{d}/0.15)", "0.15 - exp(-(({d} - 0.12)/0.15)**2)", "sin(5*{d})")


class PlaneRecipe(Recipe):
    axes: ClassVar = {"a/width": (0.0, 0.95), "2a/width": (0.0, 0.95)}

    def solves(self, study: Study) -> Plan:
        return {
            "edge": [study.task("edge_moments", g, a_over_width=g[0]) for g in study.points("a/width")],
            "centre": [
                study.task("inner_moments", g, a_over_edge=g[0], edge_over_width=0.5)
                for g in study.points("2a/width")
            ],
        }

    def checks(self, study: Study) -> Plan:
        edge, centre = ([load.format(d=depth) for load in LOADS] for depth in ("x", "(x + 1)/2"))
        return {
            "check_edge": [
                study.check(g, EdgeCrack(1, reciprocal(g[0])), edge, [1.0])
                for g in study.random_points("a/width")
            ],
            "check_centre": [
                study.check(g, CentreCrack(1, 2 * reciprocal(g[0])), centre, [-1.0, 1.0])
                for g in study.random_points("2a/width")
            ],
        }

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        order = study.sections["fit"]["order"]
        edge = line_table("edge", {"a/width": study.grid["a/width"]}, order, raw["edge.k"], [ONE_TIP])
        both_tips = raw["centre.k"].mean(axis=1, keepdims=True)
        centre = line_table("centre", {"2a/width": study.grid["2a/width"]}, order, both_tips, [TWO_TIPS])
        return {COEFFICIENTS: npz_bytes(edge | centre)}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {"both cracks": errors, f"{'edge' if len(errors) == 1 else 'centre'} crack": errors}

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        rows, (low, high), rule = [], dataset.ranges["a/width"], LineRule([0, 1])
        x = rule.points
        loads = np.array([parse_stress(load.format(d="x"), {})(x, x) for load in LOADS]) * rule.weights
        for row in published("wu_carlsson_edge"):
            ratio, *betas = map(float, row.values())
            if low <= ratio <= high:
                ours = weight_function(EdgeCrack(1, reciprocal(ratio)), data=dataset).values(x)[0]
                theirs = np.polynomial.polynomial.polyval(1 - x, betas) / np.sqrt(2 * np.pi * (1 - x))
                as_k = np.abs(loads @ (ours - theirs)) / (np.abs(loads) @ theirs)
                rows.append(
                    {
                        "a/width": ratio,
                        "as K, %": percent(as_k.max()),
                        "pointwise, %": percent(np.abs(ours / theirs - 1).max()),
                    }
                )
        return {"largest difference from Wu and Carlsson (1991)": rows}
