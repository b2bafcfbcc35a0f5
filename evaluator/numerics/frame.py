"""Where an elliptical face lies in its body."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array, Size

# The signs of xi and eta in each quarter. A corner crack has the first, and a surface crack the first two.
QUARTER_SIGNS = np.array([[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]])


def _column(value: object) -> Any:
    return value[:, None] if isinstance(value, np.ndarray) else value


@dataclass(frozen=True)
class Frame:
    """The face is xi^2 + eta^2 <= 1, with xi measured from a free surface. Sizes may be arrays of cracks.

    A point of its front is xi = sin(psi), eta = cos(psi).
    """

    a: Any  # the semi-axis along xi
    c: Any  # and along eta
    x: Any = 0.0  # of the centre
    y: Any = 0.0
    x_sign: float = 1.0
    y_sign: float = 1.0
    turned: bool = False  # xi runs along y, and eta along x

    def moved(self, u: Array, v: Size) -> tuple[Array, Array]:
        """x and y at lengths u along xi and v along eta."""
        along_x, along_y = (v, u) if self.turned else (u, v)
        return _column(self.x) + self.x_sign * along_x, _column(self.y) + self.y_sign * along_y

    def place(self, xi: Array, eta: Array) -> tuple[Array, Array]:
        """(points,) for one crack, or (cracks, points)."""
        return self.moved(_column(self.a) * xi, _column(self.c) * eta)

    def lengths(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The inverse of `moved`, for one crack."""
        along_x, along_y = self.x_sign * (x - self.x), self.y_sign * (y - self.y)
        return (along_y, along_x) if self.turned else (along_x, along_y)

    def psi(self, phi_deg: Array) -> Array:
        return 90 - self.x_sign * phi_deg if self.turned else self.x_sign * phi_deg


def folded(psi_deg: float) -> tuple[float, int]:
    """The mirror image of an angle in the first quarter, and the quarter that it came from."""
    size = abs(psi_deg)
    return min(size, 180 - size), 2 * (psi_deg < 0) + (size > 90)
