"""Checks that every mesh passes before it is solved."""

import numpy as np

from weightfn.arrays import Array

from .elements import BRICK, BRICK_FACES, QUAD, Element, cofactors, jacobians
from .mesh import Mesh, MeshError

# A box is meshed exactly. An ellipse is not: the coarse front misses its area by a few parts in 1e5.
BOX_TOLERANCE = 1e-8
CRACK_AREA_TOLERANCE = 1e-3
# Quadratic arcs miss the volume of a ring by less than this.
ARC_TOLERANCE = 1e-3


def checked_volume(nodes: Array, cells: Array, element: Element = BRICK) -> float:
    points, weights = element.gauss(3)
    _, determinant = cofactors(jacobians(nodes[cells], element.shape(points)[1]))
    inverted = np.flatnonzero(~(determinant > 0).all(axis=1))
    if len(inverted):
        where = nodes[cells[inverted[0]]].mean(axis=0)
        raise MeshError(f"{len(inverted)} cells have a Jacobian that is not positive, the first near {where}")
    return float((determinant @ weights).sum())


def area(nodes: Array, faces: Array) -> float:
    points, weights = QUAD.gauss(3)
    tangents = jacobians(nodes[faces], QUAD.shape(points)[1])
    return float((np.linalg.norm(np.cross(tangents[..., 0], tangents[..., 1]), axis=-1) @ weights).sum())


def boundary_faces(cells: Array) -> Array:
    """(n, 8) faces that belong to one cell only. Faces collapsed onto the front are left out."""
    faces = cells[:, BRICK_FACES].reshape(-1, 8)
    ordered = np.sort(faces, axis=1)
    has_area = (np.diff(ordered, axis=1) > 0).sum(axis=1) > 2
    keys = np.ascontiguousarray(ordered[has_area]).view(f"V{8 * ordered.itemsize}").ravel()
    _, first, count = np.unique(keys, return_index=True, return_counts=True)
    if count.max() > 2:
        raise MeshError(f"{(count > 2).sum()} faces belong to more than two cells")
    return faces[has_area][first[count == 1]]


def require_close(what: str, measured: float, expected: float, tolerance: float) -> None:
    if not abs(measured / expected - 1) <= tolerance:
        raise MeshError(f"the mesh's {what} is {measured:.9g}, not {expected:.9g}")


def check_block(mesh: Mesh, size: tuple[float, float, float], crack_area: float) -> None:
    x, y, z = size
    require_close("volume", checked_volume(mesh.nodes, mesh.cells), x * y * z, BOX_TOLERANCE)
    faces = boundary_faces(mesh.cells)
    low, high = mesh.nodes.min(axis=0), mesh.nodes.max(axis=0)
    on_box = [
        np.abs(mesh.nodes[faces] - end).max(axis=1) < BOX_TOLERANCE * (high - low) for end in (low, high)
    ]
    inside = ~np.any(on_box, axis=(0, 2))
    if inside.any():
        raise MeshError(f"the mesh is not conforming: {inside.sum()} faces inside it have no neighbour")
    require_close("crack area", area(mesh.nodes, mesh.fronts[0].faces), crack_area, CRACK_AREA_TOLERANCE)
