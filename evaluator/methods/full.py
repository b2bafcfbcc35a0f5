"""Full weight functions of surface and corner cracks: the singular kernel plus a stored correction."""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..catalogue.grid_table import Table, irwin_trend
from ..cracks import CornerCrack, SurfaceCrack
from ..cracks.front import FrontPoints
from ..numerics.adaptive_ellipse import PointWeight
from ..numerics.basis import basis
from ..numerics.interpolation import lagrange, require_within
from ..numerics.kernel import KernelRule, chord_integrals, kernel
from ..numerics.quadrature import gauss
from ..numerics.smooth_points import COLUMNS, QUARTER_SIGNS, smooth_points
from ..stresses.field import Field, Stress
from .ellipse import EllipseWeightFunction

# Up to this 2c/width a plate counts as wide; docs/accuracy.md gives the effect on K.
WIDE_PLATE = 0.04
QUARTERS = {"surface": 2, "graded": 2, "corner": 1}
# A batch reads the kernel's weights from a table over a/c, which these nodes give to 1e-10.
ASPECT_NODES = 40
CRACKS_AT_ONCE = 128


def ratios(crack: Any, kind: str) -> tuple[float, float, float]:
    """The crack's place on a dataset's axes."""
    if kind == "graded":
        require_within("2c/width", 2 * crack.c / crack.width, 0, WIDE_PLATE, "the datasets for a wide plate")
    third = crack.modulus_ratio if kind == "graded" else QUARTERS[kind] * crack.c / crack.width
    return crack.a / crack.c, crack.a / crack.thickness, third


@cache
def basis_at_points(quarters: int) -> Array:
    """(weighted points, terms)"""
    points = smooth_points(quarters)
    return basis(quarters).values(points.xi[: points.weighted], points.eta[: points.weighted])


class _Angle:
    """One angle of at most 90 degrees, for any geometry. Lengths are in units of a."""

    def __init__(self, table: Table, quarters: int, degrees: float) -> None:
        self._table, self._quarters, self._degrees, self.phi = table, quarters, degrees, np.radians(degrees)
        self._rule = KernelRule(smooth_points(quarters), self.phi)

    @cached_property
    def _tabulated(self) -> tuple[Array, Array]:
        low, high = -np.log(self._table.grid.axes[0].nodes[[-1, 0]])
        log_c = low + (high - low) * gauss(ASPECT_NODES)[0]
        return log_c, self._rule.weights(np.exp(log_c))

    def correction(self, shares: Array, c: Array) -> Array:
        return self._table.values(shares, self._degrees) * irwin_trend(self.phi, c)[:, None]

    def weights(self, correction: Array, c: Array, batch: bool = False) -> Array:
        """(cracks, weighted points)"""
        singular = (
            lagrange(self._tabulated[0], np.log(c)) @ self._tabulated[1] if batch else self._rule.weights(c)
        )
        return (
            singular + (correction @ basis_at_points(self._quarters).T) * smooth_points(self._quarters).dome
        )


class _Library:
    def __init__(self, dataset: Dataset) -> None:
        self.table, self.quarters = (
            Table(dataset._arrays(), "correction", str(dataset)),
            QUARTERS[dataset.kind],
        )
        self.angle = lru_cache(maxsize=256)(lambda degrees: _Angle(self.table, self.quarters, degrees))


def _mirrored(weights: Array) -> Array:
    """Exchanges a surface crack's two quarters, along the last axis."""
    return np.roll(weights, weights.shape[-1] // 2, axis=-1)


class FullWeightFunction(EllipseWeightFunction):
    @staticmethod
    def _kind(crack: SurfaceCrack | CornerCrack) -> str:
        if isinstance(crack, CornerCrack):
            return "corner"
        return "surface" if crack.modulus_ratio == 1 else "graded"

    def __init__(self, crack: SurfaceCrack | CornerCrack, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        library: _Library = self._read(_Library)
        points = self._points = smooth_points(library.quarters)
        shares = library.table.grid.shares(np.array([ratios(crack, self._kind(crack))]))
        c = np.array([crack.c / crack.a])
        self.x, self.y = crack.a * points.xi, crack.c * points.eta
        self.matrix, self._corrections = np.zeros((len(front.at), len(self.x))), []
        for row, degrees in zip(self.matrix, front.at.tolist()):
            angle = library.angle(min(degrees, 180 - degrees))
            self._corrections.append(angle.correction(shares, c))
            weights = np.sqrt(crack.a) * angle.weights(self._corrections[-1], c)[0]
            row[: points.weighted] = _mirrored(weights) if degrees > 90 else weights

    def _point_weights(self) -> list[PointWeight]:
        return [
            self._point_weight(phi, d[0]) for phi, d in zip(np.radians(self._front.at), self._corrections)
        ]

    def _point_weight(self, phi: float, correction: Array) -> PointWeight:
        points, c = self._points, self.crack.c / self.crack.a
        terms = basis(points.quarters)
        correction = np.where(terms.odd & (phi > np.pi / 2), -correction, correction)

        def across(theta: Array) -> Array:
            chord, t = np.cos(theta), np.outer(QUARTER_SIGNS[: points.quarters], points.t).ravel()
            smooth = terms.sum(correction, np.sin(theta)[:, None], np.outer(chord, t))
            singular = chord_integrals(points.quarters, min(phi, np.pi - phi), c, theta)
            return singular + chord**3 * (
                smooth.reshape(len(theta), -1, COLUMNS).sum(axis=1) @ points.t_weights
            )

        return PointWeight(
            phi,
            lambda xi, eta: kernel(points.quarters, phi, c, xi, eta) + terms.sum(correction, xi, eta),
            across,
        )

    @classmethod
    def _many(
        cls,
        cracks: Sequence[Any],
        stress: Stress,
        front: FrontPoints,
        data: Folder | Dataset,
        resolution: str,
    ) -> Array | None:
        field = Field(stress)
        if field.table or resolution != "standard":
            return None
        k, kinds = np.empty((len(cracks), len(front.at))), np.array([cls._kind(crack) for crack in cracks])
        for kind in np.unique(kinds).tolist():
            dataset, members = dataset_of_kind(kind, data), np.flatnonzero(kinds == kind)
            for first in range(0, len(members), CRACKS_AT_ONCE):
                rows = members[first : first + CRACKS_AT_ONCE]
                k[rows], smooth = _batch(dataset, [cracks[row] for row in rows], field, front.at)
                for row in rows[~smooth]:
                    k[row] = cls(cracks[row], front, dataset).sif(stress)
        return k


def _batch(dataset: Dataset, cracks: list[Any], field: Field, at: Array) -> tuple[Array, Array]:
    """K, and for which cracks the stress is smooth enough that it holds."""
    library = dataset._read(_Library)
    points = smooth_points(library.quarters)
    shares = library.table.grid.shares(np.array([ratios(crack, dataset.kind) for crack in cracks]))
    a, c = np.array([(crack.a, crack.c) for crack in cracks]).T
    stress = field(np.outer(a, points.xi), np.outer(c, points.eta))
    k = np.empty((len(cracks), len(at)))
    for column, degrees in enumerate(at.tolist()):
        angle = library.angle(min(degrees, 180 - degrees))
        weights = angle.weights(angle.correction(shares, c / a), c / a, batch=True)
        weights = _mirrored(weights) if degrees > 90 else weights
        k[:, column] = np.einsum("cp,cp->c", weights, stress[:, : points.weighted])
    return k * np.sqrt(a)[:, None], points.is_smooth(stress)
