"""Corner and surface cracks at a hole in a plate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np

from ..arrays import Array
from ..errors import InputError
from .base import Crack, Rule, ligament, size
from .family import Family, arc
from .sketch import Sketch, rectangle, sector

SIDE_SIGN = {"right": 1.0, "left": -1.0}
OPPOSITE = {"right": "left", "left": "right"}


class Plate(Protocol):
    """A plate with a hole, whatever cracks it has."""

    @property
    def radius(self) -> float: ...
    @property
    def thickness(self) -> float: ...
    @property
    def width(self) -> float: ...
    @property
    def offset(self) -> float: ...


@dataclass(frozen=True)
class BoreCrack(Crack):
    """One crack of `HoleCracks`: semi-axis a along the bore about x = centre, and c radially."""

    a: float = size("semi-axis along the bore")
    c: float = size("radial semi-axis")
    centre: float = size("x of its centre; 0 or the thickness makes a corner crack", 0.0, signed=True)

    def x_range(self, thickness: float) -> tuple[float, float]:
        """The stretch of the bore that the crack cuts."""
        return max(self.centre - self.a, 0.0), min(self.centre + self.a, thickness)


@dataclass(frozen=True)
class HoleCracks(Crack):
    """A plate with an open hole, cracked on the right (y > 0), the left, or both."""

    radius: float = size("of the hole")
    thickness: float = size("of the plate")
    right: BoreCrack | None = None
    left: BoreCrack | None = None
    width: float = size("full width of the plate", math.inf, may_be_infinite=True)
    offset: float = size("of the hole's axis from the plate's middle, toward +y", 0.0, signed=True)

    def _rules(self) -> Iterator[Rule]:
        if not self.sides:
            raise InputError("HoleCracks needs a BoreCrack as right, as left, or both")
        yield hole_in_plate(self)
        for side, crack in self.sides.items():
            if not isinstance(crack, BoreCrack):
                raise InputError(f"{side} = {crack!r} must be a BoreCrack or None")
            yield from self._side_rules(side, crack)

    def _side_rules(self, side: str, crack: BoreCrack) -> Iterator[Rule]:
        a, centre, thickness = crack.a, crack.centre, self.thickness
        yield (
            at_corner(self, crack) | ((a < centre) & (centre < thickness - a)),
            lambda: (
                f"the {side} crack spans x = {centre - a:g} to {centre + a:g} "
                f"and breaks through a face of the plate (0 and thickness = {thickness:g}); "
                "a corner crack has its centre at exactly 0 or thickness"
            ),
        )
        yield ligament(f"the {side} crack's a", a, "thickness", thickness, "hole-through")
        yield ligament(
            f"the {side} crack's c", crack.c, "its ligament", edge_distance(self, side) - self.radius
        )

    @property
    def sides(self) -> dict[str, BoreCrack]:
        both = {"right": self.right, "left": self.left}
        return {side: crack for side, crack in both.items() if crack is not None}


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


def plate_ratios(hole: Plate, side: str) -> dict[str, Any]:
    """An edge is measured from the hole's axis. `edge` is the one on this side."""
    return {
        "radius/t": hole.radius / hole.thickness,
        "radius/edge": hole.radius / edge_distance(hole, side),
        "radius/other_edge": hole.radius / edge_distance(hole, OPPOSITE[side]),
    }


def at_corner(hole: HoleCracks, crack: BoreCrack) -> Any:
    return (crack.centre == 0) | (crack.centre == hole.thickness)


def beyond_middle(hole: HoleCracks, crack: BoreCrack) -> Any:
    return 2 * crack.centre > hole.thickness


def bore_span(hole: HoleCracks, crack: BoreCrack) -> tuple[float, float]:
    return 0 if crack.centre == 0 else -90, 0 if crack.centre == hole.thickness else 90


class Hole(Family):
    kind: ClassVar[type] = HoleCracks
    name = "hole"
    methods: ClassVar[tuple[str, ...]] = ("full", "xu2023")
    fallback: ClassVar[str | None] = "xu2023"
    solve_needs_data, load_datasets = True, ("hole_loads",)
    profile_directions = ("x", "radius", "ligament")
    axes = (
        "x runs along the bore from one face, and y from the hole's axis, positive to the right.\n"
        "On the front x = centre + a sin(phi), so phi is 0 at the radial tip and +-90 on the bore."
    )
    example = "--radius 3 --thickness 6 --a 2 --c 3 --membrane 100 --phi 10 45 80"

    def span(self, crack: HoleCracks, side: str) -> tuple[float, ...]:
        return bore_span(crack, crack.sides[side])

    def faces(self, crack: HoleCracks) -> list[tuple[Array, Array]]:
        faces = []
        for side, one in crack.sides.items():
            x, y = arc(one.a, one.c, *bore_span(crack, one))
            faces.append((one.centre + x, SIDE_SIGN[side] * (crack.radius + y)))
        return faces

    def variant(self, cracks: Any) -> Any:
        kinds = [2 * at_corner(cracks, one) + beyond_middle(cracks, one) for one in cracks.sides.values()]
        return kinds[0] + 4 * kinds[-1]

    def reaches(self, cracks: Any) -> list[Array]:
        ends = [
            (one.centre - one.a, one.centre + one.a, one.c, cracks.radius + one.c)
            for one in cracks.sides.values()
        ]
        gaps = [
            np.minimum(one.centre, cracks.thickness - one.centre) / one.a for one in cracks.sides.values()
        ]
        return [cracks.radius, cracks.thickness, *gaps, *(end for four in ends for end in four)]

    def profile_axis(self, crack: HoleCracks, along: str) -> tuple[str, float, float]:
        return "y", -crack.radius if along == "ligament" else 0.0, 1.0

    def sketch(self) -> Sketch:
        return Sketch(
            [rectangle(-4.4, -1.5), rectangle(1.5, 4.4)],
            [sector(2.2, 2, 0, 90, (1.5, 0)), sector(1.1, 1.7, 90, 270, (-1.5, 2.2))],
            {
                "radius": ((0, 3.4), (1.5, 3.4)),
                "width": ((-4.4, 4.6), (4.4, 4.6)),
                "c": ((1.5, -0.6), (3.5, -0.6)),
                "a": ((4.9, 0), (4.9, 2.2)),
                "centre": ((-4.9, 0), (-4.9, 2.2)),
            },
            [
                ("0°", (3.9, 0.35)),
                ("90°", (2, 2.6)),
                ("right", (3.5, 3.6)),
                ("0°", (-3.6, 2.2)),
                ("-90°", (-2, 0.75)),
                ("90°", (-2, 3.65)),
                ("left", (-3.7, 3.6)),
            ],
        )
