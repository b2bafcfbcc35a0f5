"""The weight function on the faces of a through-cracked block."""

from collections.abc import Sequence

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import ThroughCrack
from weightfn.meshing.checks import boundary_faces
from weightfn.meshing.elements import QUAD
from weightfn.meshing.mesh import Mesh
from weightfn.meshing.presets import Preset
from weightfn.meshing.through import through_mesh
from weightfn.methods.ma1999 import FACES, TERMS, half_size, singular_term
from weightfn.numerics.quadrature import legendre_values
from weightfn.solving.elasticity import Material
from weightfn.solving.extension import FaceRule
from weightfn.solving.front import FACE_POINTS
from weightfn.solving.model import Model


def face_rules(mesh: Mesh, size: Array) -> list[FaceRule]:
    """In the order of `FACES`."""
    quads = boundary_faces(mesh.cells)
    on_face = [
        np.isclose(mesh.nodes[quads, f.normal] / size[f.normal], f.end).all(axis=1) for f in FACES.values()
    ]
    return [FaceRule(mesh.nodes, quads[chosen], QUAD, FACE_POINTS) for chosen in on_face]


def _less_rigid_motion(rules: list[FaceRule], fields: list[Array]) -> list[Array]:
    """Rigid motion does no work against balanced tractions, and the mesh's pins fix it at random."""
    modes = []
    for rule in rules:
        x, y, _ = rule.points.reshape(-1, 3).T
        zero = 0 * x
        modes.append(np.array([[zero + 1, zero, zero], [zero, zero + 1, zero], [-y, x, zero]]).swapaxes(1, 2))
    every, areas = np.hstack(modes), np.concatenate([rule.areas.ravel() for rule in rules])
    gram, overlap = (np.einsum("mpi,npi,p->mn", every, other, areas) for other in (every, np.hstack(fields)))
    return [
        field - np.tensordot(np.linalg.solve(gram, overlap).T, mode, 1) for field, mode in zip(fields, modes)
    ]


def boundary_moments(
    preset: Preset, poisson: float, crack: ThroughCrack, at: Sequence[float]
) -> dict[str, Array]:
    """Per front point, face means of h times each polynomial and Williams' syy, and of |h|^2."""
    mesh, size = through_mesh(crack, preset), half_size(crack)
    rules = face_rules(mesh, size)
    fields = _less_rigid_motion(rules, Model(mesh, Material(poisson)).weight_function(rules, np.array(at)))
    moments, squares, singular = [], [], []
    for face, rule, field in zip(FACES.values(), rules, fields):
        p, q = (legendre_values(rule.points[..., axis].ravel() / size[axis], TERMS) for axis in face.along)
        share = rule.areas.ravel() / rule.areas.sum()
        moments.append(np.einsum("api,p,pn,pm->ainm", field, share, p, q, optimize=True))
        squares.append((field**2).sum(axis=2) @ share)
        if face.normal == 1:
            # The whole of Williams' field is kept: its two parts each ripple as the front moves.
            term, smooth = singular_term(crack, rule.points.reshape(-1, 3), share)
            singular.append(field[..., 1] @ (share * term) + np.tensordot(moments[-1][:, 1], smooth))
    return {
        "singular": np.stack(singular, axis=1),
        "moments": np.stack(moments, axis=1).astype(np.float32),
        "squares": np.stack(squares, axis=1),
    }
