"""From the stored moments of a weight function's correction to its value at each point.

What the kernel leaves is smooth, but for a peak at the front point. Summed as a plain series, that peak
ripples over the whole crack, and a small hot spot feels the ripples. So the correction is written as

    sum of (smooth + focus(xi, eta) * peaked) * term

with the likeliest coefficients that have exactly the stored moments. K under any basis load is unchanged.
"""

from functools import cache, lru_cache

import numpy as np

from ..arrays import Array
from .basis import basis
from .smooth_points import SmoothPoints, smooth_points

# These three gave the least error against FE under spots all over four cracks, and the optimum is flat.
# The width of the focus in xi and eta; the variance of the smooth part's mean, over that of the peak; and
# the factor by which it falls with each degree.
WIDTH, SMOOTH_VARIANCE, DECAY = 0.1, 1.5e-3, 3.0
# Rows and columns that integrate the focus, and the skins of the basis, to 1e-5.
EXACT_POINTS = (64, 32)


def focus(psi_deg: float, xi: Array, eta: Array) -> Array:
    psi = np.radians(psi_deg)
    inverse = WIDTH**2 / (WIDTH**2 + (xi - np.sin(psi)) ** 2 + (eta - np.cos(psi)) ** 2)
    return inverse * inverse * inverse


@cache
def exact_points(quarters: int) -> SmoothPoints:
    return SmoothPoints(quarters, *EXACT_POINTS)


@cache
def _sampled(points: SmoothPoints) -> tuple[Array, Array, Array]:
    """xi, eta, and the terms there times the root of the rule's weights."""
    xi, eta = points.xi[: points.weighted], points.eta[: points.weighted]
    return xi, eta, basis(points.quarters).values(xi, eta) * np.sqrt(points.dome)[:, None]


@cache
def _smooth_covariance(quarters: int) -> Array:
    return SMOOTH_VARIANCE * basis(quarters).covariance(DECAY)


@lru_cache(maxsize=256)
def sharpener(quarters: int, psi_deg: float, exact: bool) -> tuple[Array, Array]:
    """(2, terms, terms), which turns moments into the smooth and the peaked coefficients; and the focus.

    The moments are kept under exact integration, or else on the smooth points, where the focus is given.
    """
    xi, eta, terms = _sampled((exact_points if exact else smooth_points)(quarters))
    near, smooth = focus(psi_deg, xi, eta), _smooth_covariance(quarters)
    weighted = terms * np.sqrt(near)[:, None]
    peaked = np.linalg.inv(weighted.T @ weighted + smooth)
    return np.array([peaked @ smooth, peaked]), near
