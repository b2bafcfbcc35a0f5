"""From a column's cells to sizes in the working unit."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from ..tables.columns import CHUNK
from ..tables.numbers import MARKS, decimal_marks, to_numbers
from .flaw_list import Column, FlawList
from .names import A_OVER_C, ANGLE, FRACTION, METRES, PERCENT, POSITION, unit_of
from .table import Table

# Two columns that give one size may differ by this share of it, as both are rounded.
AGREEMENT = 0.06
SHARES = {PERCENT: 0.01, FRACTION: 1.0}
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # from full-width letters
_DEGREES = re.compile(r"\s*(?:°|º|deg(?:rees?)?)$", re.I)
_WITH_UNIT = re.compile(r"(.*\d\.?)\s*([^\d\s.,].{0,20})", re.S)


class Decimals(NamedTuple):
    marks: str
    doubtful: re.Pattern[str] | None = None  # cells whose mark may part thousands


def _bare(cell: str) -> tuple[str, str]:
    """Its number and its unit."""
    match = _WITH_UNIT.fullmatch(cell)
    unit = match and unit_of(match[2])
    return (match[1], unit) if match and unit else (cell, "")


def decimals_of(table: Table, places: list[int], given: str | None) -> Decimals:
    """A cell that could be read in two ways costs its own row, and no other."""
    if not table.separator:  # a workbook's true numbers have points, whatever its text has
        return Decimals("." if given == "point" else ".,", None if given else _thousands(","))
    if given:
        return Decimals(MARKS[given])
    cells = (cell for place in places for cell in set(table.column(place)))
    try:
        return Decimals(decimal_marks("\n".join(_bare(cell)[0] for cell in cells), table.separator, None))
    except InputError:
        return Decimals(".,", _thousands(".," if table.separator == ";" else ","))


def _thousands(marks: str) -> re.Pattern[str]:
    return re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{marks}]\d{{3}})+")


class Cells(NamedTuple):
    numbers: Array  # NaN where a cell is empty or bad
    units: Array  # of each cell: its own, or else its column's, or else empty
    has_own: Array  # whether a cell states its unit


def _why_bad(column: Column, cell: str, decimals: Decimals) -> str:
    found = f"{column} holds {cell[:40]!r}"
    if decimals.doubtful and decimals.doubtful.fullmatch(_bare(cell)[0]):
        return f"{found}, which may be a decimal or thousands; say with --decimal point|comma, after --flaws"
    if cell.startswith("="):
        return f"{found}, a formula with no stored value; open and save the file in a spreadsheet program"
    return f"{found}, " + (
        "which is a bound; write a size" if cell[0] in "<>\u2264\u2265" else "which is not a number"
    )


def _degrees_in(flaws: FlawList, column: Column, decimals: Decimals) -> Cells:
    if _DEGREES.sub("", column.meaning.unit):
        raise InputError(f"{column} is in {column.meaning.unit!r}; give the angle in degrees")
    cells = flaws.table.column(column.place)
    numbers = to_numbers([_DEGREES.sub("", cell).replace("\n", " ") for cell in cells], decimals.marks)
    is_bad = np.isnan(numbers) & np.array(list(map(bool, cells)))
    flaws.refuse(is_bad, lambda row: _why_bad(column, cells[row], decimals))
    return Cells(numbers, np.full(len(cells), "", object), np.zeros(len(cells), bool))


def cells_in(flaws: FlawList, column: Column, decimals: Decimals, row_units: Array | None) -> Cells:
    """A bad cell refuses its row, unless it is a position, which a flaw can be judged without."""
    stated, option = column.meaning.unit, column.meaning.option
    if option == ANGLE:
        return _degrees_in(flaws, column, decimals)
    if stated and not unit_of(stated):
        raise InputError(
            f"{column} is in {stated!r}, which is no known unit; use one of {', '.join(METRES)} or %, as in "
            + column.remedy(f"{column.meaning.word} ({flaws.unit})")
        )
    cells = flaws.table.column(column.place)
    pieces = (cells[first : first + CHUNK] for first in range(0, len(cells), CHUNK))
    numbers = np.concatenate(
        [to_numbers([c.replace("\n", " ") for c in own], decimals.marks) for own in pieces]
    )
    units, has_own = np.full(len(cells), unit_of(stated) or "", object), np.zeros(len(cells), bool)
    if row_units is not None and not stated:
        units[:] = row_units
    for row in np.flatnonzero(np.isnan(numbers)).tolist():
        if cells[row]:
            number, unit = _bare(cells[row].translate(_NARROW))
            # In a number that has both marks, the last is the decimal sign.
            marks = max(".,", key=number.rfind) if {*".,"} <= {*number} else decimals.marks
            numbers[row], has_own[row] = to_numbers([number.replace("\n", " ")], marks)[0], bool(unit)
            units[row] = unit or units[row]
    if not stated and (units != "").any():
        flaws.with_own_units.add(column.place)
    if doubtful := decimals.doubtful:
        numbers[[row for row, cell in enumerate(cells) if doubtful.fullmatch(_bare(cell)[0])]] = np.nan
    if option != POSITION:
        is_bad = np.isnan(numbers) & np.array(list(map(bool, cells)))
        flaws.refuse(is_bad, lambda row: _why_bad(column, cells[row], decimals))
    return Cells(numbers, units, has_own)


def factor_of(flaws: FlawList, unit: str, wall: Array | float) -> Array | float:
    """From a unit to the working one."""
    return SHARES[unit] * wall if unit in SHARES else METRES[unit or flaws.unit] / METRES[flaws.unit]


def lengths_in(flaws: FlawList, column: Column, decimals: Decimals) -> Array:
    """Of a column that is not used, so it refuses no row. They are in the working unit, or NaN."""
    cells = cells_in(replace(flaws, faults=flaws.faults.copy(), with_own_units=set()), column, decimals, None)
    lengths, wall = np.full(len(flaws), np.nan), flaws.values.get("thickness", np.nan)
    for unit in set(cells.units.tolist()):
        lengths = np.where(cells.units == unit, cells.numbers * factor_of(flaws, unit, wall), lengths)
    return lengths


def sizes_in(flaws: FlawList, column: Column, cells: Cells) -> Array:
    """The column's option, for which `flaws.values` has all that it depends on."""
    meaning, values = column.meaning, flaws.values
    if meaning.option == A_OVER_C:
        flaws.notes.append(f"{column} is a/c")
        return values["a"] / cells.numbers
    if meaning.option == ANGLE:
        flaws.notes.append(f"{column} is the angle, in degrees")
        return cells.numbers.copy()
    is_given = ~np.isnan(cells.numbers)
    sizes, units = np.full(len(flaws), np.nan), sorted(set(cells.units[is_given].tolist()))
    is_a_depth = meaning.option in ("a", "depth") and meaning.word != "length" and "thickness" in values
    others = [unit for unit in units if unit not in ("", flaws.unit) and (is_a_depth or unit not in SHARES)]
    for unit in units:
        rows = is_given & (cells.units == unit)
        if unit in SHARES and not is_a_depth:
            why = f"{column} is given as a share, but only a depth in a wall can be; give it as a length"
            flaws.refuse(rows & (meaning.option != POSITION), lambda _: why)  # noqa: B023
        elif not unit and others and 2 * rows.sum() <= is_given.sum():
            why = f"{column} has no unit here, but {others[0]} in other rows; write the unit in its name"
            flaws.refuse(rows & (meaning.option != POSITION), lambda _: why)  # noqa: B023
        else:
            sizes[rows] = (cells.numbers * factor_of(flaws, unit, values.get("thickness", 0.0)))[rows]
            if not unit and others:
                flaws.warn(
                    f"{column} is in {others[0]} in some rows; those with no unit are taken in {flaws.unit}"
                )
    words = {PERCENT: "in per cent of the wall", FRACTION: "as a fraction of the wall"}
    words[""] = f"taken as a length in {flaws.unit}, as it states no unit"
    how = " or ".join(words.get(unit, f"in {unit}") for unit in units) or "but holds no number"
    flaws.notes.append(f"{column} is {meaning.told}, {how}")
    sizes *= meaning.share
    if meaning.direction:
        sizes[values["direction"] != meaning.direction] = np.nan
    return sizes + meaning.plus[1] * values[meaning.plus[0]] if meaning.plus else sizes
