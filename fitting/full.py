"""The correction that, added to the kernel, gives the FE model's K for every basis load."""

from functools import cache

import numpy as np

from weightfn.arrays import Array
from weightfn.basis import basis
from weightfn.coefficients import irwin_trend
from weightfn.interpolation import COORDINATES
from weightfn.kernel import KernelRule
from weightfn.methods.full import basis_at_points
from weightfn.quarters import smooth_points


def front_nodes(axis: str, start: float, end: float, count: int) -> tuple[float, ...]:
    """Angles that are evenly spaced in the coordinate of `axis`, and so crowd toward free surfaces."""
    dense = np.linspace(start, end, 20001)
    coordinate = COORDINATES[axis](dense)
    return tuple(
        np.interp(np.linspace(coordinate[0], coordinate[-1], count), coordinate, dense).round(2).tolist()
    )


@cache
def _swap() -> Array:
    return basis(1).swapped()


def mirrored_moments(moments: Array, c: float) -> Array:
    """Of a corner crack with x and y exchanged and a = 1 again. The angles must be symmetric about 45."""
    return moments[::-1] @ _swap() / np.sqrt(c)


def corrections(quarters: int, c: Array, degrees: Array, moments: Array) -> tuple[Array, Array]:
    """Coefficients (cracks, angles, terms) and K under unit stress, both over Irwin's trend, for a = 1."""
    aspects, which = np.unique(c, return_inverse=True)
    rules = [KernelRule(smooth_points(quarters), phi) for phi in np.radians(degrees)]
    singular = np.stack([rule.weights(aspects) for rule in rules], axis=1) @ basis_at_points(quarters)
    trend = irwin_trend(np.radians(degrees), c[:, None])
    # The basis is orthonormal, so what the kernel leaves of each moment is that term's coefficient.
    return (moments - singular[which]) / trend[..., None], moments[..., 0] / basis_at_points(quarters)[
        0, 0
    ] / trend
