"""The crack families, one module per body. docs/conventions.md draws their axes."""

from typing import Any

from ..errors import InputError
from .base import Crack
from .cylinder import Cylinder, CylinderCrack
from .embedded import Embedded, EmbeddedCrack
from .family import Family
from .hole import SIDE_SIGN, BoreCrack, Hole, HoleCracks, bore_span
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
    "SectionCrack",
    "SurfaceCrack",
    "ThroughCrack",
    "bore_span",
    "family_of",
]

FAMILIES: dict[type, Family] = {
    family.kind: family
    for family in (
        Surface(),
        Corner(),
        Hole(),
        Cylinder(),
        Embedded(),
        Through(),
        Edge(),
        Centre(),
        Section(),
    )
}


def family_of(crack: Any) -> Family:
    for kind, family in FAMILIES.items():
        if isinstance(crack, kind):
            return family
    names = ", ".join(kind.__name__ for kind in FAMILIES)
    raise InputError(f"the crack must be one of {names}, not a {type(crack).__name__}")
