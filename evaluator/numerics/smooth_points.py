"""Points for a smooth stress on an elliptical crack of one quarter (corner), two (surface) or four.

With xi = x/a and eta = y/c, a quarter is covered by xi = +-sin(theta), eta = +-t cos(theta). The same
points serve every angle on the front, so K is a matrix product.
"""

from functools import cache, cached_property

import numpy as np

from ..arrays import Array
from .frame import QUARTER_SIGNS
from .interpolation import barycentric_shares, barycentric_weights, lagrange
from .quadrature import gauss, legendre_values

ROWS, COLUMNS = 32, 16
# Lookouts carry no weight. They stand closer than a/100 and c/100, so a thin band cannot slip between rows.
DEPTH_LOOKOUTS, SURFACE_LOOKOUTS = 129, 104
# A stress is smooth if its highest terms, and what the lookouts see of it besides, stay below this share.
SMOOTHNESS = 1e-3
# Most smooth stresses leave far less. A few fixed mixtures of what is left show that at a fraction of the
# cost; that all would come out this small for a rough stress has a chance of about 1e-12.
MIXTURES, PLAINLY_SMOOTH = 8, 0.02 * SMOOTHNESS
# A stress that fills less of the face than this, and is no band across it, is a spot.
SPOT_SHARE, BAND_SPREAD = 0.05, 0.17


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
        signs, chord = QUARTER_SIGNS[:quarters, :, None], np.cos(self.theta)
        # Integrates sqrt(1 - xi^2 - eta^2) times a smooth function.
        self.dome = np.tile(np.outer(np.pi / 2 * ds * chord**3, self.t_weights).ravel(), quarters)

        # The lookouts stand on the first column of each half, and on the first row of each quarter.
        down = np.linspace(0, 1, DEPTH_LOOKOUTS)
        along = (np.arange(SURFACE_LOOKOUTS) + 0.5) / SURFACE_LOOKOUTS
        self.xi, self.eta = np.hstack(
            [
                *signs * [np.repeat(np.sin(self.theta), columns), np.outer(chord, self.t).ravel()],
                *signs[::2] * [down, self.t[0] * np.sqrt(1 - down**2)],
                *signs * [np.full(len(along), np.sin(self.theta[0])), chord[0] * along],
            ]
        )
        numbers, halves = np.arange(self.weighted).reshape(quarters, rows, columns), len(signs[::2])
        self._watched = np.append(numbers[::2, :, 0], numbers[:, 0])
        self._to_lookouts = np.zeros((len(self._watched), len(self.xi) - self.weighted))
        first, second = halves * rows, halves * len(down)
        self._to_lookouts[:first, :second] = np.kron(np.eye(halves), lagrange(self.theta, np.arcsin(down)).T)
        self._to_lookouts[first:, second:] = np.kron(np.eye(quarters), lagrange(self.t, along).T)
        self._last_rows = np.linalg.inv(legendre_values(s, rows))[-4:]
        self._last_columns = np.linalg.inv(legendre_values(self.t, columns))[-2:].T.copy()

    def between(self, values: Array, xi: Array, eta: Array) -> Array:
        """The polynomial through the values at the weighted points, at other places on the face."""
        rows, columns = self._barycentric
        by_row = barycentric_shares(self.theta, rows, np.arcsin(np.abs(xi)))
        by_column = barycentric_shares(self.t, columns, np.abs(eta) / np.sqrt(1 - xi**2))
        grids, found = values[: self.weighted].reshape(self.quarters, len(rows), -1), np.empty(len(xi))
        for quarter, grid in enumerate(grids):
            own = 2 * (xi < 0) + (eta < 0) == quarter
            found[own] = np.vecdot(by_row[own] @ grid, by_column[own])
        return found

    @cached_property
    def _barycentric(self) -> tuple[Array, Array]:
        return barycentric_weights(self.theta), barycentric_weights(self.t)

    def is_a_spot(self, values: Array) -> bool:
        size = np.abs(values[: self.weighted])
        if not size.any():
            return False
        size = size / size.max()
        mass, places = size * self.dome, np.array([self.xi, self.eta])[:, : self.weighted]
        share = mass.sum() ** 2 / (mass @ size) / self.dome.sum()
        return bool(
            share < SPOT_SHARE and np.diag(np.cov(places, aweights=mass, ddof=0)).max() < BAND_SPREAD**2
        )

    @cached_property
    def _mixtures(self) -> Array:
        """(mixtures, points), of the three things that `is_smooth` looks at."""
        rows, columns, lookouts = len(self.theta), len(self.t), len(self.xi) - self.weighted

        def noise(*shape: int) -> Array:
            numbers = np.arange(MIXTURES * np.prod(shape), dtype=float) + sum(shape)
            return np.cos(numbers**2).reshape(MIXTURES, *shape) * np.sqrt(2 / MIXTURES)

        down = self._last_rows.T @ noise(self.quarters, len(self._last_rows), columns)
        across = noise(self.quarters, rows, self._last_columns.shape[1]) @ self._last_columns.T
        mixtures = np.hstack([(down + across).reshape(MIXTURES, -1), -noise(lookouts)])
        np.add.at(mixtures.T, self._watched, self._to_lookouts @ noise(lookouts).T)
        return mixtures

    def is_plainly_smooth(self, values: Array) -> bool:
        left = self._mixtures.dot(values)
        return len(values) * left.dot(left) < PLAINLY_SMOOTH**2 * values.dot(values) < np.inf

    def is_smooth(self, values: Array, grain: float = SMOOTHNESS) -> Array:
        """(...) for values (..., points)."""
        return self.unresolved(values) <= grain * np.abs(values).max(-1)

    def unresolved(self, values: Array) -> Array:
        lead = values.shape[:-1]
        grid = values[..., : self.weighted].reshape(-1, len(self.theta), len(self.t))
        unexplained = (
            (self._last_rows @ grid).reshape(*lead, -1),
            (grid @ self._last_columns).reshape(*lead, -1),
            values.take(self._watched, -1) @ self._to_lookouts - values[..., self.weighted : len(self.xi)],
        )
        return np.abs(np.concatenate(unexplained, -1)).max(-1)


smooth_points = cache(SmoothPoints)
