"""One crack front under its reference load, which opens it: as a rule, unit pressure on its own face."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.special import roots_legendre

from weightfn.arrays import Array
from weightfn.meshing.elements import BRICK, QUAD
from weightfn.meshing.mesh import Front, Mesh
from weightfn.numerics.interpolation import front_splines, odd_splines

from .elasticity import Material
from .equations import SolverError
from .extension import FaceRule, extension_forces
from .supports import ODD

# Of the largest J on a front. At the end of a deep, slender crack J is less, and the mesh may put it below 0.
J_NOISE = 3e-5
NEWTON_STEPS = 12


def _by_station(front: Front, cells: Array) -> tuple[Array, Array]:
    """The advance of cells or faces, by their three stations: (3, cells) and (3, cells, nodes, 3)."""
    station = front.station[cells]
    first = np.where(station < 0, len(front.nodes), station).min(axis=1) // 2 * 2
    stations = (
        np.minimum(first, len(front.nodes) - 3) + np.arange(3)[:, None]
    )  # an end face joins the last cell
    return stations, (station == stations[..., None])[..., None] * front.advance[cells]


class FrontExtension:
    """Virtual extensions of one front, and the K that follows from them.

    The extensions are quadratic B-splines, which the cells represent exactly. Their energies give
    K * K_reference / E' in weak form, and the splines' mass matrix makes that a smooth function.
    """

    def __init__(
        self,
        mesh: Mesh,
        front: Front,
        material: Material,
        reference: Array,
        face: FaceRule,
        pressure: float = 1.0,
    ) -> None:
        self._front, self._material, self._reference = front, material, reference
        self._x = mesh.nodes[front.nodes, 0]
        self._splines = front_splines(front.parameter[::2])
        self._at_stations = sparse.csr_array(self._splines(front.parameter).T)
        self._on_rule, self._lengths = self._front_rule(mesh.nodes[front.nodes])
        self._mass = self._on_rule.T @ (self._on_rule * self._lengths[:, None])
        if mesh.ends_at_corner:
            self._at_stations = self._from_beside_the_end() @ self._at_stations
        # (splines, unknowns): df/dA - dK/dA u, the load whose solution is the displacement derivative.
        self.loads = self._at_stations @ self._station_loads(mesh, face, pressure)
        self._reference_energy = (
            self.loads @ reference.ravel() - pressure * self.convection(face, 2) @ face.areas.ravel()
        )

    def _front_rule(self, points: Array) -> tuple[Array, Array]:
        """The splines at Gauss points along the front, and the length that each point stands for."""
        local, weights = roots_legendre(4)
        ends = self._front.parameter[::2]
        start, middle, end = points[:-1:2, None], points[1::2, None], points[2::2, None]
        speed = np.linalg.norm((end - start) / 2 + local[:, None] * (start - 2 * middle + end), axis=2)
        values = self._splines((ends[:-1, None] + np.outer(np.diff(ends), (local + 1) / 2)).ravel())
        return values, (speed * weights).ravel()

    def _from_beside_the_end(self) -> sparse.csr_array:
        """(splines, splines): the first one's energy from that of the next two, and each other's own.

        The first extension moves the tube's end, on which an attachment pulls. So the mean of J under it is
        taken from theirs, along a straight line in the logarithm of the distance from the end.
        """
        spans = self._lengths @ self._on_rule[:, :3]
        distance = np.log(np.cumsum(self._lengths) - self._lengths / 2)
        end, first, second = (self._lengths * distance) @ self._on_rule[:, :3] / spans
        onward, matrix = (first - end) / (second - first), np.eye(len(self._mass))
        matrix[0, :3] = spans[0] * np.array([0, 1 + onward, -onward]) / spans
        return sparse.csr_array(matrix)

    def _station_loads(self, mesh: Mesh, face: FaceRule, pressure: float) -> sparse.csr_array:
        front, shape = self._front, (len(self._front.nodes), mesh.nodes.size)

        def scatter(values: Array, rows: Array, columns: Array) -> sparse.csr_array:
            values, rows, columns = (array.ravel() for array in np.broadcast_arrays(values, rows, columns))
            return sparse.csr_array((values, (rows, columns)), shape)

        cells = mesh.cells[front.advance[mesh.cells].any(axis=(1, 2))]
        stations, advances = _by_station(front, cells)
        forces = extension_forces(mesh.nodes[cells], self._reference[cells], advances, BRICK, self._material)
        in_volume = scatter(forces, stations[..., None, None], 3 * cells[..., None] + np.arange(3))
        stations, advances = _by_station(front, face.faces)
        on_face = pressure * np.array(
            [np.einsum("fp,fpn->fn", face.areas, face.slopes_along(q)) for q in advances]
        )
        return in_volume - scatter(on_face, stations[..., None], 3 * face.faces + 2)

    def convection(self, face: FaceRule, component: int) -> sparse.csr_array:
        """q . grad u of the reference solution at the points of boundary faces, (splines, points)."""
        stations, advances = _by_station(self._front, face.faces)
        displacement = self._reference[face.faces, component]
        values = np.array([np.einsum("fpn,fn->fp", face.slopes_along(q), displacement) for q in advances])
        rows, columns = np.repeat(stations, face.areas.shape[1]), np.tile(np.arange(face.areas.size), 3)
        shape = (len(self._front.nodes), face.areas.size)
        return self._at_stations @ sparse.csr_array((values.ravel(), (rows, columns)), shape)

    def reference_k(self, at: Array) -> Array:
        energy_rate = self._splines(at) @ np.linalg.solve(self._mass, self._reference_energy)
        return np.sqrt(energy_rate * self._modulus(at))

    def _modulus(self, at: Array) -> Array:
        depth = np.linalg.lstsq(self._at_stations.T.toarray(), self._x)[0]
        return self._material.plane_strain_modulus(self._splines(at) @ depth)

    def readout(self, at: Array, parity: int) -> Array:
        """(points, splines): K at front parameters `at` from the energies of the extensions."""
        active = odd_splines(self._front.parameter) if parity == ODD else slice(None)
        weights = np.zeros((len(at), len(self._mass)))
        weights[:, active] = np.linalg.solve(self._mass[active, active], self._splines(at)[:, active].T).T
        return weights * self._per_spline(at)[:, None]

    def _per_spline(self, at: Array) -> Array:
        """K, over the spline that the mass matrix gives."""
        return self._modulus(at) / self.reference_k(at)


class SteepFrontExtension(FrontExtension):
    """For a front along which J spans decades, so that a spline of it would ring at the low end.

    The reference J is the exponential of a spline, and K is the reference K times a spline.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        splines, spans = self._on_rule, self._lengths @ self._on_rule
        noise = J_NOISE * (self._reference_energy / spans).max() * spans
        if not (self._reference_energy > -noise).all():
            raise SolverError("pressure on the crack does not open all of its front")
        energy = np.where(self._reference_energy > 0, self._reference_energy, noise)
        self._exponent = np.log(energy / spans)
        for _ in range(NEWTON_STEPS):
            shares = self._lengths * np.exp(splines @ self._exponent)
            self._mass = splines.T @ (splines * shares[:, None])
            self._exponent += np.clip(np.linalg.solve(self._mass, energy - shares @ splines), -1, 1)

    def reference_k(self, at: Array) -> Array:
        return np.sqrt(np.exp(self._splines(at) @ self._exponent) * self._modulus(at))

    def _per_spline(self, at: Array) -> Array:
        return self.reference_k(at)


FACE_POINTS = 6


def crack_face_rule(mesh: Mesh, front: Front) -> FaceRule:
    return FaceRule(mesh.nodes, front.faces, QUAD, FACE_POINTS)
