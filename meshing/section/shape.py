"""A section with the path of its crack, and the checks that it passes before any solve."""

import cmath
import math
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from weightfn.arrays import Fields
from weightfn.errors import InputError

from .pieces import Loop, Piece, polygon, running, shown

# A crack must leave the boundary at this angle or more, and may run this share of the way across the part.
LEAST_ANGLE_DEG, FURTHEST = 5.0, 0.99
# Over the section's size: the shortest crack that can be meshed, and what counts as the same point.
SHORTEST, SAME_POINT = 1e-6, 1e-9


@dataclass(frozen=True)
class Section:
    """The material lies to the left of every piece. The mouth is the start of a piece."""

    loops: tuple[Loop, ...]  # the outline, and then the holes
    axisymmetric: bool
    mouth: complex
    direction: complex  # of unit length
    held: tuple[tuple[int, str], ...] = ()  # an edge, and "x", "y" or "both"

    def __str__(self) -> str:
        return f"one with its mouth at {shown(self.mouth)}"

    @property
    def pieces(self) -> list[Piece]:
        return [piece for loop in self.loops for piece in loop]

    @cached_property
    def size(self) -> float:
        return size_of(self.loops)

    @property
    def wedge(self) -> tuple[float, float]:
        """The angles, anticlockwise from the crack, at which the boundary enters and leaves the mouth."""
        arriving = min(self.pieces, key=lambda piece: abs(piece.end - self.mouth))
        leaving = min(self.pieces, key=lambda piece: abs(piece.start - self.mouth))
        back, on = (
            cmath.phase(way / self.direction) % math.tau for way in (-arriving.heading(1), leaving.heading(0))
        )
        return back, on

    @cached_property
    def reach(self) -> float:
        """How far the crack can run before it leaves the part."""
        ends = self.mouth + self.size * self.direction * np.array([SHORTEST / 2, 2])
        ray = shapely.LineString(np.column_stack([ends.real, ends.imag]))
        rings = shapely.MultiLineString([shapely.LinearRing(polygon(loop)) for loop in self.loops])
        return float(shapely.Point(self.mouth.real, self.mouth.imag).distance(ray.intersection(rings)))

    def scaled(self, factor: float) -> "Section":
        loops = tuple(
            tuple(p._replace(start=factor * p.start, end=factor * p.end) for p in loop) for loop in self.loops
        )
        return replace(self, loops=loops, mouth=factor * self.mouth)

    def require_room(self, a: float) -> None:
        back, on = map(math.degrees, self.wedge)
        if not LEAST_ANGLE_DEG <= back < on <= 360 - LEAST_ANGLE_DEG:
            raise InputError(
                f"the direction {shown(self.direction)} does not lead from the mouth {shown(self.mouth)} "
                "into the "
                f"part; it must do so at {LEAST_ANGLE_DEG:g} degrees or more to the boundary"
            )
        if a > FURTHEST * self.reach:
            raise InputError(
                f"a crack of a = {a:g} leaves the part, or all but: its path meets the boundary at "
                f"{shown(self.mouth + self.reach * self.direction)}, so a must be at most "
                f"{FURTHEST * self.reach:.6g}"
            )
        if a < SHORTEST * self.size:
            raise InputError(
                f"a = {a:g} is too short to mesh in this section; the least is {SHORTEST * self.size:.3g}"
            )


def size_of(loops: tuple[Loop, ...]) -> float:
    return float(np.ptp(polygon(loops[0]), axis=0).max())


def checked_loops(loops: tuple[Loop, ...], axisymmetric: bool) -> tuple[Loop, ...]:
    """Turned so that the material lies to their left."""
    outline, *holes = map(polygon, loops)
    reason = shapely.is_valid_reason(shapely.Polygon(outline, holes))
    if place := re.search(r"\[(\S+) (\S+)\]", reason):
        fault = (
            "a hole lies outside the outline, or inside another hole,"
            if "hole" in reason.lower()
            else "the boundary crosses or touches itself"
        )
        raise InputError(f"{fault} at {shown(complex(*map(float, place.groups())))}")
    rings = shapely.MultiLineString([shapely.LinearRing(ring) for ring in (outline, *holes)])
    for ring in holes if not rings.is_simple else ():
        if shapely.LinearRing(ring).intersects(rings.difference(shapely.LinearRing(ring))):
            raise InputError(
                f"the hole through {shown(complex(*ring[0]))} touches another part of the boundary"
            )
    innermost = complex(*outline[outline[:, 0].argmin()])
    if axisymmetric and innermost.real < -SAME_POINT * size_of(loops):
        raise InputError(f"the first coordinate is the radius, and it is negative at {shown(innermost)}")
    return tuple(running(loop, index == 0) for index, loop in enumerate(loops))


def piece_through(loops: tuple[Loop, ...], point: complex, slack: float, name: str) -> Piece:
    piece = min((piece for loop in loops for piece in loop), key=lambda piece: piece.distance(point))
    if piece.distance(point) > slack:
        raise InputError(
            f"{name} {shown(point)} is {piece.distance(point):.3g} off the boundary; the nearest point on "
            "it is "
            f"{shown(complex(piece.at(piece.nearest(point))))}"
        )
    return piece


def with_mouth(loops: tuple[Loop, ...], point: complex, slack: float) -> tuple[tuple[Loop, ...], complex]:
    """The loops with a piece that starts at the mouth, and that mouth, moved exactly onto them."""
    piece = piece_through(loops, point, slack, "the mouth")
    end = min((piece.start, piece.end), key=lambda end: abs(end - point))
    if abs(end - point) <= slack:
        return loops, end
    halves = piece.split(piece.nearest(point))
    return tuple(
        tuple(p for old in loop for p in (halves if old is piece else [old])) for loop in loops
    ), halves[0].end


def loops_of(boundary: list[list[list[float]]]) -> tuple[Loop, ...]:
    """From rows of x, y, the turn to the next row, and the edge."""
    return tuple(
        tuple(
            Piece(complex(*row[:2]), complex(*after[:2]), row[2], int(row[3]))
            for row, after in zip(rows, rows[1:] + rows[:1])
        )
        for rows in boundary
    )


def boundary_of(loops: tuple[Loop, ...]) -> list[list[list[float]]]:
    return [[[p.start.real, p.start.imag, p.turn, p.edge] for p in loop] for loop in loops]


def section_of(table: Fields) -> Section:
    """From the [section] that a parsed study or a manifest holds."""
    loops, direction = loops_of(table["boundary"]), complex(*table["direction"])
    held = tuple(
        (piece_through(loops, complex(*point), math.inf, name).edge, support["fix"])
        for name, support in table["held"].items()
        for point in support["through"]
    )
    return Section(
        loops, table["analysis"] == "axisymmetric", complex(*table["mouth"]), direction / abs(direction), held
    )
