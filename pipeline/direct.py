"""K from a fresh FE solve."""

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.front import FrontPoints, front_points
from weightfn.errors import warn
from weightfn.exact import checked_poisson
from weightfn.meshing.presets import preset_named
from weightfn.numerics.break_search import warn_if_unresolved
from weightfn.solving.bodies import PlaneBody, SolidBody, body_of
from weightfn.stresses.field import Field, Stress

# A stress is rough for a mesh when this share of it varies faster than the cells can follow.
ROUGH_SHARE = 0.02
MESH_DISAGREEMENT = 0.01
STATED_ERROR = (
    "within 0.5% of an independent FE code for smooth stresses; 1% at a hole; 1.5% at a free surface"
)
# Two meshes may agree at one point by chance, so they are also compared this share of the front away.
NEIGHBOURS = 0.015


def _with_neighbours(crack: Crack, front: FrontPoints) -> FrontPoints:
    span = family_of(crack).span(crack, front.side)
    step = NEIGHBOURS * (span[-1] - span[0])
    beside = np.clip(np.concatenate([front.at - step, front.at + step]), span[0] + step, span[-1] - step)
    return FrontPoints(np.concatenate([front.at, beside]), front.side)


def solve_field(
    crack: Crack, field: Field, front: FrontPoints, mesh: str | None, poisson: float
) -> tuple[Array, SolidBody | PlaneBody]:
    """K, and the model that gave it."""
    poisson = checked_poisson(poisson)
    field.require_cover(crack)
    # No Gauss point lies on the crack's mouth, where a stress such as 1/x is infinite.
    field(*(axis[[-1]] for axis in family_of(crack).outline(crack)))
    body, points = body_of(crack, preset_named(mesh or "standard"), poisson), _with_neighbours(crack, front)
    k = body.k([field], points)[:, 0]
    if body.unresolved > ROUGH_SHARE and mesh:
        warn(
            "the stress is rough for this mesh, so K may be several percent off; compare it with another mesh"
        )
    elif body.unresolved > ROUGH_SHARE:
        del body  # its factorisation is most of the memory
        body, coarser = body_of(crack, preset_named("fine"), poisson), k
        k, scale = body.k([field, lambda x, y: np.abs(field(x, y))], points).T
        advice = "weight functions (sif) follow a rough stress better than a mesh does"
        warn_if_unresolved(coarser, k, scale, advice, MESH_DISAGREEMENT)
    return k[: len(front.at)], body


def solve(
    crack: Crack,
    stress: Stress,
    phi_deg: ArrayLike | None = None,
    *,
    y_over_t: ArrayLike | None = None,
    side: str | None = None,
    mesh: str | None = None,
    poisson: float = 0.3,
) -> Array:
    """What `weightfn.sif` gives, from finite elements, for cracks beyond the datasets too.

    `mesh` is "coarse", "standard" or "fine". By default it is standard, and fine if the stress is rough.
    """
    return solve_field(crack, Field(stress), front_points(crack, phi_deg, y_over_t, side), mesh, poisson)[0]
