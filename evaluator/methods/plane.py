"""Edge and centre cracks in a strip."""

import math

import numpy as np

from ..catalogue import Dataset, Folder
from ..catalogue.grid_table import Table
from ..cracks import CentreCrack, EdgeCrack
from ..cracks.front import FrontPoints
from .line import LineWeight, LineWeightFunction
from .line_forms import LINE_TERMS, ONE_TIP, TWO_TIPS


def read_tables(dataset: Dataset) -> dict[str, Table]:
    arrays = dataset._arrays()
    return {name: Table(arrays, name, str(dataset)) for name in ("edge", "centre")}


class PlaneWeightFunction(LineWeightFunction):
    @staticmethod
    def _kinds(crack: EdgeCrack | CentreCrack, side: str) -> list[str]:
        return [] if isinstance(crack, CentreCrack) and crack.width == math.inf else ["plane"]

    def __init__(self, crack: EdgeCrack | CentreCrack, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        name, form = ("edge", ONE_TIP) if isinstance(crack, EdgeCrack) else ("centre", TWO_TIPS)
        a, correction = crack.a, np.zeros(LINE_TERMS)
        if self.dataset:
            table = self._read(read_tables)[name]
            correction = table.values(table.grid.shares(np.array([[(1 - form.start) * a / crack.width]])))[0]

        def toward(tip: float) -> LineWeight:
            return LineWeight([form.start * a, a], lambda x: form.weight(x / tip, correction) / np.sqrt(a))

        self._weights = [toward(tip) for tip in front.at]
