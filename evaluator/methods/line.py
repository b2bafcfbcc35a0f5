"""What the weight functions of depth alone share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder
from ..cracks.front import FrontPoints
from ..cracks.many import CrackArray
from ..numerics.break_search import (
    FIRST_CELLS,
    FOURTH_DIFFERENCE_LIMIT,
    GIVE_A_TABLE,
    find_breaks,
    warn_if_unresolved,
)
from ..numerics.quadrature import LineRule
from ..numerics.segments import Segments
from ..stresses.term import Term
from .base import WeightFunction, block_diagonal
from .line_forms import LineForm

CRACKS_AT_ONCE, MOST_ROWS = 64, 2000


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

    def _k(self, stress: Term, fine: bool) -> Array:
        breaks = stress._breaks()
        return line_k(self._weights, lambda x: stress._values(x, 0.0), breaks[0] if breaks else None)

    def _values(self, x: Array, y: Array) -> Array:
        return np.array(
            [np.where((x >= w.knots[0]) & (x <= w.knots[-1]), w.density(x), np.nan) for w in self._weights]
        )


class FormWeightFunction(LineWeightFunction):
    """A plane crack's, in one of the forms of `line_forms`."""

    @staticmethod
    @abstractmethod
    def _form(crack: Any, dataset: Dataset | None) -> tuple[LineForm, Array]:
        """The form, and its corrections (cracks, terms). The crack's sizes may be arrays."""

    def __init__(self, crack: Any, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        (form, (correction,)), a = self._form(crack, self.dataset), crack.a

        def toward(tip: float) -> LineWeight:
            return LineWeight([form.start * a, a], lambda x: form.weight(x / tip, correction) / np.sqrt(a))

        self._weights = [toward(tip) for tip in front.at]

    @classmethod
    def _many(
        cls, cracks: CrackArray, stress: Term, front: FrontPoints, data: Folder | Dataset
    ) -> Array | None:
        line = stress._line()
        if stress._is_piecewise and (line is None or len(line[1]) > MOST_ROWS):
            return None
        form, corrections = cls._form(cracks._columns, cls(cracks[0], front, data).dataset)
        rule, k = LineRule([form.start, 1]), np.empty((len(cracks), len(front.at)))
        for first in range(0, len(cracks), CRACKS_AT_ONCE):
            rows = slice(first, first + CRACKS_AT_ONCE)
            a = cracks.a[rows, None]
            weights = np.sqrt(a) * form.weight(rule.points, corrections[rows]) * rule.weights
            for column, sign in enumerate(np.sign(front.at)):
                if line:
                    pieces = Segments(*line[1:], 0.0, sign * a[:, 0], len(a), form.start)
                    k[rows, column] = pieces.integral(rule, weights, rule.points)
                else:
                    k[rows, column] = _smooth_k(rule, weights, stress, rows, form.start, sign * a)
        return np.where(np.isnan(k).any(axis=1, keepdims=True), np.nan, k)


def _smooth_k(rule: LineRule, weights: Array, stress: Term, rows: slice, start: float, tips: Array) -> Array:
    """NaN where `find_breaks` would find something, so that such a crack is done alone."""
    watched = np.linspace(start, 1, 4 * FIRST_CELLS + 1) if stress._degrees is None else np.empty(0)
    x = tips * np.append(rule.points, watched)
    values = stress._of_bodies(rows)._values(x, np.zeros_like(x))
    k, seen = np.sum(weights * values[:, : len(rule.points)], axis=1), values[:, len(rule.points) :]
    rough = np.abs(np.diff(seen, 4)).max(axis=1, initial=0) > FOURTH_DIFFERENCE_LIMIT * np.abs(values).max(
        axis=1
    )
    return np.where(rough, np.nan, k)
