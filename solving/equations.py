"""What both back ends share: symmetric matrices held as their lower triangle, and the check of a solve."""

import numpy as np
from scipy import sparse

from weightfn.arrays import Array

# The residual, over the load. Round-off in a wide, thin plate reaches 1e-8; a singular matrix gives 1.
RESIDUAL_LIMIT = 1e-5


class SolverError(RuntimeError):
    """The equations could not be solved to full accuracy."""


def symmetric_product(lower: sparse.csc_array, vectors: Array) -> Array:
    return lower @ vectors + lower.T @ vectors - lower.diagonal()[:, None] * vectors


def require_solved(lower: sparse.csc_array, displacements: Array, loads: Array, free: Array) -> None:
    residual = np.abs(symmetric_product(lower, displacements) - loads)[free].max(axis=0)
    if not (residual <= RESIDUAL_LIMIT * np.abs(loads).sum(axis=0)).all():
        raise SolverError(f"the solve left a residual of {residual.max():.3g}")
