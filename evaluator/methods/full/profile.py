"""K under a stress that varies one way only. The kernel's integral along a chord is elementary."""

from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from ...arrays import Array
from ...numerics.basis import basis
from ...numerics.frame import QUARTER_SIGNS, Frame, folded
from ...numerics.kernel import aspect_nodes, aspect_shares, chord_integrals
from ...numerics.quadrature import LineRule
from ...numerics.sharpening import exact_points, focus, sharpener
from .face import ASPECT_NODES, Face

# Beyond this many rows on the crack, the general route is the one that bounds its memory.
MOST_ROWS = 20_000
VALUES_AT_ONCE = 30_000


class _Chords:
    """A weight function of xi alone, for a front point in the first quarter, times a rule's weights."""

    def __init__(self, quarters: int, degrees: float) -> None:
        self._quarters, self._phi = quarters, np.radians(degrees)
        self.rule, points = LineRule([0, self._phi, np.pi / 2]), exact_points(quarters)
        theta, signs = self.rule.points, QUARTER_SIGNS[: min(quarters, 2), 1]
        eta, across = (
            np.outer(np.cos(theta), np.outer(signs, points.t)),
            np.tile(points.t_weights, len(signs)),
        )
        plain, sharpened, (to_smooth, to_peaked) = [], [], sharpener(quarters, degrees, True)[0]
        for xi in np.outer(QUARTER_SIGNS[:quarters:2, 0], np.sin(theta))[..., None]:
            near = across * focus(degrees, xi, eta)
            even, peaked = (
                basis(quarters).row_sums(xi[:, 0], eta, weights).T * np.cos(theta) ** 3 * self.rule.weights
                for weights in (np.broadcast_to(across, eta.shape), near)
            )
            plain.append(even)
            sharpened.append(to_smooth @ even + to_peaked @ peaked)
        # (halves, terms, points): for a face that the front point is not on, and for its own.
        self.plain, self.sharpened = np.array(plain), np.array(sharpened)

    def _direct(self, aspect: Array) -> Array:
        return chord_integrals(self._quarters, self._phi, aspect, self.rule.points) * self.rule.weights

    @cached_property
    def _table(self) -> Array:
        return self._direct(aspect_nodes(ASPECT_NODES))

    def kernel(self, aspect: Array) -> Array:
        """(halves, cracks, points); the first half holds the front point."""
        return self._direct(aspect) if len(aspect) == 1 else aspect_shares(ASPECT_NODES, aspect) @ self._table


_chords = lru_cache(maxsize=64)(_Chords)


@cache
def _swap() -> Array:
    return basis(1).swapped()


def _transposed(face: Face) -> Face:
    """A quarter ellipse with xi and eta exchanged."""
    old = face.frame
    frame = Frame(old.c, old.a, old.x, old.y, old.x_sign, old.y_sign, not old.turned)
    if face.psi is None or face.aspect is None:
        return Face(frame, 1, face.correction @ _swap())
    return Face(frame, 1, face.correction @ _swap(), [90 - psi for psi in face.psi], 1 / face.aspect)


def _integrated(rule: LineRule, weights: Array, start: Any, step: Any, knots: Array, values: Array) -> Array:
    """(cracks,) where the profile's coordinate is start + step * xi."""
    start, step = (np.broadcast_to(value, len(weights))[:, None] for value in (start, step))
    ends = np.concatenate([start, start + step])
    near = knots[(knots > ends.min()) & (knots < ends.max())]
    at_once, parts = 1 + VALUES_AT_ONCE // (len(near) + len(rule.points)), []
    for first in range(0, len(weights), at_once):
        rows = slice(first, first + at_once)
        breaks = np.arcsin(np.clip((near - start[rows]) / step[rows], 0, 1))
        theta, shares = rule.split(weights[rows], breaks)
        parts.append(
            np.einsum("cp,cp->c", shares, np.interp(start[rows] + step[rows] * np.sin(theta), knots, values))
        )
    return np.concatenate(parts)


def profile_k(face: Face, axis: str, knots: Array, values: Array) -> Array | None:
    """(front points, cracks) under a profile in x or in |y|; None if this route does not serve it."""
    across = (axis == "y") != face.frame.turned
    if len(knots) > MOST_ROWS or (across and face.quarters > 1):
        return None
    face = _transposed(face) if across else face
    frame, k = face.frame, np.zeros(face.correction.shape[:2])
    start, step = (np.abs(frame.y), frame.a) if axis == "y" else (frame.x, frame.x_sign * frame.a)
    for index, correction in enumerate(face.correction):
        degrees, quarter = folded(face.psi[index]) if face.psi else (90.0, 0)
        chords = _chords(face.quarters, degrees)
        singular = None if face.aspect is None else chords.kernel(face.aspect[index])
        # The front point is mirrored into the first quarter, and the face with it.
        mirrored = correction * basis(face.quarters).signs[quarter]
        for half, terms in enumerate(chords.plain if singular is None else chords.sharpened):
            weights = mirrored @ terms
            if singular is not None:
                weights += np.sqrt(np.reshape(frame.a, (-1, 1))) * singular[half]
            k[index] += _integrated(
                chords.rule, weights, start, (-1) ** (half + quarter // 2) * step, knots, values
            )
    return k
