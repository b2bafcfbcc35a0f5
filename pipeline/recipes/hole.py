"""The studies of one crack at a hole. Pairs are only ever checked, as they follow from single cracks."""

import math
from abc import abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.catalogue.space import Ratios
from weightfn.cracks import BoreCrack, HoleCracks, bore_span
from weightfn.cracks.family import SURFACE_MARGIN_DEG
from weightfn.fitting.full import front_nodes
from weightfn.fitting.scattered import Samples
from weightfn.methods.full.hole import BoreForm, HoleCornerForm, HoleSurfaceForm
from weightfn.numerics.basis import basis
from weightfn.numerics.ligament import CRACK_TERMS, ligament_terms

from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Study
from .ellipse import AT_A_SURFACE, EllipseRecipe, with_mirror_images
from .plate import CornerRecipe

# radius/edge of the narrowest lug whose uncracked model is meshed.
NEAREST_EDGE = 0.7
PLATE_AXES = {"radius/t": (0.2, 5.0), "radius/edge": (0.0, 0.5), "radius/other_edge": (0.0, 0.5)}
# An edge this many radii away is as good as none, and a crack of this a/t has as good as vanished.
FURTHEST, SMALLEST = 1e6, 1e-3
ANGLES = (2.5, 10.0, 25.0, 45.0, 65.0, 80.0, 87.5)
# d is the distance from the bore over c, and s that along it from the crack's centre over a.
LOADS = (
    "1",
    "1 + 0.5*(R/y)**2 + 1.5*(R/y)**4",
    "(1 - 2*x/t) * (1 + 0.9*(R/y)**2)",
    "-400 + 707*log(abs(y)/R) + 130*(1 + 0.5*(R/y)**2 + 1.5*(R/y)**4)",
    "0.25*exp(-((abs(y)/R - 2)/0.8)**2) - exp(-(abs(y)/R - 1)/0.35) * (0.7 + 0.6*x/t)",
    "(1 - 1.5*x/t) * (R/y)**2 * (1 + 0.3*sign(y))",
    "exp(-{d}/0.15)",
    "cos(pi*{d})",
    "0.15 - exp(-(({s} - 0.2)/0.4)**2)",
    "exp(-(({s} - 0.4)**2 + ({d} - 0.4)**2)/0.18)",
)
# Of each four checks, two are in a wide plate if the ranges allow, and one has a second crack.
CYCLE = 4


def plate_of(radius: float, own: float, other: float) -> Fields:
    if not own and not other:
        return {}
    right, left = (radius / max(ratio, 1 / FURTHEST) for ratio in (own, other))
    return {"width": right + left, "offset": (left - right) / 2}


class HoleRecipe(EllipseRecipe):
    space: BoreForm
    limits: ClassVar = {"c/radius": 3.0, "c/ligament": 0.6}
    fading = tuple(PLATE_AXES)

    @abstractmethod
    def bore_crack(self, geometry: Geometry) -> BoreCrack:
        """In a plate of unit thickness."""

    def phi(self, psi: Array) -> Array:
        """From the frame's angle to the body's, or back."""
        return 90 - psi if self.space.turned else psi

    def crack(self, *geometry: float) -> Any:
        one, (radius, *edges) = self.bore_crack(geometry), geometry[-3:]
        unit = one.c if self.space.turned else one.a
        right = BoreCrack(one.a / unit, one.c / unit, one.centre / unit)
        return HoleCracks(radius / unit, 1 / unit, right, **plate_of(radius / unit, *edges))

    def task(self, study: Study, geometry: Geometry) -> Task:
        # A vanishing crack feels nothing of the plate, so the smallest plate serves.
        solved = geometry if self.space.size(self.ratios(geometry)) else (*geometry[:-3], 1.0, 0.5, 0.5)
        at = tuple(self.phi(np.array(self.nodes)).round(9).tolist())
        return study.task("bore_moments", geometry, crack=self.crack(*solved), at=at)

    def _partner(self, study: Study, geometry: Geometry, rng: np.random.Generator) -> BoreCrack | None:
        """A crack for the other side of the same plate, in its units."""
        plate = dict(zip(PLATE_AXES, (geometry[-3], geometry[-1], geometry[-2])))
        if any(not study.grid[axis][0] <= value <= study.grid[axis][1] for axis, value in plate.items()):
            return None
        within = replace(study, grid=study.grid | {axis: (value, value) for axis, value in plate.items()})
        (found,), (allowed,) = self.placed(within, rng.random((1, len(self.axes))))
        one, thickness = self.bore_crack(tuple(found.tolist())), self.crack(*geometry).thickness
        centre = one.centre if rng.random() < 0.5 else 1 - one.centre
        return BoreCrack(one.a * thickness, one.c * thickness, centre * thickness) if allowed else None

    def checks(self, study: Study) -> Plan:
        tasks, rng = [], np.random.default_rng(study.sections["validation"]["seed"])
        widest = tuple(study.grid[axis][0] for axis in list(PLATE_AXES)[1:])
        for index, drawn in enumerate(self.random_geometries(study)):
            geometry = (*drawn[:-2], *widest) if (index + index // CYCLE) % 2 else drawn
            hole = self.crack(*geometry)
            if index % CYCLE == CYCLE - 1:
                hole = replace(hole, left=self._partner(study, geometry, rng))
            own = hole.right
            local = {"d": f"((abs(y) - R)/{own.c!r})", "s": f"((x - {own.centre!r})/{own.a!r})"}
            at = (
                ANGLES
                if bore_span(hole, own)[0] == 0
                else (*(-angle for angle in ANGLES[:0:-1]), 0.0, *ANGLES[1:])
            )
            tasks.append(
                study.check(geometry, hole, (load.format(**local) for load in LOADS), at, side="right")
            )
        return {"check": tasks}

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        rows, across = raw["design.geometry"], raw["design.ligament"].astype(float)
        correction = self.correction_samples(rows, self.phi(raw["design.cell_ends"]), raw["design.k"])
        # The stress near the bore is judged, under a uniform load and two linear ones of about unit size.
        x, near = np.meshgrid([0.03, 0.3, 0.7, 0.97], [0.97, 0.6])
        loads = np.eye(across.shape[1], 3) / basis(self.space.quarters).values(*np.zeros((2, 1)))[0, 0]
        probes = np.kron(loads * [1, 0.5, 0.5], ligament_terms(x.ravel(), near.ravel(), 0, CRACK_TERMS).T)
        # An error there is measured against the pressure on the crack, and the stress that it leaves.
        values = across.reshape(len(rows), 1, -1)
        scale = 1 + np.abs(values @ probes).max(axis=2, keepdims=True)
        ligament = Samples(correction.features, rows[:, -1], values, np.ones(len(rows)), probes, scale)
        return {"correction": correction, "ligament": ligament}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        inside, at_surface = super().error_groups(task, errors).values()
        plate = "wide" if task.arguments["crack"].width == math.inf else "finite"
        return {f"along the front, {plate} plate": inside, AT_A_SURFACE: at_surface}


class HoleCornerRecipe(HoleRecipe):
    space = HoleCornerForm()
    axes: ClassVar = {"a/c": (0.2, 5.0), "a/t": (0.0, 0.92), **PLATE_AXES}
    front_axis, nodes = CornerRecipe.front_axis, CornerRecipe.nodes

    def bore_crack(self, geometry: Geometry) -> BoreCrack:
        a = geometry[1] or SMALLEST
        return BoreCrack(a, a / geometry[0])


class HoleSurfaceRecipe(HoleRecipe):
    space: HoleSurfaceForm = HoleSurfaceForm()
    axes: ClassVar = {"a/c": (0.2, 5.0), "a/depth": (0.0, 0.95), "depth/t": (0.0, 0.5), **PLATE_AXES}
    size_axis = "a/depth"
    front_axis, nodes = "bore phi", front_nodes("bore phi", SURFACE_MARGIN_DEG, 180 - SURFACE_MARGIN_DEG, 41)

    def size_share(self, shares: Ratios) -> Array:
        return shares["a/depth"] * shares["depth/t"]

    def aspects(self, geometries: Array) -> Array:
        return geometries[:, 0]

    def bore_crack(self, geometry: Geometry) -> BoreCrack:
        a_over_c, near, depth = geometry[:3]
        a = near * depth or SMALLEST / 2
        return BoreCrack(a, a / a_over_c, depth if near * depth else min(a / (near or 1e-300), 0.5))

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        correction, ligament = super().samples(study, raw).values()
        terms = basis(2)
        features = self.space.mirrored_features
        far_signs = np.round(terms.signs[1] @ terms.far**2)
        signs = np.kron(far_signs, np.repeat((-1) ** np.arange(CRACK_TERMS[0]), CRACK_TERMS[1]))
        image = correction.values[:, ::-1] * terms.signs[1]
        return {
            "correction": with_mirror_images(correction, image, correction.scale[:, ::-1], features),
            "ligament": with_mirror_images(ligament, ligament.values * signs, ligament.scale, features),
        }
