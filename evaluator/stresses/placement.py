"""Whether a table's coordinate can be the depth in the body that it is used on."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array
from ..cracks import family_of
from ..errors import InputError, InputWarning, warn

if TYPE_CHECKING:
    from .tables import StressTable

ALONG = ("x", "radius", "ligament")
# Shares of the data's span. More than the first above the surface is refused, and more than the second told.
MUCH, SOME = 0.2, 0.02
PLACE = "give the coordinate of the cracked surface with --origin (origin=)"
FLIP = "and --flip (flip=True) if it falls as depth grows"


@dataclass(frozen=True)
class Provenance:
    """What a file said of its first coordinate."""

    file: str
    column: str
    means: str  # "x" if its name says depth or x, "radius", or "" if it does not say which way it runs
    has_origin: bool
    has_unit: bool


def require_direction(provenance: Provenance, crack: Any, is_profile: bool) -> None:
    """For a file that was given no `along`."""
    name, family = f"{provenance.file}: {provenance.column}", family_of(crack)
    if "ligament" in family.profile_directions and is_profile and provenance.means != "x":
        raise InputError(
            f"{name} could run along the bore or away from it; say which with --along (along=): x for "
            "along the "
            "bore, radius for the distance from the hole's axis, or ligament for that from the bore"
        )
    if provenance.means == "radius" and not provenance.has_origin:
        way = (
            'use --along radius (along="radius")'
            if "radius" in family.profile_directions
            else f"{PLACE}, {FLIP}"
        )
        raise InputError(f"{name} is a radius, and not a depth; {way}")


def _advice(crack: Any) -> str:
    radial = "; for a radius, use --along radius" if "radius" in family_of(crack).profile_directions else ""
    return f"{PLACE}, {FLIP}{radial}"


def require_in_body(provenance: Provenance, crack: Any, low: float, high: float) -> None:
    """`low` and `high` are the ends of the data, as depths."""
    (start, end), span = family_of(crack).depths(crack), high - low
    covers = f"{provenance.file}: the data cover x = {low + 0:.6g} to {high + 0:.6g}"
    above, beyond = (min(high, start) - low) / span, (high - max(low, end)) / span
    if above > SOME:
        found = (
            f"{covers}, so {min(above, 1):.0%} of them lie outside the part, which begins at x = {start:g}"
        )
        # Data that overhang both faces are merely longer than the part.
        if above > MUCH and (not provenance.has_origin or above > 1 - MUCH) and not (start < 0 < beyond):
            raise InputError(f"{found}; {_advice(crack)}")
        warn(f"{found}; check where x = 0 lies", InputWarning)
    elif beyond > SOME:
        found = f"{covers}, but the part ends at x = {end:g}"
        if low - start > MUCH * (high - end) and low - start > SOME * span and not provenance.has_origin:
            raise InputError(f"{found}, so this may be a radius or a model's coordinate; {_advice(crack)}")
        warn(f"{found}; check their unit, and where x = 0 lies", InputWarning)
    elif (low, high) == (0, 1) and not provenance.has_unit and 1.5 < end < math.inf:
        warn(
            f"{covers}; if that is a fraction of the wall, use --depth-scale {end:g} (depth_scale=)",
            InputWarning,
        )


def missed(name: str, extent: str, crack: Any, reach: str, file_axis: str) -> InputError:
    ways = {
        "": "check their unit and their origin",
        "x": f"check their unit, or {_advice(crack)}",
        "y": "check --along, or give the y of the crack's axes with --y-origin (y_origin=)",
    }
    return InputError(
        f"{name}the stress data cover {extent}, and miss the crack, which spans {reach}; {ways[file_axis]}"
    )


def shown(value: float, size: float) -> str:
    """Without the round-off that would make 0 read as 3.06162e-16."""
    return f"{0.0 if abs(value) < 1e-9 * size else value:.6g}"


def _turned(table: "StressTable", crack: Any) -> "StressTable":
    """A table along the radius or the ligament, in the crack's axes."""
    family = family_of(crack)
    if table._along not in family.profile_directions:
        ways = " or ".join(family.profile_directions)
        raise InputError(
            f"along = {table._along!r} does not apply to this {family.name} crack, which takes {ways}"
        )
    axis, shift, sign = family.profile_axis(crack, table._along)
    moved = table._moved(shift, sign)
    if axis == "x":
        return moved
    if (across := moved._away_from_bore()) is None:
        raise InputError(f"along = {table._along!r} takes a profile, but these data have a y column")
    return across


def _require_reach(
    table: "StressTable", x: Array, y: Array, crack: Any, provenance: Provenance | None
) -> None:
    """Extending fills a gap at the data's edge. It cannot stand in for data that lie elsewhere."""
    # A table built in Python with extend="zero" may be a patch of load that the crack has yet to reach.
    if table.extend == "zero" and not provenance and table._box()[0, 0] < family_of(crack).depths(crack)[1]:
        return
    for axis, at, (low, high) in zip("xy", table._folded(x, y), table._box()):
        if (low >= at.max() or high <= at.min()) and not low <= at.min() <= at.max() <= high:
            size, name = np.abs(at).max(), f"{provenance.file}: " if provenance else ""
            reach = f"{axis} = {shown(at.min(), size)} to {shown(at.max(), size)}"
            raise missed(name, table._extent(), crack, reach, axis if provenance else "")


def placed(given: "StressTable", crack: Any) -> "StressTable":
    """The table in the crack's axes. Refuses one that does not fit the crack or its body."""
    table, provenance = given if given._along in (None, "x") else _turned(given, crack), given._provenance
    if provenance and not given._along:
        require_direction(provenance, crack, given._line() is not None)
    # No Gauss point lies on the outline, so it is checked here.
    x, y = family_of(crack).outline(crack)
    _require_reach(table, x, y, crack, provenance)
    if provenance and np.isfinite(depths := table._box()[0]).all():
        require_in_body(provenance, crack, *depths)
    table._require_cover(x, y)
    return table
