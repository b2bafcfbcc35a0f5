"""Long cracks, c = inf: an edge crack in the section of a plate, a ring or a tube."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder
from ..catalogue.dataset import read_once
from ..catalogue.space import Ratios, read_tables
from ..cracks import Crack, CylinderCrack, family_of
from ..cracks.front import FrontPoints
from ..cracks.many import CrackArray
from ..errors import InputError
from ..numerics.interpolation import require_within
from ..stresses.term import Term
from .line import FormWeightFunction
from .line_forms import ONE_TIP, LineForm
from .plane import edge_correction


def long_ratios(crack: CylinderCrack) -> Ratios:
    return {"a/t": crack.a / crack.thickness, "t/inner_radius": crack.thickness / crack.inner_radius}


def require_depth_alone(stress: Term, crack: Crack) -> None:
    x, _ = family_of(crack).outline(crack)
    if stress._varies_along(x.min(), x.max()):
        raise InputError(
            "the stress varies with y, but a long crack (c = inf) takes a stress of depth alone; give the "
            "profile at the worst y, or give the crack a finite c"
        )


class LongWeightFunction(FormWeightFunction):
    _is_full = True

    @staticmethod
    def _sides_of(front: FrontPoints) -> Array:
        return np.ones(len(front.at))

    @staticmethod
    def _form(crack: Any, dataset: Dataset | None) -> tuple[LineForm, Array]:
        assert dataset is not None
        if dataset.kind == "plane":
            low, high = dataset.ranges["a/width"]
            require_within("a/t", crack.a / crack.thickness, low, high, str(dataset))
            return ONE_TIP, edge_correction(dataset, crack.a / crack.thickness)
        ratios = long_ratios(crack)
        for axis, ratio in ratios.items():
            low, high = dataset.ranges[axis]
            require_within(axis, ratio, low, high, str(dataset))
        table = read_once(dataset, read_tables)[f"{crack.direction}_{crack.surface}"]
        return ONE_TIP, table.values(table.grid.shares(np.column_stack(list(ratios.values()))))

    def _k(self, stress: Term, fine: bool) -> Array:
        require_depth_alone(stress, self.crack)
        return super()._k(stress, fine)

    @classmethod
    def _many(
        cls, cracks: CrackArray, stress: Term, front: FrontPoints, data: Folder | Dataset
    ) -> Array | None:
        deepest = int(cracks.a.argmax())
        require_depth_alone(stress.of_bodies(deepest), cracks[deepest])
        return super()._many(cracks, stress, front, data)
