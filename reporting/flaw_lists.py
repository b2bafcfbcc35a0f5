"""The answers for a list of flaws: every row in its place with its own cells, and then the combined flaws."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.flaw_lists import Answers, Combined, Sizes
from weightfn.assessment.verdict import Question
from weightfn.catalogue import Dataset
from weightfn.growth import Risk
from weightfn.reading.flaws import FlawList
from weightfn.reading.flaws.names import unit_of
from weightfn.reading.flaws.sizes import factor_of

from .notices import Notice
from .records import Files

ROWS_AT_ONCE, MOST_NAMED, LONGEST_NAME = 10_000, 8, 28


def _listed(names: list[str], joint: str) -> str:
    return joint.join(names[:MOST_NAMED]) + f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)


@dataclass(eq=False)
class ListRecord:
    """`sizes` and `answers` have a row for each of `flaws`, and then one for each combined flaw."""

    title: str
    flaws: FlawList
    combined: Combined | None
    sizes: Sizes
    answers: Answers
    results: list[str]  # the names of the result's columns, in order, with `reason` among them
    ranked_by: str
    worst_is_least: bool = True
    headline: str = ""
    units: dict[str, str] = field(default_factory=dict)  # of some of the results
    facts: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    files: Files = ()
    datasets: dict[str, Dataset] = field(default_factory=dict)
    fails: Array | None = None  # for each row: whether it is not acceptable today
    questions: Any = None  # gives, for a crack, each `Question` that it must pass today
    risk: Risk | None = None
    interval: str = ""  # of the inspections in that risk, in words

    def __len__(self) -> int:
        return len(self.answers.reason)

    def questions_of(self, row: int) -> list[Question]:
        return self.questions(self.sizes.cracks(np.array([row]))) if self.questions else []

    @property
    def members(self) -> list[Array]:
        return self.combined.members if self.combined else []

    @cached_property
    def names(self) -> list[str]:
        """Of the results."""
        return [*self.results, *["interaction"] * bool(self.combined)]

    @cached_property
    def own_names(self) -> list[str]:
        """The user's. One that is taken gets a suffix, so that a program finds each column by its name."""
        taken, found = set(self.names), []
        for number, name in enumerate(self.flaws.table.header, 1):
            name = name or f"column {number}"
            name += " (given)" * (name in self.names)
            while name in taken:
                name += f" (column {number})"
            taken.add(name)
            found.append(name)
        return found

    def label(self, name: str) -> str:
        return f"{name} [{self.units[name]}]" if name in self.units else name

    @cached_property
    def ranking(self) -> Array:
        """The rows that were judged, the worst first."""
        rows = np.flatnonzero(self.answers.is_judged)
        values = self.answers.columns[self.ranked_by][rows] if len(rows) else rows
        return rows[np.argsort(values if self.worst_is_least else -values, kind="stable")]

    @cached_property
    def name_column(self) -> int | None:
        """The first one, if it gives no option, most likely names the flaws."""
        return None if any(column.place == 0 for column in self.flaws.columns) else 0

    def place_of(self, row: int) -> str:
        count = len(self.flaws)
        return f"line {self.flaws.table.lines[row]}" if row < count else f"combined flaw {row - count + 1}"

    def name_of(self, row: int) -> str:
        name = "" if self.name_column is None else self.cells_of(row)[self.name_column]
        name = name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 3]}..."
        return f"{name} ({self.place_of(row)})" if name else self.place_of(row)

    def cells_of(self, row: int) -> list[str]:
        """A combined flaw has its own sizes in the columns' units, and what its members have in common."""
        table, values = self.flaws.table, self.sizes.values
        if row < len(self.flaws):
            return table.cells_of(row)
        each = list(zip(*map(table.cells_of, self.members[row - len(self.flaws)].tolist())))
        cells = [own[0] if len(set(own)) == 1 else "" for own in each]
        if self.name_column is not None:
            cells[0] = _listed([name for name in dict.fromkeys(each[0]) if name], " + ")
        for column in self.flaws.columns:
            meaning, is_own = column.meaning, column.meaning.option in ("a", "c", "depth", "position")
            if meaning.option in self.sizes.words or meaning.option not in values:
                continue
            if meaning.direction and values["direction"][row] != meaning.direction:
                cells[column.place] = ""
            elif is_own or not cells[column.place]:
                size = values[meaning.option][row] - (
                    meaning.plus[1] * values[meaning.plus[0]][row] if meaning.plus else 0
                )
                wall = values["thickness"][row] if "thickness" in values else math.nan
                size /= meaning.share * factor_of(self.flaws, unit_of(meaning.unit) or "", wall)
                # Where the column's name has no unit, its cells may each have their own.
                has_units = column.place in self.flaws.with_own_units
                cells[column.place] = (
                    "" if math.isnan(size) else f"{size:.10g}" + f" {self.flaws.unit}" * has_units
                )
        return cells

    def _lines_in(self, row: int) -> str:
        lines = self.flaws.table.lines[self.members[row - len(self.flaws)]]
        return f"lines {_listed(list(map(str, lines)), ', ')}"

    def _of_combined(self, row: int) -> str:
        sizes = (
            f"{n} = {self.sizes.values[n][row]:.6g}" for n in ("a", "c", "depth") if n in self.sizes.options
        )
        return f"{self.place_of(row)} holds {self._lines_in(row)}, with {', '.join(sizes)} {self.flaws.unit}"

    @cached_property
    def _combined_in(self) -> Array:
        found = np.zeros(len(self.flaws), int)
        for number, rows in enumerate(self.members, 1):
            found[rows] = number
        return found

    def _interaction(self, row: int) -> str:
        if row >= len(self.flaws):
            return self._of_combined(row)
        assert self.combined
        parts = [f"also judged in combined flaw {self._combined_in[row]}"] if self._combined_in[row] else []
        beside = "near a flaw of another surface or direction, and not judged with it"
        return "; ".join(parts + [beside] * bool(self.combined.is_beside_another[row]))

    def interaction_in_brief(self, row: int) -> str:
        if row >= len(self.flaws):
            return self._lines_in(row)
        parts = [f"in combined {self._combined_in[row]}"] if self._combined_in[row] else []
        return "; ".join(
            parts + ["near another"] * bool(self.combined and self.combined.is_beside_another[row])
        )

    def _column(self, name: str, rows: Array) -> list[object]:
        judged, count = self.answers.is_judged[rows].tolist(), len(self.flaws)
        if name == "reason":
            return [
                reason if is_judged or row < count else f"{self._of_combined(row)}: {reason}"
                for row, is_judged, reason in zip(rows.tolist(), judged, self.answers.reason[rows].tolist())
            ]
        if name == "interaction":
            values: list[object] = list(map(self._interaction, rows.tolist()))
        else:
            values = self.answers.columns[name][rows].tolist() if name in self.answers.columns else []
        return [
            v if is_judged and v == v else None for v, is_judged in zip(values or [None] * len(rows), judged)
        ]

    def rows(self, which: Array | None = None) -> Iterator[tuple[list[str], tuple[object, ...]]]:
        """The user's cells, and the results. One that a row does not have is None."""
        every = np.arange(len(self)) if which is None else which
        for first in range(0, len(every), ROWS_AT_ONCE):
            some = every[first : first + ROWS_AT_ONCE]
            yield from zip(
                map(self.cells_of, some.tolist()), zip(*(self._column(n, some) for n in self.names))
            )
