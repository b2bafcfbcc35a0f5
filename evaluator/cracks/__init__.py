"""The crack families, one module per body. docs/conventions.md draws their axes."""

import numpy as np

from ..errors import InputError
from .base import Crack
from .cylinder import Cylinder, CylinderCrack
from .cylinder_embedded import EmbeddedCylinder, EmbeddedCylinderCrack
from .embedded import Embedded, EmbeddedCrack
from .family import Family
from .hole import BoreCrack, Hole, HoleCracks, bore_span
from .hole_plate import SIDE_SIGN
from .hole_through import HoleThrough, HoleThroughCracks
from .many import CrackArray, columns_of, size_columns
from .part import Bar, Part, PartCrack, RoundBarCrack
from .plate import Corner, CornerCrack, Surface, SurfaceCrack
from .section import Section, SectionCrack
from .strip import Centre, CentreCrack, Edge, EdgeCrack
from .through import Through, ThroughCrack
from .through_wall import ThroughWall, ThroughWallCrack
from .weld_toe import WeldToe, WeldToeCrack

__all__ = [
    "FAMILIES",
    "SIDE_SIGN",
    "BoreCrack",
    "CentreCrack",
    "CornerCrack",
    "Crack",
    "CylinderCrack",
    "EdgeCrack",
    "EmbeddedCrack",
    "EmbeddedCylinderCrack",
    "HoleCracks",
    "HoleThroughCracks",
    "PartCrack",
    "RoundBarCrack",
    "SectionCrack",
    "SurfaceCrack",
    "ThroughCrack",
    "ThroughWallCrack",
    "WeldToeCrack",
    "bore_span",
    "extreme_cracks",
    "extreme_rows",
    "family_of",
]

FAMILIES: dict[type, Family] = {
    family.kind: family
    for family in (
        Surface(),
        Corner(),
        Hole(),
        HoleThrough(),
        Cylinder(),
        Embedded(),
        EmbeddedCylinder(),
        ThroughWall(),
        WeldToe(),
        Bar(),
        Part(),
        Through(),
        Edge(),
        Centre(),
        Section(),
    )
}


def family_of(crack: object) -> Family:
    if found := FAMILIES.get(type(crack)):
        return found.special(crack)
    for kind, family in FAMILIES.items():
        if isinstance(crack, kind):
            return family.special(crack)
    names = ", ".join(kind.__name__ for kind in FAMILIES)
    raise InputError(f"the crack must be one of {names}, not a {type(crack).__name__}")


def extreme_rows(cracks: CrackArray) -> list[int]:
    """Those that reach furthest each way. A range or a table of stress that holds these holds them all."""
    columns, sizes = columns_of(cracks), size_columns(columns_of(cracks))
    reaches = [*family_of(columns).reaches(columns), *sizes.values()]
    for path, a in sizes.items():
        if path[-1] == "a" and np.isfinite(c := sizes.get((*path[:-1], "c"), np.inf)).all():
            # An ellipse reaches sqrt(a^2 cos^2 + c^2 sin^2) in a slanting direction.
            deep, long = (a / a.max()) ** 2, (c / np.max(c)) ** 2
            reaches += [a / c, *(deep + slant * long for slant in (0.2, 0.5, 1, 2, 5))]
    return sorted({int(pick(reach)) for reach in reaches for pick in (np.argmin, np.argmax)})


def extreme_cracks(cracks: CrackArray) -> list[Crack]:
    return [cracks[row] for row in extreme_rows(cracks)]
