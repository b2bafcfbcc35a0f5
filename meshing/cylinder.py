"""A surface crack in a cylinder: the plate's block, bent around the axis."""

import math

from weightfn.cracks import CylinderCrack, EmbeddedCylinderCrack, SurfaceCrack
from weightfn.cracks.cylinder import radius_at

from . import slender
from .bending import OVAL_LENGTHS, bent_block, oval_length, widest_cell
from .block import cracked_block
from .checks import ARC_TOLERANCE, check_block, checked_volume, require_close
from .ellipse import quarter_ellipse, tube_radius
from .mesh import Mesh
from .plates import LEAST_REACH, modelled_size, surface_mesh
from .presets import PRESETS, Preset, growing, subdivided

# How far a front cell may bow from its chord, in tube radii. Each radius costs K 1.2% at the deepest point,
# and far more at the surface on the coarse mesh, which therefore gets no slack.
FRONT_BOW = 0.3
# Scales the angle of a slender front's cells. Twice this costs K several percent, far from the deepest point.
ARC_CELL = 1.3


def modelled_extent(crack: CylinderCrack | EmbeddedCylinderCrack) -> tuple[float, float, float]:
    """The depth, the angle and the half length that are modelled.

    A cylinder that is huge beside its crack is cut off where a flat plate would be.
    """
    depth, far, _ = modelled_size(crack.a, crack.c, crack.thickness, math.inf)
    angle = far / radius_at(crack, 0)
    if angle < math.pi / 2:
        return depth, angle, far
    return (
        depth,
        math.pi,
        max(LEAST_REACH * max(crack.a, crack.c), min(oval_length(crack), OVAL_LENGTHS * far)),
    )


def longest_front_cell(tube: float, bend_radius: float, preset: Preset) -> float:
    finer = min(1, PRESETS["standard"].front_cells / preset.front_cells)
    return finer * math.sqrt(8 * FRONT_BOW * tube * bend_radius)


def slender_extent(crack: CylinderCrack | EmbeddedCylinderCrack) -> tuple[float, float, float]:
    """`modelled_extent`, for a slender crack."""
    surface, (depth, angle, length) = radius_at(crack, 0), modelled_extent(crack)
    far = slender.REACH * crack.c
    if far < surface * math.pi / 2:
        angle, length = min(angle, far / surface), min(length, far)
    # A tube much longer than this bends so easily as a beam that round-off swamps it.
    length = min(length, OVAL_LENGTHS * far, 1.5 * crack.c + oval_length(crack))
    return min(depth, slender.DEEPEST * crack.a), angle, length


def longest_arc(gap: float, radius: float, preset: Preset) -> float:
    """A parabola misses its arc by the fourth power of its angle, which must stay small beside this gap."""
    return (gap / radius) ** 0.25 * radius * ARC_CELL / preset.front_cells**0.4


def _slender_mesh(crack: CylinderCrack, preset: Preset, longer: float) -> tuple[Mesh, float]:
    """And the volume that it should have."""
    a, surface, (depth, angle, length) = crack.a, radius_at(crack, 0), slender_extent(crack)
    length, preset = length * longer, slender.for_needles(preset)
    stretch, widest = crack.c / (slender.STOUT_ASPECT * a), widest_cell(surface, preset)
    if crack.direction == "axial":
        lever = math.sqrt(surface * radius_at(crack, a))
        flat = slender.stout_block(a, stretch, (depth, length, lever * angle), preset, (math.inf, widest))
        mesh = bent_block(crack, slender.stretched(flat, stretch), lever)
    else:
        turn = longest_arc(min(a, depth - a), surface, preset)
        extent = depth, surface * angle, length
        flat = slender.stout_block(a, stretch, extent, preset, (widest, math.inf), min(widest, turn))
        mesh = bent_block(crack, flat, surface / stretch)
    return mesh, depth * radius_at(crack, depth / 2) * angle * length


def _stout_mesh(crack: CylinderCrack, preset: Preset, longer: float) -> tuple[Mesh, float]:
    """And the volume that it should have."""
    depth, angle, length = modelled_extent(crack)
    # At this radius the flat block keeps its lengths, and so the tube its square section.
    lever = math.sqrt(radius_at(crack, 0) * radius_at(crack, crack.a))
    widest, axial = widest_cell(lever, preset), crack.direction == "axial"
    a, c = crack.a, crack.c * (1 if axial else lever / radius_at(crack, 0))
    y, z = (longer * length, lever * angle) if axial else (lever * angle, longer * length)
    radius = min(tube_radius(a, c, min(depth - a, y - c)), lever / 4)
    bent = () if axial else (widest, longest_front_cell(radius, lever, preset))
    outline = quarter_ellipse(a, c, (depth, y), radius, (True, False), preset, *bent)
    levels = subdivided(growing(radius, 2 * max(a, c), z, preset), widest if axial else math.inf)
    flat = cracked_block(outline, levels, preset)
    check_block(flat, (depth, y, z), math.pi * a * c / 4)
    return bent_block(crack, flat, lever), depth * radius_at(crack, depth / 2) * angle * longer * length


def cylinder_mesh(crack: CylinderCrack, preset: Preset, longer: float = 1.0) -> Mesh:
    """A quarter of the cylinder. `longer` scales its length, to check that it is long enough."""
    if crack.inner_radius == math.inf:
        return surface_mesh(SurfaceCrack(crack.a, crack.c, crack.thickness), preset, longer)
    build = _slender_mesh if slender.is_slender(crack.a, crack.c) else _stout_mesh
    mesh, volume = build(crack, preset, longer)
    require_close("volume", checked_volume(mesh.nodes, mesh.cells), volume, ARC_TOLERANCE)
    return mesh
