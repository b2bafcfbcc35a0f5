"""Each body's mesher, and the revision of its results."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from weightfn.cracks import Crack, EmbeddedCylinderCrack, HoleCracks, family_of

from .cylinder import cylinder_mesh
from .cylinder_embedded import buried_cylinder_mesh, is_boxed
from .embedded import buried_mesh, long_buried_mesh
from .hole import hole_mesh
from .hole_plate import hole_plate_mesh
from .hole_through import hole_through_mesh
from .joint import USUAL, Joint, joint_section
from .long import long_section
from .mesh import Mesh
from .part.mesher import part_mesh
from .plates import corner_mesh, surface_mesh
from .presets import Preset
from .section.mesher import section_mesh
from .slender import is_longer_than_stout, is_slender
from .strips import edge_mesh, inner_mesh
from .through import through_mesh
from .through_wall import through_wall_mesh
from .weld_toe import toe_mesh


class Mesher(NamedTuple):
    """Raise `revision` when any edit, here or in the solver, changes this body's results.

    A sweep's cache is keyed on it, and tests/pipeline/test_revisions.py fails until it is raised.
    """

    build: Callable[[Any, Preset], Any]
    revision: int
    recorded_as: str = ""  # its name in caches and manifests, if that is not its own
    variant: Callable[[Any], str | None] = lambda crack: None  # the key in VARIANTS of such a crack


# The revisions of those cracks whose results change apart from the rest of their body's.
VARIANTS = {"slender": 2, "buried-circumferential": 2, "buried-boxed": 1}


def _slender_if(is_stretched: Callable[[float, float], bool]) -> Callable[[Any], str | None]:
    return lambda crack: "slender" if is_stretched(crack.a, crack.c) else None


def _buried_variant(crack: EmbeddedCylinderCrack) -> str | None:
    if crack.inner_radius == math.inf:
        return "slender" if is_slender(crack.a, crack.c) else None
    if is_boxed(crack):
        return "buried-boxed"
    return "buried-circumferential" if crack.direction == "circumferential" else None


def _hole_mesh(hole: HoleCracks, preset: Preset) -> Mesh:
    return (hole_mesh if hole.width == math.inf else hole_plate_mesh)(hole, preset)


MESHERS = {
    "surface": Mesher(surface_mesh, 1, variant=_slender_if(is_slender)),
    "corner": Mesher(corner_mesh, 1),
    "through": Mesher(through_mesh, 1),
    "hole": Mesher(_hole_mesh, 1),
    "cylinder": Mesher(cylinder_mesh, 1, variant=_slender_if(is_slender)),
    "through-wall": Mesher(through_wall_mesh, 1),
    "toe": Mesher(toe_mesh, 1, variant=_slender_if(is_longer_than_stout)),
    "long-toe": Mesher(
        lambda crack, preset: section_mesh(joint_section(Joint.of(crack, USUAL)), crack.a, preset), 1
    ),
    "section": Mesher(lambda cracked, preset: section_mesh(cracked[0], cracked[1], preset), 1),
    "hole-through": Mesher(hole_through_mesh, 1),
    "long": Mesher(lambda crack, preset: section_mesh(long_section(crack), crack.a, preset), 1),
    "part": Mesher(lambda cracked, preset: part_mesh(cracked[0], cracked[1], preset), 3),
    "bar": Mesher(lambda cracked, preset: part_mesh(cracked[0], cracked[1], preset), 2, "part"),
    "embedded": Mesher(buried_mesh, 1, variant=_slender_if(is_slender)),
    "long-embedded": Mesher(long_buried_mesh, 1),
    "cylinder-embedded": Mesher(buried_cylinder_mesh, 1, variant=_buried_variant),
    "edge": Mesher(lambda crack, preset: edge_mesh(crack.a, crack.width, preset), 1),
    "centre": Mesher(lambda crack, preset: inner_mesh(crack.a, crack.width / 2, crack.width / 2, preset), 1),
}


def mesh_of(crack: Crack, preset: Preset) -> Any:
    return MESHERS[family_of(crack).mesher].build(crack, preset)
