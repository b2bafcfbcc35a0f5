"""The weight functions of Kou et al. (2020) for a surface crack, with the corrections in docs/papers.md.

Each follows from two reference factors: K = sqrt(pi a / Q) Z_n under the stress (1 - x/a)^n, n = 0 and 1.
"""

import itertools
from collections.abc import Iterable

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder
from ..catalogue.dataset import stored_arrays
from ..catalogue.grid_table import Table, irwin_trend
from ..cracks import SurfaceCrack
from ..cracks.family import SURFACE_MARGIN_DEG
from ..cracks.front import FrontPoints
from ..errors import InputError
from ..numerics.adaptive_ellipse import varies_with_y
from ..stresses.term import Term
from .full.plate import GradedForm
from .line import LineWeight, LineWeightFunction

# Nearer the deepest point than this, the general form has no digits left for the sliver beyond the point.
DEEPEST_MARGIN_DEG = 0.05
TABLE_ANGLES = (SURFACE_MARGIN_DEG, 15.0, 30.0, 45.0, 60.0, 75.0, 90.0)
TABLE_COLUMNS = ["a/c", "a/t", "modulus_ratio", "phi_deg", "point", "Z0", "Z1", "D1", "D2", "D3", "D4"]


def shape_factor(a_over_c: Array | float) -> Array:
    """Q, in the handbooks' approximation."""
    return 1 + 1.464 * np.minimum(a_over_c, 1 / np.maximum(a_over_c, 1)) ** 1.65


def point_name(degrees: float) -> str:
    if degrees <= SURFACE_MARGIN_DEG:
        return "surface"
    return "deepest" if degrees >= 90 - DEEPEST_MARGIN_DEG else "general"


def d_coefficients(degrees: float, q: float, z0: float, z1: float) -> list[float]:
    """D1 to D3 at the surface and deepest points; DP1 to DP4 at a general point."""
    if point_name(degrees) == "surface":
        g0, g1 = np.pi * z0 / (2 * np.sqrt(q)), np.pi * z1 / (2 * np.sqrt(q))
        return [
            -105 / 8 * g0 + 945 / 32 * g1 - 15,
            105 / 2 * g0 - 1575 / 16 * g1 + 35,
            -315 / 8 * g0 + 2205 / 32 * g1 - 21,
        ]
    if point_name(degrees) == "deepest":
        y0, y1 = np.pi * z0 / np.sqrt(2 * q), np.pi * z1 / np.sqrt(2 * q)
        return [
            665 / 64 * y0 - 945 / 64 * y1 - 11,
            -1715 / 96 * y0 + 945 / 32 * y1 + 49 / 3,
            273 / 64 * y0 - 441 / 64 * y1 - 21 / 5,
        ]
    s = np.sin(np.radians(degrees))
    f, w0, w1 = 1 / s - 1, np.pi * z0 / np.sqrt(8 * q * s), np.pi * z1 / np.sqrt(8 * q * s)
    first = (105 * w1 - 60 * (1 - s) * w0 - 16 * s * f**1.5 + 16 * s - 36) / (18 + 8 * s)
    e4 = 5 - 7.5 * (w0 - (4 + 2 * first) / 5) / np.sqrt(f)
    return [first, first / 3 - 1, -(1 + e4) / f, e4 / f**2]


def _series(u: Array, d: list[float]) -> Array:
    return np.polynomial.polynomial.polyval(u, [1, *d]) / np.sqrt(u)


def line_weight(a: float, degrees: float, d: list[float]) -> LineWeight:
    if point_name(degrees) == "surface":
        return LineWeight([0, a], lambda x: 2 / np.sqrt(np.pi * a) * _series(x / a, d))
    if point_name(degrees) == "deepest":
        return LineWeight([0, a], lambda x: np.sqrt(2 / (np.pi * a)) * _series(1 - x / a, d))
    depth = a * np.sin(np.radians(degrees))

    def density(x: Array) -> Array:
        u = np.maximum(np.abs(x - depth) / depth, np.finfo(float).eps)
        return np.sqrt(2 / (np.pi * depth)) * np.where(x < depth, _series(u, d[:2]), _series(u, d[2:]))

    return LineWeight([0, depth, a], density)


def reference_factors(table: Table, geometry: tuple[float, ...], degrees: float) -> Array:
    """Z_0 and Z_1. They are interpolated, and not the D's, which diverge toward both ends of the front."""
    k = table.values(table.grid.shares(np.array([geometry])), degrees)[0]
    return k * irwin_trend(np.radians(degrees), 1 / geometry[0]) * np.sqrt(shape_factor(geometry[0]) / np.pi)


def table_rows(table: Table, geometries: Iterable[tuple[float, ...]]) -> list[list[float | str | None]]:
    """The reference factors and D's, under `TABLE_COLUMNS`."""
    rows: list[list[float | str | None]] = []
    for geometry, degrees in itertools.product(geometries, TABLE_ANGLES):
        z0, z1 = reference_factors(table, geometry, degrees).tolist()
        d = d_coefficients(degrees, float(shape_factor(geometry[0])), z0, z1)
        rows.append([*geometry, degrees, point_name(degrees), z0, z1, *map(float, d), *[None] * (4 - len(d))])
    return rows


def read_table(dataset: Dataset) -> Table:
    return Table(stored_arrays(dataset), "reference", str(dataset))


class KouWeightFunction(LineWeightFunction):
    @staticmethod
    def _kinds(crack: SurfaceCrack, side: str) -> list[str]:
        return ["kou2020"]

    def __init__(self, crack: SurfaceCrack, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        table = self._read(read_table)
        geometry = tuple(GradedForm().ratios(crack, "").values())
        self._weights = []
        for degrees in np.minimum(front.at, 180 - front.at).tolist():
            z0, z1 = reference_factors(table, geometry, degrees)
            d = d_coefficients(degrees, float(shape_factor(geometry[0])), z0, z1)
            self._weights.append(line_weight(crack.a, degrees, d))

    def _k(self, stress: Term, fine: bool) -> Array:
        if not stress.is_depth_only and varies_with_y(stress.values_at, self.crack.a, self.crack.c, 2):
            raise InputError(
                "the stress varies with y, but method kou2020 takes stress that varies with depth x only; "
                "use the default method"
            )
        return super()._k(stress, fine)
