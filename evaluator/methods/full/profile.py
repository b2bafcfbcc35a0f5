"""K under a stress that varies one way only. The kernel's integral along a chord is elementary."""

from functools import cache, lru_cache

import numpy as np

from ...arrays import Array
from ...numerics.basis import basis
from ...numerics.frame import QUARTER_SIGNS, Frame, folded
from ...numerics.kernel import OverAspect, chord_integrals, unit_shares
from ...numerics.quadrature import LineRule, running_integrals
from ...numerics.segments import Segments
from ...numerics.sharpening import exact_points, focus, sharpener
from .face import FEW_ANGLES, Angles, Face

# Beyond this many rows on the crack, the general route is the one that bounds its memory.
MOST_ROWS = 20_000


class _Chords:
    """A weight function of xi alone, for a front point in the first quarter, times a rule's weights."""

    def __init__(self, quarters: int, degrees: float) -> None:
        self._quarters, self._phi = quarters, np.radians(degrees)
        self.rule, points = LineRule([0, self._phi, np.pi / 2]), exact_points(quarters)
        theta, signs = self.rule.points, QUARTER_SIGNS[: min(quarters, 2), 1]
        eta = np.outer(np.cos(theta), np.outer(signs, points.t))
        across = np.tile(points.t_weights, len(signs))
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
        self.kernel = OverAspect(self._direct)  # (halves, cracks, points); the first holds the front point
        self.xi = np.sin(theta)

    def _direct(self, aspect: Array) -> Array:
        return chord_integrals(self._quarters, self._phi, aspect, self.rule.points) * self.rule.weights


_chords = lru_cache(maxsize=64)(_Chords)


class _FrontChords:
    """The chords of all points of a front, side by side. One stretch of a rule may be empty."""

    def __init__(self, quarters: int, psi: Angles) -> None:
        degrees, self._quarters = np.transpose([folded(angle) for angle in psi])
        self._each = [_chords(quarters, own) for own in degrees.tolist()]
        self._points = max(len(own.xi) for own in self._each)
        signs = basis(quarters).signs[self._quarters.astype(int)]
        # (halves, front points, terms, points), with the half that has xi > 0 first.
        self.sharpened = self._stacked(
            [own.sharpened * sign[:, None] for own, sign in zip(self._each, signs)]
        )
        self.xi = np.array([np.pad(own.xi, (0, self._points - len(own.xi))) for own in self._each])
        self.kernel = lru_cache(maxsize=8)(self._kernel)
        self._first_end = np.array([[own.rule.starts_and_lengths[1][0]] for own in self._each])

    def _stacked(self, tables: list[Array]) -> Array:
        padded = (np.pad(own, ((0, 0), (0, 0), (0, self._points - own.shape[-1]))) for own in tables)
        return np.stack(
            [own[::-1] if quarter > 1 else own for own, quarter in zip(padded, self._quarters)], axis=1
        )

    def _kernel(self, units: tuple[float, ...]) -> Array:
        return self._stacked([own.kernel.on_unit(unit) for own, unit in zip(self._each, units)])

    def running(self, weights: Array, xi: Array) -> Array:
        """(2, front points, knots): the integral of each point's weights up to `xi`, and its moment."""
        theta, first = np.arcsin(xi), self._first_end
        is_beyond = theta > first * (1 + 1e-12)
        shares = np.where(is_beyond, (theta - first) / np.maximum(np.pi / 2 - first, 1e-12), theta / first)
        return running_integrals(np.array([weights, weights * self.xi]), is_beyond, shares)


_front_chords = lru_cache(maxsize=8)(_FrontChords)


def _of_one_crack(face: Face, segments: list[Segments]) -> Array:
    assert face.psi is not None and face.aspect is not None
    chords, (units, shares) = _front_chords(face.quarters, face.psi), unit_shares(face.aspect[:, 0])
    weights = face.correction @ chords.sharpened + (face.kernel_factors * shares) @ chords.kernel(units)
    halves = [own.total(chords.running(half[:, 0], own.ends())) for own, half in zip(segments, weights)]
    return sum(halves[1:], halves[0])[:, None]


@cache
def _swap() -> Array:
    return basis(1).swapped()


def _transposed(face: Face) -> Face:
    """A quarter ellipse with xi and eta exchanged."""
    old = face.frame
    frame = Frame(old.c, old.a, old.x, old.y, old.x_sign, old.y_sign, not old.turned)
    if face.psi is None or face.aspect is None:
        return Face(frame, 1, face.correction @ _swap())
    return Face(frame, 1, face.correction @ _swap(), tuple(90 - psi for psi in face.psi), 1 / face.aspect)


def profile_k(face: Face, axis: str, knots: Array, values: Array) -> Array | None:
    """(front points, cracks) under a profile in x or in |y|; None if this route does not serve it."""
    across = (axis == "y") != face.frame.turned
    if len(knots) > MOST_ROWS or (across and face.quarters > 1):
        return None
    face = _transposed(face) if across else face
    frame, k = face.frame, np.zeros(face.correction.shape[:2])
    start, step = (np.abs(frame.y), frame.a) if axis == "y" else (frame.x, frame.x_sign * frame.a)
    signs = (1, -1) if face.quarters > 2 else (1,)
    segments = [Segments(knots, values, start, sign * step, face.correction.shape[1]) for sign in signs]
    factors, again = face.kernel_factors, len(k) <= FEW_ANGLES
    if face.psi and len(k) > 1 and again and face.correction.shape[1] == 1:
        return _of_one_crack(face, segments)
    for index, correction in enumerate(face.correction):
        degrees, quarter = folded(face.psi[index]) if face.psi else (90.0, 0)
        chords = _chords(face.quarters, degrees)
        # The front point is mirrored into the first quarter, and the face with it.
        mirrored = correction * basis(face.quarters).signs[quarter]
        if face.aspect is None:
            weights = mirrored @ chords.plain
        else:
            weights = mirrored @ chords.sharpened + factors[index] * chords.kernel(face.aspect[index], again)
        for half, own in enumerate(weights):
            k[index] += segments[(half + quarter // 2) % 2].integral(chords.rule, own, chords.xi, np.arcsin)
    return k
