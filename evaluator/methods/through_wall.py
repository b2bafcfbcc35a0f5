"""A crack through the wall of a cylinder. `through_wall_form` states its weight function."""

from functools import cache, cached_property

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..catalogue.space import Ratios
from ..cracks import ThroughWallCrack
from ..cracks.base import PipeCrack
from ..cracks.front import FrontPoints
from ..cracks.many import CrackArray, columns_of
from ..errors import InputWarning, warn
from ..numerics.linearised_grid import LinearisedGrid
from ..numerics.linearising import Linearised, face_shares
from ..stresses.term import Term
from .base import WeightFunction
from .line import LineWeight, line_k
from .through_wall_form import WALL_FORMS, wall_weights

CRACKS_AT_ONCE = 128
# A stress is warned of if its line through the wall stays below this share of its peak.
LEAST_KEPT = 0.25


@cache
def _rule() -> tuple[LinearisedGrid, Array, Array]:
    """The grid, the s of its points, and the weights (points along the crack, terms)."""
    grid = LinearisedGrid(
        lambda share: (np.sin(np.pi / 2 * share) ** 2, np.pi / 2 * np.sin(np.pi * share)),
        lambda place: np.arcsin(np.sqrt(place)) * 2 / np.pi,
    )
    return grid, 2 * grid.s - 1, wall_weights(2 * grid.along - 1) * 2 * grid.ds[:, None]


def _tip_sign(front: FrontPoints) -> int:
    return -1 if front.side == "left" else 1


def _smooth_k(moments: Array, at_faces: Array) -> Array:
    """(cracks, faces), from each crack's linearised stress."""
    return np.einsum("cijn,cjn->ci", moments, at_faces @ _rule()[2])


def _linearised(values: Array) -> Array:
    """(..., faces, points along the crack), for the stress (..., points) on the grid."""
    grid = _rule()[0]
    at_faces = grid.to_faces @ grid.on_rule(values)
    if (np.abs(at_faces).max(axis=(-2, -1)) < LEAST_KEPT * np.abs(values).max(axis=-1)).any():
        warn(
            "a through-wall crack takes only the straight line through the wall, and most of a stress here "
            "balances within the wall. Its own K is left out: a peak S of such a stress gives roughly "
            "S sqrt(t / pi) where it meets the front",
            InputWarning,
        )
    return at_faces


class WallWeightFunction(WeightFunction):
    _is_full = True

    @staticmethod
    def _kinds(crack: PipeCrack, side: str) -> list[str]:
        return [WALL_FORMS[crack.direction].kind]

    @staticmethod
    def _ratios(cracks: PipeCrack, side: str, dataset: Dataset) -> Ratios:
        form = WALL_FORMS[cracks.direction]
        ratios = form.ratios(cracks)
        return ratios | form.derived(ratios)

    def __init__(self, crack: ThroughWallCrack, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        assert self.dataset is not None
        self._moments = WALL_FORMS[crack.direction].moments(crack, self.dataset)[0]
        grid, s, _ = _rule()
        self._tip = _tip_sign(front) * crack.c
        self.x, self.y = crack.thickness * grid.u, self._tip * s

    @cached_property
    def matrix(self) -> Array:  # type: ignore[override]
        grid, _, weights = _rule()
        on_rule = np.einsum("ijn,ju,sn->ius", self._moments, grid.to_faces, weights, optimize=True)
        return np.pad(on_rule.reshape(2, -1), ((0, 0), (0, len(self.x) - grid.weighted)))

    def _line_weight(self, moments: Array) -> LineWeight:
        c = self.crack.c
        return LineWeight([-c, c], lambda y: wall_weights(y / self._tip) @ moments / c)

    def _rough_k(self, stress: Term) -> Array:
        c, breaks = self.crack.c, stress.breaks()
        probes = np.zeros(1) if stress.is_depth_only else np.linspace(-c, c, 9)
        line = Linearised(stress.values_at, self.crack.thickness, breaks[0] if breaks else None, probes)
        if stress.is_depth_only:
            return self._moments[:, :, 0] @ line(probes)[0]

        def from_face(face: int) -> Array:
            weights = [self._line_weight(moments) for moments in self._moments[:, face]]
            return line_k(weights, lambda y: line(y)[..., face], breaks[1] if breaks else None)

        return from_face(0) + from_face(1)

    def _k(self, stress: Term, fine: bool) -> Array:
        values = stress.values_at(self.x, self.y)
        at_faces = _linearised(values)
        if not (fine or stress.breaks()) and _rule()[0].is_smooth(values, stress.grain):
            return _smooth_k(self._moments[None], at_faces[None])[0]
        return self._rough_k(stress)

    def _values(self, x: Array, y: Array) -> Array:
        c, thickness = self.crack.c, self.crack.thickness
        along = np.einsum("ijn,...n->ij...", self._moments, wall_weights(y / self._tip)) / c
        values = (along * face_shares(x / thickness)).sum(axis=1) / thickness
        return np.where((np.abs(y) <= c) & (x >= 0) & (x <= thickness), values, np.nan)

    @classmethod
    def _many(
        cls, cracks: CrackArray, stress: Term, front: FrontPoints, data: Folder | Dataset
    ) -> Array | None:
        if stress.breaks():
            return None
        form, (grid, s, _) = WALL_FORMS[cracks[0].direction], _rule()
        dataset, k = dataset_of_kind(form.kind, data), np.empty((len(cracks), 2))
        for first in range(0, len(cracks), CRACKS_AT_ONCE):
            rows = slice(first, first + CRACKS_AT_ONCE)
            columns = columns_of(cracks[rows])
            x, y = np.outer(columns.thickness, grid.u), np.outer(_tip_sign(front) * columns.c, s)
            values = stress.of_bodies(rows).values_at(x, y)
            k[rows] = _smooth_k(form.moments(columns, dataset), _linearised(values))
            k[rows][~grid.is_smooth(values, stress.grain)] = np.nan
        return k
