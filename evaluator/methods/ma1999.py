"""Boundary weight functions of a through-cracked block, after Ma and Shen (1999).

On each face of the half z >= 0, and for each traction direction, width^1.5 h is a 6 x 6 polynomial in
p and q, which run from 0 to 1 along the face. K is the integral of traction . h over the five faces.

Where a side face is a cut, its normal traction is singular at the front, and no polynomial follows that.
So h has one more term on each side face, orthogonal to the polynomials; the paper has none.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Size, as_number, finite_array
from ..catalogue import Dataset, Folder, dataset_of_kind, pass_on_caveats
from ..catalogue.dataset import read_once, stored_arrays
from ..catalogue.grid_table import Table
from ..cracks import ThroughCrack
from ..errors import InputError
from ..numerics.break_search import warn_if_unresolved
from ..numerics.quadrature import legendre_values, panel_rule
from ..stresses.functions import sample

TERMS = 6
BALANCE_LIMIT = 0.02
# Where (sxx, syy, szz, sxy, syz, szx) stand in the stress tensor.
_TENSOR = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
# Stresses are singular where the front meets the side faces, so the panels shrink toward it.
_TOWARD_FRONT = 0.1 * 0.3 ** np.arange(6)


@dataclass(frozen=True)
class Face:
    normal: int  # the axis
    end: int  # 0 or 1: at which end of that axis
    along: tuple[int, int]  # the axes of p and q


FACES = {
    "top": Face(2, 1, (0, 1)),
    "left": Face(0, 0, (2, 1)),
    "right": Face(0, 1, (2, 1)),
    "ahead": Face(1, 0, (0, 2)),
    "behind": Face(1, 1, (0, 2)),
}


def half_size(block: ThroughCrack) -> Array:
    return np.array([block.width, block.thickness, block.height / 2])


def face_points(face: Face, size: Array, p: Array, q: Array) -> Array:
    """(len(p), len(q), 3)"""
    points = np.full((len(p), len(q), 3), float(face.end))
    points[..., face.along[0]], points[..., face.along[1]] = p[:, None], q
    return points * size


def read_table(dataset: Dataset) -> Table:
    return Table(stored_arrays(dataset), "boundary", str(dataset))


def singular_term(block: ThroughCrack, points: Array, shares: Array) -> tuple[Array, Array]:
    """Williams' syy at points (n, 3) of a side face, less its polynomial part; and that part's terms."""
    size, offset = half_size(block), (points[:, 0] - block.a + 1j * points[:, 2]) / block.width
    p, q = (legendre_values(points[:, axis] / size[axis], TERMS) for axis in (0, 2))
    field, polynomials = (offset**-0.5).real, (p[:, :, None] * q[:, None]).reshape(len(points), -1)
    smooth = field * shares @ polynomials
    return field - polynomials @ smooth, smooth.reshape(TERMS, TERMS)


def _face_rule(block: ThroughCrack, face: Face, order: int) -> tuple[Array, Array, Array]:
    """p, q, and the share of the face that each of their pairs stands for."""
    even, tip = np.linspace(0, 1, 9), block.a / block.width
    edges = [
        np.concatenate([even, tip - _TOWARD_FRONT, [tip], tip + _TOWARD_FRONT]),
        even,
        np.append(even, _TOWARD_FRONT),
    ]
    (p, dp), (q, dq) = (
        panel_rule(np.unique(np.clip(edges[axis], 0, 1).round(12)), order) for axis in face.along
    )
    return p, q, np.outer(dp, dq).ravel()


def _coefficients(block: ThroughCrack, y_over_t: Array, dataset: Dataset) -> Array:
    """(front points, terms): the polynomials', then each side face's mean of h times Williams' syy."""
    table = read_once(dataset, read_table)
    shares = table.grid.shares(np.array([[block.a, block.thickness, block.height]]) / block.width)
    return np.vstack([table.values(shares, at) for at in y_over_t.tolist()])


def legendre_coefficients(block: ThroughCrack, y_over_t: Array, dataset: Dataset) -> Array:
    """(front points, faces, directions, TERMS, TERMS) of width^1.5 h, in orthonormal polynomials."""
    return _coefficients(block, y_over_t, dataset)[:, :-2].reshape(-1, len(FACES), 3, TERMS, TERMS)


def power_coefficients(legendre: Array) -> Array:
    """The C_nm of p^n q^m, for n and m from 0 to 5."""
    nodes = np.linspace(0, 1, TERMS)
    to_powers = np.linalg.solve(np.vander(nodes, increasing=True), legendre_values(nodes, TERMS))
    return to_powers @ legendre @ to_powers.T


def _traction_moments(
    block: ThroughCrack, stress_tensor: Callable[..., ArrayLike], order: int
) -> tuple[Array, float]:
    """What the tractions' mode I part gives each of `_coefficients`, and their imbalance."""
    size = half_size(block)
    moments, net, gross = np.zeros((len(FACES), 3, TERMS, TERMS)), np.zeros((2, 3)), np.zeros(2)
    singular = np.zeros(2)
    for total, face in zip(moments, FACES.values()):
        p, q, shares = _face_rule(block, face, order)
        areas = shares * size[list(face.along)].prod()
        for half in (np.array([1, 1, 1]), np.array([1, 1, -1])):
            points = face_points(face, size, p, q).reshape(-1, 3) * half
            stress = sample(stress_tensor, *points.T, components=(6,))
            forces = stress[_TENSOR[face.normal]] * (2 * face.end - 1) * half[face.normal] * areas
            mirrored = (forces * half[:, None]).reshape(3, len(p), len(q))
            total += legendre_values(p, TERMS).T @ mirrored @ legendre_values(q, TERMS) / 2
            if face.normal == 1:
                term, smooth = singular_term(block, np.abs(points), shares)
                strength = forces[1] @ term / (term**2 @ shares) / 2
                singular[face.end] += strength
                total[1] -= strength * smooth
            arms, magnitudes = points - size * [0.5, 0.5, 0], np.linalg.norm(forces, axis=0)
            net += [forces.sum(axis=1), np.cross(arms, forces.T).sum(axis=0)]
            gross += [magnitudes.sum(), magnitudes @ np.linalg.norm(arms, axis=1)]
    return np.append(moments, singular), float(
        (np.linalg.norm(net, axis=1) / np.where(gross > 0, gross, 1)).max()
    )


def boundary_sif(
    block: ThroughCrack,
    stress_tensor: Callable[[Size, Size, Size], ArrayLike],
    *,
    y_over_t: ArrayLike,
    data: Folder | Dataset = None,
    max_imbalance: float = BALANCE_LIMIT,
) -> Array:
    """Mode I K from the stresses of the *cracked* part on the faces of a block cut around the crack.

    `stress_tensor(x, y, z)` returns (sxx, syy, szz, sxy, syz, szx). The crack's own faces carry no load.
    The net force and moment, over the sums of their magnitudes, must not exceed `max_imbalance`.
    """
    if not isinstance(block, ThroughCrack):
        raise InputError(f"boundary_sif takes a ThroughCrack, not a {type(block).__name__}; use sif")
    if not callable(stress_tensor):
        raise InputError(
            "stress_tensor must be a function of (x, y, z) that returns (sxx, syy, szz, sxy, syz, szx)"
        )
    limit = as_number("max_imbalance", max_imbalance)
    at = finite_array("y_over_t", y_over_t)
    dataset = dataset_of_kind("ma1999", data)
    pass_on_caveats([dataset])
    weights = _coefficients(block, at, dataset) / block.width**1.5
    (coarser, _), (moments, imbalance) = (_traction_moments(block, stress_tensor, order) for order in (4, 5))
    if imbalance > limit:
        raise InputError(
            f"the tractions on the block are {100 * imbalance:.3g}% out of balance, above the limit of "
            f"{100 * limit:g}%; check the axes and the order of the components, or raise max_imbalance"
        )
    k, scale = weights @ moments, np.abs(weights) @ np.abs(moments)
    warn_if_unresolved(weights @ coarser, k, scale, "smooth the stresses on the cut")
    return k
