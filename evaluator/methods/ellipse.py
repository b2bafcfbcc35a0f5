"""What the weight functions over an elliptical crack's face share."""

from abc import abstractmethod

import numpy as np

from ..arrays import Array
from ..numerics.adaptive_ellipse import PointWeight, RoughStress
from ..numerics.break_search import warn_if_unresolved
from ..numerics.smooth_points import SmoothPoints
from ..stresses.field import Field
from .base import WeightFunction


class EllipseWeightFunction(WeightFunction):
    """`x` and `y` begin with `_points`, scaled to the crack."""

    _points: SmoothPoints

    @abstractmethod
    def _point_weights(self) -> list[PointWeight]: ...

    def _refined(self, field: Field) -> tuple[Array, Array]:
        return RoughStress(field, self.crack.a, self.crack.c, self._points.quarters).k(self._point_weights())

    def _k(self, field: Field, fine: bool) -> Array:
        if fine or field.table:
            return self._refined(field)[0]
        stress = field(self.x, self.y)
        k = self.matrix @ stress
        if self._points.is_smooth(stress):
            return k
        refined, scale = self._refined(field)
        warn_if_unresolved(k, refined, scale, 'resolution="fine" (--resolution fine) goes straight to it')
        return refined

    def _values(self, x: Array, y: Array) -> Array:
        a, c = self.crack.a, self.crack.c
        on_crack = (x >= 0) & ((y >= 0) | (self._points.quarters == 2))
        dome = np.where(on_crack, np.sqrt(1 - (x / a) ** 2 - (y / c) ** 2), np.nan)
        xi, eta = np.clip(x / a, 0, 1), np.clip(y / c, 1 - self._points.quarters, 1)
        return np.array([dome * weight.reduced(xi, eta) for weight in self._point_weights()]) / (
            np.sqrt(a) * c
        )
