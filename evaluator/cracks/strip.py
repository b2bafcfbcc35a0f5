"""Plane cracks in a long strip."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..arrays import Array
from .base import Crack, Rule, ligament, size
from .family import Family, band
from .sketch import WIDTH, Sketch, rectangle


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


class Edge(Family):
    kind, name, methods, parameter = EdgeCrack, "edge", ("plane",), "x"
    depth_along = "width"
    axes = "x runs along the crack from the cracked edge.\nThere is one K, at the tip x = a."
    example = '--a 3 --width 10 --stress "100*(1 - 2*x/w)"'

    def span(self, crack: EdgeCrack | CentreCrack, side: str) -> tuple[float, ...]:
        return (crack.a,)

    def faces(self, crack: EdgeCrack | CentreCrack) -> list[tuple[Array, Array]]:
        return [band(0, crack.a)]

    def sketch(self) -> Sketch:
        return _sketch(-4, -4, -0.5)


class Centre(Family):
    kind, name, methods, parameter = CentreCrack, "centre", ("plane",), "x"
    depth_along = "width"
    axes = "x runs along the crack from its middle.\nThere is one K at each tip, x = -a and x = a."
    example = '--a 3 --width 20 --stress "100 + 5*x"'

    def span(self, crack: EdgeCrack | CentreCrack, side: str) -> tuple[float, ...]:
        return -crack.a, crack.a

    def faces(self, crack: EdgeCrack | CentreCrack) -> list[tuple[Array, Array]]:
        return [band(-crack.a, crack.a)]

    def variant(self, cracks: Any) -> Any:
        return cracks.width == math.inf

    def depths(self, crack: EdgeCrack | CentreCrack) -> tuple[float, float]:
        return -crack.width / 2, crack.width / 2

    def sketch(self) -> Sketch:
        return _sketch(-2.2, 0, 2.2)
