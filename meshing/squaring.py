"""Cutting a crack's cells square to y, before they are stretched along it.

A wall hinges about a deep, slender crack by far more than it strains. A long cell follows that motion without
strain only if y is the same across each of its sections, and midway at the middle one. Cells that follow the
front's normals do not, and so they lock: K is then off by up to 4%, in waves along the front.
"""

from dataclasses import replace

import numpy as np

from weightfn.arrays import Array

from .crack_plane import Outline
from .ellipse import core_patch, front_at
from .mesh import Mesh

# In degrees. Nearer to its end the front turns, and the cells must turn with it.
SQUARE_FROM, SQUARE_WITHIN = 7.0, 13.0


def _ramp(phi: Array, start: float) -> Array:
    share = np.clip((phi - start) / SQUARE_WITHIN, 0, 1)
    return share**2 * (3 - 2 * share)


def squared(outline: Outline, box_cells: int) -> Outline:
    """For a quarter ellipse whose box is all of its plane. The normals then give only the cells' sections."""
    phi, (a, c), collar = outline.parameter, outline.front.max(axis=0), outline.collar.copy()
    share, y = _ramp(phi, SQUARE_FROM), outline.front[:, 1].copy()
    y[1::2] += share[1::2] * ((y[:-1:2] + y[2::2]) / 2 - y[1::2])
    front, normal = front_at(a, c, np.where(share > 0, np.arccos(y / c), np.radians(phi)))
    normal[:, 1] *= 1 - share
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)

    strip = slice(outline.front_row - box_cells, outline.front_row + box_cells + 1)
    outer = collar[-1, strip.stop - 1 :, 0]
    # How far each row has come from the tube to the box's edge, whose corner must stay where it is.
    to_edge = np.pad((outer - outer[0]) / (outer[-1] - outer[0]), (strip.stop - 1, 0))
    corner = phi[np.isclose(collar[:, -1, 1], collar[0, -1, 1], rtol=1e-12)].max()
    on_edge = _ramp(phi, max(corner, SQUARE_FROM))
    shares = np.outer(share, 1 - to_edge) + np.outer(on_edge, to_edge)
    collar[..., 0] += np.outer(front[:, 0] - outline.front[:, 0], 1 - to_edge)
    collar[..., 1] += shares * (front[:, 1:] - collar[..., 1])
    across = np.linspace(-outline.radius, outline.radius, 2 * box_cells + 1)
    collar[:, strip] = front[:, None] + across[:, None] * normal[:, None]

    core = core_patch(collar[:, 0], 2 * len(outline.patches[0].top) - 2)
    axis = core.left.copy()
    axis[:, 1] += share[::-2][: len(axis)] * (core.right[:, 1] - axis[:, 1])
    patches = [replace(core, left=axis), *outline.patches[1:]]
    return replace(outline, front=front, normal=normal, collar=collar, patches=patches)


def advancing_along_normals(box: Mesh) -> Mesh:
    """J needs the front to advance along the ellipse's own normal, and not along the squared sections."""
    (front,) = box.fronts
    points = box.nodes[front.nodes]
    normal = points / np.append(points.max(axis=0)[:2], 1) ** 2
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    advance = np.linalg.norm(front.advance, axis=1, keepdims=True) * normal[front.station]
    return replace(box, fronts=(replace(front, advance=advance),))
