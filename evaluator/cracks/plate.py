"""Surface and corner cracks in a plate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from ..arrays import Array, Size
from .base import Crack, EllipticalCrack, Rule, WallCrack, ligament, size
from .family import Family, Measures, arc, band
from .front_shapes import Ellipse, FrontShape, Tips
from .polygons import box, ellipse
from .sketch import THICKNESS, WIDTH, Sketch, rectangle, sector
from .strip import CentreCrack, EdgeCrack, narrowed
from .transition import LIGAMENT, Axes, Transition

# Slender cracks have their own mesh and fit. A dataset states their errors apart, and those of the deep ones.
SLENDER_BELOW, DEEP_FROM = 0.05, 0.7
_SLENDER_GROUPS = "a/c under 0.05 and a/t to 0.7", "a/c under 0.05 and a/t over 0.7"
# `solve` meshes a surface crack down to this a/c.
SLENDEREST_MESHED = 4e-4


def slenderness_group(a_over_c: float, a_over_t: float) -> str:
    """Empty for a crack that is not slender."""
    return _SLENDER_GROUPS[a_over_t > DEEP_FROM] if 0 < a_over_c < SLENDER_BELOW else ""


@dataclass(frozen=True)
class SurfaceCrack(WallCrack):
    """A semi-ellipse of depth a and length 2c, centred in a plate. E = E0 modulus_ratio^(x/thickness)."""

    a: float = size("depth of the crack")
    c: float = size("half its length along the surface; inf is a long crack", may_be_infinite=True)
    thickness: float = size("of the plate; may be inf", may_be_infinite=True)
    width: float = size("full width of the plate", math.inf, may_be_infinite=True)
    modulus_ratio: float = size("E at the back face over E at the cracked face", 1.0)

    def _rules(self) -> Iterator[Rule]:
        yield ligament("a", self.a, "thickness", self.thickness, "centre")
        fits, breaks_through = ligament("2c", 2 * self.c, "width", self.width)
        yield fits | (self.c == math.inf), breaks_through
        yield (
            (self.c < math.inf) | ((self.width == math.inf) & (self.modulus_ratio == 1)),
            lambda: (
                "c = inf is a long crack in a wide, homogeneous plate; leave out width and modulus_ratio, "
                "or give a finite c"
            ),
        )


@dataclass(frozen=True)
class CornerCrack(WallCrack):
    """A quarter-ellipse at the corner of a bar: a along the thickness, c along the width."""

    a: float = size("length of the crack along the thickness")
    c: float = size("its length along the width")
    thickness: float = size("of the bar; may be inf", may_be_infinite=True)
    width: float = size("full width of the bar", math.inf, may_be_infinite=True)

    def _rules(self) -> Iterator[Rule]:
        yield ligament("a", self.a, "thickness", self.thickness, "edge")
        yield ligament("c", self.c, "width", self.width)


def is_long(crack: Any) -> bool:
    return crack.c == math.inf if type(crack.c) is float else bool((crack.c == math.inf).all())


def _through_thickness(kind: type, cracks: CornerCrack | SurfaceCrack, applies: bool | Array) -> Transition:
    """Into a plane crack of length c, which lies along the y of the crack before it."""
    axes = Axes(y_scale=cracks.thickness, swapped=True)
    return Transition(kind, {"a": cracks.c, "width": cracks.width}, applies, axes, ("c", cracks.thickness))


class Surface(Family):
    kind: ClassVar[type] = SurfaceCrack
    name, noun, limit_load = "surface", "a surface crack", "surface of a plate"
    methods: ClassVar[tuple[str, ...]] = ("full", "kou2020")
    slender_mesh: ClassVar[bool] = True  # whether its mesher stretches a stouter crack
    measures: ClassVar[Measures] = {"depth": ("a", 1), "height": ("a", 1), "length": ("c", 0.5)}
    axes = (
        "x is depth from the cracked face, and y runs along that face from the crack's middle.\n"
        "On the front x = a sin(phi) and y = c cos(phi), so 90 degrees is the deepest point."
    )
    example = '--a 2 --c 5 --thickness 10 --stress "200*(1 - x/5)" --phi 2.5 45 90'

    def span(self, crack: Crack, side: str) -> tuple[float, ...]:
        return 0, 180

    def variant(self, cracks: EllipticalCrack) -> Any:
        return (getattr(cracks, "modulus_ratio", 1) != 1) + 2 * (cracks.c == math.inf)

    def special(self, crack: Crack) -> Family:
        return _LONG if is_long(crack) else self

    def faces(self, crack: SurfaceCrack) -> list[tuple[Array, Array]]:
        return [arc(crack.a, crack.c, *self.span(crack, ""))]

    def fronts(self, crack: WallCrack) -> list[FrontShape]:
        return [Ellipse((0, 180), slides=True)]

    def cross_section(self, cracks: Any) -> list[Array]:
        return [box(0.0, cracks.thickness, -cracks.width / 2, cracks.width / 2)]

    def cracked_area(self, cracks: SurfaceCrack) -> list[Array]:
        return [ellipse(cracks.a, cracks.c, self.span(cracks, ""))]

    def transitions(self, cracks: Any, limit: str, side: str) -> list[Transition]:
        if limit not in ("a/t", LIGAMENT):
            return []
        has_through_crack = (cracks.modulus_ratio == 1) & (cracks.thickness < math.inf)
        return [_through_thickness(CentreCrack, cracks, has_through_crack)]

    def recentred(self, cracks: SurfaceCrack, shift: Size) -> Crack:
        return narrowed(cracks, shift)

    def error_topics(self, crack: Any) -> dict[str, bool]:
        own = slenderness_group(crack.a / crack.c, crack.a / crack.thickness)
        return {words: words == own for words in _SLENDER_GROUPS}

    def can_be_meshed(self, crack: EllipticalCrack) -> bool:
        is_slender = self.slender_mesh and SLENDEREST_MESHED <= crack.a / crack.c <= 1
        return is_slender or super().can_be_meshed(crack)

    def long_crack(self, crack: SurfaceCrack) -> SurfaceCrack | None:
        return replace(crack, c=math.inf, width=math.inf) if crack.modulus_ratio == 1 else None

    def sketch(self) -> Sketch:
        return Sketch(
            [rectangle(-4, 4)],
            [sector(2, 3, 0, 180)],
            WIDTH | THICKNESS | {"c": ((0, -0.6), (3, -0.6)), "a": ((-4.6, 0), (-4.6, 2))},
            [("0°", (3.4, 0.35)), ("90°", (0, 2.4)), ("180°", (-3.45, 0.35))],
        )


class Long(Surface):
    """With c = inf, the crack is a plane one that has the same K at every angle."""

    methods, meets_surface, model, varies_along_y = ("long",), False, "long", False

    def faces(self, crack: WallCrack) -> list[tuple[Array, Array]]:
        return [band(0, crack.a)]

    def fronts(self, crack: WallCrack) -> list[FrontShape]:
        return [Tips(("a",), (1,), angles=(90.0,))]

    def cracked_area(self, cracks: WallCrack) -> list[Array]:
        return [box(0.0, cracks.a, 0.0, 1.0)]

    def transitions(self, cracks: WallCrack, limit: str, side: str) -> list[Transition]:
        return []

    def ratios(self, cracks: Any) -> dict[str, Size]:
        return {"a/width": cracks.a / cracks.thickness}

    def dataset_kind(self, crack: Any) -> str:
        return "plane"

    def error_topics(self, crack: EllipticalCrack) -> dict[str, bool]:
        return {"edge crack": True}


_LONG = Long()


class Corner(Surface):
    kind, name, methods = CornerCrack, "corner", ("full", "li2022")
    slender_mesh = False
    noun, limit_load, is_square_to_surface = "a corner crack", "net section", False
    measures: ClassVar[Measures] = {"depth": ("a", 1), "length": ("c", 1)}
    axes = (
        "x runs along the thickness and y along the width, both from the cracked corner.\n"
        "On the front x = a sin(phi) and y = c cos(phi), with phi from 0 to 90 degrees."
    )
    example = "--a 3 --c 3 --thickness 10 --width 20 --stress 100 --phi 2.5 45 87.5"

    def span(self, crack: Crack, side: str) -> tuple[float, ...]:
        return 0, 90

    def fronts(self, crack: WallCrack) -> list[FrontShape]:
        return [Ellipse((0, 90))]

    def cross_section(self, cracks: CornerCrack) -> list[Array]:
        return [box(0.0, cracks.thickness, 0.0, cracks.width)]

    def transitions(self, cracks: CornerCrack, limit: str, side: str) -> list[Transition]:
        """A ligament yields toward the face that the crack has come further toward."""
        deep, long = cracks.a / cracks.thickness, cracks.c / cracks.width
        along_a = (limit == "a/t") | ((limit == LIGAMENT) & (deep >= long) & (deep > 0))
        along_c = (limit == "c/width") | ((limit == LIGAMENT) & (deep < long))
        across = {"a": cracks.a, "width": cracks.thickness}
        return [
            _through_thickness(EdgeCrack, cracks, along_a),
            Transition(EdgeCrack, across, along_c, Axes(y_scale=cracks.width), ("a", cracks.width)),
        ]

    def wall_line(self, crack: CornerCrack) -> tuple[float, float]:
        return 0.01 * min(crack.thickness, crack.width, crack.c), crack.thickness

    def long_crack(self, crack: EllipticalCrack) -> None:
        return None

    def sketch(self) -> Sketch:
        return Sketch(
            [rectangle(-4, 4)],
            [sector(2.5, 4, 0, 90, (-4, 0))],
            WIDTH | THICKNESS | {"c": ((-4, -0.6), (0, -0.6)), "a": ((-4.6, 0), (-4.6, 2.5))},
            [("0°", (0.4, 0.35)), ("90°", (-3.5, 2.9))],
            origin=(-4, 0),
        )
