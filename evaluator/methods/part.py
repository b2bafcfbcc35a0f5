"""The full weight function of a crack whose face a solid clips.

It is that of a reference ellipse, times `ClippedEllipse.gain`, under the forces pulled back to that
ellipse: a piece of it carries the force that acts on the piece of the crack that it stands for.
"""

import math
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Size
from ..catalogue import Dataset, Folder
from ..catalogue.grid_table import irwin_trend
from ..catalogue.space import Ratios, read_tables
from ..cracks import PartCrack, RoundBarCrack, family_of
from ..cracks.base import EllipticalCrack
from ..cracks.front import FrontPoints
from ..cracks.many import CrackArray
from ..cracks.part import clipped_face
from ..numerics.clipped import ClippedEllipse
from ..numerics.frame import Frame
from ..numerics.interpolation import require_within
from ..numerics.quadrature import NO_BREAKS
from ..numerics.smooth_points import smooth_points
from ..stresses.term import Term
from .base import Prepared
from .full.face import Face
from .full.form import Form, nearness
from .full.weight import FullWeightFunction

# On a curved face psi differs from crack to crack. K is taken at the multiples of this step on either side
# of it, whose weights are kept from one crack to the next.
STEP_DEG = 0.5
# Modes II and III are warned of where they would add this share to the K that drives the crack.
MOST_LEFT_OUT = 0.02
# Up to this total degree in x and y, a stress is smooth, whatever the map makes of it at the origin.
PLAIN_DEGREE = 4


def mixed_mode_warning(sliding: float, tearing: float) -> str:
    """For K_II / K_I and K_III / K_I; empty if they do not matter.

    The equivalent K is K_I / 2 + sqrt(K_I^2 + 4 (1.155 K_II)^2 + 4 K_III^2) / 2 (Richard and others, 2005).
    """
    added = (math.hypot(1, 2 * 1.155 * sliding, 2 * tearing) - 1) / 2
    return (added > MOST_LEFT_OUT) * (
        "K is mode I, from the normal stress alone, but this part is not symmetric about the crack: under "
        f"face pressure, K_II / K_I reaches {sliding:.2g}, and K_III / K_I {tearing:.2g}. That adds up to "
        f"{added:.0%} to an equivalent K, so allow for it, as with --stress-factor in a life"
    )


class PartForm(Form):
    """`deepest` is where the section ends along x. K follows a power of a, and of what is left."""

    kind, symmetric = "part", False

    def __init__(self, quarters: int, deepest: float) -> None:
        self.quarters, self._deepest = quarters, deepest

    def ratios(self, crack: Any, side: str) -> Ratios:
        return family_of(crack).ratios(crack)

    def features(self, ratios: Ratios) -> list[Size]:
        return [np.log(ratios["a"] / (1.05 * self._deepest - ratios["a"])), np.log(ratios["a/c"])]

    def require_covered(self, dataset: Dataset, ratios: Ratios, owner: str = "") -> None:
        unit = f", in {dataset.manifest['study']['part']['length_unit']}"
        for axis, value in ratios.items():
            low, high = dataset.ranges[axis]
            require_within(axis, value, low, high, f"{dataset}{unit * (axis == 'a')}")


class BarForm(Form):
    kind, symmetric = "bar", False

    def ratios(self, crack: Any, side: str) -> Ratios:
        return family_of(crack).ratios(crack)

    def features(self, ratios: Ratios) -> list[Size]:
        """The last grows with c^2 / (a D), which says how much of the ellipse the surface cuts off."""
        depth, shape = ratios["a/diameter"], ratios["a/c"]
        return [nearness(depth, 1.0), np.log(shape), np.log1p(2 * depth / shape**2)]


class _PulledBack(Term):
    """The stress on the reference ellipse, by lengths along its semi-axes."""

    def __init__(self, stress: Term, face: ClippedEllipse) -> None:
        self._stress, self._face = stress, face

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        face = self._face
        xi, eta = np.broadcast_arrays(np.divide(x, face.a), np.divide(y, face.a * face.aspect))
        true_x, true_y, area_ratio = face.place_polar(np.hypot(xi, eta), np.arctan2(xi, eta))
        return self._stress.values_at(true_x, true_y) / area_ratio

    def breaks(self) -> tuple[Array, Array] | None:
        """The map bends a table's lines, so they are only a guide to where its rows should crowd."""
        breaks = self._stress.breaks()
        if breaks is None or not self._stress.is_continuous:
            return None
        return breaks[0][:: 1 + len(breaks[0]) // 200], NO_BREAKS


def _neighbours(psi: Array, low: float, high: float) -> tuple[Array, Array]:
    """The multiples of the step around each angle, and each angle's shares of them, (angles, multiples)."""
    steps = (psi / STEP_DEG).round(6).clip(low / STEP_DEG, high / STEP_DEG)
    nodes = np.union1d(np.floor(steps), np.ceil(steps))
    return nodes * STEP_DEG, np.maximum(1 - np.abs(steps[:, None] - nodes), 0)


@cache
def _polar_points(quarters: int) -> tuple[Array, Array]:
    points = smooth_points(quarters)
    return np.hypot(points.xi, points.eta), np.arctan2(points.xi, points.eta)


class PartWeightFunction(FullWeightFunction):
    _kinds = staticmethod(Prepared._kinds)

    @staticmethod
    def _ratios(cracks: EllipticalCrack, side: str, dataset: Dataset) -> Ratios:
        return family_of(cracks).ratios(cracks)

    def __init__(self, crack: PartCrack | RoundBarCrack, front: FrontPoints, data: Folder | Dataset) -> None:
        Prepared.__init__(self, crack, front, data)
        assert self.dataset is not None
        self._clipped = face = clipped_face(crack)
        form = BarForm() if self.dataset.kind == "bar" else PartForm(face.quarters, face.outline.depths[1])
        ratios = form.ratios(crack, "")
        form.require_covered(self.dataset, ratios)
        stored = self._read(read_tables)["correction"].front.nodes
        psi = face.psi_deg(front.at).round(4).clip(stored[0], stored[-1])
        nodes, shares = (psi, np.eye(len(psi))) if face.is_flat else _neighbours(psi, stored[0], stored[-1])

        trend = irwin_trend(np.radians(nodes), face.aspect)
        self._mix = shares * (face.gain(psi) * irwin_trend(np.radians(psi), face.aspect))[:, None] / trend
        shapes = form.shapes(self.dataset, ratios, tuple(nodes.tolist()), None, "")
        frame = Frame(crack.a, crack.a * face.aspect, y_sign=-1.0 if face.mirrored and face.is_flat else 1.0)
        correction = shapes * (trend * np.sqrt(crack.a))[:, None, None]
        aspects = np.full((len(nodes), 1), face.aspect)
        self._faces = [Face(frame, face.quarters, correction, tuple(nodes.tolist()), aspects)]

    @cached_property
    def _mapped(self) -> Array:
        return np.array(self._clipped.place_polar(*_polar_points(self._clipped.quarters)))

    @cached_property
    def _places(self) -> Array:
        return self._mapped[:2]

    @cached_property
    def matrix(self) -> Array:  # type: ignore[override]
        return self._mix @ self._face_matrix() / self._mapped[2]

    def _is_smooth(self, stress: Array, grain: float) -> bool:
        if super()._is_smooth(stress, grain):
            return True
        if self._clipped.is_flat:
            return False
        x, y = self._places / np.abs(self._places).max(axis=1, keepdims=True)
        degrees = np.add.outer(*2 * [np.arange(PLAIN_DEGREE + 1)]).ravel()
        powers = np.polynomial.polynomial.polyvander2d(x, y, [PLAIN_DEGREE] * 2)[:, degrees <= PLAIN_DEGREE]
        rest = stress - powers @ np.linalg.solve(powers.T @ powers, powers.T @ stress)
        return bool(smooth_points(self._clipped.quarters).unresolved(rest) <= grain * np.abs(stress).max())

    def _refined(self, stress: Term) -> Array:
        seen = stress if self._clipped.is_flat else _PulledBack(stress, self._clipped)
        return super()._refined(seen) @ self._mix.T

    def _table_k(self, stress: Term) -> Array:
        return self._mix @ super()._table_k(stress) if self._clipped.is_flat else self._refined(stress)[0]

    def _values(self, x: Array, y: Array) -> Array:
        face = self._clipped
        xi, eta = face.reference(x, y)
        reference = super()._values(*self._faces[0].frame.place(xi, eta))
        values = np.tensordot(self._mix, reference, 1)
        return np.where(face.holds(x, y), values, np.nan)

    @staticmethod
    def _quick_for_polynomials(front: FrontPoints) -> bool:
        return False

    @classmethod
    def _many(cls, cracks: CrackArray, stress: Term, front: FrontPoints, data: Folder | Dataset) -> None:
        return None
