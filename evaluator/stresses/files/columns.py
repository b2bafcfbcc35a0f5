"""Which columns of a table hold x, y and the stress."""

from functools import cache

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...units import LENGTHS, plain, unit_named
from .blocks import Block, header_of
from .names import NOT_NORMAL, Name
from .numbers import decimal_marks, to_numbers

_COORDINATES = ("depth", "arc", "x", "y", "z")
# Exported coordinates are rounded, so one that stays within this share of the others' span is constant.
FLAT = 1e-4
# A global coordinate passes for depth only if it starts within this share of its span below the surface.
SURFACE_GAP = 0.1


class Columns:
    def __init__(self, block: Block, decimal: str | None) -> None:
        self.block, names = block, header_of(block)
        self.has_header, width = bool(names), max(len(names), block.rows[0].count("\t") + 1)
        self.names = names + [Name(f"column {index + 1}") for index in range(len(names), width)]
        for number, row in zip(block.line_numbers, block.rows):
            count = row.count("\t") + 1
            if count != width and (count > width or block.sheet.separator == " "):
                raise InputError(f"line {number} has {count} values, but the table has {width} columns")
        self._marks = decimal_marks("\n".join(block.rows), block.sheet.separator, decimal)
        self.raw = cache(self._raw)
        masks = self.with_role("mask")
        self.valid = self.raw(masks[0]) != 0 if masks else np.ones(len(block.rows), bool)
        if self.valid.sum() < 2:
            raise InputError("it has fewer than two rows of data")

    def _cell(self, row: str, index: int) -> str:
        cells = row.split("\t", index + 1)
        return cells[index] if index < len(cells) else ""

    def _raw(self, index: int) -> Array:
        return to_numbers([self._cell(row, index) for row in self.block.rows], self._marks)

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

    def listed(self, indices: list[int] | None = None) -> str:
        return ", ".join(
            f"{index + 1}: {self.names[index]}" for index in (indices or range(len(self.names)))[:20]
        )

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

    def ambiguous(self, why: str, *axes: str) -> InputError:
        options = " and ".join(f"--{axis}-column ({axis}_column=)" for axis in axes)
        return InputError(f"{why}; choose with {options} from {self.listed()}")


def _bare_pair(columns: Columns) -> bool:
    """Two columns with no names are depth and stress, unless only the other order makes a profile."""
    if columns.has_header or len(columns.names) != 2:
        return False
    in_order = [
        (steps >= 0).all() or (steps <= 0).all() for steps in (np.diff(columns.values(i)) for i in (0, 1))
    ]
    return bool(in_order[0] or not in_order[1])


def stress_column(columns: Columns, taken: list[int]) -> int:
    found = [index for index in columns.with_role("stress") if index not in taken]
    names = columns.names
    if (
        names[0].text.upper() == "X"
        and columns.block.sheet.separator == " "
        and not columns.with_role("y", "z")
    ):
        # An Abaqus XY report: every other column is a curve, whatever its name.
        found = [i for i in range(1, len(names)) if names[i].role != "other" and i not in taken]
    if not found and not columns.has_header and len(names) == 2 and (taken or _bare_pair(columns)):
        found = [1 - taken[0] if taken else 1]
    if len(found) != 1:
        raise columns.ambiguous(
            "several columns hold stresses" if found else "no column is named as the stress", "stress"
        )
    if NOT_NORMAL.search(plain(names[found[0]].text)):
        raise columns.ambiguous(f"{names[found[0]]} is not the stress normal to the crack plane", "stress")
    return found[0]


def _varying(columns: Columns, stress: int) -> list[int]:
    spans = {
        index: np.ptp(columns.values(index)) for index in columns.with_role(*_COORDINATES) if index != stress
    }
    metres = {
        i: span * LENGTHS.get(unit_named(columns.names[i].unit) or "", 1e-3) for i, span in spans.items()
    }
    return [index for index, span in metres.items() if span > FLAT * max(metres.values())]


def _x_column(columns: Columns, varying: list[int], stress: int) -> int:
    names = columns.names
    for role in ("depth", "arc"):
        if len(found := columns.with_role(role)) > 1:
            raise columns.ambiguous("several columns could be the depth", "x")
        if found and role == "arc" and not columns.valid[np.argmin(columns.raw(found[0]))]:
            raise columns.ambiguous(
                "the line starts outside the mesh, so its arc length is not the depth", "x"
            )
        if found:
            return found[0]
    roles = sorted(names[index].role for index in varying)
    if roles in (["x"], ["x", "y"]) or roles == ["z"] or (roles == ["y"] and names[varying[0]].is_global):
        index = min(varying, key=lambda i: names[i].role)
        values = columns.values(index)
        if names[index].is_global and not -FLAT <= values.min() / np.ptp(values) <= SURFACE_GAP:
            raise columns.ambiguous(
                f"{names[index]} starts at {values.min():g}, so it may not be the depth", "x"
            )
        return index
    lengths = [i for i, name in enumerate(names) if not name.role and unit_named(name.unit) in LENGTHS]
    if not varying and len(lengths) == 1:
        return lengths[0]
    if not columns.has_header and len(names) == 2:
        return 1 - stress
    raise columns.ambiguous(
        "it is not clear which column is the depth x", *(("x", "y") if len(varying) > 1 else ("x",))
    )


def _follows(columns: Columns, index: int, chosen: list[int]) -> bool:
    """Whether a coordinate is linear in the chosen ones, as on a slanted line or plane."""
    values, known = (
        columns.values(index),
        np.array([columns.values(i) - columns.values(i).mean() for i in chosen]).T,
    )
    rest = values - values.mean() - known @ np.linalg.lstsq(known, values - values.mean())[0]
    return bool(np.abs(rest).max() <= 10 * FLAT * np.ptp(values))


def choose(columns: Columns, x: str | int | None, y: str | int | None, stress: str | int | None) -> list[int]:
    """The columns of x, of y if there is one, and of the stress. y = "none" asks for a profile."""
    profile = isinstance(y, str) and y.lower() == "none"
    wanted = {"x": x, "y": None if profile else y, "stress": stress}
    found = {
        axis: columns.named(name, f"--{axis}-column") for axis, name in wanted.items() if name is not None
    }
    if "stress" not in found:
        found["stress"] = stress_column(columns, list(found.values()))
    varying = _varying(columns, found["stress"])
    if "x" not in found:
        found["x"] = _x_column(columns, [i for i in varying if i != found.get("y")], found["stress"])
    if len(set(found.values())) < len(found):
        raise columns.ambiguous("one column cannot play two parts", "x", "stress")
    chosen = [found[axis] for axis in ("x", "y") if axis in found]
    free = [] if profile else [i for i in varying if i not in chosen and not _follows(columns, i, chosen)]
    if len(chosen) == len(free) == 1 and columns.names[free[0]].role == "y":
        chosen.append(free.pop())
    if free and len(chosen) == 2:
        raise InputError(f"{columns.names[free[0]]} varies too; keep only the points in the crack's plane")
    unnamed = [
        i for i, name in enumerate(columns.names) if not name.role and unit_named(name.unit) in LENGTHS
    ]
    free += [
        i
        for i in unnamed
        if len(chosen) == 1 and not profile and i not in chosen and not _follows(columns, i, chosen)
    ]
    if free:
        raise columns.ambiguous(
            f"{columns.names[free[0]]} varies too: is it y? ('none' gives a profile)", "y"
        )
    return [*chosen, found["stress"]]
