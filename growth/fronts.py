"""Where on a crack K is taken, and how the rates there change the crack's sizes."""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import BoreCrack, CentreCrack, EmbeddedCrack, HoleThroughCracks, family_of
from weightfn.cracks.family import SURFACE_MARGIN_DEG
from weightfn.cracks.part import clipped_face
from weightfn.numerics.quadrature import legendre_values

SHAPES = ("front", "tips", "fixed")
# Points in each quarter of a front that meets a surface, and of one that does not.
POINTS, BURIED_POINTS = 11, 7
Path: TypeAlias = tuple[str, ...]  # the names that lead to a size


@cache
def _quarter(start: float, free_ends: tuple[bool, bool], count: int) -> tuple[Array, Array]:
    """Angles and their weights. They crowd toward the ends, and the last 2.5 degrees take the end's K."""
    first, last = SURFACE_MARGIN_DEG * free_ends[0], 90 - SURFACE_MARGIN_DEG * free_ends[1]
    lobatto = np.concatenate([[-1], np.polynomial.Legendre.basis(count - 1).deriv().roots(), [1]])
    angles = np.round(2 * (first + (last - first) * (lobatto + 1) / 2)) / 2
    polynomials = legendre_values((angles - first) / (last - first), count)
    weights = (last - first) * np.linalg.solve(polynomials.T, np.eye(count)[0])
    weights[[0, -1]] += first, 90 - last
    return start + angles, weights


@dataclass(frozen=True, eq=False)
class StraightFront:
    """Its points are its tips; or, for a through crack, a tip at each face of the plate."""

    paths: tuple[Path, ...]
    side: str
    angles: Array | None
    points: int
    averages_tips: bool = False
    ends_vary = False

    @property
    def at_surface(self) -> Array:
        return np.zeros(self.points, bool)

    def advance(self, sizes: Array, rates: Array, ends: Array | None, shape: str) -> Array:
        if self.averages_tips and shape == "front":
            return rates.reshape(len(rates), -1, 2).max(axis=1).mean(axis=1, keepdims=True)
        return rates.max(axis=1, keepdims=True)


@dataclass(frozen=True, eq=False)
class EllipticalFront:
    """Its sizes are a, c and, if that moves, the centre's x. `span` is that of `angles` on flat faces."""

    paths: tuple[Path, ...]
    side: str
    angles: Array
    weights: Array
    span: tuple[float, float]
    at_surface: Array
    ends_vary: bool = False
    deepest_is_c: bool = False

    @property
    def points(self) -> int:
        return len(self.angles)

    def between(self, ends: Array | None, angles: Array | None = None) -> Array:
        """In degrees: (points,), or (cracks, points) where `ends` (cracks, 2) are each front's own."""
        angles = self.angles if angles is None else angles
        if ends is None:
            return angles
        return ends[:, :1] + np.diff(ends) * (angles - self.span[0]) / (self.span[1] - self.span[0])

    def advance(self, sizes: Array, rates: Array, ends: Array | None, shape: str) -> Array:
        """(cracks, sizes): their change per cycle, for rates (cracks, points)."""
        if shape == "front":
            return self._fitted(sizes, rates, np.radians(self.between(ends)))
        # A tip's K is taken 2.5 degrees from a surface, but the tip itself lies on it.
        tips = np.where(self.at_surface, np.round(self.angles / 90) * 90, self.angles)
        phi = np.broadcast_to(np.radians(self.between(ends, tips)), rates.shape)
        down, up, across = (
            _at_largest(way, rates, phi) for way in (np.sin(phi), -np.sin(phi), np.abs(np.cos(phi)))
        )
        has_down, has_up = tips.max() >= 90, tips.min() <= -90
        deep = np.maximum(down[0] * has_down, up[0] * has_up)
        if shape == "fixed":
            growth = across[0] / sizes[:, 1] if self.deepest_is_c else deep / sizes[:, 0]
            return sizes * growth[:, None] * (np.arange(sizes.shape[1]) < 2)
        if len(self.paths) == 3:
            return np.column_stack([(down[0] + up[0]) / 2, across[0], (down[0] - up[0]) / 2])
        # Where a curved surface cuts the front short, a brings a part of that end's advance.
        by_a, by_c, _ = _normal_advances(sizes[:, 0], sizes[:, 1], across[1])[0]
        return np.column_stack([deep, np.maximum(across[0] - by_a * deep, 0) / by_c])

    def _fitted(self, sizes: Array, rates: Array, phi: Array) -> Array:
        """The least squares of (rate - normal advance) over arc length, with neither a nor c shrinking."""
        modes, speed = _normal_advances(sizes[:, :1], sizes[:, 1:2], phi)
        modes, arcs = modes[: len(self.paths)], speed * self.weights
        weighted = [mode * arcs for mode in modes]
        gram = [[np.einsum("np,np->n", row, mode) for mode in modes] for row in weighted]
        loads = [np.einsum("np,np->n", row, rates) for row in weighted]
        (aa, ac), (_, cc), (on_a, on_c) = gram[0][:2], gram[1][:2], loads[:2]
        if len(modes) == 3:  # the centre is free, so it is eliminated
            ax, cx, xx = gram[2]
            aa, ac, cc = aa - ax * ax / xx, ac - ax * cx / xx, cc - cx * cx / xx
            on_a, on_c = on_a - ax * loads[2] / xx, on_c - cx * loads[2] / xx
        determinant = aa * cc - ac * ac
        da, dc = (on_a * cc - on_c * ac) / determinant, (on_c * aa - on_a * ac) / determinant
        da, dc = np.where(dc < 0, on_a / aa, da), np.where(da < 0, on_c / cc, dc)
        changes = [np.maximum(da, 0), np.maximum(dc, 0)]
        if len(modes) == 3:
            changes.append((loads[2] - ax * changes[0] - cx * changes[1]) / xx)
        return np.column_stack(changes)


def _normal_advances(a: Array, c: Array, phi: Array) -> tuple[list[Array], Array]:
    """Of the front at phi, per unit change of a, of c and of the centre's x; and its length per radian."""
    sine, cosine = np.sin(phi), np.cos(phi)
    along_x, along_y = c * sine, a * cosine
    speed = np.sqrt(along_x * along_x + along_y * along_y)
    normal_x = along_x / speed
    return [normal_x * sine, along_y / speed * cosine, normal_x], speed


def _at_largest(way: Array, rates: Array, phi: Array) -> tuple[Array, Array]:
    """The rate and phi of the point that lies furthest this way; of two such points, the quicker."""
    furthest = np.where(way >= way.max(axis=1, keepdims=True) - 1e-3, rates, -1).argmax(axis=1)[:, None]
    return np.take_along_axis(rates, furthest, 1)[:, 0], np.take_along_axis(phi, furthest, 1)[:, 0]


Front: TypeAlias = StraightFront | EllipticalFront


def _elliptical(
    paths: list[Path], side: str, span: tuple[float, ...], mirrored: bool, density: float, **more: bool
) -> EllipticalFront:
    """With `mirrored`, the half at y < 0 repeats the other, and is left out."""
    low, high = span
    closed = high - low == 360
    starts = [start for start in range(int(low), int(high), 90) if not mirrored or -90 <= start < 90]
    free = [(start == low and not closed, start + 90 == high and not closed) for start in starts]
    count = round(density * (BURIED_POINTS if closed else POINTS + 2 * (high - low == 90)))
    quarters = [_quarter(start, ends, count) for start, ends in zip(starts, free)]
    angles, index = np.unique(np.concatenate([angles for angles, _ in quarters]), return_inverse=True)
    weights = np.bincount(index, np.concatenate([weights for _, weights in quarters]))
    at_surface = (np.minimum(angles - low, high - angles) <= SURFACE_MARGIN_DEG) & (not closed)
    return EllipticalFront(tuple(paths), side, angles, weights, (low, high), at_surface, **more)


def fronts_of(crack: Any, is_even: bool, faces: int, density: float = 1.0) -> list[Front]:
    """`is_even` says that every stress is even in y. A plane crack through a plate has two `faces`."""
    family = family_of(crack)
    if isinstance(crack, HoleThroughCracks):
        return [StraightFront(((side,),), side, None, 2) for side in crack.sides]
    if family.parameter == "x":
        two_tips = isinstance(crack, CentreCrack)
        return [StraightFront((("a",),), "", None, faces * (1 + two_tips), two_tips)]
    if family.mesher == "long":
        return [StraightFront((("a",),), "", np.array([90.0]), 1)]
    if family.ends_vary:
        face = clipped_face(crack)
        span: tuple[float, ...] = {1: (90, 180) if face.mirrored else (0, 90), 2: (0, 180), 4: (-180, 180)}[
            face.quarters
        ]
        mirrored = is_even and family.name == "bar"
        return [_elliptical([("a",), ("c",)], "", span, mirrored, density, ends_vary=True)]
    fronts: list[Front] = []
    for side, one in getattr(crack, "sides", {"": crack}).items():
        span, in_bore = family.span(crack, side), isinstance(one, BoreCrack)
        moves = (
            ["depth"]
            if isinstance(one, EmbeddedCrack)
            else ["centre"] * (in_bore and span[1] - span[0] == 180)
        )
        paths: list[Path] = [(side, name) if side else (name,) for name in ("a", "c", *moves)]
        fronts.append(_elliptical(paths, side, span, is_even, density, deepest_is_c=in_bore and bool(moves)))
    return fronts
