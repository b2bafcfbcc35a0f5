"""What the weight functions over elliptical faces share."""

import itertools
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from ..arrays import Array
from ..errors import warn
from ..numerics.adaptive_ellipse import PointWeight, rough_k
from ..numerics.break_search import warn_if_unresolved
from ..numerics.frame import Frame
from ..numerics.smooth_points import smooth_points
from ..stresses.term import Term
from .base import WeightFunction

TRIANGULATION_LIMIT = 0.01


class WeightedFace(Protocol):
    frame: Frame
    quarters: int

    def point_weights(self) -> list[PointWeight]: ...


class EllipseWeightFunction(WeightFunction):
    """`x` and `y` begin with the smooth points of each face in turn."""

    _faces: Sequence[WeightedFace]

    @cached_property
    def _spans(self) -> list[slice]:
        ends = itertools.accumulate((len(smooth_points(face.quarters).xi) for face in self._faces), initial=0)
        return [slice(*pair) for pair in itertools.pairwise(ends)]

    def _refined(self, stress: Term) -> Array:
        """K, and the K of |stress|."""
        return np.sum([rough_k(stress, f.frame, f.quarters, f.point_weights()) for f in self._faces], axis=0)

    def _table_k(self, stress: Term) -> Array:
        return self._refined(stress)[0]

    def _warn_if_triangles_matter(self, stress: Array, rival: Term) -> None:
        change = np.abs(self.matrix @ (rival.values_at(self.x, self.y) - stress)).max()
        if change > TRIANGULATION_LIMIT * (scale := np.abs(self.matrix @ np.abs(stress)).max()):
            warn(
                "the points are too far apart for this stress: two reasonable triangulations of them "
                "differ by "
                f"{100 * change / scale:.2g}% in K; give more points, or give them as a grid or a profile",
                topic="triangulations",
            )

    def _warn_of_spots(self, stress: Array) -> None:
        if smooth_points(self._faces[0].quarters).is_a_spot(stress[self._spans[0]]):
            warn(
                "the stress is a small spot on this crack. Its own K may be over 1% off, and several percent "
                "where it lies beside the front; check it with `weightfn solve --mesh fine`"
            )

    def _is_smooth(self, stress: Array, grain: float) -> bool:
        for face, span in zip(self._faces, self._spans):
            points, own = smooth_points(face.quarters), stress[span]
            if not (points.is_plainly_smooth(own) or points.is_smooth(own, grain)):
                return False
        return True

    def _k(self, stress: Term, fine: bool) -> Array:
        if fine or stress.is_piecewise:
            if not stress.is_depth_only:
                values = stress.values_at(self.x, self.y)
                self._warn_of_spots(values)
                if (rival := stress._rival()) is not None:
                    self._warn_if_triangles_matter(values, rival)
            return self._refined(stress)[0] if fine else self._table_k(stress)
        values = stress.values_at(self.x, self.y)
        k = self.matrix.dot(values)
        if self._is_smooth(values, stress.grain):
            return k
        self._warn_of_spots(values)
        if (table := stress._as_table()) is not None:
            return self._table_k(table)
        refined, scale = self._refined(stress)
        warn_if_unresolved(k, refined, scale, "only `sif` can go straight to it, with the resolution 'fine'")
        return refined

    def _values(self, x: Array, y: Array) -> Array:
        values = np.full((len(self._faces[0].point_weights()), *x.shape), np.nan)
        for face in self._faces:
            a, c, (u, v) = face.frame.a, face.frame.c, face.frame.lengths(x, y)
            dome = np.sqrt(1 - (u / a) ** 2 - (v / c) ** 2) / (np.sqrt(a) * c)
            on = (dome >= 0) & ((u >= 0) | (face.quarters > 2)) & ((v >= 0) | (face.quarters > 1))
            for row, weight in enumerate(face.point_weights()):
                values[row, ...][on] = dome[on] * weight.reduced(u[on] / a, v[on] / c)
        return values
