"""Sites on a result's surface: at its peaks of stress, or nearest to a point."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.cracks.model_body import ModelBody, usual_crack
from weightfn.cracks.site import Site, direction, point, squared, written
from weightfn.errors import InputError, InputWarning, warn

from .bodies import ModelAtSite
from .body_check import body_options, fits, hole_site, site_options
from .model import Result
from .peaks import MOST_LOST, NOTCH_WORTH, Peaks, tangents, within_surface
from .skin import CREASE_DEG, Faces, Skin, unit
from .slab import NORMAL, Slab, as_matrices, turned

# A direction of stress is taken to run along an edge, or square to a plane of symmetry, within this angle.
ALIGNED_DEG = 12.0
# Two faces are taken to meet squarely within this angle, as facets tilt a curved one's normal.
SQUARE_DEG = 3.0
# Of a cell: a typed point this near to an edge lies on it.
ON_AN_EDGE = 2e-3
# A body is listed if it fits for a crack that takes this share of the room that it has.
USUAL_SHARE = 0.25
MOST_SITES = 100
_ANYWHERE = Site((0, 0, 0), (1, 0, 0), (0, 0, 1))


@dataclass(frozen=True)
class FoundSite:
    """A place on a result's surface. `site` is in the file's unit, and all else in the working units."""

    site: Site
    stress: float  # normal to the crack, at the site
    thickness: float  # the way through the solid along `into`
    body: str = ""  # the catalogue's body that fits, as a command takes it; empty if none does
    singular: str = ""  # what makes this peak grow as the mesh is refined, if the result shows a cause
    _cell: float = field(default=0.0, repr=False, compare=False)  # in the file's unit
    _body: ModelBody | None = field(default=None, repr=False, compare=False)

    @property
    def caution(self) -> str:
        return f"it lies at {self.singular}, so its stress grows as the mesh is refined" * bool(self.singular)


def skin_of(result: Result, stress_factor: float, for_a_picture: bool = False) -> Skin:
    """In the file's unit of length. A picture needs no stress in cells carried out to the surface."""
    faces = Faces(result.points, result.blocks)
    if result.stress is not None:
        return faces.skin(stress_factor * result.stress[faces.nodes])
    if for_a_picture:
        return faces.skin(stress_factor * faces.cell_means())
    return faces.skin(Slab(result, _ANYWHERE, 1.0, stress_factor, faces.nodes).stress_of(faces.nodes))


def _positive(vector: Array) -> Array:
    return vector * np.sign(vector[np.abs(vector).argmax()])


def _tidy(vector: Array) -> Array:
    return np.where(np.abs(vector) < 1e-9, 0.0, vector)


class Sought(NamedTuple):
    """A site that is still to be found: a peak by its number, or else the nearest place to a point."""

    number: int | None = None
    at: ArrayLike | None = None
    into: ArrayLike | None = None
    normal: ArrayLike | None = None


class SiteFinder:
    def __init__(self, skin: Skin, length_factor: float) -> None:
        assert skin.stress is not None
        if not len(skin.triangles):
            raise InputError("its cells have no outer faces, as each lies on another; export each cell once")
        self._skin, self._stress, self._factor = skin, skin.stress, length_factor

    def _directions(self, triangle: int, shares: Array, outward: Array, stress: Array) -> tuple[Array, Array]:
        """`into` and `normal`. At an edge, y leads into the material."""
        skin, axes = self._skin, tangents(outward)
        normal = _positive(np.linalg.eigh(axes @ as_matrices(stress) @ axes.T)[1][:, -1] @ axes)
        corners = skin.triangles[triangle][shares > 1e-6]
        near = skin.around(corners[:1])
        near = near[np.isin(skin.triangles[near], corners).sum(axis=1) == len(corners)]
        others = near[skin.normals[near] @ outward < math.cos(math.radians(CREASE_DEG))]
        cosines, aligned = np.abs(skin.normals[others] @ normal), math.radians(ALIGNED_DEG)
        if len(beside := others[cosines < math.sin(2 * aligned)]):
            side = skin.normal_at(corners[0], beside)
            if abs(side @ outward) < math.sin(math.radians(SQUARE_DEG)):  # so that `into` stays on that side
                outward = unit(outward - (outward @ side) * side)
            edge = unit(np.cross(side, outward))  # which makes y = normal x into lead away from that side
            edge *= -np.sign(np.cross(edge, -outward) @ side)
            normal = edge if abs(edge @ normal) > math.cos(aligned) else normal * np.sign(edge @ normal)
        if len(across := others[cosines > math.cos(aligned)]):  # a plane of symmetry
            plane = skin.normal_at(corners[0], across)
            normal = plane * np.sign(plane @ normal)
        return -unit(outward - (outward @ normal) * normal), normal

    def _outward(self, triangle: int, shares: Array, face: Array) -> Array:
        skin = self._skin
        near = skin.around(skin.triangles[triangle])
        near = near[skin.normals[near] @ face > math.cos(math.radians(CREASE_DEG))]
        return unit(shares @ [skin.normal_at(corner, near) for corner in skin.triangles[triangle].tolist()])

    def _found(self, site: Site, stress: Array, cell: float, singular: str) -> FoundSite | None:
        """None where the face lies against another, as between two meshes that are tied."""
        body, size = None, self._factor * cell
        # A long cell may span a thin wall many times over, and the site may lie on an edge.
        for x, y in ((0.1, 0.0), (0.1, 0.1), (0.1, -0.1), (0.01, 0.0), (0.01, 0.03), (0.001, 0.003)):
            model = ModelAtSite(self._skin, site, (x * size, y * size), self._factor)
            if body := model.body():
                break
        if body is None or body.top < -0.3 * size:
            return None
        listed = ""
        if not singular and (
            body.bore or body.is_flat_along_z or (body.pipe and body.pipe.direction == "axial")
        ):
            in_plane, own = usual_crack(body, USUAL_SHARE)
            if fits(model, body, in_plane):
                listed = body_options(own) + (
                    site_options(hole_site(site, body, self._factor)) if body.bore else ""
                )
        normal_stress = float(turned(stress[None], site.axes)[0, NORMAL])
        return FoundSite(site, normal_stress, body.way_through, listed, singular, cell, body)

    def _peaks(self) -> Iterator[FoundSite]:
        skin, peaks = self._skin, Peaks(self._skin)
        for top in islice(peaks.separate(), 10 * MOST_SITES):
            face = peaks.face_at(top)
            singular, own = peaks.cause(top, face), skin.around(np.array([top]))
            triangle = int(own[(skin.normals[own] @ face).argmax()])
            moved = None if singular else peaks.top_near(top, face)
            triangle, shares = moved or (triangle, 1.0 * (skin.triangles[triangle] == top))
            stress = shares @ np.nan_to_num(self._stress[skin.triangles[triangle]])
            outward = self._outward(triangle, shares, face) if moved else face
            into, normal = self._directions(triangle, shares, outward, stress)
            site = Site(shares @ skin.corners[triangle], _tidy(into), _tidy(normal))
            if found := self._found(site, stress, float(skin.cell[triangle]), singular):
                yield found

    def peaks(self, count: object) -> list[FoundSite]:
        """Highest first."""
        if isinstance(count, bool) or not isinstance(count, int | np.integer) or not 1 <= count <= MOST_SITES:
            raise InputError(f"the number of sites, {count!r}, must be a whole number from 1 to {MOST_SITES}")
        found: list[FoundSite] = []
        for one in self._peaks():
            # Smoothing lowers a peak a little, so the next may pass it. The order must not depend on `count`.
            if len(found) >= count and one.stress < (1 - MOST_LOST) * found[count - 1].stress:
                break
            found = sorted([*found, one], key=lambda site: -site.stress)
        if not found:
            raise InputError(
                "no part of its surface is in tension; check --step, as a first step is often unloaded, or "
                "reverse the load with --stress-scale -1"
            )
        return found[:count]

    def find(self, sought: Sought, name: str) -> FoundSite:
        if sought.number is not None:
            return self._numbered(sought.number, name)
        return self._nearest(*sought[1:], name)

    def _numbered(self, number: int, name: str) -> FoundSite:
        found = self.peaks(number)
        if len(found) < number:
            raise InputError(
                f"--site {number} is not among its {len(found)} peak(s); `weightfn sites` lists them"
            )
        if found[-1].singular:
            warn(
                f"{name}: site {number} is suspect: {found[-1].caution}. Take another from `weightfn sites`, "
                "or model the true radius or the true contact there",
                InputWarning,
            )
        return found[-1]

    def _nearest(self, at: Any, into: Any, normal: Any, name: str) -> FoundSite:
        """A direction that is given is kept, but `normal` is turned square to the surface's `into`."""
        skin, wanted = self._skin, np.array(point("at", at))
        triangle, shares = skin.nearest(wanted)
        place, cell = shares @ skin.corners[triangle], float(skin.cell[triangle])
        stress = shares @ self._stress[skin.triangles[triangle]]
        if not np.isfinite(stress).all():
            raise InputError(
                f"the stress is missing, or NaN, at {written(place, 5)}; export it for all cells"
            )
        faces = self._faces_at(place, triangle)
        if normal is not None:  # at an edge, the face that the crack's plane cuts most squarely
            faces.sort(key=lambda face: np.round(abs(skin.normals[face] @ direction("normal", normal)), 1))
        else:
            faces.sort(
                key=lambda face: (
                    -np.round(within_surface(stress, skin.normals[face]) / (np.abs(stress).max() or 1), 2)
                    - NOTCH_WORTH * self._is_curved(face)
                )
            )
        if faces[0] != triangle:
            triangle, shares = skin.nearest(place, np.array(faces[:1]))
            place = shares @ skin.corners[triangle]
        outward = (
            self._outward(triangle, shares, skin.normals[triangle])
            if into is None
            else -direction("into", into)
        )
        if normal is not None:
            site = Site(place, _tidy(-outward), _tidy(squared(normal, -outward)))
        else:
            inward, along = self._directions(triangle, shares, outward, stress)
            site = Site(place, _tidy(inward), _tidy(along))
        warn_if_moved_far(wanted, place, cell, np.ptp(skin.points, axis=0), name)
        if not (found := self._found(site, stress, cell, "")):
            raise InputError(f"no solid lies behind the site {site}; give --at, --into and --normal in full")
        return found

    def _is_curved(self, triangle: int) -> bool:
        skin = self._skin
        cosines = skin.normals[skin.around(skin.triangles[triangle])] @ skin.normals[triangle]
        turns = np.degrees(np.arccos(cosines.clip(-1, 1)))
        return bool(((turns > 1) & (turns < CREASE_DEG)).any())

    def _faces_at(self, place: Array, triangle: int) -> list[int]:
        """The triangles that touch a place on this one."""
        skin = self._skin
        near = skin.around(skin.triangles[triangle]).tolist()
        gaps = [np.linalg.norm(skin.nearest(place, np.array([t]))[1] @ skin.corners[t] - place) for t in near]
        return [triangle, *(t for t, gap in zip(near, gaps) if gap < ON_AN_EDGE * skin.cell[t])]


def warn_if_moved_far(asked: Array, found: Array, cell: float, extent: Array, name: str) -> None:
    """A point that was typed in another unit has a nearest point too."""
    if (distance := float(np.linalg.norm(asked - found))) > max(0.3 * cell, 0.01 * float(extent.max())):
        warn(
            f"{name}: at = {written(asked)} is {distance:.3g} from the surface, so the site is moved to "
            f"{written(found, 5)}; check the point and its unit",
            InputWarning,
        )
