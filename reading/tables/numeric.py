"""A file's numbers, whatever they stand for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from weightfn.arrays import Array
from weightfn.errors import InputError

from .blocks import chosen_block
from .columns import Columns
from .numbers import decimal_marks, to_numbers
from .repeats import keep_rows
from .rows import COMMENT, Files, name_of, read_sheets


@contextmanager
def naming(source: Any) -> Iterator[str]:
    """Puts the file's name before each refusal."""
    name = name_of(source)
    try:
        yield name
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_columns(
    source: Any,
    *,
    table: int | str | None = None,
    decimal: str | None = None,
    rows: Any = None,
    least: int = 2,
) -> Columns:
    """One table of a text file, a workbook or a DataFrame. Its rows hold at least `least` numbers, 1 or 2."""
    sheets, files = read_sheets(source, least, decimal)
    columns = Columns(chosen_block(sheets, table, least), decimal, name_of(source), files)
    if rows is not None:
        keep_rows(columns, rows)
    return columns


@dataclass(frozen=True)
class Line:
    sheet: str
    number: int
    cells: list[str]
    values: Array  # one per cell; NaN where it is empty or no number
    is_comment: bool


def read_lines(source: Any, *, decimal: str | None = None) -> tuple[list[Line], Files]:
    """Every line that is not blank, for a file whose rows differ in length."""
    sheets, files = read_sheets(source, 1, decimal)
    lines = []
    for sheet in sheets:
        rows = [(number, cells, bool(COMMENT.match("".join(cells)))) for number, cells in sheet.rows if cells]
        text = "\n".join("\t".join(cells) for _, cells, is_comment in rows if not is_comment)
        marks = decimal_marks(text, sheet.separator, decimal)
        lines += [
            Line(sheet.name, number, cells, to_numbers(cells, marks), is_comment)
            for number, cells, is_comment in rows
        ]
    return lines, files
