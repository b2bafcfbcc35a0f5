"""The form of a through-wall crack's weight function, and its coordinates. Both are of the dataset format.

The stress is linearised through the wall, which leaves its values at the two faces as functions of s = y / c.
For the tip at s = 1, K at face i is

    sqrt(c) / pi * sum over faces j of the integral of stress_j sqrt((1 + s) / (1 - s)) sum_n k_ijn V_n(s) ds

V_n is Chebyshev's polynomial of the third kind, and is orthogonal under that root. So k_ijn is itself the
K / sqrt(c) of the load V_n at face j. A dataset's faces are the inner one and then the outer.
"""

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset
from ..catalogue.space import Ratios, Space
from ..cracks.base import PipeCrack
from ..cracks.cylinder import radius_at

WALL_TERMS = 18


def wall_terms(s: Array) -> Array:
    """(..., WALL_TERMS): V_n = cos((n + 1/2) theta) / cos(theta / 2), with s = cos(theta)."""
    terms = [np.ones_like(s), 2 * s - 1]
    while len(terms) < WALL_TERMS:
        terms.append(2 * s * terms[-1] - terms[-2])
    return np.stack(terms, axis=-1)


def wall_weights(s: Array) -> Array:
    """(..., WALL_TERMS): what multiplies each k_n."""
    return np.sqrt((1 + s) / (1 - s))[..., None] / np.pi * wall_terms(s)


class WallForm(Space):
    """In its ratios, c and R are those of the middle of the wall."""

    def __init__(self, direction: str) -> None:
        self.direction, self.kind = direction, f"through_wall_{direction}"

    def middle_length(self, crack: PipeCrack) -> Size:
        if self.direction == "axial":
            return crack.c
        to_middle = crack.thickness / 2 * (1 if crack.surface == "inner" else -1)
        return crack.c * (1 + to_middle / radius_at(crack, 0))

    def ratios(self, crack: PipeCrack, side: str = "") -> Ratios:
        c, thickness = self.middle_length(crack), crack.thickness
        return {"c/t": c / thickness, "c/root_rt": c / np.sqrt(radius_at(crack, thickness / 2) * thickness)}

    def _curvature(self, ratios: Ratios) -> Size:
        """t / R"""
        return (ratios["c/root_rt"] / ratios["c/t"]) ** 2

    def derived(self, ratios: Ratios) -> Ratios:
        curvature = self._curvature(ratios)
        wall = {"t/inner_radius": curvature / (1 - curvature / 2)}
        half_angle = np.degrees(ratios["c/t"] * curvature)
        return wall if self.direction == "axial" else wall | {"half_angle_deg": half_angle}

    def features(self, ratios: Ratios) -> list[Size]:
        """A long crack forgets c/t, and the last two vanish as the wall flattens."""
        curvature = self._curvature(ratios)
        turn = curvature * (1 if self.direction == "axial" else ratios["c/t"])
        return [
            np.log(1 / ratios["c/t"] + 0.03),
            np.arcsinh(1.5 * ratios["c/root_rt"]),
            np.sqrt(curvature),
            turn,
        ]

    def moments(self, crack: PipeCrack, dataset: Dataset) -> Array:
        """(cracks, i, j, n): sqrt(c) k_ijn, with the face x = 0 first."""
        table, place = self.locate(dataset, "moments", self.ratios(crack))
        k = table.values(place).reshape(-1, 2, 2, WALL_TERMS)
        k = k * np.sqrt(np.reshape(self.middle_length(crack), (-1, 1, 1, 1)))
        return k if crack.surface == "inner" else k[:, ::-1, ::-1]


WALL_FORMS = {direction: WallForm(direction) for direction in ("axial", "circumferential")}
