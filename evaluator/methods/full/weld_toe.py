"""Cracks at a weld toe: the plain plate's weight function, and what the attachment changes in it."""

from typing import Any

import numpy as np

from ...arrays import Size
from ...catalogue.space import Ratios
from ...cracks.weld_toe import joint_ratios
from .form import Form, Layout
from .plate import SurfaceForm
from .slender import Hinge, kernel_aspect


class ToeForm(Form):
    kind = "toe"
    base: SurfaceForm = SurfaceForm()

    def ratios(self, crack: Any, side: str) -> Ratios:
        return {"a/c": crack.a / crack.c, "a/t": crack.a / crack.thickness, **joint_ratios(crack)}

    def base_ratios(self, ratios: Ratios) -> Ratios:
        return {"a/c": ratios["a/c"], "a/t": ratios["a/t"], "2c/width": 0 * ratios["a/c"]}

    def kernel_aspect(self, aspect: Size) -> Size:
        return kernel_aspect(aspect)

    def features(self, ratios: Ratios) -> list[Size]:
        depth = ratios["a/t"]
        return [
            *Hinge(ratios["a/c"], depth).features(),
            np.log1p(3 * depth / ratios["footprint/t"]),
            ratios["angle"],
            depth * np.log(ratios["a/c"] * ratios["footprint/t"] / depth + 0.02),  # the footprint over c
        ]


class Toe(Layout):
    forms = (ToeForm(),)
