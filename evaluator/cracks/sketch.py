"""A family's picture, as plain shapes. Points are (across, down), within -5..5 and -1..5."""

from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ..arrays import Array

Point: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Sketch:
    solids: list[Array]
    cracks: list[Array]
    sizes: dict[str, tuple[Point, Point]]
    angles: list[tuple[str, Point]] = field(default_factory=list)
    origin: Point = (0, 0)
    axes: tuple[str, str] = ("y", "x")  # across and down


def rectangle(left: float, right: float, top: float = 0, bottom: float = 4) -> Array:
    return np.array([(left, top), (right, top), (right, bottom), (left, bottom)])


def sector(a: float, c: float, start: float, end: float, centre: Point = (0, 0)) -> Array:
    phi = np.radians(np.linspace(start, end, 61))
    rim = np.column_stack([c * np.cos(phi), a * np.sin(phi)])
    return np.add(centre, rim if end - start == 360 else np.vstack([rim, (0, 0)]))


WIDTH: dict[str, tuple[Point, Point]] = {"width": ((-4, 4.6), (4, 4.6))}
THICKNESS: dict[str, tuple[Point, Point]] = {"thickness": ((4.6, 0), (4.6, 4))}
