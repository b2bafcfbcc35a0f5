"""What `grow` answers for the flaws of a list: their lives, and the risk that they make."""

import argparse
import math
from decimal import ROUND_DOWN, Context

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.assessment.verdict import Question
from weightfn.cracks.family import Family
from weightfn.cracks.many import CrackArray
from weightfn.errors import InputError, InputWarning, collected_warnings, warn
from weightfn.growth import LogNormalPod
from weightfn.growth.api import DEFAULTS
from weightfn.growth.intervals import MOST_INSPECTIONS, inspection_times, longest_interval
from weightfn.growth.life import could_end_sooner
from weightfn.growth.problem import problem_of
from weightfn.growth.risk import risk_of
from weightfn.growth.samples import Sample, joined_fates
from weightfn.reading.histories.clock import duration
from weightfn.reporting.flaw_lists import ListRecord
from weightfn.reporting.lives import SHAPE_RULES, loading_text
from weightfn.reporting.records import criterion_text, material_text
from weightfn.stresses.term import total_of

from .crack_records import require_fixed_stress
from .flaw_answers import ListAnswers
from .life_commands import SECONDARY_CYCLES, growth_material, growth_options
from .stress_options import Term

TIMES = 401


def _at_most(interval: float) -> str:
    """Rounded down, as a little more may pass the end of a life."""
    return f"{Context(4, ROUND_DOWN).create_decimal(f'{interval:.12g}').normalize():,f}"


def _are_too_large(record: ListRecord) -> Array:
    """The rows whose sizes were read and are positive, but do not fit in the body, as at 100% of the wall."""
    flaws, found = record.flaws, np.zeros(len(record), bool)
    is_refused = (flaws.faults == "") & (record.sizes.faults[: len(flaws)] != "")
    sizes = [
        flaws.values[name] for name in ("a", "c", "thickness", "right_a", "right_c") if name in flaws.values
    ]
    found[: len(flaws)] = is_refused & ~np.any([own <= 0 for own in sizes], axis=0)
    return found


class ListLives(ListAnswers):
    title, doing = "Fatigue lives of a list of flaws", "growing"

    def __init__(self, options: argparse.Namespace, family: Family, terms: list[Term]) -> None:
        super().__init__(options, family, terms)
        require_fixed_stress(terms)
        self.material = growth_material(options)
        self.given, self.loads = growth_options(options, terms)
        with collected_warnings():  # so that a fault of the options is told before the list is read
            self.problem = problem_of(1, [1.0] * len(self.loads), self.material, **DEFAULTS | self.given)
        self.ranked_by = "cycles" if self.problem.period is None else "years"
        self.files = (*self.problem.spectrum.history.files, *self.material._files)
        self.samples: list[tuple[Array, Sample]] = []
        ends: list[str] = [name for name in ("years", "cycles") if name in self.problem.until]
        self.unit, self.pod = (ends or [self.ranked_by])[0], options.pod and LogNormalPod(*options.pod)
        self._require_a_plan(ends)
        if any(term.is_secondary and not term.is_steady for term in terms):
            warn(SECONDARY_CYCLES, InputWarning)

    def _require_a_plan(self, ends: list[str]) -> None:
        every, target = self.options.inspect_every, self.options.target
        if bool(self.pod) != (every is not None or target is not None):
            raise InputError("inspections need --pod A50 SIGMA, and either --inspect-every or --target")
        if self.pod and len(ends) != 1:
            raise InputError("inspections need one end in time: --until years=30, or --until cycles=1e6")
        if target is not None and not 0 < target <= 1:
            raise InputError(f"--target {target:g} must be a probability, above 0 and at most 1")
        if every and (
            every[0] != self.unit or not every[1] >= self.problem.until[self.unit] / MOST_INSPECTIONS
        ):
            least = self.problem.until[self.unit] / MOST_INSPECTIONS
            raise InputError(
                f"--inspect-every must be in {self.unit}, as --until is, and at least {self.unit}={least:g}"
            )

    def _stresses(self, cracks: CrackArray) -> Fields:
        steady = self.stress_on(cracks, [term for term in self.terms if term.is_steady])
        return {"stress": [self.stress_on(cracks, terms) for terms in self.loads], "steady": steady}

    def __call__(self, rows: Array, cracks: CrackArray) -> Fields:
        sample = Sample(
            cracks,
            material=self.material,
            progress=len(rows) == self.count,
            **self._stresses(cracks),
            **self.given,
        )
        outcome = sample.outcome
        self.samples.append((rows, sample))
        self.datasets |= outcome.datasets
        self.unchecked += sample.unchecked
        self.notes = list(
            dict.fromkeys([*(self.notes or [*outcome.cautions, *outcome.notes]), *outcome.dry_faces])
        )
        names = ("cycles", "years", "stop", "reason", "leak_before_break")
        return {name: getattr(outcome, name) for name in names} | {"is_judged": outcome.was_judged}

    def results(self, found: dict[str, Array]) -> list[str]:
        return ["cycles", "years", "stop", "reason", *["leak_before_break"] * self.family.is_pipe]

    def _questions(self, cracks: CrackArray) -> list[Question]:
        """At the highest load, and at the lowest if that is reversed."""
        given, problem = self._stresses(cracks), self.problem
        moments = problem.spectrum.moments * self.options.stress_factor
        return [
            Question(
                total_of([float(h) * given["stress"][0]]), given["steady"], problem.criterion, problem.data
            )
            for h in dict.fromkeys([moments.max(), min(moments.min(), 0) or moments.max()])
        ]

    def _time_note(self) -> str:
        history, period = self.problem.spectrum.history, self.problem.period
        if period is None:
            return "there are no years, as the time of one pass is not known; give it with --period"
        if self.options.period is not None:
            gaps = f", whatever the record's gaps of {duration(history.gaps)}" * bool(history.gaps)
            return f"one pass of the history takes {duration(period)}, as --period says{gaps}"
        gaps = f"its gaps of {duration(history.gaps)} are left out, which shortens the lives in years"
        return f"one pass takes {duration(period)} by the record's own time; " + (
            gaps if history.gaps else "it has no gap"
        )

    def _add_risk(self, record: ListRecord) -> None:
        """A combined flaw stands for those that it holds."""
        counts = np.ones(len(record), bool)
        for rows in record.members:
            counts[rows] = False
        is_crack = record.sizes.faults == ""
        for row in np.flatnonzero(~is_crack[len(record.flaws) :]).tolist():
            counts[record.members[row]] = True
        is_too_large, count = _are_too_large(record), len(record.flaws)
        is_known = is_crack | is_too_large
        fates, unit = joined_fates(self.samples, counts & is_known, self.unit), self.unit
        if len(left_out := np.flatnonzero(~is_known[:count])):
            warn(
                f"the probability leaves out {len(left_out):,} row(s) that give no crack, from "
                f"{record.place_of(left_out[0])}; if they are flaws, it may be too low",
                InputWarning,
            )
        ends = fates.ends[np.isfinite(fates.ends) & (fates.weights > 0)]
        horizon = (
            self.problem.until.get(unit) or 1.05 * (float(np.quantile(ends, 0.9)) if len(ends) else 0) or 1.0
        )
        interval = self.options.inspect_every and self.options.inspect_every[1]
        if (target := self.options.target) is not None:
            try:
                interval = longest_interval(fates, unit, horizon, self.pod, target)
                found = (
                    f"the longest interval is {_at_most(interval)} {unit}"
                    if interval < horizon
                    else "no inspection is needed"
                )
                record.headline += f"; for a probability of {target:g} in {horizon:g} {unit}, {found}"
            except InputError as error:
                warn(str(error), InputWarning)
                record.headline += f"; no interval of inspection meets a probability of {target:g}"
        planned = [(time, self.pod) for time in inspection_times(interval or horizon, horizon).tolist()]
        risk = record.risk = risk_of(fates, unit, np.linspace(0, horizon, TIMES), planned)
        record.interval = f"{_at_most(interval)} {unit}" if planned else ""
        if self.pod:
            pod = f"lognormal, with a50 = {self.pod.a50:g} {self.units.length} and sigma = {self.pod.sigma:g}"
            record.facts.append(("detection", pod))
        inspected = f", and {risk.probability[-1]:.3g} with an inspection every {record.interval}" * bool(
            planned
        )
        bounds = (
            f"; {risk.from_range[-1]:.3g} is from flaws beyond a range or the wall, which count as failures"
        )
        record.notes.append(
            f"a flaw drawn from these {np.count_nonzero(fates.weights):,} fails within {horizon:.4g} "
            f"{unit} with a probability of {risk.without_inspection[-1]:.3g}{inspected}"
            + bounds
            * bool(risk.from_range[-1])
        )

    def _headline(self, record: ListRecord) -> str:
        columns, worst = record.answers.columns, int(record.ranking[0])
        cycles, years, stop = (columns[name][worst] for name in ("cycles", "years", "stop"))
        if cycles == math.inf:
            return "no flaw that was judged has an end to its life, as they stop growing"
        life = f"{cycles:,.0f} cycles" if math.isnan(years) else f"{years:,.4g} years ({cycles:,.0f} cycles)"
        if stop == "cycles":
            return f"no flaw that was judged fails within {life}"
        assert record.fails is not None
        at_once = int(np.count_nonzero(record.fails & record.answers.is_judged))
        short = int(
            np.count_nonzero(
                (columns["stop"] != "cycles") & (columns["cycles"] < math.inf) & record.answers.is_judged
            )
        )
        required = [
            f"{end:,.6g} {name}" for name, end in self.problem.until.items() if name in ("years", "cycles")
        ]
        judged = record.answers.is_judged.sum()
        verdict = f"{short:,} of the {judged:,} lives end before the required {' or '.join(required)}; "
        return verdict * bool(required) + (
            f"the shortest life is {'at least ' * (stop == 'range')}{life}, at {record.name_of(worst)}, "
            f"with the stop '{stop}'" + f"; {at_once:,} fail at once under the largest load" * (at_once > 1)
        )

    def finish(self, record: ListRecord) -> None:
        problem, columns, criterion = (
            self.samples[0][1].problem,
            record.answers.columns,
            self.problem.criterion,
        )
        record.fails = (columns["cycles"] == 0) & np.isin(columns["stop"], ("fracture", "yield", "leak"))
        if len(self.loads) == 1 and (criterion.checks_fracture or criterion.checks_collapse):
            record.questions = self._questions
        record.facts += [
            ("material", material_text(self.material)),
            ("criterion", criterion_text(criterion)),
            ("loading", loading_text(problem)),
            ("time", self._time_note()),
            *[("shape", SHAPE_RULES[problem.shape])] * (not self.family.has_tips),
            *[("until", ", ".join(f"{name} = {end:g}" for name, end in problem.until.items()))]
            * bool(problem.until),
        ]
        if len(bounds := np.flatnonzero((columns["stop"] == "range") & record.answers.is_judged)):
            warn(
                f"{len(bounds):,} of the lives are lower bounds, with the stop 'range'; for "
                f"{record.place_of(bounds[0])}, {record.answers.reason[bounds[0]]}"
                + could_end_sooner(record.unchecked)
            )
        record.headline = self._headline(record)
        has_two_ends = {"cycles", "years"} <= set(problem.until)
        if self.pod or ((self.options.plot or self.options.report) and not has_two_ends):
            self._add_risk(record)
