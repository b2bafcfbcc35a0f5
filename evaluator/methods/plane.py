"""Edge and centre cracks in a strip."""

from typing import Any

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset
from ..catalogue.dataset import read_once, stored_arrays
from ..catalogue.grid_table import Table
from ..cracks import family_of
from .line import FormWeightFunction
from .line_forms import LINE_TERMS, ONE_TIP, TWO_TIPS, LineForm

FORMS = {"edge": ONE_TIP, "centre": TWO_TIPS}


def read_tables(dataset: Dataset) -> dict[str, Table]:
    arrays = stored_arrays(dataset)
    return {name: Table(arrays, name, str(dataset)) for name in FORMS}


def edge_correction(dataset: Dataset, a_over_width: Size) -> Array:
    table = read_once(dataset, read_tables)["edge"]
    return table.values(table.grid.shares(np.reshape(a_over_width, (-1, 1))))


class PlaneWeightFunction(FormWeightFunction):
    @staticmethod
    def _form(crack: Any, dataset: Dataset | None) -> tuple[LineForm, Array]:
        name = family_of(crack).name
        form = FORMS[name]
        ratios = np.reshape((1 - form.start) * crack.a / crack.width, (-1, 1))
        if dataset is None:
            return form, np.zeros((len(ratios), LINE_TERMS))
        table = read_once(dataset, read_tables)[name]
        return form, table.values(table.grid.shares(ratios))
