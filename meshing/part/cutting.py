"""Cutting a crack into a solid, and filling it with tetrahedra. It runs apart."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.numerics.clipped import ClippedEllipse

from ..gmsh_model import GmshApi, gmsh_model
from .sizes import Fineness, FrontSizes
from .solids import Solid, add_plane, loose, working_scale

GMSH_LINE3, GMSH_TRIANGLE6, GMSH_TETRAHEDRON10 = 8, 9, 11
FROM_GMSH_ORDER = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]
# Cells along the front come in sizes that differ by this factor.
SIZE_STEP = 1.12
FAR = 1e7
# Normals that no face of a part is likely to share.
SLANTS = ([0.3, 0.2, 1], [1, 0.3, 0.2], [0.2, 1, 0.3])


@dataclass(frozen=True)
class Attempt:
    """One way to mesh. Where one fails, another as a rule does not."""

    stretch: float = 1.0  # of the cells' sizes
    fuzz: float = 1e-4  # over the shorter semi-axis: what is this close, the kernel merges
    far_floor: float = 0.05  # a small feature's cells are at least this share of its distance from the crack
    surface_algorithm: int = 6
    volume_algorithm: int = 1
    jitter: float = 1e-12  # over the part's size; it must stay far below the smallest cell
    around: float = 1.0  # scales the cells around a circle
    halved: bool = False  # by the crack's whole plane, so that a seam or a pole in it becomes a plain edge
    diced: bool = False  # by three slanted planes, as Gmsh may fail on a face that closes on itself both ways


class RawMesh(NamedTuple):
    nodes: Array  # (nodes, 3)
    cells: Array  # (cells, 10)
    face: Array  # (triangles, 6)
    front: Array  # (edges, 3): both ends, then the middle
    volume: float  # the kernel's own


def _add_ellipse(occ: GmshApi, face: ClippedEllipse, scale: float) -> tuple[int, int]:
    """Of two arcs. They meet in the middle of the front and opposite, well away from its ends."""
    a, c, middle = scale * face.a, scale * face.c, (face.start + face.end) / 2
    # The kernel wants the longer semi-axis first, and measures its angle from that one.
    first = (math.pi / 2 - middle if a >= c else -middle) % math.pi
    # Its booleans lose an ellipse whose semi-axes are equal.
    add, radii = (occ.addCircle, [a]) if math.isclose(a, c) else (occ.addEllipse, [max(a, c), min(a, c)])
    arcs = [add(0, 0, 0, *radii, angle1=start, angle2=start + math.pi) for start in (first, first + math.pi)]
    disc = 2, occ.addPlaneSurface([occ.addCurveLoop(arcs)])
    if c > a:
        occ.rotate([disc], 0, 0, 0, 0, 0, 1, math.pi / 2)
    return disc


def _dice(model: GmshApi) -> None:
    occ, solid = model.occ, model.occ.getEntities(3)
    low, high = np.reshape(occ.getBoundingBox(*solid[0]), (2, 3))
    reach = float(np.linalg.norm(high - low))
    occ.fragment(solid, [(2, occ.addDisk(*(low + high) / 2, reach, reach, zAxis=slant)) for slant in SLANTS])
    occ.remove(loose(model, 2), recursive=True)  # what the planes have outside the solid


def _cut(model: GmshApi, face: ClippedEllipse, scale: float, halved: bool) -> list[tuple[int, int]]:
    """Returns the crack's faces."""
    occ = model.occ
    solid = occ.getEntities(3)
    pieces = occ.intersect([_add_ellipse(occ, face, scale)], solid, removeTool=False)[0]
    own = [
        p for p in pieces if p[0] == 2 and face.holds(*np.array(occ.getCenterOfMass(*p)[:2])[:, None] / scale)
    ]
    occ.remove([piece for piece in pieces if piece not in own], recursive=True)
    plane = [add_plane(occ)] if halved else []
    made = occ.fragment(solid, own + plane)[1][len(solid) :][: len(own)]
    if halved:
        occ.remove(loose(model, 2), recursive=True)
    occ.synchronize()
    return [piece for pieces in made for piece in pieces]


def _front_curves(
    model: GmshApi, crack: list[tuple[int, int]], face: ClippedEllipse, scale: float
) -> list[int]:
    def on_ellipse(tag: int) -> bool:
        low, high = (float(bound[0]) for bound in model.getParametrizationBounds(1, tag))
        x, y, _ = model.getValue(1, tag, np.linspace(low, high, 7)[1:-1]).reshape(-1, 3).T / scale
        return bool(np.abs(np.hypot(x / face.a, y / face.c) - 1).max() < 1e-5)

    return [tag for tag in sorted({abs(tag) for _, tag in model.getBoundary(crack)}) if on_ellipse(tag)]


def _grade(model: GmshApi, face: ClippedEllipse, fineness: Fineness, stretch: float, scale: float) -> None:
    """A cell's size is the least of: its size at a point of the front, or on the face, plus its growth."""
    fields, growth, sizes = model.mesh.field, stretch * fineness.growth, []
    points, cells = FrontSizes(face, fineness).marks(3)
    levels = np.round(np.log(cells / cells.max()) / math.log(SIZE_STEP))
    model.geo.setMaxTag(0, max(tag for _, tag in model.getEntities(0)))
    marks = np.array([model.geo.addPoint(x, y, 0) for x, y in (scale * points).tolist()])
    model.geo.synchronize()
    for level in np.unique(levels):
        distance, size = fields.add("Distance"), stretch * scale * cells.max() * SIZE_STEP**level
        fields.setNumbers(distance, "PointsList", marks[levels == level].tolist())
        sizes.append(fields.add("Threshold"))
        ramp = {
            "InField": distance,
            "DistMin": 0,
            "SizeMin": size,
            "DistMax": FAR,
            "SizeMax": size + growth * FAR,
        }
        for name, value in ramp.items():
            fields.setNumber(sizes[-1], name, value)
    a, c = scale * face.a, scale * face.c
    beyond = f"{max(a, c):.9f} * Max(Sqrt((x / {a:.9f})^2 + (y / {c:.9f})^2) - 1, 0)"
    sizes.append(fields.add("MathEval"))
    on_face = stretch * fineness.face * min(a, c)
    fields.setString(sizes[-1], "F", f"{on_face:.9f} + {2 * growth:.9f} * (Abs(z) + {beyond})")
    least = fields.add("Min")
    fields.setNumbers(least, "FieldsList", sizes)
    fields.setAsBackgroundMesh(least)


def cut_and_mesh(solid: Solid, face: ClippedEllipse, fineness: Fineness, attempt: Attempt) -> RawMesh:
    scale = working_scale(min(face.a, face.c))
    options = {
        "Geometry.ToleranceBoolean": attempt.fuzz * scale * min(face.a, face.c),
        "Mesh.MeshSizeFromCurvature": round(attempt.around * fineness.around),
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.LcIntegrationPrecision": 1e-4,
        "Mesh.Algorithm": attempt.surface_algorithm,
        "Mesh.Algorithm3D": attempt.volume_algorithm,
        "Mesh.OptimizeThreshold": 0.4,
        "Mesh.RandomFactor": attempt.jitter,
    }
    reach = scale * float(np.hypot(*face.boundary).max())

    def floored(dim: int, tag: int, x: float, y: float, z: float, size: float) -> float:
        return max(size, attempt.far_floor * (math.hypot(x, y, z) - 2 * reach))

    with gmsh_model(options) as model:
        solid.add_to(model.occ, scale)
        volume = sum(model.occ.getMass(*one) for one in model.occ.getEntities(3)) / scale**3
        if attempt.diced:
            _dice(model)
        crack = _cut(model, face, scale, attempt.halved)
        front = _front_curves(model, crack, face, scale)
        _grade(model, face, fineness, attempt.stretch, scale)
        model.mesh.setSizeCallback(floored)
        model.mesh.generate(2)
        model.mesh.removeSizeCallback()
        model.mesh.generate(3)
        model.mesh.setOrder(2)
        tags, coordinates, _ = model.mesh.getNodes()
        used, cells = np.unique(model.mesh.getElementsByType(GMSH_TETRAHEDRON10)[1], return_inverse=True)

        def numbered(kind: int, entities: list[int], nodes: int) -> Array:
            found = np.concatenate([model.mesh.getElementsByType(kind, tag)[1] for tag in entities])
            if not np.isin(found, used).all():
                raise RuntimeError("the crack is not joined to the solid's cells")
            return np.searchsorted(used, found).reshape(-1, nodes)

        order = np.argsort(tags)
        return RawMesh(
            coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)]] / scale,
            cells.reshape(-1, 10)[:, FROM_GMSH_ORDER],
            numbered(GMSH_TRIANGLE6, [tag for _, tag in crack], 6),
            numbered(GMSH_LINE3, front, 3),
            volume,
        )
