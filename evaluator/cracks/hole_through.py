"""Through cracks at a hole in a plate. They keep the axes of the corner cracks that they grow from."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Size
from .base import Crack, Rule, ligament, size
from .front_shapes import FrontShape, Tips
from .hole_plate import SIDE_SIGN, PlateWithHole, edge_distance, hole_in_plate
from .polygons import box
from .sketch import Sketch, rectangle
from .transition import Transition


@dataclass(frozen=True)
class HoleThroughCracks(Crack):
    """A plate with an open hole, cracked through its thickness on one side or both. Right is y > 0."""

    radius: float = size("of the hole")
    thickness: float = size("of the plate")
    right: float = size("length of the right crack from the bore; 0 is none", 0.0, signed=True)
    left: float = size("length of the left crack from the bore; 0 is none", 0.0, signed=True)
    width: float = size("full width of the plate", math.inf, may_be_infinite=True)
    offset: float = size("of the hole's axis from the plate's middle, toward +y", 0.0, signed=True)

    def _rules(self) -> Iterator[Rule]:
        yield hole_in_plate(self)
        for side in SIDE_SIGN:
            yield from self._side_rules(side, getattr(self, side))
        yield (
            self.right + self.left > 0,
            lambda: (
                "there is no crack; give a length from the bore as --right (right=), --left (left=) or both"
            ),
        )

    def _side_rules(self, side: str, length: float) -> Iterator[Rule]:
        yield (
            length >= 0,
            lambda: f"{side} = {length:g} must be 0 or more; it is a length from the bore, on either side",
        )
        yield ligament(side, length, "its ligament", edge_distance(self, side) - self.radius)

    @property
    def sides(self) -> dict[str, float]:
        """The length of each crack that there is."""
        both = {"right": self.right, "left": self.left}
        return {side: length for side, length in both.items() if np.count_nonzero(length)}


class HoleThrough(PlateWithHole):
    kind, name, methods, parameter = HoleThroughCracks, "hole-through", ("hole_through",), "x"
    noun, is_through = "a through crack at the hole", True
    axes = (
        "x runs along the bore from one face, and y from the hole's axis, positive to the right.\n"
        "Each crack has two K, at the face x = 0 and at the far face."
    )
    example = "--radius 3 --thickness 6 --right 4 --width 40 --membrane 100"

    def span(self, crack: HoleThroughCracks, side: str) -> tuple[float, ...]:
        return 0.0, crack.thickness

    def faces(self, crack: HoleThroughCracks) -> list[tuple[Array, Array]]:
        x = crack.thickness * np.array([0.0, 0.0, 1.0, 1.0])
        return [
            (x, SIDE_SIGN[side] * (crack.radius + length * np.array([0.0, 1.0, 1.0, 0.0])))
            for side, length in crack.sides.items()
        ]

    def fronts(self, crack: HoleThroughCracks) -> list[FrontShape]:
        return [Tips((side,), (1, 1), (side,)) for side in crack.sides]

    def cracked_area(self, cracks: HoleThroughCracks) -> list[Array]:
        ends = (
            np.sort(SIDE_SIGN[side] * (cracks.radius + np.array([0 * length, length])), axis=0)
            for side, length in cracks.sides.items()
        )
        return [box(0.0, cracks.thickness, left, right) for left, right in ends]

    def transitions(self, cracks: HoleThroughCracks, limit: str, side: str) -> list[Transition]:
        return []

    def lengths(self, cracks: Any) -> dict[str, Size]:
        return dict.fromkeys("ac", np.maximum(cracks.right, cracks.left))

    def variant(self, cracks: HoleThroughCracks) -> Any:
        return 2 * (cracks.right > 0) + (cracks.left > 0)

    def reaches(self, cracks: Any) -> list[Array]:
        lengths = cracks.right, cracks.left
        return [cracks.radius, cracks.thickness, *lengths, *(cracks.radius + length for length in lengths)]

    def sketch(self) -> Sketch:
        return Sketch(
            [rectangle(-4.4, -1.5), rectangle(1.5, 4.4)],
            [rectangle(1.5, 3.5), rectangle(-2.7, -1.5)],
            {
                "radius": ((0, 3.4), (1.5, 3.4)),
                "width": ((-4.4, 4.6), (4.4, 4.6)),
                "right": ((1.5, -0.6), (3.5, -0.6)),
                "left": ((-2.7, -0.6), (-1.5, -0.6)),
                "thickness": ((4.9, 0), (4.9, 4)),
            },
        )
