"""Which reference stress serves which crack. A family names its entry in LIMIT_LOADS."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from weightfn.arrays import Array, Size

from . import reference_stress as formulas
from .net_section import plastic_limit
from .section_loads import SectionLoads

# A wide plate's remote stress is taken this many radii from its hole.
REMOTE = 1000.0
NET_SECTION = "the plastic limit of the net section"
WALL = "the plastic limit of the wall, which has no end"
MEAN = "the mean stress over the crack, as the body has no end"
HOOP = "the hoop stress p Ri / t, at which the pipe bursts whatever the flaw"
RING = "the plastic limit of the uncracked pipe under its force and moment"
# These are limits of the pipe itself, which no limit load for its flaw can raise.
FLOORS = (HOOP, RING)

Candidates = dict[str, Array]  # by the formula's name, (cracks, moments); the largest counts


@dataclass
class Sections:
    """Some of the loaded cracks, at a state."""

    loads: SectionLoads
    rows: Array
    state: Array
    pinned: bool

    @cached_property
    def cracks(self) -> Any:
        """As central in their bodies."""
        return self.loads.loaded.recentred(self.rows, self.state)

    @property
    def has_faces(self) -> bool:
        """Whether a plane crack has broken through a plate, and so has a stress at each of its faces."""
        return len(self.loads.loaded.case.channels[0].faces) == 2

    def size(self, value: Size) -> Array:
        return np.broadcast_to(value, len(self.rows))

    def sizes(self, *names: str) -> list[Array]:
        """Each is (cracks, 1, 1), to go with Pm and Pb."""
        return [self.size(getattr(self.cracks, name))[:, None, None] for name in names]

    def is_finite(self, name: str) -> bool:
        """Cracks that are judged together agree in this."""
        return bool(np.all(getattr(self.cracks, name) < math.inf))

    def wall(self, reach: Array | None = None, thickness: Size | None = None) -> tuple[Array, Array]:
        """Pm and Pb, (cracks, moments, stations along the crack)."""
        reach = self.cracks.c if reach is None else reach
        thickness = self.cracks.thickness if thickness is None else thickness
        shift = self.loads.loaded.shift(self.state)
        return _parts(self.loads.through_wall(self.rows, self.size(thickness), shift, self.size(reach)))

    def mean(self) -> Array:
        return np.abs(self.loads.mean_over_crack(self.rows, self.state))

    def net_section(self) -> Array:
        loaded = self.loads.loaded
        columns, shift = loaded.columns(self.rows, self.state), loaded.shift(self.state)
        moved = shift[:, None, None] * ([1, 0] if loaded.family.is_plane else [0, 1])
        cracked = [area + moved for area in loaded.family.cracked_area(columns)]
        return plastic_limit(self.loads.section(columns), cracked, self.loads.resultants(self.rows))


def _parts(faces: Array) -> tuple[Array, Array]:
    return np.abs(faces[..., 0] + faces[..., 1]) / 2, np.abs(faces[..., 0] - faces[..., 1]) / 2


def _plate_surface(at: Sections, width: Size) -> Candidates:
    pinned = at.pinned or not at.is_finite("c")  # our plates have free ends
    (pm, pb), (a, c, t) = at.wall(), at.sizes("a", "c", "thickness")
    stress = formulas.surface_in_plate(pm, pb, a, c, t, width, pinned)
    return {f"Willoughby and Davey's, for a surface crack{' with pinned ends' * pinned}": stress.max(axis=2)}


def _surface_of_plate(at: Sections) -> Candidates:
    if not at.is_finite("thickness"):
        return {MEAN: at.mean()}
    found = _plate_surface(at, *at.sizes("width"))
    return found | ({NET_SECTION: at.net_section()} if at.is_finite("width") else {})


def _embedded(at: Sections) -> Candidates:
    if not at.is_finite("thickness"):
        return {MEAN: at.mean()}
    a, c, t, depth = at.sizes("a", "c", "thickness", "depth")
    c = c * at.size(at.loads.loaded.family.stretch_of_y(at.cracks))[:, None, None]
    stress = formulas.embedded(*at.wall(), a, c, t, np.minimum(depth, t - depth) - a)
    return {"Willoughby and Davey's, for an embedded crack": stress.max(axis=2)}


def _through_plate(at: Sections) -> Candidates:
    pm, pb = at.wall(at.cracks.a, 1.0) if at.has_faces else (at.mean()[..., None], np.zeros(1))
    stress = formulas.through_plate(pm, pb, *at.sizes("a", "width"))
    found = {"that of a crack through the middle of a plate": stress.max(axis=2)}
    return found | ({NET_SECTION: at.net_section()} if at.is_finite("width") else {})


def _surface_of_pipe(at: Sections) -> Candidates:
    if not at.is_finite("inner_radius"):
        return _plate_surface(at, math.inf)
    (pm, pb), (a, c, t) = at.wall(), at.sizes("a", "c", "thickness")
    if arc := at.loads.loaded.family.arc(at.cracks):
        stress = formulas.circumferential_surface(pm, pb, a, c, t, at.size(arc.radius)[:, None, None])
        return {"Kastner's, for a circumferential crack": stress.max(axis=2)}
    stress = formulas.axial_surface(pm, pb, a, c, t, *at.sizes("inner_radius"))
    return {"Kiefner's, for an axial crack": stress.max(axis=2)}


def _through_pipe(at: Sections) -> Candidates:
    (pm, pb), (c,) = at.wall(), at.sizes("c")
    if arc := at.loads.loaded.family.arc(at.cracks):
        stress = formulas.circumferential_through(pm, pb, c, at.size(arc.radius)[:, None, None])
        return {"Kastner's, for a circumferential crack through the wall": stress.max(axis=2)}
    stress = formulas.axial_through(pm, pb, c, *at.sizes("thickness", "inner_radius"))
    return {"Folias's, for an axial crack through the wall": stress.max(axis=2)}


def _net_section(at: Sections) -> Candidates:
    """A section that has no end does not feel the crack, and collapses as the uncracked wall does."""
    family = at.loads.loaded.family
    corners = np.concatenate([polygon.reshape(-1, 2) for polygon in at.loads.section(at.cracks)])
    is_thick, is_wide = np.isinf(corners).any(axis=0)
    if is_thick and at.has_faces:
        half = at.size(at.cracks.a / 2)
        return {
            WALL: formulas.beam(*_parts(at.loads.through_wall(at.rows, half, half, half)), 1.0).max(axis=2)
        }
    if is_thick:
        return {MEAN: at.mean()}
    if not is_wide:
        return {NET_SECTION: at.net_section()}
    thickness = at.size(at.cracks.thickness)
    if bores := family.bores(at.cracks):
        both = [at.loads.through_wall(at.rows, thickness, at.size(REMOTE * y), None) for y in bores]
        faces = np.mean(both, axis=0)
    else:
        faces = at.loads.through_wall(at.rows, thickness, at.size(at.cracks.c / 2), at.size(at.cracks.c / 2))
    return {WALL: formulas.beam(*_parts(faces), 1.0).max(axis=2)}


LIMIT_LOADS: dict[str, Callable[[Sections], Candidates]] = {
    "surface of a plate": _surface_of_plate,
    "surface of a wide plate": lambda at: _plate_surface(at, math.inf),
    "embedded": _embedded,
    "through a plate": _through_plate,
    "surface of a pipe": _surface_of_pipe,
    "through a pipe": _through_pipe,
    "net section": _net_section,
}


def reference_stresses(loads: SectionLoads, rows: Array, state: Array, pinned: bool) -> Candidates:
    at, family = Sections(loads, rows, state, pinned), loads.loaded.family
    with np.errstate(all="ignore"):
        found = LIMIT_LOADS[family.limit_load](at)
    if family.is_pipe and (pressure := loads.pressure(rows)).any():
        # An axial crack's own formula holds the hoop stress, and round-off must not take that from it.
        hoop = formulas.hoop(pressure, *(size[..., 0] for size in at.sizes("thickness", "inner_radius")))
        found[HOOP] = hoop * (1 - 1e-9)
    arc = family.arc(at.cracks)
    if arc and (around := loads.around_pipe(rows, at.size(at.cracks.thickness), at.size(arc.radius))):
        found[RING] = formulas.thin_ring(*around)
    return found
