"""What a crack becomes as it nears a face: the smallest crack of the next kind that holds it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue import dataset_of_kind
from weightfn.cracks import BoreCrack, CentreCrack, EdgeCrack, HoleCracks, HoleThroughCracks, SurfaceCrack
from weightfn.cracks.many import CrackArray
from weightfn.stresses.term import Stress

from .moved import at_face, from_far_face
from .stage import Edge, Stage, Stresses


def _opened_to_face(one: Any, centre: Array, thickness: Array) -> tuple[Array, Array]:
    """a and c of the half ellipse on the nearer face that just holds a whole one.

    It reaches as deep, and at its deepest point it is as blunt: c^2 / a is kept.
    """
    a = np.minimum(centre, thickness - centre) + one.a
    return a, one.c * np.sqrt(a / one.a)


def _changed(
    stage: Stage, first: Any, change: Callable[[Stress], tuple[Stress, ...]], ids: Array
) -> Stresses:
    by_face = tuple(change(stress._of_bodies(int(ids[0])).on(first)) for (stress,) in stage.stresses.by_face)
    return replace(stage.stresses, by_face=by_face)


def _to_plane(stage: Stage, cracks: CrackArray, ids: Array, turned: bool) -> dict[str, Any]:
    first = cracks[0]
    across = first.width if turned else first.thickness
    stresses = _changed(
        stage, first, lambda s: tuple(at_face(s, across, face, turned) for face in (0, 1)), ids
    )
    kind = CentreCrack if isinstance(first, SurfaceCrack) else EdgeCrack
    plane = kind.many(cracks.a, cracks.thickness) if turned else kind.many(cracks.c, cracks.width)
    return {"cracks": plane, "stresses": stresses, "through": ("a" if turned else "c", across)}


def _to_surface(stage: Stage, cracks: CrackArray, ids: Array) -> dict[str, Any]:
    first, found = cracks[0], dict[str, Any]()
    if 2 * first.depth > first.thickness:
        found["stresses"] = _changed(stage, first, lambda s: (from_far_face(s, first.thickness),), ids)
    return found | {
        "cracks": SurfaceCrack.many(
            *_opened_to_face(cracks, cracks.depth, cracks.thickness), cracks.thickness
        )
    }


def _to_through(cracks: CrackArray) -> dict[str, Any]:
    lengths = {side: one.c for side, one in cracks._columns.sides.items()}
    plate = {name: getattr(cracks, name) for name in ("radius", "thickness", "width", "offset")}
    return {"cracks": HoleThroughCracks.many(**plate, **lengths), "through": ("c", cracks[0].thickness)}


def _to_corner(cracks: CrackArray, side: str) -> dict[str, Any]:
    one, thickness = getattr(cracks, side), cracks.thickness
    corner = BoreCrack.many(
        *_opened_to_face(one, one.centre, thickness), np.where(2 * one.centre > thickness, thickness, 0)
    )
    return {"cracks": HoleCracks.many(**vars(cracks._columns) | {side: corner})}


def routes(stage: Stage, edge: Edge, cracks: CrackArray) -> Array:
    """A number for each crack at this edge; those that share one go on together. It is -1 where none can."""
    name, none = stage.family.name if stage.family.methods[0] == "full" else "", np.full(len(cracks), -1)
    match name, edge.axis:
        case "surface", "a/t":
            return np.where(cracks.modulus_ratio == 1, 0, none)
        case ("corner", "a/t" | "c/width") | ("hole", "a/t"):
            return 0 * none
        case "embedded", "a/depth":
            return (2 * cracks.depth > cracks.thickness).astype(int)
        case "hole", "a/depth":
            one, deepest = (
                getattr(cracks, edge.side),
                dataset_of_kind("hole_corner", stage.data).ranges["a/t"][1],
            )
            near_both = _opened_to_face(one, one.centre, cracks.thickness)[0] >= deepest * cracks.thickness
            return np.where(near_both, 2, 2 * one.centre > cracks.thickness)
    return none


def next_stage(stage: Stage, edge: Edge, cracks: CrackArray, ids: Array, route: int) -> Stage:
    """For cracks in one body that share a route."""
    match stage.family.name:
        case "embedded":
            changes = _to_surface(stage, cracks, ids)
        case "hole":
            changes = (
                _to_through(cracks) if edge.axis == "a/t" or route == 2 else _to_corner(cracks, edge.side)
            )
        case _:
            changes = _to_plane(stage, cracks, ids, edge.axis == "c/width")
    return replace(stage, ids=ids, refusal="", **changes)
