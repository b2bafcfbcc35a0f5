"""Points for a smooth stress on an elliptical crack of one quarter (corner) or two (surface).

With xi = x/a and eta = y/c, a quarter is covered by xi = sin(theta), eta = +-t cos(theta). The same
points serve every angle on the front, so K is a matrix product.
"""

from functools import cache

import numpy as np

from .arrays import Array
from .interpolation import lagrange
from .quadrature import gauss, legendre_values

ROWS, COLUMNS = 32, 16
# Lookouts carry no weight. They stand closer than a/100 and c/100, so a thin band cannot slip between rows.
DEPTH_LOOKOUTS, SURFACE_LOOKOUTS = 129, 104
# A stress is smooth if its highest terms, and what the lookouts see of it besides, stay below this share.
SMOOTHNESS = 1e-3
QUARTER_SIGNS = np.array([1.0, -1.0])


def _half_chord_rule(columns: int) -> tuple[Array, Array]:
    """The Gauss rule on 0..1 for the weight sqrt(1 - t^2)."""
    s, ds = gauss(4 * columns)
    t, weights = np.sin(np.pi / 2 * s), np.pi / 2 * ds * np.cos(np.pi / 2 * s) ** 2
    polynomials = np.linalg.qr(legendre_values(t, columns) * np.sqrt(weights)[:, None])[0]
    nodes, vectors = np.linalg.eigh(polynomials.T @ (t[:, None] * polynomials))
    return nodes, vectors[0] ** 2 * weights.sum()


class SmoothPoints:
    """`xi` and `eta` list (quarters, rows, columns) weighted points, and then the lookouts."""

    def __init__(self, quarters: int, rows: int = ROWS, columns: int = COLUMNS) -> None:
        s, ds = gauss(rows)
        self.quarters, self.theta = quarters, np.pi / 2 * s
        self.t, self.t_weights = _half_chord_rule(columns)
        self.weighted = quarters * rows * columns
        signs, chord = QUARTER_SIGNS[:quarters, None], np.cos(self.theta)
        # Integrates sqrt(1 - xi^2 - eta^2) times a smooth function.
        self.dome = np.tile(np.outer(np.pi / 2 * ds * chord**3, self.t_weights).ravel(), quarters)

        down, along = (
            np.linspace(0, 1, DEPTH_LOOKOUTS),
            (np.arange(SURFACE_LOOKOUTS) + 0.5) / SURFACE_LOOKOUTS,
        )
        depths = np.tile(np.repeat(np.sin(self.theta), columns), quarters)
        self.xi = np.concatenate([depths, down, np.full(quarters * len(along), depths[0])])
        chords = signs * np.outer(chord, self.t).ravel()
        self.eta = np.concatenate([*chords, self.t[0] * np.sqrt(1 - down**2), *(signs * chord[0] * along)])
        self._down, self._along = lagrange(self.theta, np.arcsin(down)).T, lagrange(self.t, along).T
        self._last_rows = np.linalg.inv(legendre_values(s, rows))[-4:]
        self._last_columns = np.linalg.inv(legendre_values(self.t, columns))[-2:].T

    def is_smooth(self, values: Array) -> Array:
        """(stresses,) for values (stresses, points)."""
        count, seen = len(values), self.weighted + DEPTH_LOOKOUTS
        grid = values[:, : self.weighted].reshape(count, self.quarters, len(self.theta), len(self.t))
        unexplained = np.concatenate(
            [
                (self._last_rows @ grid).reshape(count, -1),
                (grid @ self._last_columns).reshape(count, -1),
                grid[:, 0, :, 0] @ self._down - values[:, self.weighted : seen],
                (grid[:, :, 0] @ self._along).reshape(count, -1) - values[:, seen : len(self.xi)],
            ],
            axis=1,
        )
        return np.abs(unexplained).max(axis=1) <= SMOOTHNESS * np.abs(values).max(axis=1)


smooth_points = cache(SmoothPoints)
