"""The plane stress at an open hole."""

import math
from functools import partial

import numpy as np

from ..arrays import Array, Size, as_number
from ..cracks import Crack
from ..errors import InputError
from .formula import Formula
from .load import Load


def require_outside(y: Array, radius: Size) -> None:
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


def _formula(loads: dict[str, float], crack: Crack) -> Formula:
    return Formula(_stress, {"radius": getattr(crack, "radius", math.nan)}, loads)


def kirsch(radius: float, remote: float, transverse: float = 0.0) -> Load:
    """The stress(x, y) beside a hole in a wide plate (Kirsch 1898).

    `remote` acts normal to the crack plane and `transverse` along y. This is a plane field: it leaves out
    the few percent by which the real stress varies through the thickness.
    """
    if not 0 < as_number("radius", radius) < math.inf:
        raise InputError(f"radius = {radius:g} must be finite and greater than 0")
    loads = {"normal": as_number("remote", remote), "along": as_number("transverse", transverse)}
    if not all(map(math.isfinite, loads.values())):
        raise InputError("the remote and transverse stresses must be finite")
    body = {"radius": float(radius)}
    told = f"Kirsch's plane field for remote {remote:g}" + f" and transverse {transverse:g}" * bool(
        transverse
    )
    return Load(Formula(_stress, body, loads), partial(_formula, loads), body, told)
