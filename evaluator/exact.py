"""Plane weight functions that are known exactly (Bueckner 1970; Rice 1972). Forces are per unit thickness."""

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array, as_number, finite_array
from .cracks import CentreCrack
from .errors import InputError
from .methods.line_forms import TWO_TIPS

__all__ = ["centre_crack_forces", "semi_infinite_fields", "semi_infinite_forces"]


def checked_poisson(poisson: float) -> float:
    if not -1 < as_number("poisson", poisson) < 0.5:
        raise InputError(f"poisson = {poisson:g} must lie between -1 and 0.5")
    return float(poisson)


def _alike(**columns: ArrayLike) -> tuple[Array, ...]:
    arrays = [finite_array(name, values) for name, values in columns.items()]
    if len({len(array) for array in arrays} - {1}) > 1:
        raise InputError(f"{', '.join(columns)} must have the same length")
    return np.broadcast_arrays(*arrays)


def centre_crack_forces(a: float, x: ArrayLike, force: ArrayLike) -> Array:
    """K at x = -a and x = +a of a crack in an infinite plate, opened by pairs of forces at `x`."""
    a, (at, forces) = CentreCrack(a).a, _alike(x=x, force=force)
    if (np.abs(at) >= a).any():
        raise InputError(
            f"a force at x = {at[np.abs(at).argmax()]:g} is not on the crack, between {-a:g} and {a:g}"
        )
    return TWO_TIPS.singular(np.outer([-1, 1], at / a)) @ forces / np.sqrt(a)


def semi_infinite_fields(
    x: ArrayLike, y: ArrayLike, *, poisson: float = 0.3, plane_stress: bool = False
) -> Array:
    """h[mode, component, point] of a crack along x < 0: K_I and K_II per unit force along x and y.

    On the crack, y = 0.0 is the upper face and y = -0.0 the lower.
    """
    nu, (xs, ys) = checked_poisson(poisson), _alike(x=x, y=y)
    r, t = np.hypot(xs, ys), np.arctan2(ys, xs)
    if not r.all():
        raise InputError("the weight function is infinite at the tip, x = y = 0")
    kappa = (3 - nu) / (1 + nu) if plane_stress else 3 - 4 * nu
    cosine, sine = np.cos(t / 2), np.sin(t / 2)
    even, odd = np.sin(t) * np.sin(1.5 * t), np.sin(t) * np.cos(1.5 * t)
    fields = [
        [(1 - kappa) * cosine + even, (kappa + 1) * sine - odd],
        [(kappa + 1) * sine + odd, (kappa - 1) * cosine + even],
    ]
    return np.array(fields) / ((kappa + 1) * np.sqrt(2 * np.pi * r))


def semi_infinite_forces(
    x: ArrayLike,
    y: ArrayLike,
    fx: ArrayLike,
    fy: ArrayLike,
    *,
    poisson: float = 0.3,
    plane_stress: bool = False,
) -> Array:
    """K_I and K_II of a crack along x < 0, under point forces anywhere in the body."""
    xs, ys, *forces = _alike(x=x, y=y, fx=fx, fy=fy)
    return np.tensordot(semi_infinite_fields(xs, ys, poisson=poisson, plane_stress=plane_stress), forces)
