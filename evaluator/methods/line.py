"""What the weight functions of depth alone share."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder
from ..cracks import Crack
from ..cracks.front import FrontPoints
from ..cracks.many import CrackArray, columns_of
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
        breaks = stress.breaks()
        return line_k(self._weights, lambda x: stress.values_at(x, 0.0), breaks[0] if breaks else None)

    def _values(self, x: Array, y: Array) -> Array:
        return np.array(
            [np.where((x >= w.knots[0]) & (x <= w.knots[-1]), w.density(x), np.nan) for w in self._weights]
        )


class FormWeightFunction(LineWeightFunction):
    """A plane crack's, in one of the forms of `line_forms`."""

    @staticmethod
    @abstractmethod
    def _form(crack: Crack, dataset: Dataset | None) -> tuple[LineForm, Array]:
        """The form, and its corrections (cracks, terms). The crack's sizes may be arrays."""

    @staticmethod
    def _sides_of(front: FrontPoints) -> Array:
        """For each point of the front, the sign of x at its tip."""
        return np.sign(front.at)

    def __init__(self, crack: Any, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        (form, (correction,)), a = self._form(crack, self.dataset), crack.a

        def toward(tip: float) -> LineWeight:
            return LineWeight([form.start * a, a], lambda x: form.weight(x / tip, correction) / np.sqrt(a))

        self._shape, self._sides = (form, correction), self._sides_of(front)
        self._weights = [toward(side * a) for side in self._sides.tolist()]

    def _k(self, stress: Term, fine: bool) -> Array:
        """A smooth stress, or a profile, needs no more than the rule that all cracks share."""
        (form, correction), a, line = self._shape, np.array([[self.crack.a]]), stress.line()
        if not stress.is_piecewise or (line and len(line[1]) <= MOST_ROWS):
            k = _shared_rule_k(form, correction[None], a, stress, self._sides)[0]
            if not np.isnan(k).any():
                return k
        return super()._k(stress, fine)

    @classmethod
    def _many(
        cls, cracks: CrackArray, stress: Term, front: FrontPoints, data: Folder | Dataset
    ) -> Array | None:
        line = stress.line()
        if stress.is_piecewise and (line is None or len(line[1]) > MOST_ROWS):
            return None
        form, corrections = cls._form(columns_of(cracks), cls(cracks[0], front, data).dataset)
        k = np.empty((len(cracks), len(front.at)))
        for first in range(0, len(cracks), CRACKS_AT_ONCE):
            rows = slice(first, first + CRACKS_AT_ONCE)
            own = stress.of_bodies(rows)
            k[rows] = _shared_rule_k(form, corrections[rows], cracks.a[rows, None], own, cls._sides_of(front))
        return np.where(np.isnan(k).any(axis=1, keepdims=True), np.nan, k)


@cache
def _shared_rule(form: LineForm) -> tuple[LineRule, Array, Array, Array]:
    """A rule in s; the singular part and the terms times its weights; and its points with some lookouts."""
    rule = LineRule([form.start, 1])
    watched = np.append(rule.points, np.linspace(form.start, 1, 4 * FIRST_CELLS + 1))
    return rule, form.singular(rule.points) * rule.weights, form.terms(rule.points).T * rule.weights, watched


def _shared_rule_k(form: LineForm, corrections: Array, a: Array, stress: Term, sides: Array) -> Array:
    """(cracks, sides) for a column of lengths. It is NaN where `find_breaks` would find something."""
    (rule, singular, terms, watched), line = _shared_rule(form), stress.line()
    weights, count, k = np.sqrt(a) * (singular + corrections @ terms), len(rule.points), {}
    for side in set(sides.tolist()):
        if line:
            pieces = Segments(*line[1:], 0.0, side * a[:, 0], len(a), form.start)
            k[side] = pieces.integral(rule, weights, rule.points)
            continue
        x = side * a * (watched if stress.degrees is None else rule.points)
        values = stress.values_at(x, np.zeros_like(x))
        roughness = np.abs(np.diff(values[:, count:], 4)).max(axis=1, initial=0)
        is_rough = roughness > FOURTH_DIFFERENCE_LIMIT * np.abs(values).max(axis=1)
        k[side] = np.where(is_rough, np.nan, np.einsum("cp,cp->c", weights, values[:, :count]))
    return np.array([k[side] for side in sides.tolist()]).T
