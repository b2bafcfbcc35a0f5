"""From a table's columns to a profile, a grid or scattered points."""

import math
import re
from dataclasses import dataclass

import numpy as np

from weightfn.arrays import Array, as_number
from weightfn.errors import InputError
from weightfn.stresses.placement import ALONG, Provenance
from weightfn.stresses.tables import StressProfile, StressTable
from weightfn.units import LENGTHS, STRESSES

from .choice import choose
from .columns import Columns
from .file_units import ASSUMED, require_bearable, units_of
from .geometry import Geometry
from .names import Name
from .numeric import tell_notices
from .repeats import at_cell_borders, require_one_state
from .shapes import surface_table


@dataclass(frozen=True)
class Placing:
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
    shares = [
        i
        for i in place
        if not columns.names[i].is_angle and columns.names[i].is_fraction(np.abs(columns.values(i)).max())
    ]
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
    columns: Columns, used: list[int], placing: Placing, given: dict[str, str | None], wanted: dict[str, str]
) -> tuple[list[Array], list[str]]:
    """x, maybe y, and the stress, in the working units; and how each was read."""
    *place, stress = used
    factors = _fractions(columns, place, placing.depth_scale)
    for index in (index for index in place if columns.names[index].is_angle):
        if (radians := columns.names[index].radians) is None:
            raise InputError(
                f"{columns.names[index]} is an angle with no unit; write (deg) or (rad) in its name"
            )
        factors[index] = radians
    is_ratio = columns.names[stress].is_ratio
    if is_ratio and placing.stress_scale is None:
        raise InputError(
            f"{columns.names[stress]} is a ratio, not a stress; give the stress that it is a ratio to, in "
            f"{wanted['stress']}, with --stress-scale (stress_scale=)"
        )
    kinds = {i: "length" for i in place if i not in factors} | ({} if is_ratio else {stress: "stress"})
    found = {stress: (wanted["stress"], ", by its scale")} | units_of(columns, kinds, given, wanted)
    percent = 0.01 if is_ratio and "%" in columns.names[stress].text else 1
    factors |= {i: LENGTHS[found[i][0]] / LENGTHS[wanted["length"]] for i in place if i not in factors}
    factors[place[0]] *= -1 if placing.flip else 1
    if columns.names[place[0]].role == "diameter":
        factors[place[0]] /= 2
        columns.remarks.append("the diameter is halved to a radius")
    if placing.y_origin is not None and len(place) == 1:
        raise InputError("--y-origin (y_origin=) needs a y column, but this is a profile")
    with np.errstate(over="ignore"):
        origins = placing.origin or 0.0, placing.y_origin or 0.0
        values = [(columns.values(i) - origin) * factors[i] + 0.0 for i, origin in zip(place, origins)]
        scaled = (
            percent * columns.values(stress) * (1 if placing.stress_scale is None else placing.stress_scale)
        )
        require_bearable(columns.notices, np.abs(scaled).max(), *found[stress], wanted["length"])
        values.append(scaled * (STRESSES[found[stress][0]] / STRESSES[wanted["stress"]]))
    return values, [f" in {''.join(found[index])}" if index in found else "" for index in used]


def _direction(columns: Columns, stress: Name, geometry: Geometry, is_chosen: bool) -> str:
    """That of a named component, where the file does not show how it lies in the part."""
    if stress.direction.startswith(("long", "length")) and not re.search(r"(?i)weld|residual", columns.title):
        return "longitudinal"
    if stress.direction:
        return f"{stress.direction}, which may be so to a weld or to the pipe"
    is_normal = [axis for axis in "xyz" if geometry.can_be_normal(axis)] == [stress.axis]
    return "" if is_chosen or is_normal or not stress.axis else f"along the model's {stress.axis.upper()}"


def _provenance(
    columns: Columns, used: list[int], placing: Placing, geometry: Geometry, has_unit: bool, is_chosen: bool
) -> Provenance:
    first, stress = columns.names[used[0]], columns.names[used[-1]]
    on_model_axes = len(used) == 3 and all(index in geometry.axes.values() for index in used[:2])
    return Provenance(
        file=columns.file,
        column=str(first),
        means=first.means,
        origin=placing.origin,
        is_flipped=placing.flip,
        has_unit=has_unit,
        face=first.face if first.means != "radius" else "",
        is_a_path=first.role == "x" and (first.is_global or first.text == "X"),
        stress_column=str(stress),
        component=stress.component,
        direction=_direction(columns, stress, geometry, is_chosen),
        y_is_angle=len(used) == 3 and columns.names[used[1]].is_angle,
        y_is_straight=on_model_axes and (geometry.is_a_model or geometry.is_a_ring),
    )


def table_of(
    columns: Columns,
    named: tuple[str | int | None, str | int | None, str | int | None],
    placing: Placing,
    given: dict[str, str | None],
    wanted: dict[str, str],
    extend: str | None,
    mirror_y: bool,
) -> StressTable:
    """`named` are the user's columns of x, y and the stress. `given` and `wanted` are units, by kind."""
    geometry = Geometry(columns)
    placed = placing.origin is not None or placing.flip or placing.along not in (None, "x")
    used = choose(columns, *named, placed, geometry)
    _require_no_hole(columns, used[0])
    require_one_state(columns, used)
    (*place, stress), hows = _values(columns, used, placing, given, wanted)
    for axis, values, length in zip("xy", place, geometry.true_lengths(used[:-1])):
        if abs(length - 1) > 1e-6:
            values *= length
            columns.remarks.append(
                f"the points are slanted, so {axis} is the true distance, {length:.4g} times that"
            )
    first = columns.names[used[0]]
    result: StressTable
    if len(place) > 1:
        result = surface_table(place[0], place[1], stress, extend, mirror_y)
    else:
        profile = at_cell_borders(place[0], stress) if first.role == "arc" else (place[0], stress)
        result = StressProfile(*profile, extend=extend)
    parts = [
        f"{axis} from {columns.names[i]}{how}"
        for axis, i, how in zip([*"xy"[: len(place)], "stress"], used, hows)
    ]
    if instead := columns.names[used[-1]].instead:
        parts[-1] += f", which is {instead}"
    parts += placing.described(wanted["length"]) + columns.remarks
    shape = type(result).__name__.removeprefix("Stress").lower().replace("points", "scatter")
    result.source = f"{columns.file}, a {shape} of {len(stress)} rows: {'; '.join(parts)}"
    result.along, result.source_files = placing.along, columns.files
    result.provenance = _provenance(
        columns, used, placing, geometry, ASSUMED not in hows[0], named[2] is not None
    )
    tell_notices(columns)
    return result
