"""How well the boundary polynomials follow the weight function point by point."""

import numpy as np

from weightfn.arrays import Array


def misfit(moments: Array, squares: Array) -> Array:
    """The rms of h less its polynomial, over the rms of h, per face; by Parseval's identity."""
    return np.sqrt(np.maximum(1 - (moments.astype(float) ** 2).sum(axis=(-3, -2, -1)) / squares, 0))
