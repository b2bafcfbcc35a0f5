"""Rules for integrating a weight function against a stress along a line."""

import itertools
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from ..arrays import Array

NO_BREAKS = np.empty(0)
# Panels of one stretch, graded toward both ends, where a weight function changes fastest.
_HALF = np.array([0, 0.005, 0.012, 0.03, 0.06, *np.linspace(0.1, 0.5, 9)])
PANEL_EDGES = np.concatenate([_HALF[:-1], 1 - _HALF[::-1]])
# A breakpoint nearer than this to an end would put Gauss points on the singularity, to round-off.
_END_GAP = 1e-4
_PANELS_AT_ONCE = 50_000


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Gauss-Legendre points and weights on 0..1."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


@cache
def _to_powers(count: int) -> Array:
    """(nodes, powers): from a function times the Gauss weights, to its polynomial's coefficients."""
    points, weights = gauss(count)
    return np.linalg.inv(np.vander(points)).T / weights[:, None]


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
        self, knots: Sequence[float], order: int = 6, breaks: Array = NO_BREAKS, panels: Array = PANEL_EDGES
    ) -> None:
        least = 1e-9 * (knots[-1] - knots[0])
        self._stretches = [(start, end) for start, end in itertools.pairwise(knots) if end - start > least]
        self._order = order
        points, weights = [], []
        for stretch in self._stretches:
            s, ds = panel_rule(self._edges(*stretch, breaks, panels), order)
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
        widths, at_nodes, values = (
            np.diff(PANEL_EDGES),
            legendre_values(gauss(self._order)[0], self._order),
            [],
        )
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

    def split(self, weighted: Array, breaks: Array) -> tuple[Array, Array]:
        """Points and weights (rows, n) of a rule per row, whose panels also end on that row's `breaks`.

        `weighted` (rows, points) is a weight function times `weights`. It is smooth on each panel, so it is
        interpolated and not evaluated again. The rule itself must have been made without breaks.
        """
        (starts, ends), panels, rows = np.array(self._stretches).T, len(PANEL_EDGES) - 1, len(weighted)
        # A place is a panel's number, plus the share of the way across it.
        stretch = np.searchsorted(starts[1:], breaks)
        s = np.arcsin(np.sqrt(np.clip((breaks - starts[stretch]) / (ends - starts)[stretch], 0, 1))) * (
            2 / np.pi
        )
        places = np.interp(s, PANEL_EDGES, np.arange(panels + 1.0)) + panels * stretch
        whole = np.arange(panels * len(starts) + 1.0)
        places = np.sort(np.hstack([np.broadcast_to(whole, (rows, len(whole))), places]))
        panel, widths = np.minimum(places[:, :-1].astype(int), len(whole) - 2), np.diff(places)
        nodes, weights = gauss(self._order // 2 + 1)
        share = (places[:, :-1] - panel) + widths * nodes[:, None, None]
        powers = (weighted.reshape(-1, self._order) @ _to_powers(self._order)).T
        values, index = np.zeros(share.shape), panel + (len(whole) - 1) * np.arange(rows)[:, None]
        for coefficients in powers:
            values *= share
            values += coefficients.take(index)
        stretch, panel = np.divmod(panel, panels)
        sine = np.sin(np.pi / 2 * PANEL_EDGES[panel] + np.pi / 2 * np.diff(PANEL_EDGES)[panel] * share)
        points = starts[stretch] + (ends - starts)[stretch] * sine**2
        return np.hstack(list(points)), np.hstack(list(values * widths * weights[:, None, None]))
