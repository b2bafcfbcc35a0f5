"""VTK's files. meshio reads the legacy ones. It drops the names of a VTU's components, and unpacks without
a limit, so a VTU is read here.
"""

import base64
import contextlib
import io
import lzma
import re
import tempfile
import zlib
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.errors import InputError
from weightfn.extras import require

from ..text import decode
from .grids import Named, grid_result, vtk_cells
from .model import MAX_ARRAY_BYTES, Result, Wanted, require_modest, was_resaved

_UNPACKERS: Fields = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}
_MESHIO_FORMS = {"tetra": "tetrahedron", "hexahedron": "brick", "wedge": "wedge", "pyramid": "pyramid"}


def parsed_xml(content: bytes) -> ElementTree.Element:
    if any("<!ENTITY".encode(encoding) in content for encoding in ("utf-8", "utf-16-le")):
        raise InputError("it defines XML entities, which are not read; write it out in full")
    return ElementTree.fromstring(content)


class _Vtu:
    def __init__(self, content: bytes) -> None:
        start = content.find(b"<AppendedData")
        self._appended, self._is_raw = memoryview(b""), False
        if start >= 0:
            first = content.index(b"_", content.index(b">", start)) + 1
            self._appended = memoryview(content)[first : content.rindex(b"</AppendedData")]
            self._is_raw, content = b"raw" in content[start:first], content[:start] + b"</VTKFile>"
        self.root = parsed_xml(content)
        order: Any = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._order = order
        self._header = np.dtype(self.root.get("header_type", "UInt32").lower()).newbyteorder(self._order)
        self._compressor = self.root.get("compressor")
        if self._compressor and self._compressor not in _UNPACKERS:
            raise InputError(f"it is packed by {self._compressor}; save it with zlib, or unpacked")

    def _unpacked(self, stream: memoryview | bytes, is_raw: bool, most: int) -> bytes:
        def taken(start: int, size: int) -> tuple[bytes, int]:
            end = start + (size if is_raw else -(-size // 3) * 4)
            return (bytes(stream[start:end]) if is_raw else base64.b64decode(stream[start:end])[:size]), end

        word = self._header.itemsize
        head, end = taken(0, word)
        first = int(np.frombuffer(head, self._header)[0])
        if not self._compressor:
            require_modest(first, most, "bytes in one array")
            # Some writers encode the header apart from the data, and some encode both as one.
            is_apart = is_raw or bytes(stream[end - 1 : end]) == b"="
            return taken(end, first)[0] if is_apart else taken(0, word + first)[0][word:]
        head, end = taken(0, word * (3 + require_modest(first, most, "packed blocks")))
        sizes = np.frombuffer(head, self._header)[3:].tolist()
        packed, parts, start = memoryview(taken(end, sum(sizes))[0]), [], 0
        for size in sizes:
            parts.append(_UNPACKERS[self._compressor]().decompress(packed[start : start + size], most + 1))
            start, most = start + size, most - len(parts[-1])
            if most < 0:
                raise InputError("an array unpacks to more than its stated size")
        return b"".join(parts)

    def array(self, element: ElementTree.Element | None, count: int) -> Array:
        """It must hold this many numbers."""
        assert element is not None
        kind = np.dtype(element.attrib["type"].lower()).newbyteorder(self._order)
        size, text = (
            require_modest(count * kind.itemsize, MAX_ARRAY_BYTES, "bytes in one array"),
            element.text or "",
        )
        if element.get("format") == "appended":
            content = self._unpacked(self._appended[int(element.attrib["offset"]) :], self._is_raw, size)
        elif element.get("format") == "binary":
            content = self._unpacked("".join(text.split()).encode(), False, size)
        else:
            return numbers_in(text, float if kind.kind == "f" else np.int64).reshape(count)
        return np.frombuffer(content, kind).reshape(count)


def numbers_in(text: str, kind: type) -> Array:
    """In parts, as a list of all the words would take ten times the memory."""
    parts = re.findall(r"(?s).{1,4000000}(?:\s|$)", text)
    return np.concatenate([np.empty(0, kind), *(np.array(part.split(), kind) for part in parts)])


def read_vtu(path: Path, wanted: Wanted) -> Result:
    vtu = _Vtu(path.read_bytes())
    pieces = vtu.root.findall("UnstructuredGrid/Piece")
    if not pieces:
        raise InputError("it is no unstructured grid; in ParaView, apply Merge Blocks and save it as .vtu")
    counts = [
        [require_modest(int(p.attrib[f"NumberOf{kind}"])) for kind in ("Points", "Cells")] for p in pieces
    ]

    def joined(where: str, per_cell: bool, width: int, index: int) -> Array:
        return np.concatenate(
            [vtu.array(p.findall(where)[index], n[per_cell] * width) for p, n in zip(pieces, counts)]
        )

    arrays = []
    for per_cell, where in ((False, "PointData/DataArray"), (True, "CellData/DataArray")):
        for index, one in enumerate(pieces[0].findall(where)):
            width = int(one.get("NumberOfComponents") or 1)
            names = [one.get(f"ComponentName{column}", "") for column in range(min(width, 9))]
            arrays.append(
                Named(
                    one.get("Name", ""),
                    per_cell,
                    width,
                    partial(joined, where, per_cell, width, index),
                    names,
                )
            )
    types, ends, nodes, before = [], [], [], np.zeros(2, int)
    for piece, (point_count, cell_count) in zip(pieces, counts):
        parts = {one.get("Name"): one for one in piece.iterfind("Cells/DataArray")}
        own_ends = vtu.array(parts["offsets"], cell_count).astype(np.int64)
        nodes.append(
            vtu.array(parts["connectivity"], int(own_ends.max(initial=0))).astype(np.int32) + int(before[0])
        )
        types.append(vtu.array(parts["types"], cell_count))
        ends.append(own_ends + before[1])
        before += point_count, len(nodes[-1])
    wanted.step_among([""])
    points = joined("Points/DataArray", False, 3, 0).reshape(-1, 3)
    return grid_result(points, vtk_cells(*map(np.concatenate, (types, ends, nodes))), arrays, wanted)


def read_vtk(path: Path, wanted: Wanted) -> Result:
    meshio, content = require("meshio", "results"), path.read_bytes()
    if was_resaved(content[:200]):
        with tempfile.TemporaryDirectory() as folder:
            (plain := Path(folder, path.name)).write_bytes(decode(content).encode())
            return read_vtk(plain, wanted)
    for stated in re.finditer(rb"(?m)^(?:POINTS|CELLS|DIMENSIONS)((?: +\d+)+)", content):
        sizes = list(map(int, stated[1].split()))
        require_modest(int(np.prod(sizes, dtype=object)) if stated[0].startswith(b"D") else sizes[0])
    with contextlib.redirect_stderr(io.StringIO()):
        meshio._mesh.topological_dimension.setdefault("wedge15", 3)  # it reads these, but fails to list them
        mesh = meshio.vtk.read(str(path))

    def names_of(name: str) -> list[str]:
        """They stand in the first METADATA after the array, if that comes before any other array."""
        head = re.search(rb"(?m)^(?:SCALARS )?" + re.escape(name.encode()) + rb" ", content)
        rest = content[head.end() :] if head else b""
        found = re.search(rb"METADATA\s+COMPONENT_NAMES\s+((?:\S+\r?\n)+)", rest)
        others = (
            re.search(rb"(?m)^(?:[A-Z]+ )?" + re.escape(n.encode()) + rb" ", rest)
            for n in [*mesh.point_data, *mesh.cell_data]
            if n != name
        )
        is_own = found and all(other is None or other.start() > found.start() for other in others)
        return found[1].decode().split() if found and is_own else []

    given = [(name, False, values) for name, values in mesh.point_data.items()]
    given += [(name, True, np.concatenate(values)) for name, values in mesh.cell_data.items()]
    arrays = [
        Named(
            unquote(name),
            per_cell,
            values[0].size,
            partial(np.asarray, values),
            names_of(name) if values[0].size == 6 else [],
        )
        for name, per_cell, values in given
    ]
    starts = np.cumsum([0, *(len(block) for block in mesh.cells)])
    groups = [
        (_MESHIO_FORMS.get(block.type.rstrip("0123456789"), ""), block.data, start + np.arange(len(block)))
        for block, start in zip(mesh.cells, starts)
    ]
    wanted.step_among([""])
    return grid_result(mesh.points, groups, arrays, wanted)
