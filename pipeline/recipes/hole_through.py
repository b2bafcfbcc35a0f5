"""The study of through cracks at a hole."""

from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import HoleThroughCracks
from weightfn.fitting.lines import line_correction
from weightfn.fitting.scattered import Samples
from weightfn.methods.hole_through import FORMS, ThroughSpace, other_crack_trend
from weightfn.numerics.quadrature import LineRule
from weightfn.stresses.expression import parse_stress

from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .designed import DesignedRecipe, rounded
from .hole import FURTHEST, NEAREST_EDGE

# A crack this many radii long stands for a vanishing one.
SHORTEST = 5e-4
OF_THE_LIGAMENT = 0.9
# In the share s of the way along the crack.
SHAPES = ("1", "1 - 2*{s}", "(1 - {s})**3", "exp(-{s}/0.15)", "cos(2*pi*{s})")
# Each shape on the right crack alone; and loads of both cracks, in the distance r from the bore in radii.
LOADS = (
    *(f"(y > 0) * ({shape})" for shape in SHAPES[1:]),
    "1",
    "1 + 0.5/(1 + {r})**2 + 1.5/(1 + {r})**4",
    "0.25*exp(-(({r} - 1)/0.8)**2) - exp(-{r}/0.35)",
    "(1 + 0.5*sign(y)) / (1 + {r})**2",
    "sign(y) * (1 - x/t)",
    "exp(-x/t/0.1) * cos({r})",
)


def _other_side(rows: Array) -> Array:
    """Geometries as the left tip sees them."""
    return np.column_stack([rows[:, [1, 0, 3, 2]], rows[:, 4:]])


class HoleThroughRecipe(DesignedRecipe):
    space: ThroughSpace = ThroughSpace()
    first_format = 3
    axes: ClassVar = {
        "length/radius": (0.0, 30.0),
        "other_length/radius": (0.0, 30.0),
        "radius/edge": (0.0, NEAREST_EDGE),
        "radius/other_edge": (0.0, NEAREST_EDGE),
    }
    limits: ClassVar = {"length/ligament": OF_THE_LIGAMENT, "other_length/ligament": OF_THE_LIGAMENT}
    size_axis = "length/radius"

    def crack(self, *geometry: float, least_left: float = SHORTEST) -> HoleThroughCracks:
        right, left, *edges = geometry
        to_right, to_left = (1 / max(ratio, 1 / FURTHEST) for ratio in edges)
        width, offset = to_right + to_left, (to_left - to_right) / 2
        return HoleThroughCracks(1, 1, max(right, SHORTEST), max(left, least_left), width, offset)

    def placed(self, study: Study, shares: Array) -> tuple[Array, Array]:
        """Edges are spread by the logarithm of their distance, and each crack within its own ligament."""
        ends, columns = np.array(list(study.grid.values())), []
        low, high = np.log(ends[2:].T + 0.02)
        edges = np.clip(rounded(np.exp(low + shares[:, 2:] * (high - low)).round(12) - 0.02), *ends[2:].T)
        edges = np.where(edges < 1e-9, 0.0, edges)
        for (shortest, longest), edge, share in zip(ends[:2], edges.T, shares.T):
            longest = np.minimum(longest, 0.9995 * OF_THE_LIGAMENT * (1 - edge) / np.maximum(edge, 1e-300))
            # Evenly in a coordinate that stretches both a short crack and a short ligament.
            first, last = ((size + 0.2) / (1 - size * edge / (1 - edge)) for size in (shortest, longest))
            stretched = first * (np.maximum(last, first) / first) ** share
            columns.append((stretched - 0.2) / (1 + stretched * edge / (1 - edge)))
        lengths = np.clip(rounded(np.transpose(columns).round(12)), *ends[:2].T)
        geometries = np.column_stack([lengths, edges])
        fits = np.max(list(self.space.derived(self.ratios(geometries)).values()), axis=0) <= OF_THE_LIGAMENT
        return geometries, fits

    def task(self, study: Study, geometry: Geometry) -> Task:
        return study.task("through_moments", geometry, crack=self.crack(*geometry))

    def checks(self, study: Study) -> Plan:
        tasks = []
        for geometry in self.random_geometries(study):
            crack = self.crack(*geometry, least_left=0)
            loads = (load.format(r="(abs(y) - 1)", s=f"(abs(y - 1)/{crack.right!r})") for load in LOADS)
            tasks.append(study.check(geometry, crack, loads, (0.0, 1.0), side="right"))
        return {"check": tasks}

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        geometries, rule = raw["design.geometry"], LineRule([0, 1])
        rows = np.stack([geometries, _other_side(geometries)], axis=1).reshape(-1, geometries.shape[1])
        moments = raw["design.k"].reshape(len(rows), len(FORMS), -1)
        s = rule.points
        loads = np.array([parse_stress(shape.format(s="x"), {})(s, s) for shape in SHAPES]) * rule.weights

        def of_face(index: int, name: str, trend: Any) -> Samples:
            form, own = FORMS[name], moments[:, index] / trend
            values = line_correction(form, own)
            scale = np.abs(form.weight(s, values)) @ np.abs(loads).T
            features, probes = self.features(rows[:, :-1]), (loads @ form.terms(s)).T
            return Samples(features, rows[:, -1], values[:, None], scale[:, 0], probes, scale[:, None], 2)

        trend = other_crack_trend(np.maximum(rows[:, 1:2], SHORTEST))
        return {"own": of_face(0, "own", 1.0), "other": of_face(1, "other", trend)}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {"at the tip": errors}
