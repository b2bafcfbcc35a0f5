"""A 3D cracked body: one stiffness matrix, one factorisation per symmetry class, any number of loads."""

import itertools
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from weightfn.arrays import Array
from weightfn.meshing.elements import BRICK, QUAD
from weightfn.meshing.mesh import Mesh, Tie

from .backends import TEXTBOOK, backend_named
from .elasticity import Material
from .extension import FaceRule
from .front import FACE_POINTS, FrontExtension, SteepFrontExtension, crack_face_rule
from .needles import steadying
from .supports import EVEN, held_unknowns
from .thin_wall import WallCells, from_relative


def _tie_matrix(tie: Tie, count: int) -> sparse.csr_array:
    """All displacements from those of the nodes that follow none."""
    own = np.ones(count)
    own[tie.followers] = 0
    rows = sparse.eye_array(count, format="csc")[:, tie.followers]
    return sparse.kron(sparse.diags_array(own) + rows @ tie.weights, sparse.eye_array(3), format="csr")


class Model:
    """Crack-face stresses are given as values at `points`, one column per load."""

    _wall = 0.0  # the thickness of a wall that something stands on

    def __init__(self, mesh: Mesh, material: Material, backend: str | None = None) -> None:
        self.mesh, self.material, self._backend = mesh, material, backend_named(backend)
        self.faces = [crack_face_rule(mesh, front) for front in mesh.fronts]
        chart = mesh.nodes[:, :2] if mesh.chart is None else mesh.chart
        self.face_cells = np.vstack([np.empty((0, 8, 2)), *(chart[face.faces] for face in self.faces)])
        self.points = (QUAD.shape(QUAD.gauss(FACE_POINTS)[0])[0] @ self.face_cells).reshape(-1, 2)
        self._areas = np.concatenate([[], *(face.areas.ravel() for face in self.faces)])
        ends = np.cumsum([0, *(face.areas.size for face in self.faces)])
        self._spans = [slice(start, end) for start, end in itertools.pairwise(ends)]
        # scikit-fem's back end keeps the plain unknowns, and so serves as the twin of the relative ones.
        self._relative = self._backend is not TEXTBOOK
        # From the unknowns to all displacements, where these differ.
        self._tie = _tie_matrix(mesh.tie, len(mesh.nodes)) if mesh.tie else None
        if mesh.feet is not None and self._relative:
            from_feet = from_relative(mesh.feet)
            self._tie = from_feet if self._tie is None else self._tie @ from_feet
        self._factors: dict[int, Any] = {}

    @cached_property
    def lower(self) -> sparse.csc_array:
        nodes, cells, feet = self.mesh.nodes, self.mesh.cells, self.mesh.feet
        if feet is None:
            return self._tied(self._backend.stiffness(nodes, cells, BRICK, self.material))
        in_wall = (feet[cells] != cells).any(axis=1)
        wall = WallCells(nodes, cells[in_wall], feet, self.material, self._relative, self._wall)
        if self._relative:
            lower = wall.stiffness()
        else:
            lower = self._backend.stiffness(nodes, cells[in_wall], BRICK, self.material)
        lower -= wall.shear_relief()
        if self.mesh.tie:
            needles = ~in_wall | np.isin(cells, self.mesh.tie.leaders).any(axis=1)
            in_box = self._backend.stiffness(nodes, cells[~in_wall], BRICK, self.material)
            lower += self._tied(in_box + steadying(nodes, cells[needles], self.material))
        return sparse.csc_array(lower)

    def _tied(self, lower: sparse.csc_array) -> sparse.csc_array:
        if self._tie is None:
            return lower
        half = self._tie.T @ (lower - sparse.diags_array(lower.diagonal() / 2)) @ self._tie
        return sparse.tril(half + half.T, format="csc")

    @cached_property
    def _order(self) -> Array:
        return self._backend.order(self.mesh)

    def _factor(self, parity: int) -> Any:
        if parity not in self._factors:
            self._factors.clear()  # a factor is most of the memory, so only one lives at a time
            held = held_unknowns(self.mesh, parity)
            if self.mesh.tie:
                held = np.union1d(held, 3 * self.mesh.tie.followers[:, None] + np.arange(3))
            self._factors[parity] = self._backend.factorisation(self.lower, held, self._order)
        return self._factors[parity]

    def displacements(self, forces: Array, parity: int = EVEN) -> Array:
        """(unknowns, n) for nodal forces (unknowns, n)."""
        if self._tie is None:
            return self._factor(parity).solve(forces)
        return self._tie @ self._factor(parity).solve(self._tie.T @ forces)

    @cached_property
    def face_forces(self) -> sparse.csr_array:
        """(unknowns, points): nodal forces from crack-face stress."""
        return sparse.hstack([face.forces(2, self.mesh.nodes.size) for face in self.faces], format="csr")

    @cached_property
    def references(self) -> Array:
        """(unknowns, fronts) under unit pressure on each crack alone, which is sure to open it."""
        pressure = np.zeros((len(self.points), len(self.faces)))
        for index, span in enumerate(self._spans):
            pressure[span, index] = 1
        return self.displacements(self.face_forces @ pressure)

    @cached_property
    def extensions(self) -> list[FrontExtension]:
        kind = SteepFrontExtension if self.mesh.stretched else FrontExtension
        return [
            kind(self.mesh, front, self.material, reference.reshape(-1, 3), face)
            for front, reference, face in zip(self.mesh.fronts, self.references.T, self.faces)
        ]

    def energies(self, stresses: Array, parity: int = EVEN, front: int = 0) -> Array:
        """(splines, loads): the bilinear J-integral of each load with the reference load."""
        extension, span = self.extensions[front], self._spans[front]
        if stresses.shape[1] <= extension.loads.shape[0]:
            energy = extension.loads @ self.displacements(self.face_forces @ stresses, parity)
        else:  # by reciprocity, one solve per extension serves any number of loads
            derivative = self.displacements(extension.loads.T.toarray(), parity)
            energy = (self.face_forces.T @ derivative).T @ stresses
        return energy - extension.convection(self.faces[front], 2) @ (self._areas[:, None] * stresses)[span]

    def k(self, stresses: Array, at: Array, parity: int = EVEN, front: int = 0) -> Array:
        """(front parameters, loads) for loads of one symmetry class."""
        return self.extensions[front].readout(at, parity) @ self.energies(stresses, parity, front)

    def k_from_j(self, displacement: Array, at: Array, front: int = 0) -> Array:
        """sqrt(J E') of a solution (unknowns,) whose loads act away from the front and open it."""
        field = displacement.reshape(-1, 3)
        return FrontExtension(
            self.mesh, self.mesh.fronts[front], self.material, field, self.faces[front], 0.0
        ).reference_k(at)

    def extrapolated_k(self, displacement: Array, front: int = 0) -> Array:
        """The mean K of each front cell, from the opening behind it, as a check on J.

        In long cells, reduced integration lets corner and midside nodes swing about that mean.
        """
        line = self.mesh.fronts[front]
        behind, tips = line.behind[:, [-5, -3]], self.mesh.nodes[line.nodes]  # the two outer round rings
        inner, outer = np.linalg.norm(self.mesh.nodes[behind] - tips[:, None], axis=2).T
        near, far = displacement[3 * behind.T + 2] * np.sqrt(np.pi / 8 / np.array([inner, outer]))
        k = self.material.plane_strain_modulus(tips[:, 0]) * (near * outer - far * inner) / (outer - inner)
        return (k[:-1:2] + 4 * k[1::2] + k[2::2]) / 6

    def weight_function(self, faces: list[FaceRule], at: Array, front: int = 0) -> list[Array]:
        """Rice's weight function at the points of boundary faces, each (front parameters, points, 3).

        K is its integral against the tractions on z >= 0, when their mirror image acts on z < 0.
        """
        extension = self.extensions[front]
        readout = extension.readout(at, EVEN)
        nodal = self.nodal_weight_function(at, front)
        fields = []
        for face in faces:
            moved = (face.values @ nodal[:, face.faces]).reshape(len(at), -1, 3)
            fields.append(
                moved - np.stack([readout @ extension.convection(face, i) for i in range(3)], axis=2)
            )
        return fields

    def nodal_weight_function(self, at: Array, front: int = 0) -> Array:
        """(front parameters, nodes, 3): K per unit nodal force anywhere in the body outside the tube."""
        extension = self.extensions[front]
        return self.displacements((extension.readout(at, EVEN) @ extension.loads).T).T.reshape(len(at), -1, 3)
