"""The functions of (xi, eta) in which a full weight function's correction is written.

They are also the loads that a study solves for, and so part of the dataset format.
"""

from functools import cache, cached_property

import numpy as np

from ..arrays import Array
from .frame import QUARTER_SIGNS
from .quadrature import gauss, legendre_values

TOTAL_DEGREE = 10
# Most stresses vary with distance from a face alone, so those terms go further.
FACE_DEGREE = 12
# Decay lengths of the skins under a free face, and the degree along that face that goes with them.
SKINS = (0.015,)
SKIN_DEGREE = 3
# A whole ellipse has no skins, and this total degree.
WHOLE_DEGREE = 12
# Far from a crack only the smooth part of its load is felt, up to this total degree.
FAR_DEGREE = 5
# Per direction; these integrate the product of two terms to round-off.
GAUSS_POINTS = 44


def _from_face(distance: Array) -> Array:
    """(..., FACE_DEGREE + 1 + skins) for a distance in 0..1."""
    skins = np.exp(-distance[..., None] / np.array(SKINS))
    return np.concatenate([legendre_values(distance, FACE_DEGREE + 1), skins], axis=-1)


def _positive_triangle(columns: Array) -> Array:
    triangle = np.linalg.qr(columns, mode="r")
    return triangle * np.sign(np.diag(triangle))[:, None]


class Basis:
    """Products of a function of xi and one of eta, orthonormal under the weight sqrt(1 - xi^2 - eta^2)."""

    def __init__(self, quarters: int) -> None:
        self.quarters = quarters
        self._shape = self._of_xi(np.zeros(1)).shape[1], self._of_eta(np.zeros(1)).shape[1]
        p, q = self._p, self._q = self._orders()
        self.size, self.degrees = len(p), p + q
        self.odd, odd_in_xi = (q % 2 == 1) & (quarters > 1), (p % 2 == 1) & (quarters > 2)
        # (quarters, size): how each term changes when the first quarter is mirrored into another.
        self.signs = np.prod(QUARTER_SIGNS[:quarters, :, None] ** np.array([odd_in_xi, self.odd]), axis=1)

        s, ds = gauss(GAUSS_POINTS)
        sine, cosine = np.sin(np.pi / 2 * s), np.cos(np.pi / 2 * s)
        first = np.array([np.repeat(sine, len(s)), np.outer(cosine, sine).ravel()])
        self.xi, self.eta = np.hstack(list(QUARTER_SIGNS[:quarters, :, None] * first))
        self._dome = np.tile((np.pi**2 / 4 * np.outer(ds * cosine**3, ds * cosine**2)).ravel(), quarters)
        self._triangle = _positive_triangle(self._products(self.xi, self.eta) * np.sqrt(self._dome)[:, None])
        self._orthonormal = np.linalg.inv(self._triangle)
        self._orthonormal[(self.signs[:, :, None] != self.signs[:, None]).any(axis=0)] = 0

    def _orders(self) -> tuple[Array, Array]:
        p, q = np.indices(self._shape)
        if self.quarters == 4:
            order = np.argsort((p + q).ravel(), kind="stable")[: np.sum(p + q <= WHOLE_DEGREE)]
            return p.ravel()[order], q.ravel()[order]
        used = (p + q <= TOTAL_DEGREE) | (q == 0) | ((p > FACE_DEGREE) & (q <= SKIN_DEGREE))
        used = used | used.T if self.quarters == 1 else used
        return p[used], q[used]

    def _of_xi(self, xi: Array) -> Array:
        return legendre_values((xi + 1) / 2, WHOLE_DEGREE + 1) if self.quarters == 4 else _from_face(xi)

    def _of_eta(self, eta: Array) -> Array:
        if self.quarters == 2:
            return legendre_values((eta + 1) / 2, TOTAL_DEGREE + 1)
        return self._of_xi(eta)

    def _products(self, xi: Array, eta: Array) -> Array:
        return self._of_xi(xi)[..., self._p] * self._of_eta(eta)[..., self._q]

    def values(self, xi: Array, eta: Array) -> Array:
        """(..., size)"""
        return self._products(xi, eta) @ self._orthonormal

    def sum(self, coefficients: Array, xi: Array, eta: Array) -> Array:
        """Combinations (..., size) of the terms. Quick where `xi` is a column and `eta` has rows."""
        rows, of_xi, powers = np.reshape(coefficients, (-1, self.size)), self._of_xi(xi), self._eta_powers
        tables = np.zeros((len(rows), *self._shape))
        tables[:, self._p, self._q] = rows @ self._orthonormal.T
        # (functions of eta, sums, ...), and then the polynomials among those by Horner's rule.
        factors = np.einsum("...p,rpq->qr...", of_xi, tables @ powers)
        factors = factors.reshape(*factors.shape[:2], *(1,) * (eta.ndim - xi.ndim), *xi.shape)
        skins = SKINS if self.quarters == 1 else ()
        t = 2 * eta - 1 if skins else eta
        sums = np.zeros((len(rows), *np.broadcast_shapes(xi.shape, eta.shape)))
        for factor in factors[len(powers) - len(skins) - 1 :: -1]:
            sums *= t
            sums += factor
        for factor, skin in zip(factors[len(powers) - len(skins) :], skins):
            sums += factor * np.exp(-eta / skin)
        return sums.reshape(*coefficients.shape[:-1], *sums.shape[1:])

    @cached_property
    def _eta_powers(self) -> Array:
        """Each function of eta in powers of a variable from -1 to 1. The skins stay as they are."""
        powers = np.eye(self._shape[1])
        for degree in range(len(powers) - len(SKINS) * (self.quarters == 1)):
            powers[degree, : degree + 1] = np.polynomial.legendre.leg2poly(powers[degree]) * np.sqrt(
                2 * degree + 1
            )
        return powers

    def row_sums(self, xi: Array, eta: Array, weights: Array) -> Array:
        """(rows, size): each term's weighted sum along rows of points, one xi to a row of `eta`."""
        across = np.einsum("rp,rpq->rq", weights, self._of_eta(eta))
        return (self._of_xi(xi)[:, self._p] * across[:, self._q]) @ self._orthonormal

    def moments(self, loads: Array) -> Array:
        """(size, loads): the coefficients of loads (points, loads) that are given at `xi` and `eta`."""
        return (self.values(self.xi, self.eta).T * self._dome) @ loads

    def covariance(self, decay: float) -> Array:
        """Of the coefficients of a random sum of the products, whose variance falls by `decay` per degree."""
        degrees = sum(np.where(order > FACE_DEGREE, SKIN_DEGREE, order) for order in (self._p, self._q))
        return (self._triangle / decay**degrees) @ self._triangle.T

    def swapped(self) -> Array:
        """(size, size): moments @ swapped are a corner crack's moments with xi and eta exchanged."""
        return self.moments(self.values(self.eta, self.xi))

    @cached_property
    def far(self) -> Array:
        """(size, far loads): the coefficients of orthonormal polynomials up to FAR_DEGREE."""
        chosen = np.flatnonzero(self.degrees <= FAR_DEGREE)
        columns = self._triangle[:, chosen[np.argsort(self.degrees[chosen], kind="stable")]]
        return columns @ np.linalg.inv(_positive_triangle(columns))


basis = cache(Basis)
