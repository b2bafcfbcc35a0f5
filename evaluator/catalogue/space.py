"""The geometries that a dataset covers, and a crack's place among them."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from ..arrays import Array, Fields, Size, stacked_columns
from ..numerics.interpolation import require_within
from .dataset import Dataset, read_once, stored_arrays
from .grid_table import Table
from .scattered_table import ScatteredTable

# By name: a number for one crack, or an array for many.
Ratios: TypeAlias = Fields


def read_tables(dataset: Dataset) -> Fields:
    arrays = stored_arrays(dataset)
    return {
        name: (ScatteredTable if f"{name}.centres" in arrays else Table)(arrays, name, str(dataset))
        for name in {key.partition(".")[0] for key in arrays}
    }


class Space(ABC):
    """The geometries that one kind of dataset covers."""

    kind: str

    def derived(self, ratios: Ratios) -> Ratios:
        """Further ratios that have limits of their own, so that the range need not be a box."""
        return {}

    @abstractmethod
    def features(self, ratios: Ratios) -> list[Size]:
        """The coordinates of a scattered fit. They are part of the dataset format."""

    def over(self, ranges: Mapping[str, Sequence[float]]) -> "Space":
        """The space whose `features` serve a dataset of these ranges."""
        return self

    def require_covered(self, dataset: Dataset, ratios: Ratios, owner: str = "") -> None:
        for axis, value in (ratios | self.derived(ratios)).items():
            low, high = dataset.ranges[axis]
            require_within(axis, value, low, high, f"{dataset}{owner}")

    def locate(
        self, dataset: Dataset, name: str, ratios: Ratios, owner: str = ""
    ) -> tuple[Table | ScatteredTable, Array]:
        """A table, and the cracks' place in it. Refuses to extrapolate."""
        table = read_once(dataset, read_tables)[name]
        if isinstance(table, Table):
            return table, table.grid.shares(stacked_columns([ratios[axis.name] for axis in table.grid.axes]))
        self.require_covered(dataset, ratios, owner)
        return table, table.locate(self.over(dataset.ranges).features(ratios))
