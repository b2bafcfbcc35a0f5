"""Rows as aligned text, or as CSV that is safe to open in a spreadsheet."""

import csv
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

FORMULA_STARTS = ("=", "+", "-", "@")

Cell: TypeAlias = float | str | None


class _Echo:
    """A file for csv.writer that hands each line back."""

    def write(self, line: str) -> str:
        return line


def one_line(text: str) -> str:
    if text.isprintable():
        return " ".join(text.split())
    return " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())


def _csv_cell(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None or value != value else f"{value:.10g}"
    text = one_line(value)
    return f"'{text}" if text.startswith(FORMULA_STARTS) else text


def csv_lines(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    writer = csv.writer(_Echo(), lineterminator="\n")
    yield writer.writerow(header)
    yield from (writer.writerow(map(_csv_cell, row)) for row in rows)


def cell_text(value: object) -> str:
    return one_line(value) if isinstance(value, str) else f"{value:.6g}"


def aligned(header: Sequence[str], rows: Iterable[Iterable[object]]) -> Iterator[str]:
    """The first rows set the widths."""
    cells = itertools.chain([list(header)], ([cell_text(value) for value in row] for row in rows))
    first = list(itertools.islice(cells, 10_000))
    widths = [max(map(len, column)) for column in zip(*first)]
    for row in itertools.chain(first, cells):
        yield "  ".join(cell.rjust(width) for cell, width in zip(row, widths)) + "\n"
