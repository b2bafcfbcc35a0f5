"""A polynomial for a costly function on a cloud of points of any shape, with a check of its error.

The function is taken only at points of the cloud. Pivoted orthogonalisation picks those that best fix the
polynomial (approximate Fekete points; Sommariva and Vianello, 2009), and further ones that test it.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Array

# By the number of coordinates: the polynomial's total degree.
DEGREES = {1: 12, 2: 8, 3: 6, 4: 4, 5: 3, 6: 3}
# A polynomial that is this small on the whole cloud is left out, as when the cloud lies along a curve.
NEGLIGIBLE = 1e-7
# At a point that the nodes pin down, their errors grow by less than this.
MOST_GROWTH = 12.0
MOST_CANDIDATES, POINTS_AT_ONCE = 1500, 4096


@cache
def _orders(dimensions: int, degree: int) -> Array:
    every = itertools.product(range(degree + 1), repeat=dimensions)
    return np.array([orders for orders in every if sum(orders) <= degree]).T


def evaluations(dimensions: int) -> int:
    """About how many values of the function one patch takes."""
    return 3 * _orders(dimensions, DEGREES[dimensions]).shape[1] // 2 + 6


@dataclass
class Patch:
    """Chebyshev polynomials on the box from `low` to `high`. `miss` is (channels,), the worst on test."""

    low: Array
    high: Array
    degree: int
    coefficients: Array
    miss: Array

    def terms(self, points: Array) -> Array:
        """(terms, points) for points (points, dimensions)."""
        within = ((2 * points - self.low - self.high) / np.maximum(self.high - self.low, 1e-300)).T
        chebyshev = np.empty((self.degree + 1, *within.shape))
        chebyshev[0], chebyshev[1] = 1, within
        for order in range(2, self.degree + 1):
            chebyshev[order] = 2 * within * chebyshev[order - 1] - chebyshev[order - 2]
        first, *others = _orders(len(within), self.degree)
        terms = chebyshev[first, 0]
        for axis, orders in enumerate(others, 1):
            terms *= chebyshev[orders, axis]
        return terms

    def roughness(self) -> Array:
        """Along each axis, how much the two highest degrees hold."""
        orders = _orders(len(self.low), self.degree)
        return (orders * (orders.sum(axis=0) >= self.degree - 1)) ** 2 @ np.abs(
            self.coefficients[:, :-2]
        ).max(axis=1)

    def __call__(self, points: Array) -> Array:
        """(points, channels). It is NaN at a point that the nodes do not pin down."""
        starts = range(0, len(points), POINTS_AT_ONCE)
        values = np.concatenate(
            [self.terms(points[i : i + POINTS_AT_ONCE]).T @ self.coefficients for i in starts]
        )
        is_loose = np.abs(values[:, -1]) + np.abs(values[:, -2]) > MOST_GROWTH
        values[is_loose] = np.nan
        return values[:, :-2]


def _spread(points: Array, low: Array, high: Array) -> Array:
    """Rows of the cloud that cover it: one to a cell of a grid, and those that reach furthest each way."""
    if len(points) <= MOST_CANDIDATES:
        return np.arange(len(points))
    dimensions = points.shape[1]
    within, cells = (
        (points - low) / np.maximum(high - low, 1e-300),
        round(MOST_CANDIDATES ** (1 / dimensions)),
    )
    # The cells crowd toward the ends, as a polynomial's nodes must.
    index = np.minimum(np.arccos(1 - 2 * within) * (cells / np.pi), cells - 1).astype(int)
    one_each = np.full(cells**dimensions, -1)
    one_each[index @ cells ** np.arange(dimensions)] = np.arange(len(points))
    ways = np.array(list(itertools.product((-1, 0, 1), repeat=dimensions))[:81], float)
    furthest = [int((within @ way).argmax()) for way in ways]
    return np.union1d(one_each[one_each >= 0], furthest)


def _pivots(vectors: Array, count: int) -> list[int]:
    """The rows, in turn, that lie furthest from the span of those before."""
    left, basis = np.einsum("ij,ij->i", vectors, vectors), np.zeros((0, vectors.shape[1]))
    picks: list[int] = []
    while len(picks) < count and left.max() > 1e-12:
        picks.append(int(left.argmax()))
        fresh = vectors[picks[-1]] - (basis @ vectors[picks[-1]]) @ basis
        basis = np.vstack([basis, fresh / np.linalg.norm(fresh)])
        left -= (vectors @ basis[-1]) ** 2
    return picks


def fit_patch(points: Array, function: Callable[[Array], Array], degree: int = 0) -> Patch:
    """`function` gives (rows, channels) for rows of `points`. A NaN among them makes the miss NaN."""
    low, high = points.min(axis=0), points.max(axis=0)
    patch = Patch(low, high, degree or DEGREES[points.shape[1]], np.empty(0), np.empty(0))
    rows = _spread(points, low, high)
    orthonormal, sizes, mixes = np.linalg.svd(patch.terms(points[rows]).T, full_matrices=False)
    kept = sizes > NEGLIGIBLE * sizes[0]
    orthonormal, to_terms = orthonormal[:, kept], mixes[kept].T / sizes[kept]
    nodes = _pivots(orthonormal, int(kept.sum()))

    # The tests lie where the cloud is furthest from any node, and where the nodes' errors would grow most.
    within = (points[rows] - low) / np.maximum(high - low, 1e-300)
    gaps = np.linalg.norm(within[:, None] - within[nodes], axis=2).min(axis=1)
    growth = np.abs(orthonormal @ np.linalg.pinv(orthonormal[nodes])).sum(axis=1)
    tests = np.argsort(-growth)[:6].tolist()
    for _ in range(len(nodes) // 2):
        tests.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(within - within[tests[-1]], axis=1))

    used = np.union1d(nodes, tests)
    values = function(rows[used])
    if np.isnan(values).any():
        patch.miss = np.full(values.shape[1], np.nan)
        return patch
    through_nodes = np.linalg.pinv(orthonormal[nodes]) @ values[used.searchsorted(nodes)]
    patch.miss = np.abs(orthonormal[used] @ through_nodes - values).max(axis=0)
    # Two more channels show how an error of 1 at the nodes spreads, and any polynomial that was left out.
    noise = np.sign(np.cos(np.outer(np.arange(len(used)) ** 2, [1.0, 1.7])))
    patch.coefficients = to_terms @ np.linalg.lstsq(orthonormal[used], np.hstack([values, noise]))[0]
    patch.coefficients[:, -1] += np.cos(np.arange((~kept).sum()) ** 2.0) @ mixes[~kept] / (1e3 * NEGLIGIBLE)
    return patch
