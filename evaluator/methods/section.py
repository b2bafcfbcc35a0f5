"""The weight function of a crack in a user's section."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..catalogue.dataset import read_once, stored_arrays
from ..catalogue.scattered_table import ScatteredTable
from ..catalogue.space import Ratios
from ..cracks import SectionCrack
from ..cracks.polygons import strip
from ..numerics.interpolation import require_within
from ..units import LENGTHS
from .line import FormWeightFunction
from .line_forms import ONE_TIP, LineForm

# An unstructured mesh of a symmetric section gives less K_II / K_I than this.
SYMMETRIC = 0.002


def section_kind(crack: SectionCrack) -> str:
    return f"section:{crack.section}"


def in_dataset_units(crack: SectionCrack, dataset: Dataset) -> float:
    """The crack's unit of length."""
    own = dataset.manifest["study"]["section"]["length_unit"]
    return LENGTHS[crack.length_unit or own] / LENGTHS[own]


def depth_feature(a: Array, reach: float) -> Array:
    """K follows a power of the depth near the mouth, and of the ligament near the far side, at `reach`."""
    return np.log(a / (reach - a))


def _read(dataset: Dataset) -> tuple[ScatteredTable, float]:
    arrays = stored_arrays(dataset)
    return ScatteredTable(arrays, "correction", str(dataset)), float(arrays["reach"])


class SectionWeightFunction(FormWeightFunction):
    @staticmethod
    def _ratios(cracks: SectionCrack, side: str, dataset: Dataset) -> Ratios:
        return {"a": cracks.a * in_dataset_units(cracks, dataset)}

    @staticmethod
    def _cross_section(cracks: SectionCrack, data: Folder | Dataset) -> list[Array]:
        """From the crack's mouth, along its line, to the far side of the section."""
        dataset = dataset_of_kind(section_kind(cracks), data)
        return [strip(0.0, read_once(dataset, _read)[1] / in_dataset_units(cracks, dataset))]

    @staticmethod
    def _form(crack: Any, dataset: Dataset | None) -> tuple[LineForm, Array]:
        assert dataset is not None
        table, reach = read_once(dataset, _read)
        unit = in_dataset_units(crack, dataset)
        low, high = dataset.ranges["a"]
        require_within("a", crack.a, low / unit, high / unit, str(dataset))
        return ONE_TIP, table.values(table.locate([depth_feature(unit * np.ravel(crack.a), reach)]))
