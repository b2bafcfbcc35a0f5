"""From a text file, a workbook or a DataFrame to rows of cells."""

import csv
import hashlib
import io
import itertools
import os
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from weightfn.errors import InputError, MissingExtraError

from ..text import decode, read_bytes
from .numbers import is_number
from .stamps import is_stamp, joined_stamps

Files = tuple[tuple[str, str], ...]  # paths, each with its SHA-256

MAX_BYTES = 500_000_000
MAX_ROWS = 12_000_000
MAX_COLUMNS = 1000
MAX_LINE = 100_000
SEPARATORS = ("\t", ";", ",", "|", " ")
SAMPLED_LINES = 400
# A spreadsheet's error values start with # too, and are data that are missing.
COMMENT = re.compile(r"(?!#(?:N/A|NV|VALUE!|DIV/0!|REF!|NUM!|NAME\?|NULL!))(?:[#%!*]+|//)\s*")


@dataclass(frozen=True)
class Sheet:
    name: str
    separator: str
    rows: Iterable[tuple[int, list[str]]]  # line number, and cells with no empty ones at the end
    lines: list[str]  # as written; empty for a workbook
    uncertain: bool = False  # values may have had a stated uncertainty taken off
    is_hidden: bool = False
    unworked: str = ""  # the first cell whose formula has no stored value


# Fixed columns let a minus sign touch the number before it.
_TOUCHING = re.compile(r"-(?<=[\d.]-)(?=\d*\.\d)")
_UNCERTAINTY = re.compile(r"(?<=[\d.]) *(?:\xb1|\+/?-) *[\d.,]+(?:[eE][-+]?\d+)?%?(?!\S)")


def _trimmed(cells: Iterable[str]) -> list[str]:
    row = list(map(str.strip, cells))
    while row and not row[-1]:
        row.pop()
    if len(row) > MAX_COLUMNS:
        raise InputError(f"a row has {len(row)} columns; the limit is {MAX_COLUMNS}")
    if row and "#" in row[-1] and is_number(value := row[-1].partition(" #")[0].strip()):
        row[-1] = value  # a comment after the last number
    return row


def split(lines: Iterable[str], separator: str, stamped: bool = False) -> Iterator[tuple[int, list[str]]]:
    """Between spaces, a `stamped` line's date and time of day stay one cell."""
    if separator == " ":
        for number, line in enumerate(lines, 1):
            text = line.partition(" #")[0] if line.lstrip()[:1] != "#" else line
            cells = _trimmed(cell.strip('"') for cell in text.split())
            yield number, joined_stamps(cells) if stamped else cells
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, _trimmed(cells)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; is a quotation mark left open?") from None


def _parted(text: str, uncertain: bool) -> str:
    """Text whose cells are parted by spaces alone."""
    text = _TOUCHING.sub(" -", text)
    return _UNCERTAINTY.sub("", text) if uncertain else text


def _tabular(lines: list[str], separator: str, uncertain: bool, least: int) -> float:
    """How many rows of one length this separator gives, each counted by its share of numbers."""
    scores: dict[int, float] = Counter()  # type: ignore[assignment]
    for line in lines:
        rows = split([_parted(line, uncertain) if separator == " " else line], separator, least == 1)
        for _, cells in _without_uncertainty(rows) if uncertain else rows:
            numbers = sum(is_number(cell) is not None for cell in cells)
            if numbers >= least:
                stamps = sum(map(is_stamp, cells)) if least == 1 else 0
                scores[len(cells)] += (numbers + stamps) / sum(map(bool, cells))
    return max(scores.values(), default=0)


def _without_uncertainty(rows: Iterable[tuple[int, list[str]]]) -> Iterator[tuple[int, list[str]]]:
    return ((number, [_UNCERTAINTY.sub("", cell) for cell in cells]) for number, cells in rows)


def _is_one_column(lines: list[str], top: list[str], decimal: str | None) -> bool:
    """Whether lines such as 1,5 are numbers with a decimal comma, and not pairs. `top` stands above them."""
    numbers = [line for line in lines if is_number(line.strip())]
    others = [line for line in lines if not is_number(line.strip())]
    if len(others) >= len(numbers) or any(re.search(r"[.\s]|,.*,", line.strip()) for line in numbers):
        return False
    if decimal is not None:
        return decimal in ("comma", ",")
    if not all("," in line for line in numbers):
        return True
    # The header decides. A title, or a comment that is a sentence, may hold a comma whatever follows it.
    *_, upper, header = ["", "", *(line.strip() for line in top)]
    if re.search(r",(?! )", header or upper) or (header and not COMMENT.match(header)):
        return "," not in (header or upper)
    if "," in upper and not header and not COMMENT.match(upper):
        return False
    raise InputError(
        f"'{numbers[0].strip()}' may be one number or two; say with --decimal comma|point (decimal=)"
    )


def _separator(lines: list[str], uncertain: bool, least: int) -> str:
    for needed in range(2, least - 1, -1):
        scores = {candidate: _tabular(lines, candidate, uncertain, needed) for candidate in SEPARATORS}
        if max(scores.values()) > (len(lines) / 2 if needed > least else 0):
            break
    best = max(scores, key=scores.__getitem__)
    # Such a line is known by now not to be one number, so '5,' is a row whose second cell is empty.
    return (
        ","
        if least == 1 and best == "\t" and all("," in line and "\t" not in line for line in lines)
        else best
    )


def _text_sheet(text: str, least: int, decimal: str | None) -> Sheet:
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"it has more than {MAX_ROWS:,} rows, which is the limit")
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_LINE:
        raise InputError(f"a line is longer than {MAX_LINE:,} characters, which is the limit")
    # An odd stride meets the rows of a file that has a blank line after each.
    thinned = lines[:: 1 + 2 * (len(lines) // (250 * SAMPLED_LINES))]
    filled = [line for line in thinned if line.strip() and not COMMENT.match(line.lstrip())]
    sampled = filled[:: 1 + len(filled) // SAMPLED_LINES]
    uncertain = any(sign in text for sign in ("\xb1", "+/-", "+-"))
    top = list(itertools.takewhile(lambda line: not is_number(line.strip()), lines[:SAMPLED_LINES]))
    is_one_column = least == 1 and _is_one_column(sampled, top, decimal)
    separator = "\t" if is_one_column else _separator(sampled, uncertain, least)
    if separator == " ":
        lines = _parted(text, uncertain).split("\n")
    rows = split(lines, separator, least == 1 and 2 * sum(":" in line for line in sampled) > len(sampled))
    return Sheet("", separator, _without_uncertainty(rows) if uncertain else rows, lines, uncertain)


def _cell(value: object) -> str:
    """A true number is written so that it cannot be taken for grouped thousands."""
    return f"{value:.17e}" if isinstance(value, float) else "" if value is None else str(value)


Source: TypeAlias = Any  # of a table: a path, an open file, or a data frame
Worksheet: TypeAlias = Any  # of openpyxl, which has no types


def first_unworked(sheet: Worksheet) -> str:
    """A script can write a formula, but only a spreadsheet program works out its value."""
    with sheet._get_source() as source:
        found = re.search(
            rb'<(?:\w+:)?c r="(\w+)"(?![^>]*t="str")[^>]*>'
            rb"<(?:\w+:)?f\b(?:[^>]*/>|[^<]*</[\w:]+>)(?!<(?:\w+:)?v>[^<])",
            source.read(),
        )
    return found[1].decode() if found else ""


@contextmanager
def reading_a_workbook() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which are not read
            yield
    except (InputError, MissingExtraError, MemoryError):
        raise
    except Exception as error:  # whatever a damaged archive raises inside openpyxl
        raise InputError(
            f"it is not a readable xlsx workbook ({type(error).__name__}); save it as xlsx or CSV"
        ) from error


def worksheets(content: bytes, with_formulas: bool = False) -> list[Worksheet]:
    try:
        import openpyxl
    except ImportError as error:
        raise MissingExtraError("excel", error.name) from error
    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_BYTES:
        raise InputError(f"it unpacks to more than {MAX_BYTES / 1e6:g} MB, which is the limit")
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not with_formulas)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
    return book.worksheets


def _workbook_sheets(content: bytes) -> list[Sheet]:
    sheets = []
    with reading_a_workbook():
        for sheet in worksheets(content):
            rows = []
            for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
                if number > MAX_ROWS:
                    raise InputError(f"it has more than {MAX_ROWS:,} rows, which is the limit")
                rows.append((number, _trimmed(map(_cell, row))))
            is_hidden, unworked = sheet.sheet_state != "visible", first_unworked(sheet)
            sheets.append(
                Sheet(sheet.title, "\t", _without_uncertainty(rows), [], False, is_hidden, unworked)
            )
    return sheets


def _frame_sheet(frame: Source) -> Sheet:
    """A pandas DataFrame. An index with a name, or of timestamps, is a column like any other."""
    if any(name is not None for name in frame.index.names) or frame.index.dtype.kind == "M":
        frame = frame.reset_index()
    names = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in frame.columns]
    header = [(0, _trimmed(map(str, names)))] if any(isinstance(name, str) for name in names) else []
    rows = enumerate((_trimmed(map(_cell, row)) for row in frame.itertuples(index=False, name=None)), 1)
    return Sheet("", "\t", _without_uncertainty(itertools.chain(header, rows)), [])


def _is_path(source: Source) -> bool:
    return isinstance(source, str | os.PathLike)


def name_of(source: Source) -> str:
    if hasattr(source, "itertuples"):
        return "the DataFrame"
    if not _is_path(source) and not hasattr(source, "read"):
        raise InputError(
            f"a table is read from a path, an open file or a DataFrame, not a {type(source).__name__}"
        )
    name = source if _is_path(source) else getattr(source, "name", None)
    return Path(name).name if name and _is_path(name) else "the open file"


def _content(file: Source) -> bytes:
    try:
        content = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read ({error}); give its path, or open it in binary") from error
    if len(content) > MAX_BYTES:
        raise InputError(f"it is longer than {MAX_BYTES / 1e6:g} MB, which is the limit")
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def content_of(source: Source) -> tuple[bytes, Files]:
    """Of a path or an open file; and its path with its SHA-256."""
    content = read_bytes(Path(source), MAX_BYTES) if _is_path(source) else _content(source)
    path = os.fspath(source) if _is_path(source) else name_of(source)
    return content, ((path, hashlib.sha256(content).hexdigest()),)


def is_a_workbook(content: bytes) -> bool:
    return content.startswith(b"PK\x03\x04")


def sheets_of(content: bytes, least: int, decimal: str | None) -> list[Sheet]:
    return (
        _workbook_sheets(content)
        if is_a_workbook(content)
        else [_text_sheet(decode(content), least, decimal)]
    )


def read_sheets(source: Source, least: int = 2, decimal: str | None = None) -> tuple[list[Sheet], Files]:
    """Its sheets, and its path with its SHA-256. A row of data holds at least `least` numbers."""
    if hasattr(source, "itertuples"):
        return [_frame_sheet(source)], ()
    content, files = content_of(source)
    return sheets_of(content, least, decimal), files
