"""Rules for integrating a weight function against a stress along a line."""

import itertools
from collections.abc import Callable, Sequence
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Array

NO_BREAKS = np.empty(0)
# Panels of one stretch, graded toward both ends, where a weight function changes fastest.
_HALF = np.array([0, 0.005, 0.012, 0.03, 0.06, *np.linspace(0.1, 0.5, 9)])
PANEL_EDGES = np.concatenate([_HALF[:-1], 1 - _HALF[::-1]])
_PANEL_ANGLES, _PANEL_NUMBERS = np.pi / 2 * PANEL_EDGES, np.arange(len(PANEL_EDGES), dtype=float)
# A breakpoint nearer than this to an end would put Gauss points on the singularity, to round-off.
_END_GAP = 1e-4
_PANELS_AT_ONCE = 50_000


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss-Legendre points and weights on 0..1."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


@cache
def _to_integral(count: int) -> Array:
    """(nodes, powers from 1): from a function times the Gauss weights, to its integral from 0."""
    points, weights = gauss(count)
    return np.linalg.inv(np.vander(points, increasing=True)).T / np.outer(weights, np.arange(1, count + 1))


def legendre_values(points: Array, count: int) -> Array:
    """(..., count): the polynomials that are orthonormal on 0..1."""
    return legendre.legvander(2 * points - 1, count - 1) * np.sqrt(2 * np.arange(count) + 1)


def panel_rule(edges: Array, order: int) -> tuple[Array, Array]:
    """Gauss points and weights on the panels between `edges`, along the last axis."""
    points, weights = gauss(order)
    widths, shape = np.diff(edges)[..., None], (*edges.shape[:-1], -1)
    return (edges[..., :-1, None] + widths * points).reshape(shape), (widths * weights).reshape(shape)


def stretched(start: float, end: float, s: Array) -> tuple[Array, Array]:
    """x and dx/ds for s in 0..1. The map cancels a square-root singularity at either end."""
    return start + (end - start) * np.sin(np.pi / 2 * s) ** 2, (end - start) * np.pi / 2 * np.sin(np.pi * s)


class LineRule:
    """Composite Gauss points for a weight that may be singular at `knots`, with panel edges on `breaks`."""

    def __init__(
        self,
        knots: Sequence[float],
        order: int = 6,
        breaks: Array = NO_BREAKS,
        panels: Callable[[float], Array] = lambda length: PANEL_EDGES,
    ) -> None:
        """`panels` gives the edges, from 0 to 1, on a stretch of that length between two knots."""
        least = 1e-9 * (knots[-1] - knots[0])
        self._stretches = [(start, end) for start, end in itertools.pairwise(knots) if end - start > least]
        self._order = order
        points, weights = [], []
        for stretch in self._stretches:
            s, ds = panel_rule(self._edges(*stretch, breaks, panels(stretch[1] - stretch[0])), order)
            x, slope = stretched(*stretch, s)
            points.append(x)
            weights.append(slope * ds)
        self.points, self.weights = np.concatenate(points), np.concatenate(weights)

    @staticmethod
    def _edges(start: float, end: float, breaks: Array, panels: Array = PANEL_EDGES) -> Array:
        s = (
            np.arcsin(np.sqrt((breaks[(breaks > start) & (breaks < end)] - start) / (end - start)))
            * 2
            / np.pi
        )
        return np.union1d(panels, s[(s > _END_GAP) & (s < 1 - _END_GAP)]) if len(s) else panels

    def project(self, stress: Callable[[Array], Array], breaks: Array) -> Array:
        """Values at `points` that stand for a stress with any number of kinks and jumps, at `breaks`.

        They have the stress's own moments on each panel, so the weight need not be evaluated again.
        The rule itself must have been made without breaks.
        """
        widths = np.diff(PANEL_EDGES)
        at_nodes = legendre_values(gauss(self._order)[0], self._order)
        values = []
        for stretch in self._stretches:
            edges, moments = self._edges(*stretch, breaks), np.zeros((len(widths), self._order))
            for first in range(0, len(edges) - 1, _PANELS_AT_ONCE):
                s, ds = panel_rule(edges[first : first + _PANELS_AT_ONCE + 1], self._order)
                panel = np.searchsorted(PANEL_EDGES[1:-1], s)
                load = stress(stretched(*stretch, s)[0]) * ds / widths[panel]
                shapes = legendre_values((s - PANEL_EDGES[panel]) / widths[panel], self._order)
                moments += np.array([np.bincount(panel, load * shape, len(widths)) for shape in shapes.T]).T
            values.append((moments @ at_nodes.T).ravel())
        return np.concatenate(values)

    @cached_property
    def starts_and_lengths(self) -> tuple[Array, Array]:
        starts, ends = np.array(self._stretches).T
        return starts, ends - starts

    def running(self, weighted: Array, ends: Array) -> Array:
        """(..., rows, n): each row's integral from the first knot up to its `ends` (rows, n).

        `weighted` (..., rows, points) is a function times `weights`. It is smooth on each panel, so it is
        interpolated and not evaluated again. The rule itself must have been made without breaks.
        """
        starts, lengths = self.starts_and_lengths
        stretch = starts[1:].searchsorted(ends)
        return running_integrals(weighted, stretch, (ends - starts[stretch]) / lengths[stretch], self._order)


def running_integrals(weighted: Array, stretch: Array, shares: Array, order: int = 6) -> Array:
    """`LineRule.running`, up to these `shares` (rows, n) of the way along these stretches."""
    count, angle = len(PANEL_EDGES) - 1, np.arcsin(np.sqrt(np.maximum(np.minimum(shares, 1), 0)))
    # A place is a panel's number, plus the share of the way across it.
    places = np.interp(angle, _PANEL_ANGLES, _PANEL_NUMBERS) + count * stretch
    panels = weighted.reshape(*weighted.shape[:-1], -1, order)
    panel, rows = np.minimum(places.astype(int), panels.shape[-2] - 1), np.arange(len(shares))[:, None]
    whole = panels @ np.ones(order)
    powers = np.repeat((places - panel)[..., None], order, axis=-1).cumprod(axis=-1)
    within = np.einsum("...p,...p->...", panels[..., rows, panel, :], powers @ _to_integral(order).T)
    return within + (whole.cumsum(axis=-1) - whole)[..., rows, panel]
