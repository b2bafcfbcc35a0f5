"""Names that are spread over several rows: 'Half' above 'length', and units above or below."""

import itertools
import re
from collections.abc import Callable

from ..tables.numbers import is_number
from .names import Meaning, unit_of

MeaningOf = Callable[[str], Meaning | None]
# With one of these beside it, a name is not that of the flaw's size or of its wall.
_OTHER_THING = re.compile(
    r"(?i)(?:of |to )?(?:remaining|residual|joint|spool|cover|weld|tolerance|effective|average|avg|mean)\.?"
)


def with_units(header: list[str], cells: list[str]) -> list[str] | None:
    """If the row holds units. A name that is merged over two columns is in the first."""
    units = [cell.strip("()[] ") for cell in cells]
    if not any(map(unit_of, units)) or any(re.match(r"[-+<>]?[.,]?\d", unit) for unit in units):
        return None
    names: list[str] = []
    for name, unit in itertools.zip_longest(header, units, fillvalue=""):
        name = name or (header[len(names) - 1] if unit_of(unit) and 0 < len(names) <= len(header) else "")
        names.append(f"{name} ({unit})" if unit else name)
    return names


def _joined(name: str, part: str, whole: str, meaning_of: MeaningOf) -> str:
    """The `whole` name, if its further `part` changes what the column is."""
    if not name or not part:
        return name
    own, both = meaning_of(name), meaning_of(whole)
    return whole if (both and both != own) or (own and _OTHER_THING.fullmatch(part)) else name


def with_row_above(header: list[str], cells: list[str], meaning_of: MeaningOf) -> list[str]:
    """That row may as well be a title, which leaves the names as they are."""
    if any(map(is_number, cells)):
        return header
    pairs = list(itertools.zip_longest(header, cells, fillvalue=""))
    if all(unit_of(cell.strip("()[] ")) for cell in cells if cell.strip("()[] -")):
        units = [cell if (own := meaning_of(name)) and not own.unit else "" for name, cell in pairs]
        return with_units(header, units) or header
    # A name that is merged over both rows is in the upper one.
    is_a_title = sum(map(bool, cells)) < 2
    return [
        _joined(name, part, f"{part} {name}", meaning_of) if name or is_a_title else part
        for name, part in pairs
    ]


def with_rows_below(header: list[str], rows: list[list[str]], meaning_of: MeaningOf) -> tuple[list[str], int]:
    """The names, and how many of the next two rows belong to them."""
    if rows and (names := with_units(header, rows[0])):
        return names, 1
    if not rows or any(re.search(r"\d", cell) and not meaning_of(cell) for cell in rows[0]):
        return header, 0
    pairs = list(itertools.zip_longest(header, rows[0], fillvalue=""))
    if rows[1:] and (names := with_units([" ".join(pair).strip() for pair in pairs], rows[1])):
        return names, 2
    names = [_joined(name, part, f"{name} {part}", meaning_of) for name, part in pairs]
    is_a_heading = any(name != own and meaning_of(own) for name, (own, _) in zip(names, pairs))
    # A flaw's row has something under each size, if only 'n/a' or 'through wall'.
    has_a_blank = any(meaning_of(name) and not part for name, part in pairs)
    return (names, 1) if is_a_heading and has_a_blank else (header, 0)
