"""Integrating a weight function against a stress that is straight between knots, however many they are."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array, Size
from .quadrature import LineRule

VALUES_AT_ONCE = 30_000
# Knots that are nearer than this share of the crack are a jump.
JUMP = 1e-9


class Segments:
    """A profile on `count` cracks. On each, its coordinate is start + step * u, for u from `least` to 1."""

    def __init__(
        self, knots: Array, values: Array, start: Size, step: Size, count: int, least: float = 0
    ) -> None:
        self._start, self._step, self._least = start + np.zeros(count), step + np.zeros(count), least
        ends = np.concatenate([self._start + least * self._step, self._start + self._step])
        low, high = ends.min(), ends.max()
        near = slice(max(knots.searchsorted(low) - 1, 0), knots.searchsorted(high, "right") + 1)
        knots, values = knots[near], values[near]
        self._knots = np.concatenate([[min(low, knots[0])], knots, [max(high, knots[-1])]])
        self._values = np.concatenate([values[:1], values])
        lengths, rises = self._knots[1:] - self._knots[:-1], np.append(values, values[-1]) - self._values
        self._slopes = rises / np.where(lengths > JUMP * np.abs(self._step).min(), lengths, np.inf)

    def integral(
        self, rule: LineRule, weights: Array, u: Array, variable: Callable[[Array], Array] = np.asarray
    ) -> Array:
        """(cracks,) for `weights` (cracks, points) at `u`. `variable` turns u into that of the rule.

        Each piece gives its level times the weight's integral, plus its slope times the weight's moment.
        """
        k, at_once = np.empty(len(weights)), 1 + VALUES_AT_ONCE // (len(self._knots) + len(u))
        for first in range(0, len(weights), at_once):
            rows = slice(first, first + at_once)
            ends = variable(self.ends(rows))
            k[rows] = self.total(rule.running(np.array([weights[rows], weights[rows] * u]), ends), rows)
        return k

    def ends(self, rows: slice = slice(None)) -> Array:
        """(cracks, knots): the u of each, held within the crack."""
        ahead = (self._knots - self._start[rows, None]) / self._step[rows, None]
        return np.minimum(np.maximum(ahead, self._least), 1)

    def total(self, running: Array, rows: slice = slice(None)) -> Array:
        """From the weight's integral and its moment up to the `ends`. One crack may have many weights."""
        ahead, step = self._knots - self._start[rows, None], self._step[rows, None]
        area, moment = running[..., 1:] - running[..., :-1]
        return np.sign(step[:, 0]) * (
            area @ self._values + (step * moment - ahead[:, :-1] * area) @ self._slopes
        )
