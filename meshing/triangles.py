"""2D meshes of six-node triangles in the (x, z) plane, with quarter-point nodes at the crack tips."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array

from .checks import checked_volume, require_close
from .elements import TRIANGLE
from .gmsh_model import GmshApi, gmsh_model, node_table
from .mesh import MeshError
from .presets import Preset

GMSH_LINE3, GMSH_TRIANGLE6 = 8, 9
# Quadratic arcs miss a hole's area by far less than this share of the plate's.
AREA_TOLERANCE = 1e-6
# For cells whose sizes span many decades.
GRADED_OPTIONS: dict[str, float] = {
    "Geometry.AutoCoherence": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.RandomFactor": 1e-13,
    "Mesh.LcIntegrationPrecision": 1e-3,
    "Geometry.Tolerance": 1e-13,
}


class Corner(NamedTuple):
    """A point of an outline, and the side that leaves it. Corners at one place differ by `layer`."""

    x: float
    z: float
    side: str
    layer: int = 0
    curved: bool = False  # the side is an arc about the origin


class Focus(NamedTuple):
    """Cells grow with the distance from this point, plus `offset`."""

    x: float
    z: float
    offset: float


class Tip(NamedTuple):
    point: tuple[float, float]
    direction: tuple[float, float]
    clearance: float  # to the nearest other tip or boundary
    face: str  # the side that is this crack's face


@dataclass(frozen=True, eq=False)
class PlaneMesh:
    nodes: Array  # (n_nodes, 2)
    cells: Array  # (n_cells, 6)
    sides: dict[str, Array]  # (n_edges, 3): both ends, then the middle
    tips: tuple[Tip, ...]


def _add_outlines(geo: GmshApi, outlines: list[list[Corner]], unit: float) -> dict[str, list[int]]:
    places = dict.fromkeys((corner.x, corner.z, corner.layer) for outline in outlines for corner in outline)
    points = {place: geo.addPoint(place[0] / unit, place[1] / unit, 0) for place in places}
    curves: dict[tuple[int, int], int] = {}
    sides: dict[str, list[int]] = {}
    for outline in outlines:
        tags, loop = [points[corner.x, corner.z, corner.layer] for corner in outline], []
        for corner, start, end in zip(outline, tags, tags[1:] + tags[:1]):
            if (end, start) in curves:
                loop.append(-curves[end, start])
                continue
            curve = (
                geo.addCircleArc(start, geo.addPoint(0, 0, 0), end)
                if corner.curved
                else geo.addLine(start, end)
            )
            curves[start, end] = curve
            sides.setdefault(corner.side, []).append(curve)
            loop.append(curve)
        geo.addPlaneSurface([geo.addCurveLoop(loop)])
    return sides


def _grade(fields: GmshApi, foci: list[Focus], cell: float, unit: float) -> None:
    sizes = []
    for x, z, offset in np.array(foci) / unit:
        sizes.append(fields.add("MathEval"))
        fields.setString(
            sizes[-1], "F", f"{cell} * (Sqrt((x - ({x:.15f}))^2 + (y - ({z:.15f}))^2) + {offset:.15f})"
        )
    least = fields.add("Min")
    fields.setNumbers(least, "FieldsList", sizes)
    fields.setAsBackgroundMesh(least)


def move_to_quarter_points(nodes: Array, cells: Array, tip: Tip) -> int:
    """Moves the midside nodes around a tip, so that strain is singular there. Returns the tip's node."""
    edges = cells[:, [[0, 1, 3], [1, 2, 4], [2, 0, 5], [1, 0, 3], [2, 1, 4], [0, 2, 5]]].reshape(-1, 3)
    centre = int(np.linalg.norm(nodes - tip.point, axis=1).argmin())
    near, far, middle = edges[edges[:, 0] == centre].T
    nodes[middle] = 0.75 * nodes[near] + 0.25 * nodes[far]
    return centre


def triangulate(
    outlines: list[list[Corner]], tips: list[Tip], foci: list[Focus], area: float, preset: Preset
) -> PlaneMesh:
    """`outlines` run anticlockwise."""
    unit, cell = min((tip.clearance for tip in tips), default=area**0.5), preset.plane_cell
    # The tip's cells shrink with the fourth power, so that their error keeps pace with the others'.
    foci = foci + [Focus(*tip.point, tip.clearance * cell**3) for tip in tips]
    with gmsh_model(GRADED_OPTIONS) as model:
        curves = _add_outlines(model.geo, outlines, unit)
        model.geo.synchronize()
        _grade(model.mesh.field, foci, cell, unit)
        model.mesh.generate(2)
        model.mesh.setOrder(2)
        table = node_table(model) * unit
        used, cells = np.unique(model.mesh.getElementsByType(GMSH_TRIANGLE6)[1], return_inverse=True)
        sides = {
            name: np.concatenate([model.mesh.getElementsByType(GMSH_LINE3, curve)[1] for curve in group])
            for name, group in curves.items()
        }
    nodes, cells = table[used], cells.reshape(-1, 6)
    for tip in tips:
        move_to_quarter_points(nodes, cells, tip)
    mesh = PlaneMesh(
        nodes, cells, {n: np.searchsorted(used, s).reshape(-1, 3) for n, s in sides.items()}, tuple(tips)
    )
    require_close("area", checked_volume(nodes, cells, TRIANGLE), area, AREA_TOLERANCE)
    lone = np.flatnonzero(np.bincount(cells[:, 3:].ravel()) == 1)
    if not np.isin(lone, np.vstack(list(mesh.sides.values()))).all():
        raise MeshError("the mesh is not conforming: an edge inside it has no neighbour")
    return mesh
