"""The arguments of a life, checked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.criterion import Criterion
from weightfn.assessment.groups import one_each
from weightfn.assessment.load_case import LoadCase
from weightfn.assessment.material import Material, WorkingMaterial
from weightfn.assessment.material.laws import checked
from weightfn.catalogue import Dataset, Folder
from weightfn.errors import InputError
from weightfn.stresses.term import Stress, StressLike, as_stress

from .history import LARGEST, checked_history
from .retardation import Willenborg
from .shape_rules import SHAPES
from .spectrum import Spectrum

ENDS = ("a", "c", "cycles", "years")
YEAR = 365.25 * 86400

Loads: TypeAlias = StressLike | Sequence[StressLike]  # several are out of phase


@dataclass(frozen=True)
class Problem:
    """What all stages of a life share. A report lists it. Each factor has one value for each crack."""

    loads: list[Stress]
    steady: Stress | None
    criterion: Criterion
    spectrum: Spectrum
    until: dict[str, float]
    period: float | None  # of one block, in seconds
    stress_factor: Array
    rate_factor: Array
    toughness_factor: Array
    shape: str
    surface_factor: float
    retardation: Willenborg | None
    past_leak: bool
    tolerance: float
    data: Folder | Dataset
    time_shares: Array | None = None  # of the cycles or years of `until`, at which each crack stops

    def __post_init__(self) -> None:
        self.material.require_law()
        if self.shape not in SHAPES:
            raise InputError(f"shape = {self.shape!r} must be one of {', '.join(SHAPES)}")
        if checked("surface_factor", self.surface_factor, high=LARGEST) != 1 and self.shape != "tips":
            raise InputError(
                'surface_factor belongs to the two-tip rule; use it with --shape tips (shape="tips")'
            )
        checked("tolerance", self.tolerance, low=1e-9, zero=True, high=0.1)
        checked("rate_factor", self.rate_factor.min(initial=0), zero=True)
        checked("toughness_factor", self.toughness_factor.min(initial=1))
        checked(
            "the size of stress_factor", np.abs(self.stress_factor).max(initial=0), zero=True, high=LARGEST
        )
        if not isinstance(self.retardation, Willenborg | None):
            raise InputError(f"retardation = {self.retardation!r} must be a Willenborg, or None")
        if self.retardation and self.material.yield_stress == math.inf:
            raise InputError(
                "retardation needs the size of the plastic zone; give the material a yield_stress"
            )
        if self.period is not None:
            checked("period", self.period)
        elif "years" in self.until:
            raise InputError(
                "until years needs the time of one pass of the history; give it with --period (period=), or "
                "give a history that has its own time"
            )

    @property
    def material(self) -> WorkingMaterial:
        return self.criterion.material

    @property
    def stresses(self) -> list[Stress]:
        return [*self.loads, *([self.steady] if self.steady else [])]

    @property
    def case(self) -> LoadCase:
        moments, split = self.spectrum.moments, self.criterion.has_diagram
        return LoadCase.of(self.loads, self.steady, moments, self.stress_factor, split)

    def years_per_cycle(self, spectrum: Spectrum) -> float:
        return math.nan if self.period is None else self.period / YEAR / spectrum.block

    def most_cycles(self, spectrum: Spectrum) -> tuple[float, str]:
        """With the words for having run them."""
        cycles, years = self.until.get("cycles", math.inf), self.until.get("years")
        if years and years / self.years_per_cycle(spectrum) < cycles:
            return years / self.years_per_cycle(spectrum), f"{years:g} years have passed"
        return cycles, f"{cycles:.10g} cycles have run"


def _until(until: Mapping[str, float] | None) -> dict[str, float]:
    if not isinstance(until, Mapping | None) or set(until or ()) - set(ENDS):
        raise InputError(f'until = {until!r} takes a, c, cycles and years, as in until={{"a": 8}}')
    return {name: checked(f"until {name}", size) for name, size in (until or {}).items() if size != math.inf}


def _is_one(load: Stress) -> bool:
    (factor, term), *others = load.terms
    return not others and term.magnitude is not None and factor * term.magnitude == 1


def problem_of(
    count: int,
    stress: Any,
    material: Material,
    *,
    history: Any,
    ratio: float | None,
    steady: StressLike | None,
    until: Mapping[str, float] | None,
    period: float | None,
    units: tuple[str, str],
    pinned: bool,
    reference_factor: float,
    **rest: Any,
) -> Problem:
    """For `count` cracks, from the arguments of `grow`."""
    loads = [as_stress(load) for load in stress] if isinstance(stress, list | tuple) else [as_stress(stress)]
    if not loads or (len(loads) > 1 and history is None):
        raise InputError(
            "a list of stresses needs a history with a column for each; add those in phase with +"
        )
    for name in ("stress_factor", "rate_factor", "toughness_factor"):
        rest[name] = one_each(name, rest[name], count)
    criterion = Criterion(WorkingMaterial(material, units), pinned, reference_factor)
    history = checked_history(history, ratio, list(map(_is_one, loads)), criterion.material.units[1])
    held, period = None if steady is None else as_stress(steady), history.period if period is None else period
    return Problem(loads, held, criterion, Spectrum(history), _until(until), period, **rest)
