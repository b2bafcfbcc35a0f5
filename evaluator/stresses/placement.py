"""Whether a table's coordinate can be the depth in the body that it is used on."""

import math
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..cracks import Crack, family_of
from ..cracks.cylinder import radius_at
from ..errors import InputError, InputWarning, warn
from .term import Line

ALONG = ("x", "radius", "ligament")
# Shares of the data's span. More than the first above the surface is refused, and more than the second told.
MUCH, SOME = 0.2, 0.02
PLACE = "give the coordinate of the cracked surface with --origin (origin=)"
FLIP = "and --flip (flip=True) if it falls as depth grows"


SITE = (
    "say where the crack lies in the model with --at, --into and --normal (site=), and with no other placing"
)


@dataclass(frozen=True)
class Provenance:
    """What a file's header said, and how the user placed it."""

    file: str
    column: str  # of its first coordinate
    means: str  # "x" if that name says depth or x, "radius", or "" if it does not say which way it runs
    origin: float | None
    is_flipped: bool
    has_unit: bool
    face: str  # that the depth is from: inner, outer, far, or ""
    is_a_path: bool  # a program's own name for any distance along a path
    stress_column: str
    component: str  # hoop, axial, radial, or ""
    direction: str  # of any other component that its name gives, or ""
    y_is_angle: bool
    y_is_straight: bool  # a Cartesian coordinate of the model

    @property
    def has_origin(self) -> bool:
        return self.origin is not None


class Table(Protocol):
    """What placing asks of a `StressTable`, which says what each of these means."""

    provenance: Provenance | None
    along: str | None
    extend: str | None

    def box(self) -> Array: ...
    def extent(self) -> str: ...
    def line(self) -> Line | None: ...
    def scattered_nodes(self) -> tuple[Array, Array] | None: ...
    def folded(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]: ...
    def require_cover(self, x: ArrayLike, y: ArrayLike) -> None: ...
    def moved(self, shift: float, sign: float) -> "Table": ...
    def stretched(self, factor: float) -> "Table": ...
    def away_from_bore(self, has_sign: bool) -> "Table | None": ...


def _require_opening(provenance: Provenance, crack: Crack) -> None:
    family = family_of(crack)
    needed = family.opened_by(crack)
    if provenance.component and needed not in (None, provenance.component):
        raise InputError(
            f"{provenance.file}: {provenance.stress_column} is {provenance.component} stress, which does not "
            f"open this {family.name} crack; it needs the {needed} stress"
        )
    if family.is_pipe and needed:
        _doubt_opening(provenance, needed)


def _doubt_opening(provenance: Provenance, opened_by: str) -> None:
    """On a pipe. Its longitudinal stress is the axial one, unless that word is meant of a weld."""
    if provenance.direction and (provenance.direction, opened_by) != ("longitudinal", "axial"):
        warn(
            f"{provenance.file}: {provenance.stress_column} is {provenance.direction}, and is not known "
            f"to open this crack, which needs the {opened_by} stress; if it is that, write {opened_by} "
            "in its name",
            InputWarning,
        )


def _require_direction(provenance: Provenance, crack: Any, is_profile: bool) -> None:
    """For a file that was given no `along`."""
    name, family = f"{provenance.file}: {provenance.column}", family_of(crack)
    ways = (
        "say which with --along (along=): x for along the bore, radius for the distance from the "
        "hole's axis, "
        "or ligament for that from the bore"
    )
    if "ligament" in family.profile_directions and is_profile:
        if provenance.means != "x":
            raise InputError(f"{name} could run along the bore or away from it; {ways}")
        if provenance.is_a_path:
            warn(
                f"{name} is taken to run along the bore, but a path may run away from it; {ways}",
                InputWarning,
            )
    if provenance.means != "radius":
        return
    is_pipe = family.is_pipe and crack.inner_radius < math.inf
    # Placed by hand, a pipe's radius must run the right way from its cracked surface.
    is_backward = is_pipe and provenance.is_flipped != (crack.surface == "outer")
    if not provenance.has_origin or is_backward:
        instead = ", in place of --origin and --flip" * (provenance.has_origin or provenance.is_flipped)
        way = (
            f'use --along radius (along="radius"){instead}'
            if "radius" in family.profile_directions
            else f"{PLACE}, {FLIP}"
        )
        raise InputError(f"{name} is a radius, and not a depth; {way}")


def _advice(table: Table, crack: Crack) -> str:
    """It names no option that was given already."""
    provenance, family = table.provenance, family_of(crack)
    assert provenance is not None
    if table.along == "radius":
        return "check the body's radius, and that these are radii from its axis, and no diameters or depths"
    if provenance.has_origin:
        turn = "leave out --flip" if provenance.is_flipped else "add --flip (flip=True)"
        return (
            f"check that {provenance.origin:g} is the coordinate of the cracked surface, and {turn} if "
            f"they run the other way"
        )
    radial = (
        "; for a radius, use --along radius"
        if "radius" in family.profile_directions and not table.along
        else ""
    )
    return f"{PLACE}{f', {FLIP}' * (not provenance.is_flipped)}{radial}"


def _require_in_body(given: Table, crack: Crack, low: float, high: float) -> None:
    """`low` and `high` are the ends of the data, as depths."""
    provenance, (start, end), span = given.provenance, family_of(crack).depths(crack), high - low
    assert provenance is not None
    covers = f"{provenance.file}: the data cover x = {low + 0:.6g} to {high + 0:.6g}"
    above, beyond = (min(high, start) - low) / span, (high - max(low, end)) / span
    if above > SOME:
        found = (
            f"{covers}, so {min(above, 1):.0%} of them lie outside the part, which begins at x = {start:g}"
        )
        # Data that overhang both faces are merely longer than the part.
        if above > MUCH and (not provenance.has_origin or above > 1 - MUCH) and not (start < 0 < beyond):
            raise InputError(f"{found}; {_advice(given, crack)}")
        warn(f"{found}; check where x = 0 lies", InputWarning)
    elif beyond > SOME:
        found = f"{covers}, but the part ends at x = {end:g}"
        if low - start > MUCH * (high - end) and low - start > SOME * span and not provenance.has_origin:
            raise InputError(
                f"{found}, so this may be a radius or a model's coordinate; {_advice(given, crack)}"
            )
        if beyond > 1 - MUCH and not provenance.has_unit:
            raise InputError(
                f"{found}, so {beyond:.0%} of them lie beyond it; the file states no unit, so give that with "
                "--length-unit (length_unit=)"
            )
        warn(f"{found}; check their unit, and where x = 0 lies", InputWarning)
    elif (low, high) == (0, 1) and not provenance.has_unit and 1.5 < end < math.inf:
        warn(
            f"{covers}; if that is a fraction of the wall, use --depth-scale {end:g} (depth_scale=)",
            InputWarning,
        )


def shown(value: float, size: float) -> str:
    """Without the round-off that would make 0 read as 3.06162e-16."""
    return f"{0.0 if abs(value) < 1e-9 * size else value:.6g}"


def _turned(table: Table, crack: Any) -> Table:
    """A table along the radius or the ligament, in the crack's axes."""
    family = family_of(crack)
    if table.along not in family.profile_directions:
        ways = " or ".join(family.profile_directions)
        raise InputError(
            f"along = {table.along!r} does not apply to this {family.name} crack, which takes {ways}"
        )
    axis, shift, sign = family.profile_axis(crack, table.along)
    moved = table.moved(shift, sign)
    if axis == "x":
        return moved
    # A distance from the hole's axis is never negative, so rows that lie beyond the other bore have a sign.
    has_sign = table.along == "radius" and moved.box()[0, 0] <= -crack.radius
    if table.along == "ligament" and table.box()[0, 0] <= -crack.radius:
        raise InputError(
            "its distances from the bore are negative too; if they run across the hole, use --along radius"
        )
    if (across := moved.away_from_bore(has_sign)) is None:
        raise InputError(f"along = {table.along!r} takes a profile, but these data have a y column")
    return across


def _from_its_face(table: Table, provenance: Provenance, crack: Crack) -> Table:
    """A depth that the header says is from the other face runs backward, unless the user has turned it."""
    other = {"inner": "outer", "outer": "inner"}.get(getattr(crack, "surface", ""), "far")
    if provenance.face not in (other, "far") or provenance.is_flipped or family_of(crack).bores(crack):
        return table
    thickness = family_of(crack).depths(crack)[1]
    if provenance.has_origin or thickness == math.inf:
        raise InputError(
            f"{provenance.file}: {provenance.column} runs from the face that is not cracked; give the "
            f"coordinate of the cracked one as the origin, and add --flip (flip=True)"
        )
    return table.moved(thickness, -1)


def _around_the_pipe(table: Table, provenance: Provenance, crack: Any) -> Table:
    """On a circumferential crack, y is arc length on the cracked surface."""
    is_around = family_of(crack).arc(crack) is not None
    if provenance.y_is_angle and not is_around:
        raise InputError(
            f"{provenance.file}: its second coordinate is an angle, which only a circumferential crack runs "
            "along; keep the rows of the crack's own angle, with --rows NAME=VALUE (rows=)"
        )
    if provenance.y_is_straight and is_around and table.scattered_nodes() is not None:
        raise InputError(
            f"{provenance.file}: its points are a pipe's section in the model's straight axes; {SITE}"
        )
    return table.stretched(radius_at(crack, 0)) if provenance.y_is_angle else table


def _require_reach(table: Table, given: Table, x: Array, y: Array, crack: Crack) -> None:
    """Extending fills a gap at the data's edge. It cannot stand in for data that lie elsewhere."""
    provenance = given.provenance
    # A table built in Python with extend="zero" may be a patch of load that the crack has yet to reach.
    if table.extend == "zero" and not provenance and table.box()[0, 0] < family_of(crack).depths(crack)[1]:
        return
    for axis, at, (low, high) in zip("xy", table.folded(x, y), table.box()):
        if (low >= at.max() or high <= at.min()) and not low <= at.min() <= at.max() <= high:
            size, name = np.abs(at).max(), f"{provenance.file}: " if provenance else ""
            way = "check their unit and their origin"
            if provenance and (axis == "x" or given.along == "radius"):
                way = f"check their unit, or {_advice(given, crack)}"
            elif provenance and not given.along:
                way = "check their unit, and the y of the crack's axes, which --y-origin (y_origin=) gives"
            raise InputError(
                f"{name}the stress data cover {table.extent()}, and miss the crack, which spans "
                f"{axis} = {shown(at.min(), size)} to {shown(at.max(), size)}; {way}"
            )


def placed(given: Table, crack: Crack) -> Table:
    """The table in the crack's axes. Refuses one that does not fit the crack or its body."""
    table, provenance = given if given.along in (None, "x") else _turned(given, crack), given.provenance
    if provenance:
        _require_opening(provenance, crack)
        if not given.along:
            _require_direction(provenance, crack, given.line() is not None)
        if given.along in (None, "x"):
            table = _from_its_face(table, provenance, crack)
        table = _around_the_pipe(table, provenance, crack)
    # No Gauss point lies on the outline, so it is checked here.
    x, y = family_of(crack).outline(crack)
    (top, bottom), (left, _) = table.box().tolist()
    if not provenance and left == -math.inf and top <= x.min() and x.max() <= bottom:
        return table  # a profile that covers the crack, as at each step of a life
    _require_reach(table, given, x, y, crack)
    if provenance and np.isfinite(depths := table.box()[0]).all():
        _require_in_body(given, crack, *depths)
    table.require_cover(x, y)
    return table
