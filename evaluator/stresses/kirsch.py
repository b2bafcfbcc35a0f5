"""Stress at an open hole."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, as_number
from ..errors import InputError


def kirsch(radius: float, remote: float, transverse: float = 0.0) -> Callable[[ArrayLike, ArrayLike], Array]:
    """The stress(x, y) beside a hole in a wide plate (Kirsch 1898).

    `remote` acts normal to the crack plane and `transverse` along y. This is a plane field: it leaves out
    the few percent by which the real stress varies through the thickness.
    """
    if not 0 < as_number("radius", radius) < math.inf:
        raise InputError(f"radius = {radius:g} must be finite and greater than 0")
    normal, along = as_number("remote", remote), as_number("transverse", transverse)

    def stress(x: ArrayLike, y: ArrayLike) -> Array:
        if np.abs(y).min(initial=radius) < radius * (1 - 1e-9):
            raise InputError(
                f"y = {np.abs(y).min():g} lies inside the hole of radius {radius:g}; y runs from its axis"
            )
        near = (radius / np.asarray(y, float)) ** 2
        return normal * (1 + near / 2 + 1.5 * near**2) + along * (near / 2 - 1.5 * near**2)

    return stress
