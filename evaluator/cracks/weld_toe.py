"""A surface crack at the sharp toe of a weld, on an attachment that runs across a wide plate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..arrays import Array, Size
from .base import Crack, EllipticalCrack, Rule, WallCrack, ligament, size
from .many import unchecked
from .plate import Long, Surface, SurfaceCrack, is_long
from .polygons import box
from .sketch import Sketch, rectangle
from .transition import Transition

# In degrees: the flanks that `solve` meshes.
MESHED_ANGLES = (5.0, 80.0)


@dataclass(frozen=True)
class WeldToeCrack(WallCrack):
    """A semi-ellipse along the toe of a fillet weld. The attachment lies at x < 0, and carries no load."""

    a: float = size("depth of the crack")
    c: float = size("half its length along the toe; inf is a long crack", may_be_infinite=True)
    thickness: float = size("of the plate")
    footprint: float = size("of the attachment and its welds, from toe to toe")
    angle: float = size("of the weld's flank to the plate, in degrees")

    def _rules(self) -> Iterator[Rule]:
        yield ligament("a", self.a, "thickness", self.thickness, "centre")
        low, high = MESHED_ANGLES
        yield (
            (self.angle >= low) & (self.angle <= high),
            lambda: (
                f"angle = {self.angle:g} must be from {low:g} to {high:g}: it is the angle between the "
                "weld's flank and the plane of the plate, in degrees, and is 45 for a fillet with equal legs"
            ),
        )


def plain_plate(cracks: WallCrack) -> SurfaceCrack:
    """The same cracks in a wide plate that has no attachment."""
    sizes = {name: getattr(cracks, name) for name in ("a", "c", "thickness")}
    like = np.ones_like(cracks.a) if isinstance(cracks.a, np.ndarray) else 1.0
    return unchecked(SurfaceCrack, sizes | {"width": math.inf * like, "modulus_ratio": like})


def joint_ratios(cracks: WeldToeCrack) -> dict[str, Size]:
    return {"footprint/t": cracks.footprint / cracks.thickness, "angle": cracks.angle}


class WeldToe(Surface):
    kind, name, noun = WeldToeCrack, "toe", "a crack at a weld toe"
    methods: ClassVar[tuple[str, ...]] = ("full",)
    has_nominal_concentration, solve_needs_data, load_datasets = True, True, ("toe",)
    limit_load, is_square_to_surface = "surface of a wide plate", False
    has_singular_mouth = True
    assumptions = (
        "The toe is sharp, and there is one attachment, which carries no load. Its proportions are those of "
        "the dataset's study.",
        "The plate is wide. In bending, one that is ten thicknesses wide has up to 9% more K.",
    )
    note_on_bending = "in a wide plate (one ten thicknesses wide has up to 9% more K at a toe)"
    note_on_shape = (
        "K rises without limit toward the ends of a toe's front, so the shape rule matters: --shape tips "
        '(shape="tips") gives about three quarters of this life, and far less near a threshold'
    )
    axes = (
        "x is depth below the toe, and y runs along the toe from the crack's middle.\n"
        "On the front x = a sin(phi) and y = c cos(phi), so 90 degrees is the deepest point."
    )
    example = "--a 1 --c 4 --thickness 20 --footprint 30 --angle 45 --membrane 100"

    def special(self, crack: Crack) -> "WeldToe":
        return _LONG if is_long(crack) else self

    def plain(self, cracks: WeldToeCrack) -> SurfaceCrack:
        return plain_plate(cracks)

    def cross_section(self, cracks: WeldToeCrack) -> list[Array]:
        return [box(0.0, cracks.thickness, -math.inf, math.inf)]

    def transitions(self, cracks: WallCrack, limit: str, side: str) -> list[Transition]:
        return super().transitions(plain_plate(cracks), limit, side)

    def recentred(self, cracks: EllipticalCrack, shift: Size) -> Crack:
        return cracks

    def error_topics(self, crack: EllipticalCrack) -> dict[str, bool]:
        return super().error_topics(crack) | {"c = inf": False}

    def long_crack(self, crack: Any) -> Any:
        return replace(crack, c=math.inf)

    def sketch(self) -> Sketch:
        joint = np.array([(-1.5, 2), (-0.6, 1.1), (-0.6, -0.9), (0.6, -0.9), (0.6, 1.1), (1.5, 2)])
        return Sketch(
            [rectangle(-4, 4, 2, 4), joint],
            [np.array([(-1.62, 2), (-1.38, 2), (-1.5, 3.1)])],
            {
                "footprint": ((-1.5, 4.6), (1.5, 4.6)),
                "thickness": ((4.6, 2), (4.6, 4)),
                "a": ((-4.6, 2), (-4.6, 3.1)),
            },
            [("angle", (2.2, 1.5))],
            origin=(-1.5, 2),
            axes=("z", "x"),
        )


class LongWeldToe(Long, WeldToe):
    methods, model, note_on_shape = ("long_toe",), "long-toe", ""

    def ratios(self, cracks: WeldToeCrack) -> dict[str, Size]:
        return {"a/t": cracks.a / cracks.thickness, **joint_ratios(cracks)}

    def dataset_kind(self, crack: WeldToeCrack) -> str:
        return "toe"

    def error_topics(self, crack: EllipticalCrack) -> dict[str, bool]:
        return {"c = inf": True, "a/c": False, "front": False, "edge crack": True}


_LONG = LongWeldToe()
