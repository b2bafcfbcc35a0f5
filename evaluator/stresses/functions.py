"""A user's own function: which arguments it takes, and its checked values."""

import inspect
import math
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, has_masked
from ..errors import InputError, InputWarning, warn

_POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)


def from_scipy(function: object) -> bool:
    return str(getattr(function, "__module__", "")).partition(".")[0] == "scipy"


def _parameters(function: Callable[..., object]) -> list[inspect.Parameter] | None:
    inner = function.pyfunc if isinstance(function, np.vectorize) else function
    if isinstance(inner, np.ufunc):
        return [inspect.Parameter(name, _POSITIONAL[0]) for name in "xyz"[: inner.nin]]
    try:
        return list(inspect.signature(inner).parameters.values())
    except (TypeError, ValueError):
        return None


def two_arguments(function: Any) -> tuple[Callable[[Any, Any], Any], bool]:
    """The function as one of (x, y), and whether it takes depth alone.

    y goes to a required second argument, or to one that is named y. Any other argument keeps its default.
    """
    if type(function) is FunctionType and function.__code__.co_argcount == 2 and not function.__defaults__:
        return function, False  # the usual case; reading a signature would cost more than the K
    parameters = _parameters(function)
    if parameters is None or any(entry.kind is entry.VAR_POSITIONAL for entry in parameters[:2]):
        return function, False
    second = next((entry for entry in parameters[1:2] if entry.kind in _POSITIONAL), None)
    if second and (second.default is second.empty or second.name == "y"):
        return function, False
    if any(entry.name == "y" for entry in parameters[1:]):
        return lambda x, y: function(x, y=y), False
    if second and not from_scipy(function):
        warn(
            f"the stress function's argument '{second.name}' keeps its default, so the stress varies with "
            "x alone; "
            "to pass y to it, name it y or take its default away",
            InputWarning,
        )
    return lambda x, y: function(x), True


def _at_one_point(
    function: Callable[..., ArrayLike], point: tuple[float, ...], components: tuple[int, ...]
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


def sample(function: Callable[..., ArrayLike], *at: Array, components: tuple[int, ...] = ()) -> Array:
    """Finite values (*components, n) at points given by 1D arrays. A function of scalars works too."""
    with np.errstate(all="ignore"):
        values = _at_once(function, tuple(map(np.ndarray.copy, at)), components)
        if values is None:
            points = zip(*(axis.tolist() for axis in at))
            values = np.array([_at_one_point(function, point, components) for point in points]).T
        values = values.astype(float, copy=False)
        if not components and math.isfinite(values.dot(values)):  # the quickest test, though it may overflow
            return values
    if not np.isfinite(values).all():
        bad = np.argwhere(~np.isfinite(values))[0]
        where = ", ".join(f"{name} = {axis[bad[-1]]:g}" for name, axis in zip("xyz", at))
        cause = "NaN" if np.isnan(values[tuple(bad)]) else "infinite"
        raise InputError(f"the stress is {cause} at {where}; it must be finite on the whole crack")
    return values
