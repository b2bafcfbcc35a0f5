"""From a crack plane to bricks: layers along z, and a tube of rings around the front."""

import numpy as np

from weightfn.arrays import Array

from .crack_plane import Outline, Plane, mesh_outline
from .elements import BRICK, BRICK_FACES
from .ellipse import with_midpoints
from .mesh import Front, Mesh
from .presets import Preset

# Each ring's radius over that of the ring inside it.
RING_GROWTH = 2.2
_STEPS = (2 * BRICK.nodes).astype(int)
PLANE_NODE = [0, 1, 2, 3, 0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 7, 0, 1, 2, 3]


def extrude(plane: Plane, levels: Array) -> tuple[Array, Array]:
    """Nodes, numbered by half level and then as in the plane, and cells (layers, quads, 20)."""
    z = with_midpoints(levels)
    nodes = np.column_stack([np.tile(plane.nodes, (len(z), 1)), np.repeat(z, len(plane.nodes))])
    half_level = 2 * np.arange(len(levels) - 1)[:, None, None] + _STEPS[:, 2]
    return nodes, half_level * len(plane.nodes) + plane.quads[:, PLANE_NODE]


def _box_path(box_cells: int) -> tuple[Array, Array]:
    """Half steps (across, up) around the box, from the ligament over the top to the crack face."""
    side = 2 * box_cells
    rise, run = np.arange(side), np.arange(side, -side, -1)
    across = np.concatenate([np.full(side, side), run, np.full(side + 1, -side)])
    return across, np.concatenate([rise, np.full(2 * side, side), np.arange(side, -1, -1)])


def _tube_section(preset: Preset) -> tuple[Array, Array]:
    """Nodes (half rings, half sectors, 2) in tube radii, and each half ring's share of the advance."""
    box = np.stack(_box_path(preset.box_cells), axis=1) / (2 * preset.box_cells)
    angle = np.linspace(0, np.pi, len(box))
    circle = np.stack([np.cos(angle), np.sin(angle)], axis=1)
    circle[-1, 1] = 0
    radii = np.concatenate([[0], RING_GROWTH ** np.arange(1.0 - preset.rings, 1)])
    rings = radii[:, None, None] * circle
    rings[-1] = box
    section = np.repeat(rings, 2, axis=0)[:-1]
    section[1::2] = (rings[1:] + rings[:-1]) / 2
    section[1] = rings[1] / 4
    # The collapsed ring moves rigidly, so its poorly resolved stresses stay out of J.
    return section, with_midpoints(np.minimum(1, (1 - radii) / (1 - radii[1])))


def _strip_nodes(outline: Outline, plane: Plane, box_cells: int) -> Array:
    """(stations, 4 box_cells + 1) plane nodes across the box. Cell centres get a stand-in, never used."""
    offsets = np.linspace(-outline.radius, outline.radius, 4 * box_cells + 1)
    return plane.nodes_at(outline.front[:, None] + offsets[:, None] * outline.normal[:, None])


def cracked_block(outline: Outline, levels: Array, preset: Preset) -> Mesh:
    """`levels` are the heights of the layers from the top of the tube's box upward."""
    plane, boxed = mesh_outline(outline), preset.box_cells
    nodes, layers = extrude(plane, np.concatenate([np.linspace(0, outline.radius, boxed + 1)[:-1], levels]))
    rows, along = outline.collar.shape[1] - 1, len(outline.front) // 2
    in_box = (np.arange(along)[:, None] * rows + outline.front_row + np.arange(-boxed, boxed)).ravel()
    kept = np.ones(layers.shape[:2], bool)
    kept[:boxed, in_box] = False

    section, share = _tube_section(preset)
    normal = np.pad(outline.normal, ((0, 0), (0, 1)))[:, None, None]
    points = np.pad(outline.front, ((0, 0), (0, 1)))[:, None, None] + outline.radius * (
        section[..., :1] * normal + section[..., 1:] * [0, 0, 1]
    )
    ids = len(nodes) + np.arange(points[..., 0].size).reshape(points.shape[:3])
    ids[:, 0] = ids[:, 0, :1]
    across, up = _box_path(boxed)
    ids[:, -1] = up * len(plane.nodes) + _strip_nodes(outline, plane, boxed)[:, across + 2 * boxed]
    nodes = np.vstack([nodes, points.reshape(-1, 3)])

    step, ring, sector = 2 * np.indices((along, preset.rings, 4 * boxed))[..., None]
    tangent = outline.front[1] - outline.front[0]
    right_handed = tangent[0] * outline.normal[0, 1] > tangent[1] * outline.normal[0, 0]
    forward = _STEPS[:, 0] if right_handed else 2 - _STEPS[:, 0]
    tube = ids[step + forward, ring + _STEPS[:, 1], sector + _STEPS[:, 2]]

    station, advance = np.full(len(nodes), -1), np.zeros_like(nodes)
    station[tube] = step + forward
    advance[ids[:, :-1]] = share[:-1, None, None] * normal
    floor, last_sector = BRICK_FACES[4], BRICK_FACES[5]
    faces = np.vstack([plane.quads[plane.cracked & kept[0]], tube[:, :, -1][..., last_sector].reshape(-1, 8)])
    ligament = np.union1d(plane.quads[~plane.cracked & kept[0]], tube[:, :, 0][..., floor])

    used, cells = np.unique(np.vstack([layers[kept], tube.reshape(-1, 20)]), return_inverse=True)
    number = np.full(len(nodes), -1)
    number[used] = np.arange(len(used))
    front = Front(
        outline.parameter,
        number[ids[:, 0, 0]],
        station[used],
        advance[used],
        number[faces],
        number[ids[..., -1]],
    )
    return Mesh(nodes[used], cells.reshape(-1, 20), (front,), number[ligament])
