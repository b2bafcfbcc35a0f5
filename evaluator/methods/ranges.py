"""Which ratios of a crack its datasets limit."""

from typing import NamedTuple

from ..arrays import Size
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..cracks import Crack, family_of
from . import METHODS
from .full.plate import WIDE_PLATE

# A dataset that has no axis for the width is one of a wide plate. No crack grows past its own end.
_UNSTATED = {"2c/width": (0.0, WIDE_PLATE), "2c/circumference": (0.0, 1.0)}


class Limit(NamedTuple):
    axis: str
    value: Size
    low: float
    high: float
    side: str
    dataset: Dataset


class Limits:
    """Of cracks that are all like this one. It opens their datasets once, and may then be asked often."""

    def __init__(self, crack: Crack, data: Folder | Dataset) -> None:
        family = family_of(crack)
        self._method = METHODS[family.methods[0]]
        kinds = {side: self._method._kinds(crack, side) for side in family.sides(crack)}
        self._datasets = {side: dataset_of_kind(own[0], data) for side, own in kinds.items() if own}

    def of(self, crack: Crack) -> list[Limit]:
        """The crack's sizes may be arrays."""
        limits = []
        for side, dataset in self._datasets.items():
            ranges = _UNSTATED | dataset.ranges
            for axis, value in self._method._ratios(crack, side, dataset).items():
                limits.append(Limit(axis, value, ranges[axis][0], ranges[axis][1], side, dataset))
        return limits
