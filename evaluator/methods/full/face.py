"""The weight function on one elliptical face, for one crack or for many alike."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from ...arrays import Array
from ...numerics.adaptive_ellipse import PointWeight
from ...numerics.basis import basis
from ...numerics.frame import QUARTER_SIGNS, Frame, folded
from ...numerics.kernel import KernelRule, OverAspect, chord_integrals, kernel
from ...numerics.sharpening import exact_points, focus, sharpener
from ...numerics.smooth_points import smooth_points

# A growth loop asks for no more angles than this, and asks for them again and again.
FEW_ANGLES = 16


@cache
def basis_weights(quarters: int) -> Array:
    """(terms, weighted points): integrates each term of the correction against a smooth stress."""
    points = smooth_points(quarters)
    return basis(quarters).values(points.xi[: points.weighted], points.eta[: points.weighted]).T * points.dome


@lru_cache(maxsize=96)
def _rule(quarters: int, degrees: float) -> OverAspect:
    return OverAspect(KernelRule(smooth_points(quarters), np.radians(degrees)).weights)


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
    return _mirrored(_rule(quarters, degrees).table, quarters, quarter)


def _kernel_weights(quarters: int, psi: float, aspect: Array, again: bool) -> Array:
    """(cracks, weighted points) for K / sqrt(a)."""
    degrees, quarter = folded(psi)
    return _mirrored(_rule(quarters, degrees)(aspect, again), quarters, quarter)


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
        few = len(self.psi) <= FEW_ANGLES
        weights = [_kernel_weights(self.quarters, *point, few) for point in zip(self.psi, self.aspect)]
        return np.array(weights) * np.sqrt(np.reshape(self.frame.a, (-1, 1)))

    def weights(self) -> Array:
        """(front points, cracks, weighted points)"""
        plain = basis_weights(self.quarters)
        if self.psi is None:
            return self.correction @ plain
        to_parts, near = zip(*(sharpener(self.quarters, psi, False) for psi in self.psi))
        parts = np.array([moments @ matrices for moments, matrices in zip(self.correction, to_parts)])
        # One product for all, as reading `plain` is most of the cost.
        both = (parts.reshape(-1, len(plain)) @ plain).reshape(*parts.shape[:3], -1)
        both[:, 1] *= np.array(near)[:, None]
        return both[:, 0] + both[:, 1] + self._singular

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
