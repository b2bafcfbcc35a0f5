"""K of a surface crack under each basis load at a/c = 0, from the weight function of long ones."""

from collections.abc import Callable

import numpy as np

from weightfn.arrays import Array
from weightfn.methods.line_forms import ONE_TIP
from weightfn.numerics.basis import basis
from weightfn.numerics.quadrature import LineRule


def limit_k(correction: Callable[[Array], Array], psi: Array) -> Array:
    """(angles, terms) for a = 1. `correction` gives the long cracks' (cracks, terms), by their depth.

    Each point of the front is the tip of a long crack of its own depth, under the stress at its own y.
    """
    rule, depth, along = LineRule([0, 1]), np.sin(np.radians(psi)), np.cos(np.radians(psi))
    weights = np.sqrt(depth)[:, None] * ONE_TIP.weight(rule.points, correction(depth)) * rule.weights
    loads = basis(2).values(np.outer(depth, rule.points), np.outer(along, np.ones_like(rule.points)))
    return np.einsum("ap,apt->at", weights, loads)
