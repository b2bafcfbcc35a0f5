"""K from a fresh FE solve."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.catalogue import Dataset, Folder, dataset_of_kind, warn_if_unlike
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks import Crack, PartCrack, RoundBarCrack, SectionCrack, WeldToeCrack, family_of
from weightfn.cracks.front import FrontPoints, front_points
from weightfn.cracks.part import clipped_face, shape_of
from weightfn.errors import InputError, warn
from weightfn.exact import checked_poisson
from weightfn.meshing.part.solids import RoundBar, Solid, StoredSolid
from weightfn.meshing.presets import preset_named
from weightfn.meshing.section.shape import section_of
from weightfn.methods.long import require_depth_alone
from weightfn.methods.section import in_dataset_units, section_kind
from weightfn.numerics.break_search import warn_if_unresolved
from weightfn.numerics.clipped import largest_fit
from weightfn.solving.backends import backend_named
from weightfn.solving.choice import analysis_of
from weightfn.solving.joint import ToeAnalysis, toe_analysis
from weightfn.solving.part import PartAnalysis
from weightfn.solving.part_check import checked_analysis
from weightfn.solving.section import SectionAnalysis
from weightfn.stresses.term import Stress, StressLike, as_stress

from .recipes.weld_toe import attachment_of

# A stress is rough for a mesh when this share of it varies faster than the cells can follow.
ROUGH_SHARE = 0.02
MESH_DISAGREEMENT = 0.01
STATED_ERROR = (
    "within 0.5% of an independent FE code for smooth stresses; 1% at a hole, in a bar or in a part; "
    "1.5% at a free surface or a weld toe"
)
# Two meshes may agree at one point by chance, so they are also compared this share of the front away.
NEIGHBOURS = 0.015


class _Default(float):
    """A number that the caller did not give."""


POISSON = _Default(0.3)


def _with_neighbours(crack: Crack, front: FrontPoints) -> FrontPoints:
    if family_of(crack).has_tips:
        return front
    span = family_of(crack).span(crack, front.side)
    step = NEIGHBOURS * (span[-1] - span[0])
    beside = np.clip(np.concatenate([front.at - step, front.at + step]), span[0] + step, span[-1] - step)
    return FrontPoints(np.concatenate([front.at, beside]), front.side)


def _part_builder(
    crack: PartCrack | RoundBarCrack, poisson: float | None, backend: str | None, data: Folder | Dataset
) -> Callable[[str], PartAnalysis]:
    face, own_poisson = clipped_face(crack), float(POISSON)
    solid: Solid = RoundBar(face.unit)
    if kind := family_of(crack).body_dataset(crack):
        solid = StoredSolid(shape_of(crack).solid, face.unit)
        if data is not None:  # a solid that was given by itself has no dataset
            own_poisson = dataset_of_kind(kind, data).manifest["poisson"]
    if face.obstacle() is not None:
        raise InputError(
            f"the front of a crack of a = {crack.a:g}, c = {crack.c:g} would reach another face of the part, "
            f"or all but; at this a/c, a must be below "
            f"{largest_fit(face.outline, crack.a / crack.c, face.unit):.4g}"
        )
    ratio = own_poisson if poisson is None else poisson
    return lambda mesh: checked_analysis(solid, face, preset_named(mesh), ratio, backend)


def _section_builder(
    crack: SectionCrack, poisson: float | None, backend: str | None, data: Folder | Dataset
) -> Callable[[str], SectionAnalysis]:
    if backend == "cholmod":
        raise InputError("a section is always solved by scikit-fem; leave out the backend")
    dataset = dataset_of_kind(section_kind(crack), data)
    section = section_of(dataset.manifest["study"]["section"]).scaled(1 / in_dataset_units(crack, dataset))
    ratio = dataset.manifest["poisson"] if poisson is None else poisson
    return lambda mesh: SectionAnalysis(section, crack.a, preset_named(mesh), ratio)


def _toe_builder(
    crack: WeldToeCrack, poisson: float | None, backend: str | None, data: Folder | Dataset
) -> Callable[[str], ToeAnalysis | SectionAnalysis]:
    manifest = dataset_of_kind("toe", data).manifest
    attachment, ratio = attachment_of(manifest["study"]), manifest["poisson"] if poisson is None else poisson
    return lambda mesh: toe_analysis(crack, preset_named(mesh), ratio, attachment, backend)


# For the models whose body is more than the crack's own sizes say.
_BUILDERS: dict[str, Callable[..., Callable[[str], Any]]] = {
    "part": _part_builder,
    "section": _section_builder,
    "toe": _toe_builder,
    "long-toe": _toe_builder,
}


def _builder(
    crack: Crack, poisson: float | None, backend: str | None, data: Folder | Dataset
) -> Callable[[str], Any]:
    """Makes the crack's model on a mesh preset."""
    poisson = None if poisson is None or poisson is POISSON else checked_poisson(poisson)
    name = backend and backend_named(backend).name
    if own := _BUILDERS.get(family_of(crack).mesher):
        return own(crack, poisson, name, data)
    ratio = float(POISSON) if poisson is None else poisson
    return lambda mesh: analysis_of(crack, preset_named(mesh), ratio, name)


def solve_fields(
    crack: Crack,
    fields: list[Stress],
    front: FrontPoints,
    mesh: str | None,
    poisson: float | None,
    backend: str | None,
    data: Folder | Dataset,
) -> tuple[Array, Any]:
    """K (front points, fields), and the model that gave it. The first field decides whether it is rough."""
    build, field = _builder(crack, poisson, backend, data), fields[0]
    for _, term in field.terms if family_of(crack).is_long else ():
        require_depth_alone(term, crack)
    # No Gauss point lies on the crack's mouth, where a stress such as 1/x is infinite.
    field(*(axis[[-1]] for axis in family_of(crack).outline(crack)))
    body, points = build(mesh or "standard"), _with_neighbours(crack, front)
    warn_if_unlike(field.datasets, body.material.poisson)
    k = body.k(fields, points)
    if body.unresolved > ROUGH_SHARE and field._has_singular_load:
        # The cells take the force of that singularity exactly, and it lies clear of the front.
        body.unresolved = body.unresolved_share(field._without_loads())
    if body.unresolved > ROUGH_SHARE and mesh:
        warn(
            "the stress is rough for this mesh, so K may be several percent off; compare it with another mesh"
        )
    elif body.unresolved > ROUGH_SHARE:
        del body  # its factorisation is most of the memory
        body, coarser = build("fine"), k[:, 0]
        k = body.k([*fields, lambda x, y: np.abs(field(x, y))], points)
        advice = "weight functions (sif) follow a rough stress better than a mesh does"
        warn_if_unresolved(coarser, k[:, 0], k[:, -1], advice, MESH_DISAGREEMENT)
    return k[: len(front.at), : len(fields)], body


def solve(
    crack: Crack,
    stress: StressLike,
    phi_deg: ArrayLike | None = None,
    *,
    y_over_t: ArrayLike | None = None,
    side: str | None = None,
    mesh: str | None = None,
    poisson: float = POISSON,
    backend: str | None = None,
    data: Folder | Dataset = None,
) -> Array:
    """What `weightfn.sif` gives, from finite elements, for cracks beyond the datasets too.

    `mesh` is "coarse", "standard" or "fine". By default it is standard, and fine if the stress is rough.
    `backend` is "cholmod" or "scikit-fem". Poisson's ratio is 0.3, or that of the dataset in `data` that
    holds a section or a part.
    """
    crack = in_its_part(crack, data)
    front, placed = front_points(crack, phi_deg, y_over_t, side), as_stress(stress).on(crack)
    return solve_fields(crack, [placed], front, mesh, poisson, backend, data)[0][:, 0]
