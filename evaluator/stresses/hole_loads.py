"""The 3D stress beside a hole under remote loads, from the dataset `hole_loads`."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..catalogue.space import Ratios, Space
from ..cracks import SIDE_SIGN
from ..cracks.hole import plate_ratios
from ..numerics.ligament import LOAD_TERMS, ligament_factors
from .kirsch import require_outside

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
        """(plates, fields, along the bore, away from it), with the side of `radius/edge` as the right."""
        table, place = self.locate(dataset, "stress", ratios)
        return table.values(place).reshape(-1, len(FIELDS), *LOAD_TERMS)

    def on_side(self, dataset: Dataset, plate: Any, side: str, shares: Array) -> Array:
        """(plates, along the bore, away from it), for these `shares` (fields, plates) of the fields."""
        mirrored = shares * np.array([1, 1, SIDE_SIGN[side], 1])[:, None]
        return np.einsum("fn,nfij->nij", mirrored, self.coefficients(dataset, plate_ratios(plate, side)))


def hole_stress(
    x: Array, y: Array, membrane: float, bending: float, bearing: float, data: Folder | Dataset, **sizes: Any
) -> Array:
    """Sizes are numbers, or columns for points (plates, points)."""
    require_outside(y, sizes["radius"])
    plate = SimpleNamespace(**{name: np.ravel(size) for name, size in sizes.items()})
    radius, offset, width = plate.radius, plate.offset, plate.width
    # The pin's load is held in line with it: the even half of that pull is a far field too.
    lever = 12 * radius * offset / width**3
    level, tilt = membrane + bearing * (radius / width + lever * offset), bearing * lever * radius
    count = max(len(size) for size in vars(plate).values())
    shares = np.array([np.broadcast_to(share, count) for share in (level, bending, tilt, bearing)])
    along, across = x.reshape(count, -1) / plate.thickness[:, None], y.reshape(count, -1) / radius[:, None]
    stress = np.einsum("fn,fnp->np", shares[:3], far_fields(along, across))
    for side, sign in SIDE_SIGN.items():
        if (here := sign * across > 0).any():
            coefficients = OpenHole().on_side(dataset_of_kind("hole_loads", data), plate, side, shares)
            edge = plate_ratios(plate, side)["radius/edge"][:, None]
            in_x, in_y = ligament_factors(along, 1 / across, edge, LOAD_TERMS)
            stress += here * np.einsum("npj,npj->np", in_x @ coefficients, in_y)
    return stress.reshape(x.shape)
