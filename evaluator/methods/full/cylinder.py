"""Surface cracks in cylinders."""

import itertools
from typing import Any

import numpy as np

from ...catalogue.space import Ratios
from .form import Form, Layout, nearness


class CylinderForm(Form):
    def __init__(self, direction: str, surface: str) -> None:
        self.direction, self.surface, self.kind = direction, surface, f"cylinder_{direction}_{surface}"

    def ratios(self, crack: Any, side: str) -> Ratios:
        a, thickness = crack.a, crack.thickness
        return {"a/c": a / crack.c, "a/t": a / thickness, "t/inner_radius": thickness / crack.inner_radius}

    def _bend(self, ratios: Ratios) -> Any:
        """a over the radius of the cracked surface."""
        wall = ratios["t/inner_radius"]
        return ratios["a/t"] * wall / (1 + wall * (self.surface == "outer"))

    def derived(self, ratios: Ratios) -> Ratios:
        half_angle = np.degrees(self._bend(ratios) / ratios["a/c"])
        return {} if self.direction == "axial" else {"half_angle_deg": half_angle}

    def features(self, ratios: Ratios) -> list[Any]:
        """All but the first vanish with the crack, and the last three as the wall flattens."""
        bend, length = self._bend(ratios), ratios["a/t"] / ratios["a/c"]
        turn = bend / ratios["a/c"]
        shell = np.sqrt(turn * length)  # c / sqrt(R t)
        return [
            np.log(ratios["a/c"]),
            nearness(ratios["a/t"]),
            np.arcsinh(length),
            np.log1p(2 * bend),
            np.log1p(turn),
            np.log1p(2 * shell),
        ]

    def stretch(self, ratios: Ratios, psi: Any) -> Any:
        if self.direction == "axial":
            return 1.0
        return 1 + (1 if self.surface == "inner" else -1) * self._bend(ratios) * np.sin(np.radians(psi))


CYLINDER_FORMS = {
    key: CylinderForm(*key) for key in itertools.product(("axial", "circumferential"), ("inner", "outer"))
}


class Pipe(Layout):
    forms = tuple(CYLINDER_FORMS.values())

    def form(self, crack: Any, side: str) -> Form:
        return CYLINDER_FORMS[crack.direction, crack.surface]
