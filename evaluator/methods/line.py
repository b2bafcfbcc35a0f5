"""What the weight functions of depth alone share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..numerics.break_search import GIVE_A_TABLE, find_breaks, warn_if_unresolved
from ..numerics.quadrature import LineRule
from ..stresses.field import Field
from .base import WeightFunction, block_diagonal


@dataclass(frozen=True)
class LineWeight:
    knots: list[float]  # the ends of the crack, and any point between at which the weight is singular
    density: Callable[[Array], Array]

    def weighted_rule(self, order: int = 6) -> tuple[LineRule, Array]:
        rule = LineRule(self.knots, order)
        return rule, self.density(rule.points) * rule.weights


def line_k(weights: list[LineWeight], stress: Callable[[Array], Array], breaks: Array | None) -> Array:
    """`breaks` is None if the kinks and jumps of the stress are not known."""
    found = find_breaks(stress, weights[0].knots[0], weights[0].knots[-1]) if breaks is None else breaks

    def integrate(weight: LineWeight, order: int) -> Array:
        rule, row = weight.weighted_rule(order)
        values = rule.project(stress, found) if len(found) else stress(rule.points)
        return np.array([values, np.abs(values)]) @ row

    k, scale = np.array([integrate(weight, 6) for weight in weights]).T
    if breaks is None and len(found):
        warn_if_unresolved(
            np.array([integrate(weight, 5)[0] for weight in weights]), k, np.abs(scale), GIVE_A_TABLE
        )
    return k


class LineWeightFunction(WeightFunction):
    _weights: list[LineWeight]

    @cached_property
    def x(self) -> Array:  # type: ignore[override]
        return np.concatenate([LineRule(weight.knots).points for weight in self._weights])

    @cached_property
    def y(self) -> Array:  # type: ignore[override]
        return np.zeros_like(self.x)

    @cached_property
    def matrix(self) -> Array:  # type: ignore[override]
        return block_diagonal([weight.weighted_rule()[1] for weight in self._weights])

    def _k(self, field: Field, fine: bool) -> Array:
        return line_k(self._weights, lambda x: field(x, 0.0), field.breaks[0] if field.breaks else None)

    def _values(self, x: Array, y: Array) -> Array:
        return np.array(
            [np.where((x >= w.knots[0]) & (x <= w.knots[-1]), w.density(x), np.nan) for w in self._weights]
        )
