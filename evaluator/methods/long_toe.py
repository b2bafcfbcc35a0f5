"""A long crack at a weld toe, c = inf: an edge crack in the joint's section."""

from typing import Any

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset
from ..catalogue.dataset import read_once
from ..catalogue.grid_table import Table
from ..catalogue.space import read_tables
from ..cracks import family_of
from ..numerics.interpolation import require_within
from .line_forms import ONE_TIP, LineForm
from .long import LongWeightFunction

LONG_TABLE = "long"


def toe_correction(table: Table, a_over_t: Size, footprint_over_t: Size, angle: Size) -> Array:
    """(cracks, terms)"""
    places = np.broadcast_arrays(*map(np.ravel, (a_over_t, footprint_over_t, angle)))
    return table.values(table.grid.shares(np.column_stack(places)))


class LongToeWeightFunction(LongWeightFunction):
    @staticmethod
    def _form(crack: Any, dataset: Dataset | None) -> tuple[LineForm, Array]:
        assert dataset is not None
        ratios = family_of(crack).ratios(crack)
        for axis, ratio in ratios.items():
            low, high = dataset.ranges[axis]
            require_within(axis, ratio, low, high, str(dataset))
        return ONE_TIP, toe_correction(read_once(dataset, read_tables)[LONG_TABLE], *ratios.values())
