"""Mode I and mode II weight functions of a slanted edge crack, by Eqs 1-6 of Ma and Shen (1999)."""

import math
from collections.abc import Callable, Mapping
from typing import TypeAlias

import numpy as np

from weightfn.arrays import Array, as_number
from weightfn.errors import InputError
from weightfn.exact import checked_poisson
from weightfn.meshing.presets import preset_named
from weightfn.meshing.strips import slanted_mesh
from weightfn.stresses.functions import sample

from .elasticity import Material
from .equations import SolverError, symmetric_product
from .interaction import interaction_k
from .plane import PlaneModel

VectorField: TypeAlias = Callable[[Array, Array], Array]
LOADED_SIDES = ("top", "left", "right", "upper", "lower")
STEEPEST_DEG = 75.0
# Beyond this condition number the two reference loads cannot tell the modes apart.
CONDITION_LIMIT = 1e4


class MixedModeWeightFunctions:
    """Tractions and displacements are functions (x, z) -> (along x, along z)."""

    def __init__(self, model: PlaneModel, young: float) -> None:
        self._model, self._young, self._advance = model, young, model.advance(model.mesh.tips[0])
        self._references = [model.displacement(model.forces("top", traction)) for traction in np.eye(2)]
        reference_k = np.array([interaction_k(model, reference, {}) for reference in self._references])
        if np.linalg.cond(reference_k / np.linalg.norm(reference_k, axis=1)[:, None]) > CONDITION_LIMIT:
            raise SolverError(
                "tension and shear on the top edge give the same mix of modes; change the height"
            )
        # Reciprocity gives K_I K_I(i) + K_II K_II(i) for each reference i; this solves that pair.
        self._unmix = model.modulus / 2 * np.linalg.inv(reference_k)
        loads = [model.extension_load(reference, self._advance) for reference in self._references]
        self._derivatives = [model.displacement(load) for load in loads]
        reactions = symmetric_product(model.lower, np.reshape(self._derivatives, (2, -1)).T).T - np.reshape(
            loads, (2, -1)
        )
        self._on_held = -self._unmix @ reactions[:, model.held]

    def values(self, side: str) -> tuple[Array, Array]:
        """Points (n, 2) of a loaded side, and h[mode, point, component]: K per unit force there."""
        rule = self._model.sides[self._checked(side)]
        rates = [
            rule.values @ derivative[rule.faces] - rule.convection(self._advance, reference)
            for derivative, reference in zip(self._derivatives, self._references)
        ]
        return rule.points.reshape(-1, 2), np.tensordot(self._unmix, np.reshape(rates, (2, -1, 2)), 1)

    @staticmethod
    def _checked(side: str) -> str:
        if side not in LOADED_SIDES:
            raise InputError(f"'{side}' is not a side that takes traction; use {', '.join(LOADED_SIDES)}")
        return side

    def _sampled(self, tractions: Mapping[str, VectorField] | None) -> dict[str, Array]:
        return {
            side: sample(
                field, *self._model.sides[self._checked(side)].points.reshape(-1, 2).T, components=(2,)
            ).T
            for side, field in (tractions or {}).items()
        }

    def _prescribed(self, displacement: VectorField | None) -> Array:
        """At the held unknowns, scaled to the model's E = 1."""
        points = self._model.mesh.nodes[self._model.held[::2] // 2]
        return (
            self._young * sample(displacement or (lambda x, z: (0, 0)), *points.T, components=(2,)).T.ravel()
        )

    def sif(
        self, tractions: Mapping[str, VectorField] | None = None, displacement: VectorField | None = None
    ) -> Array:
        """K_I and K_II under tractions by side, and a displacement of the bottom edge. Nothing is solved."""
        k = self._on_held @ self._prescribed(displacement)
        for side, traction in self._sampled(tractions).items():
            k += np.einsum(
                "mpi,pi,p->m", self.values(side)[1], traction, self._model.sides[side].areas.ravel()
            )
        return k

    def direct(
        self, tractions: Mapping[str, VectorField] | None = None, displacement: VectorField | None = None
    ) -> Array:
        """The same by a solve and an interaction integral, as a check."""
        model, loads, moved = self._model, self._sampled(tractions), np.zeros(self._model.mesh.nodes.size)
        moved[model.held] = self._prescribed(displacement)
        forces = sum(model.forces(*load) for load in loads.items()) - symmetric_product(
            model.lower, moved[:, None]
        ).reshape(-1, 2)
        on_faces = {side: traction for side, traction in loads.items() if side in ("upper", "lower")}
        return interaction_k(model, model.displacement(forces) + moved.reshape(-1, 2), on_faces)


def slanted_weight_functions(
    a: float,
    angle_deg: float,
    width: float,
    height: float,
    *,
    young: float = 1.0,
    poisson: float = 0.3,
    mesh: str = "fine",
) -> MixedModeWeightFunctions:
    """The weight functions of an edge crack that runs from the origin at `angle_deg` above the x axis.

    The plate is in plane strain, with x in 0..width and z in +-height/2. Its bottom edge is held, or given
    a displacement; `young` matters only then.
    """
    for name, value in {"a": a, "width": width, "height": height, "young": young}.items():
        if not 0 < as_number(name, value) < math.inf:
            raise InputError(f"{name} = {value:g} must be finite and greater than 0")
    if abs(as_number("angle_deg", angle_deg)) > STEEPEST_DEG:
        raise InputError(f"angle_deg = {angle_deg:g} must lie within +-{STEEPEST_DEG:g}")
    angle = math.radians(angle_deg)
    if a * math.cos(angle) >= width or a * abs(math.sin(angle)) >= height / 2:
        raise InputError(f"a = {a:g} puts the tip outside the plate: the crack breaks through")
    plane = slanted_mesh(a, angle, width, height, preset_named(mesh))
    held = (2 * np.unique(plane.sides["bottom"])[:, None] + np.arange(2)).ravel()
    return MixedModeWeightFunctions(PlaneModel(plane, Material(checked_poisson(poisson)), held), young)
