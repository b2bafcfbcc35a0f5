"""Corner and surface cracks at a hole in a plate."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from ..arrays import Array, Size
from ..errors import InputError
from .base import Crack, EllipticalCrack, Rule, ligament, size
from .family import Measures, arc
from .front_shapes import Ellipse, FrontShape
from .hole_plate import SIDE_SIGN, PlateWithHole, edge_distance, hole_in_plate
from .hole_through import HoleThroughCracks
from .many import unchecked
from .polygons import ellipse
from .sketch import Sketch, rectangle, sector
from .transition import LIGAMENT, Transition, opened_to_face

# A crack in the bore that would open into a corner crack this deep, over the thickness, nears both faces.
DEEPEST_CORNER = 0.9


@dataclass(frozen=True)
class BoreCrack(EllipticalCrack):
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
    right: BoreCrack | None = field(default=None, metadata={"crack": BoreCrack})
    left: BoreCrack | None = field(default=None, metadata={"crack": BoreCrack})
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


def at_corner(hole: HoleCracks, crack: BoreCrack) -> bool | Array:
    return (crack.centre == 0) | (crack.centre == hole.thickness)


def beyond_middle(hole: HoleCracks, crack: BoreCrack) -> bool | Array:
    return 2 * crack.centre > hole.thickness


def bore_span(hole: HoleCracks, crack: BoreCrack) -> tuple[float, float]:
    return 0 if crack.centre == 0 else -90, 0 if crack.centre == hole.thickness else 90


class Hole(PlateWithHole):
    kind: ClassVar[type] = HoleCracks
    name, noun, title = "hole", "a corner crack", "cracks at a hole"
    methods: ClassVar[tuple[str, ...]] = ("full", "xu2023")
    fallback: ClassVar[str | None] = "xu2023"
    measures: ClassVar[Measures] = {name: (f"right_{name}", 1) for name in ("a", "c", "centre")}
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

    def fronts(self, crack: HoleCracks) -> list[FrontShape]:
        return [
            Ellipse(bore_span(crack, one), side)
            if at_corner(crack, one)
            else Ellipse((-90, 90), side, centre="centre", deepest_is_c=True)
            for side, one in crack.sides.items()
        ]

    def ellipse_on(self, crack: HoleCracks, side: str) -> BoreCrack:
        return crack.sides[side]

    def from_centre(self, cracks: Any, side: str, x: Array, y: Array) -> tuple[Array, Array]:
        return cracks.sides[side].centre[:, None] + x, SIDE_SIGN[side] * (cracks.radius[:, None] + y)

    def lengths(self, cracks: HoleCracks) -> dict[str, Size]:
        both = cracks.sides.values()
        return {"a": np.max([one.a for one in both], axis=0), "c": np.max([one.c for one in both], axis=0)}

    def cracked_area(self, cracks: HoleCracks) -> list[Array]:
        areas = []
        for side, one in cracks.sides.items():
            # Cracks that are taken together all lie at one corner, or all in the bore.
            centre, thickness = np.ravel(one.centre)[0], np.ravel(cracks.thickness)[0]
            span = 0 if centre == 0 else -90, 0 if centre == thickness else 90
            area = ellipse(one.a, one.c, span, one.centre, cracks.radius)
            areas.append(area if side == "right" else area[..., ::-1, :] * [1, -1])
        return areas

    def transitions(self, cracks: HoleCracks, limit: str, side: str) -> list[Transition]:
        """A crack on the other side of the hole breaks through with this one."""
        plate = {name: getattr(cracks, name) for name in ("radius", "thickness", "width", "offset")}
        lengths, thickness = {name: one.c for name, one in cracks.sides.items()}, cracks.thickness
        through = Transition(HoleThroughCracks, plate | lengths, through=("c", thickness))
        if limit != "a/depth":
            return [through] if limit in ("a/t", LIGAMENT) else []
        one = cracks.sides[side]
        opened, is_far = opened_to_face(one.a, one.c, one.centre, thickness), beyond_middle(cracks, one)
        nears_both = opened["a"] >= DEEPEST_CORNER * thickness
        return [replace(through, applies=nears_both)] + [
            Transition(
                HoleCracks,
                vars(cracks) | {side: unchecked(BoreCrack, opened | {"centre": thickness * float(far)})},
                np.logical_not(nears_both) & (is_far == far),
            )
            for far in (False, True)
        ]

    def variant(self, cracks: HoleCracks) -> Any:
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
