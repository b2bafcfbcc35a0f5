"""A crack through a cylinder's wall, under the stress linearised through that wall."""

import math
from collections.abc import Sequence

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import ThroughWallCrack
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.mesh import Mesh
from weightfn.numerics.linearising import Linearised, face_shares
from weightfn.numerics.quadrature import panel_rule

from .analyses import SolidAnalysis, StressFunction
from .supports import EVEN, ODD

POINTS_PER_CELL = 4


class ThroughWallAnalysis(SolidAnalysis):
    """K is sqrt(J E), and is given as the two ends of its least-squares line through the wall."""

    def __init__(
        self, crack: ThroughWallCrack, mesh: Mesh, poisson: float, backend: str | None = None
    ) -> None:
        super().__init__(crack, mesh, poisson, backend)
        self._crack = crack

    def _linearised(self, stress: StressFunction) -> StressFunction:
        c, thickness = self._crack.c, self._crack.thickness
        line = Linearised(stress, thickness, None, np.linspace(-c, c, 9))

        def straight(x: Array, y: Array) -> Array:
            # The cells stand in rows through the wall, which share their y but for round-off.
            rows, row = np.unique((y / c).round(13), return_inverse=True)
            near, far = np.moveaxis(line(c * rows)[row.reshape(y.shape)], -1, 0)
            return near + (far - near) * x / thickness

        return straight

    def _on_face(self, stresses: Sequence[StressFunction], sign: float) -> Array:
        return super()._on_face([self._linearised(stress) for stress in stresses], sign)

    def face_k(self, loads: Array, parity: int) -> Array:
        """(2, loads) at the tip y = +c, for loads of one symmetry class at the model's points."""
        u, du = panel_rule(self.mesh.fronts[0].parameter[::2], POINTS_PER_CELL)
        # The front does not touch the plane of symmetry, so all of its splines serve an odd load too.
        plane_strain = self.model.extensions[0].readout(u, EVEN) @ self.model.energies(loads, parity)
        return math.sqrt(1 - self.material.poisson**2) * (face_shares(u) * du) @ plane_strain

    def k(self, stresses: Sequence[StressFunction], front: FrontPoints) -> Array:
        signs = {EVEN: 1, ODD: -1 if front.side == "left" else 1}
        parts = self._by_parity(stresses).items()
        return np.sum([signs[parity] * self.face_k(loads, parity) for parity, loads in parts], axis=0)
