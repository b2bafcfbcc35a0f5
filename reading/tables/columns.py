"""A table's columns, by name and by value."""

from functools import cache

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.units import plain, unit_named

from .headers import Block, header_of
from .names import Name, in_company
from .numbers import decimal_marks, to_numbers
from .rows import Files


class Columns:
    """`remarks` go into the table's `source`, and `notices` become warnings."""

    def __init__(self, block: Block, decimal: str | None, file: str = "", files: Files = ()) -> None:
        self.file, self.files = file, files
        self.block, names = block, in_company(header_of(block))
        self.has_header, width = bool(names), max(len(names), block.rows[0].count("\t") + 1)
        self.names = names + [Name(f"column {index + 1}") for index in range(len(names), width)]
        for number, row in zip(block.line_numbers, block.rows):
            count = row.count("\t") + 1
            if count != width and (count > width or block.sheet.separator == " "):
                raise InputError(f"line {number} has {count} values, but the table has {width} columns")
        self._marks = decimal_marks("\n".join(block.rows), block.sheet.separator, decimal)
        self.raw = cache(self._raw)
        masks = self.with_role("mask")
        self.chosen = np.ones(len(block.rows), bool)
        self.valid = self.raw(masks[0]) != 0 if masks else self.chosen
        self.remarks, self.notices = list(block.remarks), list(block.notices)
        if not self.valid.all():
            self.remarks.append(f"{np.count_nonzero(~self.valid)} row(s) outside the mesh left out")
        self.keep(self.chosen)

    @property
    def numeric(self) -> list[int]:
        """The columns that hold numbers."""
        return self.block.numeric

    @property
    def title(self) -> str:
        """The lines above the numbers, with the header."""
        return "\n".join(" ".join(cells) for _, cells in self.block.above)

    def keep(self, rows: Array) -> None:
        self.chosen, self.valid = self.chosen & rows, self.valid & rows
        if self.valid.sum() < 2:
            raise InputError("it has fewer than two rows of data")

    def _cell(self, row: str, index: int) -> str:
        cells = row.split("\t", index + 1)
        return cells[index] if index < len(cells) else ""

    def _raw(self, index: int) -> Array:
        return to_numbers([self._cell(row, index) for row in self.block.rows], self._marks)

    def labels(self, index: int) -> Array:
        """Of all rows, as text."""
        labels = np.array([self._cell(row, index)[:80] for row in self.block.rows])
        if self.block.sheet.lines or not np.isfinite(self.raw(index)).all():
            return labels
        return np.char.mod("%.10g", self.raw(index))  # a workbook's numbers, as it shows them

    def number(self, text: str) -> float:
        return float(to_numbers([text], ".,")[0])

    def with_unit(self, units: dict[str, float]) -> list[int]:
        return [index for index, name in enumerate(self.names) if unit_named(name.unit) in units]

    def values(self, index: int) -> Array:
        """Of the rows that are not masked."""
        bad = np.flatnonzero(~np.isfinite(self.raw(index)) & self.valid)
        if len(bad):
            cell = self._cell(self.block.rows[bad[0]], index)[:40]
            what = f"holds {cell!r}, which is not a finite number" if cell else "is empty"
            raise InputError(
                f"line {self.block.line_numbers[bad[0]]}: {self.names[index]} {what}; mend or delete the row"
            )
        return self.raw(index)[self.valid]

    def with_role(self, *roles: str) -> list[int]:
        return [index for index, name in enumerate(self.names) if name.role in roles]

    def listed(self) -> str:
        return ", ".join(f"{number}: {name}" for number, name in enumerate(self.names, 1))

    def named(self, wanted: str | int, option: str) -> int:
        """By its name, with or without the unit, or by its number from 1."""
        key, texts = plain(str(wanted)), [plain(name.text) for name in self.names]
        found = [i for i, text in enumerate(texts) if text == key]
        found = found or [
            i for i, text in enumerate(texts) if text.partition("(")[0].partition("[")[0].strip() == key
        ]
        if not found and key.isdecimal() and 1 <= int(key) <= len(texts):
            return int(key) - 1
        if len(found) != 1:
            raise InputError(f"{option} {wanted!r} does not name one column; they are {self.listed()}")
        return found[0]

    def ambiguous(self, why: str, *axes: str, joint: str = "; ") -> InputError:
        options = " and ".join(f"--{axis}-column ({axis}_column=)" for axis in axes)
        return InputError(f"{why}{joint}choose with {options} from {self.listed()}")
