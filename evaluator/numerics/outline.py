"""A solid's section in the plane of a crack, whose site is the origin."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array

# The boundary has a corner where it turns by more than this. Its curves are followed in far smaller steps.
CORNER_DEG = 5.0
# A corner that is sharper than this holds a quarter of the reference disc, and any other a half.
QUARTER_BELOW_DEG = 135.0
# Along the mouth, each point is at most this many times as far from the site as the one before.
SPACING, NEAREST = 1.04, 1e-7


def _turns(ring: Array) -> Array:
    """At each point, in degrees; positive toward the material."""
    sides = np.diff(ring @ [1, 1j], append=ring[0] @ [1, 1j])
    return np.angle(sides / np.roll(sides, 1), deg=True)


def _spaced_out(line: Array) -> Array:
    """A line from the origin, without the origin, and with points added along its straight parts."""
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(line, axis=0), axis=1)))
    first = max(0.5 * along[1], NEAREST * along[-1]) if len(line) > 2 else along[1]
    added = np.geomspace(first, along[-1], 1 + int(np.log(along[-1] / first) / np.log(SPACING)))
    at = np.union1d(along[1:], added)
    return np.column_stack([np.interp(at, along, coordinate) for coordinate in line.T])


@dataclass(frozen=True, eq=False)
class Outline:
    """Each ring is (points, 2) in x and y, with the material on its left.

    If the site is on the boundary, it is the first point of the first ring.
    """

    rings: tuple[Array, ...]
    on_boundary: bool

    @cached_property
    def angle(self) -> float:
        """That the material fills at the site, in degrees."""
        return 180 - float(_turns(self.rings[0])[0]) if self.on_boundary else 360.0

    @cached_property
    def kind(self) -> str:
        if not self.on_boundary:
            return "embedded"
        return "surface" if abs(self.angle - 180) <= CORNER_DEG else "corner"

    @cached_property
    def quarters(self) -> int:
        return 4 if not self.on_boundary else 1 if self.angle < QUARTER_BELOW_DEG else 2

    @cached_property
    def _stretch_ends(self) -> tuple[int, int]:
        """The first corner of the first ring each way from the site, or else the furthest point."""
        ring = self.rings[0]
        corners = 1 + np.flatnonzero(np.abs(_turns(ring)[1:]) > CORNER_DEG)
        return (int(corners[-1]), int(corners[0])) if len(corners) else (1, len(ring) - 1)

    @cached_property
    def arms(self) -> tuple[Array, ...]:
        """The smooth stretches of boundary that leave the site: toward the front's start, and its end."""
        if not self.on_boundary:
            return ()
        ring, (back, on) = self.rings[0], self._stretch_ends
        return _spaced_out(np.vstack([ring[0], ring[: back - 1 : -1]])), _spaced_out(ring[: on + 1])

    @cached_property
    def sides(self) -> Array:
        """(sides, 2 ends, 2) of every ring, the first ring's in order from the site."""
        return np.concatenate([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in self.rings])

    @cached_property
    def depths(self) -> tuple[float, float]:
        """Where the section begins and ends along x."""
        return float(self.sides[..., 0].min()), float(self.sides[..., 0].max())
