"""Tables of growth rates."""

import re
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from .tables.numeric import Line, naming, read_lines
from .tables.rows import Files

_NAMED_RATIO = re.compile(r"\bR\s*=?\s*([-+\u2212]?\d*[.,]?\d+)", re.I)


def _filled(line: Line) -> Array:
    return line.values[[bool(cell) for cell in line.cells]]


def _ratios_in(line: Line, count: int) -> Array | None:
    """Bare numbers, perhaps after a corner cell; or names such as R = 0.1."""
    named = _NAMED_RATIO.findall(" ".join(line.cells))
    values = _filled(line)
    found = np.array([float(text.replace(",", ".").replace("\u2212", "-")) for text in named])
    found = found if len(found) == count else values[np.isfinite(values)]
    return found if len(found) == count and found.max() < 1 else None


def read_rates(source: Any) -> tuple[Array, Array, Array | None, Files]:
    """da/dN; Delta K, with a column for each R; those R, if the table has any; and the file."""
    with naming(source):
        lines, files = read_lines(source)
        numeric = [line for line in lines if not line.is_comment and np.isfinite(_filled(line)).all()]
        width = len(_filled(numeric[-1])) if numeric else 0
        width = max(width, *(len(_filled(line)) for line in numeric)) if numeric else 0
        if width < 2:
            raise InputError("it holds no rows of da/dN and Delta K")
        start = lines.index(next(line for line in numeric if len(_filled(line)) == width))
        body = [line for line in lines[start:] if not line.is_comment and np.isfinite(line.values).any()]
        for line in (line for line in body if len(_filled(line)) != width or np.isnan(_filled(line)).any()):
            raise InputError(f"line {line.number} is not a full row of {width} numbers; mend or delete it")
        table = np.array([_filled(line) for line in body])
        above = (
            _ratios_in(line, width - 1) for line in lines[:start][::-1][:3] if width > 2 or line in numeric
        )
        ratios = next((found for found in above if found is not None), None)
        if width > 2 and ratios is None:
            raise InputError(
                f"it has {width - 1} columns of Delta K, but no row above them with an R for each"
            )
        if width == 2:
            # In any usual units, a rate is far below 1 and a Delta K is not.
            table = table[:, np.argsort(np.median(np.abs(table), axis=0))]
        return table[:, 0], table[:, 1:], ratios, files
