"""Reference elements: scikit-fem's shape functions, in the node order of Abaqus and VTK."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import skfem
from scipy.special import roots_legendre

from weightfn.arrays import Array


@dataclass(frozen=True, eq=False)
class Element:
    basis: Any  # the scikit-fem element
    nodes: Array  # (n_nodes, dim) reference coordinates, in our order

    @property
    def skfem_order(self) -> Array:
        """For each of our nodes, scikit-fem's number for it."""
        return np.abs(self.nodes[:, None] - self.basis.doflocs[None]).sum(axis=2).argmin(axis=1)

    def shape(self, points: Array) -> tuple[Array, Array]:
        """Values (n_points, n_nodes) and derivatives (n_points, n_nodes, dim) at reference points."""
        pairs = [self.basis.lbasis(points.T, i) for i in self.skfem_order]
        values = np.array([value for value, _ in pairs]).T
        return values, np.array([slope for _, slope in pairs]).transpose(2, 0, 1)

    def gauss(self, count: int) -> tuple[Array, Array]:
        """Points and weights that match `count` Gauss points per direction."""
        if self is TRIANGLE:
            points, weights = skfem.quadrature.get_quadrature(self.basis, 2 * count - 1)
            return points.T, weights
        if self is TETRAHEDRON:
            points, weights = skfem.quadrature.get_quadrature(self.basis, 2 if count == 2 else 5)
            return points.T, weights
        line, weight = roots_legendre(count)
        index = np.indices((count,) * self.nodes.shape[1]).reshape(self.nodes.shape[1], -1).T
        return (line[index] + 1) / 2, (weight[index] / 2).prod(axis=1)


def _with_midsides(corners: list[list[int]], edges: list[list[int]]) -> Array:
    return np.vstack([corners, np.array(corners)[np.array(edges)].mean(axis=1)])


_SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
QUAD_EDGES = [[0, 1], [1, 2], [2, 3], [3, 0]]
BRICK_EDGES = [*QUAD_EDGES, *([i + 4, j + 4] for i, j in QUAD_EDGES), *([i, i + 4] for i in range(4))]

TRIANGLE_EDGES = [[0, 1], [1, 2], [2, 0]]
TETRAHEDRON_EDGES = [*TRIANGLE_EDGES, [0, 3], [1, 3], [2, 3]]

LINE = Element(skfem.ElementLineP2(), _with_midsides([[0], [1]], [[0, 1]]))
TRIANGLE = Element(skfem.ElementTriP2(), _with_midsides([[0, 0], [1, 0], [0, 1]], TRIANGLE_EDGES))
QUAD = Element(skfem.ElementQuadS2(), _with_midsides(_SQUARE, QUAD_EDGES))
BRICK = Element(skfem.ElementHexS2(), _with_midsides([[*p, z] for z in (0, 1) for p in _SQUARE], BRICK_EDGES))
TETRAHEDRON = Element(
    skfem.ElementTetP2(), _with_midsides([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], TETRAHEDRON_EDGES)
)
# (4, 6): each face of a tetrahedron, as a TRIANGLE.
TETRAHEDRON_FACES = np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [2, 0, 3, 6, 7, 9]])
# By the number of nodes in a solid cell.
SOLID_EDGES = {20: np.array(BRICK_EDGES), 10: np.array(TETRAHEDRON_EDGES)}


def _brick_nodes_at(points: Array) -> Array:
    return np.abs(points[:, None] - BRICK.nodes[None]).sum(axis=2).argmin(axis=1)


# (6, 8): each face of a brick, as a QUAD.
BRICK_FACES = np.array(
    [_brick_nodes_at(np.insert(QUAD.nodes, axis, end, axis=1)) for axis in range(3) for end in (0, 1)]
)
# Renumbers a brick that a reflection has turned inside out.
BRICK_MIRROR = _brick_nodes_at(BRICK.nodes[:, [1, 0, 2]])


def jacobians(coordinates: Array, slopes: Array) -> Array:
    """dx_i/dxi_j, (cells, points, i, j), from coordinates (cells, nodes, i) and slopes (points, nodes, j)."""
    return np.tensordot(coordinates, slopes, axes=(1, 1)).transpose(0, 2, 1, 3)


def cofactors(jacobian: Array) -> tuple[Array, Array]:
    """The cofactor matrices and determinants of 2x2 or 3x3 matrices; far quicker than LAPACK per matrix."""
    cofactor = np.empty(jacobian.shape)
    for i, j in np.ndindex(jacobian.shape[-2:]):
        if jacobian.shape[-1] == 2:
            cofactor[..., i, j] = (-1) ** (i + j) * jacobian[..., 1 - i, 1 - j]
        else:
            cofactor[..., i, j] = (
                jacobian[..., i - 2, j - 2] * jacobian[..., i - 1, j - 1]
                - jacobian[..., i - 2, j - 1] * jacobian[..., i - 1, j - 2]
            )
    return cofactor, np.einsum("...j,...j->...", jacobian[..., 0, :], cofactor[..., 0, :])
