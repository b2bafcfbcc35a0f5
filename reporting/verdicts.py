"""A verdict, or a critical size, as a table, CSV or JSON, with all that a reader needs to trust it."""

import math
from collections.abc import Iterator

from weightfn.arrays import Fields
from weightfn.assessment import Assessment
from weightfn.assessment.critical import size_factor
from weightfn.assessment.verdict import Question, terms_of_kr
from weightfn.cracks import Crack, family_of

from .notices import Notice
from .records import Record, crack_text, criterion_text, dimensions_of, k_along, material_text
from .tabular import Cell


class VerdictRecord(Record):
    """Of one crack under one stress."""

    def __init__(self, point: Assessment, loads: list[str] | None = None) -> None:
        question: Question = point._question
        self.point, self.crack, self.stress, working = (
            point,
            point.crack,
            question.total,
            question.criterion.material,
        )
        material = working.material
        self.loads, self.events = loads or [self.stress.description], []
        self.notices = [Notice(text, True) for text in point.warnings]
        self.unchecked, self.notes = point.unchecked, [n for n in point.notes if n not in point.warnings]
        self.units = {"length": working.units[0], "stress": working.units[1], "K": str(material.k_unit)}
        self.results = k_along(self.crack, self.stress, self.units, working.to_own_k, question.data)
        self.results.terms = [" + ".join(self.loads)]
        self.facts = {
            "crack": crack_text(self.crack, working.units[0]),
            "material": material_text(material),
            "criterion": criterion_text(question.criterion),
        }
        if point.formula:
            stress = f"{point.reference_stress:.4g} {working.units[1]}"
            self.facts["reference"] = f"{stress}; the reference stress is {point.formula}"
        self.datasets, self.files = self.results.datasets, (*self.stress.source_files, *material._files)
        self.topics = self.results.topics | {"pin": any("bearing" in load for load in self.loads)}

    def _crack(self) -> Fields:
        return {"crack": {"kind": family_of(self.crack).name, **dimensions_of(self.crack)}}


class AssessmentRecord(VerdictRecord):
    title = "Assessment of a flaw"

    def __init__(self, point: Assessment, loads: list[str] | None = None) -> None:
        super().__init__(point, loads)
        names = ["acceptable", "Lr", "Kr", "reserve", "Lr_max", "reference_stress", "phi_deg"]
        names += ["side"] * bool(point.side) + ["failure_pressure", "leak_before_break"] * family_of(
            self.crack
        ).is_pipe
        self.rows, self.headline = [{name: getattr(point, name) for name in names}], str(point)
        self.header = [n + f" [{self.units['stress']}]" * n.endswith(("stress", "pressure")) for n in names]

    @property
    def working(self) -> str:
        """Of Kr, for a checker."""
        primary, secondary, rho, allowed = terms_of_kr(self.point)
        return (
            f"Kr = Kp/Kmat + Ks/Kmat + ρ = {primary:.4f} + {secondary:.4f} + {rho:.4f} at the worst point; "  # noqa: RUF001
            f"the limit at this Lr is {allowed:.4f}"
        )

    @property
    def cells(self) -> list[list[Cell]]:
        words = {True: "yes", False: "no", None: ""}
        return [[words[v] if isinstance(v, bool | None) else v for v in row] for row in super().cells]

    def _table(self) -> Iterator[str]:
        yield f"{self.headline}\n\n"
        yield from list(super()._table())[:-1]

    def _in_every_row(self) -> dict[str, str]:
        return {"stress_unit": self.units["stress"], "formula": self.point.formula}

    def _answer(self) -> Fields:
        return self.rows[0] | {"formula": self.point.formula} | self._crack()


def _size_margin(given: Crack, critical: Crack, unit: str) -> str:
    ((name, *_), factor), now = size_factor(given, critical), family_of(given).lengths(given)
    found = f"critical size is {factor:.3g} times that of the given crack, {name} = {now[name]:.4g} {unit}."
    return f"The {found}" if factor > 1 else f"None, so the given crack is not acceptable. The {found}"


class CriticalRecord(VerdictRecord):
    title, later = "Critical crack size", ("Lr", "Kr")

    def __init__(self, point: Assessment, loads: list[str] | None = None, given: Crack | None = None) -> None:
        """`point` is the verdict on the critical crack, which was sought from the `given` one."""
        super().__init__(point, loads)
        self.margin = _size_margin(given, self.crack, self.units["length"]) if given else ""
        results, sizes = self.results, family_of(self.crack).own_sizes(self.crack)
        ratios = {
            name: getattr(point, name)
            for name in self.later
            if not math.isnan(point.Lr + getattr(point, name))
        }
        self.headline = f"critical size: {results.listed(sizes, list(sizes))}, where {results.headline}"
        self.headline += "".join(f", {name} = {value:.4g}" for name, value in ratios.items())
        largest, self.notes = results.largest(), []
        self.rows = [{name: largest[name] for name in (*sizes, "K", *results.keys)} | ratios]
        self.header = [name if name in ratios else results.label(name) for name in self.rows[0]]

    def _answer(self) -> Fields:
        return self.rows[0] | self._crack()
