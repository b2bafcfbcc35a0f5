"""`grow` and `grow_many`: from what the user gives to a problem, and from its outcome to a life."""

import inspect
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Fields
from weightfn.assessment.groups import CRACKS_IN_HAND, ManyCracks, groups, listed, require_one, require_some_k
from weightfn.assessment.loaded_cracks import LoadedCracks
from weightfn.assessment.material import Material
from weightfn.assessment.toe_stress import warn_if_no_concentration
from weightfn.catalogue import Dataset, Folder
from weightfn.cracks import Crack, extreme_rows
from weightfn.cracks.many import CrackArray, columns_of
from weightfn.errors import InputError, InputWarning, each_warning_once, recorded_warnings, warn
from weightfn.methods.part_ranges import ranges_to_ask_for
from weightfn.progress import Progress
from weightfn.stresses.term import StressLike

from .doubts import never_reached, warn_if_above_yield, warn_if_retardation_is_idle
from .integrators import integrate
from .life import Life, Lives, could_end_sooner
from .problem import Loads, Problem, problem_of
from .rates import GrowthRates
from .retardation import Willenborg
from .stages import Integrator, Outcome, run
from .steps import steps_of

TOLERANCE = 1e-3


def run_all(
    cracks: ManyCracks, problem: Problem, outcome: Outcome, integrator: Integrator, is_plain: bool
) -> None:
    case, in_hand = problem.case, 1 if problem.spectrum.loads > 1 else CRACKS_IN_HAND
    for alike, ids in groups(cracks, problem.material.units, problem.data, in_hand):
        loaded, spectrum = LoadedCracks(alike, ids, case, problem.data, is_plain=is_plain), problem.spectrum
        own = loaded.family.lengths(columns_of(alike))
        for name in (name for name in "ac" if name in problem.until and name not in own):
            raise InputError(
                f"until {name} does not apply to this crack, which has no {name} to grow; use "
                f"{next(iter(own))}"
            )
        loaded.require_k(0) if outcome.is_single else require_some_k(loaded)
        if spectrum.loads > 1:
            first = np.zeros(1, int)
            k = GrowthRates(problem, spectrum, loaded).point_k(
                first, loaded.k_where_known(first, loaded.start).k
            )
            spectrum = spectrum.timed_at(k.loads[0])
        outcome.never_reached = outcome.never_reached or never_reached(problem, loaded)
        warn_if_no_concentration(loaded)
        if problem.criterion.checks_collapse:
            hardest = int(np.abs(problem.stress_factor[ids]).argmax())
            warn_if_above_yield(problem, loaded, sorted({*extreme_rows(alike), hardest}))
        if problem.retardation and 0 in ids:
            warn_if_retardation_is_idle(GrowthRates(problem, spectrum, loaded))
        run(problem, spectrum, loaded, outcome, integrator)


def _unchecked(problem: Problem, outcome: Outcome) -> list[str]:
    return [*problem.criterion.unchecked, *dict.fromkeys(outcome.gaps)]


def _notes(problem: Problem, outcome: Outcome, steps: Fields) -> list[str]:
    loaded, notes = outcome.stages[0].loaded, [*outcome.cautions, *outcome.notes]
    if (steps["delta_K_used"] < 0.999 * steps["delta_K"]).any():
        notes.append(
            "compression was cut from the range of K, as a closed crack does not feel it; the law took "
            "delta_K_used"
        )
    if loaded.family.ends_vary and np.ptp(loaded.fronts[0].angles) > 90:
        notes.append(
            "the crack's centre stays at its site, so both of its sides grow as fast as the faster one"
        )
    if loaded.family.note_on_shape and problem.shape == "front":
        notes.append(loaded.family.note_on_shape)
    return notes


def _way_on(life: Life) -> str:
    """For a crack that has left the ranges of its part's study."""
    own = [dataset for dataset in life.datasets.values() if f"the end of {dataset}" in life.reason]
    advice = ranges_to_ask_for(life.crack, own[0]) if own else ""
    return f"; {advice}" * bool(advice)


def life_of(
    crack: Crack, problem: Problem, told: list[str], shown: Progress, integrator: Integrator, is_plain: bool
) -> Life:
    """`told` are the warnings, as they are recorded."""
    outcome = Outcome(1, True, shown)
    run_all([crack], problem, outcome, integrator, is_plain)
    (steps, cracks, stages), unchecked = steps_of(outcome.stages), _unchecked(problem, outcome)
    datasets = {name: d for stage in outcome.stages for name, d in stage.loaded.datasets.items()}
    life = Life(
        float(outcome.cycles[0]),
        str(outcome.stop[0]),
        cracks[-1],
        steps,
        outcome.events,
        outcome.reason[0],
        cracks,
        datasets | {d.name: d for stress in problem.stresses for d in stress.datasets},
        told,
        replace(problem, spectrum=outcome.stages[0].rates.spectrum),
        None if problem.period is None else float(outcome.years[0]),
        outcome.leak_before_break[0],
        unchecked,
        _notes(problem, outcome, steps),
        stages,
    )
    if life.is_lower_bound:
        warn(
            f"the life of {life.cycles:,.0f} cycles is a lower bound, as "
            f"{life.reason}{could_end_sooner(unchecked)}{_way_on(life)}"
        )
    return life


def life_by(
    integrator: Integrator,
    crack: Crack,
    stress: Loads,
    material: Material,
    progress: bool,
    is_plain: bool,
    **options: Any,
) -> Life:
    require_one(crack, "grow")
    with each_warning_once(), recorded_warnings() as told, Progress("growing", progress) as shown:
        return life_of(crack, problem_of(1, stress, material, **options), told, shown, integrator, is_plain)


def grow(
    crack: Crack,
    stress: StressLike | list[StressLike],
    material: Material,
    *,
    history: Any = None,
    ratio: float | None = None,
    steady: StressLike | None = None,
    shape: str = "front",
    until: Mapping[str, float] | None = None,
    period: float | None = None,
    units: tuple[str, str] = ("mm", "MPa"),
    stress_factor: float = 1.0,
    rate_factor: float = 1.0,
    toughness_factor: float = 1.0,
    surface_factor: float = 1.0,
    retardation: Willenborg | None = None,
    pinned: bool = False,
    reference_factor: float = 1.0,
    past_leak: bool = False,
    tolerance: float = TOLERANCE,
    data: Folder | Dataset = None,
    progress: bool = True,
) -> Life:
    """The fatigue life of a crack. At any moment the stress is `steady` + h * `stress`.

    `history` lists h, and repeats; it may be a file, or `Cycles`. The default is [0, 1], or [`ratio`, 1].
    `until` takes a, c, cycles and years. `period` is the time of one pass of the history, in seconds. `units`
    are those of the crack and its stresses. See docs/growth.md.
    """
    options = {name: value for name, value in locals().items() if name in DEFAULTS}
    return life_by(integrate, crack, stress, material, progress, False, **options)


# The options that make a `Problem`.
DEFAULTS = {
    name: parameter.default
    for name, parameter in inspect.signature(grow).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY and name != "progress"
}


def grow_many(
    cracks: Iterable[Crack],
    stress: StressLike | list[StressLike],
    material: Material,
    *,
    history: Any = None,
    ratio: float | None = None,
    steady: StressLike | None = None,
    shape: str = "front",
    until: Mapping[str, float] | None = None,
    period: float | None = None,
    units: tuple[str, str] = ("mm", "MPa"),
    stress_factor: ArrayLike = 1.0,
    rate_factor: ArrayLike = 1.0,
    toughness_factor: ArrayLike = 1.0,
    surface_factor: float = 1.0,
    retardation: Willenborg | None = None,
    pinned: bool = False,
    reference_factor: float = 1.0,
    past_leak: bool = False,
    tolerance: float = TOLERANCE,
    data: Folder | Dataset = None,
    progress: bool = True,
) -> Lives:
    """`grow` for many cracks, from a class's `many` or a list.

    The factors on the stress, the rate and the toughness are each one number, or one per crack.
    """
    options = {name: value for name, value in locals().items() if name in DEFAULTS}
    every = listed(cracks, "grow")
    if isinstance(every, CrackArray) and len(every) == 1:  # one crack under many factors
        every = every[np.zeros(max(map(np.size, (stress_factor, rate_factor, toughness_factor))), int)]
    with each_warning_once(), Progress("growing", progress) as shown:
        problem = problem_of(len(every), stress, material, **options)
        outcome = Outcome(len(every), False, shown)
        run_all(every, problem, outcome, integrate, False)
        unchecked = _unchecked(problem, outcome)
        for note in outcome.cautions:
            warn(note, InputWarning)
        if bounds := Counter(outcome.reason[outcome.stop == "range"].tolist()):
            warn(
                f"{bounds.total():,} of the {len(every):,} lives are lower bounds, with the stop 'range'; "
                "for "
                f"most of those, {bounds.most_common(1)[0][0]}{could_end_sooner(unchecked)}"
            )
    return Lives(
        outcome.cycles,
        outcome.stop,
        outcome.sizes["a"],
        outcome.sizes["c"],
        outcome.reason,
        None if problem.period is None else outcome.years,
        outcome.leak_before_break,
        unchecked,
        outcome.was_judged,
    )
