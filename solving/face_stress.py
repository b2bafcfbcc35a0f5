"""A stress field as loads on the Gauss points of a crack face."""

from collections.abc import Callable

import numpy as np

from weightfn.arrays import Array
from weightfn.meshing.elements import QUAD
from weightfn.numerics.interpolation import lagrange
from weightfn.numerics.quadrature import gauss, legendre_values, panel_rule

from .front import FACE_POINTS

# Panels per side of a cell, of two points each: to look for roughness, and to integrate it.
LOOKING_PANELS, INTEGRATING_PANELS = 20, 128
# The Gauss points alone serve where they give the stress to this share of its largest value.
INTERPOLATION_LIMIT = 1e-4
# K along the front follows a stress up to about this degree per cell.
RESOLVED_DEGREE = 3


def projection(line: Array, weights: Array) -> Array:
    """From values at the points of a finer rule on 0..1 to the Gauss-point values with the same moments."""
    nodes, own_weights = gauss(FACE_POINTS)
    return lagrange(nodes, line).T * weights / own_weights[:, None]


def _sampled(stress: Callable[[Array, Array], Array], cells: Array, line: Array) -> Array:
    """(cells, n, n) at the tensor grid of `line`."""
    shapes = QUAD.shape(np.stack(np.meshgrid(line, line, indexing="ij"), axis=-1).reshape(-1, 2))[0]
    values = [
        stress(*(shapes @ cells[first : first + 16]).transpose(2, 0, 1)) for first in range(0, len(cells), 16)
    ]
    return np.concatenate(values).reshape(len(cells), len(line), len(line))


def face_stress(stress: Callable[[Array, Array], Array], cells: Array) -> tuple[Array, float]:
    """Values at the Gauss points of `cells` (n, 8, 2), and the share of the stress that is too fine for them.

    Where the stress is rough, the values are those of the polynomial with the same moments on the cell.
    """
    nodes = gauss(FACE_POINTS)[0]
    values = _sampled(stress, cells, nodes)
    line, _ = panel_rule(np.linspace(0, 1, LOOKING_PANELS + 1), 2)
    seen = _sampled(stress, cells, line)

    def miss(degree: int) -> Array:
        spread = (
            legendre_values(line, degree + 1) @ legendre_values(nodes, degree + 1).T * gauss(FACE_POINTS)[1]
        )
        return np.abs(seen - spread @ values @ spread.T).max(axis=(1, 2)) / (np.abs(seen).max() or 1)

    rough, unresolved = miss(FACE_POINTS - 1) > INTERPOLATION_LIMIT, miss(RESOLVED_DEGREE).max()
    if rough.any():
        line, weights = panel_rule(np.linspace(0, 1, INTEGRATING_PANELS + 1), 2)
        project = projection(line, weights)
        values[rough] = project @ _sampled(stress, cells[rough], line) @ project.T
    return values.ravel(), float(unresolved)
