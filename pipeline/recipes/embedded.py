"""The study of buried cracks."""

import itertools
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue.grid_table import Table
from weightfn.cracks import EmbeddedCrack
from weightfn.cracks.plate import SLENDER_BELOW
from weightfn.fitting.full import front_nodes
from weightfn.fitting.infinite_ellipse import exact_corrections
from weightfn.fitting.lines import line_table
from weightfn.fitting.long_embedded import limit_changes
from weightfn.fitting.scattered import Samples, stacked
from weightfn.fitting.tables import table_arrays
from weightfn.methods.full.embedded import (
    CORE_SHAPES,
    EXACT_TABLE,
    SLENDER_AXIS,
    SLENDER_EXACT_TABLE,
    EmbeddedForm,
)
from weightfn.methods.full.slender import KERNEL_LEVELS_OFF
from weightfn.methods.line_forms import TWO_TIPS
from weightfn.methods.long_embedded import LONG_TABLE
from weightfn.numerics.basis import basis
from weightfn.numerics.interpolation import lagrange, spaced
from weightfn.solving.analyses import BESIDE_END

from ..experiments.lines import reciprocal
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .ellipse import with_mirror_images
from .slender import ENDLESS, LEAST_IN_CORE, SlenderRecipe, is_slender, within

# A face this many times a away is as good as none.
DEEPEST = 1e4
# Beyond the core, and in a pipe, the fits are no closer than this.
RANK_TOLERANCE = 1.5e-3
# Below this a/c, the ends are sharp.
SHARP_BELOW = 0.1
EXACT_ASPECTS, SLENDER_EXACT_ASPECTS, EXACT_ANGLES = 15, 6, 61
# Nodes of a/depth and of depth/t for the long crack, in a study and in a trial. They also anchor the fit.
LONG_NODES, QUICK_LONG_NODES = (11, 9), (3, 3)
# Values of each axis for long cracks near a face, whose K varies most along the front.
NEAR_A_FACE = (0.09, 0.06, 0.035, 0.015), (0.72, 0.9), (0.05, 0.3, 0.46)
# In the depth d below the crack's top, over its height.
LOADS = (
    "1",
    "1 - 2*{d}",
    "cos(2*pi*{d})",
    "exp(-{d}/0.15)",
    "exp(-{d}/0.05)",
    "0.15 - exp(-(({d} - 0.12)/0.15)**2)",
    "exp(-((2*{d} - 0.5)**2 + (y/c)**2)/0.18)",
    "exp(-((2*{d} - 1.3)**2 + (y/c - 0.7)**2)/0.1)",
    "(1 - 4*(y/c)**2) * exp(-2*(y/c)**2) * (1 - 0.5*{d})",
    "sin(2*y/c) * (1 - {d})",
    "tanh(3*y/c) * exp(-{d})",
)


def _chebyshev(axis: str, low: float, high: float, count: int) -> list[float]:
    return np.unique(spaced(axis, low, high, np.sin(np.linspace(0, np.pi / 2, count)) ** 2)).tolist()


def _across_the_end(values: Array, psi: Array) -> Array:
    """(cracks, angles, terms), with those at a sharp end taken from beside it.

    The mesh's error there jumps from one crack to the next, but what the faces change is smooth.
    """
    beside = np.abs(psi - BESIDE_END[:, None]).argmin(axis=1)
    at_end = np.arange(beside[1] + 1, beside[2])
    values[:, at_end] = lagrange(psi[beside], psi[at_end]) @ values[:, beside]
    return values


class BuriedRecipe(SlenderRecipe):
    space: EmbeddedForm
    slender_coordinate = "a/c, buried"
    front_axis, nodes = "embedded phi", front_nodes("embedded phi", -90, 90, 41)
    angles = (
        -170.0,
        -135.0,
        -105.0,
        -90.0,
        -80.0,
        -60.0,
        -35.0,
        -15.0,
        -5.0,
        0.0,
        8.0,
        25.0,
        55.0,
        90.0,
        140.0,
    )

    def loads(self, crack: Any) -> tuple[str, ...]:
        return tuple(load.format(d=f"((x - {crack.depth - 1!r})/2)") for load in LOADS)

    def mirrored(self, own: Samples) -> dict[str, Samples]:
        image = own.values[:, ::-1] * basis(4).signs[2]
        return {
            "correction": with_mirror_images(own, image, own.scale[:, ::-1], self.space.mirrored_features)
        }


class EmbeddedRecipe(BuriedRecipe):
    space = EmbeddedForm()
    axes: ClassVar = {"a/c": (0.0, 5.0), "a/depth": (0.0, 0.95), "depth/t": (0.0, 0.5)}
    size_axis, fading = "a/depth", ("depth/t",)
    core_ranges: ClassVar = {"a/c": CORE_SHAPES}

    def crack(self, *geometry: float) -> Any:
        a_over_c, a_over_depth, place = geometry
        depth = min(reciprocal(a_over_depth), DEEPEST)
        return EmbeddedCrack(1, reciprocal(a_over_c), depth * reciprocal(place if a_over_depth else 0), depth)

    def task(self, study: Study, geometry: Geometry) -> Task:
        task = super().task(study, geometry)
        is_nearly_slender = is_slender(study) and SLENDER_BELOW <= geometry[0] < SHARP_BELOW
        return replace(task, experiment="boxed_moments") if is_nearly_slender else task

    def anchors(self, study: Study) -> list[Geometry]:
        is_large = is_slender(study) and study.sections["design"]["max_solves"] > LEAST_IN_CORE
        return [row for row in itertools.product(*NEAR_A_FACE) if is_large and within(study, row)]

    def _long_grid(self, study: Study) -> dict[str, list[float]]:
        """It begins at a/depth = 0, since a slender crack's ends are long cracks of no height."""
        ends = {"a/depth": (0.0, max(study.grid["a/depth"][1], 0.1)), "depth/t": study.grid["depth/t"]}
        counts = QUICK_LONG_NODES if study.quick else LONG_NODES
        return {
            axis: np.clip(np.round(_chebyshev(axis, low, high, count), 5), low, high).tolist()
            for (axis, (low, high)), count in zip(ends.items(), counts)
        }

    def solves(self, study: Study) -> Plan:
        if not is_slender(study):
            return super().solves(study)
        long = [
            study.task("inner_moments", row, a_over_edge=row[0], edge_over_width=row[1] if row[0] else 0.5)
            for row in itertools.product(*self._long_grid(study).values())
        ]
        return super().solves(study) | {"long": long}

    def checks(self, study: Study) -> Plan:
        if study.grid["a/c"][0]:
            return super().checks(study)
        cracks = {(0.0, *row[1:]): self.crack(0.0, *row[1:]) for row in self.drawn_geometries(study)}
        long = [
            study.check(row, crack, [load for load in self.loads(crack) if "y" not in load], (-90.0, 90.0))
            for row, crack in cracks.items()
        ]
        return super().checks(study) | {"check_long": long}

    def _long_table(self, study: Study, raw: Result) -> dict[str, Array]:
        return line_table(LONG_TABLE, self._long_grid(study), 12, raw["long.k"], [TWO_TIPS, TWO_TIPS])

    def _limit_samples(self, study: Study, raw: Result, solved: Samples) -> Samples:
        """At a/c = 0. Their errors are measured as those of the slenderest solve are."""
        table, (nears, places) = (
            Table(self._long_table(study, raw), LONG_TABLE, ""),
            self._long_grid(study).values(),
        )
        rows = np.array([(0.0, near, place) for near in nears for place in (places if near else places[:1])])
        values = np.array(
            [limit_changes(table, near, place, np.array(self.nodes)) for _, near, place in rows]
        )
        scale = np.repeat(solved.scale[None, raw["design.geometry"][:, 0].argmin()], len(rows), axis=0)
        features, ones = self.candidate_features(study, rows), np.ones(len(rows))
        return replace(solved, features=features, coarse=0 * ones, values=values, amplitude=ones, scale=scale)

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        """With slender cracks, only what differs from the ellipse in an infinite solid is fitted."""
        own = super().samples(study, raw)["correction"]
        if not is_slender(study):
            return self.mirrored(own)
        rows, psi = raw["design.geometry"][:, :-1], np.array(self.nodes)
        values = own.values - [exact_corrections(aspect, psi) for aspect in self.aspects(rows)]
        values[rows[:, 0] < SHARP_BELOW] = _across_the_end(values[rows[:, 0] < SHARP_BELOW], psi)
        features, ones = self.candidate_features(study, rows), np.ones(len(rows))
        own = replace(own, features=features, values=values, amplitude=ones, rank_tolerance=RANK_TOLERANCE)
        return self.mirrored(stacked(own, self._limit_samples(study, raw, own)))

    def _exact_table(self, name: str, axis: str, low: float, high: float, count: int) -> dict[str, Array]:
        psi, shapes = front_nodes(self.front_axis, -90, 90, EXACT_ANGLES), _chebyshev(axis, low, high, count)
        values = np.array([exact_corrections(1 / max(shape, ENDLESS), np.array(psi)) for shape in shapes])
        return table_arrays(
            name, {axis: shapes}, count, values, np.ones(values.shape[:2]), (self.front_axis, psi)
        )

    def exact_tables(self, study: Study) -> dict[str, Array]:
        (low, high), edge = study.grid["a/c"], 1 / KERNEL_LEVELS_OFF
        arrays = self._exact_table(EXACT_TABLE, "a/c", max(low, edge), max(high, edge), EXACT_ASPECTS)
        if low < edge:
            arrays |= self._exact_table(SLENDER_EXACT_TABLE, SLENDER_AXIS, 0.0, edge, SLENDER_EXACT_ASPECTS)
        return arrays

    def tables(self, study: Study, raw: Result) -> dict[str, Array]:
        return super().tables(study, raw) | (self._long_table(study, raw) if is_slender(study) else {})
