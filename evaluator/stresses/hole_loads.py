"""The 3D stress beside a hole under remote loads, from the dataset `hole_loads`."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..catalogue.space import Ratios, Space
from ..cracks import SIDE_SIGN
from ..cracks.hole_plate import Plate, plate_ratios
from ..errors import OutOfRangeError
from ..numerics.ligament import LOAD_TERMS, ligament_factors
from .kirsch import require_outside

# What the dataset holds: the hole's disturbance of each far field, and then the pin's own stress.
FIELDS = ("membrane", "bending", "tilt", "pin")


def far_fields(x_over_t: Array, y_over_radius: Array) -> list[Array]:
    return [np.ones_like(x_over_t), 1 - 2 * x_over_t, y_over_radius]


class OpenHole(Space):
    kind = "hole_loads"

    def features(self, ratios: Ratios) -> list[Size]:
        own, other = ratios["radius/edge"], ratios["radius/other_edge"]
        return [np.log(ratios["radius/t"]), own, other, own * other / (own + other + 1e-12)]

    def coefficients(self, dataset: Dataset, ratios: Ratios) -> Array:
        """(plates, fields, along the bore, away from it), with the side of `radius/edge` as the right."""
        table, place = self.locate(dataset, "stress", ratios)
        return table.values(place).reshape(-1, len(FIELDS), *LOAD_TERMS)

    def nearest_ratios(self, dataset: Dataset, plate: Plate, side: str) -> Ratios:
        ratios, (low, high) = plate_ratios(plate, side), dataset.ranges["radius/t"]
        return ratios | {"radius/t": np.clip(ratios["radius/t"], low, high)}

    def require_plate(self, dataset: Dataset, plate: Any, side: str, any_thickness: bool) -> None:
        ratios = self.nearest_ratios(dataset, plate, side) if any_thickness else plate_ratios(plate, side)
        try:
            self.require_covered(dataset, ratios)
        except OutOfRangeError as error:
            raise OutOfRangeError(
                f"{error.beyond[0] if error.beyond else error}, so this plate has no nominal loads; give its "
                "stress from an FE result (--stress-file), or in a wide plate from --kirsch (weightfn.kirsch)"
            ) from None

    def on_side(self, dataset: Dataset, plate: Plate, side: str, shares: Array) -> Array:
        """(plates, along the bore, away from it), for these `shares` (fields, plates) of the fields."""
        mirrored = shares * np.array([1, 1, SIDE_SIGN[side], 1])[:, None]
        # `require_plate` has refused any thickness beyond the range that would matter.
        coefficients = self.coefficients(dataset, self.nearest_ratios(dataset, plate, side))
        return np.einsum("fn,nfij->nij", mirrored, coefficients)


def _field_shares(plate: SimpleNamespace, membrane: float, bending: float, bearing: float) -> Array:
    """(fields, plates): how much of each of `FIELDS` the loads bring.

    A pin's load, P = 2 R t bearing, is held in line with it, at the offset e from the middle of a plate of
    width W. The half of that pull which is even about the crack's plane is a far field too:

        (P / 2) / (W t) + (P / 2) e (e + y) / (t W^3 / 12)
    """
    force = bearing * plate.radius  # P / 2 per unit thickness
    slope = force * plate.offset / (plate.width**3 / 12)
    level = membrane + force / plate.width + slope * plate.offset
    return np.array(np.broadcast_arrays(level, bending, slope * plate.radius, bearing))


def hole_stress(
    x: Array, y: Array, membrane: float, bending: float, bearing: float, data: Folder | Dataset, **sizes: Size
) -> Array:
    """The far fields, plus what the hole and the pin add on each side:

        stress = sum over fields of share * (far field + sum of c_ij P_i(x / t) P_j(nearness to the bore))

    Sizes are numbers, or columns for points (plates, points).
    """
    require_outside(y, sizes["radius"])
    plate = SimpleNamespace(**dict(zip(sizes, np.broadcast_arrays(*map(np.ravel, sizes.values())))))
    shares = _field_shares(plate, membrane, bending, bearing)
    x_over_t = x.reshape(len(plate.radius), -1) / plate.thickness[:, None]  # (plates, points)
    y_over_radius = y.reshape(x_over_t.shape) / plate.radius[:, None]

    # f is a field, n a plate, p a point, and j a polynomial away from the bore.
    stress = np.einsum("fn,fnp->np", shares[:3], far_fields(x_over_t, y_over_radius))
    for side, sign in SIDE_SIGN.items():
        on_this_side = sign * y_over_radius > 0
        if on_this_side.any():
            coefficients = OpenHole().on_side(dataset_of_kind("hole_loads", data), plate, side, shares)
            edge = plate_ratios(plate, side)["radius/edge"][:, None]
            along_bore, away = ligament_factors(x_over_t, 1 / y_over_radius, edge, LOAD_TERMS)
            stress += on_this_side * np.einsum("npj,npj->np", along_bore @ coefficients, away)
    return stress.reshape(x.shape)
