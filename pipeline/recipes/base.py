"""What all studies share."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, TypeAlias

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset
from weightfn.cracks import Crack
from weightfn.cracks.front import FrontPoints
from weightfn.errors import InputError
from weightfn.fitting.statistics import summary
from weightfn.meshing.presets import PRESETS
from weightfn.methods import METHODS, method_name
from weightfn.stresses.expression import crack_symbols, parse_stress

from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task

# Version 2 adds [ranges] and [design]. A study on a grid is still written as version 1.
STUDY_FORMAT = 2
Geometry: TypeAlias = tuple[float, ...]
# Random cracks are drawn evenly in the logarithm of these.
LOGARITHMIC = ("a/c", "modulus_ratio", "radius/thickness")


def grid_key(axis: str) -> str:
    return axis.replace("/", "_over_")


@dataclass(frozen=True)
class Setting:
    """A key of a study file. Its type is that of the default."""

    default: Any
    low: Any = None
    high: Any = None
    is_mesh: bool = False

    def checked(self, key: str, value: object) -> Any:
        kind = type(self.default)
        if type(value) is not kind and (type(value), kind) != (int, float):
            wanted = {int: "a whole number", float: "a number", str: "text in quotes", bool: "true or false"}[
                kind
            ]
            raise InputError(
                f"'{key}' is missing" if value is None else f"'{key}' = {value!r} must be {wanted}"
            )
        if self.is_mesh and value not in PRESETS:
            raise InputError(f"'{key}' = {value!r} must be one of {', '.join(PRESETS)}")
        if self.low is not None and not self.low <= value <= self.high:
            raise InputError(f"'{key}' = {value!r} is outside {self.low:g}..{self.high:g}")
        return kind(value)


def random_settings(seed: int, least: int = 1) -> dict[str, Setting]:
    return {
        "cracks": Setting(10, least, 10_000),
        "seed": Setting(seed, 0, 2**32),
        "mesh": Setting("standard", is_mesh=True),
    }


def sample_settings(seed: int) -> dict[str, Setting]:
    """The keys of [validation]. A manifest without `corners` was validated without them."""
    return random_settings(seed) | {"corners": Setting(False)}


@dataclass(frozen=True)
class Study:
    name: str
    kind: str
    version: str
    poisson: float
    mesh: str
    grid: dict[str, tuple[float, ...]]  # by the axis's name: its nodes, or the two ends of a designed range
    sections: dict[str, Fields]
    quick: bool = False
    # What a design has found: geometries, each followed by 1 if its mesh is coarse; and the fits' settings.
    chosen: tuple[Geometry, ...] = field(default=(), compare=False)
    tunings: Fields = field(default_factory=dict, compare=False)

    @property
    def designed(self) -> bool:
        return "design" in self.sections

    @property
    def checks_corners(self) -> bool:
        return self.sections["validation"].get("corners", False) and not self.quick

    def as_table(self) -> Fields:
        top = {key: getattr(self, key) for key in ("name", "kind", "version", "poisson", "mesh")}
        grid = {grid_key(axis): list(nodes) for axis, nodes in self.grid.items()}
        version, key = (STUDY_FORMAT, "ranges") if self.designed else (1, "grid")
        return {"format_version": version, **top, key: grid, **self.sections}

    def points(self, *axes: str) -> list[tuple[float, ...]]:
        return list(itertools.product(*(self.grid[axis] for axis in axes or self.grid)))

    def random_points(self, *axes: str) -> list[tuple[float, ...]]:
        """The validation cracks: seeded and off the grid, and then any that check its corners."""
        axes, settings = axes or tuple(self.grid), self.sections["validation"]
        shares = np.random.default_rng(settings["seed"]).random((settings["cracks"], len(axes)))
        drawn = [tuple(map(self.between, axes, row)) for row in shares.tolist()]
        return drawn + (self._corner_points(axes) if self.checks_corners else [])

    def _corner_points(self, axes: Sequence[str]) -> list[Geometry]:
        """Each corner of the grid, and the middle of its cell, where interpolation is at its weakest."""
        lines = [self.grid[axis] for axis in axes]
        ends = [(nodes[0], nodes[-1]) for nodes in lines]
        middles = [[round(float(np.mean(cell)), 6) for cell in (nodes[:2], nodes[-2:])] for nodes in lines]
        return list(dict.fromkeys([*itertools.product(*ends), *itertools.product(*middles)]))

    def between(self, axis: str, share: float) -> float:
        low, high = self.grid[axis][0], self.grid[axis][-1]
        value = low * (high / low) ** share if axis in LOGARITHMIC else low + (high - low) * share
        return min(max(round(value, 4), low), high)

    def task(
        self, experiment: str, geometry: Sequence[float], section: str = "", **arguments: object
    ) -> Task:
        mesh = self.sections[section]["mesh"] if section else self.mesh
        return Task(experiment, arguments, mesh, self.poisson, tuple(geometry))

    def check(
        self,
        geometry: Sequence[float],
        crack: Crack,
        loads: Iterable[str],
        at: Iterable[float],
        **more: object,
    ) -> Task:
        return self.task(
            "front_k", geometry, "validation", crack=crack, loads=tuple(loads), at=tuple(at), **more
        )


class Recipe(ABC):
    axes: ClassVar[dict[str, tuple[float, float]]]  # the limits of each, within which the mesher is tested
    sections: ClassVar[dict[str, dict[str, Setting]]] = {
        "fit": {"order": Setting(8, 1, 12)},
        "validation": sample_settings(1),
    }
    own_sections: ClassVar[dict[str, dict[str, Setting]]] = {}  # further tables, on a grid or by design
    method: ClassVar[str | None] = None
    first_format: ClassVar[int] = 1  # of datasets, in which this kind came
    takes_grid: ClassVar[bool] = True
    validation_keys: ClassVar[dict[str, Setting]] = {}  # counts of further checks, which --quick leaves out
    defaults: ClassVar[Fields] = {}  # its own, for keys of [design] and [validation]

    @abstractmethod
    def solves(self, study: Study) -> Plan:
        """The tasks whose results are fitted."""

    @abstractmethod
    def checks(self, study: Study) -> Plan:
        """`front_k` tasks that the fit never sees."""

    @abstractmethod
    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        """The dataset's files, by name."""

    @abstractmethod
    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        """Sorts a check's errors (points, loads) into the groups that are reported, the headline first."""

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        """Further results for the manifest."""
        return {}

    def require_sound(self, study: Study) -> None:  # noqa: B027 (most kinds need no more than their limits)
        """Refuses keys that are valid alone but not together."""

    def format_version(self, study: Study) -> int:
        """The oldest one that can hold this study's dataset."""
        return max(self.first_format, 2 if study.designed else 1)

    def plan(self, study: Study) -> Plan:
        return self.solves(study) | self.checks(study)

    def ranges(self, study: Study) -> dict[str, list[float]]:
        return {axis: [nodes[0], nodes[-1]] for axis, nodes in study.grid.items()}

    def restored(self, study: Study, dataset: Dataset) -> Study:
        """With whatever was found while this dataset was made."""
        return study

    def reference(self, raw: Result, group: str) -> tuple[Array, Array]:
        """What FE gave for a group of checks (checks, points, loads), and each load's scale."""
        return raw[f"{group}.k"], raw[f"{group}.scale"]

    def predict(self, task: Task, dataset: Dataset) -> Array:
        """What the evaluator gives for a check, (points, loads)."""
        crack = task.arguments["crack"]
        front = FrontPoints(np.array(task.arguments["at"]), task.arguments.get("side", ""))
        prepared = METHODS[method_name(crack, self.method)](crack, front, dataset)
        return np.array(
            [prepared.sif(parse_stress(load, crack_symbols(crack))) for load in task.arguments["loads"]]
        ).T

    def check_errors(self, study: Study, raw: Result, dataset: Dataset) -> list[tuple[Task, Array]]:
        return [
            (task, (self.predict(task, dataset) - k) / scale)
            for name, tasks in self.checks(study).items()
            for task, k, scale in zip(tasks, *self.reference(raw, name), strict=True)
        ]

    def signed_errors(self, study: Study, raw: Result, dataset: Dataset) -> dict[str, Array]:
        return self.grouped(self.check_errors(study, raw, dataset))

    def grouped(self, checks: list[tuple[Task, Array]]) -> dict[str, Array]:
        groups: dict[str, list[Array]] = {}
        for task, errors in checks:
            for group, part in self.error_groups(task, errors).items():
                groups.setdefault(group, []).append(part.ravel())
        return {group: np.concatenate(parts) for group, parts in groups.items()}

    def errors(self, study: Study, raw: Result, dataset: Dataset) -> dict[str, dict[str, float]]:
        return {group: summary(errors) for group, errors in self.signed_errors(study, raw, dataset).items()}
