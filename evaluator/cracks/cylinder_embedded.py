"""An elliptical crack inside the wall of a long cylinder."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Size
from .base import Crack, EllipticalCrack, PipeCrack, Rule, WallCrack, choice, size
from .cylinder import WALL_SIZES, CylinderCrack, InPipe, along_y, bent, radius_at, unrolled_wall
from .embedded import Embedded, EmbeddedCrack, inside_the_wall
from .many import unchecked
from .sketch import Sketch, sector
from .transition import LIGAMENT, Axes, Transition, opened_to_face

# Of the circumference: the longest crack that a buried one opens to.
NEARLY_AROUND = 0.999


@dataclass(frozen=True)
class EmbeddedCylinderCrack(WallCrack, PipeCrack):
    """A buried ellipse in a pipe or vessel, with its centre at x = depth. It is an ellipse in x and y."""

    a: float = size("semi-axis through the wall")
    c: float = size("half its length, on the surface that is named")
    thickness: float = size("of the wall")
    depth: float = size("of the crack's centre below that surface")
    inner_radius: float = size("of the cylinder", may_be_infinite=True)
    direction: str = choice("along which the crack runs", "axial", "circumferential")
    surface: str = choice("that x is measured from, and y along", "inner", "outer", default="inner")

    def _all_rules(self) -> Iterator[Rule]:
        yield (
            self.c != math.inf,
            lambda: (
                "a buried crack in a pipe must have a finite c; give its own length. Along the axis, "
                "c = 1e6 times a stands for an endless one"
            ),
        )
        yield from super()._all_rules()

    def _broken_out(self, a: float, c: float, is_far: bool) -> str:
        surface = "outer" if (self.surface == "outer") != is_far else "inner"
        if a >= self.thickness:
            return f"a ThroughWallCrack (weightfn sif through-wall --c {self.c:g} --surface {self.surface})"
        c *= float(along_y(self, self.thickness * is_far))
        return f"a CylinderCrack (weightfn sif cylinder --a {a:g} --c {c:g} --surface {surface})"

    def _rules(self) -> Iterator[Rule]:
        yield inside_the_wall(self, "wall", self._broken_out)
        if self.direction == "circumferential":
            half_way = math.pi * radius_at(self, 0)
            yield (
                self.c < half_way,
                lambda: f"c = {self.c:g} must be less than half the circumference = {half_way:g}",
            )


def flattened(cracks: Any) -> Any:
    """The cracks in a flat plate that are as long as these are through their centres."""
    sizes = {name: getattr(cracks, name) for name in ("a", "thickness", "depth")}
    return unchecked(EmbeddedCrack, sizes | {"c": cracks.c * along_y(cracks, cracks.depth)})


def from_bore(cracks: Any) -> Size:
    """The share of the wall that lies between the inner surface and the centre."""
    share = cracks.depth / cracks.thickness
    return share if cracks.surface == "inner" else 1 - share


class EmbeddedCylinder(InPipe, Embedded):
    kind, name, title = EmbeddedCylinderCrack, "cylinder-embedded", "an embedded crack in a cylinder"
    has_true_y = False
    note_on_pressure = "none acts on a buried crack's faces until it opens to the bore"
    axes = (
        "x is depth from the named surface; y runs along the axis, or is arc length on that surface.\n"
        "On the front x = depth + a sin(phi), from -180 to 180 degrees; -90 is nearest to x = 0."
    )
    example = "--a 2 --c 10 --thickness 20 --depth 6 --inner-radius 100 --direction axial --pressure 12"

    def is_wetted(self, crack: Crack) -> bool:
        return False

    def stretch_of_y(self, cracks: EmbeddedCylinderCrack) -> Size:
        return along_y(cracks, cracks.depth)

    def variant(self, cracks: EllipticalCrack) -> Any:
        return from_bore(cracks) > 0.5

    def long_crack(self, crack: EllipticalCrack) -> None:
        return None

    def transitions(self, cracks: EmbeddedCylinderCrack, limit: str, side: str) -> list[Transition]:
        """The crack opens to the nearer surface, and spans the angle that it would on either."""
        if limit not in ("a/depth", LIGAMENT):
            return []
        thickness, is_far = cracks.thickness, 2 * cracks.depth > cracks.thickness
        sizes, wider = opened_to_face(cracks.a, cracks.c, cracks.depth, thickness), along_y(cracks, thickness)
        if arc := self.arc(cracks):
            sizes["c"] = np.minimum(sizes["c"], NEARLY_AROUND * math.pi * arc.radius)
        pipe = {name: getattr(cracks, name) for name in ("thickness", "inner_radius", "direction", "surface")}
        far = {"c": sizes["c"] * wider, "surface": "outer" if cracks.surface == "inner" else "inner"}
        return [
            Transition(CylinderCrack, sizes | pipe, np.logical_not(is_far)),
            Transition(CylinderCrack, sizes | pipe | far, is_far, Axes(thickness, -1.0, 1 / wider)),
        ]

    def reaches(self, cracks: EllipticalCrack) -> list[Array]:
        return [*super().reaches(cracks), radius_at(cracks, 0)]

    def can_be_meshed(self, crack: EmbeddedCylinderCrack) -> bool:
        arc = self.arc(crack)
        return super().can_be_meshed(crack) and (arc is None or crack.c < 0.9 * math.pi * arc.radius)

    def sketch(self) -> Sketch:
        sizes = {
            "depth": ((-0.9, 0.1), (-0.7, 1.45)),
            "a": ((0, 1.4), (0, 2.1)),
            "c": ((0, 1.4), (2.0, 1.85)),
        }
        return Sketch(
            [bent(unrolled_wall())],
            [bent(sector(0.7, 2.7, -180, 180, (0, 1.4)))],
            sizes | WALL_SIZES,
            [("0°", (2.5, 2.1)), ("90°", (0.7, 2.5)), ("-90°", (0.7, 0.45))],
        )
