"""MED, as code_aster and Salome write it. Values are laid out [component][cell][point]."""

from pathlib import Path
from typing import Any

import numpy as np

from weightfn.arrays import Array

from .cells import block_of
from .hdf import array_of, opened
from .model import Result, Wanted, mean_by, tensors_among

_FORMS = {
    **dict.fromkeys(("TE4", "T10"), "tetrahedron"),
    **dict.fromkeys(("HE8", "H20", "H27"), "brick"),
    **dict.fromkeys(("PE6", "P15", "P18"), "wedge"),
    **dict.fromkeys(("PY5", "P13"), "pyramid"),
}
NAME_LENGTH = 16


def _text(owner: Any, key: str) -> str:
    value = owner.attrs.get(key, b"")
    return value.decode("latin-1") if isinstance(value, bytes) else str(value)


def _component_names(field: Any) -> list[str]:
    text = _text(field, "NOM")
    return [text[NAME_LENGTH * i : NAME_LENGTH * (i + 1)].strip() for i in range(int(field.attrs["NCO"]))]


def _by_row(dataset: Any) -> Array:
    return array_of(dataset).reshape(-1, int(dataset.attrs["NBR"])).T


def _values(file: Any, support: Any, names: list[str], count: int, wanted: Wanted) -> Array:
    """(count, points, 6) at the nodes, or in the cells of one type; NaN where a profile leaves them out."""
    found = None
    for profile, group in support.items():
        points = int(group.attrs.get("NGA", 1))
        values = wanted.in_order(array_of(group["CO"]).reshape(len(names), -1).T, names).reshape(
            -1, points, 6
        )
        found = np.full((count, points, 6), np.nan) if found is None else found
        found[
            array_of(file["PROFILS"][profile]["PFL"]) - 1
            if profile in file.get("PROFILS", ())
            else slice(None)
        ] = values
    assert found is not None
    return found


def read_med(path: Path, wanted: Wanted) -> Result:
    with opened(path) as file:
        fields = file.get("CHA", {})
        tensors = [
            n for n, f in fields.items() if tensors_among(_component_names(f)) or f.attrs["NCO"] in (6, 9)
        ]
        # code_aster gives a displacement six components too, where a model has shells or beams.
        tensors = [name for name in tensors if "DX" not in _component_names(fields[name])]
        field = fields[wanted.field_among(tensors, fields)]
        steps = [field[name] for name in sorted(field)]
        step = steps[wanted.step_among([f"time {float(one.attrs.get('PDT', 0)):g}" for one in steps])]
        mesh, names = file["ENS_MAA"][_text(field, "MAI")], _component_names(field)
        mesh = mesh if "NOE" in mesh else mesh[min(mesh)]
        points = _by_row(mesh["NOE"]["COO"])
        points = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
        cells = {kind: _by_row(group["NOD"]) - 1 for kind, group in mesh["MAI"].items()}
        stress = _values(file, step["NOE"], names, len(points), wanted)[:, 0] if "NOE" in step else None
        blocks, at_nodes = [], []
        for kind, own in ((kind, own) for kind, own in cells.items() if kind in _FORMS):
            per_cell = None
            if f"NOE.{kind}" in step:  # each cell's own values at its nodes
                values = _values(file, step[f"NOE.{kind}"], names, len(own), wanted).reshape(-1, 6)
                at_nodes.append((own.ravel()[np.isfinite(values[:, 0])], values[np.isfinite(values[:, 0])]))
            elif f"MAI.{kind}" in step:
                per_cell = _values(file, step[f"MAI.{kind}"], names, len(own), wanted).mean(axis=1)
            blocks.append(block_of(_FORMS[kind], own, points, per_cell))
    if at_nodes:
        nodes, values = map(np.concatenate, zip(*at_nodes))
        stress = mean_by(nodes, values, len(points))
    shells = [points[np.unique(own)] for kind, own in cells.items() if kind not in _FORMS]
    return Result(points, blocks, stress, list(dict.fromkeys(wanted.told)), np.vstack([points[:0], *shells]))
