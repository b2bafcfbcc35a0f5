"""Growth per cycle from Kmax and Kmin, in a material's own units. Delta K = Kmax - Kmin, R = Kmin / Kmax."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, Size, as_number, finite_array
from weightfn.errors import InputError, InputWarning, warn

TINY = 1e-300
# In metres: the intrinsic crack length of the NASGRO threshold.
INTRINSIC_LENGTH = 3.81e-5


def checked(name: str, value: object, *, zero: bool = False, low: float = 0, high: float = math.inf) -> float:
    """A constant above `low`, or on it with `zero`."""
    number = as_number(name, value)
    if not ((low <= number if zero else low < number) and number <= high and math.isfinite(number)):
        least = f"{low:g} or more" if zero else f"greater than {low:g}"
        raise InputError(
            f"{name} = {number:g} must be {least}, and "
            + (f"at most {high:g}" if high < math.inf else "finite")
        )
    return number


class Law(ABC):
    threshold: float  # of Delta K, at R = 0 for a long crack
    _depends_on_size = False
    _has_limits = False  # beyond which it has no data

    def rate(self, k_max: ArrayLike, k_min: ArrayLike = 0.0, a: ArrayLike = math.inf) -> Array:
        """da/dN. `a` is the crack's size in metres, which only a threshold for short cracks needs."""
        high, low = np.broadcast_arrays(np.asarray(k_max, float), np.asarray(k_min, float))
        self._warn_if_beyond(high, low)
        return self._rate(high, low, np.asarray(a, float))

    @abstractmethod
    def _rate(self, k_max: Array, k_min: Array, a: Size) -> Array: ...

    def _in_units(self, rate_unit: str, k_unit: str) -> "Law":
        """For a material in these units. Only a law that was read from a file has units of its own."""
        return self

    def _range_used(self, k_max: Array, k_min: Array) -> Array:
        """The part of Kmax - Kmin that the law takes as Delta K."""
        return effective_range(k_max, k_min, getattr(self, "full_range", False))

    def _reach(self, k_max: Array, k_min: Array) -> Array:
        """Delta K over the largest that the law has data for."""
        return np.zeros(k_max.shape)

    def _warn_if_beyond(self, k_max: Array, k_min: Array) -> None:
        return


def effective_range(k_max: Array, k_min: Array, full_range: bool = False) -> Array:
    """A closed crack feels no change of K, unless the whole range is asked for."""
    return k_max - k_min if full_range else np.maximum(k_max - np.maximum(k_min, 0), 0)


def _power(base: Array, exponent: float) -> Array:
    return base * base * base if exponent == 3 else base**exponent


def _above(threshold: float, k_range: Array, rate: Array) -> Array:
    return rate * (k_range > threshold) if threshold else rate


@dataclass(frozen=True)
class Paris(Law):
    """da/dN = C (Delta K)^m above the threshold (Paris and Erdogan, 1963). With lists, the least stage."""

    C: float | Sequence[float]
    m: float | Sequence[float]
    threshold: float = 0.0
    _: KW_ONLY
    full_range: bool = False
    # Of a fitted law: the standard deviation of log10(da/dN) about it.
    scatter: float | None = field(default=None, init=False, repr=False, compare=False)

    @classmethod
    def fit(
        cls, delta_k: ArrayLike, rates: ArrayLike, threshold: float = 0.0, *, full_range: bool = False
    ) -> "Paris":
        """The mean line log10(da/dN) = log10(C) + m log10(Delta K), by least squares, with its `scatter`.

        Half of the measured rates lie above it. `rate_factor=10 ** (2 * law.scatter)` covers 97.7% of them.
        """
        ranges, measured = finite_array("delta_k", delta_k), finite_array("rates", rates)
        if len(ranges) != len(measured) or len(ranges) < 3 or not np.ptp(ranges):
            raise InputError(
                "a fit needs three points or more, each a Delta K and its rate, at different Delta K"
            )
        if (least := min(ranges.min(), measured.min())) <= 0:
            raise InputError(
                f"the points hold {least:g}, but a fit in the logarithms needs all to be above 0"
            )
        x, y = np.log10(ranges), np.log10(measured)
        m, log_c = np.polyfit(x, y, 1)
        if m <= 0:
            raise InputError(f"the rates do not rise with Delta K: the fitted m is {m:.3g}")
        if m < 1:
            warn(
                f"the fitted m is {m:.3g}, where metals have 2 to 5; Delta K comes first, and then the rates",
                InputWarning,
            )
        law = cls(float(10**log_c), float(m), threshold, full_range=full_range)
        object.__setattr__(law, "scatter", math.sqrt(np.sum((y - log_c - m * x) ** 2) / (len(x) - 2)))
        return law

    def __repr__(self) -> str:
        law = (
            f"Paris(C={self.C!r}, m={self.m!r}, threshold={self.threshold!r}, full_range={self.full_range!r})"
        )
        return law if self.scatter is None else f"{law}, with a scatter of {self.scatter:.3g} in log10(da/dN)"

    def __post_init__(self) -> None:
        for name in ("C", "m"):
            stages = tuple(checked(name, value) for value in finite_array(name, getattr(self, name)).tolist())
            object.__setattr__(self, name, stages if np.ndim(getattr(self, name)) else stages[0])
        if np.size(self.C) != np.size(self.m):
            raise InputError(
                f"C has {np.size(self.C)} stage(s) and m has {np.size(self.m)}; give one of each per stage"
            )
        checked("threshold", self.threshold, zero=True)

    def _rate(self, k_max: Array, k_min: Array, a: Size) -> Array:
        k_range = effective_range(k_max, k_min, self.full_range)
        if isinstance(self.C, float) and isinstance(self.m, float):
            return _above(self.threshold, k_range, self.C * _power(k_range, self.m))
        stages = [C * _power(k_range, m) for C, m in zip(np.ravel(self.C), np.ravel(self.m))]
        return _above(self.threshold, k_range, np.min(stages, axis=0))


@dataclass(frozen=True)
class Walker(Law):
    """da/dN = C (Delta K (1 - R)^(gamma - 1))^m, where Delta K is above the threshold (Walker, 1970).

    With `full_range`, a negative Kmin widens Delta K, and R stays at 0.
    """

    C: float
    m: float
    gamma: float
    threshold: float = 0.0
    _: KW_ONLY
    full_range: bool = False

    def __post_init__(self) -> None:
        checked("C", self.C)
        checked("m", self.m)
        checked("gamma", self.gamma, zero=True, high=1)
        checked("threshold", self.threshold, zero=True)

    def _rate(self, k_max: Array, k_min: Array, a: Size) -> Array:
        k_range = effective_range(k_max, k_min, self.full_range)
        ratio = np.minimum(np.maximum(k_min, 0) / np.maximum(k_max, TINY), 1 - 1e-15)
        return _above(self.threshold, k_range, self.C * (k_range * (1 - ratio) ** (self.gamma - 1)) ** self.m)


@dataclass(frozen=True)
class Nasgro(Law):
    """da/dN = C (Delta K (1 - f) / (1 - R))^n (1 - Delta Kth / Delta K)^p / (1 - Kmax / Kc)^q.

    The form is that of Forman and Mettu (1992), and f is Newman's (1984) closure. Give the threshold either
    as `dK1`, its limit at R = 1, or as `dK0`, its value at R = 0. `Kc` defaults to the material's toughness.
    """

    C: float
    n: float
    p: float = 0.0
    q: float = 0.0
    _: KW_ONLY
    alpha: float = 2.0
    smax_over_flow: float = 0.3
    dK1: float | None = None
    dK0: float | None = None
    Cth_plus: float = 0.0
    Cth_minus: float = 0.0
    Kc: float | None = None

    _depends_on_size = True

    def __post_init__(self) -> None:
        for name in ("C", "n", "p", "q", "dK1", "dK0", "Cth_plus", "Kc"):
            if getattr(self, name) is not None or name in "Cnpq":
                checked(name, getattr(self, name), zero=name not in ("C", "n", "Kc"))
        checked("Cth_minus", self.Cth_minus, low=-10)
        checked("alpha", self.alpha, zero=True, low=1, high=3)
        checked("smax_over_flow", self.smax_over_flow, zero=True, high=0.999)
        if self.dK0 is not None and self.dK1 is not None:
            raise InputError("give the threshold as dK1 (at R = 1) or as dK0 (at R = 0), but not as both")
        if self.p and self.dK0 is None and self.dK1 is None:
            raise InputError("p needs a threshold; give dK1 (at R = 1) or dK0 (at R = 0)")

    def _range_used(self, k_max: Array, k_min: Array) -> Array:
        return np.where(k_max > 0, k_max - k_min, 0.0)

    @property
    def _a0(self) -> float:
        alpha = self.alpha
        return (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi * self.smax_over_flow / 2) ** (
            1 / alpha
        )

    @property
    def threshold(self) -> float:  # type: ignore[override]
        return self.dK0 or (self.dK1 or 0.0) / (1 - self._a0) ** (1 + self.Cth_plus)

    def closure(self, ratio: ArrayLike) -> Array:
        """f, the opening K over Kmax."""
        r, a0, a1 = np.asarray(ratio, float), self._a0, (0.415 - 0.071 * self.alpha) * self.smax_over_flow
        a3 = 2 * a0 + a1 - 1
        a2 = 1 - a0 - a1 - a3
        return np.where(r >= 0, np.maximum(r, a0 + r * (a1 + r * (a2 + r * a3))), a0 + a1 * np.maximum(r, -2))

    def threshold_at(self, ratio: ArrayLike, a: ArrayLike = math.inf) -> Array:
        """Delta Kth = dK1 sqrt(a / (a + a0)) ((1 - R) / (1 - f))^(1 + R Cth) / (1 - A0)^(Cth+ - R Cth)."""
        r = np.asarray(ratio, float)
        dk1, cth = (
            self.threshold * (1 - self._a0) ** (1 + self.Cth_plus),
            np.where(r >= 0, self.Cth_plus, self.Cth_minus),
        )
        short = (1 + INTRINSIC_LENGTH / np.asarray(a, float)) ** -0.5
        opened = (1 - r) / (1 - self.closure(r))
        return dk1 * short * opened ** (1 + r * cth) / (1 - self._a0) ** (self.Cth_plus - r * cth)

    def _rate(self, k_max: Array, k_min: Array, a: Size) -> Array:
        if self.q and self.Kc is None:
            raise InputError("q needs Kc; give it to Nasgro, or give the material a toughness")
        peak = np.maximum(k_max, 1e-30)
        # Far below R = -2 the threshold's powers would overflow, and the rate has long ceased to change.
        ratio = np.clip(k_min / peak, -20, 1 - 1e-12)
        headroom = 1 - self.threshold_at(ratio, a) / (peak * (1 - ratio))
        rate = self.C * (peak * (1 - self.closure(ratio))) ** self.n * np.maximum(headroom, 0) ** self.p
        if self.q and self.Kc:
            rate = rate / np.maximum(1 - peak / self.Kc, 1e-4) ** self.q
        return np.where((k_max > np.maximum(k_min, 0)) & (headroom > 0), rate, 0.0)
