"""A crack through the wall of a long cylinder. It keeps the axes of the flaw that it grows from."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..arrays import Array, Size
from .base import PipeCrack, Rule, choice, size
from .cylinder import WALL_SIZES, InPipe, along_y, bent, radius_at, unrolled_wall
from .family import Measures
from .front_shapes import FrontShape, Tips
from .polygons import box
from .sketch import Sketch
from .transition import Transition

# Within these c/t, `solve` meshes it.
MESHED_LENGTHS = (0.02, 2000.0)


@dataclass(frozen=True)
class ThroughWallCrack(PipeCrack):
    """A crack through a pipe's wall, from y = -c to c. Its two fronts are straight, and run along radii."""

    c: float = size("half its length, on the surface that is named")
    thickness: float = size("of the wall")
    inner_radius: float = size("of the cylinder", may_be_infinite=True)
    direction: str = choice("along which the crack runs", "axial", "circumferential")
    surface: str = choice("that x is measured from, and y along", "inner", "outer", default="inner")

    def _rules(self) -> Iterator[Rule]:
        if self.direction == "circumferential":
            half_way = math.pi * radius_at(self, 0)
            yield (
                self.c < half_way,
                lambda: (
                    f"c = {self.c:g} must be less than half the circumference = {half_way:g}: "
                    "the pipe is severed"
                ),
            )


class ThroughWall(InPipe):
    kind, name, methods, parameter = ThroughWallCrack, "through-wall", ("through_wall",), "x"
    noun, limit_load = "a crack through the wall", "through a pipe"
    is_through, has_sides, default_side, has_true_y = True, True, "right", False
    note_on_pressure = "the load on the crack's faces is included"
    measures: ClassVar[Measures] = {"length": ("c", 0.5)}
    axes = (
        "x is depth from the named surface; y runs along the axis, or is arc length on that surface.\n"
        "Each tip has two K, at the face x = 0 and at the far face. The right tip is at y = +c."
    )
    example = "--c 40 --thickness 8 --inner-radius 297 --direction axial --pressure 1"

    def sides(self, crack: ThroughWallCrack) -> list[str]:
        return ["right", "left"]

    def span(self, crack: ThroughWallCrack, side: str) -> tuple[float, ...]:
        return 0.0, crack.thickness

    def faces(self, crack: ThroughWallCrack) -> list[tuple[Array, Array]]:
        y = np.linspace(-crack.c, crack.c, 91)  # enough to be drawn around the pipe
        return [(np.repeat([0.0, crack.thickness], len(y)), np.append(y, y[::-1]))]

    def fronts(self, crack: ThroughWallCrack) -> list[FrontShape]:
        return [Tips(("c",), (1, 1, -1, -1), ("right", "left"))]

    def stretch_of_y(self, cracks: ThroughWallCrack) -> Size:
        """On the bore, where an advance of the front spans the largest angle."""
        return along_y(cracks, cracks.thickness * (cracks.surface == "outer"))

    def cracked_area(self, cracks: ThroughWallCrack) -> list[Array]:
        return [box(0.0, cracks.thickness, -cracks.c, cracks.c)]

    def transitions(self, cracks: ThroughWallCrack, limit: str, side: str) -> list[Transition]:
        return []

    def lengths(self, cracks: ThroughWallCrack) -> dict[str, Size]:
        return dict.fromkeys("ac", cracks.c)

    def reaches(self, cracks: Any) -> list[Array]:
        return [cracks.c, cracks.thickness, radius_at(cracks, 0)]

    def can_be_meshed(self, crack: PipeCrack) -> bool:
        arc = self.arc(crack)
        nearly_severs = arc is not None and crack.c > 0.95 * math.pi * arc.radius
        return MESHED_LENGTHS[0] <= crack.c / crack.thickness <= MESHED_LENGTHS[1] and not nearly_severs

    def sketch(self) -> Sketch:
        wall = unrolled_wall()
        crack = wall[np.abs(wall[:, 0]) <= 2.5]
        return Sketch([bent(wall)], [bent(crack)], {"c": ((0, -0.6), (2.7, -0.05)), **WALL_SIZES})
