"""Six-node triangles over a whole section, with a rosette of quarter-point cells at the tip."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from weightfn.arrays import Array

from ..checks import checked_volume, require_close
from ..elements import TRIANGLE
from ..gmsh_model import GmshApi, gmsh_model, node_table
from ..mesh import MeshError
from ..presets import Preset
from ..strips import MOUTH_OFFSET
from ..triangles import GMSH_LINE3, GMSH_TRIANGLE6, GRADED_OPTIONS, Tip, move_to_quarter_points
from .pieces import signed_area
from .shape import Section

SECTORS, MOST_EVEN_CELLS = 12, 20_000
# Over the section's area. Quadratic cells miss an arc by far less.
AREA_TOLERANCE = 1e-3
# Cells at a notch or a support's end, where the stress is singular, follow this share of the edge's length.
SINGULAR_OFFSET = 0.01


@dataclass(frozen=True, eq=False)
class SectionMesh:
    """In the drawing's own axes. The upper face lies anticlockwise of the crack's direction."""

    nodes: Array  # (n_nodes, 2)
    cells: Array  # (n_cells, 6)
    upper: Array  # (n_edges, 3): both ends, then the middle
    lower: Array  # (n_edges, 3): the nodes that face those
    edges: dict[int, Array]  # the same for each edge of the drawing
    tip: Tip
    axisymmetric: bool


def _foci(section: Section, tip: complex, rosette: float, cell: float) -> tuple[Array, Array]:
    """Points, and offsets: a cell's size is `cell` times the least distance plus offset."""
    held, a = {edge for edge, _ in section.held}, abs(tip - section.mouth)
    back, on = section.wedge
    notched = max(back, math.tau - on) > 0.55 * math.pi
    foci = [(tip, 0.3 * rosette / cell), (section.mouth, MOUTH_OFFSET * a * (0.2 if notched else 1))]
    for loop in section.loops:
        for before, piece in zip(loop[-1:] + loop, loop):
            shorter = min(abs(one.end - one.start) for one in (before, piece))
            notch = cmath.phase(piece.heading(0) / before.heading(1)) < -0.05
            singular = notch or (before.edge in held) != (piece.edge in held)
            foci.append(
                (
                    piece.start,
                    min(SINGULAR_OFFSET * shorter, 0.1 * section.reach) if singular else shorter / cell,
                )
            )
            if piece.turn:
                foci += [(point, piece.radius) for point in (*piece.points(0.3), piece.end)]
    points, offsets = np.transpose(foci)
    return points, offsets.real


def _widest(section: Section, area: float, cell: float) -> float:
    """Thin walls bend, so cells follow the mean thickness."""
    around = sum(abs(p.turn) * p.radius if p.turn else abs(p.end - p.start) for p in section.pieces)
    return max(4 * cell * area / around, math.sqrt(2 * area / MOST_EVEN_CELLS))


class _Drawing:
    """The section in Gmsh, about the mouth and in units of the tip's clearance."""

    def __init__(self, geo: GmshApi, section: Section, unit: float) -> None:
        self._geo, self._section, self._unit = geo, section, unit
        self.curves: dict[int, list[int]] = {}
        self.corners = {piece.start: self.point(piece.start) for piece in section.pieces}

    def point(self, place: complex) -> int:
        local = (place - self._section.mouth) / self._unit
        return self._geo.addPoint(local.real, local.imag, 0)

    def loops(self) -> list[int]:
        tags = []
        for loop in self._section.loops:
            curves = []
            for piece, after in zip(loop, loop[1:] + loop[:1]):
                start, end = self.corners[piece.start], self.corners[after.start]
                # So flat an arc has its centre too far off for Gmsh, and a spline through it serves.
                if abs(piece.turn) > 1e-3:
                    curves.append(self._geo.addCircleArc(start, self.point(piece.centre), end))
                elif piece.turn:
                    curves.append(self._geo.addSpline([start, self.point(complex(piece.at(0.5))), end]))
                else:
                    curves.append(self._geo.addLine(start, end))
                self.curves.setdefault(piece.edge, []).append(curves[-1])
            tags.append(self._geo.addCurveLoop(curves))
        return tags

    def rosette(self, tip: complex, radius: float) -> tuple[int, list[int]]:
        """The loop around it, and the two lines of the crack."""
        geo, behind = self._geo, -radius * self._section.direction
        centre = self.point(tip)
        rim = [self.point(tip + behind * cmath.exp(1j * math.tau * n / SECTORS)) for n in range(SECTORS)]
        spokes = [geo.addLine(centre, point) for point in rim]
        chords = [geo.addLine(start, end) for start, end in zip(rim, rim[1:] + rim[:1])]
        for line in spokes + chords:
            geo.mesh.setTransfiniteCurve(line, 2)
        for spoke, chord, after in zip(spokes, chords, spokes[1:] + spokes[:1]):
            geo.mesh.setTransfiniteSurface(geo.addPlaneSurface([geo.addCurveLoop([spoke, chord, -after])]))
        return geo.addCurveLoop(chords), [geo.addLine(self.corners[self._section.mouth], rim[0]), spokes[0]]


def _opened(
    section: Section, nodes: Array, parts: list[Array], face: Array, tip: int
) -> tuple[Array, list[Array], Array]:
    """Gives what lies below the crack nodes of its own. Returns the nodes, `parts`, and the lower face."""
    doubled = np.setdiff1d(face, tip)
    copy = np.arange(len(nodes))
    copy[doubled] = len(nodes) + np.arange(len(doubled))
    local = (nodes @ [1, 1j] - section.mouth) / section.direction
    mouth, void = doubled[np.abs(local[doubled]).argmin()], sum(section.wedge) / 2
    renumbered = []
    for part in parts:
        middle = local[part].mean(axis=1, keepdims=True)
        # At a notch, the material on one side of the mouth may span more than half a turn.
        below = np.where(
            (part == mouth).any(axis=1, keepdims=True), np.angle(middle) % math.tau > void, middle.imag < 0
        )
        renumbered.append(np.where(below, copy[part], part))
    return np.vstack([nodes, nodes[doubled]]), renumbered, copy[face]


def section_mesh(section: Section, a: float, preset: Preset) -> SectionMesh:
    section.require_room(a)
    tip = section.mouth + a * section.direction
    cell = preset.plane_cell
    area = sum(map(signed_area, section.loops))
    unit = min(piece.distance(tip) for piece in section.pieces)
    rosette, widest = unit * cell**4, _widest(section, area, cell) / unit
    points, offsets = _foci(section, tip, rosette, cell)
    points, offsets = (points - section.mouth) / unit, offsets / unit

    def size(dim: int, tag: int, x: float, y: float, *_: float) -> float:
        return min(widest, cell * float((np.abs(points - complex(x, y)) + offsets).min()))

    with gmsh_model(GRADED_OPTIONS) as model:
        drawing = _Drawing(model.geo, section, unit)
        around, crack = drawing.rosette(tip, rosette)
        surface = model.geo.addPlaneSurface([*drawing.loops(), around])
        model.geo.synchronize()
        model.mesh.embed(1, crack[:1], 2, surface)
        model.mesh.setSizeCallback(size)
        try:
            model.mesh.generate(2)
        except Exception as error:  # Gmsh raises nothing narrower
            raise MeshError(f"Gmsh cannot mesh the section at a = {a:g}: {error}") from error
        model.mesh.setOrder(2)
        used, cells = np.unique(model.mesh.getElementsByType(GMSH_TRIANGLE6)[1], return_inverse=True)
        nodes = node_table(model)[used] * unit + [section.mouth.real, section.mouth.imag]
        face, *edges = (
            np.searchsorted(
                used, np.concatenate([model.mesh.getElementsByType(GMSH_LINE3, c)[1] for c in curves])
            ).reshape(-1, 3)
            for curves in (crack, *drawing.curves.values())
        )
    at_tip = Tip((tip.real, tip.imag), (section.direction.real, section.direction.imag), unit, "upper")
    centre = move_to_quarter_points(nodes, cells.reshape(-1, 6), at_tip)
    nodes, (cells, *edges), lower = _opened(section, nodes, [cells.reshape(-1, 6), *edges], face, centre)
    require_close("area", checked_volume(nodes, cells, TRIANGLE), area, AREA_TOLERANCE)
    lone = np.flatnonzero(np.bincount(cells[:, 3:].ravel()) == 1)
    if not np.array_equal(lone, np.sort(np.vstack([face, lower, *edges])[:, 2])):
        raise MeshError(f"the section's mesh at a = {a:g} is not open along the crack and the boundary alone")
    return SectionMesh(
        nodes, cells, face, lower, dict(zip(drawing.curves, edges)), at_tip, section.axisymmetric
    )
