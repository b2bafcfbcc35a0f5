"""A solved model for other tools: ParaView, and CalculiX or Abaqus."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import meshio
import numpy as np

from weightfn.arrays import Array
from weightfn.meshing.mesh import Mesh
from weightfn.meshing.triangles import PlaneMesh
from weightfn.solving.analyses import LoadCase
from weightfn.solving.elasticity import Material
from weightfn.whole_files import drafted, write_whole

if TYPE_CHECKING:
    from weightfn.meshing.section.mesher import SectionMesh

# By the number of nodes in a cell.
VTK_CELLS, DECK_CELLS = (
    {20: "hexahedron20", 10: "tetra10", 6: "triangle6"},
    {20: "C3D20R", 10: "C3D10", 6: "CPE6"},
)
GRADING_ROWS = 200
ENTRIES_PER_LINE = 16


def _in_space(vectors: Array) -> Array:
    """A plane model's (x, z) as (x, 0, z)."""
    return vectors if vectors.shape[1] == 3 else np.insert(vectors, 1, 0.0, axis=1)


def write_vtu(
    path: Path,
    mesh: "Mesh | PlaneMesh | SectionMesh",
    material: Material,
    cases: list[LoadCase],
    young: float,
) -> None:
    fields = {case.name: _in_space(case.displacement) / young for case in cases}
    fields["young"] = young * material.modulus(mesh.nodes[:, 0])
    cells = [(VTK_CELLS[mesh.cells.shape[1]], mesh.cells)]
    with drafted(path) as draft:
        meshio.Mesh(_in_space(mesh.nodes), cells, point_data=fields).write(draft, "vtu")


def _line(*entries: object) -> str:
    """CalculiX reads at most 20 characters of a number."""
    return ", ".join(f"{entry:.12e}" if isinstance(entry, float) else str(entry) for entry in entries)


def _material_lines(mesh: Mesh | PlaneMesh, material: Material, young: float) -> Iterator[str]:
    yield from ("*MATERIAL, NAME=BODY", "*ELASTIC")
    x = mesh.nodes[:, 0]
    if not material.grading:
        yield _line(young, material.poisson)
    for depth in np.linspace(0, x.max(), GRADING_ROWS).tolist() if material.grading else ():
        yield _line(young * float(material.modulus(np.array(depth))), material.poisson, depth)
    yield "*SOLID SECTION, ELSET=EALL, MATERIAL=BODY"
    if material.grading:
        yield from (
            "** E follows the temperature, which is set to the depth x.",
            "*INITIAL CONDITIONS, TYPE=TEMPERATURE",
        )
        yield from (_line(node, depth) for node, depth in enumerate(x.tolist(), 1))


def _tie_lines(mesh: Any, held: Array) -> Iterator[str]:
    yield "*EQUATION"
    weights = mesh.tie.weights
    for follower, start, end in zip(mesh.tie.followers.tolist(), weights.indptr, weights.indptr[1:]):
        leaders = [
            (n, -w)
            for n, w in zip(weights.indices[start:end].tolist(), weights.data[start:end].tolist())
            if abs(w) > 1e-12
        ]
        for axis in range(3):
            if 3 * follower + axis not in held:
                yield str(1 + len(leaders))
                yield from (_line(node + 1, axis + 1, weight) for node, weight in [(follower, 1.0), *leaders])


def _step_lines(mesh: Mesh | PlaneMesh, case: LoadCase, graded: bool) -> Iterator[str]:
    dim = mesh.nodes.shape[1]
    yield from (f"** {case.name}", "*STEP", "*STATIC", "*BOUNDARY, OP=NEW")
    yield from (
        _line(unknown // dim + 1, unknown % dim + 1, unknown % dim + 1) for unknown in case.held.tolist()
    )
    yield "*CLOAD, OP=NEW"
    yield from (
        _line(node + 1, axis + 1, float(case.forces[node, axis]))
        for node, axis in np.argwhere(case.forces).tolist()
    )
    if graded:
        yield "*TEMPERATURE"
        yield from (_line(node, depth) for node, depth in enumerate(mesh.nodes[:, 0].tolist(), 1))
    yield from ("*NODE PRINT, NSET=NALL", "U", "*NODE FILE", "U", "*END STEP")


def write_inp(
    path: Path, mesh: Mesh | PlaneMesh, material: Material, cases: list[LoadCase], young: float
) -> None:
    """One step per symmetry class of the load. The crack-face stress is given as consistent nodal forces."""
    part = (
        "a section"
        if hasattr(mesh, "axisymmetric")
        else "the half z >= 0"
        if hasattr(mesh, "ligament") or mesh.nodes.shape[1] == 2
        else "all"
    )
    cell_type = "CAX6" if getattr(mesh, "axisymmetric", False) else DECK_CELLS[mesh.cells.shape[1]]
    lines = ["*HEADING", f"weightfn: {part} of a cracked body", "*NODE, NSET=NALL"]
    lines += (_line(number, *point) for number, point in enumerate(mesh.nodes.tolist(), 1))
    lines.append(f"*ELEMENT, TYPE={cell_type}, ELSET=EALL")
    for number, cell in enumerate((mesh.cells + 1).tolist(), 1):
        entries = [number, *cell]
        lines.append(
            ",\n".join(
                _line(*entries[i : i + ENTRIES_PER_LINE]) for i in range(0, len(entries), ENTRIES_PER_LINE)
            )
        )
    lines += _material_lines(mesh, material, young)
    if getattr(mesh, "tie", None):
        lines += _tie_lines(mesh, cases[0].held)
    for case in cases:
        lines += _step_lines(mesh, case, bool(material.grading))
    write_whole(path, "\n".join([*lines, ""]).encode("ascii"))
