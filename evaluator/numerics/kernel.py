"""The singular part of an elliptical crack's weight function: a point load's kernel, with its images.

Lengths are in units of a, and the result is per d(xi) d(eta). With l the distance from the load point,
or from its image in a free face, to the front point at phi:

    c sqrt(1 - xi^2 - eta^2) sum(strength / l^2) / (pi^1.5 (sin(phi)^2 + cos(phi)^2 / c^2)^0.25)

It need only be right near the front; the stored correction takes the rest.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property

import numpy as np

from ..arrays import Array
from .interpolation import barycentric_shares, barycentric_weights, lagrange
from .quadrature import gauss
from .smooth_points import SmoothPoints

# A free face opens a crack more than a mirror, an image of strength 1, does. This value leaves the
# smoothest correction, judged by small hot spots.
IMAGE_STRENGTH = 1.15
# Along theta the points crowd quadratically within this angle of phi, and geometrically beyond it.
CROWDING = 0.05
# Far from the chord the Gauss rule alone is exact, and its correction would be round-off over round-off.
NEGLIGIBLE = 1e-14
# Every c that a study may hold lies within these, so one table over c serves all datasets.
ASPECTS = (0.08, 45.0)
# This many nodes over all of them, or this many in each unit of log(c), give a table to 1e-8.
ASPECT_NODES, _DEGREES = 64, np.arange(12)
_IN_UNIT = (1 + np.polynomial.chebyshev.chebpts1(len(_DEGREES))) / 2
_FROM_NODES = np.linalg.inv(np.polynomial.chebyshev.chebvander(2 * _IN_UNIT - 1, _DEGREES[-1]))


def _strengths(quarters: int) -> Array:
    """(quarter, x image, y image). A surface crack's other quarter lies where a corner's y image would."""
    if quarters == 4:
        return np.eye(4).reshape(4, 2, 2)
    across = np.array([[1.0, IMAGE_STRENGTH]]) if quarters == 1 else np.eye(2)
    return np.array([1.0, IMAGE_STRENGTH])[:, None] * across[:, None]


@cache
def _aspect_rule(count: int) -> tuple[Array, Array]:
    low, high = np.log(ASPECTS)
    nodes = low + (high - low) * gauss(count)[0]
    return nodes, barycentric_weights(nodes)


def aspect_nodes(count: int) -> Array:
    return np.exp(_aspect_rule(count)[0])


def aspect_shares(count: int, c: Array) -> Array:
    """(cracks, count): interpolates a table at `aspect_nodes`."""
    return barycentric_shares(*_aspect_rule(count), np.log(c))


def unit_shares(c: Array) -> tuple[tuple[float, ...], Array]:
    """The unit of log(c) that each lies in, and (values, 1, nodes): interpolates `OverAspect.on_unit`."""
    units, within = np.divmod(np.log(c), 1)
    return tuple(units.tolist()), (np.cos(np.arccos(2 * within - 1)[:, None] * _DEGREES) @ _FROM_NODES)[
        :, None
    ]


class OverAspect:
    """A costly function of c, (..., cracks, values), that is tabulated as it is needed."""

    def __init__(self, direct: Callable[[Array], Array]) -> None:
        self._direct = direct
        self.on_unit = cache(lambda unit: direct(np.exp(unit + _IN_UNIT)))

    @cached_property
    def table(self) -> Array:
        return self._direct(aspect_nodes(ASPECT_NODES))

    def __call__(self, c: Array, again: bool) -> Array:
        """`again` says that like cracks will follow, as they do in a growth loop, so that a table pays."""
        if len(c) > 1:
            return aspect_shares(ASPECT_NODES, c) @ self.table
        if not again:
            return self._direct(c)
        unit, within = divmod(math.log(c[0]), 1)
        return (np.cos(_DEGREES * math.acos(2 * within - 1)) @ _FROM_NODES)[None] @ self.on_unit(unit)


def _prefactor(phi: float, c: Array | float) -> Array:
    return 1 / (np.pi**1.5 * (np.sin(phi) ** 2 + (np.cos(phi) / c) ** 2) ** 0.25)


def kernel(quarters: int, phi: float, c: float, xi: Array, eta: Array) -> Array:
    """The kernel over sqrt(1 - xi^2 - eta^2), for phi in radians."""
    total = np.zeros(np.broadcast_shapes(xi.shape, eta.shape))
    for (flip_x, flip_y), strength in np.ndenumerate(_strengths(quarters)[0]):
        if strength:
            dx, dy = xi - (-1) ** flip_x * np.sin(phi), c * (eta - (-1) ** flip_y * np.cos(phi))
            total += strength / (dx**2 + dy**2)
    return c * _prefactor(phi, c) * total


def poles(phi: float, c: Array, theta: Array) -> Array:
    """(cracks, x image, y image, rows): the complex t at which l = 0 on the chord at theta."""
    gap = np.array(
        [np.abs(2 * np.cos((theta + phi) / 2) * np.sin((theta - phi) / 2)), np.sin(theta) + np.sin(phi)]
    )
    return (np.array([[1], [-1]]) * np.cos(phi) + 1j * gap[:, None] / c[:, None, None, None]) / np.cos(theta)


def _cauchy(z: Array) -> Array:
    """The integral of sqrt(1 - t^2) / (z - t) over 0..1."""
    root = np.sqrt((z + 1) / (z - 1))
    return np.pi / 2 * z + 1 - 2 * (z + 1) * np.arctan(root) / root


def chord_integrals(quarters: int, phi: float, c: Array, theta: Array) -> Array:
    """(halves, cracks, rows): the kernel's integral along a chord per d(theta), for xi > 0 and < 0."""
    z, strengths = poles(phi, c, theta), _strengths(quarters)
    by_half = strengths.reshape(-1, min(quarters, 2), 4).sum(axis=1)
    total = np.tensordot(by_half, (-_cauchy(z).imag / z.imag).reshape(len(c), 4, -1), (1, 1))
    return (_prefactor(phi, c) / c)[:, None] * np.cos(theta) * total


class KernelRule:
    """Weights on `SmoothPoints` that integrate the kernel against the stress's interpolating polynomial."""

    def __init__(self, points: SmoothPoints, phi: float) -> None:
        self._points, self._phi = points, phi
        s, ds = gauss(len(points.theta) + 4)
        spans = np.array([span for span in (-phi, np.pi / 2 - phi) if abs(span) > 1e-9])[:, None]
        reach = np.arcsinh(np.sqrt(np.abs(spans) / CROWDING))
        self._theta = (phi + np.sign(spans) * CROWDING * np.sinh(reach * s) ** 2).ravel()
        weights = (CROWDING * np.sinh(2 * reach * s) * reach * ds).ravel()
        self._to_rows = lagrange(points.theta, self._theta).T * weights * np.cos(self._theta)
        self._barycentric = barycentric_weights(points.t)
        self._strengths = _strengths(points.quarters).reshape(points.quarters, 4)

    def weights(self, c: Array) -> Array:
        """(cracks, weighted points). Along a chord the integral is exact: Gauss's rule plus its remainder."""
        z = poles(self._phi, c, self._theta)
        inverse = 1 / (z[..., None] - self._points.t)
        remainder, total = _cauchy(z) - inverse @ self._points.t_weights, inverse @ self._barycentric
        share = remainder * total.conj() / (np.abs(total) ** 2 + NEGLIGIBLE)
        chords = (inverse * (self._points.t_weights + share[..., None] * self._barycentric)).imag
        chords = (chords / -z.imag[..., None]).reshape(len(c), 4, -1)
        by_quarter = (self._strengths @ chords).reshape(len(c), self._points.quarters, len(self._theta), -1)
        return (self._to_rows @ by_quarter).reshape(len(c), -1) * (_prefactor(self._phi, c) / c)[:, None]
