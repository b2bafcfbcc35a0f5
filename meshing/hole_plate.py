"""A hole in a plate of finite width.

Each side is bent as in a wide plate, but its rim is pushed out to a square that reaches the plate's edge.
Layers on top of the two squares then make up the plate's length.
"""

import math
from dataclasses import replace

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import SIDE_SIGN, HoleCracks
from weightfn.cracks.hole import edge_distance

from .block import extrude
from .checks import boundary_faces, checked_volume, require_close
from .crack_plane import Plane
from .elements import BRICK_MIRROR
from .hole import PLATE_REACH, bend, flat_cracked, flat_uncracked, tied, widest_turn
from .mesh import Mesh
from .presets import Preset, growing, steps_between, subdivided

# End effects die out within this many widths of the hole.
LENGTH_OVER_WIDTH = 1.5
VOLUME_TOLERANCE = 1e-3


def _turns(start: float, preset: Preset) -> Array:
    """From `start` to a quarter turn, with one layer's face on the square's corner."""
    corner = math.pi / 4
    near = np.geomspace(start, corner, 1 + steps_between(start, corner, preset.near_growth))
    return subdivided(np.append(near, 2 * corner), widest_turn(preset))


def _uncracked(radius: float, thickness: float, edge: float, preset: Preset, density: float) -> Mesh:
    """Its ligament's stress is read as a polynomial in radius / y, so the cells are even in that too."""
    first, cells = min(radius, thickness) / (3 * density**2), density * preset.front_cells
    outward = first * np.expm1(np.linspace(0, math.log1p((edge - radius) / first), 400))
    count = 0.3 * cells * outward / (radius + outward) * edge / (edge - radius)
    count += np.log1p(outward / first) / math.log(preset.far_growth)
    ys = np.interp(np.linspace(0, count[-1], 1 + max(round(count[-1]), round(4 * density))), count, outward)
    even = np.linspace(0, 1, 1 + round(1 + cells / 2))
    xs = thickness * (even + (1 - np.cos(np.pi * even)) / 2) / 2
    turns = _turns(math.pi / (8 * density**2), preset)
    return flat_uncracked(xs, np.append(ys[:-1], edge - radius), turns)


def _squared(flat: Mesh, radius: float, edge: float, sign: float) -> Mesh:
    mesh, (_, outward, angle) = bend(flat, radius, sign), flat.nodes.T
    beyond = edge / np.maximum(np.cos(angle), np.sin(angle)) - edge
    stretch = 1 + beyond * outward / (edge - radius) / (radius + outward)
    return replace(mesh, nodes=mesh.nodes * np.column_stack([np.ones_like(angle), stretch, stretch]))


def _lengthened(side: Mesh, levels: Array) -> Mesh:
    """`levels` begin at the side's top."""
    faces = boundary_faces(side.cells)
    faces = faces[(side.nodes[faces, 2] > levels[0] * (1 - 1e-9)).all(axis=1)]
    top, quads = np.unique(faces, return_inverse=True)
    nodes, layers = extrude(Plane(side.nodes[top, :2], quads.reshape(-1, 8), np.empty(0)), levels)
    used = np.unique(layers[layers >= len(top)])
    number = np.concatenate([top, np.zeros(len(nodes) - len(top), int)])
    number[used] = len(side.nodes) + np.arange(len(used))
    first, second = (nodes[layers[..., corner], :2] - nodes[layers[..., 0], :2] for corner in (1, 3))
    clockwise = first[..., 0] * second[..., 1] < first[..., 1] * second[..., 0]
    layers[clockwise] = layers[clockwise][:, BRICK_MIRROR]
    return replace(
        side,
        nodes=np.vstack([side.nodes, nodes[used]]),
        cells=np.vstack([side.cells, number[layers].reshape(-1, 20)]),
        fronts=tuple(front.renumbered(0, len(used)) for front in side.fronts),
    )


def _plate(flats: dict[str, Mesh], radius: float, reach: float, preset: Preset) -> dict[str, Mesh]:
    edges = {side: radius + flat.nodes[:, 1].max() for side, flat in flats.items()}
    sides = {side: _squared(flats[side], radius, edges[side], sign) for side, sign in SIDE_SIGN.items()}
    width, thickness, top = sum(edges.values()), np.ptp(flats["right"].nodes[:, 0]), max(edges.values())
    if min(edges.values()) < reach * (1 - 1e-12):
        top = LENGTH_OVER_WIDTH * max(top, min(max(width, thickness), reach))
        sides = {
            side: _lengthened(mesh, growing(edges[side], top, top, preset)) for side, mesh in sides.items()
        }
    volume = sum(checked_volume(mesh.nodes, mesh.cells) for mesh in sides.values())
    require_close("volume", volume, (width * top - math.pi * radius**2 / 2) * thickness, VOLUME_TOLERANCE)
    return sides


def _tied(sides: dict[str, Mesh], hole: HoleCracks | None) -> Mesh:
    across = np.vstack([mesh.nodes for mesh in sides.values()])
    return tied(sides, np.abs(across[:, 1]) <= 1e-9 * across[:, 2], across[:, [0, 2]], hole)


def hole_plate_mesh(hole: HoleCracks, preset: Preset) -> Mesh:
    """The fronts come in the order of `hole.sides`. An edge too far away to matter is brought nearer."""
    reach = PLATE_REACH * max(hole.thickness, *(hole.radius + crack.c for crack in hole.sides.values()))
    flats = {}
    for side in SIDE_SIGN:
        edge = min(edge_distance(hole, side), reach)
        flats[side] = (
            flat_cracked(hole, hole.sides[side], edge - hole.radius, preset, _turns)
            if side in hole.sides
            else _uncracked(hole.radius, hole.thickness, edge, preset, 1.0)
        )
    return _tied(_plate(flats, hole.radius, reach, preset), hole)


def open_hole_mesh(radius: float, thickness: float, edges: dict[str, float], preset: Preset) -> Mesh:
    """The plate with no crack, fine enough to give the stress on both ligaments."""
    reach = 4 * PLATE_REACH * max(radius, thickness)
    flats = {side: _uncracked(radius, thickness, min(edges[side], reach), preset, 1.8) for side in SIDE_SIGN}
    return _tied(_plate(flats, radius, reach, preset), None)
