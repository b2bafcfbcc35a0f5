"""What a life, a verdict and a critical size share: an answer as a table, CSV or JSON."""

import json
import math
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from weightfn.arrays import Fields
from weightfn.assessment import Material
from weightfn.assessment.criterion import Criterion
from weightfn.catalogue import Dataset, Folder
from weightfn.cracks import Crack, family_of
from weightfn.cracks.front import front_points
from weightfn.cracks.many import size_columns
from weightfn.methods import METHODS, method_name
from weightfn.stresses.term import Stress

from .magnification import magnification
from .notices import Notice
from .results import Results, dataset_label, error_lines
from .tabular import Cell, aligned, csv_lines, one_line

Files = tuple[tuple[str, str], ...]
CRITICAL_POINTS = 181


def dimensions_of(crack: Crack) -> Fields:
    """By the names of the options, with what follows from them."""
    words = {
        name: value for name, value in vars(crack).items() if isinstance(value, str) and name != "length_unit"
    }
    return (
        words
        | {"_".join(path): size for path, size in size_columns(crack).items()}
        | family_of(crack).facts(crack)
    )


def crack_text(crack: Crack, unit: str) -> str:
    results = Results(family_of(crack).name, "", {"length": unit}, [])
    sizes = dimensions_of(crack)
    return f"{results.family}, {results.listed(sizes, list(sizes))}"


def material_text(material: Material) -> str:
    law, parts = material.law, [material.name] if material.name else []
    if law is not None:
        constants: list[str] = (
            [f"{f.name} = {getattr(law, f.name)}" for f in fields(law) if getattr(law, f.name)]
            if is_dataclass(law)
            else []
        )
        form = f"{type(law).__name__}, {', '.join(constants)}" if constants else repr(law)
        parts.append(f"{form}, in {material.rate_unit} per cycle and {material.k_unit}")
    parts += [f"toughness {material.toughness:g} {material.k_unit}"] if material.toughness else []
    unit = str(material.k_unit).partition("*")[0]
    for name in ("yield_stress", "tensile_strength", "modulus"):
        parts += [f"{name.replace('_', ' ')} {value:g} {unit}"] if (value := getattr(material, name)) else []
    return "; ".join(parts)


def criterion_text(criterion: Criterion) -> str:
    curve = criterion.material.material.curve
    if criterion.has_diagram:
        name = (
            f"'{curve}'" if isinstance(curve, str) else f"from a table of {len(curve)} stresses and strains"
        )
        rules = [f"Kr <= f(Lr) on the curve {name}", f"Lr <= {criterion.lr_max:.4g}"]
    else:
        rules = ["K <= toughness"] * criterion.checks_fracture + ["Lr <= 1"] * criterion.checks_collapse
    more = ["pinned ends"] * bool(criterion.pinned)
    more += [f"the reference stress times {criterion.reference_factor:g}"] * (criterion.reference_factor != 1)
    return "; ".join([" and ".join(rules) or "none", *more])


def finite(value: object) -> Any:
    if isinstance(value, dict):
        return {name: finite(part) for name, part in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


class Record:
    """An answer, with all that a reader needs to trust it."""

    title: str
    headline: str
    loads: list[str]
    facts: dict[str, str]  # the crack, the material and so on, in the order that they are shown
    datasets: dict[str, Dataset]
    topics: dict[str, bool]
    files: Files
    units: dict[str, str]
    header: list[str]
    rows: list[Fields]
    events: list[str]
    notices: list[Notice]
    unchecked: list[str]
    notes: list[str]
    later: tuple[str, ...] = ()  # columns that come last in CSV, as programs read the others by position

    def formatted(self, style: str) -> Iterator[str]:
        return {"table": self._table, "csv": self._csv, "json": self._json}[style]()

    def _table(self) -> Iterator[str]:
        lines = [
            *list(self.facts.items())[:1],
            *(("stress", load) for load in self.loads),
            *list(self.facts.items())[1:],
        ]
        for dataset in self.datasets.values():
            lines.append(("dataset", f"{dataset_label(dataset)}, poisson = {dataset.manifest['poisson']:g}"))
            lines += [("error", line) for line in error_lines(dataset, self.topics)]
        yield from (f"{name + ':':11}{one_line(text)}\n" for name, text in lines)
        yield "\n"
        yield from aligned(self.header, self.cells)
        yield "\n"
        yield from (f"event: {event}\n" for event in self.events)
        yield from (f"not checked: {one_line(text)}\n" for text in self.unchecked)
        yield from (f"note: {one_line(text)}\n" for text in self.notes)
        yield f"{self.headline}\n"

    @property
    def caption(self) -> list[str]:
        """For a picture that may be seen on its own."""
        facts = (f"{name}: {self.facts[name]}" for name in ("crack", "material"))
        return [self.headline, *facts, *(f"stress: {text}" for text in self.loads[:4])]

    @property
    def cells(self) -> list[list[Cell]]:
        return cells_of(self.rows)

    def _csv(self) -> Iterator[str]:
        shared = {f"{name}_unit": self.units[name] for name in ("K", "length")} | self._in_every_row()
        names = [*(name for name in self.rows[0] if name not in self.later), *shared]
        names += [name for name in self.rows[0] if name in self.later]
        return csv_lines(names, ([(finite(row) | shared)[name] for name in names] for row in self.rows))

    def _in_every_row(self) -> dict[str, str]:
        return {}

    def _answer(self) -> Fields:
        raise NotImplementedError

    def _json(self) -> Iterator[str]:
        stated = ("name", "version", "quick", "poisson", "errors")
        document = self._answer() | {
            "unchecked": self.unchecked,
            "stress": self.loads,
            "given": self.facts,
            "units": self.units,
            "datasets": [
                {key: dataset.manifest[key] for key in stated} for dataset in self.datasets.values()
            ],
            "notices": [*(notice.text for notice in self.notices), *self.notes],
            "warnings": [notice.text for notice in self.notices if notice.is_warning],
        }
        yield json.dumps(finite(document), indent=1, allow_nan=False) + "\n"


def _cell(name: str, value: object) -> Any:
    return f"{value:.0f}" if name == "cycles" else "" if value != value else value


def cells_of(rows: list[Fields]) -> list[list[Cell]]:
    return [[_cell(name, value) for name, value in row.items()] for row in rows]


def k_along(
    crack: Crack,
    stress: Stress,
    units: dict[str, str],
    factor: float,
    data: Folder | Dataset,
    points: int = CRITICAL_POINTS,
) -> Results:
    """K all along each front."""
    family = family_of(crack)
    results = Results(
        family.name, family.parameter, units, [stress.description], method_name(crack, None, data)
    )
    for side in (name or None for name in family.sides(crack)):
        (low, *_, high), margin = np.repeat(family.span(crack, side or ""), 2), family.margin(crack)
        at = None if family.has_tips else np.linspace(low + margin, high - margin, points)
        front = front_points(crack, at, side=side)
        weights = METHODS[results.method](crack, front, data)
        results.datasets |= {
            dataset.name: dataset for dataset in (*weights.datasets.values(), *stress.datasets)
        }
        k = weights.sif(stress)[None]
        results.add(dimensions_of(crack), front, factor * k)
        if family.plain(crack):
            results.magnifications.append(magnification(crack, [stress], front, k, data)[0])
        results.note_errors(crack, front)
    return results
