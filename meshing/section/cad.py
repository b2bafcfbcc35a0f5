"""Loops from one plane face in a STEP or BREP file."""

import cmath
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.reading.apart import KernelError, run_apart

from ..cad_files import DAMAGED, CadFile, cad_file
from ..gmsh_model import GmshApi, gmsh_model
from .pieces import Loop, Piece, shown, signed_area
from .shape import boundary_of, loops_of

MAX_BYTES, MAX_SECONDS, MAX_PIECES = 20_000_000, 60, 5000
# Arcs follow any other curve to this share of their own length, or of the face's size if that is more.
CURVE_TOLERANCE, ROUND_OFF = 1e-4, 2e-7
# Ends this share of the size apart meet. The arcs must give the kernel's length and area to this share.
GAP, AGREEMENT = 1e-5, 3e-3
# A spline is first taken at this many points, and then at more until they give the kernel's length.
FIRST_POINTS, MOST_POINTS = 2**14, 2**20


def _distances(piece: Piece, points: Array) -> Array:
    if piece.turn:
        return np.abs(np.abs(points - piece.centre) - piece.radius)
    return np.abs(((points - piece.start) / piece.heading(0)).imag)


def _arcs(points: Array, edge: int, size: float) -> Iterator[Piece]:
    """Every one of the points, of which there is one more than a power of two, lies close to its arc."""
    start, middle, end = map(complex, points[[0, len(points) // 2, -1]])
    turn = 2 * cmath.phase((end - middle) / (middle - start)) if start != middle else math.tau
    piece = Piece(start, end, turn if abs(turn) > 1e-6 else 0.0, edge)
    allowed = max(CURVE_TOLERANCE * abs(end - start), ROUND_OFF * size)
    if start != end and abs(turn) < 0.6 * math.pi and _distances(piece, points).max() <= allowed:
        yield piece
    elif len(points) > 3:
        yield from _arcs(points[: len(points) // 2 + 1], edge, size)
        yield from _arcs(points[len(points) // 2 :], edge, size)
    elif start != end:  # a kink within the curve
        yield piece._replace(turn=0.0)


def _traced(model: GmshApi, tag: int) -> Array:
    """(points, 3) along one of the kernel's curves, close enough together to show all of its length."""
    low, high = (float(bound[0]) for bound in model.getParametrizationBounds(1, tag))
    count, length = 64 if model.getType(1, tag) in ("Line", "Circle") else FIRST_POINTS, 0.0
    while True:
        points = model.getValue(1, tag, np.linspace(low, high, count + 1)).reshape(-1, 3)
        before, length = length, float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())
        if count == 64 or count >= MOST_POINTS or length - before < 1e-7 * length:
            return points
        count *= 2


def _length(piece: Piece) -> float:
    return abs(piece.turn) * piece.radius if piece.turn else abs(piece.end - piece.start)


def _require_agreement(model: GmshApi, loops: list[Loop], face: tuple[int, int], tags: list[int]) -> None:
    """The kernel's own integrals can step over a small feature, so the arcs may be the longer.

    Its area under a long spline can be off by 10% or more, so there only the length is compared.
    """
    outline, *holes = (abs(signed_area(loop)) for loop in loops)
    area, length = model.occ.getMass(*face), sum(model.occ.getMass(1, tag) for tag in tags)
    own_length = sum(_length(piece) for loop in loops for piece in loop)
    area_is_sure = all(model.getType(1, tag) in ("Line", "Circle", "Ellipse") for tag in tags)
    area_differs = area_is_sure and abs((outline - sum(holes)) / area - 1) > AGREEMENT
    if own_length < (1 - AGREEMENT) * length or area_differs:
        raise InputError(
            f"its boundary could not be followed: that gives a length of {own_length:.6g} and an area of "
            f"{outline - sum(holes):.6g}, where the CAD kernel has {length:.6g} and {area:.6g}; give "
            f"it as an outline"
        )


def _chained(edges: list[list[Piece]], gap: float) -> list[Loop]:
    """The outline first."""
    loops = []
    while edges:
        loop = edges.pop(0)
        while abs(loop[-1].end - loop[0].start) > gap:
            ends = [abs(end - loop[-1].end) for edge in edges for end in (edge[0].start, edge[-1].end)]
            if min(ends, default=math.inf) > gap:
                raise InputError(f"its boundary has a gap at {shown(loop[-1].end)}")
            index, backward = divmod(int(np.argmin(ends)), 2)
            edge = edges.pop(index)
            loop += [piece.reversed() for piece in edge[::-1]] if backward else edge
        loops.append(tuple(loop))
    return sorted(loops, key=lambda loop: -abs(signed_area(loop)))


def _face_loops(model: GmshApi) -> list[Loop]:
    solids, faces = (model.getEntities(dim) for dim in (3, 2))
    if solids or len(faces) != 1:
        found = "a solid" if solids else f"{len(faces)} faces"
        raise InputError(f"it holds {found}; export the section as one plane face")
    tags = sorted({abs(tag) for _, tag in model.getBoundary(faces, combined=False)})
    curves = [_traced(model, tag) for tag in tags]
    spans, box = np.ptp(np.vstack(curves), axis=0), model.getBoundingBox(*faces[0])
    if max(spans[2], box[5] - box[2] - 1e-6) > GAP * spans.max():
        raise InputError("its face must be plane, and lie parallel to the xy plane")
    edges = [list(_arcs(points @ [1, 1j, 0], edge, spans.max())) for edge, points in enumerate(curves)]
    if sum(map(len, edges)) > MAX_PIECES:
        raise InputError(f"its boundary needs more than {MAX_PIECES} lines and arcs; simplify it")
    loops = _chained([edge for edge in edges if edge], GAP * spans.max())
    _require_agreement(model, loops, faces[0], tags)
    return loops


def _boundary(file: CadFile) -> list[list[list[float]]]:
    with gmsh_model() as model:
        file.add_to(model.occ)
        model.occ.synchronize()
        return boundary_of(tuple(_face_loops(model)))


def read_face(path: Path, millimetre: float) -> tuple[Loop, ...]:
    """A STEP file states its unit, and is converted so that a millimetre is this long. BREP states none."""
    file = cad_file(path, millimetre, MAX_BYTES)
    try:
        return loops_of(run_apart(_boundary, file, seconds=MAX_SECONDS))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    except (KernelError, ValueError):
        raise InputError(f"{path.name}: {DAMAGED}") from None
