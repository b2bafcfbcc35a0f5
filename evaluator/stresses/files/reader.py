"""The one reader of stress files."""

import os
import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...units import LENGTHS, STRESSES, checked_unit, unit_named
from ..tables import StressProfile, StressTable
from .blocks import Block, find_blocks
from .columns import Columns, choose
from .rows import read_sheets
from .shapes import surface_table

_KNOWN = {"length": LENGTHS, "stress": STRESSES}
# In a title these are units only after "in", a bracket or a colon.
_ORDINARY_WORDS = ("m", "in", "ft")


def _block(path: Path, table: int | str | None) -> Block:
    blocks = [block for sheet in read_sheets(path) for block in find_blocks(sheet)]
    if not blocks:
        raise InputError(
            "it holds no table with at least two columns of bare numbers (units go in the header)"
        )
    found = [
        b for number, b in enumerate(blocks, 1) if table is None or str(table) in (str(number), b.sheet.name)
    ]
    if len(found) == 1:
        return found[0]
    places = ", ".join(
        f"{n}: {b.sheet.name} line {b.line_numbers[0]}".replace("  ", " ")
        for n, b in enumerate(blocks[:12], 1)
    )
    raise InputError(
        f"it holds {len(blocks)} table(s), starting at {places}; choose one with --table (table=)"
    )


def _hints(columns: Columns) -> set[str]:
    """Units that the lines above the data mention."""
    text = " ".join(cell for _, cells in columns.block.above for cell in cells)
    words = [word for word in re.findall(r"[^\s,;:=()\[\]_.]+", text) if word.lower() not in _ORDINARY_WORDS]
    set_off = re.findall(rf"(?:\bin |[(\[=:] ?)({'|'.join(_ORDINARY_WORDS)})\b(?! [a-z]{{4}}|m)", text, re.I)
    return set(filter(None, map(unit_named, words + set_off)))


def _units(
    columns: Columns, used: list[int], given: dict[str, str | None], wanted: dict[str, str]
) -> list[tuple[str, str]]:
    """Each used column's unit, and how it is known."""
    kinds, found = ["length"] * (len(used) - 1) + ["stress"], []
    for index, kind in zip(used, kinds):
        name, option = columns.names[index], f"--{kind}-unit ({kind}_unit=)"
        stated, told = (
            unit_named(name.unit),
            given[kind] and checked_unit(given[kind] or "", _KNOWN[kind], f"{kind}_unit"),
        )
        if stated and stated not in _KNOWN[kind]:
            raise InputError(
                f"{name} is in {stated}, which is not a unit of {kind}; check the choice of columns"
            )
        if stated and told and stated != told:
            raise InputError(f"{name} is in {stated}, but {option} says {told}; leave the option out")
        if name.unit and not stated and not told:
            raise InputError(
                f"{name}: '{name.unit}' is not a known unit of {kind}; give it with {option}, "
                f"one of {', '.join(_KNOWN[kind])}"
            )
        found.append((stated, "") if stated else (told, ", as given") if told else ("", ""))
    others = {unit for unit, _ in found if unit} - set(wanted.values())
    for position, (index, kind) in enumerate(zip(used, kinds)):
        if not found[position][0]:
            doubts = sorted(others | (_hints(columns) - set(wanted.values())) & set(_KNOWN[kind]))
            if doubts:
                raise InputError(
                    f"{columns.names[index]} states no unit, "
                    f"and beside {doubts[0]} it may not be in {wanted[kind]}; "
                    f"give it with --{kind}-unit ({kind}_unit=)"
                )
            found[position] = wanted[kind], ", as the file states no unit"
    return found


def _require_no_hole(columns: Columns, x_column: int) -> None:
    x, masked = columns.values(x_column), columns.raw(x_column)[~columns.valid]
    inside = masked[(masked > x.min()) & (masked < x.max())]
    if len(inside):
        raise InputError(
            f"the line leaves the mesh from x = {inside.min():g} to {inside.max():g}, a gap in the data"
        )


def read_stress(
    path: str | os.PathLike[str],
    *,
    units: tuple[str, str] = ("mm", "MPa"),
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    stress_column: str | int | None = None,
    length_unit: str | None = None,
    stress_unit: str | None = None,
    decimal: str | None = None,
    table: int | str | None = None,
    extend: str | None = None,
    mirror_y: bool = False,
) -> StressTable:
    """A profile, grid or scattered points, converted to `units` of length and stress.

    `length_unit` and `stress_unit` are the file's own, where it does not state them. The result's `source`
    says which columns and units were used. An ambiguous file raises an error that names the argument to give.
    """
    if isinstance(units, str) or len(units) != 2:
        raise InputError(f"units = {units!r} must be a length and a stress, such as ('mm', 'MPa')")
    wanted = {kind: checked_unit(unit, _KNOWN[kind], "units") for kind, unit in zip(_KNOWN, units)}
    file = Path(path)
    try:
        columns = Columns(_block(file, table), decimal)
        used = choose(columns, x_column, y_column, stress_column)
        found = _units(columns, used, {"length": length_unit, "stress": stress_unit}, wanted)
        factors = [LENGTHS[unit] / LENGTHS[wanted["length"]] for unit, _ in found[:-1]]
        factors.append(STRESSES[found[-1][0]] / STRESSES[wanted["stress"]])
        _require_no_hole(columns, used[0])
        with np.errstate(over="ignore"):
            *place, stress = (columns.values(index) * factor for index, factor in zip(used, factors))
        result: StressTable
        if len(place) == 1:
            result = StressProfile(place[0], stress, extend=extend)
        else:
            result = surface_table(place[0], place[1], stress, extend, mirror_y)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    parts = [
        f"{axis} from {columns.names[i]} in {unit}{how}"
        for axis, i, (unit, how) in zip([*"xy"[: len(place)], "stress"], used, found)
    ]
    shape = type(result).__name__.removeprefix("Stress").lower().replace("points", "scatter")
    result.source = f"{file.name}, a {shape} of {len(stress)} rows: {'; '.join(parts)}"
    return result
