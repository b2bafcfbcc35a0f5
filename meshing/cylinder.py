"""A surface crack in a cylinder: the plate's block, bent around the axis."""

import math
from dataclasses import replace

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import CylinderCrack, SurfaceCrack
from weightfn.cracks.cylinder import outward, radius_at

from .block import cracked_block
from .checks import ARC_TOLERANCE, check_block, checked_volume, require_close
from .ellipse import quarter_ellipse, tube_radius
from .mesh import Mesh
from .plates import LEAST_REACH, modelled_size, surface_mesh
from .presets import PRESETS, Preset, growing, subdivided

# A thin tube ovalises over a length of about R sqrt(R / t). The half model is this many of those long.
OVAL_LENGTHS = 4.0
# How far a front cell may bow from its chord, in tube radii. Each radius costs K 1.2% at the deepest point,
# and far more at the surface on the coarse mesh, which therefore gets no slack.
FRONT_BOW = 0.3


def _extent(crack: CylinderCrack) -> tuple[float, float, float]:
    """The depth, the angle and the half length that are modelled.

    A cylinder that is huge beside its crack is cut off where a flat plate would be.
    """
    depth, far, _ = modelled_size(crack.a, crack.c, crack.thickness, math.inf)
    angle, mean = far / radius_at(crack, 0), radius_at(crack, crack.thickness / 2)
    if angle < math.pi / 2:
        return depth, angle, far
    oval = OVAL_LENGTHS * mean * math.sqrt(mean / crack.thickness)
    return depth, math.pi, max(LEAST_REACH * max(crack.a, crack.c), min(oval, OVAL_LENGTHS * far))


def _section(crack: CylinderCrack, depth: Array, angle: Array) -> tuple[Array, Array]:
    """x, and the coordinate across it, in a plane normal to the axis."""
    radius = radius_at(crack, depth)
    return depth - outward(crack) * 2 * radius * np.sin(angle / 2) ** 2, radius * np.sin(angle)


def _axial(crack: CylinderCrack, flat: Mesh, lever: float) -> Mesh:
    depth, y, angle = (flat.nodes / [1, 1, lever]).T
    x, z = _section(crack, depth, angle)
    (front,) = flat.fronts
    inward = np.column_stack([np.cos(angle), 0 * angle, outward(crack) * np.sin(angle)])
    advance = front.advance[:, :1] * inward + front.advance * [0, 1, 0]
    # Half a turn on, the wall meets the crack's plane again.
    ligament = np.union1d(flat.ligament, np.flatnonzero(np.isclose(angle, np.pi)))
    return Mesh(np.column_stack([x, y, z]), flat.cells, (replace(front, advance=advance),), ligament, (1,))


def _circumferential(crack: CylinderCrack, flat: Mesh, lever: float) -> Mesh:
    depth, angle, z = (flat.nodes / [1, lever, 1]).T
    (front,), stretch = flat.fronts, radius_at(crack, depth) / lever
    down, along = front.advance[:, 0], front.advance[:, 1] * stretch
    cosine, sine = np.cos(angle), outward(crack) * np.sin(angle)
    advance = np.column_stack([down * cosine - along * sine, down * sine + along * cosine, 0 * z])
    # The stretch turns the normal of the front, along which the advance must still be one.
    normal = front.advance[front.nodes]
    advance *= np.hypot(normal[:, 0], normal[:, 1] / stretch[front.nodes])[front.station, None]
    nodes = np.column_stack([*_section(crack, depth, angle), z])
    chart = np.column_stack([depth, angle * radius_at(crack, 0)])
    return Mesh(nodes, flat.cells, (replace(front, advance=advance),), flat.ligament, (1,), chart=chart)


def _longest_front_cell(tube: float, bend_radius: float, preset: Preset) -> float:
    finer = min(1, PRESETS["standard"].front_cells / preset.front_cells)
    return finer * math.sqrt(8 * FRONT_BOW * tube * bend_radius)


def cylinder_mesh(crack: CylinderCrack, preset: Preset, longer: float = 1.0) -> Mesh:
    """A quarter of the cylinder. `longer` scales its length, to check that it is long enough."""
    if crack.inner_radius == math.inf:
        return surface_mesh(SurfaceCrack(crack.a, crack.c, crack.thickness), preset, longer)
    depth, angle, length = _extent(crack)
    # At this radius the flat block keeps its lengths, and so the tube its square section.
    lever = math.sqrt(radius_at(crack, 0) * radius_at(crack, crack.a))
    widest, axial = lever * math.pi / (0.9 * preset.front_cells), crack.direction == "axial"
    a, c = crack.a, crack.c * (1 if axial else lever / radius_at(crack, 0))
    y, z = (longer * length, lever * angle) if axial else (lever * angle, longer * length)
    radius = min(tube_radius(a, c, min(depth - a, y - c)), lever / 4)
    bent = () if axial else (widest, _longest_front_cell(radius, lever, preset))
    outline = quarter_ellipse(a, c, (depth, y), radius, (True, False), preset, *bent)
    levels = subdivided(growing(radius, 2 * max(a, c), z, preset), widest if axial else math.inf)
    flat = cracked_block(outline, levels, preset)
    check_block(flat, (depth, y, z), math.pi * a * c / 4)
    mesh = (_axial if axial else _circumferential)(crack, flat, lever)
    volume = depth * radius_at(crack, depth / 2) * angle * longer * length
    require_close("volume", checked_volume(mesh.nodes, mesh.cells), volume, ARC_TOLERANCE)
    return mesh
