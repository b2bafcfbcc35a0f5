"""The scikit-fem back end: its forms, its assembly and its solver. The quick one must agree with it."""

from typing import Any

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem.helpers import ddot, sym_grad
from skfem.models.elasticity import linear_stress

from weightfn.arrays import Array
from weightfn.meshing.elements import Element

from .elasticity import Material, points_of
from .equations import SolverError, require_solved

# By the number of nodes in a cell: scikit-fem's mesh class, and the number of corners.
_MESHES: dict[int, tuple[Any, int]] = {
    20: (skfem.MeshHex2, 8),
    10: (skfem.MeshTet2, 4),
    6: (skfem.MeshTri2, 3),
}


def vector_basis(nodes: Array, cells: Array, element: Element) -> tuple[Any, sparse.csr_array]:
    """A basis, and the matrix that gives its unknowns from ours. Ours are dim * node + component.

    scikit-fem has no mesh class for twenty-node or collapsed bricks. So each cell is a separate one of the
    same shape, and the matrix joins them.
    """
    kind, corners = _MESHES[len(element.nodes)]
    dim, shape = nodes.shape[1], kind.elem.doflocs
    apart = kind(
        np.zeros((dim, corners * len(cells))), np.arange(corners * len(cells)).reshape(-1, corners).T.copy()
    )
    places = np.zeros((dim, len(shape) * len(cells)))
    places[:, apart.dofs.element_dofs] = (element.shape(shape)[0] @ nodes[cells]).transpose(2, 1, 0)
    points, weights = element.gauss(points_of(element))
    basis = skfem.Basis(
        kind(places, apart.t), skfem.ElementVector(element.basis), quadrature=(points.T, weights)
    )
    ours = dim * cells[:, np.argsort(element.skfem_order), None] + np.arange(dim)
    pairs = basis.element_dofs.T.ravel(), ours.ravel()
    return basis, sparse.csr_array((np.ones(ours.size), pairs), (basis.N, nodes.size))


def stiffness(nodes: Array, cells: Array, element: Element, material: Material) -> sparse.csc_array:
    """The lower triangle of the stiffness matrix."""
    (basis, join), hooke = vector_basis(nodes, cells, element), linear_stress(*material.lame)

    @skfem.BilinearForm
    def work(u: Array, v: Array, w: Any) -> Array:
        return material.modulus(w.x[0]) * ddot(hooke(sym_grad(u)), sym_grad(v))

    return sparse.tril(join.T @ work.assemble(basis) @ join, format="csc")


class Factorisation:
    """Solves a symmetric system, given by its lower triangle, with some unknowns held at zero."""

    def __init__(self, lower: sparse.csc_array, held: Array, order: Array | None = None) -> None:
        self._lower, whole = lower, sparse.csr_matrix(lower + sparse.tril(lower, -1).T)
        self._matrix, _, self._free = skfem.condense(whole, D=np.unique(held))
        # scikit-fem's direct solver is SuperLU. Its factor is kept, as one model takes many loads.
        try:
            self._factor = splu(self._matrix.tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        except RuntimeError as error:
            raise SolverError("the stiffness matrix is singular") from error

    def _solve(self, load: Array) -> Array:
        return skfem.solve(
            self._matrix,
            load[self._free],
            np.zeros(len(load)),
            self._free,
            solver=lambda _, b: self._factor.solve(b),
        )

    def solve(self, loads: Array) -> Array:
        """Displacements (unknowns, n) for loads (unknowns, n)."""
        displacements = np.column_stack([self._solve(load) for load in loads.T])
        require_solved(self._lower, displacements, loads, self._free)
        return displacements
