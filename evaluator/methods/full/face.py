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
from ...numerics.smooth_points import SmoothPoints, smooth_points

# A growth loop asks for no more angles than this, and asks for them again and again.
FEW_ANGLES = 32
Angles = tuple[float, ...]


@cache
def basis_weights(quarters: int) -> Array:
    """(terms, weighted points): integrates each term of the correction against a smooth stress."""
    points = smooth_points(quarters)
    return basis(quarters).values(points.xi[: points.weighted], points.eta[: points.weighted]).T * points.dome


@cache
def _first_quarters_weights(quarters: int) -> Array:
    return np.split(basis_weights(quarters), quarters, axis=1)[0].copy()


def _summed_terms(quarters: int, coefficients: Array) -> Array:
    """(..., weighted points) for coefficients (..., terms).

    Reading the terms is most of the cost, so one product serves all rows, and one quarter all its images.
    """
    terms, images = _first_quarters_weights(quarters), coefficients[..., None, :] * basis(quarters).signs
    return (images.reshape(-1, len(terms)) @ terms).reshape(*coefficients.shape[:-1], -1)


@lru_cache(maxsize=192)
def _rule(points: SmoothPoints, degrees: float) -> OverAspect:
    return OverAspect(KernelRule(points, np.radians(degrees)).weights)


@cache
def _images(quarters: int, quarter: int) -> Array:
    """For each quarter, the one that it becomes under the mirror that takes the first to `quarter`."""
    signs = QUARTER_SIGNS[:quarters].tolist()
    return np.array([signs.index(image) for image in (QUARTER_SIGNS[:quarters] * signs[quarter]).tolist()])


def _mirrored(weights: Array, quarters: int, quarter: int) -> Array:
    """From a front point in the first quarter to its image in another: h(M p; M front) = h(p; front).

    `weights` is (cracks, weighted points). The points are listed by quarter, each the first one's image.
    """
    if not quarter:
        return weights
    by_quarter = weights.reshape(len(weights), quarters, -1)
    return by_quarter[:, _images(quarters, quarter)].reshape(weights.shape)


def kernel_table(quarters: int, psi: float) -> Array:
    """(ASPECT_NODES, weighted points)"""
    degrees, quarter = folded(psi)
    return _mirrored(_rule(smooth_points(quarters), degrees).table, quarters, quarter)


def kernel_on_unit(quarters: int, psi: float, unit: float) -> Array:
    """(nodes of that unit of log(c / a), weighted points)"""
    degrees, quarter = folded(psi)
    return _mirrored(_rule(smooth_points(quarters), degrees).on_unit(unit), quarters, quarter)


def _kernel_weights(points: SmoothPoints, psi: Angles, aspects: Array) -> Array:
    """(front points, cracks, weighted points) for K / sqrt(a). Mirror images share the work."""
    known: dict[tuple[float, bytes], Array] = {}
    weights = []
    for (degrees, quarter), aspect in zip(map(folded, psi), aspects):
        if (key := (degrees, aspect.tobytes())) not in known:
            known[key] = _rule(points, degrees)(aspect, len(psi) <= FEW_ANGLES)
        weights.append(_mirrored(known[key], points.quarters, quarter))
    return np.array(weights)


@dataclass
class Face:
    """A face that the front does not belong to has no `psi`, and so no kernel."""

    frame: Frame
    quarters: int
    correction: Array  # (front points, cracks, terms), for K
    psi: Angles | None = None
    aspect: Array | None = None  # (front points, cracks): the kernel's c / a
    strength: Array | None = None  # (front points, cracks): a factor on the kernel

    @cached_property
    def kernel_factors(self) -> Array:
        """(front points, cracks, 1): from the kernel of a crack with a = 1 to this face's."""
        root = np.sqrt(np.reshape(self.frame.a, (1, -1, 1)))
        return (
            root.repeat(len(self.correction), 0) if self.strength is None else root * self.strength[..., None]
        )

    def weights(self) -> Array:
        """(front points, cracks, weighted points): K is their sum against a smooth stress."""
        return self.kernel_weights(smooth_points(self.quarters)) + self.correction_weights

    def kernel_weights(self, points: SmoothPoints) -> Array:
        if self.psi is None or self.aspect is None:
            return np.zeros((*self.correction.shape[:2], points.weighted))
        return _kernel_weights(points, self.psi, self.aspect) * self.kernel_factors

    @cached_property
    def correction_weights(self) -> Array:
        """On the smooth points: the sum over terms of (smooth + focus * peaked) * term.

        `smooth` and `peaked` follow from the stored correction, as `numerics.sharpening` says.
        """
        if self.psi is None:
            return _summed_terms(self.quarters, self.correction)
        splits, focuses = zip(*(sharpener(self.quarters, psi, False) for psi in self.psi))
        # (front points, smooth or peaked, cracks, terms)
        coefficients = np.array([moments @ split for moments, split in zip(self.correction, splits)])
        sums = _summed_terms(self.quarters, coefficients)
        smooth, peaked, near = sums[:, 0], sums[:, 1], np.array(focuses)[:, None]
        return smooth + near * peaked

    def point_weights(self) -> list[PointWeight]:
        """Of the first crack."""
        return [self._point_weight(index) for index in range(len(self.correction))]

    def _point_weight(self, index: int) -> PointWeight:
        terms, points = basis(self.quarters), exact_points(self.quarters)
        moments = self.correction[index, 0] / np.sqrt(self.frame.a)
        if self.psi is None or self.aspect is None:
            return PointWeight(np.pi / 4, lambda xi, eta: terms.sum(moments, xi, eta))
        degrees, aspect = self.psi[index], self.aspect[index, 0]
        strength = 1.0 if self.strength is None else self.strength[index, 0]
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
                strength
                * chord_integrals(self.quarters, min(psi, np.pi - psi), np.array([aspect]), theta)[0, 0]
                + chord**3 * rows
            )

        along: Callable[[Array], Array] | None = across if self.quarters < 4 else None
        return PointWeight(
            psi,
            lambda xi, eta: strength * kernel(self.quarters, psi, aspect, xi, eta) + smooth(xi, eta),
            along,
        )
