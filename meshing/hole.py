"""Cracks at a hole: one block per side, bent a quarter turn around the bore and tied to the other."""

import math
from collections.abc import Callable
from dataclasses import astuple, replace

import numpy as np
from scipy import sparse

from weightfn.arrays import Array
from weightfn.cracks import SIDE_SIGN, BoreCrack, HoleCracks

from .block import cracked_block, extrude
from .checks import ARC_TOLERANCE, boundary_faces, check_block, checked_volume, require_close
from .crack_plane import joined, mesh_uncracked, mirrored
from .elements import BRICK_MIRROR
from .ellipse import quarter_ellipse, tube_radius
from .mesh import Mesh, Tie
from .presets import Preset, growing
from .tie import face_interpolation

# The plate's rim is this many times further out than the furthest crack tip, or the thickness.
PLATE_REACH = 50.0


def widest_turn(preset: Preset) -> float:
    return math.pi / 2 / (0.6 * preset.front_cells)


def _turns(start: float, preset: Preset) -> Array:
    """Layer angles from `start` to a quarter turn: geometric, until they reach the widest allowed."""
    widest, angles = widest_turn(preset), [start]
    while angles[-1] * (preset.near_growth - 1) < widest and angles[-1] * preset.near_growth < math.pi / 4:
        angles.append(angles[-1] * preset.near_growth)
    even = np.linspace(angles[-1], math.pi / 2, 1 + math.ceil((math.pi / 2 - angles[-1]) / widest - 0.123))
    return np.concatenate([angles[:-1], even])


def flat_cracked(
    hole: HoleCracks, crack: BoreCrack, rim: float, preset: Preset, turns: Callable[[float, Preset], Array]
) -> Mesh:
    """The side before it is bent: y runs from the bore, and z is the angle."""
    a, c, rooms = crack.a, crack.c, (crack.centre, hole.thickness - crack.centre)
    radius = tube_radius(a, c, min(rim - c, *(room - a for room in rooms if room > 0)))
    radius = min(radius, hole.radius / 4)
    free_ends = (0 in rooms, True)
    halves = [
        turn(quarter_ellipse(a, c, (room, rim), radius, free_ends, preset))
        for room, turn in zip(rooms, (mirrored, lambda outline: outline))
        if room > 0
    ]
    # At this distance from the axis the bent tube is square: midway, by ratio, along the front.
    lever = math.sqrt(hole.radius * (hole.radius + c))
    outline = joined(*halves) if len(halves) == 2 else halves[0]
    mesh = cracked_block(outline, lever * turns(radius / lever, preset), preset)
    check_block(mesh, (hole.thickness, rim, lever * math.pi / 2), len(halves) * math.pi * a * c / 4)
    return replace(mesh, nodes=mesh.nodes / [1, 1, lever] + [crack.centre, 0, 0])


def flat_uncracked(xs: Array, ys: Array, turns: Array) -> Mesh:
    plane = mesh_uncracked(xs, ys)
    nodes, layers = extrude(plane, np.concatenate([[0], turns]))
    used, cells = np.unique(layers, return_inverse=True)
    return Mesh(nodes[used], cells.reshape(-1, 20), (), np.arange(len(plane.nodes)))


def bend(flat: Mesh, radius: float, sign: float) -> Mesh:
    x, outward, angle = flat.nodes.T
    radial = np.stack([0 * angle, sign * np.sin(np.pi / 2 - angle), np.sin(angle)], axis=1)
    nodes = np.outer(x, [1, 0, 0]) + (radius + outward)[:, None] * radial
    cells = flat.cells if sign > 0 else flat.cells[:, BRICK_MIRROR]
    ring = np.pi / 4 * ((radius + outward.max()) ** 2 - radius**2) * np.ptp(x)
    require_close("volume", checked_volume(nodes, cells), ring, ARC_TOLERANCE)
    fronts = [replace(f, advance=f.advance * [1, 0, 0] + f.advance[:, 1:2] * radial) for f in flat.fronts]
    return Mesh(nodes, cells, tuple(fronts), flat.ligament)


def _flat_side(hole: HoleCracks, side: str, preset: Preset) -> Mesh:
    rim = PLATE_REACH * max(hole.thickness, *(hole.radius + crack.c for crack in hole.sides.values()))
    if side in hole.sides:
        return flat_cracked(hole, hole.sides[side], rim, preset, _turns)
    ys = np.concatenate([[0], growing(min(hole.radius, hole.thickness) / 4, 4 * hole.radius, rim, preset)])
    xs = np.linspace(0, hole.thickness, 1 + round(preset.front_cells / 2))
    return flat_uncracked(xs, ys, _turns(math.pi / 8, preset))


def _side_by_side(first: Mesh, second: Mesh) -> Mesh:
    shift, extra = len(first.nodes), len(second.nodes)
    fronts = [front.renumbered(0, extra) for front in first.fronts]
    fronts += [front.renumbered(shift, 0) for front in second.fronts]
    cells = np.vstack([first.cells, second.cells + shift])
    ligament = np.concatenate([first.ligament, second.ligament + shift])
    return Mesh(np.vstack([first.nodes, second.nodes]), cells, tuple(fronts), ligament)


def tied(
    sides: dict[str, Mesh],
    meeting: Array,
    places: Array,
    hole: HoleCracks | None,
    uncracked_leads: bool = False,
) -> Mesh:
    """`meeting` marks the nodes of both sides that lie in y = 0, and `places` says where in that plane."""
    mesh, cracks = _side_by_side(sides["right"], sides["left"]), hole.sides if hole else {}
    faces = boundary_faces(mesh.cells)
    faces = faces[meeting[faces].all(axis=1)]
    on_right = faces[:, 0] < len(sides["right"].nodes)
    top = {"right": faces[on_right], "left": faces[~on_right]}
    # The coarser face leads, so no gap opens. Ties go by the crack's size, so that mirroring is exact.
    leader, follower = sorted(
        top,
        key=lambda s: (
            uncracked_leads and s in cracks,
            len(top[s]),
            astuple(cracks[s]) if s in cracks else (),
        ),
    )
    followers = np.unique(top[follower])
    weights: sparse.csr_array = face_interpolation(places, top[leader], places[followers])
    return replace(mesh, tie=Tie(followers, np.unique(top[leader]), weights))


def hole_mesh(hole: HoleCracks, preset: Preset) -> Mesh:
    """A wide plate. The fronts come in the order of `hole.sides`."""
    flat = {side: _flat_side(hole, side, preset) for side in SIDE_SIGN}
    sides = {side: bend(flat[side], hole.radius, sign) for side, sign in SIDE_SIGN.items()}
    flat_nodes = np.vstack([block.nodes for block in flat.values()])
    return tied(sides, np.isclose(flat_nodes[:, 2], np.pi / 2), flat_nodes[:, :2], hole)


def symmetric_hole_mesh(hole: HoleCracks, preset: Preset) -> Mesh:
    """The right side alone, mirrored: two equal cracks with no tie, to check the tie against."""
    return replace(bend(_flat_side(hole, "right", preset), hole.radius, 1.0), mirrors=(1,))
