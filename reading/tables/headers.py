"""One table of a sheet, and its header."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from weightfn.errors import InputError
from weightfn.units import unit_named

from .names import Name, parse_name
from .numbers import is_number
from .rows import COMMENT, SEPARATORS, Sheet, split

RULE = re.compile(r"[-=_+| ]+")


@dataclass
class Block:
    """One table. A row is kept as one string with tabs, which takes a third of the memory of a list."""

    sheet: Sheet
    above: list[tuple[int, list[str]]]
    numeric: list[int]  # the columns that hold numbers in the first row
    rows: list[str] = field(default_factory=list)
    line_numbers: list[int] = field(default_factory=list)
    passed_over: list[tuple[int, list[str]]] = field(default_factory=list)  # among and after its rows
    remarks: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def add(self, number: int, cells: list[str]) -> None:
        row = "\t".join(cells)
        if row.count("\t") >= len(cells) or "\n" in row:
            row = "\t".join(" ".join(cell.split()) for cell in cells)
        self.rows.append(row)
        self.line_numbers.append(number)

    def continues_with(self, cells: list[str]) -> bool:
        """A row with a bad value continues the table too, so that it is reported and not lost."""
        first = self.numeric[0]
        if first < len(cells) and is_number(cells[first]):
            return True
        if self.sheet.separator == " " and len(cells) != self.rows[0].count("\t") + 1:
            return False
        return 2 * sum(i < len(cells) and is_number(cells[i]) is not None for i in self.numeric) >= len(
            self.numeric
        )


def _spaced_names(line: str, first_row: str) -> Iterator[list[str]]:
    """Ways to part a header whose names may hold spaces."""
    yield re.split(r"\s{2,}|\t", line.strip())
    yield [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
    words = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)
    yield words
    yield re.findall(r"\S.*?(?:[)\]]|$)", line)
    joined: list[str] = []
    for word in words:
        if joined and unit_named(word):
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    yield joined
    ends = [0, *(match.end() for match in re.finditer(r"\S+", first_row))]
    if len(line.rstrip()) == ends[-1] and all(line[end : end + 1] in " " for end in ends[1:]):
        yield [line[start:end] for start, end in itertools.pairwise(ends)]  # right-aligned over the numbers


def _as_names(block: Block, number: int, cells: list[str]) -> list[str] | None:
    """The line as one name per column, if it can be parted so."""
    sheet, width = block.sheet, block.rows[0].count("\t") + 1
    line = sheet.lines[number - 1] if sheet.lines else ""
    commented = COMMENT.match(next(filter(None, cells)))
    if sheet.separator != " ":
        # A first row may lack its optional last cells, and a header may leave out a note's.
        if len(cells) > block.numeric[-1] and (len(cells) == width or not commented):
            return [COMMENT.sub("", cells[0], 1) if COMMENT.match(cells[0]) else cells[0], *cells[1:]]
        if not commented:  # a row of units, or one of merged cells, may end early
            is_short = any(unit_named(cell.strip("()[] ")) for cell in cells) or (
                not cells[0] and len(cells) > 1
            )
            return [*cells, *[""] * (width - len(cells))] if is_short else None
    if commented:
        line = COMMENT.sub(lambda mark: " " * len(mark[0]), line, 1)
    first_row = sheet.lines[block.line_numbers[0] - 1] if sheet.lines else ""
    ways = [next(split([line], other))[1] for other in SEPARATORS[:-1]] + list(_spaced_names(line, first_row))
    if sheet.uncertain:  # the header may still name what was taken off the values
        ways += [[name for name in names if parse_name(name).role != "other"] for names in ways]
    return next((names for names in ways if len(names) == width), None)


def _is_a_row_of_units(texts: list[str]) -> bool:
    """It may hold anything else too, such as deg or a dash, but no name that has a role."""
    bare = [text.strip("()[] ") for text in texts]
    others = [whole for text, whole in zip(bare, texts) if text == whole and not unit_named(text)]
    return any(map(unit_named, bare)) and not any(parse_name(text).role for text in others)


def _under_groups(block: Block, line: int, texts: list[str]) -> list[str]:
    """With the row above, if that names groups of columns. A merged cell has its text in its first one."""
    upper = next((cells for number, cells in block.above if number == line - 1), [])
    is_a_title = sum(map(bool, upper)) < 2 and (not upper or bool(upper[0]))
    if block.sheet.separator == " " or is_a_title or len(upper) > len(texts) or any(map(is_number, upper)):
        return texts
    groups = [next(filter(None, upper[column::-1]), "") for column in range(len(texts))]
    both = [f"{text} {group}".strip() for text, group in zip(texts, groups)]

    def worth(row: list[str]) -> int:
        names = [parse_name(text) for text in row]
        return sum(bool(name.role) + bool(unit_named(name.unit)) for name in names)

    return both if not COMMENT.match(upper[0]) and worth(both) > worth(texts) else texts


def header_of(block: Block) -> list[Name]:
    """The nearest line above that names a column's role, or else any names; empty if there is none."""
    units: list[str] = []
    fallback: list[Name] = []
    for number, cells in reversed(block.above):
        commented = COMMENT.match(next(filter(None, cells)))
        texts = None if RULE.fullmatch("".join(cells)) else _as_names(block, number, cells)
        if texts is None or any(text.startswith("@") for text in texts):
            continue
        if not units and _is_a_row_of_units(texts):
            bare = [text.strip("()[] ") for text in texts]
            units = [text.strip("-") and f" ({text})" for text in bare]
            fallback = [parse_name(unit.strip()) for unit in units]
            continue
        texts = _under_groups(block, number, texts)
        names = [parse_name(text.strip() + unit) for text, unit in zip(texts, units + [""] * len(texts))]
        if sum(bool(name.role) for name in names) >= (2 if commented else 1):
            _require_no_stray_row(block, number)
            return names
        if not commented and (units or not fallback) and not any(map(is_number, texts)):
            fallback = names
    return fallback


def _require_no_stray_row(block: Block, header_line: int) -> None:
    for number, cells in block.above:
        words = block.sheet.separator == " " and len(cells) > block.rows[0].count("\t") + 1
        if number > header_line and not words and not COMMENT.match(cells[0]) and any(map(is_number, cells)):
            raise InputError(
                f"line {number} is below the header but is not a full row of numbers; mend or delete it"
            )
