"""Load histories, and cycles that have been counted."""

import io
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError, InputWarning, warn

from .tables.columns import Columns
from .tables.numeric import naming, read_columns
from .tables.rows import Files, content_of
from .text import decode

MAX_POINTS = 20_000_000
_TIME = re.compile(r"\b(time|zeit|t|sec\w*|index|step|point|sample|no|n|number|row)\b|^$")
_COUNTED = tuple(
    re.compile(pattern)
    for pattern in (r"max|peak|high", r"min|valley|trough|low", r"count|cycles|repeat|occurr|^n$|number")
)
_PLAIN = re.compile(r"[-+\d.eE\s]*")


@dataclass(frozen=True)
class History:
    """`values` is (points, loads); or, if it is `counted`, rows of the maximum, the minimum and the count."""

    values: Array
    counted: bool
    source: str
    files: Files = ()


def _bare_numbers(content: bytes) -> tuple[Array, Array] | None:
    """The numbers, and how many each line has, if there is nothing else but white space and comments."""
    if content.startswith(b"PK\x03\x04"):
        return None
    text = decode(content)
    text = (
        re.sub(r"#.*", "", text)
        if "#" in text and not re.search(r"(?im)^#.*(max.*min|time)", text[:4000])
        else text
    )
    if not _PLAIN.fullmatch(text):
        return None
    letters = np.frombuffer(text.encode("ascii", "replace"), np.uint8)
    starts = np.flatnonzero(np.diff(letters > 32, prepend=False) & (letters > 32))
    if len(starts) > MAX_POINTS:
        raise InputError(f"it has more than {MAX_POINTS:,} numbers, which is the limit")
    parts = re.findall(r"(?s).{1,4000000}(?:\s|$)", text)
    try:
        values = np.concatenate([[], *(np.array(part.split(), float) for part in parts)])
    except ValueError:
        return None
    return values, np.unique(np.flatnonzero(letters == 10).searchsorted(starts), return_counts=True)[1]


def _are_cycles(rows: Array) -> bool:
    return rows.shape[1] == 3 and bool((rows[:, 0] >= rows[:, 1]).all() and (rows[:, 2] > 0).all())


def _blocks_of_cycles(values: Array, widths: Array) -> Array | None:
    """AFGROW's .sub: before each block of rows, a line with its number and its count of rows."""
    if widths[0] != 2 or set(widths.tolist()) != {2, 3}:
        return None
    heads, starts = np.flatnonzero(widths == 2), np.cumsum(widths) - widths
    stated, found = values[starts[heads] + 1], np.diff(heads, append=len(widths)) - 1
    rows = values[starts[widths == 3, None] + np.arange(3)]
    if not _are_cycles(rows) or (stated % 1).any():
        return None
    for block in np.flatnonzero(stated != found):
        raise InputError(f"block {block + 1} says that it has {stated[block]:g} rows, but has {found[block]}")
    return rows


def _is_time(column: Array) -> bool:
    return len(column) > 2 and bool((np.diff(column) > 0).all())


def _from_bare(values: Array, widths: Array, loads: int) -> tuple[Array, bool, str]:
    if not len(values):
        raise InputError("it holds no numbers")
    if loads == 1 and (blocks := _blocks_of_cycles(values, widths)) is not None:
        return blocks, True, "blocks of counted cycles"
    if (widths == widths[0]).all() and len(widths) > 1:
        return _from_unnamed(values.reshape(len(widths), -1), loads, may_wrap=True)
    if loads > 1:
        raise InputError(f"{loads} loads need a column each, but its lines differ in length")
    return values[:, None], False, "all its numbers, in order"


def _from_unnamed(rows: Array, loads: int, may_wrap: bool = False) -> tuple[Array, bool, str]:
    width = rows.shape[1]
    if width == loads:
        return rows, False, "its column" + "s" * (loads > 1)
    if width == loads + 1 and _is_time(rows[:, 0]):
        return rows[:, 1:], False, "what follows its first column, which is taken as time"
    if loads == 1 and _are_cycles(rows):
        return rows, True, "rows of maximum, minimum and count"
    if loads == 1 and may_wrap and not _is_time(rows[:, 0]):
        warn(f"a history has {width} numbers on each line, and they are read as one sequence", InputWarning)
        return rows.reshape(-1, 1), False, "all its numbers, in order"
    raise InputError(f"it has {width} columns for {loads} load(s); choose with --history-column (column=)")


def _from_table(columns: Columns, loads: int, wanted: list[Any]) -> tuple[Array, bool, str]:
    def taken(indices: list[int]) -> tuple[Array, str]:
        return np.column_stack([columns.values(i) for i in indices]), ", ".join(
            str(columns.names[i]) for i in indices
        )

    # A column with a bad or missing cell still counts, or another would silently take its place.
    numeric = [
        i
        for i, name in enumerate(columns.names)
        if np.isfinite(columns.raw(i)).any() or any(role.search(name.words) for role in _COUNTED)
    ]
    chosen = [columns.named(name, "--history-column") for name in wanted]
    if not chosen and not columns.has_header:
        return _from_unnamed(taken(numeric)[0], loads)
    roles = [[i for i in numeric if pattern.search(columns.names[i].words)] for pattern in _COUNTED]
    if not chosen and loads == 1 and len(roles[0]) == len(roles[1]) == 1:
        values, names = taken([roles[0][0], roles[1][0], *roles[2][-1:]])
        return (
            (values if roles[2] else np.pad(values, ((0, 0), (0, 1)), constant_values=1)),
            True,
            f"cycles in {names}",
        )
    if (
        not chosen
        and any(re.search(r"\b(range|amplitude|mean)\b", columns.names[i].words) for i in numeric)
        and roles[2]
    ):
        raise InputError(
            "counted cycles are read as maximum, minimum and count; work those out from the ranges"
        )
    if not chosen:
        times = [
            i
            for i in numeric
            if _TIME.search(columns.names[i].words) and (np.diff(columns.values(i)) >= 0).all()
        ]
        times = times or [i for i in numeric[:1] if len(numeric) == loads + 1 and _is_time(columns.values(i))]
        chosen = [i for i in numeric if i not in times]
    if len(chosen) != loads:
        raise InputError(
            f"{loads} load(s) need a column each; choose with --history-column (column=) from "
            f"{columns.listed()}"
        )
    values, names = taken(chosen)
    return values, False, names


def read_history(source: Any, *, loads: int = 1, column: Any = None, decimal: str | None = None) -> History:
    """The factors h on `loads` stresses, from a path, an open file or a DataFrame.

    `column` names the column of each load, where the file has others too.
    """
    wanted = [] if column is None else list(column) if isinstance(column, list | tuple) else [column]
    with naming(source) as name:
        content, files = (None, ()) if hasattr(source, "itertuples") else content_of(source)
        bare = _bare_numbers(content) if content is not None and not wanted else None
        if bare is not None:
            values, counted, how = _from_bare(*bare, loads)
        else:
            table = source if content is None else io.BytesIO(content)
            columns = read_columns(table, decimal=decimal, least=1)
            values, counted, how = _from_table(columns, loads, wanted)
            for notice in columns.notices:
                warn(f"{name}: {notice}", InputWarning)
        if not np.isfinite(values).all():
            raise InputError("it holds a number that is not finite")
        return History(values, counted, f"{name}: {how}", files)
