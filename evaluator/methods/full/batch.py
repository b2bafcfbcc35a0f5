"""K of many cracks of one variant at once."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from ...catalogue import Dataset
from ...cracks.front import FrontPoints
from ...cracks.many import CrackArray, columns_of
from ...numerics.smooth_points import smooth_points
from ...stresses.term import Line, Term
from .layouts import layout_of
from .polynomial import HIGHEST_DEGREE, cardinal_loads, k_per_load
from .profile import profile_k

# Few enough that the arrays of one step stay in the processor's cache.
POLYNOMIAL_AT_ONCE, PROFILE_AT_ONCE, SMOOTH_AT_ONCE = 1024, 256, 64


def _chunks(count: int, size: int) -> Iterator[slice]:
    return (slice(first, first + size) for first in range(0, count, size))


def _polynomial_k(
    cracks: CrackArray,
    stress: Term,
    degrees: tuple[int, int],
    front: FrontPoints,
    datasets: dict[str, Dataset],
) -> Array:
    form = layout_of(columns_of(cracks)).form(columns_of(cracks), front.side)
    k, loads = np.empty((len(cracks), len(front.at))), cardinal_loads(form.quarters, degrees)
    for rows in _chunks(len(cracks), POLYNOMIAL_AT_ONCE):
        face = form.face(columns_of(cracks[rows]), front, datasets, loads)
        values = stress.of_bodies(rows).values_at(*face.frame.place(loads.xi, loads.eta))
        k[rows] = np.einsum("acl,cl->ca", k_per_load(face, loads), values)
    return k


def _profile_k(
    cracks: CrackArray, line: Line, front: FrontPoints, datasets: dict[str, Dataset]
) -> Array | None:
    k = np.zeros((len(cracks), len(front.at)))
    for rows in _chunks(len(cracks), PROFILE_AT_ONCE):
        columns = columns_of(cracks[rows])
        for face in layout_of(columns).faces(columns, front, datasets):
            if (part := profile_k(face, *line)) is None:
                return None
            k[rows] += part.T
    return k


def _smooth_k(cracks: CrackArray, stress: Term, front: FrontPoints, datasets: dict[str, Dataset]) -> Array:
    """NaN where the stress is too rough for the smooth points."""
    k = np.zeros((len(cracks), len(front.at)))
    for rows in _chunks(len(cracks), SMOOTH_AT_ONCE):
        columns = columns_of(cracks[rows])
        for face in layout_of(columns).faces(columns, front, datasets):
            points = smooth_points(face.quarters)
            values = stress.of_bodies(rows).values_at(*face.frame.place(points.xi, points.eta))
            k[rows] += np.einsum("acp,cp->ca", face.weights(), values[:, : points.weighted])
            k[rows][~points.is_smooth(values, stress.grain)] = np.nan
    return k


def batch_k(
    cracks: CrackArray, stress: Term, front: FrontPoints, datasets: dict[str, Dataset]
) -> Array | None:
    """(cracks, front points). Rows of NaN, or all if it is None, are left to be done one at a time."""
    if stress.is_piecewise:
        line = stress.line()
        return _profile_k(cracks, line, front, datasets) if line else None
    if stress.degrees and max(stress.degrees) <= HIGHEST_DEGREE and not front.side:
        return _polynomial_k(cracks, stress, stress.degrees, front, datasets)
    return _smooth_k(cracks, stress, front, datasets)
