"""Any stress that a user gives, as one checked function of arrays."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Array, as_number, has_masked
from ..cracks import Crack, family_of
from ..errors import InputError
from .tables import StressProfile, StressTable

Stress: TypeAlias = float | Callable[[Any, Any], Any]


def _at_one_point(
    function: Callable[..., Any], point: tuple[float, ...], components: tuple[int, ...]
) -> Array:
    where = ", ".join(f"{name} = {value:g}" for name, value in zip("xyz", point))
    try:
        value = np.asarray(function(*point))
    except InputError:
        raise
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(f"stress({', '.join('xyz'[: len(point)])}) failed at {where}: {error}") from error
    if value.dtype.kind not in "biuf" or value.size != math.prod(components):
        raise InputError(f"the stress at {where} is {value!r}, not {math.prod(components)} real number(s)")
    return value.reshape(components)


def _at_once(
    function: Callable[..., Any], at: tuple[Array, ...], components: tuple[int, ...]
) -> Array | None:
    """None if the function does not work on arrays."""
    try:
        result = function(*at)
        if type(result) is np.ndarray and result.shape == (*components, len(at[0])) and result.dtype == float:
            return result  # the usual case, which is most of the time of a prepared crack
        parts = [np.asarray(part) for part in result] if components else [np.asarray(result)]
    except InputError:
        raise
    except (ArithmeticError, TypeError, ValueError):
        return None
    if len(parts) != math.prod(components) or has_masked(result):
        return None
    if any(part.dtype.kind not in "biuf" or part.shape not in ((), at[0].shape) for part in parts):
        return None
    if all(part.ndim for part in parts):
        return np.array(parts) if components else parts[0]
    values = np.array([np.broadcast_to(part, at[0].shape) for part in parts])
    # One number for all points is a constant, or a function of one point that summed over the array.
    for index in (0, len(at[0]) // 2, -1):
        alone = _at_one_point(function, tuple(float(axis[index]) for axis in at), components)
        if not np.allclose(alone, values[:, index], rtol=1e-9, atol=0):
            return None
    return values if components else values[0]


def sample(function: Callable[..., Any], *at: Array, components: tuple[int, ...] = ()) -> Array:
    """Finite values (*components, n) at points given by 1D arrays. A function of scalars works too."""
    with np.errstate(all="ignore"):
        values = _at_once(function, tuple(axis.copy() for axis in at), components)
        if values is None:
            points = zip(*(axis.tolist() for axis in at))
            values = np.array([_at_one_point(function, point, components) for point in points]).T
    values = values.astype(float, copy=False)
    if not np.isfinite(values).all():
        bad = np.argwhere(~np.isfinite(values))[0]
        where = ", ".join(f"{name} = {axis[bad[-1]]:g}" for name, axis in zip("xyz", at))
        cause = "NaN" if np.isnan(values[tuple(bad)]) else "infinite"
        raise InputError(f"the stress is {cause} at {where}; it must be finite on the whole crack")
    return values


class Field:
    """`breaks` holds the x and y of a table's kinks and jumps, or None if they must be searched for."""

    def __init__(self, stress: Stress) -> None:
        self.table = stress if isinstance(stress, StressTable) else None
        self.breaks = self.table._breaks() if self.table else None
        self.depth_only = isinstance(stress, StressProfile)
        if callable(stress):
            self._function = stress
            return
        if isinstance(stress, np.ndarray) and stress.ndim == 0:
            stress = stress.item()
        if isinstance(stress, str | list | tuple | np.ndarray):
            raise InputError(
                "stress must be a number, a function stress(x, y) or a table such as StressProfile"
            )
        value = as_number("stress", stress)
        self._function = lambda x, y: np.full(np.shape(x), value)

    def __call__(self, x: Array, y: Array | float) -> Array:
        if isinstance(y, np.ndarray) and x.shape == y.shape == (x.size,):
            return sample(self._function, x, y)
        xs, ys = np.broadcast_arrays(x, y)
        return sample(self._function, xs.ravel(), ys.ravel()).reshape(xs.shape)

    def require_cover(self, crack: Crack) -> None:
        """A table must reach the whole outline, where no Gauss point lies."""
        if self.table:
            self.table(*family_of(crack).outline(crack))
