"""Surface and corner cracks in plates."""

from typing import Any

import numpy as np

from ...arrays import Array, Size
from ...catalogue import Dataset
from ...catalogue.dataset import read_once
from ...catalogue.space import Ratios, read_tables
from ...cracks import SurfaceCrack
from ...numerics.interpolation import require_within
from .face import Angles
from .form import Form, Layout, first, nearness
from .polynomial import Loads
from .slender import Hinge, beyond_edge, kernel_aspect

# Up to this 2c/width a plate counts as wide; docs/accuracy.md gives the effect on K.
WIDE_PLATE = 0.04
SLENDER_TABLE = "slender"


def _plate_features(a_over_c: Size, a_over_t: Size) -> list[Size]:
    """A long crack feels the back face through c/t too."""
    return [np.log(a_over_c), nearness(a_over_t), np.arcsinh(a_over_t / a_over_c)]


def slender_features(ratios: Ratios) -> list[Size]:
    """A narrow plate holds a slender crack back less, so its width tells as far as there is restraint."""
    hinge, narrow = Hinge(ratios["a/c"], ratios["a/t"]), ratios["2c/width"] ** 2
    restraints = hinge.against_turning, hinge.against_opening
    return [*hinge.features(), *(np.log1p(held) - np.log1p(held * (1 - narrow)) for held in restraints)]


class SurfaceForm(Form):
    kind = "surface"

    def ratios(self, crack: Any, side: str) -> Ratios:
        return {
            "a/c": crack.a / crack.c,
            "a/t": crack.a / crack.thickness,
            "2c/width": 2 * crack.c / crack.width,
        }

    def features(self, ratios: Ratios) -> list[Size]:
        return [*_plate_features(ratios["a/c"], ratios["a/t"]), nearness(ratios["2c/width"])]

    def kernel_aspect(self, aspect: Size) -> Array:
        return kernel_aspect(aspect)

    def shapes(self, dataset: Dataset, ratios: Ratios, psi: Angles, onto: Loads | None, owner: str) -> Array:
        """Below the grid's a/c, a scattered table takes over."""
        tables = read_once(dataset, read_tables)
        if SLENDER_TABLE not in tables:
            return super().shapes(dataset, ratios, psi, onto, owner)
        table, edge, shape = tables[SLENDER_TABLE], tables["correction"].grid.axes[0].nodes[0], ratios["a/c"]
        if (shape if isinstance(shape, float) else shape.min()) >= edge:
            return super().shapes(dataset, ratios, psi, onto, owner)
        self.require_covered(dataset, ratios, owner)
        at_edge, share = (
            ratios | {"a/c": np.maximum(shape, edge)},
            np.minimum(np.reshape(shape, -1) / edge, 1),
        )
        rest = self.stored(beyond_edge(table, slender_features, ratios, at_edge, share), psi, onto)
        return share[:, None] * super().shapes(dataset, at_edge, psi, onto, owner) + rest


class GradedForm(Form):
    kind = "graded"

    def ratios(self, crack: Any, side: str) -> Ratios:
        ratios = self.limited_ratios(crack, side)
        require_within("2c/width", ratios.pop("2c/width"), 0, WIDE_PLATE, "the datasets for a wide plate")
        return ratios

    def limited_ratios(self, crack: SurfaceCrack, side: str) -> Ratios:
        return {
            "a/c": crack.a / crack.c,
            "a/t": crack.a / crack.thickness,
            "modulus_ratio": crack.modulus_ratio,
            "2c/width": 2 * crack.c / crack.width,
        }

    def features(self, ratios: Ratios) -> list[Size]:
        return [
            *_plate_features(ratios["a/c"], ratios["a/t"]),
            ratios["a/t"] * np.log(ratios["modulus_ratio"]),
        ]


class CornerForm(Form):
    kind, quarters = "corner", 1

    def ratios(self, crack: Any, side: str) -> Ratios:
        return {"a/c": crack.a / crack.c, "a/t": crack.a / crack.thickness, "c/width": crack.c / crack.width}

    def features(self, ratios: Ratios) -> list[Size]:
        return [np.log(ratios["a/c"]), nearness(ratios["a/t"]), nearness(ratios["c/width"])]


class Plate(Layout):
    forms = (SurfaceForm(), GradedForm())

    def form(self, crack: Any, side: str) -> Form:
        return self.forms[int(first(crack.modulus_ratio) != 1)]


class Bar(Layout):
    forms = (CornerForm(),)
