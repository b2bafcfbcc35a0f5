"""The correction that, added to the kernel, gives the FE model's K for every basis load."""

from functools import cache

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.numerics.basis import basis
from weightfn.numerics.interpolation import front_splines, spaced
from weightfn.numerics.kernel import KernelRule
from weightfn.numerics.quadrature import panel_rule
from weightfn.numerics.smooth_points import SmoothPoints

# Rows and columns that integrate the kernel against the skins of the basis, which a smooth stress never
# needs.
MOMENT_POINTS = (48, 40)
POINTS_PER_CELL = 5


def front_nodes(axis: str, start: float, end: float, count: int) -> tuple[float, ...]:
    """Angles that are evenly spaced in the coordinate of `axis`, and so crowd toward free surfaces."""
    return tuple(spaced(axis, start, end, np.linspace(0, 1, count)).round(2).tolist())


@cache
def _swap() -> Array:
    return basis(1).swapped()


def mirrored(values: Array) -> Array:
    """Coefficients of a corner crack with x and y exchanged. The angles must be symmetric about 45."""
    return values[::-1] @ _swap()


def _smoothed_kernel_moments(quarters: int, c: float, cell_ends: Array, degrees: Array) -> Array:
    """The kernel's K (angles, terms) as the FE model would report it: projected on its front's splines.

    Under a high-order load K varies within one front cell. Were the exact kernel taken from the smoothed FE
    result, that difference would ripple over the whole weight function.
    """
    points, terms = SmoothPoints(quarters, *MOMENT_POINTS), basis(quarters)
    at, lengths = panel_rule(cell_ends, POINTS_PER_CELL)
    phi = np.radians(at)
    weights = np.vstack([KernelRule(points, angle).weights(np.array([c])) for angle in phi])
    moments = weights @ terms.values(points.xi[: points.weighted], points.eta[: points.weighted])
    splines = front_splines(cell_ends)
    root = np.sqrt(lengths * np.hypot(np.cos(phi), c * np.sin(phi)))[:, None]
    smoothed = np.empty((len(degrees), terms.size))
    for members, active in ((~terms.odd, slice(None)), (terms.odd, slice(-1))):  # odd: K = 0 at 90 degrees
        fitted = np.linalg.lstsq(root * splines(at)[:, active], root * moments[:, members])[0]
        smoothed[:, members] = splines(degrees)[:, active] @ fitted
    return smoothed


def corrections(
    quarters: int, c: Array, cell_ends: Array, degrees: Array, moments: Array
) -> tuple[Array, Array]:
    """Coefficients (cracks, angles, terms) and K under unit stress, both over Irwin's trend, for a = 1."""
    fronts, which = np.unique(np.column_stack([c, cell_ends]), axis=0, return_inverse=True)
    singular = np.array(
        [_smoothed_kernel_moments(quarters, row[0], np.unique(row[1:]), degrees) for row in fronts]
    )
    trend, constant = (
        irwin_trend(np.radians(degrees), c[:, None]),
        basis(quarters).values(*np.zeros((2, 1)))[0, 0],
    )
    # The basis is orthonormal, so what the kernel leaves of each moment is that term's coefficient.
    return (moments - singular[which.ravel()]) / trend[..., None], moments[..., 0] / constant / trend
