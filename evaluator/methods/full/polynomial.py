"""K under a polynomial follows from the stress at a few places, with no quadrature."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from ...arrays import Array
from ...numerics.interpolation import lagrange
from ...numerics.kernel import ASPECT_NODES, aspect_shares, unit_shares
from ...numerics.quadrature import gauss
from ...numerics.smooth_points import smooth_points
from .face import Angles, Face, basis_weights, kernel_on_unit, kernel_table

# The smooth points integrate a polynomial of this degree exactly enough.
HIGHEST_DEGREE = 12


@dataclass(frozen=True, eq=False)
class Loads:
    """The polynomials that are 1 at one of the places xi and eta, and 0 at the rest."""

    xi: Array
    eta: Array
    at_points: Array  # (weighted smooth points, loads)
    on_terms: Array  # (terms, loads): as the correction sees them


@cache
def cardinal_loads(quarters: int, degrees: tuple[int, int]) -> Loads:
    points, lows = smooth_points(quarters), (-(quarters > 2), -(quarters > 1))
    xi, eta = (low + (1 - low) * gauss(degree + 1)[0] for low, degree in zip(lows, degrees))
    in_xi, in_eta = lagrange(xi, points.xi[: points.weighted]), lagrange(eta, points.eta[: points.weighted])
    loads = (in_xi[:, :, None] * in_eta[:, None]).reshape(points.weighted, -1)
    return Loads(np.repeat(xi, len(eta)), np.tile(eta, len(xi)), loads, basis_weights(quarters) @ loads)


@lru_cache(maxsize=64)
def _on_units(quarters: int, psi: Angles, units: tuple[float, ...], loads: Loads) -> Array:
    return np.array([kernel_on_unit(quarters, *point) @ loads.at_points for point in zip(psi, units)])


@lru_cache(maxsize=256)
def _on_all_aspects(quarters: int, psi: float, loads: Loads) -> Array:
    return kernel_table(quarters, psi) @ loads.at_points


def k_per_load(face: Face, loads: Loads) -> Array:
    """(front points, cracks, loads), for a face whose correction is that of these loads."""
    assert face.psi is not None and face.aspect is not None
    if face.aspect.shape[1] == 1:
        units, shares = unit_shares(face.aspect[:, 0])
        return face.correction + face.kernel_factors * (
            shares @ _on_units(face.quarters, face.psi, units, loads)
        )
    k = np.empty(face.correction.shape)
    for index, (psi, aspect) in enumerate(zip(face.psi, face.aspect)):
        if not index or (aspect != face.aspect[index - 1]).any():
            shares = aspect_shares(ASPECT_NODES, aspect)
        singular = shares @ _on_all_aspects(face.quarters, psi, loads)
        k[index] = face.correction[index] + face.kernel_factors[index] * singular
    return k
