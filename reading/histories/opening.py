"""From a history's file to its columns, by the quick way where it is nothing but numbers."""

import numpy as np

from ..tables.bad_cells import screen
from ..tables.columns import Columns
from ..tables.numeric import columns_of, read_columns
from ..tables.repeats import RowChoice
from ..tables.rows import Source, content_of, is_a_workbook, name_of, sheets_of
from ..text import decode
from .evidence import runs_on, share_of_turns
from .plain import Numbers, PlainColumns, afgrow_blocks, in_sequence, plain_numbers
from .roles import ROLES, Layout


def _is_a_damaged_table(numbers: Numbers) -> bool:
    """Lines of unlike length are free format, unless most of them are a table that has lost some cells."""
    widths = numbers.widths
    usual = int(np.bincount(widths).argmax())
    if usual == 1 or np.mean(widths == usual) < 0.6:
        return False
    starts = (np.cumsum(widths) - widths)[widths == usual]
    table = numbers.values[starts[:, None] + np.arange(usual)]
    is_timed = len(table) > 2 and runs_on(table[:, 0])
    is_counted = usual == 3 and len(table) > 1 and bool((table[:, 0] >= table[:, 1]).all())
    is_holed = (
        np.mean(widths == usual) > 0.8 and (widths[:-1] != usual).any() and share_of_turns(numbers.values) < 1
    )
    return is_timed or is_counted or bool(is_holed) or PlainColumns(table, starts, numbers.top).has_header


def _plain(numbers: Numbers, is_free: bool) -> tuple[Columns, Layout | None] | None:
    widths = numbers.widths
    if len(widths) > 1 and (widths == widths[0]).all():
        return PlainColumns(numbers.values.reshape(len(widths), -1), numbers.lines, numbers.top), None
    if not is_free:
        return None
    if blocks := afgrow_blocks(numbers):
        return blocks, {"max": [0], "min": [1], "count": [2]}
    if _is_a_damaged_table(numbers):
        return None
    columns = in_sequence(numbers)
    is_wrapped = (
        (widths[:-1] == widths[0]).all() and widths[-1] <= widths[0] and (widths[0] > 3 or len(widths) == 1)
    )
    if not is_wrapped and share_of_turns(numbers.values) < 1:
        columns.notices.append(
            "its lines differ in length, and all its numbers are read as one sequence; say so with "
            "--history-as sequence (columns=)"
        )
    return columns, {"load": [0]}


def opened(
    source: Source,
    *,
    is_free: bool,
    table: int | str | None = None,
    rows: RowChoice = None,
    decimal: str | None = None,
) -> tuple[Columns, Layout | None]:
    """With the layout, where the form of the file settles that. `is_free` allows lines of unlike length."""
    if hasattr(source, "itertuples"):
        return read_columns(source, ROLES, table=table, decimal=decimal, rows=rows), None
    content, files = content_of(source)
    if table is None and rows is None and decimal in (None, "point", ".") and not is_a_workbook(content):
        numbers = plain_numbers(decode(content))
        if numbers and (found := _plain(numbers, is_free)):
            found[0].file, found[0].files = name_of(source), files
            return found
    sheets = sheets_of(content, ROLES.least, decimal)
    return columns_of(sheets, ROLES, table, decimal, rows, name_of(source), files), None


def flattened(columns: Columns, skip_bad: bool) -> Columns:
    """All the numbers of a table as one column, row after row."""
    indices = list(range(len(columns.names)))
    screen(columns, {index: columns.raw(index) for index in indices}, [], skip_bad)
    values = np.column_stack([columns.values(index) for index in indices]).ravel()
    lines = columns.lines[columns.valid]
    found = in_sequence(
        Numbers(
            values,
            lines,
            np.full(len(lines), len(indices)),
            [f"#{line}" for line in columns.title.split("\n")],
        )
    )
    found.file, found.files, found.notices = columns.file, columns.files, columns.notices
    found.remarks += columns.remarks
    return found
