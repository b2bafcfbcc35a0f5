"""Which ratios of a crack its datasets limit."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Size
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..catalogue.parts import part_kind
from ..catalogue.space import Ratios
from ..cracks import CentreCrack, Crack, CylinderCrack, family_of
from ..cracks.many import resized
from .full.layouts import layout_of
from .full.plate import WIDE_PLATE
from .hole_through_table import KIND, through_ratios
from .long import long_ratios
from .part import BarForm
from .section import in_dataset_units, section_kind


class Limit(NamedTuple):
    axis: str
    value: Size
    low: float
    high: float
    side: str
    dataset: Dataset


def _ratios(crack: Any, side: str, data: Folder | Dataset) -> tuple[str, Ratios]:
    """The kind of dataset behind the most accurate method, and the crack's place on its axes."""
    family = family_of(crack)
    match family.methods[0], family.name:
        case "full", _:
            form = layout_of(crack).form(crack, side)
            ratios = form.ratios(crack, side)
            return form.kind, ratios | form.derived(ratios)
        case "hole_through", _:
            return KIND, through_ratios(crack, side)
        case "long", _:
            in_wall = isinstance(crack, CylinderCrack)
            return (
                ("long_cylinder", long_ratios(crack))
                if in_wall
                else ("plane", {"a/width": crack.a / crack.thickness})
            )
        case "plane", "edge":
            return "plane", {"a/width": crack.a / crack.width}
        case "plane", _:
            return "plane", {"2a/width": 2 * crack.a / crack.width}
        case "part", "bar":
            return "bar", BarForm().ratios(crack, side)
        case "part", _:
            return part_kind(crack), {"a": crack.a / crack._shape.unit, "a/c": crack.a / crack.c}
    unit = in_dataset_units(crack, dataset_of_kind(section_kind(crack), data))
    return section_kind(crack), {"a": crack.a * unit}


class Limits:
    """Of cracks that are all like this one. It opens their datasets once, and may then be asked often."""

    def __init__(self, crack: Crack, data: Folder | Dataset) -> None:
        is_exact = isinstance(crack, CentreCrack) and np.all(crack.width == math.inf)
        self._sides, self._data = [] if is_exact else list(getattr(crack, "sides", [""])), data
        self._datasets: dict[str, Dataset] = {}

    def of(self, crack: Any) -> list[Limit]:
        """The crack's sizes may be arrays."""
        limits = []
        for side in self._sides:
            graded = bool(np.any(getattr(crack, "modulus_ratio", 1) != 1))
            # A graded plate counts as wide, and refuses at once if it is not.
            wide = resized(crack, {("width",): math.inf}) if graded else crack
            kind, ratios = _ratios(wide, side, self._data)
            if kind not in self._datasets:
                self._datasets[kind] = dataset_of_kind(kind, self._data)
            dataset = self._datasets[kind]
            for axis, value in ratios.items():
                low, high = dataset.ranges[axis]
                limits.append(Limit(axis, value, low, high, side, dataset))
            if graded:
                limits.append(Limit("2c/width", 2 * crack.c / crack.width, 0, WIDE_PLATE, side, dataset))
        return limits
