"""What could be read in two ways is refused or warned of, with the option that settles it."""

import re
from collections.abc import Mapping

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from ..tables.numbers import is_number
from .flaw_list import Column, FlawList
from .names import A_OVER_C, ANGLE, METRES, PERCENT, POSITION, unit_of
from .sizes import Cells
from .table import GLUE, Score

_SUMMARY = re.compile(
    rf"[{GLUE}]*((?:grand |sub ?)?totals?|sum|summe|mean|average|avg|median|min|max|minimum|maximum|count|"
    rf"st(?:d|andard)?\.? ?dev\w*)(?: of [^{GLUE}]*| \(?\d+ \w+\)?)?[:.]?(?:{GLUE}|$)",
    re.I,
).match
_UNITS_OF_ALL = re.compile(
    r"(?i)\b(?:dimensions?|units?|sizes|lengths|depths|values|measurements)\b"
    r"(?: +(?:are|is|all|given|in(?= +\w)))*[ :=(\[]+(\w+)"
)
# No pipe that is inspected by the metre is thicker than this for its radius, unless a unit is wrong.
STOUTEST = 0.5


def refuse_stray_rows(flaws: FlawList) -> None:
    """Totals, and rows whose cells may have moved to other columns."""
    table, last = flaws.table, max(column.place for column in flaws.columns)
    labels = [(match := _SUMMARY(row)) and match[1] for row in table.rows]
    flaws.refuse(
        np.array(list(map(bool, labels))), lambda row: f"'{labels[row]}' sums up other rows, and is no flaw"
    )
    if not table.separator:
        return
    is_ragged = table.widths != table.named if table.separator == " " else table.widths > table.named
    usual = int(np.bincount(table.widths).argmax())
    for row in np.flatnonzero(is_ragged & (table.widths > table.named)).tolist():
        cells = table.rows[row].split(GLUE)
        # A separator may end every line, and a remark in the last column may hold some.
        is_padded = len(cells) <= usual and not any(cells[table.named :])
        is_a_remark = last < table.named - 1 and not any(map(is_number, cells[table.named - 1 :]))
        is_ragged[row] = not (is_padded or (is_a_remark and cells[table.named - 1]))
    flaws.refuse(
        is_ragged,
        lambda row: (
            f"it has {table.widths[row]} cells under {table.named} names, so they may have moved; put any "
            "cell that holds the separator in quotation marks"
        ),
    )


def require_one_table(flaws: FlawList, score: Score) -> None:
    """Rows under other names would be read in the wrong units."""
    table, needed = flaws.table, min(2, len(flaws.columns))
    for row in np.flatnonzero(flaws.faults != "").tolist():
        cells = table.cells_of(row)
        if any(map(is_number, cells)) or score(cells) < needed:
            continue
        if any(not column.name.startswith(cells[column.place] or GLUE) for column in flaws.columns):
            raise InputError(
                f"line {table.lines[row]} starts another table, with other names; give each its own file"
            )
        flaws.faults[row] = "it repeats the names of the columns, and is no flaw"


def _bare(cells: Cells, flaws: FlawList) -> Array:
    return cells.numbers[(cells.units == "") & np.isfinite(cells.numbers) & (flaws.faults == "")]


def require_clear_units(flaws: FlawList, found: Mapping[Column, Cells]) -> None:
    """A column with no unit is in the working one, unless the file is in another."""
    stated = {
        unit: f"{column} is"
        for column, cells in found.items()
        if column.meaning.option != POSITION
        for unit in set(cells.units[~cells.has_own | (cells.has_own.mean() > 0.5)].tolist())
    }
    for place, text in (("a note in it", "\n".join(flaws.table.footnotes)), ("its title", flaws.table.title)):
        stated |= {unit_of(word): f"{place} says that sizes are" for word in _UNITS_OF_ALL.findall(text)}
    others = [unit for unit in stated if unit in METRES and unit != flaws.unit]
    for column, cells in found.items() if others else ():
        is_bare = len(_bare(cells, flaws)) and cells.has_own.mean() < 0.5
        if is_bare and not column.is_told and column.meaning.option not in (A_OVER_C, ANGLE, "modulus_ratio"):
            ways = (f"{column.meaning.word} ({unit})" for unit in (others[0], flaws.unit))
            raise InputError(
                f"{column} states no unit, while {stated[others[0]]} in {others[0]} and the command works in "
                f"{flaws.unit}; write the unit in its name, or say {column.remedy(*ways)}"
            )


def doubt_a_depth(flaws: FlawList, column: Column, cells: Cells) -> None:
    """It may be a length, per cent of the wall, or a fraction of it."""
    word, walls = column.meaning.word, flaws.values.get("thickness")
    if column.is_told or walls is None or word not in ("depth", "height", "depth over wall"):
        return
    word, is_sound = word.partition(" ")[0], np.isfinite(cells.numbers) & (flaws.faults == "")
    is_percent = is_sound & (cells.units == PERCENT) & ~cells.has_own
    if is_percent.any() and cells.numbers[is_percent].max() <= 1:
        raise InputError(
            f"{column} says per cent, but none of its values is over 1, so they may be fractions of the "
            f"wall; say which with {column.remedy(f'{word} (fraction)', f'{word} (%)')}"
        )
    flaws.refuse(
        is_percent & (cells.numbers > 0) & (cells.numbers < 1),
        lambda row: (
            f"{column} holds {cells.numbers[row]:g}, which may be a fraction of the wall among per cent; "
            "if it is per cent, write % after it"
        ),
    )
    is_bare = is_sound & (cells.units == "") & np.isfinite(walls)
    if not is_bare.any() or cells.has_own.mean() >= 0.5:
        return
    depths, wall = cells.numbers[is_bare], walls[is_bare]
    ways = column.remedy(*(f"{word} ({unit})" for unit in (flaws.unit, PERCENT, "fraction")))
    if np.mean((depths >= wall) & (depths <= 100)) > 0.5:
        raise InputError(
            f"{column} states no unit, and most of its values are over the wall of {np.median(wall):g} "
            f"{flaws.unit}, so they may be per cent of it; say which with {ways}"
        )
    if np.mean(depths < 1) > 0.9 and np.median(wall) > 1:
        flaws.warn(
            f"{column} states no unit, and is taken in {flaws.unit}, but its values are under 1 and may be "
            f"fractions of the wall, or inches; say which with {ways}"
        )


def doubt_the_rest(flaws: FlawList, found: Mapping[Column, Cells]) -> None:
    """Sizes with no unit, whose ratios are unlikely."""
    values, is_sound = flaws.values, flaws.faults == ""
    for column, cells in found.items():
        word, option = column.meaning.word, column.meaning.option
        if column.is_told or not len(_bare(cells, flaws)):
            continue
        ways = column.remedy(*(f"{word} ({unit})" for unit in dict.fromkeys((flaws.unit, "in", "m"))))
        if (
            word in ("inner diameter", "outer diameter")
            and np.median((values["thickness"] / values[option])[is_sound]) > STOUTEST
        ):
            raise InputError(
                f"{column} states no unit, and in {flaws.unit} it is hardly a pipe's; say {ways}"
            )
        has_a_shape = word == "length" and option == "c" and "a" in values
        if has_a_shape and np.median((values["a"] / values["c"])[is_sound]) > 2:
            flaws.warn(
                f"{column} states no unit, and in {flaws.unit} most flaws are deeper than they are long; if "
                f"it is in another, say {ways}"
            )
