"""A plane body, and the mode I weight function of a straight crack in it."""

from collections.abc import Callable

import numpy as np

from weightfn.arrays import Array
from weightfn.meshing.elements import LINE, TRIANGLE
from weightfn.meshing.triangles import PlaneMesh, Tip
from weightfn.numerics.quadrature import panel_rule

from .backends import backend_named
from .elasticity import CellRule, Material
from .extension import FaceRule, extension_forces
from .face_stress import projection
from .front import FACE_POINTS

# Over the tip's clearance: the nodes within the first radius move with the tip, those beyond the second stay.
MOVING, STILL = 0.15, 0.85
# Per edge of the crack face, to integrate a rough stress.
STRESS_PANELS = 2048


def tip_advance(nodes: Array, tip: Tip) -> Array:
    """(nodes, 2): how each node moves when the tip advances by one."""
    distance = np.linalg.norm(nodes - tip.point, axis=1) / tip.clearance
    share = np.clip((STILL - distance) / (STILL - MOVING), 0, 1)
    return np.outer(share**2 * (3 - 2 * share), tip.direction)


class PlaneModel:
    """Plane strain, with the unknowns `held` fixed."""

    def __init__(self, mesh: PlaneMesh, material: Material, held: Array, backend: str | None = None) -> None:
        self.mesh, self.material, self.held = mesh, material, held
        chosen = backend_named(backend)
        self.lower = chosen.stiffness(mesh.nodes, mesh.cells, TRIANGLE, material)
        self._factor = chosen.factorisation(self.lower, held)
        self.sides = {
            name: FaceRule(mesh.nodes, edges, LINE, FACE_POINTS) for name, edges in mesh.sides.items()
        }
        self.modulus = float(material.plane_strain_modulus(np.zeros(())))

    def displacement(self, forces: Array) -> Array:
        """(nodes, 2) for nodal forces."""
        return self._factor.solve(forces.reshape(-1, 1)).reshape(-1, 2)

    def forces(self, side: str, traction: Array) -> Array:
        """(nodes, 2) for a traction (points, 2), or (2,) if it is uniform."""
        rule = self.sides[side]
        traction = np.broadcast_to(traction, (rule.areas.size, 2))
        along, across = (rule.forces(i, self.mesh.nodes.size) @ traction[:, i] for i in range(2))
        return (along + across).reshape(-1, 2)

    def advance(self, tip: Tip) -> Array:
        return tip_advance(self.mesh.nodes, tip)

    def extension_load(self, reference: Array, advance: Array) -> Array:
        """-dK/da u, (nodes, 2)."""
        nodes, cells, load = self.mesh.nodes, self.mesh.cells, np.zeros(reference.shape)
        np.add.at(
            load,
            cells,
            extension_forces(nodes[cells], reference[cells], advance[None, cells], TRIANGLE, self.material)[
                0
            ],
        )
        return load


def half_model(
    mesh: PlaneMesh, material: Material, held_sides: tuple[str, ...] = (), backend: str | None = None
) -> PlaneModel:
    """The half z >= 0. `held_sides` stay straight and free of shear, as if the body were mirrored in them."""
    ligament = np.unique(mesh.sides["ligament"])
    across = np.concatenate([mesh.sides[side].ravel() for side in held_sides] or [ligament[:1]])
    return PlaneModel(mesh, material, np.union1d(2 * ligament + 1, 2 * across), backend)


class TipWeightFunction:
    """From one reference load, uniform pressure on the tip's own crack, by virtual crack extension."""

    def __init__(self, model: PlaneModel, tip: Tip) -> None:
        self._model, self._advance, face = model, model.advance(tip), model.sides[tip.face]
        self._reference = model.displacement(model.forces(tip.face, np.array([0.0, 1.0])))
        load = model.extension_load(self._reference, self._advance)
        np.subtract.at(
            load[:, 1],
            face.faces,
            np.einsum("fp,fpn->fn", face.areas, face.slopes_along(self._advance[face.faces])),
        )
        self._derivative = model.displacement(load)
        self.reference_k = np.sqrt(model.modulus * np.sum(self._opening_rate(tip.face) * face.areas))

    def _opening_rate(self, side: str) -> Array:
        rule = self._model.sides[side]
        return (rule.values @ self._derivative[rule.faces] - rule.convection(self._advance, self._reference))[
            ..., 1
        ]

    def on(self, side: str) -> tuple[Array, Array, Array]:
        """x, the weight function and the length that each point stands for, on a crack face."""
        rule = self._model.sides[side]
        weight = self._model.modulus / self.reference_k * self._opening_rate(side)
        return rule.points[..., 0].ravel(), weight.ravel(), rule.areas.ravel()

    def inside(self) -> tuple[Array, Array]:
        """Points (n, 2) in the cells, and K (n, 2) per unit force there in the whole body."""
        cells, rule = self._model.mesh.cells, CellRule(TRIANGLE)
        coordinates = self._model.mesh.nodes[cells]
        slopes = (
            rule.on(coordinates, self._model.material)[0] @ (rule.values @ self._advance[cells])[..., None]
        )
        rate = rule.values @ self._derivative[cells] - slopes[..., 0] @ self._reference[cells]
        return (rule.values @ coordinates).reshape(-1, 2), rate.reshape(-1, 2) * self._model.modulus / (
            2 * self.reference_k
        )

    def k(self, stress: Callable[[Array], Array], side: str = "crack") -> float:
        """K under a stress(x) on a crack face."""
        _, weight, lengths = self.on(side)
        return float(crack_stress(self._model.mesh, stress, side) @ (weight * lengths))


def crack_stress(mesh: PlaneMesh, stress: Callable[[Array], Array], side: str = "crack") -> Array:
    return edge_stress(mesh.nodes[mesh.sides[side], 0], stress)


def edge_stress(x: Array, stress: Callable[[Array], Array], panels: int = STRESS_PANELS) -> Array:
    """Values at the Gauss points of edges with nodes at x (edges, 3), with the moments of stress(x)."""
    line, weights = panel_rule(np.linspace(0, 1, panels + 1), 2)
    return (stress(x @ LINE.shape(line[:, None])[0].T) @ projection(line, weights).T).ravel()
