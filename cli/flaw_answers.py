"""What `sif`, `assess` and `critical` answer for the flaws of a list."""

import argparse
import warnings
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import ClassVar

import numpy as np

from weightfn.api import sif, sif_many
from weightfn.arrays import Array, Fields
from weightfn.assessment import assess_many, critical_size
from weightfn.assessment.critical import size_factor
from weightfn.assessment.flaw_lists import Answers, Sharing
from weightfn.assessment.verdict import Question, question_of
from weightfn.catalogue import Dataset
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks import family_of
from weightfn.cracks.family import Family
from weightfn.cracks.many import CrackArray, columns_of
from weightfn.errors import InputError
from weightfn.methods import METHODS, method_name
from weightfn.methods.ranges import Limits
from weightfn.reporting.flaw_lists import ListRecord
from weightfn.reporting.records import Files, criterion_text, material_text
from weightfn.stresses.term import Stress, as_stress, secondary, total_of

from .crack_records import require_fixed_stress, settings_of
from .k_commands import fronts_of
from .options import UNITS
from .stress_options import Term
from .verdict_commands import loads_and_steady, verdict_material

# This many flaws are in hand at one time. Each batch makes its own tables of K, which takes about a second.
FLAWS_AT_ONCE = 50_000


class ListAnswers(ABC):
    title: ClassVar[str]
    doing: ClassVar[str]  # for the progress
    worst_is_least: ClassVar[bool] = True
    most, ranked_by = FLAWS_AT_ONCE, ""

    def __init__(self, options: argparse.Namespace, family: Family, terms: list[Term]) -> None:
        self.options, self.family, self.terms, self.units = options, family, terms, UNITS[options.units]
        self.datasets: dict[str, Dataset] = {}
        self.unchecked: list[str] = []
        self.notes: list[str] = []
        self.files: Files = ()
        self.count = 0  # of all cracks; a batch that has them all shows its own progress

    @property
    def sharing(self) -> Sharing:
        names = {name for term in self.terms for name in term.names}
        return Sharing.NONE if names & {*"ac"} else Sharing.BODY if names & {*"twRD"} else Sharing.ALL

    def stress_on(self, cracks: CrackArray, terms: list[Term], side: str = "") -> Stress | None:
        every = in_its_part(cracks, self.options.data)
        first = in_its_part(cracks[0], self.options.data)
        side = side or family_of(first).sides(first)[0]
        stresses = [
            (secondary if term.is_secondary else as_stress)(
                term.on(every if term.takes_many else first, side)
            )
            for term in terms
        ]
        self.files = tuple(
            dict.fromkeys([*self.files, *(file for own in stresses for file in own.source_files)])
        )
        self.datasets |= {dataset.name: dataset for own in stresses for dataset in own.datasets}
        return total_of(stresses) if terms else None

    def are_in_range(self, cracks: CrackArray) -> Array:
        """Of the most accurate weight function, whose datasets are noted."""
        within, data = np.ones(len(cracks), bool), self.options.data
        with suppress(InputError), np.errstate(all="ignore"):
            for limit in Limits(in_its_part(cracks[0], data), data).of(columns_of(in_its_part(cracks, data))):
                self.datasets[limit.dataset.name] = limit.dataset
                within &= (limit.low <= limit.value) & (limit.value <= limit.high)
        return within

    @abstractmethod
    def __call__(self, rows: Array, cracks: CrackArray) -> Fields: ...

    @abstractmethod
    def results(self, found: dict[str, Array]) -> list[str]:
        """The columns to show, in order."""

    @abstractmethod
    def finish(self, record: ListRecord) -> None:
        """Gives it its headline and its facts. At least one row was judged."""


class ListK(ListAnswers):
    title, doing, ranked_by, worst_is_least = "Stress intensity factors of a list of flaws", "K", "K", False

    def _k(self, cracks: CrackArray) -> Fields:
        options, first = self.options, in_its_part(cracks[0], self.options.data)
        fronts, family = fronts_of(options, first), family_of(first)
        how = {name: getattr(options, name) for name in ("method", "data", "resolution")}
        blocks = []
        for front in fronts:
            stress, at = self.stress_on(cracks, self.terms, front.side), None if family.has_tips else front.at
            assert stress is not None
            given = {"stress": stress, "phi_deg": at, "side": front.side or None, **how}
            blocks.append(sif(first, **given)[None] if len(cracks) == 1 else sif_many(cracks, **given))
        k = np.hstack(blocks) * self.units.k_factor
        sides = np.concatenate([np.full(len(front.at), front.side, object) for front in fronts])
        angles, largest = np.concatenate([front.at for front in fronts]), k.argmax(axis=1)
        found = {"K": k.max(axis=1), "K_unit": self.units.k}
        found |= {} if family.has_tips else {"phi_deg": angles[largest]}
        found |= {"side": sides[largest]} if family.has_sides else {}
        if len(options.phi or ()) > 1 and len(fronts) == 1:
            found |= {f"K_at_{angle:g}": column for angle, column in zip(options.phi, k.T)}
        if len(cracks) == 1 or options.method:
            used = METHODS[method_name(first, options.method, options.data)](first, fronts[0], options.data)
            self.datasets |= {dataset.name: dataset for dataset in used.datasets.values()}
        return found

    @property
    def sharing(self) -> Sharing:
        return Sharing.NONE if self.family.ends_vary else super().sharing

    def __call__(self, rows: Array, cracks: CrackArray) -> Fields:
        """A batch is refused for one crack, so those beyond a range are set aside first."""
        within = np.ones(len(rows), bool) if self.options.method else self.are_in_range(cracks)
        if within.all() or len(rows) == 1:
            return self._k(cracks)
        answers = Answers(np.full(len(rows), "", object), np.zeros(len(rows), bool))
        if within.any():
            answers.put(np.flatnonzero(within), self._k(cracks[within]))
        for row in np.flatnonzero(~within)[:, None]:
            try:
                answers.put(row, self._k(cracks[row]))
            except InputError as error:
                answers.reason[row] = str(error)
        return answers.columns | {"reason": answers.reason, "is_judged": answers.is_judged}

    def results(self, found: dict[str, Array]) -> list[str]:
        return ["K", *(name for name in found if name not in ("K", "K_unit")), "K_unit", "reason"]

    def finish(self, record: ListRecord) -> None:
        worst, k = int(record.ranking[0]), record.answers.columns["K"]
        record.headline = f"the largest K is {k[worst]:.4g} {self.units.k}, at {record.name_of(worst)}"
        record.units = {name: self.units.k for name in record.results if name == "K" or "K_at" in name}
        where = "the angles of --phi" if self.options.phi else "the points that `sif` gives for one crack"
        record.notes.append(f"K is the largest among {where}")


class _Verdicts(ListAnswers):
    passed, failed = "acceptable", "not acceptable"

    def __init__(self, options: argparse.Namespace, family: Family, terms: list[Term]) -> None:
        super().__init__(options, family, terms)
        require_fixed_stress(terms)
        self.material, self.settings = verdict_material(options), settings_of(options)
        self.criterion = question_of(0, None, self.material, **self.settings).criterion
        self.criterion.require_a_check("an assessment")
        self.files, self.unchecked = self.material._files, list(self.criterion.unchecked)

    def arguments(self, cracks: CrackArray) -> Fields:
        stress, steady = (self.stress_on(cracks, own) for own in loads_and_steady(self.terms))
        return {"stress": stress, "steady": steady, "material": self.material, **self.settings}

    def questions(self, cracks: CrackArray) -> list[Question]:
        return [question_of(**self.arguments(cracks))]

    def finish(self, record: ListRecord) -> None:
        record.facts += [
            ("material", material_text(self.material)),
            ("criterion", criterion_text(self.criterion)),
        ]
        record.questions = self.questions
        assert record.fails is not None
        fails, count = record.fails & record.answers.is_judged, len(record.flaws)
        judged = record.answers.is_judged
        failed = [
            f"{fails[rows].sum():,} of the {judged[rows].sum():,} {noun}"
            for rows, noun in ((slice(count), "flaws judged"), (slice(count, None), "combined flaw(s)"))
            if fails[rows].any()
        ]
        record.headline = (
            f"{self.failed}: {', and '.join(failed)}"
            if failed
            else f"each flaw that was judged is {self.passed}"
        )


class ListVerdicts(_Verdicts):
    title, doing, ranked_by = "Assessment of a list of flaws", "assessing", "reserve"

    def __call__(self, rows: Array, cracks: CrackArray) -> Fields:
        self.are_in_range(cracks)
        # The list's own warning counts the rows of all batches.
        warnings.filterwarnings("ignore", r"[\d,]+ of the [\d,]+ cracks could not be judged")
        points = assess_many(cracks, progress=len(rows) == self.count, **self.arguments(cracks))
        self.unchecked, self.notes = [*self.unchecked, *points.unchecked], self.notes or points.notes
        names = ("Lr", "Kr", "reserve", "acceptable", "reason", "failure_pressure", "leak_before_break")
        found = {name: getattr(points, name) for name in names}
        return found | {"is_judged": ~np.isnan(points.Lr_max), "stress_unit": self.units.stress}

    def results(self, found: dict[str, Array]) -> list[str]:
        more = ["leak_before_break"] * self.family.is_pipe
        if np.isfinite(found.get("failure_pressure", np.nan)).any():
            more = ["failure_pressure", "stress_unit", *more]
        return ["Lr", "Kr", "reserve", "acceptable", "reason", *more]

    def finish(self, record: ListRecord) -> None:
        columns, worst = record.answers.columns, int(record.ranking[0])
        record.fails, record.units = (
            ~columns["acceptable"].astype(bool),
            {"failure_pressure": self.units.stress},
        )
        super().finish(record)
        record.headline += (
            f"; the least reserve factor is {columns['reserve'][worst]:.4g}, at {record.name_of(worst)}"
        )
        if self.family.is_pipe and not self.family.is_through:
            record.notes.append("leak before break is judged for today's length only")


class ListCriticalSizes(_Verdicts):
    title, doing, ranked_by, most = "Critical sizes of a list of flaws", "searching", "size_factor", 1
    passed, failed = "below its critical size", "at or past their critical size"

    def __call__(self, rows: Array, cracks: CrackArray) -> Fields:
        self.are_in_range(cracks)
        crack = in_its_part(cracks[0], self.options.data)
        critical = critical_size(crack, **self.arguments(cracks))
        (names, factor), lengths = size_factor(crack, critical), family_of(critical).lengths(critical)
        found: Fields = {f"critical_{name}": float(lengths[name]) for name in names}
        return found | {"size_factor": factor, "length_unit": self.units.length}

    def results(self, found: dict[str, Array]) -> list[str]:
        return [
            *sorted(name for name in found if name.startswith("critical")),
            "size_factor",
            "length_unit",
            "reason",
        ]

    def finish(self, record: ListRecord) -> None:
        factors, worst = record.answers.columns["size_factor"], int(record.ranking[0])
        record.fails = factors <= 1
        record.units = {name: self.units.length for name in record.results if name.startswith("critical")}
        super().finish(record)
        record.headline += f"; the least size factor is {factors[worst]:.4g}, at {record.name_of(worst)}"
