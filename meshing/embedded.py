"""A buried crack: two quarter ellipses side by side, each reaching to its own face of the plate."""

import math
from dataclasses import replace

import numpy as np

from weightfn.cracks import EmbeddedCrack

from . import slender
from .block import cracked_block
from .checks import check_block
from .crack_plane import joined, mirrored
from .ellipse import quarter_ellipse, tube_radius
from .mesh import Mesh
from .plates import modelled_size
from .presets import Preset, growing, subdivided
from .strips import inner_mesh
from .triangles import PlaneMesh


def _far(crack: EmbeddedCrack) -> float:
    return modelled_size(crack.a, crack.c, crack.thickness, math.inf)[1]


def wide_extent(crack: EmbeddedCrack) -> tuple[float, float]:
    """How far the model of a wide plate reaches along y and along z."""
    far = min(_far(crack), slender.REACH * crack.c if slender.is_slender(crack.a, crack.c) else math.inf)
    return far, far


def rooms_beside(crack: EmbeddedCrack) -> tuple[float, float]:
    """How far the model reaches from the crack's centre, toward x = 0 and away from it."""
    far = min(_far(crack), slender.DEEPEST * crack.a if slender.is_slender(crack.a, crack.c) else math.inf)
    return min(crack.depth, far), min(crack.thickness - crack.depth, far)


def buried_block(
    crack: EmbeddedCrack,
    extent: tuple[float, float],
    preset: Preset,
    widest: tuple[float, float] = (math.inf, math.inf),
    longest: float = math.inf,
) -> Mesh:
    """`extent` and `widest` are its size and that of its largest cells, along y and along z.

    `longest` limits the cells of the front.
    """
    a, c, rooms, (y, z) = crack.a, crack.c, rooms_beside(crack), extent
    radius = tube_radius(a, c, min(min(rooms) - a, y - c))
    above, below = (
        quarter_ellipse(a, c, (room, y), radius, (False, False), preset, widest[0], longest) for room in rooms
    )
    levels = subdivided(growing(radius, 2 * max(a, c), z, preset), widest[1])
    mesh = cracked_block(joined(mirrored(above), below), levels, preset)
    check_block(mesh, (sum(rooms), y, z), math.pi * a * c / 2)
    return replace(mesh, nodes=mesh.nodes + np.array([crack.depth, 0, 0]), mirrors=(1,))


def stout_block(
    crack: EmbeddedCrack,
    extent: tuple[float, float],
    preset: Preset,
    widest: tuple[float, float] = (math.inf, math.inf),
    longest: float = math.inf,
    bend_radius: float = math.inf,
) -> tuple[Mesh, float]:
    """The same for a slender crack, and the factor by which its y must yet be stretched."""
    rooms, stretch = rooms_beside(crack), crack.c / (slender.STOUT_ASPECT * crack.a)
    mesh = slender.stout_buried_block(crack.a, rooms, stretch, extent, preset, widest, longest, bend_radius)
    return replace(mesh, nodes=mesh.nodes + np.array([crack.depth - rooms[0], 0, 0])), stretch


def boxed_mesh(crack: EmbeddedCrack, preset: Preset) -> Mesh:
    return slender.stretched(*stout_block(crack, wide_extent(crack), slender.for_needles(preset)))


def buried_mesh(crack: EmbeddedCrack, preset: Preset) -> Mesh:
    """The half y >= 0, whose front runs from -90 to 90 degrees."""
    if slender.is_slender(crack.a, crack.c):
        return boxed_mesh(crack, preset)
    return buried_block(crack, wide_extent(crack), preset)


def long_buried_mesh(crack: EmbeddedCrack, preset: Preset) -> PlaneMesh:
    """Its x runs from the crack's centre."""
    return inner_mesh(crack.a, crack.depth, crack.thickness - crack.depth, preset)
