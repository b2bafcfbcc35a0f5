"""K as a table, CSV or JSON, with all that a reader needs to trust it. Long results go row by row."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset
from weightfn.cracks import Crack, family_of
from weightfn.cracks.front import FrontPoints

from .notices import Notice
from .tabular import aligned, csv_lines, one_line

_UNITLESS = ("phi_deg", "y_over_t", "side", "modulus_ratio", "phi_start_deg", "phi_end_deg")
# What follows from a crack's sizes, and is printed beside them.
_FACTS = ("phi_start_deg", "phi_end_deg", "surface_length")
# Programs may read a hole's columns by position, so these two follow all the others.
_LAST_AT_A_HOLE = ("width", "offset")
_TOPICS = ("one crack", "two cracks", "both cracks", "edge crack", "centre crack", "wide plate", "finite")


def error_topics(crack: Crack, at: Array | None = None) -> dict[str, bool]:
    """Words by which a dataset names a group of errors, and whether they fit this crack at these points."""
    family, at_surface = family_of(crack), at is None
    if at is not None and family.parameter == "phi_deg":
        ends = [end for side in family.sides(crack) for end in family.span(crack, side)]
        at_surface = bool(np.abs(np.subtract.outer(at, ends)).min() < 2 * family.margin(crack))
    return dict.fromkeys(_TOPICS, False) | {"free surface": at_surface} | family.error_topics(crack)


def error_lines(dataset: Dataset, topics: dict[str, bool] | None = None) -> list[str]:
    """With `topics`, only the groups that apply."""
    unfit = [words for words, fits in (topics or {}).items() if not fits]
    groups = {name: e for name, e in dataset.errors.items() if not any(words in name for words in unfit)}
    return [
        f"{one_line(group)}: median {e['median']:.2g}%, 95th percentile {e['p95']:.2g}%, "
        f"worst {e['worst']:.3g}%"
        for group, e in (groups or dataset.errors).items()
    ]


def dataset_label(dataset: Dataset) -> str:
    return one_line(f"{dataset.name} {dataset.version}{' (quick)' if dataset.manifest['quick'] else ''}")


@dataclass
class Results:
    family: str
    parameter: str
    units: dict[str, str]
    terms: list[str]  # of the stress
    method: str = ""
    accuracy: str = ""  # where no dataset states it
    datasets: dict[str, Dataset] = field(default_factory=dict)
    # A crack's sizes, points of its front, and K there: in all, and then by term if there are several.
    blocks: list[tuple[Fields, FrontPoints, Array]] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    topics: dict[str, bool] = field(default_factory=dict)  # of the errors that apply
    magnifications: list[Array] = field(default_factory=list)  # Mk like each block's K, if the crack has one

    def note_errors(self, crack: Crack, front: FrontPoints) -> None:
        for words, fits in error_topics(crack, front.at).items():
            self.topics[words] = self.topics.get(words, False) or fits
        self.topics["pin"] = any("bearing" in term for term in self.terms)

    def add(self, dimensions: Fields, front: FrontPoints, k: Array) -> None:
        self.blocks.append((dimensions, front, k))

    @property
    def shares(self) -> list[str]:
        return [f"K_{number}" for number in range(1, len(self.terms) + 1)] if len(self.terms) > 1 else []

    @property
    def stress(self) -> str:
        return " + ".join(self.terms)

    @property
    def factors(self) -> list[str]:
        """The names of Mk, in all and then by term."""
        return [f"M{name.lower()}" for name in ("K", *self.shares)] if self.magnifications else []

    def rows(self, numbers: Iterable[int] | None = None) -> Iterator[Fields]:
        """Of all blocks, or of those with these numbers."""
        for number in range(len(self.blocks)) if numbers is None else numbers:
            dimensions, front, k = self.blocks[number]
            side, later = {"side": front.side} if front.side else {}, self.shares + self.factors
            values = np.vstack([k, self.magnifications[number]]) if self.magnifications else k
            for at, (total, *rest) in zip(front.at.tolist(), values.T.tolist()):
                yield {self.parameter: at, "K": total, **side, **dimensions, **dict(zip(later, rest))}

    @property
    def varying(self) -> list[str]:
        first = self.blocks[0][0]
        return [name for name in first if any(sizes[name] != first[name] for sizes, _, _ in self.blocks)]

    def unit_of(self, name: str) -> str:
        if name == "angle":
            return "deg"
        return (
            ""
            if name in _UNITLESS or name.startswith("Mk")
            else self.units["K" if name.startswith("K") else "length"]
        )

    def label(self, name: str) -> str:
        return f"{name} [{self.unit_of(name)}]" if self.unit_of(name) else name

    def listed(self, row: Fields, names: list[str]) -> str:
        def shown(name: str, value: Any) -> str:
            return (
                value if isinstance(value, str) else f"{value:.6g} {self.unit_of(name) * (value < math.inf)}"
            )

        return ", ".join(f"{name} = {one_line(shown(name, row[name]))}" for name in names)

    @property
    def crack(self) -> str:
        """The family, and the sizes that do not vary."""
        sizes, varying = self.blocks[0][0], self.varying
        return f"{self.family}, {self.listed(sizes, [name for name in sizes if name not in varying])}"

    def all_notices(self) -> list[Notice]:
        notices = [*self.notices]
        if closed := sum(int((k[0] < 0).sum()) for _, _, k in self.blocks):
            notices.append(
                Notice(
                    f"K is negative at {closed} of {sum(k.shape[1] for _, _, k in self.blocks)} points: the "
                    "crack would "
                    "be closed there. Contact is not modelled, so such a K serves only to add to that of "
                    "another load"
                )
            )
        return notices

    def formatted(self, style: str) -> Iterator[str]:
        return {"table": self._table, "csv": self._csv, "json": self._json}[style]()

    def largest(self) -> Fields:
        number = int(np.argmax([k[0].max() for _, _, k in self.blocks]))
        return max(self.rows([number]), key=lambda row: row["K"])

    @property
    def keys(self) -> list[str]:
        """What tells the rows apart."""
        return [*self.varying, *(["side"] if self.blocks[0][1].side else []), self.parameter]

    @property
    def headline(self) -> str:
        largest = self.largest()
        return (
            f"{self.listed(largest, ['K'])} at "
            f"{self.listed(largest, [k for k in self.keys if k not in _FACTS])}"
        )

    def _table(self) -> Iterator[str]:
        keys = self.keys
        yield f"crack:   {self.crack}\n"
        for share, term in zip(self.shares or [""], self.terms):
            yield f"stress:  {share}{' from ' * bool(share)}{one_line(term)}\n"
        yield f"method:  {self.method}\n"
        for dataset in self.datasets.values():
            yield f"dataset: {dataset_label(dataset)}, poisson = {dataset.manifest['poisson']:g}\n"
            yield from (f"error:   {line}\n" for line in error_lines(dataset, self.topics))
        yield f"error:   {self.accuracy}\n\n" if self.accuracy else "\n"
        later = self.shares + self.factors
        header, names = [*map(self.label, (*keys, "K")), *later], [*keys, "K", *later]
        yield from aligned(header, ([row[name] for name in names] for row in self.rows()))
        yield f"\nlargest of these: {self.headline}\n"

    def _csv(self) -> Iterator[str]:
        shared = {f"{name}_unit": self.units[name] for name in ("K", "length")}
        shared |= {"method": self.method, "dataset": " and ".join(map(dataset_label, self.datasets.values()))}
        at_a_hole = self.blocks[0][1].side and "offset" in next(self.rows())
        last = [*(_LAST_AT_A_HOLE if at_a_hole else ()), *self.shares, *self.factors]
        names = [*(name for name in next(self.rows()) if name not in last), *shared, *last]
        return csv_lines(names, ([row[name] for name in names] for row in map(shared.__or__, self.rows())))

    def _json(self) -> Iterator[str]:
        def finite(row: Fields) -> Fields:
            return {
                name: None if value == math.inf or value != value else value for name, value in row.items()
            }

        stated = ("name", "version", "quick", "poisson", "errors")
        head = {
            "crack": self.family,
            "stress": self.stress,
            "terms": dict(zip(self.shares or ["K"], self.terms)),
            "method": self.method,
            "units": self.units,
            "datasets": [
                {key: dataset.manifest[key] for key in stated} for dataset in self.datasets.values()
            ],
            "largest": finite(self.largest()),
            "notices": [notice.text for notice in self.all_notices()],
            "warnings": [notice.text for notice in self.all_notices() if notice.is_warning],
        }
        yield json.dumps(head, indent=1, allow_nan=False).removesuffix("\n}") + ',\n "results": ['
        for index, row in enumerate(self.rows()):
            yield f"{',' * bool(index)}\n  {json.dumps(finite(row), allow_nan=False)}"
        yield "\n ]\n}\n"
