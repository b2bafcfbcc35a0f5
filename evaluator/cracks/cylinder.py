"""Surface cracks in the wall of a long cylinder."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..arrays import Array, Size
from ..errors import InputError
from .base import Crack, EllipticalCrack, PipeCrack, Rule, WallCrack, choice, ligament, size
from .family import Arc, Body, Family
from .plate import Long, Surface, is_long
from .polygons import box
from .sketch import Point, Sketch, sector
from .transition import LIGAMENT, Transition


@dataclass(frozen=True)
class CylinderCrack(WallCrack, PipeCrack):
    """A semi-ellipse in a pipe or vessel. y runs along the axis, or is arc length on the cracked surface."""

    a: float = size("depth of the crack")
    c: float = size(
        "half its length on the cracked surface; inf is long, or all around", may_be_infinite=True
    )
    thickness: float = size("of the wall")
    inner_radius: float = size("of the cylinder", may_be_infinite=True)
    direction: str = choice("along which the crack runs", "axial", "circumferential")
    surface: str = choice("which one is cracked", "inner", "outer")

    def _rules(self) -> Iterator[Rule]:
        yield ligament("a", self.a, "thickness", self.thickness)
        if self.direction == "circumferential":
            half_way = math.pi * radius_at(self, 0)
            yield (
                (self.c < half_way) | (self.c == math.inf),
                lambda: (
                    f"c = {self.c:g} must be less than half the circumference = {half_way:g}; for a crack "
                    "all the way around, use --c inf (c=math.inf)"
                ),
            )


def outward(crack: Any) -> float:
    """The change of the radius with depth."""
    return 1.0 if crack.surface == "inner" else -1.0


def radius_at(crack: Any, depth: Size) -> Any:
    return crack.inner_radius + (depth if crack.surface == "inner" else crack.thickness - depth)


def along_y(cracks: PipeCrack, depth: Size) -> Size:
    """The true length at this depth of a unit of y."""
    if cracks.direction == "axial":
        return 1.0
    return 1 + outward(cracks) * depth / radius_at(cracks, 0)


def bent(points: Array) -> Array:
    """From (y, x) to the section of a pipe whose outer surface is on top."""
    angle, radius = points[:, 0] / 6, 6 - points[:, 1]
    return np.column_stack([radius * np.sin(angle), 6 - radius * np.cos(angle)])


def unrolled_wall() -> Array:
    """The (y, x) around the wall of a sketch."""
    y = np.linspace(-5, 5, 41)
    return np.column_stack([np.append(y, y[::-1]), np.repeat([0, 2.8], len(y))])


WALL_SIZES: dict[str, tuple[Point, Point]] = {
    "thickness": ((4.8, 2.4), (2.7, 4.25)),
    "inner_radius": ((0, 2.8), (0, 5.1)),
}


class InPipe(Family):
    """What all cracks in a cylinder's wall share. They have one body, so that one stress serves them all."""

    is_pipe, profile_directions = True, ("x", "radius")

    def body(self, crack: Crack) -> Body:
        return {**super().body(crack), "family": Cylinder.name}

    def profile_axis(self, crack: Any, along: str) -> tuple[str, float, float]:
        if crack.inner_radius == math.inf:
            raise InputError("a profile along the radius needs a finite inner_radius")
        return "x", radius_at(crack, 0), outward(crack)

    def cross_section(self, cracks: Any) -> list[Array]:
        """A circumferential crack's is unrolled."""
        reach = math.inf if cracks.direction == "axial" else math.pi * radius_at(cracks, 0)
        return [box(0.0, cracks.thickness, -reach, reach)]

    def recentred(self, cracks: Crack, shift: Size) -> Crack:
        return cracks

    def arc(self, crack: Any) -> Arc | None:
        is_around = crack.direction == "circumferential" and np.all(crack.inner_radius < math.inf)
        return Arc(radius_at(crack, 0), outward(crack)) if is_around else None

    def opened_by(self, crack: PipeCrack) -> str:
        return "hoop" if crack.direction == "axial" else "axial"


class Cylinder(InPipe, Surface):
    kind, name, title = CylinderCrack, "cylinder", "a surface crack in a cylinder"
    limit_load = "surface of a pipe"
    methods: ClassVar[tuple[str, ...]] = ("full",)
    axes = (
        "x is depth from the cracked surface; y runs along the axis, or is arc length on that surface.\n"
        "On the front x = a sin(phi) and y = c cos(phi), so 90 degrees is the deepest point."
    )
    example = "--a 2 --c 5 --thickness 10 --inner-radius 100 --direction axial --surface inner --pressure 12"

    def special(self, crack: Crack) -> Family:
        return _LONG if is_long(crack) else self

    def reaches(self, cracks: PipeCrack) -> list[Array]:
        return [*super().reaches(cracks), radius_at(cracks, 0)]

    def transitions(self, cracks: CylinderCrack, limit: str, side: str) -> list[Transition]:
        """The crack through the wall is longer by a thickness, as the ligament's ends go with it."""
        from .through_wall import ThroughWallCrack  # which is built on this module

        if limit not in ("a/t", LIGAMENT):
            return []
        pipe = {name: getattr(cracks, name) for name in ("thickness", "inner_radius", "direction", "surface")}
        c, arc = cracks.c + cracks.thickness / 2, self.arc(cracks)
        fits = c < (math.pi * arc.radius if arc else math.inf)
        return [Transition(ThroughWallCrack, pipe | {"c": c}, fits, through=("c", cracks.thickness))]

    def is_wetted(self, crack: PipeCrack) -> bool:
        return crack.surface == "inner"

    def long_crack(self, crack: EllipticalCrack) -> Any:
        return replace(crack, c=math.inf)

    def can_be_meshed(self, crack: EllipticalCrack) -> bool:
        arc = self.arc(crack)
        nearly_closes = arc is not None and 0.95 * math.pi * arc.radius < crack.c < math.inf
        return super().can_be_meshed(crack) and not nearly_closes

    def sketch(self) -> Sketch:
        wall = unrolled_wall()
        return Sketch(
            [bent(wall)],
            [bent(np.vstack([sector(1.7, 3, 0, 180)[:-1], wall[8:33]]))],
            {
                "a": ((-4.9, 0), (-4.9, 1.7)),
                "c": ((0, -0.6), (3.1, 0.1)),
                **WALL_SIZES,
            },
            [("0°", (3.1, 1.25)), ("90°", (0, 2.1)), ("180°", (-3.2, 1.3))],
        )


class LongCylinder(Long, Cylinder):
    methods = ("long",)

    def ratios(self, cracks: CylinderCrack) -> dict[str, Size]:
        return {"a/t": cracks.a / cracks.thickness, "t/inner_radius": cracks.thickness / cracks.inner_radius}

    def dataset_kind(self, crack: WallCrack) -> str:
        return "long_cylinder"


_LONG = LongCylinder()
