"""The study of the stress beside an uncracked hole, under remote loads and a pin."""

from typing import ClassVar

import numpy as np
from scipy import linalg

from weightfn.arrays import Array
from weightfn.catalogue import Dataset
from weightfn.fitting.scattered import Samples
from weightfn.numerics.ligament import LOAD_TERMS, ligament_terms
from weightfn.stresses.hole_loads import FIELDS, OpenHole

from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .designed import DesignedRecipe
from .hole import NEAREST_EDGE, PLATE_AXES

# The stress is judged where cracks lie: at these x/t, and these places from the edge (0) to the bore (1).
_PLACES = np.meshgrid([0.0, 0.03, 0.12, 0.3, 0.5, 1.0], [1.0, 0.96, 0.85, 0.7, 0.5, 0.25])
PROBES = ligament_terms(_PLACES[0].ravel(), _PLACES[1].ravel(), 0, LOAD_TERMS).T
# What each far field adds to the peak of the stored one. The pin has none.
FAR_PEAKS = np.array([1.0, 1.0, 1.0, 0.0])
# The left side is stored as the right side of the mirrored plate, whose tilt is the opposite.
MIRROR = np.array([[1, 1, 1, 1], [1, 1, -1, 1]])[..., None]


def _peaks(stress: Array) -> Array:
    """(..., fields, 1) for coefficients (..., fields, terms)."""
    return (np.abs(stress @ PROBES).max(axis=-1) + FAR_PEAKS)[..., None]


class HoleLoadsRecipe(DesignedRecipe):
    space: OpenHole = OpenHole()
    axes: ClassVar = PLATE_AXES | dict.fromkeys(("radius/edge", "radius/other_edge"), (0.0, NEAREST_EDGE))

    def task(self, study: Study, geometry: Geometry, section: str = "") -> Task:
        return study.task(
            "open_hole_stress", geometry, section, radius_over_t=geometry[0], radius_over_edges=geometry[1:]
        )

    def checks(self, study: Study) -> Plan:
        return {
            "check": [self.task(study, geometry, "validation") for geometry in self.random_geometries(study)]
        }

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        rows = raw["design.geometry"]
        both = np.stack([rows, rows[:, [0, 2, 1, 3]]], axis=1).reshape(-1, 4)
        stress = (raw["design.stress"] * MIRROR).reshape(len(both), len(FIELDS), -1)
        scale = np.repeat(_peaks(stress), PROBES.shape[1], axis=2).reshape(len(both), 1, -1)
        probes, values = linalg.block_diag(*[PROBES] * len(FIELDS)), stress.reshape(len(both), 1, -1)
        return {
            "stress": Samples(
                self.features(both[:, :-1]), both[:, -1], values, np.ones(len(both)), probes, scale, 2
            )
        }

    def reference(self, raw: Result, group: str) -> tuple[Array, Array]:
        stress = raw[f"{group}.stress"][:, 0]
        return (stress @ PROBES).swapaxes(1, 2), _peaks(stress)[..., 0]

    def predict(self, task: Task, dataset: Dataset) -> Array:
        return (
            self.space.coefficients(dataset, self.ratios(task.geometry)).reshape(len(FIELDS), -1) @ PROBES
        ).T

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {
            "stress under remote loads, over its peak": errors[:, :-1],
            "stress under a pin, over its peak": errors[:, -1],
        }
