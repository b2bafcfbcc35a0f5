"""Sorting a list's rows into batches of cracks, and giving every row an answer or a reason."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.cracks import Crack, family_of
from weightfn.cracks.family import Family
from weightfn.cracks.many import CrackArray, columns_of
from weightfn.cracks.options import from_options, option_fields, side_of
from weightfn.errors import InputError
from weightfn.progress import Progress

from ..groups import CRACKS_PER_BODY, split_rows

# Of a batch that fails, this many different cracks are tried alone, to see whether all share the fault.
PROBES = 8


def _codes(column: Array) -> Array:
    if column.dtype != object:
        return column
    numbers: dict[str, int] = {}
    return np.array([numbers.setdefault(text, len(numbers)) for text in column.tolist()])


@dataclass
class Sizes:
    """The options of many cracks, an array for each. A row whose `faults` is not empty gives no crack."""

    family: Family
    values: Mapping[str, Array]
    faults: Array
    unit: str

    def __post_init__(self) -> None:
        self.options = list(option_fields(self.family))
        self.words = [name for name in self.options if self.values[name].dtype == object]
        for rows in self.alike():
            self._refuse_impossible(rows)

    def split(self, rows: Array, keys: list[Array]) -> list[Array]:
        """`keys` have a value for each of `rows`."""
        return [rows[own] for own in split_rows(list(map(_codes, keys)), len(rows))] if len(rows) else []

    def alike(self) -> list[Array]:
        """The rows that give cracks, in groups that differ in finite sizes alone."""
        rows = np.flatnonzero(self.faults == "")
        sizes = [self.values[name][rows] for name in self.options if name not in self.words]
        keys = [self.values[name][rows] for name in self.words]
        return self.split(rows, [*keys, *map(np.isinf, sizes), *map(np.isnan, sizes)])

    def cracks(self, rows: Array) -> CrackArray:
        """Of rows that are alike. An inner crack with neither a nor c is not there."""
        given: Fields = {name: self.values[name][rows] for name in self.options}
        given |= {name: given[name][0] for name in self.words}
        for side in self.family.inner_cracks:
            if np.isnan(given[f"{side}_a"][0]) and np.isnan(given[f"{side}_c"][0]):
                given = {name: own for name, own in given.items() if side_of(self.family, name) != side}
        return CrackArray(from_options(self.family, given | {"length_unit": self.unit}))

    def crack(self, row: int) -> Crack:
        return self.cracks(np.array([row]))[0]

    def _refuse_impossible(self, rows: Array) -> None:
        cracks = self.cracks(rows)
        try:
            doubted = np.flatnonzero(~cracks._are_sound())
        except InputError:
            doubted = np.arange(len(rows))
        for place in doubted.tolist():
            try:
                cracks[place]
            except InputError as error:
                self.faults[rows[place]] = str(error)

    def bodies(self, rows: Array) -> list[Array]:
        """Of rows that are alike."""
        body = self.family.body(columns_of(self.cracks(rows[:1])))
        names = [name for name in self.options if name in body and name not in self.words]
        return self.split(rows, [self.values[name][rows] for name in names])


class Sharing(Enum):
    """Which cracks one stress can serve."""

    ALL = auto()
    BODY = auto()
    NONE = auto()


def _batches(sizes: Sizes, sharing: Sharing, most: int) -> Iterator[Array]:
    """A body that has many cracks is taken on its own, so that they share its tables of K."""
    for alike in sizes.alike():
        columns = columns_of(sizes.cracks(alike))
        for rows in sizes.split(alike, [np.broadcast_to(family_of(columns).variant(columns), len(alike))]):
            parts = sizes.bodies(rows)
            if sharing is Sharing.ALL and (rare := [own for own in parts if len(own) < CRACKS_PER_BODY]):
                parts = [*(own for own in parts if len(own) >= CRACKS_PER_BODY), np.concatenate(rare)]
            for own in parts:
                yield from np.array_split(own, math.ceil(len(own) / (1 if sharing is Sharing.NONE else most)))


@dataclass
class Answers:
    """Of every row. Where a row is not judged, its columns have no meaning, and its `reason` says why."""

    reason: Array
    is_judged: Array
    columns: dict[str, Array] = field(default_factory=dict)

    def put(self, rows: Array, found: Mapping[str, object]) -> None:
        own = dict(found)
        self.reason[rows], self.is_judged[rows] = own.pop("reason", ""), own.pop("is_judged", True)
        for name, values in own.items():
            if name not in self.columns:
                is_number = np.asarray(values).dtype.kind == "f"
                self.columns[name] = np.full(len(self.reason), np.nan if is_number else None)
            self.columns[name][rows] = values


# Gives columns for some rows and their cracks; among them may be `reason` and `is_judged`.
Answer = Callable[[Array, CrackArray], Mapping[str, Any]]


def _fault_of(answer: Answer, sizes: Sizes, rows: Array, answers: Answers) -> str:
    try:
        answers.put(rows, answer(rows, sizes.cracks(rows)))
    except InputError as error:
        return str(error).removeprefix("the crack at index 0: ")
    return ""


def _isolated(answer: Answer, sizes: Sizes, rows: Array, answers: Answers) -> None:
    """A batch that fails is halved, until the fault is one row's or common to all."""
    if not (fault := _fault_of(answer, sizes, rows, answers)):
        return
    if len(rows) == 1:
        answers.reason[rows] = fault
        return
    probes = rows[np.linspace(0, len(rows) - 1, PROBES).astype(int)]
    are_many = len(rows) > 8 * PROBES and len({sizes.crack(row) for row in probes.tolist()}) == PROBES
    if are_many and all(_fault_of(answer, sizes, row, answers) == fault for row in probes[:, None]):
        answers.reason[rows] = fault
        return
    for half in np.array_split(rows, 2):
        _isolated(answer, sizes, half, answers)


def answered(sizes: Sizes, answer: Answer, sharing: Sharing, most: int, label: str) -> Answers:
    """At `most` cracks are in hand at one time."""
    answers = Answers(sizes.faults.copy(), np.zeros(len(sizes.faults), bool))
    done, count = 0, np.count_nonzero(sizes.faults == "")
    with Progress(label) as shown:
        for rows in _batches(sizes, sharing, most):
            shown.update(done / count, f"{done:,} of {count:,} flaws")
            _isolated(answer, sizes, rows, answers)
            done += len(rows)
    return answers
