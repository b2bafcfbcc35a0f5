"""Telling jumps in a stress from several steps, frames or specimens in one table."""

import shlex
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.units import plain

from .columns import Columns
from .names import STEP

SHOWN_VALUES = 12
# Two stresses at one place are the same if they differ by less than this share of the largest.
SAME_STRESS = 1e-3
# Where a line crosses from one cell to the next, its length repeats to this share of the whole.
SAME_PLACE = 1e-7

# Which rows to keep: "step=2", several such, a name and a value, or values by name.
RowChoice: TypeAlias = str | Sequence[Any] | Mapping[str, object] | None


def values_shown(labels: Array) -> str:
    distinct = list(dict.fromkeys(labels.tolist()))
    more = f" and {len(distinct) - SHOWN_VALUES} more" * (len(distinct) > SHOWN_VALUES)
    return ", ".join(distinct[:SHOWN_VALUES]) + more


def _pairs(rows: Any) -> list[tuple[str, str]]:
    if isinstance(rows, Mapping):
        return [(name, str(value)) for name, value in rows.items()]
    texts = list(rows) if isinstance(rows, list | tuple) else [rows]
    if len(texts) == 2 and "=" not in str(texts[0]):
        return [(texts[0], str(texts[1]))]
    if not all(isinstance(text, str) and "=" in text for text in texts):
        raise InputError(f"rows = {rows!r} must be NAME=VALUE, such as 'step=2'")
    return [(name.strip(), value.strip()) for name, _, value in (text.partition("=") for text in texts)]


def keep_rows(columns: Columns, rows: RowChoice) -> None:
    for name, value in _pairs(rows):
        index = columns.named(name, "--rows")
        labels, numbers = columns.labels(index), columns.raw(index)
        same = np.isin(labels, [label for label in set(labels.tolist()) if plain(label) == plain(value)])
        same |= np.isclose(numbers, columns.number(value), rtol=1e-9, atol=0)
        if not (same & columns.chosen).any():
            raise InputError(f"no row has {name} = {value}; there are {values_shown(labels[columns.chosen])}")
        columns.keep(same)
        columns.remarks.append(f"only the rows with {name} = {value}")


def _overlap(x: Array, groups: Array) -> bool:
    """Whether two groups of rows cover the same depths. Layers of a wall, which only touch, do not."""
    lows, highs = np.full(groups.max() + 1, np.inf), np.full(groups.max() + 1, -np.inf)
    np.minimum.at(lows, groups, x)
    np.maximum.at(highs, groups, x)
    order = np.argsort(lows)
    return bool((highs[order][:-1] - lows[order][1:] > 1e-3 * np.ptp(x)).any())


def _clashes(place: list[Array], stress: Array) -> tuple[Array, Array]:
    """Per distinct place, in order: whether its rows differ in stress, and how many there are."""
    order = np.lexsort(place[::-1])
    starts = np.flatnonzero(np.append(True, np.any([np.diff(axis[order]) != 0 for axis in place], axis=0)))
    spread = np.maximum.reduceat(stress[order], starts) - np.minimum.reduceat(stress[order], starts)
    return spread > SAME_STRESS * np.abs(stress).max(), np.diff(starts, append=len(order))


def require_one_state(columns: Columns, used: list[int]) -> None:
    *place, stress = map(columns.values, used)
    clash, counts = _clashes(place, stress)
    # A stress jumps between layers, but never at both ends of the data too.
    everywhere = clash.mean() > 0.5 and clash[0] and clash[-1]
    unordered = (
        len(place) == 1
        and clash.any()
        and len(
            set(np.sign(np.round(np.diff(place[0]) / (SAME_PLACE * np.ptp(place[0]) or 1))).tolist()) - {0}
        )
        > 1
    )
    thrice = ((counts > 2) & clash).any() and columns.names[used[0]].role != "arc"
    for index, name in enumerate(columns.names):
        named = bool(STEP.search(name.words)) and name.role in ("", "other")
        if index in used or not (named or everywhere or unordered):
            continue
        labels = columns.labels(index)[columns.valid]
        distinct, groups = np.unique(labels, return_inverse=True)
        overlapping = 1 < len(distinct) <= len(labels) / 2 and _overlap(place[0], groups)
        if overlapping and (named or _clashes([groups, *place], stress)[0].mean() <= clash.mean() / 2):
            raise InputError(
                f"it holds several steps, frames or specimens: {name} takes the values "
                f"{values_shown(labels)}; choose one with --rows "
                f"{shlex.quote(f'{name.text}={labels[-1]}')} (rows=)"
            )
    if len(place) == 1 and (everywhere or unordered or thrice):
        raise InputError(
            f"{clash.sum()} of its {len(clash)} depths have more than one stress, so it may hold several "
            "steps, "
            "frames or specimens; keep one of them, with --rows NAME=VALUE (rows=) if a column names them. "
            "The sides of a true jump are two rows in a table that is in order of depth"
        )


def at_cell_borders(x: Array, stress: Array) -> tuple[Array, Array]:
    """Of the rows that a line repeats where it crosses into another cell, the first and the last."""
    repeats = np.abs(np.diff(x)) <= SAME_PLACE * np.ptp(x)
    first, last = np.append(True, ~repeats), np.append(~repeats, True)
    return x[first][np.cumsum(first) - 1][first | last], stress[first | last]
