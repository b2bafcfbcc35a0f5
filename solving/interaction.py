"""K_I and K_II of a plane solution by the interaction integral with Williams' fields."""

import numpy as np

from weightfn.arrays import Array
from weightfn.meshing.elements import TRIANGLE
from weightfn.meshing.triangles import Tip

from .elasticity import CellRule
from .plane import PlaneModel

_COMPLEX_STEP = 1e-30


def _williams_gradients(r: Array, theta: Array, tip: Tip, poisson: float) -> Array:
    """du_i/dx_j, (modes, ..., i, j), for K = 1 and E = 1. `theta` runs from the crack's direction."""
    kappa, t = 3 - 4 * poisson, theta + 1j * _COMPLEX_STEP
    cosine, sine = np.cos(t / 2), np.sin(t / 2)
    shapes = [
        [cosine * (kappa - np.cos(t)), sine * (kappa - np.cos(t))],
        [sine * (kappa + 2 + np.cos(t)), cosine * (2 - kappa - np.cos(t))],
    ]
    shape = (
        np.moveaxis(np.array(shapes), 1, -1)[..., None]
        * (1 + poisson)
        / np.sqrt(2 * np.pi * r)[..., None, None]
    )
    radial = np.stack([np.cos(theta), np.sin(theta)], axis=-1)[..., None, :]
    local = shape.real / 2 * radial + shape.imag / _COMPLEX_STEP * radial[..., ::-1] * [-1, 1]
    turn = np.array([tip.direction, [-tip.direction[1], tip.direction[0]]])
    return turn.T @ local @ turn


def interaction_k(model: PlaneModel, displacement: Array, face_tractions: dict[str, Array]) -> Array:
    """For a whole body with one tip. `face_tractions` (points, 2) act on the sides "upper" and "lower"."""
    (tip,), cells, material, rule = model.mesh.tips, model.mesh.cells, model.material, CellRule(TRIANGLE)
    advance = model.advance(tip)
    gradients, measure = rule.on(model.mesh.nodes[cells], material)
    du, dq = (field[cells].swapaxes(1, 2)[:, None] @ gradients for field in (displacement, advance))
    offset = (rule.values @ model.mesh.nodes[cells] - tip.point) @ [1, 1j] / complex(*tip.direction)
    auxiliary = _williams_gradients(np.abs(offset), np.angle(offset), tip, material.poisson)
    stress, auxiliary_stress = material.stress(du), material.stress(auxiliary)
    density = stress * (auxiliary @ dq) + auxiliary_stress * (
        du @ dq - du * np.einsum("...ii->...", dq)[..., None, None]
    )
    total = np.einsum("mcpij,cp->m", density, measure)
    for side, traction in face_tractions.items():
        face = model.sides[side]
        r = np.linalg.norm(face.points - tip.point, axis=-1).ravel()
        auxiliary = _williams_gradients(
            r, np.full(len(r), np.pi if side == "upper" else -np.pi), tip, material.poisson
        )
        q = (face.values @ advance[face.faces]).reshape(-1, 2)
        total -= np.einsum("pi,mpij,pj,p->m", traction, auxiliary, q, face.areas.ravel())
    return model.modulus / 2 * total
