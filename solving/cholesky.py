"""Sparse Cholesky factorisation by CHOLMOD, in a nested-dissection order."""

import cvxopt
import numpy as np
import pymetis
from cvxopt import cholmod
from scipy import sparse

from weightfn.arrays import Array
from weightfn.meshing.elements import SOLID_EDGES
from weightfn.meshing.mesh import Mesh

from .equations import SolverError, require_solved
from .memory import release_freed_memory

# Unknowns, beyond which memory matters more than the time to page it in.
HUGE = 110_000
# Beside a very slender crack, round-off can turn a pivot negative. The diagonal is then raised by this share,
# a few of its last bits, which moved K by 0.05% in the worst mesh known. The residual is still checked.
ROUND_OFF = 1e-15


def dissection_order(mesh: Mesh) -> Array:
    """An elimination order of the unknowns.

    METIS sees only the cells' corners, a graph an eighth the size. A midside node goes with the earlier
    of its two ends, which puts it in a separator exactly when both ends are.
    """
    tied = np.zeros(len(mesh.nodes), bool)
    if mesh.tie:
        tied[mesh.tie.leaders] = tied[mesh.tie.followers] = True
    edges = SOLID_EDGES[mesh.cells.shape[1]]
    corners, midsides = np.split(mesh.cells, [edges.max() + 1], axis=1)
    rows = np.repeat(np.arange(len(corners)), corners.shape[1])
    touches = sparse.csc_array((np.ones(corners.size), (rows, corners.ravel())), (len(corners), len(tied)))
    vertices = np.unique(corners[~tied[corners]])
    graph = (touches[:, vertices].T @ touches[:, vertices]).tocsr()
    graph.setdiag(0)
    graph.eliminate_zeros()
    rank = np.full(len(tied), len(tied))
    rank[vertices] = pymetis.nested_dissection(pymetis.CSRAdjacency(graph.indptr, graph.indices))[1]
    rank[midsides] = rank[corners[:, edges]].min(axis=2)
    if mesh.feet is not None:  # a foot is coupled to all that stands over it
        np.maximum.at(rank, mesh.feet, rank.copy())
    return (3 * np.argsort(rank, kind="stable")[:, None] + np.arange(3)).ravel()


def _free_part(lower: sparse.csc_array, free: Array) -> cvxopt.spmatrix:
    columns = np.repeat(np.arange(len(free)), np.diff(lower.indptr))
    kept, number = free[lower.indices] & free[columns], np.cumsum(free) - 1
    return cvxopt.spmatrix(
        *map(cvxopt.matrix, (lower.data[kept], number[lower.indices[kept]], number[columns[kept]]))
    )


class Factorisation:
    """Solves a symmetric system, given by its lower triangle, with some unknowns held at zero."""

    def __init__(self, lower: sparse.csc_array, held: Array, order: Array | None = None) -> None:
        self._lower = lower
        self._free = np.ones(lower.shape[0], bool)
        self._free[held] = False
        number, matrix = np.cumsum(self._free) - 1, _free_part(lower, self._free)
        cholmod.options.update(supernodal=2, nmethods=0 if order is None else 1)
        given = {} if order is None else {"p": cvxopt.matrix(number[order[self._free[order]]])}
        self._factor = cholmod.symbolic(matrix, **given)
        if len(number) > HUGE:
            release_freed_memory()
        try:
            cholmod.numeric(matrix, self._factor)
        except ArithmeticError:
            shifted = sparse.csc_array(lower + sparse.diags_array(ROUND_OFF * lower.diagonal()))
            try:
                cholmod.numeric(_free_part(shifted, self._free), self._factor)
            except ArithmeticError as error:
                raise SolverError("the stiffness matrix is not positive definite") from error

    def solve(self, loads: Array) -> Array:
        """Displacements (unknowns, n) for loads (unknowns, n)."""
        # The sparse call takes several loads per pass over the factor, and the dense one only one.
        forces = cvxopt.sparse(cvxopt.matrix(np.asfortranarray(loads[self._free])))
        displacements = np.zeros(loads.shape)
        displacements[self._free] = np.asarray(cvxopt.matrix(cholmod.spsolve(self._factor, forces)))
        require_solved(self._lower, displacements, loads, self._free)
        return displacements
