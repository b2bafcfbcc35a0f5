"""Integrating an elliptical crack's weight function against a table or a rough function.

A half of the face is covered by rows xi = sin(theta), and each row by eta = +-cos(theta) sin(tau). With
w the weight function over sqrt(1 - xi^2 - eta^2), which is smooth but for a pole at the front point,

    K / sqrt(a) = integral of stress * w * cos(theta)^3 cos(tau)^2 d(tau) d(theta)

Gauss panels in theta and tau close in on that pole, and end on the stress's kinks and jumps.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ..arrays import Array
from .break_search import GIVE_A_TABLE, find_breaks, warn_if_unresolved
from .frame import QUARTER_SIGNS, Frame
from .quadrature import NO_BREAKS, PANEL_EDGES, LineRule, panel_rule

# With four and five Gauss points each, this many panels leave no gap wider than a/100 or c/100.
FINE_PANELS = 48
PANELS_PER_POINT = 0.5  # along one side of the scattered points on the crack
PROBE_LINES = 9
# More breaks than this come from noise or a slanted jump, and closing in on them all would not help.
MOST_FOUND_BREAKS = 300
# In radians of theta. A long stretch of rows spans nearly the whole crack, and a short one hardly any.
LONG_STRETCH, SHORT_STRETCH = 1.25, 0.1
POINTS_AT_ONCE = 100_000
_UNDER_FACE = (0.01, 0.03, 0.07)  # a corner crack's weight function has a thin skin along y = 0


@dataclass(frozen=True)
class Effort:
    order: int
    rows: Callable[[float], Array]  # the panel edges of a stretch of rows, by its length
    even_panels: int  # along a half chord
    around_pole: Array  # further edges there, in distances of the pole


def _both_ways(first: float, growth: float, count: int) -> Array:
    return np.outer([-1, 1], first * growth ** np.arange(count)).ravel()


_FEWER_ROWS = np.array([0, 0.008, 0.025, 0.07, 0.17, 0.32, 0.5, 0.68, 0.83, 0.93, 0.975, 0.992, 1])
_FEWEST_ROWS = np.array([0, 0.025, 0.17, 0.5, 0.83, 0.975, 1])


def _quick_rows(length: float) -> Array:
    return PANEL_EDGES if length > LONG_STRETCH else _FEWER_ROWS if length > SHORT_STRETCH else _FEWEST_ROWS


CAREFUL = Effort(4, lambda length: PANEL_EDGES, 12, _both_ways(0.6, 3.0, 9))
QUICK = Effort(3, _quick_rows, 7, _both_ways(0.5, 2.5, 8))


@dataclass(frozen=True)
class PointWeight:
    """The weight function of one front point, for K / sqrt(a)."""

    phi: float  # radians, 0..pi
    reduced: Callable[[Array, Array], Array]  # per d(xi) d(eta), over sqrt(1 - xi^2 - eta^2)
    across: Callable[[Array], Array] | None = None  # its integral over a chord per d(theta), if known


class Integrand(Protocol):
    """What this integral asks of a stress."""

    @property
    def is_depth_only(self) -> bool: ...
    def values_at(self, x: Array, y: Array | float) -> Array: ...
    def breaks(self) -> tuple[Array, Array] | None: ...
    def scattered_nodes(self) -> tuple[Array, Array] | None: ...


class _InFrame:
    """A stress by the lengths u along xi and v along eta."""

    def __init__(self, stress: Integrand, frame: Frame) -> None:
        self._stress, self._frame = stress, frame
        self.depth_only = stress.is_depth_only and not frame.turned
        nodes, breaks = stress.scattered_nodes(), stress.breaks()
        self.points = nodes and frame.lengths(*nodes)
        self.breaks = breaks and tuple(np.sort(lines) for lines in frame.lengths(*breaks))

    def __call__(self, u: Array, v: Array | float) -> Array:
        x, y = self._frame.moved(u, v)
        # In a turned frame it is x that may be one number, but a stress takes its shape from x.
        return self._stress.values_at(*np.broadcast_arrays(x, y) if self._frame.turned else (x, y))


def _seen_from(weight: PointWeight, sign: float) -> PointWeight:
    """On the half of a whole ellipse where xi has this sign."""
    return PointWeight(abs(weight.phi), lambda xi, eta: weight.reduced(sign * xi, eta))


def rough_k(
    field: Integrand, frame: Frame, quarters: int, weights: list[PointWeight], quick: bool = False
) -> Array:
    """(2, front points): K, and the K of |stress|. `quick` is for a table, whose kinks are known."""
    if quarters < 4:
        return np.array(RoughStress(_InFrame(field, frame), frame.a, frame.c, quarters, quick).k(weights))
    near, far = (
        rough_k(
            field,
            replace(frame, x_sign=sign * frame.x_sign),
            2,
            [_seen_from(w, sign) for w in weights],
            quick,
        )
        for sign in (1, -1)
    )
    return near + far


class RoughStress:
    def __init__(self, field: _InFrame, a: float, c: float, quarters: int, quick: bool) -> None:
        self._effort = QUICK if quick else CAREFUL
        self._field, self._a, self._c, self._signs = field, a, c, QUARTER_SIGNS[:quarters, 1]
        self._depth_only = field.depth_only or (
            field.breaks is None and field.points is None and not varies_with_y(field, a, c, quarters)
        )
        self._exact, self._panels = quick or field.breaks is not None, self._effort.even_panels
        if field.breaks:
            x, self._y_breaks = field.breaks
        elif field.points is not None and quick:
            x, self._y_breaks = self._among(*field.points)
        else:
            (x, self._y_breaks), self._panels = self._search(), FINE_PANELS
        ends = np.abs(self._y_breaks[np.abs(self._y_breaks) < c]) if field.breaks else NO_BREAKS
        # A row's integral also has a kink where the row becomes too short to reach a break in y.
        self._theta_breaks = np.append(np.arcsin(x[(x > 0) & (x < a)] / a), np.arccos(ends / c))

    def _among(self, u: Array, v: Array) -> tuple[Array, Array]:
        """Breaks that follow the spacing of scattered points. A mesh's layers each get their own."""
        a, c = self._a, self._c
        near = (u > 0) & ((u / a) ** 2 + (v / c) ** 2 < 1.2)
        count = np.count_nonzero(near)
        self._panels = int(np.clip(PANELS_PER_POINT * np.sqrt(count), self._panels, FINE_PANELS))
        depths, most = np.unique(u[near & (u < a)]), 2 * self._panels
        layered = 3 * len(depths) < count and len(depths) <= MOST_FOUND_BREAKS
        if not layered and len(depths) > most:
            depths = np.quantile(depths, np.linspace(0, 1, most))
        return depths, NO_BREAKS

    def _search(self) -> tuple[Array, Array]:
        """Breaks in u and in v, from where the stress is rough along some lines across the face."""
        a, c, lines = self._a, self._c, (np.arange(PROBE_LINES) + 0.5) / PROBE_LINES
        if self._depth_only:
            return find_breaks(lambda x: self._field(x, 0.0), 0, a), NO_BREAKS
        across = np.outer(self._signs, lines).ravel()
        found = (
            find_breaks(lambda x: self._field(x[:, None], np.outer(c * _chord(x / a), across)), 0, a),
            find_breaks(
                lambda y: self._field(np.outer(a * _chord(y / c), lines), y[:, None]),
                -c * (len(self._signs) - 1),
                c,
            ),
        )
        x, y = (breaks[:: 1 + len(breaks) // MOST_FOUND_BREAKS] for breaks in found)
        return np.append(x, a * np.sin(np.linspace(0, np.pi / 2, FINE_PANELS))), y

    def k(self, weights: list[PointWeight]) -> tuple[Array, Array]:
        """K, and the K of |stress|."""
        integrate = self._over_depth if self._depth_only else self._over_area
        k, scale = (
            np.sqrt(self._a)
            * np.array([integrate(weight, self._effort.order + (not self._exact)) for weight in weights]).T
        )
        if not self._exact:
            coarser = np.sqrt(self._a) * np.array([integrate(weight, 4)[0] for weight in weights])
            warn_if_unresolved(coarser, k, scale, GIVE_A_TABLE)
        return k, scale

    @staticmethod
    def _knots(weight: PointWeight) -> list[float]:
        return [0, min(weight.phi, np.pi - weight.phi), np.pi / 2]

    def _over_depth(self, weight: PointWeight, order: int) -> Array:
        """The stress is constant along each row, so the row's integral of w is taken first."""
        rule = LineRule(self._knots(weight), order + 2)
        stress = rule.project(lambda theta: self._field(self._a * np.sin(theta), 0.0), self._theta_breaks)
        if weight.across:
            rows = weight.across(rule.points)
        else:
            halves = [self._chords(weight, rule.points, sign, 6)[2].sum(axis=1) for sign in self._signs]
            rows = np.sum(halves, axis=0)
        return np.array([stress, np.abs(stress)]) @ (rows * rule.weights)

    def _over_area(self, weight: PointWeight, order: int) -> Array:
        rule, total = LineRule(self._knots(weight), order, self._theta_breaks, self._effort.rows), np.zeros(2)
        step = 1 + POINTS_AT_ONCE // (order * (2 * FINE_PANELS + len(self._y_breaks)))
        for sign in self._signs:
            for first in range(0, len(rule.points), step):
                rows = slice(first, first + step)
                xi, eta, weights = self._chords(weight, rule.points[rows], sign, order)
                stress = self._field(self._a * xi, self._c * eta)
                total += (np.array([stress, np.abs(stress)]) * weights).sum(axis=2) @ rule.weights[rows]
        return total

    def _panel_edges(self, weight: PointWeight, xi: Array, chord: Array, sign: float) -> Array:
        """(rows, edges) in tau: around the pole, evenly spread, and on the stress's breaks."""
        # The distance to the front point vanishes at this complex eta.
        eta_of_pole = sign * np.cos(weight.phi) + 1j * np.abs(xi - np.sin(weight.phi)) * self._a / self._c
        pole = np.arcsin(eta_of_pole / chord)
        nearest = np.clip(pole.real, 0, np.pi / 2)
        around_pole = nearest + np.abs(pole - nearest) * self._effort.around_pole

        is_corner = len(self._signs) == 1
        even = np.append(np.linspace(0, np.pi / 2, self._panels), _UNDER_FACE if is_corner else ())

        breaks = sign * self._y_breaks / self._c
        on_breaks = np.arcsin(np.minimum(breaks[(breaks > 0) & (breaks < chord.max())] / chord, 1))
        return _inside(np.hstack([around_pole, np.broadcast_to(even, (len(xi), len(even))), on_breaks]))

    def _chords(
        self, weight: PointWeight, theta: Array, sign: float, order: int
    ) -> tuple[Array, Array, Array]:
        """xi (rows, 1), and eta and weights per d(theta), both (rows, points), along half chords."""
        xi, chord = np.sin(theta)[:, None], np.cos(theta)[:, None]
        tau, dtau = panel_rule(self._panel_edges(weight, xi, chord, sign), order)
        sine = np.sin(tau)
        eta = sign * chord * sine
        with np.errstate(divide="ignore", invalid="ignore"):  # an empty panel may sit on the front
            weights = weight.reduced(xi, eta) * chord**3 * (1 - sine * sine) * dtau
        return xi, eta, np.where(np.isfinite(weights), weights, 0.0)


def _inside(edges: Array) -> Array:
    """Each row's edges from 0 to pi/2 in order, with no more empty panels than the rows need to match."""
    inside = (edges > 0) & (edges < np.pi / 2)
    edges = np.sort(np.where(inside, edges, np.pi / 2))[:, : inside.sum(axis=1).max() + 1]
    return np.hstack([np.zeros((len(edges), 1)), edges])


def _chord(along: Array) -> Array:
    return np.sqrt(np.maximum(1 - along**2, 0))


def varies_with_y(field: Callable[[Array, Array], Array], a: float, c: float, quarters: int) -> bool:
    xi, t = np.linspace(0, 1, 121)[:, None], np.linspace(1 - quarters, 1, 120 * quarters + 1)
    values = field(a * xi, c * _chord(xi) * t * (1 - 1e-12))
    return bool(np.ptp(values, axis=1).max() > 1e-9 * np.abs(values).max())
