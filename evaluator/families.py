"""What differs between the crack families: the front, the outline and the methods that apply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .arrays import Array
from .cracks import (
    SIDE_SIGN,
    BoreCrack,
    CentreCrack,
    CornerCrack,
    EdgeCrack,
    HoleCracks,
    SurfaceCrack,
    ThroughCrack,
)
from .errors import InputError


def _arc(a: float, c: float, start: float, end: float) -> tuple[Array, Array]:
    """The front and the ellipse's centre."""
    phi = np.radians(np.linspace(start, end, 181))
    return np.append(a * np.sin(phi), 0), np.append(c * np.cos(phi), 0)


def bore_span(hole: HoleCracks, crack: BoreCrack) -> tuple[float, float]:
    return 0 if crack.centre == 0 else -90, 0 if crack.centre == hole.thickness else 90


def _hole_outline(hole: HoleCracks) -> tuple[Array, Array]:
    arcs = []
    for side, crack in hole.sides.items():
        x, y = _arc(crack.a, crack.c, *bore_span(hole, crack))
        arcs.append((crack.centre + x, SIDE_SIGN[side] * (hole.radius + y)))
    x, y = np.hstack(arcs)
    return x, y


def _line(start: float, end: float, y: float = 0.0) -> tuple[Array, Array]:
    return np.repeat([start, end], 2), np.tile([0.0, y], 2)


@dataclass(frozen=True)
class Family:
    name: str
    parameter: str  # what tells the points of the front apart: phi_deg, y_over_t, or x for a plane crack
    span: Callable[[Any, str], tuple[float, ...]]  # of the parameter, for a crack and a side
    outline: Callable[[Any], tuple[Array, Array]]  # x and y of points whose hull holds the crack
    methods: tuple[str, ...]  # the most accurate first


FAMILIES: dict[type, Family] = {
    SurfaceCrack: Family(
        "surface", "phi_deg", lambda *_: (0, 180), lambda k: _arc(k.a, k.c, 0, 180), ("full", "kou2020")
    ),
    CornerCrack: Family(
        "corner", "phi_deg", lambda *_: (0, 90), lambda k: _arc(k.a, k.c, 0, 90), ("full", "li2022")
    ),
    ThroughCrack: Family("through", "y_over_t", lambda *_: (0, 1), lambda k: _line(0, k.a, k.thickness), ()),
    HoleCracks: Family(
        "hole", "phi_deg", lambda k, side: bore_span(k, k.sides[side]), _hole_outline, ("xu2023",)
    ),
    EdgeCrack: Family("edge", "x", lambda k, _: (k.a,), lambda k: _line(0, k.a), ("plane",)),
    CentreCrack: Family("centre", "x", lambda k, _: (-k.a, k.a), lambda k: _line(-k.a, k.a), ("plane",)),
}


def family_of(crack: Any) -> Family:
    for kind, family in FAMILIES.items():
        if isinstance(crack, kind):
            return family
    names = ", ".join(kind.__name__ for kind in FAMILIES)
    raise InputError(f"the crack must be one of {names}, not a {type(crack).__name__}")
