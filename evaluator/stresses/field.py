"""Any stress that a user gives, as one checked function of arrays on one crack."""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Array, as_number
from ..cracks import Crack, family_of
from ..errors import InputError, warn
from ..numerics.quadrature import NO_BREAKS
from .algebra import Formula, StressSum, Summable, terms_of
from .functions import from_scipy, sample, two_arguments
from .tables import StressProfile, StressTable

Stress: TypeAlias = float | Callable[..., Any]


def _uniform(x: Array, y: Array, value: float) -> float:
    return value


def _as_formula(stress: Any) -> Formula:
    if isinstance(stress, np.ndarray) and stress.ndim == 0:
        stress = stress.item()
    if isinstance(stress, str | list | tuple | np.ndarray):
        raise InputError("stress must be a number, a function stress(x, y) or a table such as StressProfile")
    value = as_number("stress", stress)
    if not np.isfinite(value):
        raise InputError("the stress is infinite; it must be finite on the whole crack")
    return Formula(_uniform, {}, {"value": value}, (0, 0))


def warn_if_extrapolated(function: Any, x: Array) -> None:
    """SciPy's splines carry on beyond their data without a word."""
    knots = getattr(function, "x", getattr(function, "t", None))
    if isinstance(knots, np.ndarray) and knots.ndim == 1 and getattr(function, "extrapolate", False) is True:
        slack = 1e-6 * np.ptp(knots)
        if x.min() < knots.min() - slack or x.max() > knots.max() + slack:
            warn(
                f"the spline has data from x = {knots.min():g} to {knots.max():g}, and is extrapolated "
                "over a "
                f"crack that spans x = {x.min():g} to {x.max():g}"
            )


class Field:
    """With a crack, the stress is placed on it and checked against it.

    `breaks` holds the x and y of a table's kinks and jumps, or None if they must be searched for.
    """

    table: StressTable | None = None
    breaks: tuple[Array, Array] | None = None
    degrees: tuple[int, int] | None = None  # of a polynomial that stands for it
    _tables: tuple[StressTable, ...] = ()
    _function: Callable[[Any, Any], Any]

    def __init__(self, stress: Stress, crack: Crack | None = None) -> None:
        if type(stress) is FunctionType:  # the usual case, in which each microsecond shows
            (self._function, self.depth_only), self._ours = two_arguments(stress), False
            return
        own = stress if callable(stress) else _as_formula(stress)
        if isinstance(own, StressSum):
            self._add_up([(factor, Field(term, crack)) for factor, term in terms_of(own)])
        elif isinstance(own, Summable):
            own = own._on(crack) if crack else own
            self._function, self.depth_only = own, isinstance(own, StressProfile)
            if isinstance(own, StressTable):
                self.table, self._tables, self.breaks = own, (own,), own._breaks()
                self._function = own._filled if crack else own
            elif isinstance(own, Formula):
                self.degrees = own._degrees
        else:
            self._function, self.depth_only = two_arguments(own)
            if isinstance(own, np.poly1d | np.polynomial.Polynomial):
                self.degrees = (len(own.coef) - 1, 0)
            elif self.depth_only and crack and from_scipy(own):
                warn_if_extrapolated(own, family_of(crack).outline(crack)[0])
        self._ours = isinstance(own, Summable)

    def _add_up(self, parts: list[tuple[float, "Field"]]) -> None:
        self._function = lambda x, y: sum(factor * part(x, y) for factor, part in parts)
        self.depth_only = all(part.depth_only for _, part in parts)
        self._tables = tuple(table for _, part in parts for table in part._tables)
        known = [part.breaks for _, part in parts if part.breaks]
        if known and all(part.breaks or part.degrees for _, part in parts):
            x, y = (np.unique(np.concatenate([NO_BREAKS, *lines])) for lines in zip(*known))
            self.breaks = x, y

    def checked(self, x: Array, y: Array) -> Array:
        """At points that may lie off the crack, and so beyond a table's data."""
        for table in self._tables:
            table._require_cover(x, y)
        return self(x, y)

    def __call__(self, x: Array, y: Array | float) -> Array:
        if self._ours:
            return self._function(x, y)
        if isinstance(y, np.ndarray) and x.shape == y.shape == (x.size,):
            return sample(self._function, x, y)
        xs, ys = np.broadcast_arrays(x, y)
        return sample(self._function, xs.ravel(), ys.ravel()).reshape(xs.shape)
