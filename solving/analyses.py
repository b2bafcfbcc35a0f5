"""The FE model of each crack family, behind one interface."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.cracks.embedded import tips_at
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.triangles import PlaneMesh
from weightfn.numerics.interpolation import lagrange
from weightfn.numerics.linearising import Linearised

from .elasticity import Material
from .face_stress import face_stress
from .model import Model
from .plane import TipWeightFunction, crack_stress, edge_stress, half_model
from .supports import EVEN, ODD, held_unknowns

StressFunction = Callable[[Array, Any], Array]
# An odd part this small is round-off, and not worth a factorisation.
NEGLIGIBLE = 1e-12
# Per edge of a through crack's face. Each point costs an integral through the thickness.
THROUGH_PANELS = 32
# In degrees from the end of a slender buried crack: where its mesh gives K, which is carried across the end.
BESIDE_END = np.array([-9.0, -4.0, 4.0, 9.0])


@dataclass(frozen=True, eq=False)
class LoadCase:
    """One solve, as another FE code needs it. The displacements are for E = 1."""

    name: str
    forces: Array  # (n_nodes, dim)
    held: Array  # unknowns
    displacement: Array  # (n_nodes, dim)


class SolidAnalysis:
    """`unresolved` is the largest share of any stress so far that the mesh was too coarse for."""

    def __init__(self, crack: Any, mesh: Any, poisson: float, backend: str | None = None) -> None:
        self.mesh, self.unresolved, self._backend = mesh, 0.0, backend
        self.material = Material(poisson, math.log(getattr(crack, "modulus_ratio", 1)) / crack.thickness)
        self._sides, self._halved = list(getattr(crack, "sides", [""])), 1 in mesh.mirrors

    @cached_property
    def model(self) -> Model:
        return Model(self.mesh, self.material, self._backend)

    def _on_face(self, stresses: Sequence[StressFunction], sign: float) -> Array:
        columns = [face_stress(lambda x, y, f=f: f(x, sign * y), self.model.face_cells) for f in stresses]  # type: ignore[misc]
        self.unresolved = max(self.unresolved, *(share for _, share in columns))
        return np.array([values for values, _ in columns]).T

    def unresolved_share(self, stress: StressFunction) -> float:
        sides = (1, -1) if self._halved else (1,)
        cells = self.model.face_cells
        return max(face_stress(stress, cells * [1, side])[1] for side in sides)

    def _by_parity(self, stresses: Sequence[StressFunction]) -> dict[int, Array]:
        values = self._on_face(stresses, 1)
        if not self._halved:
            return {EVEN: values}
        odd = (values - self._on_face(stresses, -1)) / 2
        return (
            {EVEN: values - odd, ODD: odd}
            if (np.abs(odd) > NEGLIGIBLE * np.abs(values).max(axis=0)).any()
            else {EVEN: values}
        )

    def k_of_parity(self, loads: Array, at: Array, parity: int, front: int = 0) -> Array:
        """(angles, loads), for loads at the model's points."""
        if not (aspect := self.mesh.end_aspect):
            return self.model.k(loads, at, parity, front)
        # K has a cusp at the end, which these cells cannot follow. K over Irwin's trend has none.
        at_end, both = np.abs(at) < BESIDE_END[2], np.concatenate([at, BESIDE_END])
        trend = irwin_trend(np.radians(both), aspect)[:, None]
        k, beside = np.split(self.model.k(loads, both, parity, front) / trend, [len(at)])
        k[at_end] = lagrange(BESIDE_END, at[at_end]) @ beside
        return k * trend[: len(at)]

    def k(self, stresses: Sequence[StressFunction], front: FrontPoints) -> Array:
        """(front points, stresses)"""
        beyond = self._halved & (np.abs(front.at) > 90)
        at = np.where(beyond, np.copysign(180, front.at) - front.at, front.at)
        index = self._sides.index(front.side)
        signs = {EVEN: 1, ODD: np.where(beyond, -1, 1)[:, None]}
        parts = [
            signs[parity] * self.k_of_parity(part, at, parity, index)
            for parity, part in self._by_parity(stresses).items()
        ]
        return np.sum(parts, axis=0)

    def load_cases(self, stress: StressFunction) -> list[LoadCase]:
        cases = []
        for parity, values in self._by_parity([stress]).items():
            forces = self.model.face_forces @ values
            moved = self.model.displacements(forces, parity).reshape(-1, 3)
            name = "displacement" if parity == EVEN else "displacement_odd"
            cases.append(LoadCase(name, forces.reshape(-1, 3), held_unknowns(self.mesh, parity), moved))
        return cases


class PlaneAnalysis:
    unresolved = 0.0  # the weight function is smooth on each edge, and the stress is integrated against it

    def __init__(self, crack: Any, mesh: PlaneMesh, poisson: float, backend: str | None = None) -> None:
        self.mesh, self.material = mesh, Material(poisson)
        self.model = half_model(mesh, self.material, backend=backend)

    def k(self, stresses: Sequence[StressFunction], front: FrontPoints) -> Array:
        tips = [TipWeightFunction(self.model, tip) for tip in self.mesh.tips]
        return np.array([[tip.k(lambda x, f=f: f(x, 0.0)) for f in stresses] for tip in tips])  # type: ignore[misc]

    def load_cases(self, stress: StressFunction) -> list[LoadCase]:
        values = crack_stress(self.mesh, lambda x: stress(x, 0.0))
        forces = self.model.forces("crack", np.outer(values, [0, 1]))
        return [LoadCase("displacement", forces, self.model.held, self.model.displacement(forces))]


class LongBuriedAnalysis(PlaneAnalysis):
    """Its mesh has the crack's centre at x = 0."""

    def __init__(self, crack: Any, mesh: PlaneMesh, poisson: float, backend: str | None = None) -> None:
        super().__init__(crack, mesh, poisson, backend)
        self._crack = crack

    def _centred(self, stress: StressFunction) -> StressFunction:
        return lambda x, y: stress(x + self._crack.depth, y)

    def k(self, stresses: Sequence[StressFunction], front: FrontPoints) -> Array:
        at_tips = super().k([self._centred(stress) for stress in stresses], front)
        return at_tips[(tips_at(self._crack, front.at) > 0).astype(int)]

    def load_cases(self, stress: StressFunction) -> list[LoadCase]:
        return super().load_cases(self._centred(stress))


class ThroughAnalysis(PlaneAnalysis):
    """Through cracks at a hole, under the stress linearised through the thickness."""

    def __init__(self, crack: Any, mesh: PlaneMesh, poisson: float, backend: str | None = None) -> None:
        super().__init__(crack, mesh, poisson, backend)
        self._crack = crack

    def _on_crack(self, stress: StressFunction, side: str) -> Array:
        """(2, points) at the plate's two faces."""
        y = self.mesh.nodes[self.mesh.sides[side], 0]
        line = Linearised(stress, self._crack.thickness, None, np.linspace(y.min(), y.max(), 9))
        return edge_stress(y, lambda at: np.moveaxis(line(at), -1, 0), THROUGH_PANELS).reshape(2, -1)

    def k(self, stresses: Sequence[StressFunction], front: FrontPoints) -> Array:
        tip = TipWeightFunction(self.model, next(tip for tip in self.mesh.tips if tip.face == front.side))
        k = np.zeros((2, len(stresses)))
        for side in self._crack.sides:
            _, weight, lengths = tip.on(side)
            k += np.transpose([self._on_crack(stress, side) @ (weight * lengths) for stress in stresses])
        return k

    def load_cases(self, stress: StressFunction) -> list[LoadCase]:
        forces = np.sum(
            [
                self.model.forces(side, np.outer(self._on_crack(stress, side).mean(axis=0), [0, 1]))
                for side in self._crack.sides
            ],
            axis=0,
        )
        return [LoadCase("displacement", forces, self.model.held, self.model.displacement(forces))]
