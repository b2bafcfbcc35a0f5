"""Stresses that add, subtract and scale. A sum keeps its terms, so each is integrated in its own way."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError, InputWarning, warn
from .functions import sample, two_arguments


class Summable(ABC):
    __array_ufunc__ = None  # so that a NumPy number on the left defers to these operators

    @abstractmethod
    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array: ...

    def _on(self, crack: Any) -> "Summable":
        """This stress in the crack's axes. Refuses if it does not fit the crack or its body."""
        return self

    def __add__(self, other: Any) -> "StressSum":
        if not callable(other) and not isinstance(other, Real):
            return NotImplemented
        return StressSum(terms_of(self) + terms_of(other))

    __radd__ = __add__

    def __mul__(self, factor: Any) -> "StressSum":
        if not isinstance(factor, Real):
            return NotImplemented
        if not math.isfinite(factor):
            raise InputError(f"a stress cannot be scaled by {factor}")
        return StressSum([(float(factor) * own, term) for own, term in terms_of(self)])

    __rmul__ = __mul__

    def __truediv__(self, divisor: Any) -> "StressSum":
        return self * (1 / divisor) if isinstance(divisor, Real) else NotImplemented

    def __pos__(self) -> "StressSum":
        return self * 1

    def __neg__(self) -> "StressSum":
        return self * -1

    def __sub__(self, other: Any) -> "StressSum":
        return (
            self + -StressSum(terms_of(other))
            if callable(other) or isinstance(other, Real)
            else NotImplemented
        )

    def __rsub__(self, other: Any) -> "StressSum":
        return (-self).__add__(other)


class StressSum(Summable):
    def __init__(self, terms: list[tuple[float, Any]]) -> None:
        self._terms = terms

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        total = np.zeros(xs.size)
        for factor, term in self._terms:
            total += factor * (
                sample(two_arguments(term)[0], xs.ravel(), ys.ravel()) if callable(term) else term
            )
        return total.reshape(xs.shape)


def terms_of(stress: Any) -> list[tuple[float, Any]]:
    return stress._terms if isinstance(stress, StressSum) else [(1.0, stress)]


class Formula(Summable):
    """function(x, y, **sizes, **constants), for a stress that is known to be smooth.

    `sizes` are those of the body that it was made for, by the names of the crack's fields; for many cracks
    they may be arrays. `degrees` are those of a polynomial in x and y that stands for it on any crack.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        sizes: dict[str, Any],
        constants: dict[str, Any],
        degrees: tuple[int, int] | None = None,
    ) -> None:
        self._function, self._sizes, self._constants, self._degrees = function, sizes, constants, degrees

    @property
    def _count(self) -> int | None:
        """Of the bodies that it was made for, if they differ."""
        return next((len(size) for size in self._sizes.values() if isinstance(size, np.ndarray)), None)

    def _of_rows(self, rows: Any) -> "Formula":
        """For some of those bodies. It then takes points as (cracks, points), or one body's as they come."""
        sizes = {
            name: (size[rows, None] if np.ndim(rows) else float(size[rows])) if np.ndim(size) else size
            for name, size in self._sizes.items()
        }
        return Formula(self._function, sizes, self._constants, self._degrees)

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        if any(np.ndim(size) == 1 for size in self._sizes.values()):
            raise InputError(
                "this stress was made for many bodies, so give it to sif_many with those same cracks"
            )
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        return self._function(xs, ys, **self._sizes, **self._constants) + np.zeros(xs.shape)

    def _on(self, crack: Any) -> "Formula":
        for name, size in self._sizes.items():
            theirs = np.ravel(getattr(crack, name, size))
            differs = ~np.isclose(theirs, np.ravel(size), rtol=1e-9, atol=0)
            if differs.any():
                made, used = (
                    np.broadcast_to(np.ravel(value), differs.shape)[differs][0] for value in (size, theirs)
                )
                warn(
                    f"this stress was made for {name} = {made:g}, but the crack has {name} = {used:g}; "
                    "it is applied as it was made",
                    InputWarning,
                )
        return self
