"""The functions of (xi, eta) in which a full weight function's correction is written.

They are also the loads that a study solves for, and so part of the dataset format.
"""

from functools import cache

import numpy as np

from ..arrays import Array
from .quadrature import gauss, legendre_values
from .smooth_points import QUARTER_SIGNS

TOTAL_DEGREE = 10
# Most stresses vary with distance from a face alone, so those terms go further.
FACE_DEGREE = 12
# Decay lengths of the skins under a free face, and the degree along that face that goes with them.
SKINS = (0.015,)
SKIN_DEGREE = 3
# Per direction; these integrate the product of two terms to round-off.
GAUSS_POINTS = 44


def _from_face(distance: Array) -> Array:
    """(..., FACE_DEGREE + 1 + skins) for a distance in 0..1."""
    skins = np.exp(-distance[..., None] / np.array(SKINS))
    return np.concatenate([legendre_values(distance, FACE_DEGREE + 1), skins], axis=-1)


class Basis:
    """Products of a function of xi and one of eta, orthonormal under the weight sqrt(1 - xi^2 - eta^2)."""

    def __init__(self, quarters: int) -> None:
        self.quarters = quarters
        p, q = np.indices((FACE_DEGREE + 1 + len(SKINS), self._of_eta(np.zeros(1)).shape[1]))
        used = (p + q <= TOTAL_DEGREE) | (q == 0) | ((p > FACE_DEGREE) & (q <= SKIN_DEGREE))
        self._used = used | used.T if quarters == 1 else used
        self.size = int(self._used.sum())
        # A surface crack's terms are even or odd in y.
        self.odd = (q[self._used] % 2 == 1) & (quarters == 2)

        s, ds = gauss(GAUSS_POINTS)
        sine, cosine = np.sin(np.pi / 2 * s), np.cos(np.pi / 2 * s)
        eta = QUARTER_SIGNS[:quarters, None, None] * np.outer(cosine, sine)
        self._xi, self._eta = np.broadcast_to(sine[:, None], eta.shape).ravel(), eta.ravel()
        self._dome = np.tile((np.pi**2 / 4 * np.outer(ds * cosine**3, ds * cosine**2)).ravel(), quarters)
        triangle = np.linalg.qr(self._products(self._xi, self._eta) * np.sqrt(self._dome)[:, None], mode="r")
        self._orthonormal = np.linalg.inv(triangle * np.sign(np.diag(triangle))[:, None])
        self._orthonormal[self.odd[:, None] != self.odd] = 0

    def _of_eta(self, eta: Array) -> Array:
        return _from_face(eta) if self.quarters == 1 else legendre_values((eta + 1) / 2, TOTAL_DEGREE + 1)

    def _products(self, xi: Array, eta: Array) -> Array:
        p, q = np.nonzero(self._used)
        return _from_face(xi)[..., p] * self._of_eta(eta)[..., q]

    def values(self, xi: Array, eta: Array) -> Array:
        """(..., size)"""
        return self._products(xi, eta) @ self._orthonormal

    def sum(self, coefficients: Array, xi: Array, eta: Array) -> Array:
        """One combination of the terms. Quick where `xi` is a column that broadcasts against `eta`."""
        table = np.zeros(self._used.shape)
        table[self._used] = self._orthonormal @ coefficients
        return np.einsum("...q,...q->...", _from_face(xi) @ table, self._of_eta(eta))

    def swapped(self) -> Array:
        """(size, size): moments @ swapped are a corner crack's moments with xi and eta exchanged."""
        return (self.values(self._xi, self._eta).T * self._dome) @ self.values(self._eta, self._xi)


basis = cache(Basis)
