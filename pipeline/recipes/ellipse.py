"""What the studies behind full weight functions share."""

import warnings
from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.cracks import Crack, family_of
from weightfn.cracks.family import SURFACE_MARGIN_DEG
from weightfn.errors import AccuracyWarning
from weightfn.fitting.full import corrections, probe_loads
from weightfn.fitting.scattered import Samples
from weightfn.fitting.statistics import summary
from weightfn.methods.full.form import Form

from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Setting, Study
from .designed import DesignedRecipe

AT_A_SURFACE = "2.5 degrees from a free surface"
CHECK_ANGLES = (2.5, 5.0, 10.0, 17.0, 25.0, 35.0, 45.0, 55.0, 65.0, 73.0, 80.0, 85.0, 87.5)
# Skins, hot spots, welds, and loads odd in y. The first two are polynomials within the basis, and so test
# the interpolation alone.
UNSEEN_LOADS = (
    "1",
    "1 - 2*x/t",
    "cos(2*pi*x/a)",
    "exp(-x/a/0.15)",
    "exp(-x/a/0.05)",
    "0.15 - exp(-((x/a - 0.12)/0.15)**2)",
    "exp(-((x/a - 0.5)**2 + (y/c)**2)/0.18)",
    "exp(-((x/a - 0.3)**2 + (y/c - 0.7)**2)/0.1)",
    "(1 - 4*(y/c)**2) * exp(-2*(y/c)**2) * (1 - 0.5*x/a)",
    "sin(2*y/c) * (1 - x/a)",
    "tanh(3*y/c) * exp(-x/a)",
    "1/(1 + 3*x/a)**2",
)

# Per crack, this many spots of each radius, with centres up to this share of the way to the front.
SPOTS, SPOT_PARTS, SPOTS_WITHIN = 3, (5, 20), 0.6
POINTWISE = "pointwise error, % of a spot's own K"


def with_mirror_images(samples: Samples, values: Array, scale: Array, features: tuple[int, ...]) -> Samples:
    """Each solve and then its mirror image, which has these values and the negatives of these features."""

    def both(own: Array, image: Array) -> Array:
        return np.stack([own, image], axis=1).reshape(-1, *own.shape[1:])

    image = samples.features * np.where(np.isin(np.arange(samples.features.shape[1]), features), -1, 1)
    return replace(
        samples,
        features=both(samples.features, image),
        coarse=np.repeat(samples.coarse, 2),
        values=both(samples.values, values),
        amplitude=np.repeat(samples.amplitude, 2),
        scale=both(samples.scale, scale),
        views=2,
    )


class EllipseRecipe(DesignedRecipe):
    space: Form
    validation_keys: ClassVar = {"spots": Setting(0, 0, 100)}
    front_axis: ClassVar[str]
    nodes: ClassVar[tuple[float, ...]]  # of the front, in the frame's angle
    angles: ClassVar[tuple[float, ...]] = (*CHECK_ANGLES, 90.0, 110.0, 135.0, 160.0, 172.0, 177.5)

    @abstractmethod
    def crack(self, *geometry: float) -> Any:
        """Its frame has a = 1."""

    def loads(self, crack: Crack | None) -> tuple[str, ...]:
        return UNSEEN_LOADS

    def task(self, study: Study, geometry: Geometry) -> Task:
        return study.task("face_moments", geometry, crack=self.crack(*geometry), at=self.nodes)

    def checks(self, study: Study) -> Plan:
        cracks = [(geometry, self.crack(*geometry)) for geometry in self.random_geometries(study)]
        return {"check": [study.check(g, crack, self.loads(crack), self.angles) for g, crack in cracks]}

    def spots(self, study: Study) -> list[Task]:
        """Small hot spots on the first validation cracks, which show the pointwise error."""
        tasks, rng = [], np.random.default_rng(study.sections["validation"]["seed"])
        for check in self.checks(study)["check"][: study.sections["validation"]["spots"]]:
            crack, side = check.arguments["crack"], check.arguments.get("side", "")
            frame, quarters = self.space.frame(crack, side), self.space.quarters
            radii = SPOTS_WITHIN * np.sqrt(rng.random(SPOTS))
            angles = np.pi / 2 * quarters * rng.random(SPOTS)
            places = np.transpose(frame.place(radii * np.sin(angles), radii * np.cos(angles))).tolist()
            loads = tuple(
                f"exp(-((x - {x:.9g})**2 + (y - {y:.9g})**2)/{(min(frame.a, frame.c) / part) ** 2:.6g})"
                for part in SPOT_PARTS
                for x, y in places
            )
            tasks.append(replace(check, arguments=check.arguments | {"loads": loads}, mesh=study.mesh))
        return tasks

    def plan(self, study: Study) -> Plan:
        spots = self.spots(study)
        return super().plan(study) | ({"spots": spots} if spots else {})

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        if not (tasks := self.spots(study)):
            return {}
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            found = [
                (self.predict(task, dataset) - k) / scale
                for task, k, scale in zip(tasks, *self.reference(raw, "spots"))
            ]
        errors = np.reshape(found, (-1, len(SPOT_PARTS), SPOTS))
        return {
            POINTWISE: [
                {"spot's radius": f"1/{part} of the shorter semi-axis", **summary(errors[:, index].ravel())}
                for index, part in enumerate(SPOT_PARTS)
            ]
        }

    def aspects(self, geometries: Array) -> Array:
        """The frame's c / a."""
        return 1 / geometries[:, 0]

    def corrected(self, geometries: Array, cell_ends: Array, k: Array) -> tuple[Array, Array]:
        ratios = [self.ratios(geometry) for geometry in geometries]
        return corrections(
            self.space,
            ratios,
            self.aspects(geometries),
            cell_ends.astype(float),
            np.array(self.nodes),
            k.astype(float),
        )

    def correction_samples(self, rows: Array, cell_ends: Array, k: Array) -> Samples:
        """`rows` are the geometries, each followed by whether its mesh was coarse."""
        geometries, (probes, sizes) = rows[:, :-1], probe_loads(self.space.quarters)
        values, uniform = self.corrected(geometries, cell_ends, k)
        trend = irwin_trend(np.radians(self.nodes), self.aspects(geometries)[:, None])
        scale = (k @ sizes).max(axis=1, keepdims=True) / trend[..., None]
        front = self.front_axis, np.array(self.nodes)
        return Samples(
            self.features(geometries), rows[:, -1], values, uniform.mean(axis=1), probes, scale, 1, front
        )

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        return {
            "correction": self.correction_samples(
                *(raw[f"design.{n}"] for n in ("geometry", "cell_ends", "k"))
            )
        }

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        crack, at = task.arguments["crack"], np.array(task.arguments["at"])
        family = family_of(crack)
        if not family.meets_surface:
            return {"along the front": errors}
        low, high = family.span(crack, task.arguments.get("side", ""))
        at_surface = np.minimum(at - low, high - at) <= SURFACE_MARGIN_DEG
        return {"along the front": errors[~at_surface], AT_A_SURFACE: errors[at_surface]}
