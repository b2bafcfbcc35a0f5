"""How large the tetrahedra are along a crack's front, and how they grow away from it."""

from dataclasses import dataclass, replace

import numpy as np

from weightfn.arrays import Array
from weightfn.numerics.clipped import ClippedEllipse

SAMPLES = 1501
# At the sharp end of a slender crack, cells shrink by this power of the front's radius of curvature.
SHARPNESS = 0.6
# A ligament counts as a crack this many times as large, so that thin ones have cells enough across them.
LIGAMENT_WORTH = 3.0
# From where the front meets a surface, cells regain their size at this slope.
END_SLOPE = 0.12


@dataclass(frozen=True)
class Fineness:
    front: float  # a cell at the front, over the shorter semi-axis
    growth: float  # what a cell gains per unit of distance from the front
    face: float  # the largest cell on the crack's face, over the shorter semi-axis
    around: int  # cells around a full circle of the part's own surface
    spans: int  # of the splines that carry K along half an ellipse
    end: float  # a cell where the front meets a surface, over one elsewhere on the front

    def for_closed_front(self) -> "Fineness":
        """An embedded crack is twice as deep as its semi-axis, and K under a skin on one side of it is small.

        The error of the first layer of cells then counts for more, so they are thinner, and grow faster.
        """
        return replace(self, front=0.7 * self.front, growth=1.2 * self.growth, spans=round(0.8 * self.spans))


FINENESS = {
    "coarse": Fineness(1 / 10, 0.6, 0.4, 10, 16, 0.3),
    "standard": Fineness(1 / 22, 0.3, 0.15, 14, 42, 0.1),
    "fine": Fineness(1 / 30, 0.26, 0.12, 18, 50, 0.1),
}


def distance_to(sides: Array, x: Array, y: Array) -> Array:
    """From each point to the nearest of the sides (sides, 2 ends, 2)."""
    start, end = (sides @ [1, 1j]).T
    offsets = (x + 1j * y)[:, None] - start
    nearest = np.clip((offsets / (end - start)).real, 0, 1) * (end - start)
    return np.abs(offsets - nearest).min(axis=1, initial=np.inf)


class FrontSizes:
    """Along the front: `phi`, `points` (n, 2), `along` it, the `room` that its field has, and the `cell`."""

    def __init__(self, face: ClippedEllipse, fineness: Fineness) -> None:
        self.phi = np.linspace(face.start, face.end, SAMPLES)
        self.points = np.column_stack(face.front(SAMPLES))
        self.along = np.append(0, np.cumsum(np.linalg.norm(np.diff(self.points, axis=0), axis=1)))
        shorter, longer = sorted((face.a, face.c))
        speed = np.hypot(face.a * np.cos(self.phi), face.c * np.sin(self.phi))
        few = slice(None, None, 15)
        ligament = np.interp(self.phi, self.phi[few], distance_to(face.far_sides, *self.points[few].T))
        self.room = np.minimum(shorter * (speed / longer) ** SHARPNESS, LIGAMENT_WORTH * ligament)
        self.room = np.minimum(self.room, self.along[-1] / 1.5)
        self.cell = fineness.front * self.room
        for end in (0, -1) if face.outline.on_boundary else ():
            beside = fineness.end * self.cell[end] + END_SLOPE * np.abs(self.along - self.along[end])
            self.cell = np.minimum(self.cell, beside)

    def marks(self, per_cell: float) -> tuple[Array, Array]:
        """Points spaced by the cells' size, and that size at each."""
        count = np.append(0, np.cumsum(np.diff(self.along) / self.cell[1:]))
        at = np.linspace(0, count[-1], 2 + int(per_cell * count[-1]))
        x, y, cell = (np.interp(at, count, values) for values in (*self.points.T, self.cell))
        return np.column_stack([x, y]), cell
