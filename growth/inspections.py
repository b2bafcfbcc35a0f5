"""An inspection, and the chance that it finds a crack."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.assessment.material.laws import checked
from weightfn.errors import InputError

# The probability of detection, as a function of the size a. It may take arrays, or one number at a time.
Pod: TypeAlias = Callable[[Array], ArrayLike]


@dataclass(frozen=True)
class LogNormalPod:
    """POD(a) = Phi(ln(a / a50) / sigma). `a50` is found half of the time, and is in the crack's unit."""

    a50: float
    sigma: float

    def __post_init__(self) -> None:
        checked("a50", self.a50)
        checked("sigma", self.sigma)

    def __call__(self, a: ArrayLike) -> Array:
        from scipy.special import ndtr

        with np.errstate(divide="ignore"):
            return ndtr(np.log(np.asarray(a) / self.a50) / self.sigma)


def require_pod(pod: object) -> None:
    if not callable(pod):
        raise InputError(f"pod = {pod!r} must be a function of the size a, such as LogNormalPod(1.5, 0.5)")


def chance_of_a_miss(pod: Pod, a: Array) -> Array:
    try:
        found = np.asarray(pod(a.copy()), float)
    except (TypeError, ValueError):
        found = np.empty(0)
    # One number for a whole array may be a constant, or may come from a function that is meant for one size.
    if found.shape != a.shape:
        found = np.array([pod(size) for size in a.tolist()], float).reshape(a.shape)
    for row in np.flatnonzero(~((found >= 0) & (found <= 1))):
        raise InputError(f"pod({a[row]:g}) = {found[row]:g}, but a probability of detection is from 0 to 1")
    return 1 - found


@dataclass(frozen=True)
class Inspection:
    """After so many `cycles`, or `years`. A crack that it finds is taken out of service."""

    cycles: float | None = None
    pod: Pod = None  # type: ignore[assignment]
    _: KW_ONLY
    years: float | None = None

    def __post_init__(self) -> None:
        unit, time = time_given(self.cycles, self.years, "an inspection")
        checked(f"the inspection's {unit}", time, zero=True)
        require_pod(self.pod)


def time_given(cycles: ArrayLike | None, years: ArrayLike | None, what: str) -> tuple[str, Any]:
    """The name and the value of the one that is given."""
    if (cycles is None) == (years is None):
        raise InputError(f"{what} takes its time as cycles= or as years=; give one of them")
    return ("cycles", cycles) if years is None else ("years", years)
