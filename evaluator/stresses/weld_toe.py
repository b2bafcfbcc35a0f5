"""The stress under the toe of an uncracked joint, from the dataset `toe`.

With u = x / t, and lambda for the exponent of the toe's wedge, a unit load gives

    stress = u^(lambda - 1) * sum of c_j P_j(sqrt(u))
"""

from functools import lru_cache

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset
from ..catalogue.dataset import read_once
from ..catalogue.space import read_tables
from ..numerics.quadrature import legendre_values
from .formula import Formula
from .tables import StressProfile
from .term import Line

STRESS_TABLE, STRESS_TERMS = "stress", 14
# The u between which the stress is taken as straight, which misses it by under 0.05%.
_KNOTS = np.concatenate([[0], np.geomspace(1e-7, 0.1, 160)[:-1], np.linspace(0.1, 1, 91)])
_NEWTON_STEPS = 8


def wedge_exponent(angle: Size) -> Size:
    """The least root of sin(lambda w) + lambda sin(w) = 0, where the material spans w (Williams, 1952)."""
    wedge = np.pi + np.radians(angle)
    root = np.pi / (2 * wedge - np.pi)
    for _ in range(_NEWTON_STEPS):
        root -= (np.sin(root * wedge) + root * np.sin(wedge)) / (wedge * np.cos(root * wedge) + np.sin(wedge))
    return root


def stress_terms(u: Array, angle: float) -> Array:
    """(points, STRESS_TERMS)"""
    return u[:, None] ** (wedge_exponent(angle) - 1) * legendre_values(np.sqrt(u), STRESS_TERMS)


def straight_between_knots(coefficients: Array, angle: float) -> Array:
    """(loads, knots). At the toe itself the stress has the value that keeps the first piece's force."""
    values = coefficients @ stress_terms(_KNOTS[1:], angle).T
    return np.hstack([values[:, :1] * (2 / wedge_exponent(angle) - 1), values])


def joint_profile(coefficients: Array, thickness: float, angle: float) -> StressProfile:
    return StressProfile(thickness * _KNOTS, straight_between_knots(coefficients[None], angle)[0])


def unit_coefficients(dataset: Dataset, footprint_over_t: Size, angle: Size) -> Array:
    """(joints, membrane and bending, terms)"""
    table = read_once(dataset, read_tables)[STRESS_TABLE]
    joints = np.column_stack(np.broadcast_arrays(*map(np.ravel, (footprint_over_t, angle))))
    return table.values(table.grid.shares(joints)).reshape(-1, 2, STRESS_TERMS)


@lru_cache(maxsize=64)
def _unit_stresses(dataset: Dataset, footprint_over_t: float, angle: float) -> Array:
    return straight_between_knots(unit_coefficients(dataset, footprint_over_t, angle)[0], angle)


def _line(
    thickness: float, footprint: float, angle: float, loads: Array, pressure: float, dataset: Dataset
) -> Line:
    return "x", thickness * _KNOTS, loads @ _unit_stresses(dataset, footprint / thickness, angle) + pressure


def _stress(
    x: Array,
    y: Array,
    thickness: Size,
    footprint: Size,
    angle: Size,
    loads: Array,
    pressure: float,
    dataset: Dataset,
) -> Array:
    """Sizes are numbers, or columns for points (joints, points)."""
    joints = np.column_stack(np.broadcast_arrays(*map(np.ravel, (thickness, footprint, angle)))).tolist()
    lines = (_line(t, width, flank, loads, pressure, dataset) for t, width, flank in joints)
    rows = x.reshape(len(joints), -1)
    return np.reshape([np.interp(row, *line[1:]) for row, line in zip(rows, lines)], x.shape)


class ToeStress(Formula):
    """It is singular at the toe, and so is integrated as a profile is."""

    is_depth_only = True

    @classmethod
    def of(
        cls, sizes: dict[str, Size], membrane: float, bending: float, pressure: float, dataset: Dataset
    ) -> "ToeStress":
        constants = {"loads": np.array([membrane, bending]), "pressure": pressure, "dataset": dataset}
        return cls(_stress, sizes, constants)

    def line(self) -> Line | None:
        if self.body_count is not None:
            return None
        thickness, footprint, angle = map(float, self._sizes.values())
        return _line(thickness, footprint, angle, **self._constants)

    def breaks(self) -> tuple[Array, Array]:
        """Of many bodies, it says only that there are some, as each body is then taken alone."""
        return np.min(self._sizes["thickness"]) * _KNOTS, np.empty(0)
