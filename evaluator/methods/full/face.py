"""The weight function on one elliptical face, for one crack or for many alike."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from ...arrays import Array
from ...numerics.adaptive_ellipse import PointWeight
from ...numerics.basis import basis
from ...numerics.frame import QUARTER_SIGNS, Frame, folded
from ...numerics.kernel import KernelRule, aspect_nodes, aspect_shares, chord_integrals, kernel
from ...numerics.sharpening import exact_points, focus, sharpener
from ...numerics.smooth_points import smooth_points

# A batch reads the kernel's weights from a table over the aspect ratio, which these nodes give to 1e-9.
ASPECT_NODES = 64


@cache
def basis_weights(quarters: int) -> Array:
    """(terms, weighted points): integrates each term of the correction against a smooth stress."""
    points = smooth_points(quarters)
    return basis(quarters).values(points.xi[: points.weighted], points.eta[: points.weighted]).T * points.dome


@lru_cache(maxsize=256)
def _rule(quarters: int, degrees: float) -> KernelRule:
    return KernelRule(smooth_points(quarters), np.radians(degrees))


@lru_cache(maxsize=32)
def _tabulated(quarters: int, degrees: float) -> Array:
    return _rule(quarters, degrees).weights(aspect_nodes(ASPECT_NODES))


def _mirrored(weights: Array, quarters: int, quarter: int) -> Array:
    """From an angle in the first quarter to its image in another."""
    if not quarter:
        return weights
    return weights.reshape(len(weights), quarters, -1)[:, np.arange(quarters) ^ quarter].reshape(
        weights.shape
    )


def kernel_table(quarters: int, psi: float) -> Array:
    """(ASPECT_NODES, weighted points)"""
    degrees, quarter = folded(psi)
    return _mirrored(_tabulated(quarters, degrees), quarters, quarter)


def _kernel_weights(quarters: int, psi: float, aspect: Array) -> Array:
    """(cracks, weighted points) for K / sqrt(a)."""
    if len(aspect) > 1:
        return aspect_shares(ASPECT_NODES, aspect) @ kernel_table(quarters, psi)
    degrees, quarter = folded(psi)
    return _mirrored(_rule(quarters, degrees).weights(aspect), quarters, quarter)


@dataclass
class Face:
    """A face that the front does not belong to has no `psi`, and so no kernel."""

    frame: Frame
    quarters: int
    correction: Array  # (front points, cracks, terms), for K
    psi: list[float] | None = None
    aspect: Array | None = None  # (front points, cracks): the kernel's c / a

    @cached_property
    def _singular(self) -> Array | float:
        if self.psi is None or self.aspect is None:
            return 0.0
        weights = [_kernel_weights(self.quarters, *point) for point in zip(self.psi, self.aspect)]
        return np.array(weights) * np.sqrt(np.reshape(self.frame.a, (-1, 1)))

    def weights(self) -> Array:
        """(front points, cracks, weighted points)"""
        plain = basis_weights(self.quarters)
        if self.psi is None:
            return self.correction @ plain
        weights = np.empty((*self.correction.shape[:2], plain.shape[1]))
        for row, psi, moments in zip(weights, self.psi, self.correction):
            to_parts, near = sharpener(self.quarters, psi, False)
            smooth, peaked = ((moments @ to_parts).reshape(-1, len(plain)) @ plain).reshape(2, *row.shape)
            np.add(smooth, np.multiply(peaked, near, out=peaked), out=row)
        weights += self._singular
        return weights

    def point_weights(self) -> list[PointWeight]:
        """Of the first crack."""
        return [self._point_weight(index) for index in range(len(self.correction))]

    def _point_weight(self, index: int) -> PointWeight:
        terms, points = basis(self.quarters), exact_points(self.quarters)
        moments = self.correction[index, 0] / np.sqrt(self.frame.a)
        if self.psi is None or self.aspect is None:
            return PointWeight(np.pi / 4, lambda xi, eta: terms.sum(moments, xi, eta))
        degrees, aspect = self.psi[index], self.aspect[index, 0]
        psi, parts = np.radians(degrees), moments @ sharpener(self.quarters, degrees, True)[0]

        def smooth(xi: Array, eta: Array) -> Array:
            even, peaked = terms.sum(parts, xi, eta)
            return even + focus(degrees, xi, eta) * peaked

        def across(theta: Array) -> Array:
            chord, t = np.cos(theta), np.outer(QUARTER_SIGNS[: self.quarters, 1], points.t).ravel()
            rows = smooth(np.sin(theta)[:, None], np.outer(chord, t)) @ np.tile(
                points.t_weights, self.quarters
            )
            return (
                chord_integrals(self.quarters, min(psi, np.pi - psi), np.array([aspect]), theta)[0, 0]
                + chord**3 * rows
            )

        along: Callable[[Array], Array] | None = across if self.quarters < 4 else None
        return PointWeight(
            psi, lambda xi, eta: kernel(self.quarters, psi, aspect, xi, eta) + smooth(xi, eta), along
        )
