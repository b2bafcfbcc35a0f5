"""`assess` and `assess_many`: whether a flaw may stay."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.catalogue import Dataset, Folder
from weightfn.cracks import Crack
from weightfn.errors import InputWarning, collected_warnings, each_warning_once, recorded_warnings, warn
from weightfn.progress import Progress
from weightfn.stresses.term import Stress, StressLike, as_stress

from .criterion import Criterion, FrontRatios, Judge
from .groups import ManyCracks, groups, listed, one_each, require_one, require_some_k, why_no_k
from .leak import leaks_and_holds
from .load_case import LoadCase
from .loaded_cracks import LoadedCracks
from .material import Material, WorkingMaterial
from .reserve import reserves
from .steady_hint import HINT, hint_at_steady_stress
from .toe_stress import warn_if_no_concentration

CRACKS_AT_ONCE = 8192
_NUMBERS = ("Lr", "Kr", "reserve", "reference_stress", "phi_deg", "failure_pressure")
_TRUTHS = np.array([False, True, None])


@dataclass(frozen=True)
class Question:
    """All that a verdict is asked of, but the crack. A sheet lists it."""

    stress: Stress
    steady: Stress | None
    criterion: Criterion
    data: Folder | Dataset

    @property
    def total(self) -> Stress:
        return self.stress + self.steady if self.steady else self.stress

    def case(self, factors: Array) -> LoadCase:
        return LoadCase.of([self.stress], self.steady, np.ones((1, 1)), factors, split=True)


def question_of(
    stress: StressLike,
    steady: StressLike | None,
    material: Material | str | Path,
    units: tuple[str, str],
    data: Folder | Dataset,
    **options: Any,
) -> Question:
    criterion = Criterion(WorkingMaterial(material, units), **options)
    return Question(as_stress(stress), None if steady is None else as_stress(steady), criterion, data)


@dataclass(frozen=True, eq=False)
class Assessment:
    """At the worst point of the front. Kr is NaN with no toughness, and Lr with no yield stress."""

    acceptable: bool
    Lr: float
    Kr: float
    Lr_max: float
    reserve: float  # the factor on the primary stress that reaches the limit
    phi_deg: float  # NaN at a straight front
    reference_stress: float
    formula: str  # of the reference stress
    failure_pressure: float | None  # of a pipe whose only primary load is pressure
    leak_before_break: bool | None  # for today's length; None outside a pipe, or if it cannot be known
    unchecked: list[str]
    notes: list[str]
    crack: Crack
    side: str = ""  # of the worst point, if the crack has sides
    datasets: dict[str, Dataset] = field(default_factory=dict, repr=False)
    warnings: list[str] = field(default_factory=list, repr=False)
    _question: Any = field(default=None, repr=False)

    def __str__(self) -> str:
        ratios = [
            f"{name} = {value:.4g}" for name in ("Lr", "Kr") if not math.isnan(value := getattr(self, name))
        ]
        parts = [*ratios, f"reserve factor {self.reserve:.4g}"]
        if self.failure_pressure is not None:
            unit = self._question.criterion.material.units[1]
            parts.append(f"failure pressure {self.failure_pressure:.4g} {unit}")
        return f"{'not ' * (not self.acceptable)}acceptable: {', '.join(parts)}"


@dataclass(frozen=True, eq=False)
class Assessments:
    """One of each per crack. One that cannot be judged has NaN, is not acceptable, and has a `reason`."""

    acceptable: Array
    Lr: Array
    Kr: Array
    Lr_max: Array
    reserve: Array
    phi_deg: Array
    reference_stress: Array
    formula: Array
    failure_pressure: Array  # NaN where it has none
    leak_before_break: Array  # of True, False and None
    reason: Array  # why it is not acceptable, or could not be judged; empty if it is acceptable
    unchecked: list[str]
    notes: list[str]

    def __len__(self) -> int:
        return len(self.acceptable)


class _Verdicts:
    """Fills the arrays of all cracks, group by group."""

    def __init__(self, question: Question, factors: Array) -> None:
        count, self._question, self._criterion = len(factors), question, question.criterion
        self.case, self.notes = question.case(factors), list[str]()
        self.columns: dict[str, Array] = {name: np.full(count, np.nan) for name in _NUMBERS}
        self.columns |= {name: np.full(count, "", object) for name in ("formula", "reason")}
        self.columns |= {"acceptable": np.zeros(count, bool), "leak_before_break": np.full(count, None)}
        self.is_judged, self.worst_point = np.zeros(count, bool), np.zeros(count, int)
        self.gaps: list[str] = []

    def add(self, judge: Judge, rows: Array) -> None:
        loaded = judge.loaded
        k, ends = loaded.k_where_known(rows, loaded.start[rows])
        has_k = ~np.isnan(k[:, 0, 0])
        for row in rows[~has_k].tolist():
            self.columns["reason"][loaded.ids[row]] = why_no_k(loaded, row)
        if has_k.any():
            warn_if_no_concentration(loaded, int(rows[has_k][0]))
            self._judge(judge, rows[has_k], k[has_k], None if ends is None else ends[has_k])
        self.gaps += judge.section.gaps

    def _judge(self, judge: Judge, rows: Array, k: Array, ends: Array | None) -> None:
        criterion, loaded = self._criterion, judge.loaded
        ids, state, found = loaded.ids[rows], loaded.start[rows], dict[str, Any]()
        lr = np.zeros((len(rows), 1))
        if criterion.checks_collapse:
            by_formula = judge.reference_stresses(rows, state)
            stresses = np.array(list(by_formula.values()))
            lr = stresses.max(axis=0) / criterion.material.yield_stress
            found["formula"] = np.array(list(by_formula), object)[stresses[..., 0].argmax(axis=0)]
            found |= {"Lr": lr[:, 0], "reference_stress": stresses.max(axis=0)[:, 0]}
        sought = judge.with_peaks(rows, state, k, lr)
        ratios = judge.front_ratios(rows, sought.k, lr)
        if criterion.checks_fracture:
            found["Kr"], points, angles = loaded.peaks(ratios.kr(lr)[:, 0])
            between = np.flatnonzero(points >= loaded.points)
            places = between, points[between] - loaded.points
            points[between], angles[between] = sought.beside[places], sought.angles[places]
            self.worst_point[ids] = points
            found["phi_deg"] = loaded.fronts[0].between(ends, angles[:, None])[:, 0]
        fails = ~(judge.margins_at(ratios, lr) >= 0)
        texts = [criterion.verdict_text(*both) for both in ((0, 0), (1, 0), (0, 1), (1, 1))]
        found |= {"acceptable": ~fails.any(axis=1), "reason": np.array(texts, object)[fails @ [1, 2]]}
        found["reserve"] = reserves(judge, ratios, lr)
        if loaded.family.is_pipe:
            found |= self._of_pipe(judge, rows, found["reserve"])
        for name, values in found.items():
            self.columns[name][ids] = values
        self.is_judged[ids] = True
        if not self.notes:
            failed = np.flatnonzero(fails.any(axis=1))[:100]
            self.notes += hint_at_steady_stress(judge, rows[failed], state[failed])

    def _of_pipe(self, judge: Judge, rows: Array, reserve: Array) -> dict[str, Array]:
        with collected_warnings():  # of a crack that the user does not have
            holds = leaks_and_holds(self._criterion, judge.loaded, rows)
        found = {"leak_before_break": _TRUTHS[np.nan_to_num(holds, nan=2).astype(int)]}
        primary = self._question.total._part(is_secondary=False).terms
        pressure = judge.section.pressure(rows)[:, 0]
        if all(term.fluid_pressure.is_all for _, term in primary):
            found["failure_pressure"] = np.where(pressure > 0, reserve, np.nan) * pressure
        return found

    @property
    def unchecked(self) -> list[str]:
        return [*self._criterion.unchecked, *dict.fromkeys(self.gaps)]


def _judges(
    cracks: ManyCracks, question: Question, case: LoadCase, factor: Array | None = None
) -> Iterable[Judge]:
    for alike, ids in groups(cracks, question.criterion.material.units, question.data):
        yield Judge(question.criterion, LoadedCracks(alike, ids, case, question.data), factor)


def _hint_at_a_term(crack: Crack, question: Question) -> list[str]:
    """With no steady stress named, any term but a nominal load may be a residual stress."""
    terms = question.stress.terms
    if question.steady or len(terms) < 2 or not question.criterion.checks_collapse:
        return []
    for index, (_, term) in enumerate(terms):
        if term.is_secondary or term._body:
            continue
        parts = Stress(terms[:index] + terms[index + 1 :]), Stress(terms[index : index + 1])
        trial, rows = Question(*parts, question.criterion, question.data), np.zeros(1, int)
        (judge,) = _judges([crack], trial, trial.case(np.ones(1)))
        with collected_warnings():
            decides = hint_at_steady_stress(judge, rows, judge.loaded.start)
        if decides:
            warn(text := HINT.format(term.description), InputWarning)
            return [text]
    return []


def _ratios_at(point: Assessment) -> tuple[Judge, Array, FrontRatios]:
    """Lr and the terms of Kr along the front, found again for a sheet. Their warnings have been told."""
    question, rows = point._question, np.zeros(1, int)
    (judge,) = _judges([point.crack], question, question.case(np.ones(1)))
    with collected_warnings():
        state, lr = judge.loaded.start, judge.lr(rows, judge.loaded.start)
        k = judge.with_peaks(rows, state, judge.loaded.k(rows, state).k, lr).k
    return judge, lr, judge.front_ratios(rows, k, lr)


def verdict_on(crack: Crack, question: Question) -> Assessment:
    with each_warning_once(), recorded_warnings() as told:
        verdicts = _Verdicts(question, np.ones(1))
        (judge,) = _judges([crack], question, verdicts.case)
        judge.loaded.require_k(0)
        verdicts.add(judge, np.zeros(1, int))
        own = {name: column.tolist()[0] for name, column in verdicts.columns.items() if name != "reason"}
        notes = verdicts.notes or ([] if own["acceptable"] else _hint_at_a_term(crack, question))
    if judge.loaded.family.is_pipe and not judge.loaded.family.is_through:
        notes.append(
            "leak before break is not known, as the crack through the wall would have no K"
            if own["leak_before_break"] is None
            else "leak before break is judged for today's length only, and the flaw will lengthen as it grows"
        )
    own["failure_pressure"] = None if math.isnan(own["failure_pressure"]) else own["failure_pressure"]
    return Assessment(
        **own,
        Lr_max=question.criterion.lr_max,
        unchecked=verdicts.unchecked,
        notes=notes,
        crack=judge.loaded.cracks[0],
        side=judge.loaded.side_of(int(verdicts.worst_point[0])),
        datasets=judge.loaded.datasets | {dataset.name: dataset for dataset in question.total.datasets},
        warnings=told,
        _question=question,
    )


def loading_line(point: Assessment) -> Array:
    """(points, 2): Lr and Kr as the primary stress rises from 0 to the limit, or to its own value."""
    judge, lr, ratios = _ratios_at(point)
    factors = np.linspace(0, max(1.0, min(point.reserve, 1e6)), 61)[None]
    return np.column_stack([(factors * lr)[0], judge.loaded.peaks(ratios.kr(factors * lr, factors))[0][0]])


def terms_of_kr(point: Assessment) -> tuple[float, float, float, float]:
    """Kp / Kmat, Ks / Kmat and rho at the worst point, and the Kr that is allowed."""
    judge, lr, ratios = _ratios_at(point)
    kr = ratios.kr(lr)[0, 0]
    primary, secondary = (float(np.broadcast_to(own[0, 0], kr.shape)[kr.argmax()]) for own in ratios[:2])
    allowed = judge.criterion.allowed_kr(lr)[0, 0] * (lr[0, 0] <= judge.criterion.lr_max)
    return primary, secondary, max(float(kr.max()) - primary - secondary, 0.0), float(allowed)


def assess(
    crack: Crack,
    stress: StressLike,
    material: Material,
    *,
    steady: StressLike | None = None,
    pinned: bool = False,
    reference_factor: float = 1.0,
    units: tuple[str, str] = ("mm", "MPa"),
    data: Folder | Dataset = None,
) -> Assessment:
    """Whether the crack is acceptable under `stress` + `steady`, by all that the material lets be checked.

    Mark a residual or thermal stress with `secondary`. See docs/assessment.md.
    """
    require_one(crack, "assess")
    question = question_of(
        stress, steady, material, units, data, pinned=pinned, reference_factor=reference_factor
    )
    question.criterion.require_a_check("an assessment")
    return verdict_on(crack, question)


def assess_many(
    cracks: Iterable[Crack],
    stress: StressLike,
    material: Material,
    *,
    steady: StressLike | None = None,
    pinned: bool = False,
    reference_factor: float = 1.0,
    stress_factor: ArrayLike = 1.0,
    units: tuple[str, str] = ("mm", "MPa"),
    data: Folder | Dataset = None,
    progress: bool = True,
) -> Assessments:
    """`assess` for many cracks, from a class's `many` or a list. Each may have a `stress_factor`."""
    every = listed(cracks, "assess")
    question = question_of(
        stress, steady, material, units, data, pinned=pinned, reference_factor=reference_factor
    )
    question.criterion.require_a_check("an assessment")
    verdicts, done = _Verdicts(question, one_each("stress_factor", stress_factor, len(every))), 0
    with each_warning_once(), Progress("assessing", progress) as shown:
        for judge in _judges(every, question, verdicts.case):
            loaded, count = judge.loaded, len(judge.loaded.ids)
            require_some_k(loaded)
            for rows in np.array_split(np.arange(count), math.ceil(count / CRACKS_AT_ONCE)):
                verdicts.add(judge, rows)
                shown.update((done := done + len(rows)) / len(every))
            loaded.pass_on_warnings(np.arange(count), loaded.start)
        if len(left := np.flatnonzero(~verdicts.is_judged)):
            warn(
                f"{len(left):,} of the {len(every):,} cracks could not be judged, and count as not "
                "acceptable; "
                f"for the first, {verdicts.columns['reason'][left[0]]}"
            )
    lr_max = np.where(verdicts.is_judged, question.criterion.lr_max, np.nan)
    return Assessments(**verdicts.columns, Lr_max=lr_max, unchecked=verdicts.unchecked, notes=verdicts.notes)
