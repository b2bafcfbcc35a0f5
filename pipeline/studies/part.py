"""Reading and checking the [part] of a study. docs/parts.md lists the keys."""

import math
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, Fields
from weightfn.catalogue import sha256
from weightfn.catalogue.parts import shape_in
from weightfn.cracks.site import Site, direction, point, squared, written
from weightfn.errors import InputError, InputWarning, warn
from weightfn.meshing.cad_files import cad_file
from weightfn.meshing.part.placing import place
from weightfn.meshing.part.solids import MAX_BYTES, Drawing, Solid
from weightfn.meshing.part.surface import nearest_faces, tight_extent
from weightfn.meshing.section.shape import checked_loops
from weightfn.numerics.outline import Outline
from weightfn.reading.apart import Answer, KernelError, run_apart
from weightfn.reading.results.sites import warn_if_moved_far
from weightfn.units import LENGTHS, checked_unit

from .keys import known_table
from .section import drawn_loops, numbers

SITE_KEYS, STORED_KEYS = (
    ("at", "into", "normal"),
    ("solid", "section", "on_boundary", "source", "cad_file", "reach"),
)
KEYS = ("file", "outline", "holes", "extrude", "revolve", "length_unit", *SITE_KEYS)
MAX_SECONDS = 300
# A result's site lies on its solid within this share of the solid's size.
MOST_GAP = 0.01
# A result whose extent differs by this share from the solid's is not of the whole of it.
OTHER_EXTENT = 0.05
# `into` must lead into a smooth face at this angle or more. At a corner, it may run along an edge.
LEAST_ANGLE_DEG, ALONG_AN_EDGE_DEG = 20.0, 1.0


def part_source(table: Fields, unit: str, folder: Path | None) -> Solid:
    if ("file" in table) == ("outline" in table):
        raise InputError("give either 'part.file' or 'part.outline'")
    if "file" in table:
        for key in (key for key in ("holes", "extrude", "revolve") if key in table):
            raise InputError(f"'part.{key}' goes with 'part.outline', and not with 'part.file'")
        if not isinstance(table["file"], str) or folder is None:
            raise InputError("'part.file' must be a path in quotes, in a study's own file")
        return cad_file(folder / table["file"], LENGTHS["mm"] / LENGTHS[unit], MAX_BYTES)
    length, revolve = table.get("extrude"), table.get("revolve", False)
    if not isinstance(revolve, bool) or revolve == (length is not None):
        raise InputError("'part.outline' needs either extrude = LENGTH or revolve = true")
    if not revolve and not numbers([length], "part.extrude", (1,))[0] > 0:
        raise InputError(f"'part.extrude' = {length!r} must be greater than 0")
    return Drawing(checked_loops(drawn_loops(table, unit, None, "part"), revolve), length)


def _require_inward(outline: Outline, site: Site) -> None:
    if not outline.on_boundary:
        return
    # Material lies anticlockwise of the side that leaves the site.
    leaving = math.atan2(*outline.rings[0][1, ::-1])
    from_middle = math.degrees(-leaving) - outline.angle / 2
    least = LEAST_ANGLE_DEG if outline.kind == "surface" else -ALONG_AN_EDGE_DEG
    if abs((from_middle + 180) % 360 - 180) > outline.angle / 2 - least:
        turn = leaving + (math.radians(outline.angle / 2) if outline.quarters > 1 else 0)
        inward = np.array([math.cos(turn), math.sin(turn), 0]) @ site.axes
        raise InputError(
            f"into = {written(site.into)} points out of the part at {written(site.at)}, or along its "
            f"surface; into = {written(inward.round(6))} leads into it"
        )


def in_kernel(name: str, function: Callable[..., Answer], *arguments: object) -> Answer:
    try:
        return run_apart(function, *arguments, seconds=MAX_SECONDS)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (KernelError, ValueError) as error:
        raise InputError(
            f"{name}: it is damaged, or too intricate ({error}); repair or simplify it"
        ) from None


def on_the_surface(
    name: str,
    source: Solid,
    at: ArrayLike,
    normal: ArrayLike,
    size: float,
    like: Array | None = None,
    span: Array | None = None,
) -> Site:
    """The nearest point of the surface, with its inward normal. `size` is about that of the crack.

    At an edge, it takes the face whose normal is most `like` this one, or else most square to `normal`.
    `span` is the extent of a result that should be of this solid.
    """
    asked = np.array(point("at", at))
    nearest, inward, extent = in_kernel(name, nearest_faces, source, asked, size)
    worth = -np.abs(inward @ direction("normal", normal)).round(1) if like is None else inward @ like
    into = inward[worth.argmax()]
    square = squared(normal, into)
    # At a corner of the section, y must lead into the material, as it does in a plate.
    is_square = np.abs(inward @ square) < 0.5
    square *= -1 if (inward[is_square] @ np.cross(square, into)).min(initial=0) < -0.5 else 1
    if like is not None and np.linalg.norm(nearest - asked) > MOST_GAP * extent.max():
        raise InputError(
            f"{name}: the result's site, {written(asked, 5)}, is {np.linalg.norm(nearest - asked):.3g} "
            "from this solid's surface; the two must have the same axes, and --length-unit gives the "
            "result's unit"
        )
    if span is not None:
        extent = in_kernel(name, tight_extent, source, size)
        if np.abs(span - extent).max() > OTHER_EXTENT * extent.max():
            warn(
                f"{name}: it spans {written(extent, 4)}, and the result {written(span, 4)}; unless "
                "the result is of a piece or of an assembly, they are not the same part",
                InputWarning,
            )
    warn_if_moved_far(asked, nearest, 0.0, extent, name)
    return Site(nearest, into, square)


def _site(table: Fields, name: str, source: Solid, size: float) -> Site:
    given = {
        key: numbers(table.get(key), f"part.{key}", (3,))
        for key in SITE_KEYS
        if key in table or key != "into"
    }
    return (
        Site(**given) if "into" in given else on_the_surface(name, source, given["at"], given["normal"], size)
    )


def _stored(table: Fields) -> Fields:
    try:
        rings = shape_in(table).outline.rings
        sound = all(ring.shape[1:] == (2,) and len(ring) > 2 and np.isfinite(ring).all() for ring in rings)
    except (ValueError, TypeError, KeyError):
        sound = False
    if not (sound and rings and isinstance(table["solid"], str)):
        raise InputError("the solid and section that [part] holds are damaged")
    return table


def read_part(study: Fields, grid: Fields, folder: Path | None) -> Fields:
    """The same table with the solid and its section in it, so that a dataset needs no other file."""
    if isinstance(study.get("part"), dict) and "solid" in study["part"]:
        return _stored(known_table(study, "part", ("length_unit", *SITE_KEYS, *STORED_KEYS), "part."))
    table = known_table(study, "part", KEYS, "part.")
    unit = checked_unit(table.get("length_unit", "mm"), LENGTHS, "'part.length_unit'")
    source = part_source(table, unit, folder)
    (shortest, longest), (flattest, deepest) = grid["a"], grid["a/c"]
    sizes, name = (shortest / max(deepest, 1), longest / min(flattest, 1)), table.get("file", "the outline")
    site = _site(table, name, source, sizes[0])
    placed = in_kernel(name, place, source, site, sizes)
    _require_inward(Outline(tuple(placed.rings), placed.on_boundary), site)
    path = folder / table["file"] if folder and "file" in table else None
    return {
        **({"cad_file": {"name": path.name, "sha256": sha256(path.read_bytes())}} if path else {}),
        "length_unit": unit,
        "at": placed.at,
        "into": list(site.into),
        "normal": list(site.normal),
        "on_boundary": placed.on_boundary,
        "reach": float(f"{placed.reach:.4g}"),
        "section": [[[float(f"{v:.10g}") for v in corner] for corner in ring] for ring in placed.rings],
        "solid": placed.solid.text,
        "source": sha256(repr((source, unit, site)).encode()),
    }
