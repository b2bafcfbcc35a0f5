"""Growth rates from a table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, Size, finite_array
from weightfn.errors import InputError, warn

from .laws import TINY, Law, effective_range
from .rate_file import FIT, FileUnits, in_rising_order, on_common_rates

if TYPE_CHECKING:
    from weightfn.reading.tables.repeats import RowChoice
    from weightfn.reading.tables.rows import Source


class RateTable(Law):
    """`delta_k` holds a Delta K for each of the `rates`, and a column for each of the `ratios` R.

    It is linear in the logarithms, and in R. With no `ratios`, one curve serves every R, and a negative Kmin
    is cut to 0. A life ends above the table. Beyond its other edges it is carried on, with a warning.
    """

    threshold, _has_limits = 0.0, True
    source_files: tuple[tuple[str, str], ...] = ()
    _units: FileUnits | None = None
    source = ""  # how its file was read

    def __init__(self, rates: ArrayLike, delta_k: ArrayLike, ratios: ArrayLike | None = None) -> None:
        rates = finite_array("rates", rates)
        self.ratios = None if ratios is None else finite_array("ratios", ratios)
        curves = finite_array("delta_k", delta_k, 1 if np.ndim(delta_k) < 2 else 2).reshape(
            len(np.asarray(delta_k)), -1
        )
        if curves.shape != (len(rates), 1 if self.ratios is None else len(self.ratios)) or len(rates) < 2:
            raise InputError("a table needs two rates or more, and for each of them one Delta K per ratio")
        if min(rates.min(), curves.min()) <= 0:
            raise InputError(
                f"a table of rates holds {min(rates.min(), curves.min()):g}; all must be above 0"
            )
        if self.ratios is not None:
            if self.ratios.max() >= 1 or len(set(self.ratios.tolist())) < len(self.ratios):
                raise InputError("a table's ratios R must differ, and be less than 1")
            curves, self.ratios = curves[:, np.argsort(self.ratios)], np.sort(self.ratios)
        self.rates, self.delta_k = np.sort(rates), curves[np.argsort(rates)]
        falling = np.flatnonzero(
            (np.diff(self.delta_k, axis=0) <= 0).any(axis=1) | (np.diff(self.rates) == 0)
        )
        if len(falling):
            low, high = self.rates[falling[0] : falling[0] + 2]
            raise InputError(
                f"the rate must rise with Delta K, but does not between da/dN = {low:g} and {high:g}; {FIT}"
            )
        self._log_rates, self._log_k = np.log(self.rates), np.log(self.delta_k)
        self._log_ends = self._log_k[[0, -1]]  # of each curve's own data

    @classmethod
    def from_file(
        cls,
        path: "Source",
        *,
        columns: str | Sequence[str] | None = None,
        rate_unit: str | None = None,
        k_unit: str | None = None,
        table: int | str | None = None,
        rows: "RowChoice" = None,
        decimal: str | None = None,
        skip_bad: bool = False,
    ) -> "RateTable":
        """In any layout of docs/load-files.md. `source` says how the file was read.

        `rate_unit` and `k_unit` are the file's own, and have it converted to the units of its material.
        """
        from weightfn.reading.rates import read_rates
        from weightfn.reading.tables.numeric import naming

        read = read_rates(path, columns=columns, table=table, rows=rows, decimal=decimal, skip_bad=skip_bad)
        with naming(path):
            curves = sorted(map(in_rising_order, read.curves), key=lambda curve: curve.ratio or 0)
            ratios = [curve.ratio for curve in curves if curve.ratio is not None]
            law = cls(*on_common_rates(curves), ratios or None)
            law._units = FileUnits.of(read, rate_unit, k_unit)
        law._log_ends = np.log([curve.delta_k[[0, -1]] for curve in curves]).T
        law.source_files, law.source = read.files, read.source
        return law

    def _in_units(self, rate_unit: str, k_unit: str) -> "RateTable":
        if self._units is None:
            return self
        on_rates, on_k = self._units.factors_to(rate_unit, k_unit)
        if on_rates == on_k == 1:
            return self
        law = RateTable(on_rates * self.rates, on_k * self.delta_k, self.ratios)
        law._log_ends, law.source_files = self._log_ends + np.log(on_k), self.source_files
        law._units = replace(self._units, rate_unit=rate_unit, k_unit=k_unit)
        law.source = f"{self.source}; converted to {rate_unit} and {k_unit}"
        return law

    def __repr__(self) -> str:
        ratios = "every R" if self.ratios is None else f"R = {self.ratios[0]:g} to {self.ratios[-1]:g}"
        table = (
            f"a table of {len(self.rates)} rates from {self.rates[0]:g} to {self.rates[-1]:g}, for {ratios}"
        )
        return f"{table} ({self.source})" if self.source else table

    def _place(self, k_max: Array, k_min: Array) -> tuple[Array, Array, Array, Array]:
        """log(Delta K); the columns on either side of R; and the second one's share."""
        if self.ratios is None:
            first = np.zeros(k_max.shape, int)
            return np.log(np.maximum(effective_range(k_max, k_min), TINY)), first, first, 0.0 * k_max
        ratio = k_min / np.maximum(k_max, TINY)
        # Below its lowest R, the further compression finds the crack closed.
        k_range = np.where(k_max > 0, k_max - np.maximum(k_min, min(self.ratios[0], 0) * k_max), 0)
        column = np.interp(ratio, self.ratios, np.arange(len(self.ratios)))
        first = column.astype(int)
        return (
            np.log(np.maximum(k_range, TINY)),
            first,
            np.minimum(first + 1, len(self.ratios) - 1),
            column - first,
        )

    def _rate(self, k_max: Array, k_min: Array, a: Size) -> Array:
        log_k, first, second, share = self._place(k_max, k_min)

        def curve(row: Array) -> Array:
            return self._log_k[row, first] * (1 - share) + self._log_k[row, second] * share

        below, above = np.zeros(log_k.shape, int), np.full(log_k.shape, len(self.rates) - 1)
        while (above - below > 1).any():
            middle = (below + above + 1) // 2
            is_past = (curve(middle) <= log_k) & (middle < above)
            below, above = (
                np.where(is_past, middle, below),
                np.where(is_past, above, np.maximum(middle, below + 1)),
            )
        along = (log_k - curve(below)) / (curve(above) - curve(below))
        log_rate = self._log_rates[below] + along * (self._log_rates[above] - self._log_rates[below])
        return np.where(log_k > np.log(2 * TINY), np.exp(np.minimum(log_rate, 50)), 0.0)

    def _over_row(self, row: int, k_max: Array, k_min: Array) -> Array:
        log_k, first, second, share = self._place(k_max, k_min)
        return np.exp(log_k - self._log_ends[row, first] * (1 - share) - self._log_ends[row, second] * share)

    def _range_used(self, k_max: Array, k_min: Array) -> Array:
        return np.exp(self._place(k_max, k_min)[0])

    def _reach(self, k_max: Array, k_min: Array) -> Array:
        return self._over_row(-1, k_max, k_min)

    def _warn_if_beyond(self, k_max: Array, k_min: Array) -> None:
        k_max, k_min = k_max[k_max > np.maximum(k_min, 0)], k_min[k_max > np.maximum(k_min, 0)]
        if (self._over_row(0, k_max, k_min) < 1 - 1e-9).any():
            warn(
                f"Delta K is below the table, which starts at da/dN = {self.rates[0]:g}; its first "
                f"slope is carried on"
            )
        if (self._reach(k_max, k_min) > 1.02).any():
            warn(
                f"Delta K is above the table, which ends at da/dN = {self.rates[-1]:g}; its last "
                f"slope is carried on"
            )
        if self.ratios is not None and len(k_max):
            ratios, (low, high) = k_min / k_max, self.ratios[[0, -1]]
            if ratios.min() < low - 1e-6 or ratios.max() > high + 1e-6:
                warn(
                    f"R leaves the table's {low:g} to {high:g}, and the nearest curve is used. Above "
                    f"the table, "
                    "that is not on the safe side; below it, the crack is taken as closed"
                )
