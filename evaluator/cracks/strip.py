"""Plane cracks in a long strip."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from ..arrays import Array, Size
from .base import Crack, Rule, ligament, size
from .family import Family, Measures, band
from .front_shapes import FrontShape, Tips
from .many import resized
from .polygons import strip
from .sketch import WIDTH, Sketch, rectangle
from .transition import Transition


@dataclass(frozen=True)
class EdgeCrack(Crack):
    """A plane crack from x = 0 to a, in a long strip."""

    a: float = size("depth of the crack")
    width: float = size("full width of the strip", math.inf, may_be_infinite=True)

    def _rules(self) -> Iterator[Rule]:
        yield ligament("a", self.a, "width", self.width)


@dataclass(frozen=True)
class CentreCrack(Crack):
    """A plane crack from x = -a to a, in the middle of a long strip."""

    a: float = size("half the length of the crack")
    width: float = size("full width of the strip", math.inf, may_be_infinite=True)

    def _rules(self) -> Iterator[Rule]:
        yield ligament("2a", 2 * self.a, "width", self.width)


def _sketch(start: float, origin: float, tip: float) -> Sketch:
    sizes = WIDTH | {"a": ((origin, 1.2), (tip, 1.2))}
    return Sketch([rectangle(-4, 4)], [rectangle(start, tip, 1.9, 2.1)], sizes, [], (origin, 2), ("x", "z"))


def narrowed(cracks: Any, shift: Size) -> Crack:
    """Cracks that have moved toward an edge, as central in a plate twice as wide as the way to that edge."""
    return resized(cracks, {("width",): cracks.width - 2 * np.abs(shift)})


class Plane(Family):
    """A crack along x, through the thickness of a body that has no y."""

    parameter, varies_along_y, is_through = "x", False, True

    def fronts(self, crack: Any) -> list[FrontShape]:
        return [Tips(("a",), (1,))]

    def cross_section(self, cracks: EdgeCrack | CentreCrack) -> list[Array]:
        return [strip(*self.depths(cracks))]

    def cracked_area(self, cracks: Any) -> list[Array]:
        return [strip(0.0, cracks.a)]

    def transitions(self, cracks: EdgeCrack | CentreCrack, limit: str, side: str) -> list[Transition]:
        return []


class Edge(Plane):
    kind, name, methods = EdgeCrack, "edge", ("plane",)
    noun, limit_load, depth_along = "an edge crack through the plate", "net section", "width"
    measures: ClassVar[Measures] = {"depth": ("a", 1), "length": ("a", 1)}
    axes = "x runs along the crack from the cracked edge.\nThere is one K, at the tip x = a."
    example = '--a 3 --width 10 --stress "100*(1 - 2*x/w)"'

    def span(self, crack: EdgeCrack | CentreCrack, side: str) -> tuple[float, ...]:
        return (crack.a,)

    def faces(self, crack: EdgeCrack | CentreCrack) -> list[tuple[Array, Array]]:
        return [band(0, crack.a)]

    def ratios(self, cracks: EdgeCrack) -> dict[str, Size]:
        return {"a/width": cracks.a / cracks.width}

    def dataset_kind(self, crack: EdgeCrack) -> str:
        return "plane"

    def error_topics(self, crack: EdgeCrack) -> dict[str, bool]:
        return {"edge crack": True}

    def sketch(self) -> Sketch:
        return _sketch(-4, -4, -0.5)


class Centre(Plane):
    kind, name, methods = CentreCrack, "centre", ("plane",)
    noun, limit_load, depth_along = "a centre crack through the plate", "through a plate", "width"
    is_square_to_surface = False
    measures: ClassVar[Measures] = {"length": ("a", 0.5)}
    axes = "x runs along the crack from its middle.\nThere is one K at each tip, x = -a and x = a."
    example = '--a 3 --width 20 --stress "100 + 5*x"'

    def span(self, crack: EdgeCrack | CentreCrack, side: str) -> tuple[float, ...]:
        return -crack.a, crack.a

    def faces(self, crack: EdgeCrack | CentreCrack) -> list[tuple[Array, Array]]:
        return [band(-crack.a, crack.a)]

    def fronts(self, crack: CentreCrack) -> list[FrontShape]:
        return [Tips(("a",), (-1, 1))]

    def cracked_area(self, cracks: CentreCrack) -> list[Array]:
        return [strip(-cracks.a, cracks.a)]

    def recentred(self, cracks: CentreCrack, shift: Size) -> Crack:
        return narrowed(cracks, shift)

    def ratios(self, cracks: CentreCrack) -> dict[str, Size]:
        return {"2a/width": 2 * cracks.a / cracks.width}

    def dataset_kind(self, crack: CentreCrack) -> str | None:
        return None if np.all(crack.width == math.inf) else "plane"

    def error_topics(self, crack: CentreCrack) -> dict[str, bool]:
        return {"centre crack": True}

    def variant(self, cracks: CentreCrack) -> Any:
        return cracks.width == math.inf

    def depths(self, crack: EdgeCrack | CentreCrack) -> tuple[float, float]:
        return -crack.width / 2, crack.width / 2

    def sketch(self) -> Sketch:
        return _sketch(-2.2, 0, 2.2)
