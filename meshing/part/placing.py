"""From a solid in the model's axes to the same in the crack's, with its section. It runs apart."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial.transform import Rotation

from weightfn.arrays import Array
from weightfn.cracks.site import Site, written
from weightfn.errors import InputError

from ..gmsh_model import GmshApi, gmsh, gmsh_model
from .solids import Solid, StoredSolid, add_plane, loose, working_scale

MAX_FACES = 5000
# Over the smallest crack: how far a typed site may miss the boundary, and an edge the crack's plane.
SLACK, FUZZ = 0.02, 1e-3
# A curve of the section is followed to this share of its distance from the site; and, beyond the largest
# crack, to this one. No step turns by more than this many radians.
NEAR_TOLERANCE, FAR_TOLERANCE, MOST_TURN = 2e-5, 1e-3, 0.04


class PlacedSolid(NamedTuple):
    """Lengths are in the study's unit."""

    solid: StoredSolid
    at: list[float]  # the site, moved exactly onto the boundary if it was meant to be there
    rings: list[Array]  # as `Outline` takes them
    on_boundary: bool
    reach: float  # no point of the solid is further than this from the site


def the_solid(model: GmshApi) -> list[tuple[int, int]]:
    """Loose curves and faces, which CAD programs export beside a solid, are dropped."""
    solids, faces = model.occ.getEntities(3), model.occ.getEntities(2)
    if len(solids) > 1:
        raise InputError(f"it holds {len(solids)} solids; fuse them, or export the cracked one alone")
    if not solids:
        found = f"a shell of {len(faces)} face(s), and no solid" if faces else "no solid"
        raise InputError(f"it holds {found}; export the part as one closed solid")
    if len(faces) > MAX_FACES:
        raise InputError(f"it has {len(faces)} faces, and the limit is {MAX_FACES}; leave out far details")
    for dim in (2, 1, 0):
        model.occ.remove(loose(model, dim))
    model.occ.synchronize()
    if not model.occ.getMass(*solids[0]) > 0:
        raise InputError("its solid has no volume, or is inside out; repair it in the CAD program")
    return solids


def _snapped(model: GmshApi, at: Array, slack: float) -> Array:
    """Onto a vertex or an edge that is this near, so that the crack's plane leaves no sliver beside it."""
    for dim in (0, 1):
        points = []
        for _, tag in model.getEntities(dim):
            low, high = np.reshape(model.getBoundingBox(dim, tag), (2, 3))
            if (low - slack <= at).all() and (at <= high + slack).all():
                if dim == 0:
                    points.append(model.getValue(0, tag, []))
                elif model.occ.getMass(1, tag) > 0:
                    points.append(model.getClosestPoint(1, tag, at)[0])
        near = [point for point in points if np.linalg.norm(point - at) <= slack]
        if near:
            return min(near, key=lambda point: np.linalg.norm(point - at))
    return at


def _followed(model: GmshApi, tag: int, smallest: float, largest: float) -> Array:
    """(points, 2) along a curve of the section. Its ends are exactly its vertices."""
    low, high = (float(bound[0]) for bound in model.getParametrizationBounds(1, tag))
    at = np.linspace(low, high, 2 if model.getType(1, tag) == "Line" else 33)
    for _ in range(20):
        middles = (at[1:] + at[:-1]) / 2
        points, halfway = (model.getValue(1, tag, s).reshape(-1, 3) @ [1, 1j, 0] for s in (at, middles))
        chords = np.diff(points)
        sag = np.abs(((halfway - points[:-1]) * chords.conj()).imag) / np.maximum(np.abs(chords), 1e-300)
        distance = np.maximum(np.abs(halfway) - np.abs(chords), 0) + 0.1 * smallest
        allowed = distance * np.where(distance < 2 * largest, NEAR_TOLERANCE, FAR_TOLERANCE)
        coarse = (sag > allowed) | (8 * sag > MOST_TURN * np.abs(chords))
        if not coarse.any():
            break
        at = np.union1d(at, middles[coarse])
    points = model.getValue(1, tag, at).reshape(-1, 3)[:, :2]
    vertices = [model.getValue(0, vertex, [])[:2] for vertex in model.getAdjacencies(1, tag)[1]]
    for end in (0, -1):
        points[end] = min(vertices or [points[0]], key=lambda vertex: np.linalg.norm(vertex - points[end]))
    return points


def _regions(
    model: GmshApi, solid: list[tuple[int, int]], smallest: float, largest: float
) -> Iterator[shapely.Polygon]:
    """The section's polygons. They have material on both sides, which a face in the plane has not."""
    pieces = model.occ.fragment(solid, [add_plane(model.occ)])[1][1]
    model.occ.synchronize()
    inner = [piece for piece in pieces if len(model.getAdjacencies(*piece)[0]) == 2]
    curves = {abs(tag) for _, tag in model.getBoundary(inner, oriented=False)} if inner else set()
    lines = [_followed(model, tag, smallest, largest) for tag in sorted(curves)]
    yield from shapely.get_parts(shapely.build_area(shapely.MultiLineString(lines))) if lines else ()


def _from_the_site(ring: Array, slack: float) -> Array:
    """The same ring, beginning at its point that is nearest to the origin."""
    points = ring @ [1, 1j]
    sides = np.roll(points, -1) - points
    feet = points + sides * np.clip((-points / sides).real, 0, 1)
    index = int(np.abs(feet).argmin())
    ring = np.roll(ring, -index - 1, axis=0)
    apart = np.abs(ring @ [1, 1j] - feet[index]) > slack
    return np.vstack([[feet[index].real, feet[index].imag], ring[apart]])


def _turn_into_axes(occ: GmshApi, solid: list[tuple[int, int]], site: Site, at: Array) -> None:
    occ.translate(solid, *-at)
    turn = Rotation.from_matrix(site.axes.copy()).as_rotvec()
    if angle := float(np.linalg.norm(turn)):
        occ.rotate(solid, 0, 0, 0, *(turn / angle), angle)


def _brep(model: GmshApi) -> bytes:
    model.occ.synchronize()
    with tempfile.TemporaryDirectory() as folder:
        gmsh.write(str(path := Path(folder, "solid.brep")))
        return path.read_bytes()


def _section(source: Solid, site: Site, sizes: tuple[float, float]) -> tuple[Array, list[Array], bool]:
    """The site, the rings about it, and whether it is on them."""
    scale = working_scale(sizes[0])
    smallest, largest = scale * sizes[0], scale * sizes[1]
    with gmsh_model({"Geometry.ToleranceBoolean": FUZZ * smallest}) as model:
        source.add_to(model.occ, scale)
        solid = the_solid(model)
        low, high = np.reshape(model.getBoundingBox(*solid[0]), (2, 3)) / scale
        at = _snapped(model, scale * np.array(site.at), SLACK * smallest)
        _turn_into_axes(model.occ, solid, site, at)
        regions = list(_regions(model, solid, smallest, largest))

    def in_model(point: shapely.Point) -> Array:
        return (at + np.array([point.x, point.y, 0]) @ site.axes) / scale

    origin, spans = shapely.Point(0, 0), f"the part spans {written(low, 5)} to {written(high, 5)}"
    if not regions:
        raise InputError(f"the crack's plane through at = {written(site.at)} does not cut the part; {spans}")
    region = shapely.geometry.polygon.orient(min(regions, key=origin.distance))
    edges = sorted([region.exterior, *region.interiors], key=origin.distance)
    foot = edges[0].interpolate(edges[0].project(origin))
    on_boundary = origin.distance(foot) <= SLACK * smallest
    if not on_boundary and not region.contains(origin):
        raise InputError(
            f"at = {written(site.at)} is {origin.distance(foot) / scale:.3g} off the part; in the crack's "
            f"plane, its nearest point is {written(in_model(foot), 8)}, and {spans}"
        )
    rings = [np.array(edge.coords)[:-1] for edge in edges]
    if not on_boundary:
        return at / scale, [ring / scale for ring in rings], False
    rings[0] = _from_the_site(rings[0], FUZZ * smallest)
    shift = rings[0][0].copy()
    return in_model(shapely.Point(*shift)), [(ring - shift) / scale for ring in rings], True


def place(source: Solid, site: Site, sizes: tuple[float, float]) -> PlacedSolid:
    """`sizes` are the shortest and the longest semi-axis of any crack."""
    at, rings, on_boundary = _section(source, site, sizes)
    with gmsh_model() as model:
        source.add_to(model.occ)
        _turn_into_axes(model.occ, the_solid(model), site, at)
        solid, box = StoredSolid.of(_brep(model)), np.reshape(model.getBoundingBox(-1, -1), (2, 3))
    return PlacedSolid(solid, at.tolist(), rings, on_boundary, math.hypot(*np.abs(box).max(axis=0)))
