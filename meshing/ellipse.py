"""The outline of a quarter-ellipse in the corner of a rectangle.

Rows of cells follow the front's normals: inward to a four-sided core, outward to a box around the
crack. Rectangular patches carry on to the edges of the plate. Sizes are real lengths, so a slender
ellipse keeps a square tube.
"""

import numpy as np
from scipy.optimize import brentq

from weightfn.arrays import Array

from .crack_plane import Outline, Patch, rectangle
from .presets import Preset, growing, steps_between, subdivided

# The tube's radius, over the sharpest radius of curvature or over the thinnest ligament.
TUBE_OVER_CURVATURE = 0.22
TUBE_OVER_LIGAMENT = 0.4
# The core of a circular crack reaches this share of the radius on the axes. Its corner bulges as a
# square's would, raised to a power below one, to share the kink with the collar.
CORE_REACH = 0.45
CORE_SQUARENESS = 0.8
# A plate edge nearer than this many box margins becomes the box's edge, which avoids a sliver.
EDGE_CAPTURE = 1.7
# Front cells for the turn of the normal, per cell of `Preset.front_cells`.
TURNING_CELLS = 0.7


def tube_radius(a: float, c: float, ligament: float) -> float:
    return min(TUBE_OVER_CURVATURE * min(a, c) ** 2 / max(a, c), TUBE_OVER_LIGAMENT * ligament)


def with_midpoints(values: Array) -> Array:
    return np.interp(np.arange(2 * len(values) - 1) / 2, np.arange(len(values)), values)


def _front_angles(
    a: float, c: float, free_ends: tuple[bool, bool], preset: Preset, longest: float
) -> tuple[Array, int]:
    """phi at the stations, and the station where the normal points at 45 degrees."""
    phi = np.pi / 4 * (1 - np.cos(np.linspace(0, np.pi, 2001)))
    turning = a * c / ((a * np.cos(phi)) ** 2 + (c * np.sin(phi)) ** 2)
    squared = (preset.front_cells / (np.pi / 2)) ** 2 * (1 + (TURNING_CELLS * turning) ** 2)
    growth = preset.front_growth
    offset = np.radians(preset.surface_cell_deg) / (growth - 1)
    for free, distance in zip(free_ends, (phi, np.pi / 2 - phi)):
        squared += free / (np.log(growth) * (distance + offset)) ** 2
    squared = np.maximum(squared, (c * np.sin(phi) / longest) ** 2)
    cells = np.concatenate([[0], np.cumsum(np.sqrt(squared[1:]) * np.diff(phi))])
    split = np.interp(np.arctan2(a, c), phi, cells)
    before, after = (max(2, round(span)) for span in (split, cells[-1] - split))
    marks = np.concatenate([np.linspace(0, split, before + 1)[:-1], np.linspace(split, cells[-1], after + 1)])
    return with_midpoints(np.interp(marks, cells, phi)), 2 * before


def front_at(a: float, c: float, phi: Array) -> tuple[Array, Array]:
    """Points and outward unit normals."""
    unit = np.stack([np.sin(phi), np.sin(np.pi / 2 - phi)], axis=-1)
    normal = unit * [c, a]
    return unit * [a, c], normal / np.linalg.norm(normal, axis=-1, keepdims=True)


def _core_edge(a: float, c: float, phi: Array) -> Array:
    front, normal = front_at(a, c, phi)
    to_major_axis = min(a / c, c / a) * np.hypot(a * np.cos(phi), c * np.sin(phi))
    reach = CORE_REACH / normal.max(axis=1) ** CORE_SQUARENESS
    return front - ((1 - reach) * to_major_axis)[:, None] * normal


def core_patch(edge: Array, split: int) -> Patch:
    top, right = edge[: split + 1 : 2], edge[: split - 1 : -2]

    def like(side: Array, end: Array) -> Array:
        length = np.cumsum([0, *np.linalg.norm(np.diff(side, axis=0), axis=1)])
        return np.outer(length / length[-1], end)

    return Patch(like(top, right[0]), top, like(right, top[0]), right, cracked=True)


def _box_edge(a: float, c: float, phi: Array, corner: Array) -> tuple[Array, int]:
    """Where the normals meet the box, nudged so that one meets its corner; and that one's station."""

    def miss(angle: float) -> float:
        point, normal = front_at(a, c, np.array(angle))
        return (corner - point) @ [normal[1], -normal[0]]

    aimed, ends = brentq(miss, 0, np.pi / 2), phi[::2]
    nearest = int(np.clip(np.abs(ends - aimed).argmin(), 1, len(ends) - 2))
    front, normal = front_at(a, c, np.interp(ends, [0, ends[nearest], np.pi / 2], [0, aimed, np.pi / 2]))
    with np.errstate(divide="ignore"):
        edge = front + ((corner - front) / np.abs(normal)).min(axis=1)[:, None] * normal
    edge[: nearest + 1, 1], edge[nearest:, 0] = corner[1], corner[0]
    return np.stack([with_midpoints(edge[:, 0]), with_midpoints(edge[:, 1])], axis=1), 2 * nearest


def _rows(start: Array, end: Array, radius: float, count: int) -> Array:
    """(stations, count, 2): nodes after `start` up to `end`, growing with distance from the front."""
    length = np.linalg.norm(end - start, axis=1)[:, None]
    share = radius * ((1 + length / radius) ** (np.arange(1, count + 1) / count) - 1) / length
    return start[:, None] + share[..., None] * (end - start)[:, None]


def quarter_ellipse(
    a: float,
    c: float,
    extent: tuple[float, float],
    radius: float,
    free_ends: tuple[bool, bool],
    preset: Preset,
    widest: float = np.inf,
    longest: float = np.inf,
) -> Outline:
    """`free_ends` says whether the front meets a free surface at phi = 0 and at phi = 90.

    For a plane that will be bent, `widest` limits the cells along y beyond the crack, and `longest` those
    on its front.
    """
    phi, split = _front_angles(a, c, free_ends, preset, longest)
    front, normal = front_at(a, c, phi)
    margin = min(a, c)

    def beyond(size: float, edge: float) -> Array:
        if edge - size < EDGE_CAPTURE * margin:
            return np.array([edge])
        return size + growing(margin, max(a, c), edge - size, preset)

    far_x, far_y = beyond(a, extent[0]), subdivided(beyond(c, extent[1]), widest)
    box, turn = _box_edge(a, c, phi, np.array([far_x[0], far_y[0]]))
    core = _core_edge(a, c, phi)
    strip = front[:, None] + np.linspace(-radius, radius, 2 * preset.box_cells + 1)[:, None] * normal[:, None]
    inward = _rows(strip[:, 0], core, radius, steps_between(radius, 0.7 * margin, preset.near_growth))
    outward = _rows(strip[:, -1], box, radius, steps_between(radius, 1.2 * margin, preset.near_growth))
    near_x, near_y = box[: turn + 1 : 2, 0], box[: turn - 1 : -2, 1]
    blocks = [(near_x, far_y), (far_x, near_y), (far_x, far_y)]
    patches = [core_patch(core, split), *(rectangle(x, y) for x, y in blocks if len(x) > 1 and len(y) > 1)]
    collar = np.concatenate([inward[:, ::-1], strip, outward], axis=1)
    return Outline(
        np.degrees(phi), front, normal, radius, collar, inward.shape[1] + preset.box_cells, patches
    )
