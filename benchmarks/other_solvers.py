"""The same model solved by the textbook scikit-fem route and by CalculiX."""

import os
import subprocess

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem.models.elasticity import linear_elasticity

from weightfn.meshing.elements import BRICK


def textbook_displacement(mesh, material, case):
    """A vector BilinearForm, then SuperLU.

    scikit-fem has no mesh class for twenty-node or collapsed bricks. So each cell is a separate
    27-node one of the same shape, and a matrix gathers their unknowns.
    """
    element, count = skfem.ElementHex2(), len(mesh.cells)
    apart = skfem.MeshHex2(np.zeros((3, 8 * count)), np.arange(8 * count).reshape(count, 8).T)
    places = np.zeros((3, 27 * count))
    places[:, apart.dofs.element_dofs] = (BRICK.shape(element.doflocs)[0] @ mesh.nodes[mesh.cells]).transpose(
        2, 1, 0
    )
    points, weights = BRICK.gauss(2)
    basis = skfem.Basis(
        skfem.MeshHex2(places, apart.t), skfem.ElementVector(BRICK.basis), quadrature=(points.T, weights)
    )
    ours = 3 * mesh.cells[:, np.argsort(BRICK.skfem_order), None] + np.arange(3)
    gather = sparse.csr_array((np.ones(ours.size), (basis.element_dofs.T.ravel(), ours.ravel())))
    stiffness = (gather.T @ linear_elasticity(*material.lame).assemble(basis) @ gather).tocsc()
    free, displacement = np.setdiff1d(np.arange(mesh.nodes.size), case.held), np.zeros(mesh.nodes.size)
    displacement[free] = splu(stiffness[free][:, free]).solve(case.forces.ravel()[free])
    return displacement.reshape(-1, 3)


def run_calculix(deck):
    """On one thread. Returns the displacements of each step, (steps, nodes, 3)."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), "1")
    subprocess.run(
        ["ccx", deck.stem], cwd=deck.parent, env=os.environ | threads, check=True, capture_output=True
    )
    steps = deck.with_suffix(".dat").read_text().split("displacements")[1:]
    return np.array([np.loadtxt(step.splitlines()[1:])[:, 1:] for step in steps])
