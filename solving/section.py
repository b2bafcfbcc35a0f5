"""A section's model, in plane strain or axisymmetric, and the mode I weight function of its crack.

No symmetry is assumed, so two reference loads are needed to tell the modes apart: pressure and shear on the
faces. Advancing the tip gives the weight function of each (Rice, 1972).
"""

import math
from collections.abc import Sequence

import numpy as np
import skfem
from scipy import linalg, sparse
from skfem.helpers import ddot, sym_grad, trace

from weightfn.arrays import Array, Size
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.elements import LINE, TRIANGLE
from weightfn.meshing.presets import Preset
from weightfn.meshing.section.mesher import SectionMesh, section_mesh
from weightfn.meshing.section.shape import SAME_POINT, Section

from .analyses import LoadCase, StressFunction
from .elasticity import Material
from .extension import FaceRule
from .front import FACE_POINTS
from .plane import edge_stress, tip_advance
from .textbook import Factorisation, vector_basis

# The tip advances this share of its clearance each way, for the derivative of the forces.
NUDGE = 1e-4
FIXED = {"x": [0], "y": [1], "both": [0, 1]}


def _girth(mesh: SectionMesh, radius: Size) -> Size:
    return math.tau * radius if mesh.axisymmetric else np.ones_like(radius)


def _work(mesh: SectionMesh, material: Material, u: Array, v: Array, x: Array) -> Array:
    """Stress of u times strain of v. Around an axis, the hoop strain is u_r / r."""
    (lam, mu), strain, virtual = material.lame, sym_grad(u), sym_grad(v)
    hoop, virtual_hoop = (field[0] / x[0] if mesh.axisymmetric else 0 for field in (u, v))
    dilations = (trace(strain) + hoop) * (trace(virtual) + virtual_hoop)
    return (lam * dilations + 2 * mu * (ddot(strain, virtual) + hoop * virtual_hoop)) * _girth(mesh, x[0])


def section_stiffness(mesh: SectionMesh, material: Material) -> sparse.csr_array:
    basis, join = vector_basis(mesh.nodes, mesh.cells, TRIANGLE)
    return (
        join.T @ skfem.BilinearForm(lambda u, v, w: _work(mesh, material, u, v, w.x)).assemble(basis) @ join
    )


def held_unknowns(section: Section, mesh: SectionMesh) -> Array:
    """The supports, and just enough pins to stop rigid motion. Loads on a crack leave the pins idle."""
    held, (x, y) = np.zeros(mesh.nodes.shape, bool), ((mesh.nodes - mesh.tip.point) / section.size).T
    for edge, fix in section.held:
        held[np.ix_(np.unique(mesh.edges[edge]), np.array(FIXED[fix]))] = True
    motions = np.array([[0 * x, 1 + 0 * y], [1 + 0 * x, 0 * y], [-y, x]]).T.reshape(-1, 3)
    if mesh.axisymmetric:
        held[mesh.nodes[:, 0] < SAME_POINT * section.size, 0], motions = True, motions[:, :1]
    stopped = motions[held.ravel()]
    free = motions @ linalg.null_space(stopped.T @ stopped, 1e-12)
    pins = linalg.qr(free.T, mode="r", pivoting=True)[1][: free.shape[1]] if free.size else []
    return np.union1d(np.flatnonzero(held), pins).astype(int)


class SectionAnalysis:
    unresolved = 0.0  # the stress is integrated against the weight function

    def __init__(self, section: Section, a: float, preset: Preset, poisson: float) -> None:
        self.mesh, self.material = section_mesh(section, a, preset), Material(poisson)
        mesh, self.held = self.mesh, held_unknowns(section, self.mesh)
        self._factor = Factorisation(
            sparse.tril(section_stiffness(mesh, self.material), format="csc"), self.held
        )
        along = np.array(mesh.tip.direction)
        self._ways = np.array([[-along[1], along[0]], along])  # in which the faces open, and slide
        self._advance = tip_advance(mesh.nodes, mesh.tip)
        self._face = FaceRule(mesh.nodes, mesh.upper, LINE, FACE_POINTS)
        self.depths = (mesh.nodes[mesh.upper] - [section.mouth.real, section.mouth.imag]) @ along

        references = [self.displacement(self._forces(mesh.nodes, way)) for way in self._ways]
        self._rates = [self._rate_of_forces(reference, way) for reference, way in zip(references, self._ways)]
        gaps = np.array([self._rate_of_gap(*pair) for pair in zip(references, self._rates)])
        self._unmix, self.mode_ratio = self._modes(references[0], gaps.sum(axis=1))
        self._weights = self._unmix[0] @ gaps[..., 0]

    def displacement(self, forces: Array) -> Array:
        """(nodes, 2) for nodal forces."""
        return self._factor.solve(forces.reshape(-1, 1)).reshape(-1, 2)

    def _forces(self, nodes: Array, way: Array, stress: Array | float = 1.0) -> Array:
        """(nodes, 2) for opposite tractions on the two faces."""
        rule, forces = FaceRule(nodes, self.mesh.upper, LINE, FACE_POINTS), np.zeros(nodes.shape)
        shares = ((stress * rule.areas * _girth(self.mesh, rule.points[..., 0])) @ rule.values)[
            ..., None
        ] * way
        np.add.at(forces, self.mesh.upper, shares)
        np.subtract.at(forces, self.mesh.lower, shares)
        return forces

    def _rate_of_forces(self, reference: Array, way: Array) -> Array:
        """df/da - dK/da u, whose solution is the derivative of a reference displacement."""
        mesh, step = self.mesh, NUDGE * self.mesh.tip.clearance
        moving = mesh.cells[self._advance[mesh.cells].any(axis=(1, 2))]
        form = skfem.LinearForm(lambda v, w: _work(mesh, self.material, w.u, v, w.x))

        def residual(nodes: Array) -> Array:
            basis, join = vector_basis(nodes, moving, TRIANGLE)
            inner = join.T @ form.assemble(basis, u=basis.interpolate(join @ reference.ravel()))
            return self._forces(nodes, way) - inner.reshape(-1, 2)

        return (residual(mesh.nodes + step * self._advance) - residual(mesh.nodes - step * self._advance)) / (
            2 * step
        )

    def _rate_of_gap(self, reference: Array, rate: Array) -> Array:
        """(points, 2): d(opening, sliding)/da at a fixed place, times the area that each point stands for."""
        rule, (upper, lower) = self._face, (self.mesh.upper, self.mesh.lower)
        moved, gap = self.displacement(rate), reference[upper] - reference[lower]
        fixed = rule.values @ (moved[upper] - moved[lower]) - rule.slopes_along(self._advance[upper]) @ gap
        areas = rule.areas * _girth(self.mesh, rule.points[..., 0])
        return (fixed @ self._ways.T * areas[..., None]).reshape(-1, 2)

    def _modes(self, pressed: Array, energies: Array) -> tuple[Array, float]:
        """The matrix from energies with the references to K_I and K_II; and K_II / K_I under pressure.

        Those energies are 2 K . K_reference / E'. They fix each reference's K but for a common angle, which
        the faces' movement beside the tip supplies.
        """
        scale = float(
            self.material.plane_strain_modulus(np.zeros(())) / 2 / _girth(self.mesh, self.mesh.tip.point[0])
        )
        (_, rim, quarter), (_, lower_rim, lower_quarter) = self.mesh.upper[-1], self.mesh.lower[-1]
        opening, sliding = self._ways @ (
            4 * (pressed[quarter] - pressed[lower_quarter]) - (pressed[rim] - pressed[lower_rim])
        )
        turn = np.array([[opening, sliding], [-sliding, opening]]) / math.hypot(opening, sliding)
        reference_k = np.linalg.cholesky(scale * (energies + energies.T) / 2) @ turn
        return scale * np.linalg.inv(reference_k), float(sliding / opening)

    def weights(self) -> tuple[Array, Array]:
        """Depths, and K per unit stress at each."""
        return (self.depths @ self._face.values.T).ravel(), self._weights

    def _on_face(self, stress: StressFunction) -> Array:
        return edge_stress(self.depths, lambda x: stress(x, 0.0))

    def k(self, stresses: Sequence[StressFunction], front: FrontPoints | None = None) -> Array:
        """(front points, stresses). A long crack has many points, and the same K at each."""
        k = [self._on_face(stress) @ self._weights for stress in stresses]
        return np.tile(k, (len(front.at) if front else 1, 1))

    def k_of_forces(self, forces: Array) -> Array:
        """K_I and K_II under nodal forces (nodes, 2) that act away from the crack."""
        moved = self.displacement(forces)
        return self._unmix @ [np.sum(rate * moved) for rate in self._rates]

    def load_cases(self, stress: StressFunction) -> list[LoadCase]:
        forces = self._forces(
            self.mesh.nodes, self._ways[0], self._on_face(stress).reshape(self._face.areas.shape)
        )
        return [LoadCase("displacement", forces, self.held, self.displacement(forces))]
