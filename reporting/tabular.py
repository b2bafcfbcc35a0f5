"""Rows as aligned text, or as CSV that is safe to open in a spreadsheet."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

_FORMULA_STARTS = ("=", "+", "-", "@")


def one_line(text: str) -> str:
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _csv_cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else f"{value:.10g}"
    text = one_line(value)
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def csv_text(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([header, *(map(_csv_cell, row) for row in rows)])
    return buffer.getvalue()


def cell_text(value: Any) -> str:
    return one_line(value) if isinstance(value, str) else f"{value:.6g}"


def aligned(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    cells = [list(header), *([cell_text(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return "".join("  ".join(cell.rjust(width) for cell, width in zip(row, widths)) + "\n" for row in cells)
