"""The one reader of stress files."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from weightfn.arrays import Array, as_number
from weightfn.errors import InputError, InputWarning, warn
from weightfn.stresses.placement import ALONG, Provenance
from weightfn.stresses.tables import StressProfile, StressTable
from weightfn.units import LENGTHS, STRESSES, checked_unit

from .choice import choose
from .columns import Columns
from .file_units import ASSUMED, KNOWN, require_bearable, units_of
from .numeric import read_columns
from .repeats import at_cell_borders, require_one_state
from .rows import name_of
from .shapes import surface_table


@dataclass(frozen=True)
class _Placing:
    """From a file's axes and scale to the crack's."""

    origin: float | None
    y_origin: float | None
    flip: bool
    depth_scale: float | None
    stress_scale: float | None
    along: str | None

    def __post_init__(self) -> None:
        for name in ("origin", "y_origin", "depth_scale", "stress_scale"):
            if (value := getattr(self, name)) is not None and not math.isfinite(as_number(name, value)):
                raise InputError(f"{name} = {value} must be finite")
        if self.depth_scale is not None and self.depth_scale <= 0:
            raise InputError(
                f"depth_scale = {self.depth_scale:g} must be greater than 0; to turn it, use flip"
            )
        if self.along not in (None, *ALONG):
            raise InputError(f"along = {self.along!r} must be one of {', '.join(ALONG)}")

    def described(self, length_unit: str) -> list[str]:
        parts = [
            (self.origin is not None, f"origin at {self.origin or 0:g}"),
            (self.y_origin is not None, f"y origin at {self.y_origin or 0:g}"),
            (self.flip, "flipped"),
            (self.depth_scale is not None, f"depth scaled by {self.depth_scale or 0:g} {length_unit}"),
            (self.stress_scale is not None, f"stress scaled by {self.stress_scale or 0:g}"),
            (self.along, f"along {self.along if self.along == 'x' else f'the {self.along}'}"),
        ]
        return [text for applied, text in parts if applied]


def _require_no_hole(columns: Columns, x_column: int) -> None:
    x, masked = columns.values(x_column), columns.raw(x_column)[columns.chosen & ~columns.valid]
    inside = masked[(masked > x.min()) & (masked < x.max()) & ~np.isin(masked, x)]
    if len(inside):
        raise InputError(
            f"the line leaves the mesh from x = {inside.min():g} to {inside.max():g}, a gap in the data"
        )


def _fractions(columns: Columns, place: list[int], scale: float | None) -> dict[int, float]:
    """The coordinates that are shares of `scale`, each with the length of its 1."""
    shares = [i for i in place if columns.names[i].is_fraction(np.abs(columns.values(i)).max())]
    if scale is None and shares:
        raise InputError(
            f"{columns.names[shares[0]]} is a fraction, not a length; "
            "give the length that it is a fraction of with --depth-scale (depth_scale=)"
        )
    if len(shares) > 1 and len({columns.names[index].unit for index in shares}) > 1:
        raise InputError("x and y are fractions of two different lengths; give them as lengths")
    if scale is None:
        return {}
    percent = {
        i: "%" in columns.names[i].text or "percent" in columns.names[i].words for i in (place[0], *shares)
    }
    return {index: scale / 100 if hundredths else scale for index, hundredths in percent.items()}


def _values(
    columns: Columns, used: list[int], placing: _Placing, given: dict[str, str | None], wanted: dict[str, str]
) -> tuple[list[Array], list[str]]:
    """x, maybe y, and the stress, in the working units; and how each was read."""
    *place, stress = used
    factors = _fractions(columns, place, placing.depth_scale)
    found = units_of(
        columns, {i: "length" for i in place if i not in factors} | {stress: "stress"}, given, wanted
    )
    factors |= {i: LENGTHS[found[i][0]] / LENGTHS[wanted["length"]] for i in place if i not in factors}
    factors[place[0]] *= -1 if placing.flip else 1
    if placing.y_origin is not None and len(place) == 1:
        raise InputError("--y-origin (y_origin=) needs a y column, but this is a profile")
    with np.errstate(over="ignore"):
        origins = placing.origin or 0.0, placing.y_origin or 0.0
        values = [(columns.values(i) - origin) * factors[i] + 0.0 for i, origin in zip(place, origins)]
        scaled = columns.values(stress) * (1 if placing.stress_scale is None else placing.stress_scale)
        require_bearable(columns, np.abs(scaled).max(), *found[stress])
        values.append(scaled * (STRESSES[found[stress][0]] / STRESSES[wanted["stress"]]))
    return values, [f" in {''.join(found[index])}" if index in found else "" for index in used]


def read_stress(
    path: Any,
    *,
    units: tuple[str, str] = ("mm", "MPa"),
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    stress_column: str | int | None = None,
    length_unit: str | None = None,
    stress_unit: str | None = None,
    decimal: str | None = None,
    table: int | str | None = None,
    extend: str | None = None,
    mirror_y: bool = False,
    origin: float | None = None,
    y_origin: float | None = None,
    flip: bool = False,
    depth_scale: float | None = None,
    stress_scale: float | None = None,
    rows: Any = None,
    along: str | None = None,
) -> StressTable:
    """A profile, grid or scattered points from a path, an open file or a DataFrame, converted to `units`.

    docs/stress-files.md explains each argument. The result's `source` says which columns, units and placing
    were used. An ambiguous file raises an error that names the argument to give.
    """
    if isinstance(units, str) or len(units) != 2:
        raise InputError(f"units = {units!r} must be a length and a stress, such as ('mm', 'MPa')")
    wanted = {kind: checked_unit(unit, KNOWN[kind], "units") for kind, unit in zip(KNOWN, units)}
    placing, name = _Placing(origin, y_origin, flip, depth_scale, stress_scale, along), name_of(path)
    try:
        columns = read_columns(path, table=table, decimal=decimal, rows=rows)
        placed = origin is not None or flip or along not in (None, "x")
        used = choose(columns, x_column, y_column, stress_column, placed)
        _require_no_hole(columns, used[0])
        require_one_state(columns, used)
        given = {"length": length_unit, "stress": stress_unit}
        (*place, stress), hows = _values(columns, used, placing, given, wanted)
        first = columns.names[used[0]]
        result: StressTable
        if len(place) > 1:
            result = surface_table(place[0], place[1], stress, extend, mirror_y)
        else:
            profile = at_cell_borders(place[0], stress) if first.role == "arc" else (place[0], stress)
            result = StressProfile(*profile, extend=extend)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    parts = [
        f"{axis} from {columns.names[i]}{how}"
        for axis, i, how in zip([*"xy"[: len(place)], "stress"], used, hows)
    ]
    if instead := columns.names[used[-1]].instead:
        parts[-1] += f", which is {instead}"
    parts += placing.described(wanted["length"]) + columns.remarks
    shape = type(result).__name__.removeprefix("Stress").lower().replace("points", "scatter")
    result.source = f"{name}, a {shape} of {len(stress)} rows: {'; '.join(parts)}"
    result._along, result._files = along, columns.files
    result._provenance = Provenance(name, str(first), first.means, origin is not None, ASSUMED not in hows[0])
    for notice in columns.notices:
        warn(f"{name}: {notice}", InputWarning)
    return result
