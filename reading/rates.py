"""Tables of growth rates."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from .rate_names import ROLES, named_ratios, stated_units, with_ratios_named
from .tables.bad_cells import screen
from .tables.columns import Columns
from .tables.numeric import columns_of, naming, tell_notices
from .tables.repeats import RowChoice, values_shown
from .tables.rows import Files, Source, read_sheets

_HARMLESS = ("log", "cycles", "length", "k", "effective", "specimen", "other")
_SAY = 'give the role of each column in order, as in columns = ["dK", "da/dN", "-"]'


class Curve(NamedTuple):
    ratio: float | None
    delta_k: Array
    rates: Array


@dataclass(frozen=True)
class Rates:
    curves: list[Curve]
    rate_unit: str  # as the file states it, or empty
    k_unit: str
    source: str  # how the file was read
    files: Files


class _Pair(NamedTuple):
    """The columns of one curve."""

    delta_k: int
    rate: int
    ratio: float | None


def _sound(columns: Columns, index: int) -> Array:
    values = columns.raw(index)[columns.valid]
    return values[np.isfinite(values) & (values > 0)]


def _decades(columns: Columns, index: int) -> float:
    return float(np.ptp(np.log10(values))) if len(values := _sound(columns, index)) else 0.0


def _holds_the_rates(columns: Columns, index: int, other: int) -> bool:
    """Of two columns with no telling names. A rate is the smaller, and spans more decades than Delta K."""
    roles = columns.names[index].role, columns.names[other].role
    if "rate" in roles or "delta k" in roles:
        return roles[0] == "rate" or roles[1] == "delta k"
    if not len(_sound(columns, index)) or not len(_sound(columns, other)):
        raise InputError("it holds no rows of da/dN and Delta K, which are both above 0")
    is_smaller = np.median(_sound(columns, index)) < np.median(_sound(columns, other))
    if is_smaller != (_decades(columns, index) > _decades(columns, other)):
        raise InputError(
            f"neither the names nor the numbers say whether {columns.names[index]} or {columns.names[other]} "
            f"is da/dN. If they are cycles and crack lengths, they are not rates; otherwise {_SAY}"
        )
    return bool(is_smaller)


def _beside(columns: Columns, shared: int, curves: list[int], ratios: Sequence[float | None]) -> list[_Pair]:
    """One column that all curves share, and one for each R."""
    if _holds_the_rates(columns, shared, curves[0]):
        return [_Pair(index, shared, ratio) for index, ratio in zip(curves, ratios)]
    return [_Pair(shared, index, ratio) for index, ratio in zip(curves, ratios)]


def _ratios_above(columns: Columns, count: int) -> list[float]:
    """From a line above the table that has an R for each of its curves: named so, or as bare numbers."""
    for _, cells in columns.block.above[::-1][:3]:
        bare = [columns.number(word) for word in " ".join(cells).lstrip("#%! ").split()]
        for ratios in (named_ratios(" ".join(cells)), [value for value in bare if np.isfinite(value)]):
            if len(ratios) == count and max(ratios) < 1 and (count > 1 or cells[-1].startswith("R=")):
                return ratios
    return []


def _pairs(columns: Columns, roles: dict[int, str]) -> list[_Pair]:
    """`roles` has each column of numbers."""
    names = columns.names

    def having(*wanted: str) -> list[int]:
        return [index for index, role in roles.items() if role in wanted]

    own = {i: found[0] for i in having("rate", "delta k", "curve") if (found := named_ratios(names[i].text))}
    rates, ranges = having("rate"), having("delta k")
    if len(rates) == len(ranges) >= 1 and not having("curve"):
        ratios = [own.get(rate, own.get(delta_k)) for rate, delta_k in zip(rates, ranges)]
        if len(rates) == 1 or None not in ratios:
            return [_Pair(*one) for one in zip(ranges, rates, ratios)]
    shared = [i for i in rates + ranges if i not in own] or [i for i in having("", "ratio") if i not in own]
    if own and len(shared) == 1:
        return _beside(columns, shared[0], list(own), list(own.values()))
    first, *rest = roles
    if rest and (above := _ratios_above(columns, len(rest))):
        return _beside(columns, first, rest, above)
    if len(free := having("", "rate", "delta k")) == 2 and max(len(rates), len(ranges)) < 2:
        return _beside(columns, free[0], free[1:], [None])
    if len(free) == 1 and not ranges and len(instead := having("effective") or having("k")) == 1:
        if having("ratio") and "max" in names[instead[0]].words:
            raise InputError(
                f"{names[instead[0]]} is no range of K; add a column named Delta K, which is Kmax (1 - R)"
            )
        columns.notices.append(
            f"{names[instead[0]]} is taken as Delta K = Kmax - Kmin, as no column is named so"
        )
        return _beside(columns, free[0], instead, [None])
    if having("cycles") and having("length") and not rates and len(free) < 2:
        raise InputError(
            f"{names[having('cycles')[0]]} and {names[having('length')[0]]} are cycles and crack length, "
            "which are not rates; work out da/dN and Delta K from them first, as ASTM E647 does"
        )
    if having("log") and len(free) < 2:
        raise InputError(f"{names[having('log')[0]]} is a logarithm; give da/dN and Delta K themselves")
    raise InputError(
        f"it is not clear which of {columns.listed()} are da/dN and Delta K. Several curves need a row above "
        f"them with an R for each, or names such as R=0.1; otherwise {_SAY}"
    )


def _told_roles(columns: Columns, numeric: list[int], told: str | Sequence[str]) -> dict[int, str]:
    words = [str(word).strip() for word in (told.split(",") if isinstance(told, str) else told)]
    indices = numeric if len(words) == len(numeric) else range(len(columns.names))
    roles = {
        index: ROLES.name(word).role or word for index, word in zip(indices, words) if word not in ("-", "")
    }
    found = sorted(roles.values())
    if len(words) != len(indices) or found not in (["delta k", "rate"], ["delta k", "rate", "ratio"]):
        raise InputError(
            f"columns = {words} must name da/dN and dK once each, may name R, and has - for any other of "
            f"{columns.listed()}"
        )
    return roles


def _curves(columns: Columns, pairs: list[_Pair], by_ratio: list[int], skip_bad: bool) -> list[Curve]:
    used = {index: columns.raw(index).copy() for pair in pairs for index in pair[:2]}
    for index in used if len(pairs) > 1 else ():
        # One curve may start later or end sooner than the others.
        filled = np.flatnonzero([bool(cell.strip("-")) for cell in columns.cells(index)])
        if len(filled) and sum(index in pair[:2] for pair in pairs) == 1:
            used[index][: filled[0]] = used[index][filled[-1] + 1 :] = 1.0
    screen(columns, used | {index: columns.raw(index) for index in by_ratio}, [], skip_bad, "skip_bad = true")
    for index, values in used.items():
        for row in np.flatnonzero(columns.valid & (values <= 0)):
            raise InputError(
                f"line {columns.line(row)}: {columns.names[index]} holds {values[row]:g}, but all must "
                "be above 0; mend or delete the row"
            )
    curves = []
    for pair in pairs:
        delta_k, rates = columns.raw(pair.delta_k), columns.raw(pair.rate)
        rows = columns.valid & np.isfinite(delta_k + rates)
        if not by_ratio:
            curves.append(Curve(pair.ratio, delta_k[rows], rates[rows]))
            continue
        # A measured R wavers about that of its test.
        ratios = columns.raw(by_ratio[0])
        order = np.flatnonzero(rows)[np.argsort(ratios[rows], kind="stable")]
        for group in np.split(order, np.flatnonzero(np.diff(ratios[order]) > 0.02) + 1):
            curves.append(Curve(float(np.median(ratios[group])), delta_k[group], rates[group]))
    return curves


def _tell_of_doubts(columns: Columns, roles: dict[int, str], pairs: list[_Pair], is_told: bool) -> None:
    names, used = columns.names, {index for pair in pairs for index in pair[:2]}
    if _decades(columns, pairs[0].rate) < _decades(columns, pairs[0].delta_k):
        columns.notices.append(
            f"{names[pairs[0].rate]} rises more slowly than {names[pairs[0].delta_k]}, as rates seldom "
            "do; check that the names are on the right columns"
        )
    unknown = [
        str(names[i]) for i, role in roles.items() if i not in used and role not in (*_HARMLESS, "ratio")
    ]
    if unknown and not is_told:
        columns.notices.append(
            f"{', '.join(unknown)} has no known role, and is passed over; if that is right, {_SAY}"
        )
    for index in columns.with_role("specimen"):
        labels = columns.labels(index)[columns.valid]
        if 1 < len(set(labels.tolist())) <= len(labels) / 2:
            columns.remarks.append(f"with the rows of every {names[index]}: {values_shown(labels)}")


def read_rates(
    source: Source,
    *,
    columns: str | Sequence[str] | None = None,
    table: int | str | None = None,
    rows: RowChoice = None,
    decimal: str | None = None,
    skip_bad: bool = False,
) -> Rates:
    """Each curve of da/dN against Delta K, in the file's own units."""
    with naming(source) as name:
        sheets, files = read_sheets(source, ROLES.least, decimal)
        read = columns_of(
            [with_ratios_named(sheet) for sheet in sheets], ROLES, table, decimal, rows, name, files
        )
        roles = {
            index: one.role
            for index, one in enumerate(read.names)
            if np.isfinite(read.raw(index)).any() or one.role in ("rate", "delta k")
        }
        if columns is None:
            pairs = _pairs(read, roles)
        else:
            roles = _told_roles(read, list(roles), columns)
            at = {role: index for index, role in roles.items()}
            pairs = [
                _Pair(at["delta k"], at["rate"], next(iter(named_ratios(read.names[at["rate"]].text)), None))
            ]
        by_ratio = [
            i for i, role in roles.items() if role == "ratio" and len(pairs) == 1 and i not in pairs[0][:2]
        ][:1]
        curves = _curves(read, pairs, by_ratio, skip_bad)
        _tell_of_doubts(read, roles, pairs, columns is not None)
        of_rates, of_k = sorted({pair.rate for pair in pairs}), sorted({pair.delta_k for pair in pairs})
        rate_unit, k_unit = stated_units(read, of_rates, of_k)
    tell_notices(read)
    parts = [
        f"{what} from {', '.join(str(read.names[index]) for index in indices)}" + f" in {unit}" * bool(unit)
        for what, indices, unit in (
            ("da/dN", of_rates, rate_unit),
            ("Delta K", of_k, k_unit),
            ("R", by_ratio, ""),
        )
        if indices
    ]
    rest = [str(read.names[index]) for index in roles if index not in (*of_rates, *of_k, *by_ratio)]
    parts += [f"{', '.join(rest)} passed over"] * bool(rest) + read.remarks
    return Rates(curves, rate_unit, k_unit, f"{name}: {'; '.join(parts)}", files)
