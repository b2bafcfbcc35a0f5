"""A plate with a hole, whatever cracks it has."""

import math
from typing import TYPE_CHECKING, Any, Protocol

from ..arrays import Array, Fields
from .base import Crack, Rule
from .family import Body, Family
from .polygons import box

if TYPE_CHECKING:
    from .hole import HoleCracks
    from .hole_through import HoleThroughCracks


SIDE_SIGN = {"right": 1.0, "left": -1.0}
OPPOSITE = {"right": "left", "left": "right"}


class Plate(Protocol):
    @property
    def radius(self) -> float: ...
    @property
    def thickness(self) -> float: ...
    @property
    def width(self) -> float: ...
    @property
    def offset(self) -> float: ...


def hole_in_plate(hole: Plate) -> Rule:
    return (
        hole.radius + abs(hole.offset) < hole.width / 2,
        lambda: (
            f"a hole of radius = {hole.radius:g} at offset = {hole.offset:g} breaks the edge of a plate "
            f"of width = {hole.width:g}; the offset is measured from the plate's middle"
        ),
    )


def edge_distance(hole: Plate, side: str) -> float:
    """From the hole's axis to the plate's edge."""
    return hole.width / 2 - SIDE_SIGN[side] * hole.offset


def plate_ratios(hole: Plate, side: str) -> Fields:
    """An edge is measured from the hole's axis. `edge` is the one on this side."""
    return {
        "radius/t": hole.radius / hole.thickness,
        "radius/edge": hole.radius / edge_distance(hole, side),
        "radius/other_edge": hole.radius / edge_distance(hole, OPPOSITE[side]),
    }


class PlateWithHole(Family):
    limit_load, solve_needs_data, load_datasets = "net section", True, ("hole_loads",)
    profile_directions, has_nominal_concentration = ("x", "radius", "ligament"), True
    has_sides, is_square_to_surface = True, False

    def body(self, crack: Crack) -> Body:
        return {**super().body(crack), "family": "hole"}

    def sides(self, crack: "HoleCracks | HoleThroughCracks") -> list[str]:
        return list(crack.sides)

    def cross_section(self, cracks: "HoleCracks | HoleThroughCracks") -> list[Array]:
        return [
            box(0.0, cracks.thickness, cracks.radius, edge_distance(cracks, "right")),
            box(0.0, cracks.thickness, -edge_distance(cracks, "left"), -cracks.radius),
        ]

    def bores(self, crack: "HoleCracks | HoleThroughCracks") -> tuple[float, ...]:
        return -crack.radius, crack.radius

    def opened_by(self, crack: Crack) -> str:
        return "hoop"

    def wall_line(self, crack: "HoleCracks | HoleThroughCracks") -> tuple[float, float]:
        return SIDE_SIGN[self.sides(crack)[0]] * 1.1 * crack.radius, crack.thickness

    def error_topics(self, crack: "HoleCracks | HoleThroughCracks") -> dict[str, bool]:
        count, is_wide = len(crack.sides), crack.width == math.inf
        return {
            "one crack": count == 1,
            "two cracks": count == 2,
            "wide plate": is_wide,
            "finite": not is_wide,
        }

    def profile_axis(self, crack: Any, along: str) -> tuple[str, float, float]:
        return "y", -crack.radius if along == "ligament" else 0.0, 1.0
