"""A welded joint: the mode I K of a crack at its toe, and its stress when it has no crack.

The attachment makes the crack slide a little as it opens. But about the crack's plane, the plate's
displacement splits into a symmetric part, which is all of mode I, and the rest. So J is taken of that part
alone, in the half of the plate that any surface crack has.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from weightfn.arrays import Array
from weightfn.cracks import WeldToeCrack
from weightfn.meshing.elements import TRIANGLE
from weightfn.meshing.joint import Attachment, Joint, joint_section, uncracked_mesh
from weightfn.meshing.presets import Preset
from weightfn.meshing.weld_toe import JointMesh, toe_mesh

from .analyses import LoadCase, SolidAnalysis, StressFunction
from .elasticity import Material, stiffness
from .equations import symmetric_product
from .model import Model
from .plane import PlaneModel
from .section import SectionAnalysis
from .supports import EVEN, held_unknowns


class BothSides(Model):
    def __init__(self, mesh: JointMesh, material: Material, backend: str | None) -> None:
        super().__init__(replace(mesh, fronts=()), material, backend)
        self._wall = mesh.plate.nodes[:, 0].max()


class JointModel(Model):
    """The plate's half, whose displacements are the symmetric part of the whole joint's."""

    def __init__(self, mesh: JointMesh, material: Material, backend: str | None = None) -> None:
        super().__init__(mesh.plate, material, backend)
        self.whole = BothSides(mesh, material, backend)
        every = sparse.eye_array(len(mesh.nodes), format="csc")
        upper, lower = every[:, : len(mesh.images)], every[:, mesh.images]
        # From forces on the half to those and their mirror images.
        self.mirrored = sparse.csr_array(
            sparse.kron(upper, sparse.eye_array(3)) + sparse.kron(lower, sparse.diags_array([1.0, 1.0, -1.0]))
        )

    def displacements(self, forces: Array, parity: int = EVEN) -> Array:
        return self.mirrored.T @ self.whole.displacements(self.mirrored @ forces, parity) / 2


class ToeAnalysis(SolidAnalysis):
    @cached_property
    def model(self) -> JointModel:
        return JointModel(self.mesh, self.material, self._backend)

    def load_cases(self, stress: StressFunction) -> list[LoadCase]:
        cases = []
        for parity, values in self._by_parity([stress]).items():
            forces = self.model.mirrored @ (self.model.face_forces @ values)
            moved = self.model.whole.displacements(forces, parity).reshape(-1, 3)
            name = "displacement" if parity == EVEN else "displacement_odd"
            cases.append(LoadCase(name, forces.reshape(-1, 3), held_unknowns(self.mesh, parity), moved))
        return cases


def toe_analysis(
    crack: WeldToeCrack, preset: Preset, poisson: float, attachment: Attachment, backend: str | None = None
) -> ToeAnalysis | SectionAnalysis:
    if crack.c == math.inf:
        return SectionAnalysis(joint_section(Joint.of(crack, attachment)), crack.a, preset, poisson)
    return ToeAnalysis(crack, toe_mesh(crack, preset, attachment), poisson, backend)


def stress_under_toe(joint: Joint, preset: Preset, poisson: float, terms: Callable[[Array], Array]) -> Array:
    """(membrane and bending, terms): the stress under each unit load, as a sum of terms(x).

    What one side of the section pulls on a node is the stress's integral against that node's shape function.
    The terms are fitted to those forces, which have none of the noise of nodal stresses.
    """
    mesh, material = uncracked_mesh(joint, preset), Material(poisson)
    x, z = mesh.nodes.T
    bottom = mesh.sides["bottom"].ravel()
    first, last = bottom[x[bottom].argmin()], bottom[x[bottom].argmax()]
    model = PlaneModel(mesh, material, np.array([2 * first, 2 * first + 1, 2 * last + 1]))

    def pulled(side: str, sign: float, bending: float) -> Array:
        depth = model.sides[side].points[..., 0].ravel() / joint.thickness
        return model.forces(side, np.outer(1 - 2 * bending * depth, [0, sign]))

    moved = [model.displacement(pulled("top", 1, share) + pulled("bottom", -1, share)) for share in (0, 1)]
    below = stiffness(mesh.nodes, mesh.cells[z[mesh.cells].mean(axis=1) < 0], TRIANGLE, material)
    rule, unknowns = model.sides["ligament"], 2 * np.unique(mesh.sides["ligament"]) + 1
    pulls = symmetric_product(below, np.reshape(moved, (2, -1)).T)[unknowns]
    shares = rule.forces(1, mesh.nodes.size)[unknowns] @ terms(rule.points[..., 0].ravel())
    # Each edge has an equal say, but for the first few, which cannot follow the singularity.
    is_clear = x[unknowns // 2] > 10 * np.sort(x[unknowns // 2])[2]
    say = (is_clear / np.abs(shares[:, 0]))[:, None]
    return np.linalg.lstsq(say * shares, say * pulls)[0].T
