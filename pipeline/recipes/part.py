"""The studies of cracks in a CAD solid: a part of the user's own, and the round bar."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from weightfn.api import weight_function
from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.catalogue.parts import shape_in
from weightfn.cracks import PartCrack, RoundBarCrack
from weightfn.cracks.family import SURFACE_MARGIN_DEG
from weightfn.cracks.part import CLEAR_SHARES, bar_outline
from weightfn.cracks.site import written
from weightfn.errors import InputError
from weightfn.fitting.full import corrections, front_nodes, probe_loads
from weightfn.fitting.scattered import Samples
from weightfn.meshing.part.solids import RoundBar, Solid, StoredSolid
from weightfn.methods.full.form import Form
from weightfn.methods.part import BarForm, PartForm, mixed_mode_warning
from weightfn.numerics.basis import basis
from weightfn.numerics.clipped import ClippedEllipse, largest_fit
from weightfn.numerics.outline import Outline
from weightfn.stresses.expression import parse_stress

from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .designed import DesignedRecipe
from .ellipse import AT_A_SURFACE

# By the quarters of the reference disc: the coordinate in which K is interpolated, its ends, and its nodes.
FRONTS = {
    1: ("corner phi", SURFACE_MARGIN_DEG, 90 - SURFACE_MARGIN_DEG, 28),
    2: ("bore phi", SURFACE_MARGIN_DEG, 180 - SURFACE_MARGIN_DEG, 45),
    4: ("whole phi", -180, 180, 97),
}
# Where K is checked, as shares of the front between its first and last reported points.
CHECK_SHARES = (0.0, 0.017, 0.05, 0.11, 0.19, 0.3, 0.41, 0.5, 0.63, 0.76, 0.87, 0.96, 1.0)
# In the depth d below the crack's top, over its height, and in s, which runs from -1 to 1 along y.
LOADS = (
    "1",
    "1 - 2*{d}",
    "{s}",
    "cos(2*pi*{d})",
    "exp(-{d}/0.15)",
    "0.15 - exp(-(({d} - 0.12)/0.15)**2)",
    "exp(-(({d} - 0.5)**2 + {s}**2)/0.18)",
    "(1 - 4*{s}**2) * exp(-2*{s}**2) * (1 - 0.5*{d})",
    "sin(2*{s}) * (1 - {d})",
    "1/(1 + 3*{d})**2",
)
MODE_RATIOS = ("largest K_II / K_I under face pressure", "largest K_III / K_I under face pressure")
# A bar's crack of this a/diameter has as good as vanished.
SMALLEST_FLAW = 1e-3


@dataclass(frozen=True)
class _Body:
    solid: Solid
    outline: Outline
    form: Form
    unit: float = 1.0

    @cached_property
    def front(self) -> tuple[str, tuple[float, ...]]:
        axis, *spread = FRONTS[self.outline.quarters]
        return axis, front_nodes(axis, *spread)  # type: ignore[arg-type]


def _loads(face: ClippedEllipse) -> tuple[str, ...]:
    x, y = face.boundary
    depth, side = f"((x - ({x.min():.5g}))/{np.ptp(x):.5g})", f"(y/{np.abs(y).max():.5g})"
    return tuple(load.format(d=depth, s=side) for load in LOADS)


def _angles(face: ClippedEllipse) -> tuple[float, ...]:
    (start, end), clear = face.span_deg, CLEAR_SHARES[face.outline.kind] * (1 + 1e-3)
    return tuple(
        round(start + (end - start) * (clear + share * (1 - 2 * clear)), 4) for share in CHECK_SHARES
    )


class PartRecipe(DesignedRecipe):
    first_format = 3
    axes: ClassVar = {"a": (1e-12, 1e12), "a/c": (0.1, 5.0)}
    defaults: ClassVar = {"max_solves": 48, "first_solves": 20, "cracks": 6}

    def body(self, study: Study) -> _Body:
        table = study.sections["part"]
        outline = shape_in(table).outline
        return _Body(StoredSolid(table["solid"]), outline, PartForm(outline.quarters, outline.depths[1]))

    def cracked(self, body: _Body, geometry: Geometry) -> Fields:
        a, a_over_c = geometry
        return {"solid": body.solid, "face": ClippedEllipse(body.outline, a, a / a_over_c)}

    def crack(self, face: ClippedEllipse, dataset: Dataset) -> PartCrack | RoundBarCrack:
        return PartCrack(dataset.name, face.a, face.c)

    def kept(self, study: Study) -> list[Geometry]:
        """Those of an earlier dataset of the same part come first."""
        return [*study.chosen] or super().kept(study)

    def require_sound(self, study: Study) -> None:
        shape, (shortest, longest) = shape_in(study.sections["part"]), study.grid["a"]
        shapes = np.geomspace(study.grid["a/c"][0], study.grid["a/c"][1], 9).tolist()
        faces = [ClippedEllipse(shape.outline, longest, longest / a_over_c) for a_over_c in shapes]
        blocked = [(face, point) for face in faces if (point := face.obstacle()) is not None]
        if not blocked:
            return
        assert shape.site is not None
        (face, point), fits = blocked[0], [largest_fit(shape.outline, a_over_c) for a_over_c in shapes]
        most = min(fits) - 10.0 ** (math.floor(math.log10(min(fits))) - 2)
        ways = [f"a = [{shortest:g}, {most:.3g}] would fit"] if most >= shortest else []
        if fitting := [a_over_c for a_over_c, fit in zip(shapes, fits) if fit >= longest]:
            ways.append(f"a_over_c = [{fitting[0]:.3g}, {fitting[-1]:.3g}] would fit")
        ways = ways or [f"a must stay below {most:.3g}"]
        if not shape.outline.on_boundary:
            ways.append("for a surface crack, put the site on the boundary")
        raise InputError(
            f"the front of a crack of a = {face.a:g}, c = {face.c:.4g} would reach another face, or all but, "
            f"at {written(shape.site.to_model([*point, 0]), 5)}; {', or '.join(ways)}"
        )

    def candidate_features(self, study: Study, geometries: Array) -> Array:
        return np.column_stack(self.body(study).form.features(self.ratios(geometries[:, :2])))

    def task(self, study: Study, geometry: Geometry) -> Task:
        return self._task(study, self.body(study), geometry)

    def _task(self, study: Study, body: _Body, geometry: Geometry) -> Task:
        return study.task("part_moments", geometry, **self.cracked(body, geometry), at=body.front[1])

    def solves(self, study: Study) -> Plan:
        body = self.body(study)
        tasks = [(self._task(study, body, row[:-1]), row) for row in study.chosen]
        return {"design": [replace(t, geometry=r, mesh="coarse" if r[-1] else study.mesh) for t, r in tasks]}

    def checks(self, study: Study) -> Plan:
        body, tasks = self.body(study), []
        for geometry in self.random_geometries(study):
            cracked = self.cracked(body, geometry)
            loads, at = _loads(cracked["face"]), _angles(cracked["face"])
            tasks.append(study.task("part_k", geometry, "validation", **cracked, loads=loads, at=at))
        return {"check": tasks}

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        body, rows, k = self.body(study), raw["design.geometry"], raw["design.k"].astype(float)
        (axis, nodes), (probes, sizes) = body.front, probe_loads(body.outline.quarters)
        aspects = np.array([self.cracked(body, row[:-1])["face"].aspect for row in rows.tolist()])
        ends, psi = raw["design.cell_ends"].astype(float), np.array(nodes)
        values, uniform = corrections(body.form, [{}] * len(rows), aspects, ends, psi, k)
        scale = (k @ sizes).max(axis=1, keepdims=True) / irwin_trend(np.radians(psi), aspects[:, None])[
            ..., None
        ]
        features = self.candidate_features(study, rows)
        samples = Samples(features, rows[:, -1], values, uniform.mean(axis=1), probes, scale, 1, (axis, psi))
        return {"correction": samples}

    def predict(self, task: Task, dataset: Dataset) -> Array:
        face = task.arguments["face"]
        weights = weight_function(self.crack(face, dataset), task.arguments["at"], data=dataset)
        stresses = [parse_stress(load, {"a": face.a, "c": face.c}) for load in task.arguments["loads"]]
        return np.array([weights.sif(stress) for stress in stresses]).T

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        if not task.arguments["face"].outline.on_boundary:
            return {"along the front": errors}
        return {"along the front": errors[1:-1], AT_A_SURFACE: errors[[0, -1]]}

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        sliding, tearing = raw["design.mode_ratios"].max(axis=0).tolist()
        text = mixed_mode_warning(sliding, tearing)
        left_out = {"left out": {"modes II and III": text}} if text else {}
        return {"modes": dict(zip(MODE_RATIOS, (sliding, tearing))), **left_out}


class BarRecipe(PartRecipe):
    space = BarForm()
    axes: ClassVar = {"a/diameter": (0.0, 0.75), "a/c": (0.1, 3.0)}

    def body(self, study: Study) -> _Body:
        return _Body(RoundBar(1.0), bar_outline(), self.space)

    def cracked(self, body: _Body, geometry: Geometry) -> Fields:
        diameter = 1 / max(geometry[0], SMALLEST_FLAW)
        return {
            "solid": RoundBar(diameter),
            "face": ClippedEllipse(body.outline, 1.0, 1 / geometry[1], diameter),
        }

    def candidate_features(self, study: Study, geometries: Array) -> Array:
        return super().candidate_features(study, np.maximum(geometries[:, :2], [SMALLEST_FLAW, 0]))

    def crack(self, face: ClippedEllipse, dataset: Dataset) -> RoundBarCrack:
        return RoundBarCrack(face.a, face.c, face.unit)

    def require_sound(self, study: Study) -> None:
        """Every crack within the limits of the axes fits."""

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        """The bar is symmetric about y = 0, so each solve is averaged with its mirror image."""
        own = super().samples(study, raw)["correction"]
        return {"correction": replace(own, values=(own.values + own.values[:, ::-1] * basis(2).signs[1]) / 2)}

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        return {}
