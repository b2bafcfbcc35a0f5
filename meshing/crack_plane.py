"""The crack plane in eight-node quadrilaterals: a collar along the front, and patches that Gmsh fills."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from weightfn.arrays import Array

from .elements import QUAD, QUAD_EDGES
from .gmsh_model import gmsh_model, node_table

GMSH_QUAD = 3
# Points closer than this share of the tube's radius are one node. The thinnest cell is far thicker.
MERGE_DISTANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Patch:
    """A four-sided region. Each side lists its nodes (n, 2); opposite sides run the same way."""

    bottom: Array
    top: Array
    left: Array
    right: Array
    cracked: bool = False


@dataclass(frozen=True, eq=False)
class Outline:
    """A crack plane before it is meshed."""

    parameter: Array  # (2n + 1,) of the stations
    front: Array  # (2n + 1, 2)
    normal: Array  # (2n + 1, 2) toward the ligament
    radius: float  # half the width of the tube's box
    collar: Array  # (2n + 1, rows + 1, 2) rows of nodes that follow the front
    front_row: int  # the collar's row on the front
    patches: list[Patch]


@dataclass(frozen=True, eq=False)
class Plane:
    nodes: Array  # (n_nodes, 2)
    quads: Array  # (n_quads, 8), anticlockwise
    cracked: Array  # (n_quads,)

    def nodes_at(self, points: Array) -> Array:
        return KDTree(self.nodes).query(points)[1]


def rectangle(xs: Array, ys: Array, cracked: bool = False) -> Patch:
    grid = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1)
    return Patch(grid[:, 0], grid[:, -1], grid[0], grid[-1], cracked)


def mirrored(outline: Outline) -> Outline:
    """The reflection in x = 0, with phi -> -phi."""
    flip = np.array([-1.0, 1.0])
    return replace(
        outline,
        parameter=-outline.parameter[::-1],
        front=outline.front[::-1] * flip,
        normal=outline.normal[::-1] * flip,
        collar=outline.collar[::-1] * flip,
        patches=[
            Patch(p.bottom * flip, p.top * flip, p.left * flip, p.right * flip, p.cracked)
            for p in outline.patches
        ],
    )


def joined(first: Outline, second: Outline) -> Outline:
    """Two outlines, of which the first ends on the station where the second begins."""
    along = {
        name: np.concatenate([getattr(first, name)[:-1], getattr(second, name)])
        for name in ("parameter", "front", "normal", "collar")
    }
    return replace(first, patches=first.patches + second.patches, **along)  # type: ignore[arg-type]


def mesh_patches(patches: list[Patch], unit: float) -> list[Array]:
    """Corner coordinates (n_quads, 4, 2) of each patch."""
    with gmsh_model() as model:
        surfaces = []
        for patch in patches:
            sides = [patch.bottom[:-1], patch.right[:-1], patch.top[:0:-1], patch.left[:0:-1]]
            points = [model.geo.addPoint(x, y, 0) for x, y in np.vstack(sides) / unit]
            lines = [model.geo.addLine(p, q) for p, q in zip(points, points[1:] + points[:1])]
            for line in lines:
                model.geo.mesh.setTransfiniteCurve(line, 2)
            surfaces.append(model.geo.addPlaneSurface([model.geo.addCurveLoop(lines)]))
            corners = [points[i] for i in np.cumsum([0, *map(len, sides[:3])])]
            model.geo.mesh.setTransfiniteSurface(surfaces[-1], "Left", corners)
            model.geo.mesh.setRecombine(2, surfaces[-1])
        model.geo.synchronize()
        model.mesh.generate(2)
        table = node_table(model) * unit
        return [table[model.mesh.getElementsByType(GMSH_QUAD, s)[1].reshape(-1, 4)] for s in surfaces]


def _straight_sided(corners: Array) -> Array:
    return np.concatenate([corners, corners[:, QUAD_EDGES].mean(axis=2)], axis=1)


def _collar_quads(collar: Array) -> Array:
    """(cells along, rows, 8, 2); only the edges that follow the front are curved."""
    grid = np.repeat(collar, 2, axis=1)[:, :-1]
    grid[:, 1::2] = (collar[:, 1:] + collar[:, :-1]) / 2
    along, across = (2 * QUAD.nodes).astype(int).T
    cell, row = np.indices((len(collar) // 2, collar.shape[1] - 1))[..., None]
    return grid[2 * cell + along, 2 * row + across]


def _merge(quads: Array, cracked: Array, unit: float) -> Plane:
    diagonal, other = quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]
    clockwise = diagonal[:, 0] * other[:, 1] < diagonal[:, 1] * other[:, 0]
    quads[clockwise] = quads[clockwise][:, [0, 3, 2, 1, 7, 6, 5, 4]]
    corners = quads[:, :4].reshape(-1, 2)
    near = KDTree(corners).query_ball_point(corners, MERGE_DISTANCE * unit)
    kept, corner_ids = np.unique([min(group) for group in near], return_inverse=True)
    corner_ids = corner_ids.reshape(-1, 4)
    edges = np.sort(corner_ids[:, QUAD_EDGES], axis=2).reshape(-1, 2)
    # A shared edge takes its midside node from the earlier quad, so from the curved collar.
    _, first, edge_ids = np.unique(edges, axis=0, return_index=True, return_inverse=True)
    nodes = np.vstack([corners[kept], quads[:, 4:].reshape(-1, 2)[first]])
    return Plane(nodes, np.hstack([corner_ids, len(kept) + edge_ids.reshape(-1, 4)]), cracked)


def mesh_outline(outline: Outline) -> Plane:
    collar = _collar_quads(outline.collar)
    filled = mesh_patches(outline.patches, outline.radius)
    behind = np.tile(np.arange(collar.shape[1]) < outline.front_row, len(collar))
    cracked = [behind, *(np.full(len(q), p.cracked) for q, p in zip(filled, outline.patches))]
    quads = np.vstack([collar.reshape(-1, 8, 2), *map(_straight_sided, filled)])
    return _merge(quads, np.concatenate(cracked), outline.radius)


def mesh_uncracked(xs: Array, ys: Array) -> Plane:
    (corners,) = mesh_patches([rectangle(xs, ys)], np.ptp(xs))
    return _merge(_straight_sided(corners), np.zeros(len(corners), bool), np.diff(xs).min())
