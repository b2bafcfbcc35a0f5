"""What `grow` and `grow_many` give."""

import math
from dataclasses import dataclass, field
from typing import Any

from weightfn.arrays import Array
from weightfn.catalogue import Dataset
from weightfn.cracks import Crack, family_of
from weightfn.cracks.many import size_columns

_KINDS = {
    "surface": "a surface crack",
    "corner": "a corner crack",
    "embedded": "an embedded crack",
    "centre": "a centre crack through the plate",
    "edge": "an edge crack through the plate",
    "hole": "a crack at the hole",
    "hole-through": "a through crack at the hole",
}


def sizes_of(crack: Crack) -> dict[str, float]:
    """Those of the crack itself, by the names of the options."""
    body = family_of(crack).body(crack)
    return {"_".join(path): size for path, size in size_columns(crack).items() if path[0] not in body}


@dataclass(frozen=True)
class Event:
    """A crack has neared a face, and is drawn again as the next kind."""

    cycles: float
    before: Crack
    after: Crack
    cause: str

    def __str__(self) -> str:
        sizes = ", ".join(f"{name} = {size:.4g}" for name, size in sizes_of(self.after).items())
        kind = (
            "a corner crack" if family_of(self.after).name == "hole" else _KINDS[family_of(self.after).name]
        )
        return f"at {self.cycles:,.0f} cycles, {self.cause}; it became {kind} ({sizes})"


@dataclass(frozen=True, eq=False)
class Life:
    """`stop` is fracture, yield, size, cycles, arrest or range, and `reason` says the same in words."""

    cycles: float
    stop: str
    crack: Crack
    steps: dict[str, Array] = field(repr=False)
    events: list[Event]
    reason: str
    cracks: list[Crack] = field(repr=False)  # one for each step
    datasets: dict[str, Dataset] = field(repr=False)
    warnings: list[str] = field(repr=False)  # all that were issued on the way
    _given: Any = field(repr=False)

    @property
    def is_lower_bound(self) -> bool:
        return self.stop == "range"

    def __str__(self) -> str:
        if self.cycles == math.inf:
            return f"no end: {self.reason}"
        bound = ", a lower bound" * self.is_lower_bound
        return f"{'at least ' * self.is_lower_bound}{self.cycles:,.0f} cycles{bound}: {self.reason}"


@dataclass(frozen=True, eq=False)
class Lives:
    """One of each per crack. `a` and `c` are the last sizes, as `until` means them; NaN if it has none."""

    cycles: Array
    stop: Array
    a: Array
    c: Array

    def __len__(self) -> int:
        return len(self.cycles)
