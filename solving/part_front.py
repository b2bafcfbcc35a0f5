"""The virtual extensions of a front in a mesh of tetrahedra, which has no rings to carry them."""

from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from weightfn.arrays import Array
from weightfn.meshing.elements import LINE, TRIANGLE, jacobians
from weightfn.meshing.part.mesher import PartMesh
from weightfn.meshing.part.sizes import FrontSizes
from weightfn.numerics.interpolation import front_splines

# Over the room that the front has: nodes within the first distance move with it, and beyond the second stay.
MOVING, STILL = 0.06, 0.32
# A span of the splines is at least this many cells long. Toward a free surface the spans shorten: each is
# this share of a middle one, plus this share of its distance from the end.
LEAST_CELLS, END_SPAN, SPAN_GROWTH = 1.6, 0.16, 0.42
# Faces of the surface that differ by less than about 12 degrees count as one smooth face.
SAME_FACE = 0.01


def span_ends(mesh: PartMesh, sizes: FrontSizes) -> Array:
    """In degrees of phi."""
    phi = sizes.phi
    middle = (phi[-1] - phi[0]) / (0.36 * mesh.fineness.spans * mesh.face.quarters)
    width = np.full(len(phi), middle)
    if mesh.face.outline.on_boundary:
        width = np.minimum(width, END_SPAN * middle + SPAN_GROWTH * np.minimum(phi - phi[0], phi[-1] - phi))
    width = np.maximum(width, LEAST_CELLS * sizes.cell * np.gradient(phi, sizes.along))
    count = np.append(0, np.cumsum(2 * np.diff(phi) / (width[1:] + width[:-1])))
    return np.degrees(np.interp(np.linspace(0, count[-1], 1 + max(4, round(count[-1]))), count, phi))


def _along_surface(mesh: PartMesh) -> Array:
    """(nodes, 3, 3): takes from a move of each node whatever would leave the faces that it lies on."""
    tangents = jacobians(mesh.nodes[mesh.surface], TRIANGLE.shape(0.7 * TRIANGLE.nodes + 0.1)[1])
    normals = np.cross(tangents[..., 0], tangents[..., 1])
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    spread = np.zeros((len(mesh.nodes), 3, 3))
    np.add.at(spread, mesh.surface, normals[..., :, None] * normals[..., None, :])
    on_surface, keep = np.unique(mesh.surface), np.tile(np.eye(3), (len(mesh.nodes), 1, 1))
    shares, directions = np.linalg.eigh(spread[on_surface])
    free = directions * (shares < SAME_FACE * shares[:, -1:])[:, None]
    keep[on_surface] = free @ free.swapaxes(1, 2)
    return keep


class FrontMoves:
    """Extension j moves a node by B_j(phi) * ramp(distance) * direction, at the front's nearest point.

    The direction is the front's normal, plus the slide along it that keeps each end in the part's surface.
    """

    def __init__(self, mesh: PartMesh) -> None:
        self._mesh, self.sizes = mesh, FrontSizes(mesh.face, mesh.fineness)
        self.ends = span_ends(mesh, self.sizes)
        self.splines = front_splines(self.ends)
        self._tree = KDTree(self.sizes.points)

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """phi, in radians, of the front's nearest point to each of (points, 3); and the distance to it."""
        face, phi = self._mesh.face, self.sizes.phi[self._tree.query(points[:, :2])[1]]
        step = self.sizes.phi[1] - self.sizes.phi[0]
        offset = points[:, :2] - np.column_stack([face.a * np.sin(phi), face.c * np.cos(phi)])
        slope = np.column_stack([face.a * np.cos(phi), -face.c * np.sin(phi)])
        shift = np.clip(np.sum(offset * slope, axis=1) / np.sum(slope**2, axis=1), -step, step)
        phi = np.clip(phi + shift, face.start, face.end)
        on_front = np.column_stack([face.a * np.sin(phi), face.c * np.cos(phi), 0 * phi])
        return phi, np.linalg.norm(points - on_front, axis=1)

    def directions(self, phi: Array) -> tuple[Array, Array]:
        """(points, 3) each: the front's outward normal, and its tangent."""
        face = self._mesh.face
        normal = np.column_stack([face.c * np.sin(phi), face.a * np.cos(phi), 0 * phi])
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        return normal, normal[:, [1, 0, 2]] * [1, -1, 0]

    def _slide(self, phi: Array) -> Array:
        """Along the tangent, per unit of advance."""
        face = self._mesh.face
        if not face.outline.on_boundary:
            return 0 * phi
        rho = np.array([0.98, 1.0])
        angles = np.array(face.ends(rho))  # (2 ends, 2 values of rho)
        mouth = np.diff([face.a * rho * np.sin(angles), face.c * rho * np.cos(angles), 0 * angles])[..., 0].T
        normal, tangent = self.directions(angles[:, 1])
        at_ends = np.sum(mouth * tangent, axis=1) / np.sum(mouth * normal, axis=1)
        share = (phi - face.start) / (face.end - face.start)
        return at_ends[0] * (1 - share) ** 4 + at_ends[1] * share**4

    @cached_property
    def moves(self) -> list[sparse.csr_array]:
        """For each extension, (nodes, 3)."""
        mesh = self._mesh
        phi, distance = self.nearest(mesh.nodes)
        room = np.interp(phi, self.sizes.phi, self.sizes.room)
        share = np.clip((STILL - distance / room) / (STILL - MOVING), 0, 1)
        normal, tangent = self.directions(phi)
        move = (share**2 * (3 - 2 * share))[:, None] * (normal + self._slide(phi)[:, None] * tangent)
        move = np.einsum("nij,nj->ni", _along_surface(mesh), move)
        move[np.append(mesh.upper, mesh.lower), 2] = 0
        on_front, other_end, quarter_point = mesh.quarter_points.T
        moves = []
        for spline in self.splines(np.degrees(phi)).T:
            own = spline[:, None] * move
            own[quarter_point] = 0.75 * own[on_front] + 0.25 * own[other_end]  # so that it stays one
            moves.append(sparse.csr_array(own))
        return moves

    @cached_property
    def swept(self) -> tuple[Array, Array]:
        """phi at the front's Gauss points, and (extensions, points): the area that each sweeps there."""
        mesh, (local, weights) = self._mesh, LINE.gauss(4)
        values, slopes = LINE.shape(local)
        phi = self.nearest((values @ mesh.nodes[mesh.front]).reshape(-1, 3))[0]
        lengths = np.linalg.norm(jacobians(mesh.nodes[mesh.front], slopes)[..., 0], axis=-1) * weights
        normal = self.directions(phi)[0] * lengths.reshape(-1, 1)
        advances = [(values @ move.toarray()[mesh.front]).reshape(-1, 3) for move in self.moves]
        return phi, np.sum(np.array(advances) * normal, axis=2)

    @cached_property
    def mass(self) -> Array:
        """(extensions, splines): the area that each extension sweeps, weighted by each spline."""
        phi, areas = self.swept
        return areas @ self.splines(np.degrees(phi))
