"""The study of buried cracks."""

from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import EmbeddedCrack
from weightfn.fitting.full import front_nodes
from weightfn.fitting.infinite_ellipse import exact_corrections
from weightfn.fitting.scattered import Samples
from weightfn.fitting.tables import table_arrays
from weightfn.methods.full.embedded import EmbeddedForm
from weightfn.numerics.basis import basis
from weightfn.numerics.interpolation import spaced

from ..experiments.lines import reciprocal
from ..sweep.tasks import Result
from .base import Study
from .ellipse import EllipseRecipe, with_mirror_images

# A face this many times a away is as good as none.
DEEPEST = 1e4
EXACT_ASPECTS, EXACT_ANGLES = 15, 61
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


class EmbeddedRecipe(EllipseRecipe):
    space: EmbeddedForm = EmbeddedForm()
    axes: ClassVar = {"a/c": (0.05, 5.0), "a/depth": (0.0, 0.95), "depth/t": (0.0, 0.5)}
    size_axis, fading = "a/depth", ("depth/t",)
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

    def crack(self, *geometry: float) -> Any:
        a_over_c, a_over_depth, place = geometry
        depth = min(reciprocal(a_over_depth), DEEPEST)
        return EmbeddedCrack(1, 1 / a_over_c, depth * reciprocal(place if a_over_depth else 0), depth)

    def loads(self, crack: Any) -> tuple[str, ...]:
        return tuple(load.format(d=f"((x - {crack.depth - 1!r})/2)") for load in LOADS)

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        own = super().samples(study, raw)["correction"]
        image = own.values[:, ::-1] * basis(4).signs[2]
        return {"correction": with_mirror_images(own, image, own.scale[:, ::-1], self.space.mirrored_feature)}

    def exact_tables(self, study: Study) -> dict[str, Array]:
        shares = np.sin(np.linspace(0, np.pi / 2, EXACT_ASPECTS)) ** 2
        psi = front_nodes(self.front_axis, -90, 90, EXACT_ANGLES)
        aspects = np.unique(spaced("a/c", study.grid["a/c"][0], study.grid["a/c"][-1], shares))
        values = np.array([exact_corrections(1 / aspect, np.array(psi)) for aspect in aspects])
        grid, ones = {"a/c": aspects.tolist()}, np.ones(values.shape[:2])
        return table_arrays("infinite", grid, EXACT_ASPECTS, values, ones, (self.front_axis, psi))
