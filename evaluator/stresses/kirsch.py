"""The plane stress at an open hole."""

import math
from typing import Any

import numpy as np

from ..arrays import Array, as_number
from ..errors import InputError
from .algebra import Formula


def require_outside(y: Array, radius: Any) -> None:
    inside = np.abs(y) < radius * (1 - 1e-9)
    if inside.any():
        raise InputError(
            f"y = {np.round(y[inside][0], 9) + 0:g} lies inside the hole of radius "
            f"{np.broadcast_to(radius, y.shape)[inside][0]:g}; y runs from its axis"
        )


def _stress(x: Array, y: Array, radius: float, normal: float, along: float) -> Array:
    require_outside(y, radius)
    near = (radius / y) ** 2
    return normal * (1 + near / 2 + 1.5 * near**2) + along * (near / 2 - 1.5 * near**2)


def kirsch(radius: float, remote: float, transverse: float = 0.0) -> Formula:
    """The stress(x, y) beside a hole in a wide plate (Kirsch 1898).

    `remote` acts normal to the crack plane and `transverse` along y. This is a plane field: it leaves out
    the few percent by which the real stress varies through the thickness.
    """
    if not 0 < as_number("radius", radius) < math.inf:
        raise InputError(f"radius = {radius:g} must be finite and greater than 0")
    loads = {"normal": as_number("remote", remote), "along": as_number("transverse", transverse)}
    if not all(map(math.isfinite, loads.values())):
        raise InputError("the remote and transverse stresses must be finite")
    return Formula(_stress, {"radius": float(radius)}, loads)
