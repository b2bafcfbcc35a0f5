"""Edge and centre cracks in a strip."""

import math
from typing import Any

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset
from ..catalogue.grid_table import Table
from ..cracks import CentreCrack, EdgeCrack
from .line import FormWeightFunction
from .line_forms import LINE_TERMS, ONE_TIP, TWO_TIPS, LineForm


def read_tables(dataset: Dataset) -> dict[str, Table]:
    arrays = dataset._arrays()
    return {name: Table(arrays, name, str(dataset)) for name in ("edge", "centre")}


def edge_correction(dataset: Dataset, a_over_width: Size) -> Array:
    table = dataset._read(read_tables)["edge"]
    return table.values(table.grid.shares(np.reshape(a_over_width, (-1, 1))))


class PlaneWeightFunction(FormWeightFunction):
    @staticmethod
    def _kinds(crack: EdgeCrack | CentreCrack, side: str) -> list[str]:
        return [] if isinstance(crack, CentreCrack) and crack.width == math.inf else ["plane"]

    @staticmethod
    def _form(crack: Any, dataset: Dataset | None) -> tuple[LineForm, Array]:
        name, form = ("edge", ONE_TIP) if isinstance(crack, EdgeCrack) else ("centre", TWO_TIPS)
        ratios = np.reshape((1 - form.start) * crack.a / crack.width, (-1, 1))
        if dataset is None:
            return form, np.zeros((len(ratios), LINE_TERMS))
        table = dataset._read(read_tables)[name]
        return form, table.values(table.grid.shares(ratios))
