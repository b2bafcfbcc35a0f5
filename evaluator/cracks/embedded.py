"""An elliptical crack inside a wide plate or a half space."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from ..arrays import Array, Size
from .base import Crack, EllipticalCrack, Rule, WallCrack, size
from .family import Family, Measures, arc, band
from .front_shapes import Ellipse, FrontShape, Tips
from .plate import SLENDEREST_MESHED, SurfaceCrack, is_long
from .polygons import box, ellipse
from .sketch import THICKNESS, Sketch, rectangle, sector
from .transition import FROM_THE_OTHER_FACE, LIGAMENT, Axes, Transition, opened_to_face


@dataclass(frozen=True)
class EmbeddedCrack(WallCrack):
    """A buried ellipse in a wide plate, with its centre at x = depth. x runs from a face of the plate."""

    a: float = size("semi-axis through the thickness")
    c: float = size("semi-axis parallel to the faces; inf is a long crack", may_be_infinite=True)
    thickness: float = size("of the plate; inf is a half space", may_be_infinite=True)
    depth: float = size("of the crack's centre below the face x = 0")

    def _broken_out(self, a: float, c: float, is_far: bool) -> str:
        if a >= self.thickness:
            return "a CentreCrack (weightfn sif centre), whose a is this c, under the mean stress in the wall"
        return f"a SurfaceCrack (weightfn sif surface --a {a:g} --c {c:g})"

    def _rules(self) -> Iterator[Rule]:
        yield inside_the_wall(self, "plate", self._broken_out)


def inside_the_wall(crack: Any, wall: str, broken_out: Callable[[float, float, bool], str]) -> Rule:
    """`broken_out` names the crack that has this a and c, on the face x = 0 or on the far one."""
    top, bottom, thickness = crack.depth - crack.a, crack.depth + crack.a, crack.thickness

    def message() -> str:
        spans, faces = f"the crack spans x = {top:g} to {bottom:g}", f"(0 and thickness = {thickness:g})"
        if top >= thickness:
            return f"{spans}, outside the faces of the {wall} {faces}; depth is that of its centre"
        sizes, is_far = opened_to_face(crack.a, crack.c, crack.depth, thickness), 2 * crack.depth > thickness
        a, c = float(sizes["a"]), max(float(sizes["c"]), crack.c)
        advice = broken_out(a, c, is_far) + FROM_THE_OTHER_FACE * (is_far and a < thickness)
        return f"{spans} and breaks a face of the {wall} {faces}; assess it as {advice}"

    return (top > 0) & (bottom < thickness), message


def plate_ratios(cracks: EmbeddedCrack) -> dict[str, Size]:
    """The depth is that of the centre below the nearer face."""
    edge = np.minimum(cracks.depth, cracks.thickness - cracks.depth)
    return {"a/c": cracks.a / cracks.c, "a/depth": cracks.a / edge, "depth/t": edge / cracks.thickness}


class Embedded(Family):
    kind: ClassVar[type] = EmbeddedCrack
    name, meets_surface = "embedded", False
    methods: ClassVar[tuple[str, ...]] = ("full",)
    noun, limit_load = "an embedded crack", "embedded"
    measures: ClassVar[Measures] = {"height": ("a", 0.5), "length": ("c", 0.5)}
    axes = (
        "x is depth from a face of the plate, and y runs parallel to it from the crack's centre.\n"
        "On the front x = depth + a sin(phi), from -180 to 180 degrees; -90 is nearest to x = 0."
    )
    example = "--a 2 --c 5 --thickness 20 --depth 4 --membrane 100 --phi -90 0 90"

    def span(self, crack: EmbeddedCrack, side: str) -> tuple[float, ...]:
        return -180, 180

    def faces(self, crack: EmbeddedCrack) -> list[tuple[Array, Array]]:
        x, y = arc(crack.a, crack.c, -180, 180)
        return [(crack.depth + x[:-1], y[:-1])]

    def fronts(self, crack: WallCrack) -> list[FrontShape]:
        return [Ellipse((-180, 180), centre="depth", slides=True)]

    def from_centre(self, cracks: Any, side: str, x: Array, y: Array) -> tuple[Array, Array]:
        return cracks.depth[:, None] + x, y

    def cross_section(self, cracks: EmbeddedCrack) -> list[Array]:
        return [box(0.0, cracks.thickness, -math.inf, math.inf)]

    def cracked_area(self, cracks: EmbeddedCrack) -> list[Array]:
        return [ellipse(cracks.a, cracks.c, (-180, 180), x=cracks.depth)]

    def transitions(self, cracks: Any, limit: str, side: str) -> list[Transition]:
        if limit not in ("a/depth", LIGAMENT):
            return []
        thickness, is_far = cracks.thickness, 2 * cracks.depth > cracks.thickness
        sizes = opened_to_face(cracks.a, cracks.c, cracks.depth, thickness) | {"thickness": thickness}
        return [
            Transition(SurfaceCrack, sizes, np.logical_not(is_far)),
            Transition(SurfaceCrack, sizes, is_far, Axes(x_origin=thickness, x_scale=-1.0)),
        ]

    def variant(self, cracks: EmbeddedCrack) -> Any:
        return (2 * cracks.depth > cracks.thickness) + 2 * (cracks.c == math.inf)

    def special(self, crack: EllipticalCrack) -> Family:
        return _LONG if is_long(crack) else self

    def long_crack(self, crack: EllipticalCrack) -> Crack | None:
        return replace(crack, c=math.inf)

    def can_be_meshed(self, crack: Any) -> bool:
        return SLENDEREST_MESHED <= crack.a / crack.c <= 1 or super().can_be_meshed(crack)

    def reaches(self, cracks: Any) -> list[Array]:
        nearness = cracks.a / np.minimum(cracks.depth, cracks.thickness - cracks.depth)
        return [cracks.depth - cracks.a, cracks.depth + cracks.a, cracks.thickness, nearness]

    def sketch(self) -> Sketch:
        sizes = {"depth": ((-4.6, 0), (-4.6, 2.3)), "a": ((0, 2.3), (0, 3.3)), "c": ((0, 2.3), (-2.6, 2.3))}
        return Sketch(
            [rectangle(-4, 4)],
            [sector(1, 2.6, -180, 180, (0, 2.3))],
            THICKNESS | sizes,
            [("0°", (3.0, 2.3)), ("90°", (0, 3.65)), ("-90°", (0.9, 1.05)), ("180°", (-3.25, 2.3))],
        )


class LongEmbedded(Embedded):
    """With c = inf, the crack is a plane one. Negative angles are at the tip nearer x = 0."""

    methods, model, varies_along_y = ("long_embedded",), "long-embedded", False

    def faces(self, crack: EmbeddedCrack) -> list[tuple[Array, Array]]:
        return [band(crack.depth - crack.a, crack.depth + crack.a)]

    def fronts(self, crack: WallCrack) -> list[FrontShape]:
        return [Tips(("a",), (-1, 1), angles=(-90.0, 90.0), centre="depth")]

    def cracked_area(self, cracks: EmbeddedCrack) -> list[Array]:
        return [box(cracks.depth - cracks.a, cracks.depth + cracks.a, 0.0, 1.0)]

    def ratios(self, cracks: EmbeddedCrack) -> dict[str, Size]:
        return plate_ratios(cracks)

    def dataset_kind(self, crack: EmbeddedCrack) -> str:
        return "embedded"


def tips_at(crack: EmbeddedCrack, phi_deg: Array) -> Array:
    """Of a long crack: -1 at the tip nearer x = 0, and 1 at the other.

    It has no ends, so their angles give the tip that is nearer to a face.
    """
    return np.where(phi_deg % 180 == 0, 1 if 2 * crack.depth > crack.thickness else -1, np.sign(phi_deg))


_LONG = LongEmbedded()
