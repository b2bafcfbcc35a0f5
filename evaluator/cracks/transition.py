"""What a crack becomes as it nears a face: the smallest crack of the next kind that holds it."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array, Fields, Size

# Beside the ratios of a dataset, this limit redraws a crack too: its ligament has yielded.
LIGAMENT = "ligament"
FROM_THE_OTHER_FACE = (
    ", whose x runs from the other face, so the stress must be mirrored: change the sign of --bending, and "
    "put t - x for x in any other stress"
)


@dataclass(frozen=True)
class Axes:
    """Where the next crack's x and y lie in the axes of the crack before it.

    A plane crack's y is the share of the way across the plate that it has broken through.
    """

    x_origin: Size = 0.0
    x_scale: Size = 1.0
    y_scale: Size = 1.0
    swapped: bool = False

    def back(self, x: Array, y: Array) -> tuple[Array, Array]:
        x, y = self.x_origin + self.x_scale * x, self.y_scale * y
        return (y, x) if self.swapped else (x, y)

    def of_first_body(self) -> "Axes":
        origin, in_x, in_y = (float(np.ravel(s)[0]) for s in (self.x_origin, self.x_scale, self.y_scale))
        return Axes(origin, in_x, in_y, self.swapped)


@dataclass(frozen=True)
class Transition:
    """The sizes may be arrays. They need be sound only for the cracks that it `applies` to."""

    kind: type
    arguments: Fields  # of that class
    applies: Array | bool = True
    axes: Axes = field(default_factory=Axes)
    # For a crack that breaks through: which of a and c goes on as its length, and what the other has become.
    through: tuple[str, Size] | None = None


def opened_to_face(a: Size, c: Size, centre: Size, thickness: Size) -> dict[str, Size]:
    """a and c of the half ellipse on the nearer face that just holds a whole one.

    It reaches as deep, and at its deepest point it is as blunt: c^2 / a is kept.
    """
    depth = np.minimum(centre, thickness - centre) + a
    return {"a": depth, "c": c * np.sqrt(depth / a)}
