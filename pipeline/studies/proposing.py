"""A study for one site of a solid, with ranges that fit there; and a crack in a solid that has no study."""

import json
import re
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from weightfn.arrays import Fields
from weightfn.catalogue.parts import shape_in
from weightfn.cracks.part import PartShape
from weightfn.errors import InputError
from weightfn.meshing.part.mesher import LEAST_COVER
from weightfn.meshing.part.sizes import FINENESS, FrontSizes
from weightfn.meshing.part.solids import StoredSolid
from weightfn.meshing.part.surface import triangles
from weightfn.methods.part_ranges import deepest, rounded
from weightfn.numerics.clipped import ClippedEllipse
from weightfn.reading.results.skin import Skin

from .part import in_kernel, part_source, read_part

# By the kind of crack: the a/c that growth leads to, and the less slender ends that are taken instead where
# a narrow section would cost more than this share of the depth.
SHAPES = {
    "surface": ((0.3, 0.5, 0.65, 0.8), 1.2),
    "corner": ((0.6, 0.7, 0.85), 1.5),
    "embedded": ((0.5, 0.7), 1.2),
}
MOST_DEPTH_LOST = 0.3
# The largest crack takes at most this share of the way through, and is this many times the smallest.
MOST_OF_THE_WALL, SPAN = 0.65, 16
# The site is first placed as for cracks of these shares of the solid's size.
TRIAL_SIZES = (2e-3, 0.5)
COVER_MARGIN = 1.5

_STUDY = """\
# {kind} cracks in {file_name}. The front of each one within the ranges stays clear of the other faces.
kind = "part"
name = {name}

[part]
file = {file}
length_unit = "{unit}"
at = {at}
into = {into}
normal = {normal}

[ranges]
a = {a}
a_over_c = {a_over_c}

[design]
tolerance = 1.0        # per cent

[quick]
max_solves = 6
validation_cracks = 1
"""


def placed_part(
    solid: Path, unit: str, site: Fields, a: tuple[float, ...], shapes: tuple[float, ...]
) -> Fields:
    """`site` has the keys of a study's [part]."""
    table = {"file": solid.name, "length_unit": unit, **site}
    return read_part({"part": table}, {"a": a, "a/c": shapes}, solid.parent)


def _grazes(skin: Skin, face: ClippedEllipse) -> bool:
    """Whether the mesher would find the front too close under a face."""
    sizes = FrontSizes(face, FINENESS["coarse"])
    room = sizes.room
    if face.outline.on_boundary:
        room = np.minimum(room, np.minimum(sizes.along, sizes.along[-1] - sizes.along))
    points, room = np.pad(sizes.points, ((0, 0), (0, 1)))[75:-75:75], room[75:-75:75]
    near = KDTree(skin.corners.mean(axis=1)).query(points, min(24, len(skin.triangles)))[1]
    for point, own, among in zip(points, room, near):
        triangle, shares = skin.nearest(point, among)
        if np.linalg.norm(shares @ skin.corners[triangle] - point) < COVER_MARGIN * LEAST_COVER * own:
            return True
    return False


def fitting_ranges(shape: PartShape, skin: Skin) -> tuple[list[float], list[float]]:
    """Of a and of a/c. `skin` is the solid's, in the crack's axes."""
    outline = shape.outline
    lower_ends, roundest = SHAPES[outline.kind]
    depths = [
        min(deepest(outline, (low, roundest)), MOST_OF_THE_WALL * outline.depths[1]) for low in lower_ends
    ]
    flattest, most = next(
        pair for pair in zip(lower_ends, depths) if pair[1] >= (1 - MOST_DEPTH_LOST) * depths[-1]
    )
    # Every size up to the largest must be clear, and not only that one.
    clear = most / SPAN
    for a in np.geomspace(most / SPAN, most, 15).tolist():
        if a > most / 8 and any(
            _grazes(skin, ClippedEllipse(outline, a, a / own)) for own in (flattest, roundest)
        ):
            break
        clear = a
    return [rounded(clear / SPAN), rounded(clear)], [flattest, roundest]


def proposed_study(solid: Path, unit: str, site: Fields) -> str:
    """As the text of a study file. It names the solid by its whole path, so that it can be saved anywhere."""
    source = part_source({"file": solid.name}, unit, solid.parent)
    size = float(np.ptp(in_kernel(solid.name, triangles, source).points, axis=0).max())
    table = placed_part(solid, unit, site, tuple(size * share for share in TRIAL_SIZES), (1.0, 1.0))
    shape = shape_in(table)
    a, a_over_c = fitting_ranges(shape, in_kernel(solid.name, triangles, StoredSolid(table["solid"])))
    if a[1] < 1e-4 * size:
        raise InputError(
            f"{solid.name}: no crack over a = {a[1]:g} fits at the site, which lies beside an edge; move it"
        )
    digits = {"at": 9, "into": 7, "normal": 7}
    return _STUDY.format(
        kind=shape.outline.kind.capitalize(),
        file_name=json.dumps(solid.name),
        name=json.dumps(re.sub(r"[^A-Za-z0-9_.-]", "_", solid.stem).lstrip(".-")[:64] or "part"),
        file=json.dumps(str(solid.resolve()), ensure_ascii=False),
        unit=unit,
        a=a,
        a_over_c=a_over_c,
        **{
            key: [float(f"{round(v, 12):.{count}g}") + 0 for v in table[key]] for key, count in digits.items()
        },
    )
