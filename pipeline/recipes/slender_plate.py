"""The study of surface cracks in plates, whose grid may be carried on to a/c = 0 by scattered solves."""

import itertools
from dataclasses import replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import qmc

from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset
from weightfn.cracks import SurfaceCrack
from weightfn.errors import InputError
from weightfn.fitting.scattered import Samples, ScatteredFit
from weightfn.methods.full.plate import SLENDER_TABLE, slender_features
from weightfn.numerics.interpolation import spaced

from ..experiments.lines import reciprocal
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Setting, Study
from .designed import rounded, toward_ends, tunings_of
from .plate import SurfaceRecipe
from .slender import ENDLESS, FLAT_SLENDER, SLENDEREST, by_slenderness, deepest_amplitude

# The grid's solves at this many of its lowest a/c are fitted with the scattered ones.
SHARED_NODES = 2
# A grid must begin at this a/c or below to be carried on.
LATEST_START = 0.1
# The a/t at which a fit is given the limit of a/c = 0.
LONG_DEPTHS = (0.0, 0.025, 0.075, 0.15, 0.25, 0.35, 0.45, 0.55, 0.63, 0.7, 0.76, 0.8, 0.86, 0.885, 0.9)
QUICK = {"solves": 6, "checks": 1}


def _is_carried_on(study: Study) -> bool:
    return not study.designed and study.sections["slender"]["solves"] > 0


def _count(study: Study, key: str) -> int:
    count: int = study.sections["slender"][key]
    return min(count, QUICK[key]) if study.quick else count


class SlenderSurfaceRecipe(SurfaceRecipe):
    sections: ClassVar = SurfaceRecipe.sections | {
        "slender": {"solves": Setting(0, 0, 2000), "checks": Setting(10, 1, 10_000)}
    }

    def require_sound(self, study: Study) -> None:
        super().require_sound(study)
        if _is_carried_on(study) and study.grid["a/c"][0] > LATEST_START:
            raise InputError(
                f"'slender.solves' needs 'grid.a_over_c' to begin at {LATEST_START:g} or below, or must be 0"
            )

    def format_version(self, study: Study) -> int:
        return 4 if _is_carried_on(study) else super().format_version(study)

    def ranges(self, study: Study) -> dict[str, list[float]]:
        return super().ranges(study) | (
            {"a/c": [0.0, study.grid["a/c"][-1]]} if _is_carried_on(study) else {}
        )

    def _placed_slender(self, study: Study, shares: Array) -> list[Geometry]:
        (shapes, *others), names = study.grid.values(), ("a/c, slender", "a/t", "2c/width")
        ends = [(SLENDEREST, shapes[0]), *((nodes[0], nodes[-1]) for nodes in others)]
        columns = [
            spaced(name, low, high, column) for name, (low, high), column in zip(names, ends, shares.T)
        ]
        return list(map(tuple, np.clip(rounded(np.column_stack(columns)), *np.transpose(ends)).tolist()))

    def _slender_tasks(self, study: Study) -> list[Task]:
        """The limit of a/c = 0, a wide plate, and the rest. A coarse mesh would blunt a deep crack's peak."""
        _, depths, widths = study.grid.values()
        known = [
            (*row, widths[0])
            for lines in (
                ((0.0,), sorted({depths[0], depths[-1], *LONG_DEPTHS})),
                *(() if study.quick else FLAT_SLENDER),
            )
            for row in itertools.product(*lines)
            if row[0] < study.grid["a/c"][0] and depths[0] <= row[1] <= depths[-1]
        ]
        count = _count(study, "solves")
        shares = toward_ends(qmc.Sobol(3, seed=0).random_base2(count.bit_length())[:count], 0.2)
        # K changes fastest among deep cracks, so the solves lean toward those.
        scattered = self._placed_slender(study, shares ** [1, 0.6, 1])
        return [self._slender_task(study, row) for row in (*known, *scattered)]

    def _slender_task(self, study: Study, geometry: Geometry) -> Task:
        """Its row ends as that of a design does, with 0 for the study's own mesh."""
        if geometry[0]:
            return replace(self.task(study, geometry), geometry=(*geometry, 0.0))
        crack = SurfaceCrack(1, np.inf, reciprocal(geometry[1]))
        return study.task("limit_moments", (*geometry, 0.0), crack=crack, at=self.nodes)

    def solves(self, study: Study) -> Plan:
        return super().solves(study) | (
            {"slender": self._slender_tasks(study)} if _is_carried_on(study) else {}
        )

    def checks(self, study: Study) -> Plan:
        if not _is_carried_on(study):
            return super().checks(study)
        shares = np.random.default_rng(study.sections["validation"]["seed"]).random(
            (_count(study, "checks"), 3)
        )
        corners = [(0, 0, 0), (0, 1, 0), (0, 1, 1)] * study.checks_corners
        geometries = self._placed_slender(study, np.vstack([toward_ends(shares, 0), *corners]))
        tasks = [study.check(g, self.crack(*g), self.loads(None), self.angles) for g in geometries]
        return super().checks(study) | {"check_slender": [replace(task, mesh=study.mesh) for task in tasks]}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return by_slenderness(super().error_groups(task, errors), task.geometry)

    def aspects(self, geometries: Array) -> Array:
        return 1 / np.maximum(geometries[:, 0], ENDLESS)

    def ratios(self, geometries: ArrayLike) -> Fields:
        ratios = super().ratios(geometries)
        return ratios | {"a/c": np.maximum(ratios["a/c"], ENDLESS)}

    def _slender_samples(self, study: Study, raw: Result) -> Samples:
        shared = raw["grid.geometry"][:, 0] <= study.grid["a/c"][:SHARED_NODES][-1]
        rows = np.vstack([np.pad(raw["grid.geometry"][shared], ((0, 0), (0, 1))), raw["slender.geometry"]])
        k, ends = np.vstack([raw["grid.k"][shared], raw["slender.k"]]), raw["grid.cell_ends"][shared]
        ends = np.pad(ends, ((0, 0), (0, raw["slender.cell_ends"].shape[1] - ends.shape[1])), "edge")
        samples = self.correction_samples(rows, np.vstack([ends, raw["slender.cell_ends"]]), k)
        features = np.column_stack(slender_features(self.ratios(rows[:, :-1])))
        return replace(samples, features=features, amplitude=deepest_amplitude(k, self.aspects(rows)))

    def grid_tables(self, study: Study, raw: Result) -> dict[str, Array]:
        arrays = super().grid_tables(study, raw)
        if not _is_carried_on(study):
            return arrays
        fit = ScatteredFit(self._slender_samples(study, raw), study.tunings.get(SLENDER_TABLE))
        return arrays | fit.arrays(SLENDER_TABLE)

    def restored(self, study: Study, dataset: Dataset) -> Study:
        return replace(super().restored(study, dataset), tunings=tunings_of(dataset))
