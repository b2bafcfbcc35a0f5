"""The studies of buried cracks in cylinders, which fit what differs from the flat plate."""

import itertools
import math
from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.catalogue.space import Ratios
from weightfn.cracks import EmbeddedCylinderCrack
from weightfn.errors import InputError
from weightfn.fitting.full import corrections, probe_loads
from weightfn.fitting.scattered import Samples
from weightfn.methods.full.cylinder_embedded import EmbeddedCylinderForm

from ..experiments.lines import reciprocal
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .designed import rounded
from .embedded import DEEPEST, RANK_TOLERANCE, BuriedRecipe
from .slender import within

# Below the first envelope, what the curvature changes is lost in the mesh's noise, so a solve tells nothing.
# Below the second, it is too slight to be worth a solve that is not an anchor.
LEAST_ENVELOPE, WORTH_A_SOLVE = 0.002, 0.007
# Values of each axis for the cracks that are met most often. They are cheap, and a design that goes where
# the fit is least sure leaves them out.
ORDINARY = (0.07, 0.15, 0.4), (0.55, 0.8), (0.25, 0.45, 0.7), (0.06, 0.15, 0.4)
# And for long cracks that leave two thin ligaments in a thick wall, whose K changes fastest with their place.
MID_WALL = (0.0015, 0.012, 0.045, 0.09), (0.9,), (0.46, 0.49, 0.52), (0.3, 0.667)
# And for those that make a thin wall bulge most. Here the first values are of c / sqrt(R t).
BULGING = (2.0, 4.5), (0.75, 0.9), (0.3, 0.42, 0.58, 0.7), (0.003, 0.012, 0.035)


class AxialBuriedRecipe(BuriedRecipe):
    space: EmbeddedCylinderForm
    axes: ClassVar = {
        "a/c": (0.0, 5.0),
        "a/depth": (0.0, 0.95),
        "depth/t": (0.0, 1.0),
        "t/inner_radius": (0.0, 1.0),
    }
    first_format, size_axis = 4, "t/inner_radius"

    def __init__(self, form: EmbeddedCylinderForm) -> None:
        self.space = form

    def crack(self, *geometry: float) -> Any:
        """Its x runs from the nearer surface."""
        a_over_c, a_over_depth, place, wall = geometry
        depth = min(reciprocal(a_over_depth), DEEPEST)
        thickness, is_outer = depth / max(min(place, 1 - place), 1 / DEEPEST), place > 0.5
        is_around = self.space.direction == "circumferential"
        on_surface = (1 + wall * is_outer) / (1 + wall * place) if is_around else 1
        pipe = thickness * reciprocal(wall), self.space.direction, "outer" if is_outer else "inner"
        return EmbeddedCylinderCrack(1, on_surface / a_over_c, thickness, depth, *pipe)

    def task(self, study: Study, geometry: Geometry) -> Task:
        return study.task("curvature_moments", geometry, crack=self.crack(*geometry), at=self.nodes)

    def _tells(self, geometries: Array, least: float = LEAST_ENVELOPE) -> Array:
        """In ranges where the curvature is hardly felt, the quarter that feels it most."""
        envelope = self.space.envelope(self.ratios(geometries))
        return envelope >= min(least, np.quantile(envelope, 0.75))

    def require_sound(self, study: Study) -> None:
        super().require_sound(study)
        if not self.space.envelope(self.ratios(self.pool(study)[0])).all():
            raise InputError(
                "most cracks in 'ranges' lie in a flat wall, or have no size; use the kind 'embedded'"
            )

    def anchors(self, study: Study) -> list[Geometry]:
        *listed, thin = (np.array(list(itertools.product(*lines))) for lines in (ORDINARY, MID_WALL, BULGING))
        thin[:, 0] = rounded(self.space.a_over_t(self.ratios(thin)) * np.sqrt(thin[:, 3]) / thin[:, 0])
        rows = np.vstack([*listed, thin])
        wanted, derived = self._tells(rows), self.space.derived(self.ratios(rows))
        for name, limit in self.limits.items():
            wanted &= derived[name] <= limit
        inside = [row for row in map(tuple, rows[wanted].tolist()) if within(study, row)]
        return inside if study.sections["design"]["max_solves"] >= 3 * len(inside) else []

    def pool(self, study: Study) -> tuple[Array, Array]:
        """The solves are spread over the fit's own coordinates."""
        geometries, _ = super().pool(study)
        geometries = geometries[self._tells(geometries, WORTH_A_SOLVE)]
        features = self.features(geometries)
        return geometries, (features - features.mean(axis=0)) / np.maximum(np.ptp(features, axis=0), 1e-300)

    def corner_geometries(self, study: Study) -> list[Geometry]:
        """The largest cracks in the thickest wall. At the ends of the other axes, a crack is the plate's."""
        geometries, allowed = self.placed(study, np.array([[0, 1, 0.5, 1], [0.4, 1, 0.3, 1], [1, 1, 0.5, 1]]))
        return list(dict.fromkeys(map(tuple, geometries[allowed].tolist())))

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        told, psi = self._tells(raw["design.geometry"][:, :-1]), np.array(self.nodes)
        rows, k, ends, flat_ends, scale = (
            raw[f"design.{name}"][told].astype(float)
            for name in ("geometry", "k", "cell_ends", "flat_cell_ends", "scale")
        )
        geometries = rows[:, :-1]
        aspects, ratios = self.aspects(geometries), [self.ratios(row) for row in geometries]
        curved = corrections(self.space, ratios, aspects, ends, psi, k)[0]
        flat = corrections(self.space.base, ratios, aspects, flat_ends, psi, 0 * k)[0]
        envelope = self.space.envelope(self.ratios(geometries))[:, None, None]
        trend = irwin_trend(np.radians(psi), aspects[:, None])[..., None]
        own = Samples(
            self.features(geometries),
            rows[:, -1],
            (curved - flat) / envelope,
            np.ones(len(rows)),
            probe_loads(4)[0],
            scale[:, None] / (trend * envelope),
            front=(self.front_axis, psi),
            rank_tolerance=RANK_TOLERANCE,
        )
        return self.mirrored(own)


class CircumferentialBuriedRecipe(AxialBuriedRecipe):
    limits: ClassVar = {"half_angle_deg": 160.0}

    def largest_sizes(self, ratios: Ratios) -> list[Array]:
        """At the largest half angle, inner_radius / t + depth/t = (c / t) / angle."""
        length = self.space.a_over_t(ratios) / ratios["a/c"]
        radius = length / math.radians(self.limits["half_angle_deg"]) - ratios["depth/t"]
        return [1 / np.maximum(radius, 1e-300)]
