"""A list's answers as a table, CSV, JSON or a workbook. A user's cell never becomes a formula."""

import csv
import itertools
import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from weightfn.arrays import Fields
from weightfn.errors import InputError
from weightfn.extras import require
from weightfn.progress import Progress
from weightfn.whole_files import drafted

from .flaw_lists import ROWS_AT_ONCE, ListRecord
from .notices import Notice
from .results import dataset_label
from .tabular import FORMULA_STARTS, one_line

STYLES = {".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".txt": "table"}
MOST_IN_A_SHEET, WIDEST = 2**20 - 1, 40
_NEGATIVE = re.compile(r"-\d+([.,]\d+)?([eE][-+]?\d+)?").fullmatch
# A spreadsheet gives these back as they were written. It would change 007, 1.10 or a code of 16 digits.
_PLAIN_NUMBER = re.compile(r"(?=.{1,15}$)(-(?!0$))?(0|[1-9]\d*)(\.\d*[1-9])?", re.A).fullmatch
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _rows(record: ListRecord, is_shown: bool) -> Iterator[tuple[list[str], tuple[object, ...]]]:
    with Progress("writing", is_shown) as shown:
        for done, row in enumerate(record.rows()):
            if not done % ROWS_AT_ONCE:
                shown.update(done / len(record))
            yield row


def summary(record: ListRecord) -> list[Notice]:
    """What must go with the rows, wherever they go."""
    facts = (f"{name}: {text}" for name, text in record.facts)
    unchecked = (f"not checked: {text}" for text in record.unchecked)
    return list(map(Notice, [*facts, *unchecked, *record.notes, record.headline]))


def shown(name: str, value: Any) -> str:
    """A result, for people."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.0f}" if name == "cycles" or 1e4 <= value < 1e12 else f"{value:.4g}"


def _facts_lines(record: ListRecord) -> Iterator[str]:
    datasets = (("dataset", dataset_label(dataset)) for dataset in record.datasets.values())
    yield from (f"{name + ':':11}{one_line(text)}\n" for name, text in (*record.facts, *datasets))
    yield "\n"


def _closing_lines(record: ListRecord) -> Iterator[str]:
    yield from (f"not checked: {one_line(text)}\n" for text in record.unchecked)
    yield from (f"note: {one_line(text)}\n" for text in record.notes)
    yield f"{one_line(record.headline)}\n"


def without_rows(record: ListRecord) -> Iterator[str]:
    return itertools.chain(_facts_lines(record), _closing_lines(record))


def _table(record: ListRecord, file: TextIO) -> None:
    """Sentences come last, so that they do not push the numbers apart."""
    said = [name for name in ("reason", "interaction") if name in record.names]
    short = [name for name in record.names if name not in said and not name.endswith("_unit")]

    def texts(cells: list[str], results: tuple[object, ...]) -> list[str]:
        own = {name: shown(name, value) for name, value in zip(record.names, results)}
        sentences = "; ".join(filter(None, [own.pop(name) for name in said]))
        return [*map(one_line, cells), *map(own.__getitem__, short), one_line(sentences)]

    header = [*map(one_line, record.own_names), *map(record.label, short)]
    rows = itertools.chain([[*header, "reason"]], itertools.starmap(texts, _rows(record, not file.isatty())))
    first = list(itertools.islice(rows, ROWS_AT_ONCE))
    widths = [min(max(map(len, column)), WIDEST) for column in zip(*first)][:-1]
    file.writelines(_facts_lines(record))
    for row in itertools.chain(first, rows):
        file.write("  ".join([*map(str.rjust, row, widths), row[-1]]).rstrip() + "\n")
    file.writelines(["\n", *_closing_lines(record)])


def _guarded(cell: str) -> str:
    return f"'{cell}" if cell.startswith(FORMULA_STARTS) and not _NEGATIVE(cell) else cell


def _csv(record: ListRecord, file: TextIO) -> None:
    def text(value: object) -> str:
        return "" if value is None else _guarded(value) if isinstance(value, str) else f"{value:.10g}"

    writer = csv.writer(file, lineterminator="\n")
    writer.writerow([*map(_guarded, record.own_names), *record.names])
    rows = _rows(record, not file.isatty())
    writer.writerows([*map(_guarded, cells), *map(text, results)] for cells, results in rows)


def _json(record: ListRecord, file: TextIO) -> None:
    stated, risk = ("name", "version", "quick", "poisson", "errors"), record.risk
    document: Fields = {
        "summary": record.headline,
        "given": [f"{name}: {text}" for name, text in record.facts],
        "units": record.units,
        "unchecked": record.unchecked,
        "notices": [*(notice.text for notice in record.notices), *record.notes],
        "warnings": [notice.text for notice in record.notices if notice.is_warning],
        "datasets": [{key: dataset.manifest[key] for key in stated} for dataset in record.datasets.values()],
    }
    if risk:
        names = ("cycles", "years", "probability", "without_inspection")
        document["risk"] = {n: getattr(risk, n).tolist() for n in names if getattr(risk, n) is not None}
    file.write(json.dumps(document, indent=1).removesuffix("\n}") + ',\n "rows": [')
    keys, joint = [*record.own_names, *record.names], "\n  "
    for cells, results in _rows(record, not file.isatty()):
        finite = (None if value in (math.inf, -math.inf) else value for value in results)
        file.write(joint + json.dumps(dict(zip(keys, [*cells, *finite])), allow_nan=False))
        joint = ",\n  "
    file.write("\n ]\n}\n")


def write_text(record: ListRecord, style: str, file: TextIO) -> None:
    {"table": _table, "csv": _csv, "json": _json}[style](record, file)


def require_room(path: Path | None, rows: int) -> None:
    if path and STYLES[path.suffix.lower()] == "xlsx" and rows > MOST_IN_A_SHEET:
        raise InputError(
            f"a sheet holds {MOST_IN_A_SHEET:,} rows, but the answer has {rows:,}; write a CSV file"
        )


def _workbook(record: ListRecord, path: Path) -> None:
    openpyxl = require("openpyxl", "excel")
    book = openpyxl.Workbook(write_only=True)
    sheet, notes = book.create_sheet("Flaws"), book.create_sheet("Notes")

    def text(value: str) -> Any:
        value = _NOT_IN_XML.sub(" ", value)
        if not value.startswith((*FORMULA_STARTS, "#")):
            return value or None
        cell = openpyxl.cell.WriteOnlyCell(sheet, value)
        cell.data_type, cell.quotePrefix = "s", True
        return cell

    def result(name: str, value: object) -> Any:
        is_number = isinstance(value, float) and math.isfinite(value)
        return value if is_number else text(shown(name, value))

    header = [*record.own_names, *record.names]
    for number, name in enumerate(header, 1):
        width = 60 if name in ("reason", "interaction") else min(max(len(name) + 2, 11), WIDEST)
        sheet.column_dimensions[openpyxl.utils.get_column_letter(number)].width = width
    sheet.freeze_panes = "A2"
    sheet.append(list(map(text, header)))
    for cells, results in _rows(record, True):
        own = (float(cell) if _PLAIN_NUMBER(cell) else text(cell) for cell in cells)
        sheet.append([*own, *map(result, record.names, results)])
    for notice in [summary(record)[-1], *record.notices, *summary(record)[:-1]]:
        notes.append([text(str(notice))])
    book.save(path)


def write_file(record: ListRecord, path: Path) -> None:
    style = STYLES[path.suffix.lower()]
    with drafted(path) as draft:
        if style == "xlsx":
            _workbook(record, draft)
        else:
            with draft.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
                write_text(record, style, file)
