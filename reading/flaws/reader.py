"""The reader of lists of flaws: which columns serve, and what each option of the crack is in each row."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import MISSING
from functools import cache
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.family import Family
from weightfn.cracks.options import side_of
from weightfn.errors import InputError
from weightfn.units import plain

from ..tables.numbers import is_number
from ..tables.numeric import naming
from ..tables.rows import Source, content_of
from . import doubts
from .choices import choices_in, holds_choices
from .flaw_list import Column, FlawList
from .names import A_OVER_C, POSITION, ListRoles, Meaning, unit_of
from .row_units import row_units_of
from .sizes import AGREEMENT, Cells, Decimals, cells_in, decimals_of, sizes_in
from .table import Table, table_in
from .unused import tell_of_unused

# Of two values of one of these, the less counts. Of any other size it is the greater.
LESS_IS_WORSE = ("thickness", "width", "diameter", "depth")
# An empty cell of these is never filled from the command line.
OWN_SIZES = ("a", "c", "depth", "right", "left")
_MAY_PLACE = re.compile(r"(?i)loc|orient|side|pos|type|face|dir|wall|\b(id|od|int|ext)")
Told = dict[str, Meaning | None]  # by a column's name or number


def _told(roles: ListRoles, texts: Sequence[str]) -> Told:
    told: Told = {}
    for text in texts:
        name, _, meant = (part.strip() for part in text.rpartition("="))
        told[plain(name)] = meaning = roles.meaning(meant)
        if not name or (meant != "-" and (not meaning or meaning.word == "some diameter")):
            words = [*roles.options, *roles.family.measures, *[POSITION] * bool(roles.half_length)]
            raise InputError(
                f"--flaws-as {text!r} must be COLUMN=MEANING, where the meaning is - or one of "
                f"{', '.join(dict.fromkeys(words))}, with any unit in brackets"
            )
    return told


def _columns(roles: ListRoles, header: list[str], told: Told) -> list[Column]:
    """What the user has told of a column stands, and sets aside any other that gives the same."""
    meant: dict[int, Meaning | None] = {}
    for key, meaning in told.items():
        places = [place for place, name in enumerate(header) if plain(name) == key]
        places = places or [place for place in range(len(header)) if str(place + 1) == key]
        if len(places) != 1:
            listed = ", ".join(f"{number}: {name!r}" for number, name in enumerate(header, 1))
            raise InputError(f"--flaws-as {key!r} does not name one column; they are {listed}")
        own = roles.meaning(header[places[0]])
        unit = own.unit if own else roles.name(header[places[0]]).unit
        unit = "%" if "%" in header[places[0]] and not unit else unit
        meant[places[0]] = meaning and meaning._replace(unit=meaning.unit or unit)
    columns = [Column(place, header[place], meaning, True) for place, meaning in meant.items() if meaning]
    settled = {column.meaning.option for column in columns}
    for place, name in enumerate(header):
        if place not in meant and (meaning := roles.meaning(name)) and meaning.option not in settled:
            columns.append(Column(place, name, meaning))
    return sorted(columns, key=lambda column: column.place)


def _require_distinct(flaws: FlawList) -> None:
    for column in (column for column in flaws.columns if column.meaning.word == "some diameter"):
        unit = f" ({column.meaning.unit or flaws.unit})"
        ways = column.remedy(f"outer diameter{unit}", f"inner diameter{unit}", f"inner radius{unit}", "-")
        raise InputError(f"{column} does not say whether it is the inner or the outer one; say {ways}")
    seen: dict[object, Column] = {}
    for column in flaws.columns:
        meaning = column.meaning
        key = (
            (POSITION,) if meaning.option == POSITION else meaning._replace(unit=unit_of(meaning.unit) or "")
        )
        if (other := seen.setdefault(key, column)) is not column:
            raise InputError(
                f"columns {other.place + 1} ({other}) and {column.place + 1} ({column}) both give "
                f"{meaning.option}; pass over one of them, as in --flaws-as {column.place + 1}=-"
            )


def _add_unnamed_choices(flaws: FlawList, roles: ListRoles, told: Told, given: Mapping[str, object]) -> None:
    """'Orientation' may be a direction or an hour of the clock, and 'position' a surface. Its cells tell."""
    for option, entry in roles.options.items():
        choices, taken = entry.metadata.get("choices"), {own.place: own for own in flaws.columns}
        if not choices or flaws.is_from_a_column(option):
            continue
        for place, name in enumerate(flaws.table.header):
            is_told = plain(name) in told or str(place + 1) in told
            if is_told or not holds_choices(flaws, place, choices):
                continue
            if option in given and not _MAY_PLACE.search(name):  # such as 'Inspected from'
                flaws.warn(
                    f"{name!r} holds words for a {option}, but --{option} {given[option]} is taken; if it "
                    f"gives each flaw's own, say --flaws-as '{place + 1}={option}'"
                )
            else:
                flaws.columns = [column for column in flaws.columns if column is not taken.get(place)]
                flaws.columns.append(Column(place, name, Meaning(option, option)))


def _agreed(flaws: FlawList, found: list[tuple[Column, Array]]) -> Array:
    """Of several columns that give one option. Sizes may differ by their rounding, and the worse counts."""
    (first, values), *others = found
    for column, other in others:
        if values.dtype == object:
            differ = (values != other) & (values != "") & (other != "")
            values = np.where(values == "", other, values)
        else:
            differ = np.abs(values - other) > AGREEMENT * np.fmax(values, other)
            values = (np.fmin if column.meaning.option in LESS_IS_WORSE else np.fmax)(values, other)
        why = f"{first} and {column} give different values of {column.meaning.option.replace(A_OVER_C, 'c')}"
        if differ.mean() > 0.5:
            raise InputError(f"{why}; pass over one of them, as in {column.remedy('-')}")
        flaws.refuse(differ, lambda _: why)  # noqa: B023
    return values


def _filled(flaws: FlawList, option: str, values: Array, columns: list[Column], given: Any) -> Array:
    """An empty cell takes the command line's value for the body, if there is one, and never a default."""
    is_empty = values == "" if values.dtype == object else np.isnan(values)
    is_empty &= flaws.faults == ""
    if option == POSITION or side_of(flaws.family, option) or not is_empty.any():
        return values
    names = " and ".join(map(str, columns))
    if given is None or option in OWN_SIZES:
        other = ", or is not along this flaw" * bool(columns[0].meaning.direction)
        flaws.refuse(is_empty, lambda _: f"{names} is empty{other}")
        return values
    shown = given if isinstance(given, str) else f"{given:g}"
    flag = "--" + option.replace("_", "-")
    flaws.warn(f"{names} is empty in {flaws.counted(is_empty)}, where {flag} {shown} is taken")
    return np.where(is_empty, given, values)


def _without_column(flaws: FlawList, roles: ListRoles, option: str, given: Mapping[str, object]) -> Array:
    value = given.get(option, roles.options[option].default)
    if option == "c" and value is MISSING and A_OVER_C in given:
        return flaws.values["a"] / given[A_OVER_C]
    if value is MISSING and side_of(flaws.family, option):
        value = math.nan
    if value is MISSING:
        words = [option, *(word for word, (own, _) in flaws.family.measures.items() if own == option)]
        raise InputError(
            f"no column gives {option}; name one {' or '.join(map(repr, words))}, say which it is with "
            f"--flaws-as 'NAME={words[-1]}', or give --{option.replace('_', '-')}. Its columns are "
            + ", ".join(map(repr, flaws.table.header[:30]))
        )
    return np.broadcast_to(np.array(value, object if isinstance(value, str) else float), len(flaws))


def _read_values(
    flaws: FlawList, roles: ListRoles, given: Mapping[str, object], decimal: str | None
) -> Decimals:
    choices = {name: e.metadata["choices"] for name, e in roles.options.items() if "choices" in e.metadata}
    numeric = [column for column in flaws.columns if column.meaning.option not in choices]
    decimals = decimals_of(flaws.table, [own.place for own in numeric], decimal)
    row_units = row_units_of(flaws, roles, numeric)
    cells: dict[Column, Cells] = {own: cells_in(flaws, own, decimals, row_units.get(own)) for own in numeric}
    doubts.require_clear_units(flaws, cells)
    # A share needs the wall, and a ligament or a/c needs a.
    order = sorted(roles.options, key=lambda name: (name not in choices, name != "thickness", name != "a"))
    for option in [*order, POSITION]:
        own = (option, A_OVER_C) if option == "c" else (option,)
        columns, found = [column for column in flaws.columns if column.meaning.option in own], []
        for column in columns:
            if option in choices:
                found.append((column, choices_in(flaws, column, choices[option])))
            else:
                doubts.doubt_a_depth(flaws, column, cells[column])
                found.append((column, sizes_in(flaws, column, cells[column])))
        if found:
            flaws.values[option] = _filled(flaws, option, _agreed(flaws, found), columns, given.get(option))
        elif option != POSITION:
            flaws.values[option] = _without_column(flaws, roles, option, given)
    for side in flaws.family.inner_cracks:
        is_half = np.isnan(flaws.values[f"{side}_a"]) != np.isnan(flaws.values[f"{side}_c"])
        flaws.refuse(is_half, lambda _: f"the {side} crack needs both {side}_a and {side}_c")  # noqa: B023
    if (flaws.faults == "").any():
        doubts.doubt_the_rest(flaws, cells)
    return decimals


def _keep_rows(table: Table, wanted: Sequence[str]) -> list[str]:
    for name, _, value in (text.partition("=") for text in wanted):
        places = [place for place, own in enumerate(table.header) if plain(own) == plain(name)]
        if len(places) != 1:
            raise InputError(f"--rows {name!r} does not name one column; they are {', '.join(table.header)}")
        is_kept = np.array([plain(cell) == plain(value) for cell in table.column(places[0])])
        if not is_kept.any():
            raise InputError(f"no row has {name} = {value}")
        table.rows = [row for row, kept in zip(table.rows, is_kept) if kept]
        table.lines, table.widths = table.lines[is_kept], table.widths[is_kept]
    return [f"only the rows with {text} are taken" for text in wanted]


def read_flaws(
    source: Source,
    family: Family,
    given: Mapping[str, object],
    unit: str,
    *,
    meanings: Sequence[str] = (),
    table: str | None = None,
    decimal: str | None = None,
    rows: Sequence[str] = (),
) -> FlawList:
    """`given` has the options of the crack that hold where no column gives them, in the length `unit`."""
    roles = ListRoles(family)
    told, meaning_of = _told(roles, meanings), cache(roles.meaning)

    def score(cells: list[str]) -> int:
        names = [(str(number), cell) for number, cell in enumerate(cells, 1) if cell and not is_number(cell)]
        return sum(bool(number in told or plain(cell) in told or meaning_of(cell)) for number, cell in names)

    with naming(source) as name, np.errstate(all="ignore"):
        content, files = content_of(source)
        found = table_in(content, table, score, meaning_of)
        del content
        notes = [f"the sheet {found.sheet!r} is read"] * bool(found.sheet) + _keep_rows(found, rows)
        notes += [f"{found.comments} line(s) of comment are passed over"] * bool(found.comments)
        flaws = FlawList(family, name, files, found, unit, np.full(len(found.rows), "", object), notes=notes)
        flaws.columns = _columns(roles, found.header, told)
        _add_unnamed_choices(flaws, roles, told, given)
        if not flaws.columns:
            raise InputError("none of its columns is used")
        _require_distinct(flaws)
        doubts.refuse_stray_rows(flaws)
        decimals = _read_values(flaws, roles, given, decimal)
        doubts.require_one_table(flaws, score)
        passed = [at for at, own in enumerate(found.header) if plain(own) in told or str(at + 1) in told]
        tell_of_unused(flaws, roles, passed, decimals)
    return flaws
