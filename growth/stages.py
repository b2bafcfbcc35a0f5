"""Lives from their first cracks to their ends. A stage is the time that cracks spend as one kind."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.criterion import COLLAPSE, FRACTURE
from weightfn.assessment.groups import why_no_k
from weightfn.assessment.loaded_cracks import LoadedCracks
from weightfn.assessment.redrawing import redrawn
from weightfn.assessment.steady_hint import hint_at_steady_stress
from weightfn.catalogue import Dataset
from weightfn.cracks.transition import LIGAMENT, Axes, Transition
from weightfn.progress import Progress

from .doubts import dry_faces, pass_on_doubts
from .integrators import integrate
from .integrators.ends import Ends, Path
from .life import Event
from .problem import Problem
from .rates import GrowthRates
from .spectrum import Spectrum
from .stop_conditions import StopCondition, StopConditions

CRACKS_AT_ONCE = 10_000
LEAK = StopCondition("leak", "the crack broke through the wall, and is acceptable there, so the pipe leaks")

Integrator = Callable[[GrowthRates, StopConditions, Array, Ends, Path], Ends]


@dataclass
class Stage:
    rates: GrowthRates
    cycles: Array  # at which each crack starts
    axes: tuple[Axes, ...] = ()  # of each transition that led here
    through: tuple[str, float] | None = None

    def __post_init__(self) -> None:
        self.loaded, self.stops = self.rates.loaded, StopConditions(self.rates, self.through)
        self.path: list[tuple[Array, float]] = []


@dataclass
class Outcome:
    """Of all cracks. `stages` and `events` are kept for a single one."""

    count: int
    is_single: bool
    progress: Progress = field(default_factory=lambda: Progress(shown=False))
    stages: list[Stage] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    never_reached: list[str] = field(default_factory=list)
    dry_faces: list[str] = field(default_factory=list)
    datasets: dict[str, Dataset] = field(default_factory=dict)
    ended: int = 0

    def __post_init__(self) -> None:
        self.cycles, self.years = np.zeros(self.count), np.zeros(self.count)
        self.stop, self.reason = np.zeros(self.count, "<U8"), np.full(self.count, "", object)
        self.sizes = {name: np.full(self.count, np.nan) for name in "ac"}
        self.leak_before_break, self.was_judged = np.full(self.count, None), np.ones(self.count, bool)

    @property
    def cautions(self) -> list[str]:
        """The notes that a batch, which has none, warns of."""
        return [*self.never_reached, *self.dry_faces]

    def close(self, stage: Stage, rows: Array, ends: Ends, condition: StopCondition) -> None:
        ids, cycles = stage.loaded.ids[rows], ends.cycles
        if condition.stop == "arrest":
            cycles = cycles + math.inf
        elif condition.stop != "cycles":  # the cycle in which a sound crack fails counts whole
            cycles = np.where(cycles > 0, np.maximum(cycles, 1), 0)
        self.cycles[ids], self.stop[ids], self.reason[ids] = cycles, condition.stop, condition.text
        self.years[ids] = cycles * stage.rates.problem.years_per_cycle(stage.rates.spectrum)
        for name, size in stage.stops.lengths(rows, ends.state).items():
            self.sizes[name][ids] = size
        if stage.loaded.family.is_pipe and condition.stop in ("fracture", "yield"):
            self.leak_before_break[ids] = [bool(held) for held in self.leak_before_break[ids]]


def _ends(stage: Stage, rows: Array, outcome: Outcome, integrator: Integrator) -> Ends:
    """A crack that leaks has the condition -1."""
    loaded, stops, state = stage.loaded, stage.stops, stage.loaded.start[rows]
    ends = Ends(state.copy(), stage.cycles[rows], stops.met_at_once(rows, state, bool(stage.axes)))
    is_going = ends.condition < 0
    if loaded.family.is_pipe and loaded.family.is_through:
        holds = ~np.isin(ends.condition, (FRACTURE, COLLAPSE)) & ~np.isnan(
            loaded.k_where_known(rows, state).k[:, 0, 0]
        )
        outcome.leak_before_break[loaded.ids[rows[holds]]] = True
        if stage.axes and not stage.rates.problem.past_leak:
            ends.condition[holds], is_going = -1, is_going & False

    def on_step(rows: Array, state: Array) -> None:
        if outcome.is_single and outcome.progress.is_due:
            first, now = (stops.size_margins(rows, z)[0].clip(0) for z in (loaded.start[rows], state))
            outcome.progress.update(float(np.max(1 - now / np.maximum(first, 1e-9))))

    path, own = Path(outcome.is_single, on_step), np.flatnonzero(is_going)
    path.record(rows, state, ends.cycles)
    if len(own):
        with np.errstate(all="ignore"):
            ends.put(own, integrator(stage.rates, stops, rows[own], ends.some(own), path))
            if len(still := np.flatnonzero(ends.condition == stops.arrest)):
                grow_on = stops.grow_between_points(rows[still], ends.state[still])
                ends.condition[still[grow_on]] = stops.stalled
    stage.path = path
    return ends


def _following(stage: Stage, cracks: LoadedCracks, transition: Transition, cycles: Array) -> Stage:
    through = transition.through and (transition.through[0], float(np.ravel(transition.through[1])[0]))
    rates = GrowthRates(stage.rates.problem, stage.rates.spectrum, cracks)
    return Stage(rates, cycles, (*stage.axes, transition.axes.of_first_body()), through)


def _onward(stage: Stage, number: int, rows: Array, ends: Ends, outcome: Outcome) -> Iterator[Stage]:
    """For the cracks at one condition. Closes the lives that end here, and gives the stages of the others."""
    loaded, condition = stage.loaded, stage.stops.listed[number] if number >= 0 else LEAK
    if number in (FRACTURE, COLLAPSE) and not outcome.notes:
        outcome.notes += hint_at_steady_stress(stage.stops.judge, rows[:100], ends.state[:100])
    for places, cracks, transition, refusal in redrawn(
        loaded, rows, ends.state, condition.limit, condition.side
    ):
        own, text = ends.some(places), condition.text + f", and {refusal}" * bool(refusal)
        if cracks and transition:
            outcome.dry_faces = outcome.dry_faces or dry_faces(
                stage.rates.problem, loaded.cracks[0], cracks.cracks[0]
            )
            if outcome.is_single:
                cause = "its ligament yielded" if condition.limit == LIGAMENT else text
                before = loaded.crack(0, own.state[0])
                outcome.events.append(
                    Event(float(own.cycles[0]), before, cracks.cracks[0], cause, condition.limit)
                )
            yield _following(stage, cracks, transition, own.cycles)
            continue
        outcome.close(stage, rows[places], own, StopCondition(condition.stop, text))
        if condition.stop == "range":
            _say_why(stage, rows[places], own, number == stage.stops.refused, outcome)


def _say_why(stage: Stage, rows: Array, ends: Ends, is_refused: bool, outcome: Outcome) -> None:
    """Each crack that has no K has its own reason."""
    loaded = stage.loaded
    never_grew = (ends.state == loaded.start[rows]).all(axis=1)
    has_no_k = np.zeros(len(rows), bool)
    if never_grew.any():
        has_no_k[never_grew] = np.isnan(
            loaded.k_where_known(rows[never_grew], ends.state[never_grew]).k[:, 0, 0]
        )
    is_unjudged = has_no_k & (not stage.axes)
    for row in rows[is_unjudged].tolist():
        outcome.reason[loaded.ids[row]], outcome.was_judged[loaded.ids[row]] = why_no_k(loaded, row), False
    if stage.axes and not is_refused:
        outcome.reason[loaded.ids[rows[has_no_k]]] += " (the crack was beyond that as soon as it was redrawn)"
    for row in rows[~is_unjudged].tolist() if is_refused else ():
        outcome.reason[loaded.ids[row]] += f": {loaded.refusals.get(row, 'the stress ends')}"


def run(
    problem: Problem,
    spectrum: Spectrum,
    loaded: LoadedCracks,
    outcome: Outcome,
    integrator: Integrator = integrate,
) -> None:
    waiting = [Stage(GrowthRates(problem, spectrum, loaded), np.zeros(len(loaded.ids)))]
    while waiting:
        stage = waiting.pop()
        loaded, count = stage.loaded, len(stage.cycles)
        ends = Ends(loaded.start.copy(), np.zeros(count), np.zeros(count, int))
        # Cracks of like size cross the same tiles at the same time.
        order = np.argsort(loaded.start[:, 0], kind="stable")
        for rows in np.array_split(order, math.ceil(count / CRACKS_AT_ONCE)):
            ends.put(rows, _ends(stage, rows, outcome, integrator))
            outcome.ended += len(rows)
            if not outcome.is_single:
                outcome.progress.update(min(outcome.ended / outcome.count, 1))
        if outcome.is_single:
            outcome.stages.append(stage)
            seen = np.zeros(len(stage.path), int), np.array([state for state, _ in stage.path])
        else:
            loaded.pass_on_warnings(np.arange(count), ends.state)
            some = order[np.linspace(0, count - 1, min(count, 50)).astype(int)]
            seen = np.tile(some, 2), np.vstack([loaded.start[some], ends.state[some]])
        pass_on_doubts(stage.rates, stage.stops, *seen)
        outcome.gaps += stage.stops.judge.section.gaps
        outcome.datasets |= loaded.datasets
        for number in np.unique(ends.condition).tolist():
            rows = np.flatnonzero(ends.condition == number)
            waiting += _onward(stage, number, rows, ends.some(rows), outcome)
