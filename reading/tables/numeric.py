"""A file's numbers, whatever they stand for."""

from collections.abc import Iterator
from contextlib import contextmanager

from weightfn.errors import InputError, InputWarning, warn

from ..tables.repeats import RowChoice
from ..tables.rows import Source
from .blocks import chosen_block
from .columns import Columns
from .repeats import keep_rows
from .roles import STRESS_ROLES, Roles
from .rows import Files, Sheet, name_of, read_sheets


@contextmanager
def naming(source: Source) -> Iterator[str]:
    """Puts the file's name before each refusal."""
    name = name_of(source)
    try:
        yield name
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def columns_of(
    sheets: list[Sheet],
    roles: Roles,
    table: int | str | None = None,
    decimal: str | None = None,
    rows: RowChoice = None,
    file: str = "",
    files: Files = (),
) -> Columns:
    columns = Columns(chosen_block(sheets, table, roles), decimal, file, files)
    if rows is not None:
        keep_rows(columns, rows)
    return columns


def read_columns(
    source: Source,
    roles: Roles = STRESS_ROLES,
    *,
    table: int | str | None = None,
    decimal: str | None = None,
    rows: RowChoice = None,
) -> Columns:
    """One table of a text file, a workbook or a DataFrame, with the role that each column's name gives it."""
    sheets, files = read_sheets(source, roles.least, decimal)
    return columns_of(sheets, roles, table, decimal, rows, name_of(source), files)


def tell_notices(columns: Columns) -> None:
    for notice in dict.fromkeys(columns.notices):
        warn(f"{columns.file}: {notice}", InputWarning)
