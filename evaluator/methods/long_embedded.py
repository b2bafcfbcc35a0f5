"""Long buried cracks, c = inf: a crack with two tips, anywhere across a strip."""

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset, Folder
from ..catalogue.grid_table import Table
from ..catalogue.space import read_tables
from ..cracks import EmbeddedCrack
from ..cracks.embedded import plate_ratios, tips_at
from ..cracks.front import FrontPoints
from ..stresses.term import Term
from .full.embedded import EmbeddedForm
from .line import LineWeight, LineWeightFunction
from .line_forms import TWO_TIPS
from .long import require_depth_alone

LONG_TABLE = "long"


def tip_corrections(table: Table, a_over_depth: Size, depth_over_t: Size) -> Array:
    """(cracks, the tip nearer a face and the other, terms)"""
    values = table.values(table.grid.shares(np.column_stack([a_over_depth, depth_over_t])))
    return values.reshape(len(values), 2, -1)


class LongEmbeddedWeightFunction(LineWeightFunction):
    _is_full = True

    def __init__(self, crack: EmbeddedCrack, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        assert self.dataset is not None
        ratios, a, centre = plate_ratios(crack), crack.a, crack.depth
        EmbeddedForm().require_covered(self.dataset, ratios)
        (corrections,) = tip_corrections(
            self._read(read_tables)[LONG_TABLE], ratios["a/depth"], ratios["depth/t"]
        )
        nearer = tips_at(crack, np.zeros(1))[0]

        def toward(tip: float) -> LineWeight:
            correction = corrections[int(tip != nearer)]

            def density(x: Array) -> Array:
                return TWO_TIPS.weight(tip * (x - centre) / a, correction) / np.sqrt(a)

            return LineWeight([centre - a, centre + a], density)

        self._weights = [toward(tip) for tip in tips_at(crack, front.at).tolist()]

    def _k(self, stress: Term, fine: bool) -> Array:
        require_depth_alone(stress, self.crack)
        return super()._k(stress, fine)
