"""The solids that can be cracked. Each adds itself to the CAD kernel, in the crack's axes."""

import base64
import hashlib
import math
import zlib
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from weightfn.errors import InputError

from ..cad_files import CadFile
from ..gmsh_model import GmshApi
from ..section.pieces import Loop

MAX_BYTES = 50_000_000
# A bar runs this many diameters each way from its crack. Twice that moves K by less than its mesh does.
BAR_REACH = 2.0


class Solid(Protocol):
    def add_to(self, occ: GmshApi, scale: float = 1.0) -> None: ...


@dataclass(frozen=True, repr=False)
class StoredSolid:
    """BREP, compressed and written as text, so that a study can hold it."""

    text: str
    unit: float = 1.0  # by which its lengths are multiplied

    @classmethod
    def of(cls, brep: bytes) -> "StoredSolid":
        return cls(base64.b64encode(zlib.compress(brep, 9)).decode())

    def __repr__(self) -> str:
        return f"the one with hash {hashlib.sha256(self.text.encode()).hexdigest()[:20]}"

    def add_to(self, occ: GmshApi, scale: float = 1.0) -> None:
        try:
            brep = zlib.decompressobj().decompress(base64.b64decode(self.text), 4 * MAX_BYTES)
        except (ValueError, zlib.error):
            raise InputError("the solid that this study holds is damaged") from None
        CadFile("brep", brep, self.unit).add_to(occ, scale)


@dataclass(frozen=True)
class RoundBar:
    diameter: float

    def add_to(self, occ: GmshApi, scale: float = 1.0) -> None:
        size = scale * self.diameter
        occ.addCylinder(size / 2, 0, -BAR_REACH * size, 0, 0, 2 * BAR_REACH * size, size / 2)


@dataclass(frozen=True)
class Drawing:
    """A section in the model's xy plane, extruded about z = 0, or else revolved about the y axis."""

    loops: tuple[Loop, ...]
    length: float | None

    def add_to(self, occ: GmshApi, scale: float = 1.0) -> None:
        z = -scale * (self.length or 0) / 2

        def point(place: complex) -> int:
            return occ.addPoint(scale * place.real, scale * place.imag, z)

        wires, centres = [], []
        for loop in self.loops:
            corners, curves = [point(piece.start) for piece in loop], []
            for piece, start, end in zip(loop, corners, corners[1:] + corners[:1]):
                centres += [point(piece.centre)] if piece.turn else []
                curves.append(
                    occ.addCircleArc(start, centres[-1], end) if piece.turn else occ.addLine(start, end)
                )
            wires.append(occ.addCurveLoop(curves))
        face, *holes = [[(2, occ.addPlaneSurface([wire]))] for wire in wires]
        for hole in holes:
            face = occ.cut(face, hole)[0]
        occ.remove([(0, centre) for centre in centres])
        if self.length:
            occ.extrude(face, 0, 0, scale * self.length)
        else:
            occ.revolve(face, 0, 0, 0, 0, 1, 0, math.tau)


def loose(model: GmshApi, dim: int) -> list[tuple[int, int]]:
    """The faces, curves or points that bound nothing."""
    model.occ.synchronize()
    return [entity for entity in model.getEntities(dim) if not len(model.getAdjacencies(*entity)[0])]


def add_plane(occ: GmshApi) -> tuple[int, int]:
    """A face in z = 0 that reaches beyond every solid."""
    boxes = np.array([occ.getBoundingBox(*solid) for solid in occ.getEntities(3)])
    (left, bottom), (right, top) = boxes[:, :2].min(axis=0), boxes[:, 3:5].max(axis=0)
    width, height = right - left, top - bottom
    return 2, occ.addRectangle(left - 0.1 * width, bottom - 0.1 * height, 0, 1.2 * width, 1.2 * height)


def working_scale(size: float) -> float:
    """The kernel's tolerances are absolute, so a very small or large crack is brought near to 1."""
    return 1.0 if 0.03 <= size <= 300 else 10.0 ** -round(math.log10(size))
