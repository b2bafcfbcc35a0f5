"""A stress that is known in closed form, for one body or for many."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Rows, Size
from ..cracks.many import CrackArray
from ..errors import InputError
from .term import Term

Fact = TypeVar("Fact")


def of_rows(facts: Mapping[str, Fact], rows: Rows) -> dict[str, Fact]:
    """Of some of many bodies. What they all share is no array, and stays."""

    def chosen(fact: Any) -> Any:
        if not isinstance(fact, np.ndarray):
            return fact
        return float(fact[rows]) if isinstance(rows, int) else fact[rows]

    return {name: chosen(fact) for name, fact in facts.items()}


class Formula(Term):
    """function(x, y, **sizes, **constants), for a stress that is known to be smooth.

    `sizes` are those of the body; for many bodies they may be arrays, which the function gets as columns.
    `degrees` are those of a polynomial in x and y that stands for it on any crack.
    """

    def __init__(
        self,
        function: Callable[..., Array],
        sizes: Mapping[str, Size],
        constants: Mapping[str, Any],
        degrees: tuple[int, int] | None = None,
    ) -> None:
        self._function, self._sizes, self._constants, self.degrees = function, sizes, constants, degrees
        self.body_count = next((len(size) for size in sizes.values() if isinstance(size, np.ndarray)), None)

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        self._require_one_body()
        return self.values_at(np.asarray(x, float), np.asarray(y, float))

    def _require_one_body(self) -> None:
        if self.body_count is not None:
            raise InputError(
                "this stress was made for many bodies, so give it to sif_many with those same cracks"
            )

    def values_at(self, x: Array, y: Array | float) -> Array:
        xs, ys = np.broadcast_arrays(x, y)
        sizes = {
            name: size[:, None] if isinstance(size, np.ndarray) else size
            for name, size in self._sizes.items()
        }
        return self._function(xs, ys, **sizes, **self._constants) + np.zeros(xs.shape)

    def on_many(self, cracks: CrackArray) -> Term:
        return self

    def of_bodies(self, rows: Rows) -> "Formula":
        if self.body_count is None:
            return self
        return type(self)(self._function, of_rows(self._sizes, rows), self._constants, self.degrees)
