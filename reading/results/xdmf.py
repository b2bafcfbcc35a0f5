"""XDMF, with its arrays in the text or in an HDF5 file beside it."""

import math
from functools import partial
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from .grids import Named, grid_result
from .hdf import array_of, opened
from .model import Result, Wanted, beside
from .vtk import numbers_in, parsed_xml

# The format fixes this order for an attribute of the type Tensor6.
TENSOR6 = ("xx", "xy", "xz", "yy", "yz", "zz")
_FORMS = {"tet": "tetrahedron", "hex": "brick", "wed": "wedge", "pyr": "pyramid"}
# In a mixed topology, by a cell's number: its form and its nodes. Where that is 0, the count follows.
_MIXED = {
    1: ("", 0), 2: ("", 0), 3: ("", 0), 4: ("", 3), 5: ("", 4), 6: ("tet", 4), 7: ("pyr", 5), 8: ("wed", 6),
    9: ("hex", 8), 34: ("", 3), 35: ("", 9), 36: ("", 6), 37: ("", 8), 38: ("tet", 10), 39: ("pyr", 13),
    40: ("wed", 15), 41: ("wed", 18), 48: ("hex", 20), 49: ("hex", 24), 50: ("hex", 27),
}  # fmt: skip


def _sizes(owner: Element) -> list[int]:
    return [int(size) for size in next(owner.iter("DataItem")).attrib["Dimensions"].split()]


def _data(path: Path, named: list[Path], owner: Element) -> Array:
    item = next(owner.iter("DataItem"))
    text, form = (item.text or "").strip(), item.get("Format", "XML").upper()
    if form == "XML" and item.get("ItemType", "Uniform") == "Uniform":
        return numbers_in(text, float).reshape(_sizes(owner))
    if form != "HDF":
        raise InputError("its arrays are neither plain text nor HDF5; save it in one of those ways")
    name, _, inside = text.rpartition(":")
    named.append(beside(path, name))
    with opened(named[-1]) as file:
        return array_of(file[inside]).reshape(_sizes(owner))


def _groups(kind: str, stream: Array) -> list[tuple[str, Array, Array]]:
    if kind != "mixed":
        return [(_FORMS.get(kind[:3], ""), stream, np.arange(len(stream)))]
    found: dict[tuple[str, int], list[tuple[int, int]]] = {}
    stream, at, row = stream.ravel(), 0, 0
    while at < len(stream):
        form, size = _MIXED[int(stream[at])]
        start, size = (at + 1, size) if size else (at + 2, max(int(stream[at + 1]), 1))
        found.setdefault((form, size), []).append((start, row))
        at, row = start + size, row + 1
    return [
        (_FORMS.get(form, ""), stream[np.array(cells)[:, :1] + np.arange(size)], np.array(cells)[:, 1])
        for (form, size), cells in found.items()
    ]


def read_xdmf(path: Path, wanted: Wanted) -> Result:
    root, named = parsed_xml(path.read_bytes()), list[Path]()
    grids = [grid for grid in root.iter("Grid") if grid.find("Attribute") is not None]
    if len(grids) > 1 and any(grid.find("Time") is None for grid in grids):
        raise InputError("it holds several grids that are no steps in time; merge them into one")
    times = [mark.get("Value", "") if (mark := grid.find("Time")) is not None else "" for grid in grids]
    labels = list(dict.fromkeys(times)) or [""]
    time = labels[wanted.step_among([label and f"time {label}" for label in labels])]
    own = [grid for grid, at in zip(grids, times) if at == time]

    def part(tag: str) -> Element:
        """A step may leave the mesh to the file's first grid."""
        return next(found for owner in (*own, root) for found in owner.iter(tag))

    arrays = []
    for one in (one for grid in own for one in grid.iterfind("Attribute")):
        kind, width = one.get("AttributeType", one.get("Type", "")), math.prod(_sizes(one)[1:])
        read, names = partial(_data, path, named, one), TENSOR6 if kind == "Tensor6" else ()
        arrays.append(Named(one.get("Name", ""), one.get("Center") == "Cell", width, read, names))
    topology, points = part("Topology"), _data(path, named, part("Geometry"))
    kind = topology.get("TopologyType", topology.get("Type", "")).lower()
    stream = _data(path, named, topology).astype(np.int64)
    if stream.ndim == 1 and kind != "mixed":
        stream = stream.reshape(int(topology.get("NumberOfElements") or topology.attrib["Dimensions"]), -1)
    result = grid_result(
        points if points.ndim == 2 else points.reshape(-1, 3), _groups(kind, stream), arrays, wanted
    )
    result.other_files = list(dict.fromkeys(named))
    return result
