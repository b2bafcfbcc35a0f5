"""Interpolating one plane mesh at the nodes of another."""

import numpy as np
from scipy import sparse

from weightfn.arrays import Array

from .elements import QUAD
from .mesh import MeshError

NEWTON_STEPS = 20
TOLERANCE = 1e-7


def face_interpolation(nodes: Array, quads: Array, points: Array) -> sparse.csr_array:
    """(n_points, n_nodes) weights that give a field on `quads` at `points`."""
    coordinates = nodes[quads]
    low, high = coordinates.min(axis=1), coordinates.max(axis=1)
    slack = 0.1 * (high - low)  # a curved edge bulges past its nodes
    point, quad = np.nonzero(
        ((points[:, None] >= low - slack) & (points[:, None] <= high + slack)).all(axis=2)
    )
    local = np.full((len(point), 2), 0.5)
    for _ in range(NEWTON_STEPS):
        values, slopes = QUAD.shape(local)
        miss = points[point] - np.einsum("pn,pni->pi", values, coordinates[quad])
        jacobian = np.einsum("pni,pnj->pij", coordinates[quad], slopes)
        local = np.clip(local + np.linalg.solve(jacobian, miss[..., None])[..., 0], 0, 1)
    distance = np.abs(miss / (high - low)[quad]).max(axis=1)
    order = np.lexsort((distance, point))
    best = order[np.unique(point[order], return_index=True)[1]]
    if len(best) < len(points) or distance[best].max() > TOLERANCE:
        raise MeshError("a node of a tied face lies outside the face that it should follow")
    rows = np.repeat(np.arange(len(points)), 8)
    shape = (len(points), len(nodes))
    return sparse.csr_array((values[best].ravel(), (rows, quads[quad[best]].ravel())), shape=shape)
