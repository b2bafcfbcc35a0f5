"""A history as the user gives it, checked: values of h, or cycles that are already counted."""

import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, as_number, finite_array
from weightfn.errors import InputError
from weightfn.reading.histories import MAX_POINTS, History, read_history

# Its product with any K that is taken is still a number, and so is the sum of such counts.
LARGEST = 1e50


@dataclass(frozen=True, eq=False)
class Cycles:
    """Cycles that are already counted, in order: the factors on the stress at each peak and valley."""

    max: ArrayLike
    min: ArrayLike
    count: ArrayLike = 1.0


def _rows_of(cycles: Cycles) -> Array:
    columns = [finite_array(name, getattr(cycles, name)) for name in ("max", "min", "count")]
    if len({len(column) for column in columns} - {1}) > 1:
        raise InputError("max, min and count of the cycles must have the same length")
    high, low, count = np.broadcast_arrays(*columns)
    for row in np.flatnonzero((high < low) | (count < 0)):
        raise InputError(
            f"row {row + 1} of the counted cycles is {high[row]:g}, {low[row]:g}, {count[row]:g}; it must be "
            "a maximum, a minimum that is no larger, and a count that is not negative"
        )
    return np.column_stack([high, low, count])[count > 0]


def _as_history(given: Any, loads: int) -> History:
    if isinstance(given, str | os.PathLike) or hasattr(given, "read") or hasattr(given, "itertuples"):
        return read_history(given, loads=loads)
    if isinstance(given, History):
        return given
    if isinstance(given, Cycles):
        return History(_rows_of(given), True, "")
    try:
        dimensions = max(np.ndim(given), 1)
    except ValueError:
        raise InputError("the rows of the history differ in length") from None
    values = finite_array("history", given, min(dimensions, 2))
    if len(values) > MAX_POINTS:
        raise InputError(f"the history has {len(values):,} points, and the limit is {MAX_POINTS:,}")
    values = values.reshape(len(values), -1)
    return History(values, loads == 1 and values.shape[1] == 3, "")


def checked_history(given: object, ratio: float | None, are_one: list[bool], stress_unit: str) -> History:
    """`are_one` says of each load whether it is 1, so that a history's own unit is the stress's."""
    if ratio is not None:
        if given is not None:
            raise InputError("give either a ratio or a history, but not both")
        if not -np.inf < as_number("ratio", ratio) < 1:
            raise InputError(f"ratio = {ratio:g} must be less than 1; it is the least load over the largest")
        given = [ratio, 1.0]
    history = _as_history([0.0, 1.0] if given is None else given, len(are_one)).for_loads(
        are_one, stress_unit
    )
    values = history.values
    if history.counted:
        if len(are_one) > 1:
            raise InputError("loads out of phase need a history with a column for each, not counted cycles")
        values = _rows_of(Cycles(*values.T))
    elif values.shape[1] != len(are_one):
        raise InputError(
            f"the history has {values.shape[1]} column(s) for {len(are_one)} stress(es). It needs one for "
            "each; stresses that rise and fall together are added with +"
        )
    if np.abs(values).max(initial=0) > LARGEST:
        raise InputError(f"the history holds a number over {LARGEST:g}; check it, and its unit")
    if not ((values[:, 0] > values[:, 1]) if history.counted else np.ptp(values, axis=0)).any():
        raise InputError("the history has no cycle, as the load never changes")
    return history
