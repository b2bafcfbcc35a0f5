"""CalculiX's .frd, as text or binary."""

import mmap
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from ..text import decode
from .cells import block_of
from .model import Result, Wanted, require_modest, rows_of, tensors_among, was_resaved

# By the file's number for a type of cell: its nodes, and its form if it is solid.
CELLS = {
    1: (8, "brick"), 2: (6, "wedge"), 3: (4, "tetrahedron"), 4: (20, "brick"), 5: (15, "wedge"),
    6: (10, "tetrahedron"), 7: (3, ""), 8: (6, ""), 9: (4, ""), 10: (8, ""), 11: (2, ""), 12: (3, ""),
}  # fmt: skip
SHORT, LONG, BINARY, BINARY_DOUBLE = range(4)
CUT_SHORT = "it is cut short; let the solver finish, or copy it again"
_NUMBER = re.compile(
    rb"-?\d\.\d+E[-+]\d{2,3}(?![.\d])|-?\d\.\d+E[-+]\d\d|-?\d\.\d+[-+]\d{3}|-?nan|-?inf\w*", re.I
)


class _Records(NamedTuple):
    """Where a block of rows lies: a label, and then `width` numbers."""

    start: int
    end: int
    rows: int
    width: int
    form: int

    @property
    def binary_row(self) -> np.dtype:
        return np.dtype(
            [("label", "<i4"), ("values", "<f8" if self.form == BINARY_DOUBLE else "<f4", self.width)]
        )

    def read(self, content: bytes | mmap.mmap) -> tuple[Array, Array]:
        text = content[self.start : self.end]
        if self.form >= BINARY:
            rows: Array = np.frombuffer(text, self.binary_row, self.rows)
            return rows["label"], rows["values"].astype(float)
        digits, length = 5 if self.form == SHORT else 10, text.find(b"\n") + 1
        if len(text) == length * self.rows and len(text[:length].rstrip()) == 3 + digits + 12 * self.width:
            layout: Any = {"names": ["label", "values"], "formats": [f"S{digits}", ("S12", self.width)]}
            rows = np.frombuffer(text, np.dtype(layout | {"offsets": [3, 3 + digits], "itemsize": length}))
            if not re.search(rb"\d\.\d{5}[-+]\d{3}", text[:1_000_000]):
                return rows["label"].astype(np.int64), rows["values"].astype(float)
        lines = text.splitlines()  # some builds write three digits of exponent, and shift the columns
        numbers = [
            [re.sub(rb"(\d)([-+]\d)", rb"\1E\2", n) for n in _NUMBER.findall(line[3 + digits :])]
            for line in lines
        ]
        labels = np.array([line[3 : 3 + digits] for line in lines]).astype(np.int64)
        return labels, np.array(numbers).astype(float).reshape(self.rows, self.width)


class _File:
    def __init__(self, content: bytes | mmap.mmap) -> None:
        self.content, self.at = content, 0

    def line(self) -> bytes:
        if self.at >= len(self.content):
            raise InputError(CUT_SHORT)
        end = self.content.find(b"\n", self.at, self.at + 1000)
        start, self.at = self.at, end + 1 if end >= 0 else min(self.at + 1000, len(self.content))
        return self.content[start : self.at].rstrip()

    def _to_end_of_text(self) -> int:
        end = self.content.find(b"\n -3", self.at - 1)
        if end < 0:
            raise InputError(CUT_SHORT)
        return end + 1

    def records(self, head: bytes, width: int) -> _Records:
        found = _Records(self.at, 0, require_modest(int(head[24:36])), width, int(head[73:75].strip() or 0))
        self.at = (
            self.at + found.rows * found.binary_row.itemsize
            if found.form >= BINARY
            else self._to_end_of_text()
        )
        if self.at > len(self.content):
            raise InputError(CUT_SHORT)
        return found._replace(end=self.at)

    def cells(self, head: bytes) -> dict[int, Array]:
        """By type, the labels of their nodes."""
        count, form, start = require_modest(int(head[24:36])), int(head[73:75].strip() or 0), self.at
        if form >= BINARY:
            return self._binary_cells(count)
        self.at = self._to_end_of_text()
        text = self.content[start : self.at]
        if form == SHORT:  # labels of five digits touch
            text = re.sub(rb"(?m)^( -[12])(.*)", lambda m: m[1] + re.sub(rb"(.{5})", rb" \1", m[2]), text)
        stream = np.concatenate(
            [np.array(part.split(), np.int32) for part in re.findall(rb"(?s).{1,8000000}(?:\n|$)", text)]
        )
        stream = stream[stream != -2]
        heads = np.flatnonzero(stream == -1)
        types = stream[heads + 2]
        if (
            len(heads) != count
            or (np.diff(heads, append=len(stream)) != [5 + CELLS[t][0] for t in types.tolist()]).any()
        ):
            raise ValueError("the cells are not as many as it states")
        return {
            t: stream[heads[types == t, None] + 5 + np.arange(CELLS[t][0])] for t in np.unique(types).tolist()
        }

    def _binary_cells(self, count: int) -> dict[int, Array]:
        """In runs of one type."""
        found: dict[int, list[Array]] = {}
        at_once = 64
        while count:
            kind = int.from_bytes(self.content[self.at + 4 : self.at + 8], "little")
            width = 4 + CELLS[kind][0]
            rows = min(count, at_once, (len(self.content) - self.at) // (4 * width))
            if not rows:
                raise InputError(CUT_SHORT)
            run = np.frombuffer(self.content[self.at : self.at + 4 * width * rows], "<i4").reshape(
                rows, width
            )
            run = run[: np.append(run[:, 1] != kind, True).argmax()]
            found.setdefault(kind, []).append(run[:, 4:].copy())
            self.at, count, at_once = self.at + run.nbytes, count - len(run), 4 * len(run)
        return {kind: np.vstack(runs) for kind, runs in found.items()}


def _read(content: bytes | mmap.mmap, wanted: Wanted) -> Result:
    file, nodes, cells = _File(content), None, dict[int, Array]()
    fields: dict[str, list[tuple[str, list[str], _Records]]] = {}
    while (line := file.line()).strip() != b"9999":
        if line.startswith(b"    2C"):
            nodes = file.records(line, 3)
        elif line.startswith(b"    3C"):
            cells = file.cells(line)
        elif line.startswith(b"  100C"):
            about = file.line()
            # A component that is marked as worked out, such as a vector's length, has no column.
            entities = [file.line() for _ in range(int(about[13:18]))]
            names = [one[5:13].decode().strip() for one in entities if one[33:38].strip() != b"1"]
            step = f"time {float(line[12:24]):g}", names, file.records(line, len(names))
            fields.setdefault(about[5:13].decode().strip(), []).append(step)
    if nodes is None:
        raise InputError("it holds no nodes")
    tensors = [name for name, steps in fields.items() if tensors_among(steps[0][1])]
    # CalculiX's other tensors are estimates of error, or imaginary parts, and are read only when named.
    steps = fields[
        wanted.field_among(["STRESS"] if "STRESS" in tensors and not wanted.field else tensors, fields)
    ]
    _, names, records = steps[wanted.step_among([label for label, _, _ in steps])]

    labels, points = nodes.read(content)
    given, values = records.read(content)
    stress = np.full((len(points), 6), np.nan)
    stress[rows_of(labels, given)] = wanted.in_order(values, names)
    numbered = {kind: rows_of(labels, own).astype(np.int32) for kind, own in cells.items()}
    blocks = [block_of(CELLS[kind][1], own, points) for kind, own in numbered.items() if CELLS[kind][1]]
    shells = [points[own].reshape(-1, 3) for kind, own in numbered.items() if not CELLS[kind][1]]
    return Result(points, blocks, stress, wanted.told, np.vstack([points[:0], *shells]))


def read_frd(path: Path, wanted: Wanted) -> Result:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        return _read(decode(content[:]).encode() if was_resaved(content[:200]) else content, wanted)
