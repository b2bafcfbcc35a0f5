"""K as a table, CSV or JSON, with all that a reader needs to trust it."""

import json
import math
from dataclasses import dataclass, field
from typing import Any

from weightfn.arrays import Array
from weightfn.catalogue import Dataset
from weightfn.cracks.front import FrontPoints

from .tabular import aligned, csv_text, one_line

FORMATS = ("table", "csv", "json")


def error_lines(dataset: Dataset) -> list[str]:
    return [
        f"{one_line(group)}: median {e['median']:.2g}%, 95th percentile {e['p95']:.2g}%, "
        f"worst {e['worst']:.3g}%"
        for group, e in dataset.errors.items()
    ]


def dataset_label(dataset: Dataset) -> str:
    return one_line(f"{dataset.name} {dataset.version}{' (quick)' if dataset.manifest['quick'] else ''}")


@dataclass
class Results:
    family: str
    parameter: str
    units: dict[str, str]
    stress: str
    method: str = ""
    accuracy: str = ""  # where no dataset states it
    datasets: dict[str, Dataset] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def add(self, dimensions: dict[str, float], front: FrontPoints, k: Array) -> None:
        side = {"side": front.side} if front.side else {}
        self.rows += [
            {self.parameter: at, "K": value, **side, **dimensions}
            for at, value in zip(front.at.tolist(), k.tolist())
        ]

    @property
    def sizes(self) -> list[str]:
        return [name for name in self.rows[0] if name not in (self.parameter, "K", "side")]

    @property
    def varying(self) -> list[str]:
        return [name for name in self.sizes if len({row[name] for row in self.rows}) > 1]

    def unit_of(self, name: str) -> str:
        unitless = {"phi_deg": "", "y_over_t": "", "side": "", "modulus_ratio": ""}
        return (unitless | {"K": self.units["K"]}).get(name, self.units["length"])

    def label(self, name: str) -> str:
        return f"{name} [{self.unit_of(name)}]" if self.unit_of(name) else name

    def _values(self, row: dict[str, Any], names: list[str]) -> str:
        shown = {name: row[name] if isinstance(row[name], str) else f"{row[name]:.6g}" for name in names}
        return ", ".join(
            f"{name} = {text} {'' if text == 'inf' else self.unit_of(name)}".strip()
            for name, text in shown.items()
        )

    def all_notices(self) -> list[str]:
        notices, closed = list(self.notices), sum(row["K"] < 0 for row in self.rows)
        if closed:
            notices.append(
                f"K is negative at {closed} of {len(self.rows)} points: the crack would be closed there. "
                "Contact is not modelled, so such a K serves only to add to that of another load"
            )
        if any(dataset.manifest["quick"] for dataset in self.datasets.values()):
            notices.append("this is a quick dataset, from a coarse grid and mesh; do not sign off with it")
        return notices

    def formatted(self, style: str) -> str:
        return {"table": self._table, "csv": self._csv, "json": self._json}[style]()

    def _largest(self) -> dict[str, Any]:
        return max(self.rows, key=lambda row: row["K"])

    def _table(self) -> str:
        varying = self.varying
        keys = [*varying, *(["side"] if "side" in self.rows[0] else []), self.parameter]
        lines = [
            f"crack:   {self.family}, "
            f"{self._values(self.rows[0], [n for n in self.sizes if n not in varying])}",
            f"stress:  {one_line(self.stress)}",
            f"method:  {self.method}",
        ]
        for dataset in self.datasets.values():
            lines.append(f"dataset: {dataset_label(dataset)}, poisson = {dataset.manifest['poisson']:g}")
            lines += [f"error:   {line}" for line in error_lines(dataset)]
        lines += [f"error:   {self.accuracy}"] if self.accuracy else []
        body = aligned(
            [self.label(name) for name in (*keys, "K")], ([row[n] for n in (*keys, "K")] for row in self.rows)
        )
        largest = self._largest()
        return "\n".join(
            [
                *lines,
                "",
                body,
                f"largest of these: {self._values(largest, ['K'])} at {self._values(largest, keys)}\n",
            ]
        )

    def _csv(self) -> str:
        shared = {f"{name}_unit": self.units[name] for name in ("K", "length")}
        shared |= {"method": self.method, "dataset": " and ".join(map(dataset_label, self.datasets.values()))}
        return csv_text([*self.rows[0], *shared], ([*row.values(), *shared.values()] for row in self.rows))

    def _json(self) -> str:
        def finite(row: dict[str, Any]) -> dict[str, Any]:
            return {name: None if value == math.inf else value for name, value in row.items()}

        stated = ("name", "version", "quick", "poisson", "errors")
        document = {
            "crack": self.family,
            "stress": self.stress,
            "method": self.method,
            "units": self.units,
            "datasets": [
                {key: dataset.manifest[key] for key in stated} for dataset in self.datasets.values()
            ],
            "results": list(map(finite, self.rows)),
            "largest": finite(self._largest()),
            "notices": self.all_notices(),
        }
        return json.dumps(document, indent=1, allow_nan=False) + "\n"
