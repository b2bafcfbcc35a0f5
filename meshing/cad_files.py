"""Opening STEP and BREP files."""

import tempfile
from pathlib import Path
from typing import NamedTuple

from weightfn.errors import InputError
from weightfn.reading.text import read_bytes

from .gmsh_model import GmshApi, gmsh

FORMATS = {".step": "step", ".stp": "step", ".brep": "brep", ".brp": "brep"}
OPENINGS = {"step": (b"ISO-10303-21;",), "brep": (b"DBRep_DrawableShape", b"CASCADE Topology")}
DAMAGED = "it is damaged, and cannot be read; export it again"


class CadFile(NamedTuple):
    kind: str
    content: bytes
    factor: float = 1.0  # by which its lengths are multiplied

    def add_to(self, occ: GmshApi, scale: float = 1.0) -> None:
        """The kernel scales a shape exactly only as it reads it."""
        before = gmsh.option.getNumber("Geometry.OCCScaling")
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        gmsh.option.setNumber("Geometry.OCCScaling", self.factor * scale)
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, f"shape.{self.kind}")
            copy.write_bytes(self.content)
            try:
                occ.importShapes(str(copy), highestDimOnly=False)
            except Exception:  # Gmsh raises nothing narrower
                raise InputError(DAMAGED) from None
            finally:
                gmsh.option.setNumber("Geometry.OCCScaling", before)


def cad_file(path: Path, millimetre: float, most_bytes: int) -> CadFile:
    """A STEP file states its unit, and is converted so that a millimetre is this long. BREP states none."""
    kind = FORMATS.get(path.suffix.lower())
    content = read_bytes(path, most_bytes).lstrip(b"\xef\xbb\xbf \t\r\n") if kind else b""
    if kind is None or not content.startswith(OPENINGS[kind]):
        raise InputError(
            f"{path.name} is not a STEP or BREP file, by its name or by its content; "
            "Gmsh's .geo files are never read, as they can run commands"
        )
    return CadFile(kind, content, millimetre if kind == "step" else 1.0)
