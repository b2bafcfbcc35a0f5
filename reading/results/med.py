"""MED, as code_aster and Salome write it. Values are laid out [component][cell][point]."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array

from ..results.hdf import Node
from .cells import SAMPLED_CELLS, Block, Shape, block_of
from .hdf import array_of, opened
from .integration_points import as_means, at_points
from .locating import Locator
from .model import Result, Wanted, mean_by, tensors_among

_FORMS = {
    **dict.fromkeys(("TE4", "T10"), "tetrahedron"),
    **dict.fromkeys(("HE8", "H20", "H27"), "brick"),
    **dict.fromkeys(("PE6", "P15", "P18"), "wedge"),
    **dict.fromkeys(("PY5", "P13"), "pyramid"),
}
NAME_LENGTH = 16
# code_aster mirrors each cell into MED's order of nodes, and its older releases leave the reference cell
# unmirrored. Its names for reference cells are such as H20_____FPG27.
_OF_CODE_ASTER = re.compile(r"[A-Z][A-Z\d]{2}_{5}")
_MIRRORED = {
    "tetrahedron": [0, 2, 1, 3],
    "pyramid": [0, 3, 2, 1, 4],
    "wedge": [0, 2, 1, 3, 5, 4],
    "brick": [0, 3, 2, 1, 4, 7, 6, 5],
}


def _text(owner: Node, key: str) -> str:
    value = owner.attrs.get(key, b"")
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def _component_names(field: Node) -> list[str]:
    text = _text(field, "NOM")
    return [text[NAME_LENGTH * i : NAME_LENGTH * (i + 1)].strip() for i in range(int(field.attrs["NCO"]))]


def _by_row(dataset: Node) -> Array:
    return array_of(dataset).reshape(-1, int(dataset.attrs["NBR"])).T


class _Values(NamedTuple):
    """At some of the nodes, or in some of the cells of one type."""

    rows: Array
    stress: Array  # (rows, points, 6)
    localisation: str  # the name under which the file gives the places of those points


def _values(file: Node, support: Node, names: list[str], wanted: Wanted) -> Iterator[_Values]:
    """One for each profile. Each may have its own rule of integration."""
    for profile, group in support.items():
        stress = wanted.in_order(array_of(group["CO"]).reshape(len(names), -1).T, names)
        stress = stress.reshape(-1, int(group.attrs.get("NGA", 1)), 6)
        is_named = profile in file.get("PROFILS", ())
        rows = array_of(file["PROFILS"][profile]["PFL"]) - 1 if is_named else np.arange(len(stress))
        yield _Values(rows, stress, (_text(group, "GAU") or _text(support, "GAU")).strip())


def _handedness(own: Shape, nodes: Array) -> float:
    """+1 or -1, for most of these cells (cells, nodes, 3)."""
    return float(np.sign(np.median(np.linalg.det(own.slopes(own.centre[None])[0] @ nodes))))


def _places(file: Node, name: str, form: str, corners: Array) -> Array | None:
    """(points, 3) in our coordinates, from the file's reference cell. `corners` are the real cells'."""
    if name not in file.get("GAUSS", ()):
        return None
    reference, places = (array_of(file["GAUSS"][name][key]).reshape(3, -1).T for key in ("COO", "GAU"))
    own, nodes, *_ = block_of(form, np.arange(len(_MIRRORED[form]))[None], reference)
    if _OF_CODE_ASTER.match(name) and _handedness(own, reference[nodes]) != _handedness(own, corners):
        reference = reference[_MIRRORED[form]]
    found = Locator(own, reference[nodes]).find(places, allow_outside=True)
    return found.local if (found.gap <= 1).all() else None


def _in_cells(
    file: Node, kind: str, cells: Array, points: Array, values: list[_Values], wanted: Wanted
) -> Iterator[Block]:
    form, lacks_stress = _FORMS[kind], np.ones(len(cells), bool)
    for rows, stress, localisation in values:
        block, lacks_stress[rows] = block_of(form, cells[rows], points), False
        corners = points[block.cells[:SAMPLED_CELLS, : block.shape.corners]]
        places = _places(file, localisation, form, corners) if stress.shape[1] > 1 else None
        if places is None:
            yield as_means(block, stress, kind, wanted.notices, "write the stress at the nodes, as SIGM_NOEU")
        else:
            yield at_points(block, form, stress, places.reshape(stress.shape[1], 3))
    if lacks_stress.any():
        yield block_of(form, cells[lacks_stress], points)


def read_med(path: Path, wanted: Wanted) -> Result:
    with opened(path) as file:
        fields = file.get("CHA", {})
        tensors = [
            n for n, f in fields.items() if tensors_among(_component_names(f)) or f.attrs["NCO"] in (6, 9)
        ]
        # code_aster gives a displacement six components too, where a model has shells or beams.
        # A strain is known by its components too, whatever the field is called.
        tensors = [name for name in tensors if not {"DX", "EPXX"} & set(_component_names(fields[name]))]
        field = fields[wanted.field_among(tensors, fields)]
        steps = [field[name] for name in sorted(field)]
        step = steps[wanted.step_among([f"time {float(one.attrs.get('PDT', 0)):g}" for one in steps])]
        mesh, names = file["ENS_MAA"][_text(field, "MAI")], _component_names(field)
        mesh = mesh if "NOE" in mesh else mesh[min(mesh)]
        points = _by_row(mesh["NOE"]["COO"])
        points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
        cells = {kind: _by_row(group["NOD"]) - 1 for kind, group in mesh["MAI"].items()}

        def given(support: str) -> list[_Values]:
            return list(_values(file, step.get(support, {}), names, wanted))

        blocks, at_nodes = list[Block](), [(rows, stress) for rows, stress, _ in given("NOE")]
        for kind in (kind for kind in cells if kind in _FORMS):
            # Each cell may have its own values at its nodes.
            at_nodes += [(cells[kind][rows], stress) for rows, stress, _ in given(f"NOE.{kind}")]
            blocks += _in_cells(file, kind, cells[kind], points, given(f"MAI.{kind}"), wanted)
        unit = _text(field, "UNI")[:NAME_LENGTH].strip()
    stress = None
    if at_nodes:
        nodes = np.concatenate([own.ravel() for own, _ in at_nodes])
        values = np.vstack([own.reshape(-1, 6) for _, own in at_nodes])
        is_given = np.isfinite(values[:, 0])
        stress = mean_by(nodes[is_given], values[is_given], len(points))
        blocks = [block._replace(stress=None) for block in blocks]
    shells = [points[np.unique(own)] for kind, own in cells.items() if kind not in _FORMS]
    return Result(points, blocks, stress, wanted.told, np.vstack([points[:0], *shells]), stress_unit=unit)
