"""What the forms share that reach a/c = 0. It is part of the dataset format.

A slender crack is a hinge in the wall, which the wall beyond its ends holds back (Rice and Levy, 1972). K
falls below the long crack's with the hinge's compliance times that restraint, so such products are the axes.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ...arrays import Array, Size
from ...catalogue.scattered_table import ScatteredTable
from ...catalogue.space import Ratios
from ...errors import warn
from ...numerics.basis import TOTAL_DEGREE
from ...numerics.frame import Frame
from ...stresses.term import Term

# Beyond this c/a the kernel hardly changes, and its own c/a levels off toward twice this.
KERNEL_LEVELS_OFF = 22.0
# A stress is sharp along a slender crack when the stored terms miss this share of it.
SHARP_SHARE = 0.04


@cache
def _lookouts(quarters: int) -> tuple[Array, Array, Array]:
    """xi and eta on three lines along the crack, and the matrix that leaves what the terms miss on a line."""
    along = np.cos(np.pi * (np.arange(96) + 0.5) / 96)
    terms = np.polynomial.chebyshev.chebvander(along, TOTAL_DEGREE)
    xi = np.array([0.03, 0.3, 0.7] if quarters == 2 else [-0.7, 0.0, 0.7])[:, None]
    eta = np.sqrt(1 - xi**2) * along
    return np.broadcast_to(xi, eta.shape), eta, np.eye(len(along)) - terms @ np.linalg.pinv(terms)


def warn_if_sharp_along(stress: Term, frame: Frame, quarters: int) -> None:
    """K at a point of a slender crack follows the stress at its own y more closely than the kernel does."""
    if frame.c < KERNEL_LEVELS_OFF * frame.a or stress.is_depth_only or stress.degrees:
        return
    xi, eta, missed = _lookouts(quarters)
    values = stress.values_at(*frame.place(xi, eta))
    if np.abs(values @ missed).max() > SHARP_SHARE * np.abs(values).max():
        warn(
            "the stress changes sharply along this slender crack, so K near there may be several percent "
            "off or more; check it with `weightfn solve`, or put the worst depth profile on the whole crack"
        )


def kernel_aspect(aspect: Size) -> Array:
    level = KERNEL_LEVELS_OFF
    return np.where(aspect > level, level * (2 - level / aspect), aspect)


class Hinge:
    """A crack as a hinge. Each restraint is a rough compliance times t / c, and is 0 for a long crack."""

    def __init__(self, a_over_c: Size, a_over_t: Size) -> None:
        self._a_over_c, self._a_over_t = a_over_c, a_over_t
        # A plate's K is about the long crack's over 1 + compliance * t / c.
        self.compliance = 4 * (a_over_t / (1 - a_over_t)) ** 2
        self.against_turning = 4 * a_over_c * a_over_t / (1 - a_over_t) ** 2
        self.against_opening = 12 * a_over_c * a_over_t / np.sqrt(1 - a_over_t)

    def features(self, by_curvature: Size = 0.0) -> list[Size]:
        """`by_curvature` is what a curved wall adds to t / c against turning, however long the crack is."""
        shape, depth = self._a_over_c, self._a_over_t
        return [
            np.log(shape + 0.01),
            -np.log1p(-depth / 1.08),
            np.log1p(self.against_turning + self.compliance * by_curvature),
            depth * np.log(shape / (shape + depth) + 0.003),
        ]

    def bulge(self, bulging: Size) -> Size:
        """How much of the restraint against opening is lost at this c / sqrt(R t)."""
        return np.log1p(self.against_opening) - np.log1p(self.against_opening / (1 + bulging**2))


def beyond_edge(
    table: ScatteredTable,
    features: Callable[[Ratios], list[Size]],
    ratios: Ratios,
    at_edge: Ratios,
    share: Array,
) -> tuple[ScatteredTable, Array]:
    """A place in a wide table, to whose values `share` of a finer table's at its edge are to be added.

    With W the wide table and F the finer one, the sum is W + share (F - W at the edge): it has no jump there.
    """
    own, edge = table.locate_each(features(ratios), features(at_edge))
    return table, own - share[:, None] * edge
