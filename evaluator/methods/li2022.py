"""The point weight function of Li et al. (2022) for a quarter-circular corner crack.

The paper's x is our y. Tip A is at phi = 2.5, tip B at 87.5; psi = a/thickness and omega = a/width.
"""

import csv
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder
from ..cracks import CornerCrack
from ..cracks.front import FrontPoints
from ..errors import OutOfRangeError
from ..numerics.adaptive_ellipse import PointWeight
from ..numerics.frame import Frame
from ..numerics.interpolation import RANGE_SLACK, require_within
from ..numerics.quadrature import gauss
from ..numerics.smooth_points import smooth_points
from .base import block_diagonal
from .ellipse import EllipseWeightFunction

TIPS = {2.5: "A", 87.5: "B"}
SURFACES_FILE = "response_surfaces.csv"
PI_COLUMNS = [f"Pi{term}_{tip}" for tip in TIPS.values() for term in (1, 2, 3)]
# Pi reaches 16, and this many points per direction then give K to 1e-6.
POLAR_POINTS = 24


def _terms(xi: Array, eta: Array, gap: Array) -> Array:
    """What multiplies 1, Pi1, Pi2 and Pi3, where gap = 1 - r."""
    chord = gap * (2 - gap)
    return np.array(
        [np.ones_like(gap), np.sqrt(gap), 1 - xi / np.sqrt(chord + xi**2), 1 - eta / np.sqrt(chord + eta**2)]
    )


@cache
def polar_rule(degrees: float) -> tuple[Array, Array, Array]:
    """xi, eta, and the weights (4, points) of the four basic integrals, for K / sqrt(a)."""
    theta, (s, ds) = np.radians(degrees), gauss(POLAR_POINTS)
    gap, spans = s[:, None] ** 4, np.array([np.pi / 2 - theta, -theta])[:, None, None]
    r, reach = 1 - gap, np.arcsinh(spans / gap)
    turn = gap * np.sinh(reach * s)
    area = (4 * s**3 * ds)[:, None] * gap * np.cosh(reach * s) * np.abs(reach) * ds * r
    images = sum(
        1 / (gap**2 + 4 * r * np.sin(g / 2) ** 2) for g in (turn, turn + 2 * theta, np.pi - turn - 2 * theta)
    )
    xi, eta = r * np.sin(theta + turn), r * np.cos(theta + turn)
    weights = _terms(xi, eta, np.broadcast_to(gap, xi.shape)) * np.sqrt(gap * (2 - gap)) * images * area
    return xi.ravel(), eta.ravel(), weights.reshape(4, -1) / np.pi**1.5


def _point_weight(degrees: float, pi: Array) -> PointWeight:
    theta = np.radians(degrees)

    def reduced(xi: Array, eta: Array) -> Array:
        xi, eta = np.broadcast_arrays(xi, eta)
        # The paper leaves out the image in both faces at once, and its Pi's absorb that.
        flips = ((1, 1), (-1, 1), (1, -1))
        images = sum(1 / ((xi - i * np.sin(theta)) ** 2 + (eta - j * np.cos(theta)) ** 2) for i, j in flips)
        return (
            images
            * np.tensordot([1, *pi], _terms(xi, eta, np.maximum(1 - np.hypot(xi, eta), 0)), 1)
            / np.pi**1.5
        )

    return PointWeight(theta, reduced)


@dataclass
class _Quarter:
    frame: Frame
    tips: list[tuple[float, Array]]  # each one's angle and Pi
    quarters: int = 1

    def point_weights(self) -> list[PointWeight]:
        return [_point_weight(*tip) for tip in self.tips]


class ResponseSurfaces:
    """Pi as polynomials in psi and omega, read from the layout of the paper's Table 3."""

    def __init__(self, dataset: Dataset) -> None:
        rows = list(csv.DictReader(dataset._files[SURFACES_FILE].decode().splitlines()))
        self.powers = np.array([[int(row["psi_power"]), int(row["omega_power"])] for row in rows])
        self.coefficients = np.asarray_chkfinite([[float(row[name]) for name in PI_COLUMNS] for row in rows])
        self._ranges, self._owner = {axis: dataset.ranges[axis] for axis in ("a/t", "a/width")}, str(dataset)

    def __call__(self, psi: float, omega: float) -> Array:
        """(tips, 3)"""
        for (axis, (low, high)), value in zip(self._ranges.items(), (psi, omega)):
            require_within(axis, value, low, high, self._owner)
        return ((np.array([psi, omega]) ** self.powers).prod(axis=1) @ self.coefficients).reshape(2, 3)


class LiWeightFunction(EllipseWeightFunction):
    @staticmethod
    def _kinds(crack: CornerCrack, side: str) -> list[str]:
        return ["li2022"]

    def __init__(self, crack: CornerCrack, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        a, at = crack.a, front.at.tolist()
        if abs(a / crack.c - 1) > RANGE_SLACK:
            raise OutOfRangeError(
                f"a/c = {a / crack.c:g}, but method li2022 needs a/c = 1; use the default method"
            )
        if set(at) - set(TIPS):
            raise OutOfRangeError(
                f"phi_deg = {min(set(at) - set(TIPS)):g}, but method li2022 gives K at its two tips only, "
                "2.5 and 87.5; use the default method"
            )
        pi = dict(zip(TIPS, self._read(ResponseSurfaces)(a / crack.thickness, a / crack.width)))
        points, tips = smooth_points(1), [(degrees, pi[degrees]) for degrees in at]
        self._faces = [_Quarter(Frame(a, a), tips)]
        xi, eta, basic = zip(*map(polar_rule, at))
        self.x = a * np.concatenate([points.xi, *xi])
        self.y = a * np.concatenate([points.eta, *eta])
        rows = block_diagonal(
            [np.sqrt(a) * np.array([1, *pi]) @ weights for (_, pi), weights in zip(tips, basic)]
        )
        self.matrix = np.pad(rows, ((0, 0), (len(points.xi), 0)))
