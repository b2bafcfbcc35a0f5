"""A crack at a weld toe: the plate's block on both sides of the crack, with the attachment standing on one.

The attachment is extruded from the block's own cells on the face x = 0, so it conforms with them. Its cells
collapse onto each toe.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from weightfn.arrays import Array
from weightfn.cracks import WeldToeCrack

from . import slender
from .block import PLANE_NODE, cracked_block
from .checks import boundary_faces, check_block, checked_volume, require_close
from .elements import BRICK, BRICK_MIRROR
from .ellipse import quarter_ellipse, tube_radius, with_midpoints
from .joint import USUAL, Attachment, Joint
from .mesh import Mesh, Tie
from .plates import LENGTH_OVER_SECTION, modelled_size
from .presets import Preset, growing, through_knots

# K rises toward a toe as a power of the distance, so the front's last cell spans at most this.
END_CELL_DEG = 0.6
# Of the footprint: how near a node must be to a corner of the joint to lie on it.
ON_CORNER = 1e-9
_STEPS = (2 * BRICK.nodes).astype(int)
_REVERSED_QUAD = [0, 3, 2, 1, 7, 6, 5, 4]


@dataclass(frozen=True, eq=False, kw_only=True)
class JointMesh(Mesh):
    """Both sides of z = 0, so that it has no ligament to hold. Its first nodes are those of `plate`."""

    plate: Mesh  # the half z >= 0 of the plain plate
    images: Array  # (plate's nodes,) each one's mirror image in z = 0


def plate_block(crack: WeldToeCrack, joint: Joint, preset: Preset) -> Mesh:
    """A layer of its cells ends at each corner of the joint."""
    a, c, thickness = crack.a, crack.c, crack.thickness
    knots = np.array([joint.leg, joint.footprint - joint.leg, joint.footprint])
    preset = replace(preset, surface_cell_deg=min(END_CELL_DEG, preset.surface_cell_deg))
    _, y, z = modelled_size(a, c, thickness, math.inf)
    least = joint.footprint + LENGTH_OVER_SECTION * thickness
    # Sooner than in a plate: the front's thinnest cells would run through the whole joint, as needles.
    if slender.is_longer_than_stout(a, c):
        far, stretch = slender.REACH * c, c / (slender.STOUT_ASPECT * a)
        extent = thickness, min(y, far), max(min(z, far), least)
        stout = slender.stout_block(a, stretch, extent, slender.for_needles(preset), knots=knots)
        block = slender.stretched(stout, stretch)
    else:
        z, radius = max(z, least), min(tube_radius(a, c, thickness - a), joint.leg / 2)
        outline = quarter_ellipse(a, c, (thickness, y), radius, (True, False), preset)
        block = cracked_block(
            outline, through_knots(growing(radius, 2 * max(a, c), z, preset), knots), preset
        )
        check_block(block, (thickness, y, z), math.pi * a * c / 4)
    return replace(block, mirrors=(1,), ends_at_corner=True)


def _footprint(plate: Mesh, joint: Joint) -> Array:
    """(quads, 8): the plate's face under the attachment. Each is clockwise in y and z, as seen from x > 0."""
    faces = boundary_faces(plate.cells)
    x, y, z = plate.nodes[faces].transpose(2, 0, 1)
    is_under = (np.abs(x).max(axis=1) < ON_CORNER * joint.footprint) & (z.mean(axis=1) < joint.footprint)
    turn = (y[:, 2] - y[:, 0]) * (z[:, 3] - z[:, 1]) - (z[:, 2] - z[:, 0]) * (y[:, 3] - y[:, 1])
    return np.where(turn[:, None] > 0, faces[:, _REVERSED_QUAD], faces)[is_under]


class _Extrusion:
    """Layer by layer: first the welds, and then the attachment between them."""

    def __init__(self, plate: Mesh, joint: Joint, preset: Preset) -> None:
        self.quads, self.of_welds = _footprint(plate, joint), preset.box_cells
        rise, first = joint.height - joint.weld_height, joint.attachment.thickness * joint.footprint / 2
        steps = growing(min(first, rise / 2), 0, rise, preset)
        shares = with_midpoints(np.append(np.linspace(0, 1, self.of_welds + 1), np.ones(len(steps))))
        above = with_midpoints(np.append(np.zeros(self.of_welds + 1), steps))
        z, count = plate.nodes[:, 2], len(plate.nodes)
        self.nodes = np.tile(plate.nodes, (len(shares), 1, 1))  # (half layers, the plate's nodes, 3)
        self.nodes[1:, :, 0] = -np.outer(shares[1:], joint.flank(z)) - above[1:, None]
        self.ids = np.arange(len(shares) * count).reshape(-1, count)
        on_a_toe = np.minimum(z, np.abs(z - joint.footprint)) < ON_CORNER * joint.footprint
        self.ids[:, on_a_toe] = self.ids[0, on_a_toe]
        is_between = (
            np.abs(z[self.quads].mean(axis=1) / joint.footprint - 0.5) < joint.attachment.thickness / 2
        )
        self.layers = self.of_welds + len(steps) * is_between

    def bricks(self, quads: Array, layers: Array) -> Array:
        return self.ids[2 * layers[:, None] + _STEPS[:, 2], self.quads[quads][:, PLANE_NODE]]

    def cells(self) -> Array:
        return self.bricks(*np.nonzero(np.arange(self.layers.max()) < self.layers[:, None]))

    def ties(self, plate: Mesh, used: Array) -> tuple[Array, Array, Array]:
        """The nodes over the plate's followers, the nodes of the bricks beside them, and their shares."""
        assert plate.tie is not None and plate.feet is not None
        half_layer, foot = np.divmod(used[used >= len(plate.nodes)], len(plate.nodes))
        half_layer, foot = (each[np.isin(foot, plate.tie.followers)] for each in (half_layer, foot))
        # Only the coarse bricks stand on feet, and their faces are rectangles.
        coarse = np.flatnonzero(plate.feet[self.quads[:, 0]] != self.quads[:, 0])
        origin, along, _, across = plate.nodes[self.quads[coarse, :4]].swapaxes(0, 1)
        offsets = plate.nodes[foot, None] - origin
        local = np.stack(
            [(offsets * e).sum(axis=2) / (e * e).sum(axis=1) for e in (along - origin, across - origin)],
            axis=2,
        )
        outside = np.abs(local - 0.5).max(axis=2) + (half_layer[:, None] > 2 * self.layers[coarse])
        host = outside.argmin(axis=1)
        layer = (half_layer - 1) // 2
        places = np.column_stack([local[np.arange(len(foot)), host], half_layer / 2 - layer])
        return self.ids[half_layer, foot], self.bricks(coarse[host], layer), BRICK.shape(places)[0]


def _whole_tie(plate: Mesh, images: Array, over: tuple[Array, Array, Array], count: int) -> Tie:
    """`over` are the attachment's followers, their leaders and their shares."""
    assert plate.tie is not None
    own, upper, (followers, leaders, shares) = plate.tie.weights.tocoo(), plate.tie.followers, over
    is_apart = images[upper[own.row]] != upper[own.row]
    rows = np.concatenate([upper[own.row], images[upper[own.row[is_apart]]], np.repeat(followers, 20)])
    columns = np.concatenate([own.col, images[own.col[is_apart]], leaders.ravel()])
    values = np.concatenate([own.data, own.data[is_apart], shares.ravel()])
    told = np.abs(values) > 1e-12
    followers, row = np.unique(rows[told], return_inverse=True)
    weights = sparse.csr_array((values[told], (row, columns[told])), (len(followers), count))
    return Tie(followers, np.unique(columns[told]), weights)


def toe_mesh(crack: WeldToeCrack, preset: Preset, attachment: Attachment = USUAL) -> JointMesh:
    """The half y >= 0."""
    joint = Joint.of(crack, attachment)
    plate = plate_block(crack, joint, preset)
    count, extrusion = len(plate.nodes), _Extrusion(plate, joint, preset)
    apart = np.setdiff1d(np.arange(count), plate.ligament)
    images = np.arange(count)
    images[apart] = count + np.arange(len(apart))

    bricks = extrusion.cells()
    used = np.unique(bricks)
    added = used[used >= count]
    number = np.arange(extrusion.ids.size)
    number[added] = count + len(apart) + np.arange(len(added))
    nodes = np.vstack([plate.nodes, plate.nodes[apart] * [1, 1, -1], extrusion.nodes.reshape(-1, 3)[added]])
    cells = np.vstack([plate.cells, images[plate.cells][:, BRICK_MIRROR], number[bricks]])

    thickness, width, length = plate.nodes.max(axis=0)
    section = 2 * thickness * length + joint.leg * joint.weld_height
    section += attachment.thickness * joint.footprint * joint.height
    require_close("volume", checked_volume(nodes, cells), section * width, 1e-6)

    tie = feet = None
    if plate.feet is not None:
        followers, leaders, shares = extrusion.ties(plate, used)
        tie = _whole_tie(plate, images, (number[followers], number[leaders], shares), len(nodes))
        under = plate.feet[added % count]
        over = np.where(under == added % count, number[added], under)
        feet = np.concatenate([plate.feet, images[plate.feet[apart]], over])
    fronts = tuple(front.renumbered(0, len(nodes) - count) for front in plate.fronts)
    return JointMesh(
        nodes,
        cells,
        fronts,
        np.empty(0, int),
        (1,),
        tie,
        None,
        feet,
        plate.stretched,
        plate=plate,
        images=images,
    )
