"""Loops from one plane face in a STEP or BREP file.

The file is read by a process of its own, as a damaged one can crash or hang the CAD kernel.
"""

import cmath
import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.reading.text import read_bytes

from ..gmsh_model import gmsh, gmsh_model
from .pieces import Loop, Piece, shown, signed_area
from .shape import boundary_of, loops_of

MAX_BYTES, MAX_SECONDS, MAX_PIECES = 20_000_000, 60, 5000
FORMATS = {".step": "step", ".stp": "step", ".brep": "brep", ".brp": "brep"}
OPENINGS = {"step": (b"ISO-10303-21;",), "brep": (b"DBRep_DrawableShape", b"CASCADE Topology")}
# Arcs follow any other curve to this share of their own length. Ends this share of the size apart meet.
CURVE_TOLERANCE, GAP = 1e-4, 1e-5


def _arcs(
    curve: Callable[[Array], Array], low: float, high: float, edge: int, depth: int = 0
) -> Iterator[Piece]:
    points = curve(np.linspace(low, high, 17)) @ np.array([1, 1j, 0])
    start, middle, end = map(complex, points[::8])
    turn = 2 * cmath.phase((end - middle) / (middle - start)) if start != middle else math.tau
    piece = Piece(start, end, turn if abs(turn) > 1e-6 else 0.0, edge)
    gentle = start != end and abs(turn) < 0.6 * math.pi
    if gentle and (
        depth > 10 or max(map(piece.distance, points.tolist())) <= CURVE_TOLERANCE * abs(end - start)
    ):
        yield piece
    elif depth <= 10:
        yield from _arcs(curve, low, (low + high) / 2, edge, depth + 1)
        yield from _arcs(curve, (low + high) / 2, high, edge, depth + 1)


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


def _face_loops(model: Any, factor: float) -> list[Loop]:
    solids, faces = (model.getEntities(dim) for dim in (3, 2))
    if solids or len(faces) != 1:
        found = "a solid" if solids else f"{len(faces)} faces"
        raise InputError(f"it holds {found}; export the section as one plane face")
    curves = {}
    for tag in sorted({abs(tag) for _, tag in model.getBoundary(faces, combined=False)}):
        low, high = (float(bound[0]) for bound in model.getParametrizationBounds(1, tag))
        curves[tag] = lambda s, t=tag, low=low, high=high: (
            factor * model.getValue(1, t, low + s * (high - low)).reshape(-1, 3)
        )
    spans = np.ptp(np.vstack([curve(np.linspace(0, 1, 17)) for curve in curves.values()]), axis=0)
    box = model.getBoundingBox(*faces[0])
    if max(spans[2], factor * (box[5] - box[2] - 1e-6)) > GAP * spans.max():
        raise InputError("its face must be plane, and lie parallel to the xy plane")
    edges = [list(_arcs(curve, 0, 1, edge)) for edge, curve in enumerate(curves.values())]
    if sum(map(len, edges)) > MAX_PIECES:
        raise InputError(f"its boundary needs more than {MAX_PIECES} lines and arcs; simplify it")
    return _chained([edge for edge in edges if edge], GAP * spans.max())


def _convert(path: str, factor: float) -> Any:
    """The boundary, or why there is none."""
    with gmsh_model() as model:
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        try:
            model.occ.importShapes(path, highestDimOnly=False)
            model.occ.synchronize()
            return boundary_of(tuple(_face_loops(model, factor)))
        except InputError as error:
            return str(error)


def read_face(path: Path, millimetre: float) -> tuple[Loop, ...]:
    """A STEP file states its unit, and is converted so that a millimetre is this long. BREP states none."""
    kind = FORMATS.get(path.suffix.lower())
    content = read_bytes(path, MAX_BYTES) if kind else b""
    if kind is None or not content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(OPENINGS[kind]):
        raise InputError(
            f"{path.name} is not a STEP or BREP file, by its name or by its content; "
            "Gmsh's .geo files are never read, as they can run commands"
        )
    with tempfile.TemporaryDirectory() as folder:
        copy, answer = Path(folder, f"face.{kind}"), Path(folder, "answer.json")
        copy.write_bytes(content)
        factor = millimetre if kind == "step" else 1.0
        try:
            # -P keeps modules in the working folder from standing in for ours.
            command = [sys.executable, "-P", "-m", __name__, str(copy), repr(factor), str(answer)]
            subprocess.run(command, capture_output=True, timeout=MAX_SECONDS, check=True)
            found = json.loads(answer.read_bytes())
        except (subprocess.SubprocessError, OSError):
            found = "it is damaged, and cannot be read; export it again"
    if isinstance(found, str):
        raise InputError(f"{path.name}: {found}")
    return loops_of(found)


if __name__ == "__main__":
    Path(sys.argv[3]).write_text(json.dumps(_convert(sys.argv[1], float(sys.argv[2]))), "utf-8")
