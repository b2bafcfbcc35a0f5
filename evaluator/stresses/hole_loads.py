"""The 3D stress beside a hole under remote loads, from the dataset `hole_loads`."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset
from ..methods.full.form import Ratios, Space
from ..numerics.ligament import LOAD_TERMS

# What the dataset holds: the hole's disturbance of each far field, and then the pin's own stress.
FIELDS = ("membrane", "bending", "tilt", "pin")


def far_fields(x_over_t: Array, y_over_radius: Array) -> list[Array]:
    return [np.ones_like(x_over_t), 1 - 2 * x_over_t, y_over_radius]


class OpenHole(Space):
    kind = "hole_loads"

    def features(self, ratios: Ratios) -> list[Any]:
        own, other = ratios["radius/edge"], ratios["radius/other_edge"]
        return [np.log(ratios["radius/t"]), own, other, own * other / (own + other + 1e-12)]

    def coefficients(self, dataset: Dataset, ratios: Ratios) -> Array:
        """(fields, along the bore, away from it) on the side of `radius/edge`, as if that were the right."""
        table, place = self.locate(dataset, "stress", ratios)
        return table.values(place).reshape(len(FIELDS), *LOAD_TERMS)
