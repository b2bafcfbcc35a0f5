"""Smooth interpolation of tables over geometry and along the front."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Array
from ..errors import OutOfRangeError

# A ratio such as 0.8 may come out an ulp or two beyond the limit that it is meant to equal.
RANGE_SLACK = 1e-9


def _ligament(ratio: Array) -> Array:
    """K of a straight front grows like a power of the ligament."""
    return -np.log(1.1 - ratio)


def _local_ligament(ratio: Array) -> Array:
    """A curved front thins the ligament at one point only, so K changes far less steeply."""
    return -np.log(1.6 - ratio)


# The coordinate in which the results are smoothest, by the name of the axis.
COORDINATES: dict[str, Callable[[Array], Array]] = {
    "a": np.log,
    "a/c": np.log,
    "a/c, slender": lambda ratio: np.log(ratio + 0.0015),
    "a/c, buried": lambda ratio: np.log(ratio + 0.008),
    "a/c, near 0": np.asarray,
    "depth/t": np.asarray,
    "a/t": _local_ligament,
    "c/t": lambda ratio: -np.log(1 / ratio + 0.01),
    "c/root_rt": lambda ratio: np.arcsinh(ratio / 1.5),
    "c/width": _local_ligament,
    "2c/width": _local_ligament,
    "a/width": _ligament,
    "2a/width": _ligament,
    "a/edge": _ligament,
    "modulus_ratio": np.log,
    "thickness/width": np.log,
    "height/width": np.log,
    "edge/width": np.asarray,
    "y/t": np.asarray,
    "c/radius": lambda ratio: np.sqrt(ratio + 0.05) / (1 + np.sqrt(ratio + 0.05)),
    "other/radius": lambda ratio: np.sqrt(ratio + 0.05) / (1 + np.sqrt(ratio + 0.05)),
    "a/depth": _ligament,
    "radius/t": np.log,
    "t/inner_radius": lambda ratio: np.log(ratio + 0.01),
    # A shell resists bending by the root of its curvature.
    "t/inner_radius, all around": lambda ratio: np.log(np.sqrt(ratio) + 0.07),
    "a/t, long": _ligament,
    "a/t, toe": lambda ratio: np.log((ratio + 0.04) / (1.3 - ratio)),
    "a/t, long toe": lambda ratio: np.log((ratio + 0.02) / (1.05 - ratio)),
    "footprint/t": np.log,
    "angle": np.asarray,
    "a/diameter": lambda ratio: np.log((ratio + 0.03) / (0.9 - ratio)),
    "whole phi": np.asarray,
    "bore phi": lambda phi: phi + 30 * np.log((phi + 2) / (182 - phi)),
    "embedded phi": lambda phi: phi + 20 * np.arcsinh(phi / 6),
    "phi": lambda phi: phi + 30 * np.log(phi + 2),
    "corner phi": lambda phi: phi + 30 * np.log((phi + 2) / (92 - phi)),
}


def spaced(axis: str, start: float, end: float, shares: Array) -> Array:
    """The values that lie `shares` of the way from start to end, in the coordinate of `axis`."""
    dense = np.linspace(start, end, 20001)
    coordinate = COORDINATES.get(axis, np.asarray)(dense)
    return np.interp(coordinate[0] + shares * (coordinate[-1] - coordinate[0]), coordinate, dense)


def chebyshev_nodes(axis: str, low: float, high: float, count: int) -> list[float]:
    """In the coordinate of `axis`, and rounded so that every machine asks for the same solves."""
    nodes = spaced(axis, low, high, np.sin(np.linspace(0, np.pi / 2, count)) ** 2)
    return np.unique([low, *np.clip(nodes[1:-1].round(5), low, high), high]).tolist()


def front_splines(cell_ends: Array) -> Callable[[Array], Array]:
    """The quadratic B-splines of an FE front. The solver smooths K with them, and the fit the kernel."""
    from scipy.interpolate import BSpline

    if cell_ends[-1] - cell_ends[0] >= 360:  # a closed front
        count = len(cell_ends) - 1
        knots = np.concatenate([cell_ends[-3:-1] - 360, cell_ends, cell_ends[1:3] + 360])
        return BSpline(knots, np.eye(count)[np.arange(count + 2) % count], 2, extrapolate="periodic")
    return BSpline(np.pad(cell_ends, 2, mode="edge"), np.eye(len(cell_ends) + 1), 2)


def odd_splines(cell_ends: Array) -> slice:
    """Those that serve a load odd in y. Its K is 0 at +-90 degrees, where an end spline alone is not."""
    return slice(int(cell_ends[0] < -45), -1)


def require_within(name: str, values: Array | float, low: float, high: float, owner: str) -> None:
    slack = RANGE_SLACK * max(abs(low), abs(high))
    values = values.item() if isinstance(values, np.ndarray) and values.size == 1 else values
    if isinstance(values, float) and low - slack <= values <= high + slack:
        return
    values = np.asarray(values)
    if not (values.min() >= low - slack and values.max() <= high + slack):
        culprit = values.max() if values.max() > high + slack else values.min()
        finding = f"{name} = {culprit:.7g} is outside {low:g}..{high:g} of {owner}"
        error = OutOfRangeError(f"{finding}; use `weightfn solve` (weightfn.pipeline.solve) for this crack")
        error.beyond = finding, name, float(culprit), bool(culprit > high)
        raise error


class Axis:
    """Barycentric rational interpolation (Floater and Hormann, 2007). It has no kinks and no real poles.

    With `order` at least one less than the number of nodes, it is the polynomial through them all.
    """

    def __init__(self, name: str, nodes: Sequence[float] | Array, order: int = 99) -> None:
        self.name, self.nodes = name, np.asarray(nodes, float)
        self._coordinate, self.ends = COORDINATES[name], self.nodes[[0, -1]].tolist()
        self._knots = self._coordinate(self.nodes)
        self._weights = barycentric_weights(self._knots, order)

    def shares(self, values: Array) -> Array:
        """(values, nodes): each node's share in the interpolant."""
        return barycentric_shares(self._knots, self._weights, self._coordinate(values))

    def _weights_at(self, value: float) -> Array:
        return self._weights

    def terms(self, value: float) -> Array:
        """The shares at one value, times some factor. On a node, that node takes all."""
        return self._weights_at(value) / (self._coordinate(value) - self._knots + 1e-40)  # type: ignore[arg-type]


def barycentric_weights(knots: Array, order: int = 999) -> Array:
    order, weights = min(order, len(knots) - 1), np.zeros(len(knots))
    for first in range(len(knots) - order):
        window = knots[first : first + order + 1]
        gaps = window[:, None] - window + np.eye(order + 1)
        weights[first : first + order + 1] += (-1) ** first / gaps.prod(axis=1)
    return weights / np.abs(weights).max()


def barycentric_shares(knots: Array, weights: Array, at: Array) -> Array:
    gaps = at[:, None] - knots
    gaps[gaps == 0] = 1e-200  # on a node, that node takes all
    terms = weights / gaps
    return terms / terms.sum(axis=1, keepdims=True)


def lagrange(knots: Array, at: Array) -> Array:
    """(at, knots): the polynomial through values at `knots`, as a matrix."""
    return barycentric_shares(knots, barycentric_weights(knots), at)


class SplitAxis(Axis):
    """Nodes that crowd below `split` would make one interpolant ring above it, so they have their own."""

    def __init__(self, name: str, nodes: Array, order: int, split: float) -> None:
        super().__init__(name, nodes, order)
        self._split, self._weights = split, np.zeros((2, len(self.nodes)))
        below, above = self.nodes <= split, (self.nodes >= split) | (self.nodes == self.nodes[0])
        for weights, own in zip(self._weights, (below, above)):
            weights[own] = barycentric_weights(self._knots[own], order)

    def _weights_at(self, value: float) -> Array:
        return self._weights[int(value >= self._split)]

    def shares(self, values: Array) -> Array:
        weights = self._weights[(values >= self._split).astype(int)]
        return barycentric_shares(self._knots, weights, self._coordinate(values))


class Grid:
    """A tensor grid of geometries. Tables on it have one row per point, the last axis running fastest."""

    def __init__(self, axes: Sequence[Axis], owner: str) -> None:
        self.axes, self._owner = axes, owner
        self.size = math.prod(len(axis.nodes) for axis in axes)

    def shares(self, ratios: Array) -> Array:
        """(geometries, grid points) for ratios (geometries, axes). Refuses to extrapolate."""
        if len(ratios) == 1:
            return self._shares_of_one(ratios[0].tolist())
        shares = np.ones((len(ratios), 1))
        for axis, values in zip(self.axes, ratios.T, strict=True):
            require_within(axis.name, values, axis.nodes[0], axis.nodes[-1], self._owner)
            shares = np.einsum("ni,nj->nij", shares, axis.shares(values)).reshape(len(ratios), -1)
        return shares

    def _shares_of_one(self, ratios: list[float]) -> Array:
        shares = np.ones(1)
        for axis, value in zip(self.axes, ratios, strict=True):
            require_within(axis.name, value, axis.ends[0], axis.ends[1], self._owner)
            shares = np.multiply.outer(shares, axis.terms(value))
        return shares.reshape(1, -1) / shares.sum()
