"""The one reader of histories."""

from collections.abc import Sequence
from typing import Any

from weightfn.errors import InputError
from weightfn.units import STRESSES, checked_unit, plain

from ..tables.numeric import naming, tell_notices
from ..tables.repeats import RowChoice
from ..tables.rows import Source
from .assembly import assembled
from .history import History
from .named_cycles import named_cycles
from .named_signals import chosen_signal, named_signal
from .opening import flattened, opened
from .roles import Layout
from .survey import Survey
from .told import told_layout
from .unnamed import SEQUENCE, matrix_cycles, unnamed_layout


def _layout(survey: Survey, loads: int, may_share: bool, chosen: list[Any], words: list[str]) -> Layout:
    columns = survey.columns
    if words:
        layout = SEQUENCE if words == ["sequence"] else told_layout(survey, words)
    elif chosen:
        layout = chosen_signal(survey, [columns.named(name, "--history-column") for name in chosen])
    elif not columns.has_header:
        layout = unnamed_layout(survey, loads, may_share)
    else:
        layout = named_cycles(survey) or named_signal(survey, loads, may_share)
    found = len(layout.get("load", [0]))
    if found != loads and not (may_share and found == 1):
        what = f"{found} column(s) of load" if "load" in layout else "cycles or extremes of one load"
        hint = "; for the two ends of a cycle, use --history-as (columns=)" * (loads == 1 and bool(chosen))
        raise InputError(f"it is read as {what}, but there are {loads} load(s) that each need a column{hint}")
    return layout


def read_for_loads(
    source: Source,
    loads: int,
    may_share: bool,
    *,
    column: Any = None,
    columns: str | Sequence[str] | None = None,
    skip_bad: bool = False,
    **reading: Any,
) -> History:
    """With `may_share`, the file says whether each load has a column, or one serves them all."""
    chosen = [] if column is None else list(column) if isinstance(column, list | tuple) else [column]
    words = [
        plain(str(word or "-"))
        for word in (columns.split(",") if isinstance(columns, str) else columns or ())
    ]
    if chosen and words:
        raise InputError("give either --history-column (column=) or --history-as (columns=), but not both")
    with naming(source):
        table, layout = opened(source, is_free=not chosen and words in ([], ["sequence"]), **reading)
        if layout is None and not chosen and not words and (listed := matrix_cycles(table)):
            listed.file, listed.files = table.file, table.files
            table, layout = listed, {"from": [0], "to": [1], "count": [2]}
        if words == ["sequence"]:
            table.notices.clear()
        survey = Survey(table)
        if layout is None:
            layout = _layout(survey, loads, may_share and loads > 1, chosen, words)
        elif loads > 1 and not may_share:
            raise InputError(f"{loads} loads out of phase need a column each, but it holds only one load")
        if layout is SEQUENCE:
            survey, layout = Survey(flattened(table, skip_bad)), {"load": [0]}
        history = assembled(survey, layout, bool(words), skip_bad)
    tell_notices(survey.columns)
    return history


def read_history(
    source: Source,
    *,
    loads: int = 1,
    column: Any = None,
    columns: str | Sequence[str] | None = None,
    units: tuple[str, str] | None = None,
    table: int | str | None = None,
    rows: RowChoice = None,
    decimal: str | None = None,
    skip_bad: bool = False,
) -> History:
    """The factors h on `loads` stresses, from a path, an open file or a DataFrame.

    `column` names the column of each load. `columns` instead gives the role of every column in order, such as
    ["range", "mean", "count"]. With `units`, a stated unit of stress is converted to theirs.
    docs/load-files.md explains the rest. The result's `source` says how the file was read.
    """
    if units is not None and (isinstance(units, str) or len(units) != 2):
        raise InputError(f"units = {units!r} must be a length and a stress, such as ('mm', 'MPa')")
    working = None if units is None else checked_unit(units[1], STRESSES, "units")
    history = read_for_loads(
        source,
        loads,
        False,
        column=column,
        columns=columns,
        skip_bad=skip_bad,
        table=table,
        rows=rows,
        decimal=decimal,
    )
    return history._converted([True] * loads, working) if working else history
