"""The normal stress on an uncracked ligament, from the reactions that hold it in its plane."""

from collections.abc import Callable

import numpy as np

from weightfn.arrays import Array
from weightfn.meshing.checks import boundary_faces
from weightfn.meshing.elements import QUAD

from .equations import symmetric_product
from .extension import FaceRule
from .front import FACE_POINTS
from .model import Model


def ligament_stress(
    model: Model, forces: Array, displacements: Array, sign: float, terms: Callable[[Array, Array], Array]
) -> Array:
    """(loads, terms): the stress beside a hole, where y has this sign, as a sum of terms(x, y).

    A reaction is the stress's integral against a node's shape function. So the stress is tested with
    functions that the mesh can hold exactly, which leaves none of the noise that nodal stresses have.
    """
    mesh = model.mesh
    chosen = np.zeros(len(mesh.nodes), bool)
    chosen[mesh.ligament] = sign * mesh.nodes[mesh.ligament, 1] > 0
    faces, (x, y, _) = boundary_faces(mesh.cells), mesh.nodes[chosen].T
    rule = FaceRule(mesh.nodes, faces[chosen[faces].all(axis=1)], QUAD, FACE_POINTS)
    unknowns = 3 * np.flatnonzero(chosen) + 2
    tests = terms(x, y).T / y**2  # evenly weighted in 1 / y, so that the far field does not take over
    trials = rule.forces(2, mesh.nodes.size)[unknowns] @ terms(*rule.points.reshape(-1, 3).T[:2])
    pull = (forces - symmetric_product(model.lower, displacements))[unknowns]
    return np.linalg.solve(tests @ trials, tests @ pull).T
