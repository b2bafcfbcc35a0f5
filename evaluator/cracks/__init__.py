"""The crack families, one module per body. docs/conventions.md draws their axes."""

import numpy as np

from ..errors import InputError
from .base import Crack
from .cylinder import Cylinder, CylinderCrack
from .embedded import Embedded, EmbeddedCrack
from .family import Family
from .hole import SIDE_SIGN, BoreCrack, Hole, HoleCracks, bore_span
from .hole_through import HoleThrough, HoleThroughCracks
from .many import CrackArray
from .part import Bar, Part, PartCrack, RoundBarCrack
from .plate import Corner, CornerCrack, Surface, SurfaceCrack
from .section import Section, SectionCrack
from .strip import Centre, CentreCrack, Edge, EdgeCrack
from .through import Through, ThroughCrack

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
    "HoleCracks",
    "HoleThroughCracks",
    "PartCrack",
    "RoundBarCrack",
    "SectionCrack",
    "SurfaceCrack",
    "ThroughCrack",
    "bore_span",
    "extreme_cracks",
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


def extreme_cracks(cracks: CrackArray) -> list[Crack]:
    """Those that reach furthest each way. A profile that fits these fits them all."""
    columns = cracks._columns
    sizes = [size for size in vars(columns).values() if isinstance(size, np.ndarray)]
    reaches = [*family_of(columns).reaches(columns), *sizes]
    return [cracks[row] for row in sorted({int(pick(r)) for r in reaches for pick in (np.argmin, np.argmax)})]
