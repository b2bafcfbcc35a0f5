"""Arrays as the bytes of a file."""

import io
import zipfile
from importlib.util import find_spec

import numpy as np

from weightfn.arrays import Array, Fields


def npz_bytes(arrays: Fields, compressed: bool = False) -> bytes:
    buffer = io.BytesIO()
    (np.savez_compressed if compressed else np.savez)(buffer, **arrays)
    return buffer.getvalue()


def packed_npz_bytes(arrays: dict[str, Array]) -> bytes:
    """By LZMA, which saves a further quarter but is slow to open. `numpy.load` reads it as any other."""
    if find_spec("_lzma") is None:  # Python can be built without it
        return npz_bytes(arrays, compressed=True)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_LZMA) as archive:
        for name, values in arrays.items():
            with archive.open(f"{name}.npy", "w") as file:
                np.save(file, values, allow_pickle=False)
    return buffer.getvalue()
