"""The array type used throughout, and the checks that turn a user's numbers into arrays."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Array: TypeAlias = NDArray[Any]
Size: TypeAlias = float | Array  # of one crack, or of many
Rows: TypeAlias = int | slice | Array  # one of many cracks, or some of them
Fields: TypeAlias = dict[str, Any]  # by name, and of mixed types: a table of TOML or JSON, a row, or options


def as_number(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, float | Real) or math.isnan(value):
        raise InputError(f"{name} = {value!r} is not a number")
    return float(value)


def has_masked(values: ArrayLike | None) -> bool:
    """As `numpy.ma.is_masked`, whose import alone would slow the command line by a tenth."""
    return hasattr(values, "filled") and bool(np.any(getattr(values, "mask", False)))


def finite_array(name: str, values: ArrayLike, dimensions: int = 1) -> Array:
    try:
        array = np.array(values, ndmin=1)
        if array.dtype.kind not in "iufO" or has_masked(values):
            raise TypeError
        array = array.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold real numbers only") from None
    if array.ndim != dimensions or not array.size:
        raise InputError(
            f"{name} must have {dimensions} dimension(s) and not be empty, not shape {array.shape}"
        )
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds {array[~np.isfinite(array)][0]}; every value must be finite")
    return array


def stacked_columns(columns: Sequence[Size]) -> Array:
    """(rows, columns), from numbers or arrays of one length."""
    if not any(isinstance(column, np.ndarray) for column in columns):
        return np.array([columns], float)
    return np.array(np.broadcast_arrays(*columns)).reshape(len(columns), -1).T
