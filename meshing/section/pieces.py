"""A section's boundary is made of lines and circular arcs."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array

# Arcs are followed in steps of this angle wherever a polygon stands for them.
STEP = math.radians(0.5)


def shown(point: complex) -> str:
    scale = abs(point) * 1e-12
    return (
        "[" + ", ".join(f"{part if abs(part) > scale else 0:.7g}" for part in (point.real, point.imag)) + "]"
    )


class Piece(NamedTuple):
    """Points are complex numbers. `turn` is the angle that it turns through, anticlockwise; 0 for a line."""

    start: complex
    end: complex
    turn: float
    edge: int  # pieces of one edge of the drawing share it

    @property
    def centre(self) -> complex:
        return (self.start + self.end) / 2 + 0.5j * (self.end - self.start) / math.tan(self.turn / 2)

    @property
    def radius(self) -> float:
        return abs(self.start - self.centre) if self.turn else math.inf

    def heading(self, share: float) -> complex:
        chord = self.end - self.start
        return chord / abs(chord) * cmath.exp(1j * self.turn * (share - 0.5))

    def at(self, share: float | Array) -> Array:
        shares, half = np.asarray(share), self.turn / 2
        along = np.sin(half * shares) / math.sin(half) * np.exp(1j * half * (shares - 1)) if half else shares
        return self.start + (self.end - self.start) * along

    def points(self, step: float = STEP) -> Array:
        """Without its end."""
        return self.at(np.linspace(0, 1, 1 + int(abs(self.turn) / step), endpoint=False))

    def nearest(self, point: complex) -> float:
        """The share of the way along it."""
        if self.turn:
            share = (
                0.5 + cmath.phase((point - self.centre) / (complex(self.at(0.5)) - self.centre)) / self.turn
            )
        else:
            share = ((point - self.start) / (self.end - self.start)).real
        return min(max(share, 0.0), 1.0)

    def distance(self, point: complex) -> float:
        return abs(complex(self.at(self.nearest(point))) - point)

    def split(self, share: float) -> list["Piece"]:
        middle = complex(self.at(share))
        return [
            self._replace(end=middle, turn=self.turn * share),
            self._replace(start=middle, turn=self.turn * (1 - share)),
        ]

    def reversed(self) -> "Piece":
        return Piece(self.end, self.start, -self.turn, self.edge)


Loop = tuple[Piece, ...]


def polygon(loop: Loop) -> Array:
    """(points, 2)"""
    points = np.concatenate([piece.points() for piece in loop])
    return np.column_stack([points.real, points.imag])


def signed_area(loop: Loop) -> float:
    """Positive if it runs anticlockwise."""
    origin = loop[0].start
    triangles = sum(((piece.start - origin).conjugate() * (piece.end - origin)).imag for piece in loop)
    return (triangles + sum(p.radius**2 * (p.turn - math.sin(p.turn)) for p in loop if p.turn)) / 2


def running(loop: Loop, anticlockwise: bool) -> Loop:
    return (
        loop if (signed_area(loop) > 0) == anticlockwise else tuple(piece.reversed() for piece in loop[::-1])
    )
