"""K under uniform pressure along a front in tetrahedra, without the ripple that single cells give it.

Toward a free surface, K follows a power of the distance, and steeply so where the front meets it at a slant.
A spline of K in phi rings there. But with t for the share of the front,

    log(K^2 / Irwin's^2) = spline(u),    u = t + END_WEIGHT log((t + END_CORE) / (1 - t + END_CORE))

is nearly straight at both ends, so few spans follow it, and each averages over many cells.
"""

from collections.abc import Callable

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.numerics.clipped import ClippedEllipse
from weightfn.numerics.interpolation import front_splines

END_WEIGHT, END_CORE = 0.2, 0.003
SPANS_PER_EXTENSION = 0.38
# The last cell at a surface cannot follow the power, so its extension has little say.
END_SAY = 0.1
NEWTON_STEPS = 6


def _splines(face: ClippedEllipse, spans: int) -> Callable[[Array], Array]:
    """Of phi, in radians."""
    if not face.outline.on_boundary:
        closed = front_splines(np.linspace(-180, 180, spans + 1))
        return lambda phi: closed(np.degrees(phi))

    def u(phi: Array | float) -> Array:
        t = (phi - face.start) / (face.end - face.start)
        return t + END_WEIGHT * np.log((t + END_CORE) / (1 - t + END_CORE))

    splines = front_splines(np.linspace(u(face.start), u(face.end), spans + 1))
    return lambda phi: splines(u(phi))


def pressure_k(
    face: ClippedEllipse, phi: Array, swept: Array, cell: Array, integrals: Array
) -> Callable[[Array], Array]:
    """The smooth K(phi) for which `swept` @ K^2 comes nearest to each extension's integral of K^2.

    `phi` and the `cell` are at points along the front, and `swept` is (extensions, points).
    """
    splines = _splines(face, max(4, round(SPANS_PER_EXTENSION * len(integrals))))
    shapes, trend = splines(phi), irwin_trend(phi, face.c / face.a)
    # Each cell along the front has an equal say.
    say = np.sqrt(np.abs(swept @ (1 / cell)))
    say[[0, -1]] *= END_SAY if face.outline.on_boundary else 1
    coefficients = np.zeros(shapes.shape[1])
    for _ in range(NEWTON_STEPS):
        shares = swept * trend**2 * np.exp(shapes @ coefficients)
        fitted = shares.sum(axis=1)
        slopes, misses = shares @ shapes / fitted[:, None], np.log(np.abs(integrals / fitted))
        coefficients += np.linalg.lstsq(say[:, None] * slopes, say * misses)[0]
    return lambda at: irwin_trend(at, face.c / face.a) * np.exp(splines(at) @ coefficients / 2)
