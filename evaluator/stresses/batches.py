"""One term of a stress, on many cracks at once."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..cracks import family_of
from ..cracks.many import CrackArray
from ..errors import InputError
from .algebra import Formula, Summable
from .field import Field
from .tables import StressTable


def _extreme_rows(cracks: CrackArray) -> list[int]:
    """Those that reach furthest each way. A profile that fits these fits them all."""
    reaches = family_of(cracks._columns).reaches(cracks._columns)
    return sorted({int(pick(reach)) for reach in reaches for pick in (np.argmin, np.argmax)})


class BatchStress:
    """`places` are the indices of these cracks among all, for a stress that differs between them."""

    def __init__(self, term: Any, cracks: CrackArray, places: Array) -> None:
        self._term, self._cracks, self._places = term, cracks, places
        self._per_crack = isinstance(term, Formula) and term._count is not None
        self.is_table, self._field = isinstance(term, StressTable), Field(term)
        self.degrees = self._field.degrees
        if isinstance(term, Formula):
            self._of(slice(None))._on(cracks._columns)
        elif self._field.depth_only and not self.is_table:
            for row in _extreme_rows(cracks):
                Field(term, cracks[row])

    def _of(self, rows: slice) -> Any:
        return self._term._of_rows(self._places[rows]) if self._per_crack else self._term

    def on_crack(self, row: int) -> Any:
        return self._term._of_rows(int(self._places[row])) if self._per_crack else self._term

    def line(self) -> tuple[str, Array, Array] | None:
        """A table that is one profile for all these cracks, as `StressTable._line` gives it."""
        if self._term._line() is None:
            return None
        first, *others = (self._term._on(self._cracks[row])._line() for row in _extreme_rows(self._cracks))
        return first if all(all(map(np.array_equal, first, line)) for line in others) else None

    def values(self, rows: slice, x: Array, y: Array) -> Array:
        """(cracks, points)"""
        if self._per_crack:
            return self._of(rows)(x, y)
        values = self._field(x, y)
        if callable(self._term) and not isinstance(self._term, Summable):
            self._require_pointwise(values, *np.broadcast_arrays(x, y))
        return values

    def _require_pointwise(self, values: Array, x: Array, y: Array) -> None:
        """A function such as x / x.max() would give each crack a stress that depends on the others."""
        for row in {int(np.ptp(x, axis=1).argmin()), int(np.ptp(y, axis=1).argmin()), len(x) - 1}:
            alone = self._field(x[row], y[row])
            if np.abs(alone - values[row]).max() > 1e-9 * np.abs(alone).max():
                raise InputError(
                    "the stress at a point depends on which other points the function is given, so it cannot "
                    "serve many cracks at once; write it in x and y alone, or call sif for each crack"
                )
