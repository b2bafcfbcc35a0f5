"""Rows with every cell as its owner wrote it, for a table that is handed back. They are read one by one."""

import csv
import datetime
import io
import itertools
import re
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from typing import Any, NamedTuple

from weightfn.errors import InputError

from ..tables.rows import Worksheet
from ..text import decode
from .blocks import Row
from .rows import MAX_COLUMNS, SEPARATORS, first_unworked, is_a_workbook, reading_a_workbook, worksheets

# Between spaces, a cell is a word or a quotation, with any unit in brackets that follows it.
_SPACED = re.compile(r'"([^"]*)"|(\S+(?: [(\[][^)\]]*[)\]])?)')
_LITERALS = re.compile(r'"[^"]*"|\\.')


class Layout(NamedTuple):
    """A sheet of a workbook, or one way to part a text file. `rows` starts afresh at each call."""

    name: str  # of a sheet
    separator: str  # empty for a workbook
    rows: Callable[[], Iterator[Row]]
    has_more_than: Callable[[int], bool]  # rows that hold something; it is quick, and true only if sure
    is_hidden: bool = False


def _lines(text: str) -> Iterator[str]:
    """In pieces, as a StringIO takes four bytes for each letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 1_000_000) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="\n")
        start = end


def _spaced_rows(text: str, are_wide: bool) -> Iterator[Row]:
    for number, line in enumerate(_lines(text), 1):
        if are_wide:
            yield number, [cell.strip('"') for cell in re.split(r"\s{2,}", line.strip())]
        else:
            yield number, [quoted or bare for quoted, bare in _SPACED.findall(line)]


def _parted_rows(text: str, separator: str) -> Iterator[Row]:
    reader, number, width = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True), 1, 0
    try:
        for cells in reader:
            if reader.line_num == number:
                width = max(width, len(cells))
            elif width > 1 and any(
                line.count(separator) >= width - 1
                and re.search(rf"\d *[{separator}]|[{separator}] *\d", line)
                for cell in cells
                for line in cell.split("\n")[1:]
            ):
                raise csv.Error("a cell holds the rows that follow it")
            yield number, [cell.strip() for cell in cells]
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: {error}; is a quotation mark left open?") from None


def _has_more_lines(text: str, count: int) -> bool:
    if text.count("\n") < count or '"' in text:
        return False
    return next(itertools.islice(re.finditer(r"\w[^\n]*", text), count, None), None) is not None


@lru_cache(maxsize=64)
def _unit_shown(number_format: str) -> str:
    """The word that a format such as 0.0 "in" sets after a number, which may be its only unit."""
    after = re.search(rf"[0#?]((?:{_LITERALS.pattern}| )+)(?:;|$)", number_format)
    literals = _LITERALS.findall(after[1]) if after else []
    word = "".join(one[1:] if one[0] == "\\" else one[1:-1] for one in literals).strip()
    return f" {word}" if re.fullmatch(r"[^\W\d_]+\.?|[%\"']", word) else ""


def _shown(cell: Any) -> str:
    """A number that is shown as 45% is 0.45 underneath."""
    value = cell.value
    if isinstance(value, float | int) and not isinstance(value, bool):
        if "%" in cell.number_format and "%" in _LITERALS.sub("", cell.number_format):
            return f"{100 * value:.13g}%"
        return (f"{value:.15g}" if isinstance(value, float) else str(value)) + _unit_shown(cell.number_format)
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(getattr(value, "text", value)).strip()


def _sheet_rows(content: bytes, sheet: Worksheet, index: int) -> Iterator[Row]:
    """A formula that has no stored value is given as its text."""
    formulas = worksheets(content, True)[index].iter_rows() if first_unworked(sheet) else itertools.repeat(())
    for number, (row, written) in enumerate(zip(sheet.iter_rows(), formulas), 1):
        cells = list(map(_shown, row))
        for column, cell in enumerate(written):
            if row[column].value is None and row[column].data_type != "str":
                cells[column] = _shown(cell)
        while cells and not cells[-1]:
            cells.pop()
        yield number, cells


def _has_more_rows(sheet: Worksheet, count: int) -> bool:
    found = 0
    with sheet._get_source() as source:
        while found <= count and (piece := source.read(2**22)):
            found += piece.count(b"</v></c></row>") + piece.count(b"</is></c></row>")
    return found > count


def _modest(rows: Callable[[], Iterator[Row]]) -> Iterator[Row]:
    """Those that hold something."""
    for number, cells in rows():
        if any(cells):
            if any(cells[MAX_COLUMNS:]):
                raise InputError(f"line {number} has {len(cells)} columns; the limit is {MAX_COLUMNS}")
            yield number, cells


def layouts_of(content: bytes) -> list[Layout]:
    """Read a workbook's rows within `reading_a_workbook`."""
    if is_a_workbook(content):
        with reading_a_workbook():
            return [
                Layout(
                    sheet.title,
                    "",
                    partial(_modest, partial(_sheet_rows, content, sheet, index)),
                    partial(_has_more_rows, sheet),
                    sheet.sheet_state != "visible",
                )
                for index, sheet in enumerate(worksheets(content))
            ]
    text = decode(content)
    ways = [(mark, partial(_parted_rows, text, mark)) for mark in SEPARATORS if mark != " "]
    ways += [(" ", partial(_spaced_rows, text, are_wide)) for are_wide in (True, False)]
    return [Layout("", mark, partial(_modest, rows), partial(_has_more_lines, text)) for mark, rows in ways]
