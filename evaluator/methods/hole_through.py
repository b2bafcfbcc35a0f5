"""Through cracks at a hole. The stress is linearised through the thickness, and each face takes the plane
weight function. With l the length of the tip's own crack and s the share of the way along either crack,

    K = sqrt(l) * sum over both cracks of the integral of stress * weight ds
"""

from functools import cache, cached_property

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder
from ..catalogue.space import Ratios
from ..cracks import SIDE_SIGN, Crack, HoleThroughCracks
from ..cracks.front import FrontPoints
from ..cracks.hole_plate import OPPOSITE
from ..numerics.linearised_grid import LinearisedGrid
from ..numerics.linearising import Linearised, face_shares
from ..stresses.term import Term
from .base import WeightFunction
from .hole_through_table import KIND, read_table, through_ratios
from .line import LineWeight, line_k
from .line_forms import ONE_TIP, OTHER_CRACK, LineForm

FORMS = {"own": ONE_TIP, "other": OTHER_CRACK}


@cache
def _grid() -> LinearisedGrid:
    """s = 1 - (1 - share)^2 takes the root out of the weight function at the tip."""
    return LinearisedGrid(lambda share: (1 - (1 - share) ** 2, 2 * (1 - share)), lambda s: 1 - np.sqrt(1 - s))


@cache
def _on_grid(form: LineForm) -> tuple[Array, Array]:
    grid = _grid()
    return form.singular(grid.along) * grid.ds, form.terms(grid.along).T * grid.ds


class ThroughWeightFunction(WeightFunction):
    """`x` and `y` list the points of the tip's own crack, and then those of the other."""

    _is_full = True

    @staticmethod
    def _kinds(crack: Crack, side: str) -> list[str]:
        return [KIND]

    @staticmethod
    def _ratios(cracks: HoleThroughCracks, side: str, dataset: Dataset) -> Ratios:
        return through_ratios(cracks, side)

    def __init__(self, crack: HoleThroughCracks, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        grid, sides = _grid(), {"own": front.side, "other": OPPOSITE[front.side]}
        corrections = self._read(read_table).corrections(through_ratios(crack, front.side))
        self._root = np.sqrt(crack.sides[front.side])
        self._cracks = [(sides[name], FORMS[name], correction) for name, correction in corrections.items()]
        self.x = np.tile(crack.thickness * grid.u, len(corrections))
        self.y = np.concatenate(
            [SIDE_SIGN[side] * (crack.radius + getattr(crack, side) * grid.s) for side, _, _ in self._cracks]
        )

    @cached_property
    def matrix(self) -> Array:  # type: ignore[override]
        grid = _grid()
        matrix = np.zeros((2, len(self._cracks), len(grid.u)))
        for index, (_, form, correction) in enumerate(self._cracks):
            singular, terms = _on_grid(form)
            along = self._root * (singular + correction @ terms)
            matrix[:, index, : grid.weighted] = (grid.to_faces[:, :, None] * along).reshape(2, -1)
        return matrix.reshape(2, -1)

    def _line_weight(self, side: str, form: LineForm, correction: Array) -> LineWeight:
        """Against the distance from the hole's axis."""
        radius, length = self.crack.radius, self.crack.sides[side]
        return LineWeight(
            [radius, radius + length],
            lambda r: form.weight((r - radius) / length, correction) * self._root / length,
        )

    def _rough_k(self, stress: Term, side: str, weight: LineWeight) -> Array:
        sign, breaks = SIDE_SIGN[side], stress.breaks()
        probes = sign * np.linspace(weight.knots[0], weight.knots[-1], 9)
        line = Linearised(stress.values_at, self.crack.thickness, breaks[0] if breaks else None, probes)
        along = sign * breaks[1] if breaks else None

        def at_face(face: int) -> Array:
            return line_k([weight], lambda r: line(sign * r)[..., face], along)

        return np.concatenate([at_face(0), at_face(1)])

    def _k(self, stress: Term, fine: bool) -> Array:
        if not (fine or stress.breaks()):
            values = stress.values_at(self.x, self.y)
            if _grid().is_smooth(values.reshape(len(self._cracks), -1), stress.grain).all():
                return self.matrix @ values
        return np.sum(
            [self._rough_k(stress, one[0], self._line_weight(*one)) for one in self._cracks], axis=0
        )

    def _values(self, x: Array, y: Array) -> Array:
        values, thickness = np.full((2, *x.shape), np.nan), self.crack.thickness
        for side, form, correction in self._cracks:
            weight, r = self._line_weight(side, form, correction), SIDE_SIGN[side] * y
            on = (r >= weight.knots[0]) & (r <= weight.knots[-1]) & (x >= 0) & (x <= thickness)
            values = np.where(on, face_shares(x / thickness) * weight.density(r) / thickness, values)
        return values
