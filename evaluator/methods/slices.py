"""Slice synthesis (Xu, Zhang and Wu): an elliptical crack as two families of plane cracks.

Radial slices carry the stress less a spring stress S, axial slices carry S, and both must open alike.
That is imposed in energy form, where a slice's opening under p, integrated against q, is the integral of
K_p K_q / E over its growing length. Two cracks in one radial slice grow together.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..arrays import Array
from ..numerics.quadrature import gauss, legendre_values, stretched
from .line import LineWeight, line_k

SPRING_DEGREE = 6
# Gauss points at resolution 1: slices per stretch, lengths per slice, and points per length. Fewer than
# these cannot integrate the products of two spring terms, and K then goes wrong quickly.
SLICES, LENGTHS, POINTS = 14, 7, 13
_P, _Q = np.nonzero(np.add.outer(*2 * [np.arange(SPRING_DEGREE + 1)]) <= SPRING_DEGREE)

# (own lengths, other lengths, s) -> weights (lengths, s) for K / sqrt(own): of the own and the other's load.
RadialWeights: TypeAlias = Callable[[Array, Array, Array], tuple[Array, Array]]
# (crack, x, distance from the bore) -> stress
SliceStress: TypeAlias = Callable[[int, Array, Array], Array]


@dataclass(frozen=True)
class SlicedCrack:
    a: float
    c: float
    centre: float
    direction: int  # x = centre + direction * a * u
    start: float  # u runs from here to 1: 0 for a corner crack, -1 for a surface crack
    axial_weights: Callable[
        [Array, Array], Array
    ]  # (lengths, s) -> (tips, lengths, s); the tip at u > 0 first

    def radial_length(self, x: Array) -> Array:
        u = self.direction * (x - self.centre) / self.a
        return self.c * np.sqrt(np.where(u >= self.start, np.maximum(1 - u**2, 0), 0))

    def springs(self, x: Array, outward: Array) -> Array:
        """(..., terms): the polynomials in which S is written."""
        u = np.clip(self.direction * (x - self.centre) / self.a, self.start, 1)
        along = legendre_values((u - self.start) / (1 - self.start), SPRING_DEGREE + 1)
        return along[..., _P] * legendre_values(outward / self.c, SPRING_DEGREE + 1)[..., _Q]


def spring_modulus(a: float, c: float, poisson: float) -> float:
    """Es / E, such that an embedded ellipse opens as it should."""
    s, ds = gauss(48)
    elliptic = np.pi / 2 * ds @ np.hypot(np.cos(np.pi / 2 * s), min(a / c, c / a) * np.sin(np.pi / 2 * s))
    return float(max(a / c, 1) * elliptic / (1 - poisson**2) - a / c)


def _toward_tips(start: float, count: int) -> tuple[Array, Array]:
    """Points and weights from `start` to 1, which cancel a square root at -1 and at 1."""
    s, ds = gauss(round(count * (1 - start)))
    angle = np.pi / 2 * (start + (1 - start) * s)
    return np.sin(angle), np.pi / 2 * (1 - start) * ds * np.cos(angle)


class Synthesis:
    def __init__(
        self, cracks: list[SlicedCrack], radial: RadialWeights, poisson: float, resolution: float
    ) -> None:
        self._cracks, self._radial_weights, self._poisson = cracks, radial, poisson
        self._slices, lengths, self._points = (round(resolution * n) for n in (SLICES, LENGTHS, POINTS))
        self._moduli = [spring_modulus(crack.a, crack.c, poisson) for crack in cracks]
        grown, dgrown = gauss(lengths)

        ends = np.unique([k.centre + k.direction * k.a * u for k in cracks for u in (k.start, 0, 1)])
        s, ds = gauss(self._slices)
        x, slope = np.hstack([stretched(start, end, s) for start, end in itertools.pairwise(ends)])
        self._x, self._grown = x[:, None], grown
        measure = np.outer(slope * np.tile(ds, len(ends) - 1), dgrown)
        self._tips = self._radial_tips(self._x, grown)
        springs = self._spring_k(self._tips, self._x, grown)
        # (cracks, slices, lengths, unknowns): K of each spring term, times the length that it sweeps.
        self._swept = np.array(
            [k * (measure * c.radial_length(self._x))[..., None] for k, c in zip(springs, cracks)]
        )
        self._stiffness = np.tensordot(self._swept, springs, axes=([0, 1, 2], [0, 1, 2]))
        v, dv = _toward_tips(0, self._slices)
        for index, crack in enumerate(cracks):
            full, own = crack.a * np.sqrt(1 - v**2), self._own(index)
            k = self._axial_k(crack, np.repeat(crack.c * v, lengths), np.outer(full, grown).ravel())
            swept = k * np.outer(crack.c * dv * full, dgrown).reshape(-1, 1)
            self._stiffness[own, own] += np.tensordot(swept, k, axes=([0, 1], [0, 1])) / self._moduli[index]

    @staticmethod
    def _own(index: int) -> slice:
        return slice(index * len(_P), (index + 1) * len(_P))

    def _outward(self, x: Array, grown: Array) -> list[Array]:
        """Per crack, (slices, lengths, points) distances from the bore."""
        s = _toward_tips(0, self._points)[0]
        return [(crack.radial_length(x) * grown)[..., None] * s for crack in self._cracks]

    def _radial_tips(self, x: Array, grown: Array) -> Array:
        """(tip's crack, loaded crack, slices, lengths, points): K per unit stress at `_outward`."""
        s, ds = _toward_tips(0, self._points)
        lengths = [(crack.radial_length(x) * grown).ravel() for crack in self._cracks]
        count, tips = len(lengths), []
        for index, own in enumerate(lengths):
            other = lengths[1 - index] if count == 2 else 0 * own
            weights = np.array(self._radial_weights(own, other, s)) * np.sqrt(own)[:, None] * ds
            tips.append(np.roll(weights[:count], index, axis=0))
        return np.array(tips).reshape(count, count, len(x), len(grown), len(s))

    def _spring_k(self, tips: Array, x: Array, grown: Array) -> Array:
        """(tip's crack, slices, lengths, unknowns)"""
        terms = [crack.springs(x[..., None], r) for crack, r in zip(self._cracks, self._outward(x, grown))]
        return np.concatenate(
            [(tips[:, i, ..., None, :] @ term)[..., 0, :] for i, term in enumerate(terms)], axis=-1
        )

    def _stress_k(self, tips: Array, x: Array, grown: Array, stress: SliceStress) -> Array:
        """(tip's crack, loaded crack, slices, lengths)"""
        values = np.zeros(tips.shape[1:])
        for index, outward in enumerate(self._outward(x, grown)):
            cracked = outward > 0
            values[index][cracked] = stress(
                index, np.broadcast_to(x[..., None], outward.shape)[cracked], outward[cracked]
            )
        return (tips * values).sum(axis=-1)

    def _axial_k(self, crack: SlicedCrack, outward: Array, lengths: Array) -> Array:
        """(tips, slices, terms)"""
        s, ds = _toward_tips(crack.start, self._points)
        terms = crack.springs(crack.centre + crack.direction * np.outer(lengths, s), outward[:, None])
        weights = crack.axial_weights(lengths, s) * np.sqrt(lengths)[:, None] * ds
        return (weights[..., None, :] @ terms)[..., 0, :]

    def direct_k(self, index: int, phi: Array, stress: SliceStress, breaks: Array | None = None) -> Array:
        """K of each radial slice under the stress on its own crack, however rough. `breaks` are outward."""
        crack, k = self._cracks[index], []
        for x in crack.centre + crack.a * np.sin(phi)[:, None]:
            own = crack.radial_length(x)
            other = self._cracks[1 - index].radial_length(x) if len(self._cracks) == 2 else 0 * own

            def density(r: Array, own: Array = own, other: Array = other) -> Array:
                return self._radial_weights(own, other, r / own)[0][0] / np.sqrt(own)

            def along(r: Array, x: Array = x) -> Array:
                return stress(index, np.broadcast_to(x, r.shape), r)

            k.append(line_k([LineWeight([0, own[0]], density)], along, breaks)[0])
        return np.array(k)

    def k(self, index: int, phi: Array, stress: SliceStress, direct: Array) -> Array:
        """K of crack `index` at phi in radians, where `direct` is from `direct_k`."""
        loaded = self._stress_k(self._tips, self._x, self._grown, stress).sum(axis=1)
        spring = np.linalg.solve(self._stiffness, np.tensordot(loaded, self._swept, 3))
        crack, whole = self._cracks[index], np.ones(1)
        x = crack.centre + crack.a * np.sin(phi)[:, None]
        tips = self._radial_tips(x, whole)
        from_other = np.delete(self._stress_k(tips, x, whole, stress)[index, ..., 0], index, axis=0).sum(
            axis=0
        )
        radial = direct + from_other - self._spring_k(tips, x, whole)[index, :, 0] @ spring
        axial = (
            self._axial_k(crack, crack.c * np.cos(phi), crack.a * np.abs(np.sin(phi)))
            @ spring[self._own(index)]
        )
        axial = np.where(crack.direction * phi >= 0, axial[0], axial[-1]) / self._moduli[index]
        return np.sign(radial + axial) * np.sqrt(np.hypot(radial**2, axial**2)) / (1 - self._poisson**2)
