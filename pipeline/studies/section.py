"""Reading and checking the [section] of a study. docs/sections.md lists the keys."""

import math
from pathlib import Path
from typing import Any

from weightfn.arrays import Fields
from weightfn.errors import InputError
from weightfn.meshing.section.cad import MAX_PIECES, read_face
from weightfn.meshing.section.outline import circle, rounded_loop
from weightfn.meshing.section.pieces import Loop, shown
from weightfn.meshing.section.shape import (
    boundary_of,
    checked_loops,
    loops_of,
    piece_through,
    size_of,
    with_mouth,
)
from weightfn.solving.section import FIXED
from weightfn.units import LENGTHS, checked_unit

from .keys import known_table

SOURCES = ("outline", "file", "boundary")
KEYS = (*SOURCES, "holes", "analysis", "length_unit", "mouth", "direction", "held")
ANALYSES = ("plane", "axisymmetric")
LARGEST = 1e12


def numbers(value: Any, key: str, counts: tuple[int, ...] = (2,)) -> list[float]:
    sound = isinstance(value, list) and len(value) in counts
    if not sound or not all(
        isinstance(part, int | float) and not isinstance(part, bool) and abs(part) < LARGEST for part in value
    ):
        wanted = " or ".join(map(str, counts))
        raise InputError(
            f"'{key}' is missing"
            if value is None
            else f"'{key}' has {value!r:.60}, where {wanted} finite numbers belong"
        )
    return [float(part) for part in value]


def _listed(value: object, key: str, least: int, what: str) -> list[object]:
    if not isinstance(value, list) or not least <= len(value) <= MAX_PIECES:
        raise InputError(f"'{key}' must list {least} to {MAX_PIECES} {what}")
    return value


def _corners(value: object, key: str, first_edge: int) -> Loop:
    rows = [[*numbers(row, key, (2, 3)), 0.0] for row in _listed(value, key, 3, "corners")]
    if len(rows) > 3 and rows[0][:2] == rows[-1][:2] and rows[-1][2] in (0, rows[0][2]):
        rows.pop()  # closed by hand
    for x, y, radius, *_ in rows:
        if radius < 0:
            raise InputError(f"the corner {shown(complex(x, y))} has a negative radius, {radius:g}")
    return rounded_loop([complex(*row[:2]) for row in rows], [row[2] for row in rows], first_edge)


def _hole(value: object, first_edge: int, key: str) -> Loop:
    """Corners, or a circle as {centre, radius} or [x, y, radius]."""
    if isinstance(value, dict):
        known_table(value, "", ("centre", "radius"), f"{key}.")
        value = [*numbers(value.get("centre"), f"{key}.centre"), value.get("radius")]
    if not isinstance(value, list) or all(isinstance(part, list) for part in value):
        return _corners(value, key, first_edge)
    x, y, radius = numbers(value, key, (3,))
    if radius <= 0:
        raise InputError(
            f"the hole at {shown(complex(x, y))} has a radius of {radius:g}, which must be above 0"
        )
    return circle(complex(x, y), radius, first_edge)


def _stored(value: object) -> tuple[Loop, ...]:
    loops = loops_of(
        [
            [numbers(row, "section.boundary", (4,)) for row in _listed(rows, "section.boundary", 2, "rows")]
            for rows in _listed(value, "section.boundary", 1, "loops")
        ]
    )
    for piece in (piece for loop in loops for piece in loop):
        if piece.start == piece.end or abs(piece.turn) >= math.pi:
            raise InputError(
                f"the piece of 'section.boundary' from {shown(piece.start)} has no length, or turns by pi "
                "or more"
            )
    return loops


def drawn_loops(table: Fields, unit: str, folder: Path | None, name: str = "section") -> tuple[Loop, ...]:
    if sum(source in table for source in SOURCES) != 1:
        raise InputError("give either 'section.outline' or 'section.file'")
    if "outline" in table:
        loops = [_corners(table["outline"], f"{name}.outline", 0)]
    elif "boundary" in table:
        loops = list(_stored(table["boundary"]))
    elif not isinstance(table["file"], str) or folder is None:
        raise InputError("'section.file' must be a path in quotes, in a study's own file")
    else:
        loops = list(read_face(folder / table["file"], LENGTHS["mm"] / LENGTHS[unit]))
    for hole in _listed(table.get("holes", []), f"{name}.holes", 0, "holes"):
        loops.append(_hole(hole, sum(map(len, loops)), f"{name}.holes"))
    if sum(map(len, loops)) > MAX_PIECES:
        raise InputError(f"the section has more than {MAX_PIECES} lines and arcs; simplify it")
    return tuple(loops)


def _held(table: Fields, loops: tuple[Loop, ...], slack: float) -> Fields:
    supports, held = table.get("held", {}), {}
    if not isinstance(supports, dict):
        raise InputError(
            "'section.held' must be a table, such as base = { through = [5, 0], fix = \"both\" }"
        )
    for name in supports:
        support = known_table(supports, name, ("through", "fix"), f"section.held.{name}.")
        key = f"section.held.{name}.through"
        given, fix = support.get("through"), support.get("fix", "both")
        several = isinstance(given, list) and given and isinstance(given[0], list)
        points = [numbers(point, key) for point in (given if several else [given])]  # type: ignore[union-attr]
        for point in (complex(*point) for point in points):
            edge = piece_through(loops, point, slack, f"the support '{name}' at").edge
            if any(piece.edge != edge and piece.distance(point) <= slack for loop in loops for piece in loop):
                raise InputError(
                    f"the support '{name}' at {shown(point)} is on two edges; give a point within one"
                )
        if fix not in list(FIXED):
            raise InputError(f"'section.held.{name}.fix' = {fix!r} must be one of {', '.join(FIXED)}")
        held[name] = {"through": points, "fix": fix}
    return held


def read_section(study: Fields, grid: Fields, folder: Path | None) -> Fields:
    """The same table with the whole boundary in it, so that a dataset needs no other file."""
    table = known_table(study, "section", KEYS, "section.")
    analysis = table.get("analysis", "plane")
    unit = checked_unit(table.get("length_unit", "mm"), LENGTHS, "'section.length_unit'")
    if analysis not in ANALYSES:
        raise InputError(f"'section.analysis' = {analysis!r} must be one of {', '.join(ANALYSES)}")
    given, direction = (numbers(table.get(key), f"section.{key}") for key in ("mouth", "direction"))
    if not any(direction):
        raise InputError("'section.direction' must not be [0, 0]")
    loops = checked_loops(drawn_loops(table, unit, folder), analysis == "axisymmetric")
    # A typed point is rounded. It may miss the boundary by what would not matter to the shortest crack.
    size = size_of(loops)
    slack = min(max(0.02 * grid["a"][0], 1e-6 * size), 1e-4 * size)
    loops, mouth = with_mouth(loops, complex(*given), slack)
    return {
        "boundary": boundary_of(loops),
        "analysis": analysis,
        "length_unit": unit,
        "mouth": [mouth.real, mouth.imag],
        "direction": direction,
        "held": _held(table, loops, slack),
    }
