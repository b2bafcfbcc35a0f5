"""K of a large batch in one body, from a few of its own cracks.

No other crack is ever evaluated, so no stress is asked for outside those that were given.
"""

from collections.abc import Callable

import numpy as np

from .arrays import Array
from .cracks import extreme_rows, family_of
from .cracks.many import CrackArray, columns_of, size_columns
from .numerics.patches import DEGREES, evaluations, fit_patch

# Of the largest K on a front. The promise is 0.1%, and the tests of a patch need not find its worst point.
TOLERANCE = 7e-4
# A patch must stand for this many times the cracks that it takes, or they are all taken directly.
WORTH = 8

Direct = Callable[[Array], Array]  # K (rows, front points) of some rows of the batch


def coordinates_of(cracks: CrackArray) -> Array | None:
    """(cracks, coordinates) in which K is smooth, if the cracks share their body and are enough to pay."""
    columns = columns_of(cracks)
    if len(cracks) < WORTH * evaluations(1):
        return None
    if any(
        isinstance(f, np.ndarray) and f.min() < f.max() for f in family_of(columns).body(columns).values()
    ):
        return None
    logs = {path: np.log(size) for path, size in size_columns(columns).items() if size.min() < size.max()}
    for path in [path for path in logs if path[-1] == "c" and (*path[:-1], "a") in logs]:
        logs[path] -= logs[(*path[:-1], "a")]
    varying = [log for log in logs.values() if np.ptp(log) > 1e-12]
    if len(varying) not in DEGREES or len(cracks) < WORTH * evaluations(len(varying)):
        return None
    return np.column_stack(varying)


def _halves(points: Array) -> Array:
    """Which points lie in the first half of the longest side of their box."""
    axis = np.ptp(points, axis=0).argmax()
    return points[:, axis] <= (points[:, axis].min() + points[:, axis].max()) / 2


def tabulated_k(cracks: CrackArray, points: Array, direct: Direct) -> Array:
    """A patch keeps the cracks on which it holds the tolerance. The rest are split, and tried again."""
    # These meet any refusal or warning that the batch has for its sizes.
    k = np.empty((len(cracks), direct(np.array(extreme_rows(cracks))).shape[1]))
    root = np.exp(points[:, :1] / 2)  # K grows about as the root of the first size
    waiting = [np.arange(len(cracks))]
    while waiting:
        rows = waiting.pop()
        if len(rows) < WORTH * evaluations(points.shape[1]):
            k[rows] = direct(rows) if len(rows) else 0
            continue
        own = points[rows]
        if not np.ptp(own, axis=0).any():
            k[rows] = direct(rows[:1])
            continue
        patch = fit_patch(own, lambda some, rows=rows: direct(rows[some]) / root[rows[some]])  # type: ignore[misc]
        values = patch(own)
        k[rows] = values * root[rows]
        doubtful = ~(patch.miss.max() <= TOLERANCE * np.abs(values).max(axis=1))
        if doubtful.any():
            first = _halves(own[doubtful])
            waiting += [rows[doubtful][first], rows[doubtful][~first]]
    return k
