"""Arrays in HDF5 files, which may point to other files or unpack without end."""

from pathlib import Path
from typing import Any, TypeAlias

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.extras import require

from .model import MAX_ARRAY_BYTES, require_modest

Node: TypeAlias = Any  # a file, a group or a dataset of h5py, which has no types


def opened(path: Path) -> Node:
    h5py = require("h5py", "results")
    file = h5py.File(path, "r")
    # The visit ends at the first answer that is not None. An error raised within it would be garbled.
    if file.visititems_links(lambda name, link: isinstance(link, h5py.ExternalLink) or None):
        file.close()
        raise InputError("it links to another HDF5 file, and such links are not followed")
    return file


def array_of(dataset: Node, *index: int | slice | Array) -> Array:
    if dataset.is_virtual or dataset.external:
        raise InputError("it keeps an array in another file, which is not read")
    rows = dataset.shape[0] if index and dataset.shape else 1
    require_modest(
        dataset.size * dataset.dtype.itemsize // max(rows, 1), MAX_ARRAY_BYTES, "bytes in one array"
    )
    return dataset[index]
