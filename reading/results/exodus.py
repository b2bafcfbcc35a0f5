"""Exodus II, in classic NetCDF by SciPy or in HDF5 by h5py."""

import io
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from .grids import Named, grid_result
from .hdf import array_of, opened
from .model import Result, Wanted

_FORMS = {"tet": "tetrahedron", "hex": "brick", "wed": "wedge", "pyr": "pyramid"}


def _text(value: object) -> str:
    raw = value.encode() if isinstance(value, str) else np.asarray(value).tobytes()
    return raw.partition(b"\0")[0].decode("latin-1").strip()


def _result(variables: Any, read: Any, type_of: Any, wanted: Wanted) -> Result:
    """`read(name, *index)` gives an array, and `type_of(name)` a block's type of cell."""
    axes = [f"coord{axis}" for axis in "xyz" if f"coord{axis}" in variables]
    points = np.column_stack([read(axis) for axis in axes]) if axes else read("coord").T
    blocks = sorted(
        int(name[7:]) for name in variables if name.startswith("connect") and name[7:].isdecimal()
    )
    cells = [read(f"connect{block}").astype(np.int64) - 1 for block in blocks]
    times = read("time_whole").tolist() if "time_whole" in variables else []
    if not times:
        raise InputError("it holds a mesh, but no results")
    step = wanted.step_among([f"time {time:g}" for time in times])

    def at_nodes(number: int) -> Array:
        own = f"vals_nod_var{number}"
        return read(own, step) if own in variables else read("vals_nod_var", step)[number - 1]

    def per_cell(number: int) -> Array:
        names = [f"vals_elem_var{number}eb{block}" for block in blocks]
        return np.concatenate(
            [read(n, step) if n in variables else np.full(len(c), np.nan) for n, c in zip(names, cells)]
        )

    arrays = [
        Named(_text(name), values is per_cell, 1, partial(values, number))
        for kind, values in (("name_nod_var", at_nodes), ("name_elem_var", per_cell))
        for number, name in enumerate(read(kind) if kind in variables else [], 1)
    ]
    starts = np.cumsum([0, *map(len, cells)])
    groups = [
        (_FORMS.get(_text(type_of(f"connect{block}")).lower()[:3], ""), own, start + np.arange(len(own)))
        for block, own, start in zip(blocks, cells, starts)
    ]
    return grid_result(points, groups, arrays, wanted)


def read_exodus(path: Path, wanted: Wanted) -> Result:
    with path.open("rb") as opening:
        start = opening.read(4)
    if start == b"CDF\x05":
        raise InputError("it is in NetCDF's 64-bit data format; convert it with: nccopy -k nc4")
    if not start.startswith(b"CDF"):
        with opened(path) as file:
            return _result(
                file, lambda n, *i: array_of(file[n], *i), lambda n: file[n].attrs["elem_type"], wanted
            )
    from scipy.io import netcdf_file

    found = netcdf_file(io.BytesIO(path.read_bytes()), mmap=False).variables
    return _result(found, lambda n, *i: np.array(found[n].data[i]), lambda n: found[n].elem_type, wanted)
