"""What `grow` and `grow_many` give."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from weightfn.arrays import Array
from weightfn.catalogue import Dataset
from weightfn.cracks import Crack, family_of
from weightfn.cracks.transition import Axes

from .problem import Problem


@dataclass(frozen=True)
class Event:
    """A crack has neared a face, or lost its ligament, and is drawn again as the next kind.

    `limit` is the ratio that reached the end of its range, such as "a/t"; or "ligament".
    """

    cycles: float
    before: Crack
    after: Crack
    cause: str
    limit: str = ""

    @property
    def breaks_through(self) -> bool:
        return family_of(self.after).is_through

    def __str__(self) -> str:
        family = family_of(self.after)
        sizes = ", ".join(f"{name} = {size:.4g}" for name, size in family.own_sizes(self.after).items())
        return f"at {self.cycles:,.0f} cycles, {self.cause}; it became {family.noun} ({sizes})"


class StageSteps(NamedTuple):
    """The steps of one kind of crack, and the way from its axes back to those of the first."""

    rows: slice
    axes: tuple[Axes, ...]


@dataclass(frozen=True, eq=False)
class Life:
    """`stop` is fracture, yield, leak, size, cycles, arrest or range, and `reason` says the same in words."""

    cycles: float
    stop: str
    crack: Crack
    steps: dict[str, Array] = field(repr=False)
    events: list[Event]
    reason: str
    cracks: list[Crack] = field(repr=False)  # one for each step
    datasets: dict[str, Dataset] = field(repr=False)
    warnings: list[str] = field(repr=False)  # all that were issued on the way
    _given: Problem = field(repr=False)
    years: float | None = None  # if the time of a pass of the history is known
    leak_before_break: bool | None = None
    unchecked: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list, repr=False)  # on how the life was found
    _stages: tuple[StageSteps, ...] = field(default=(), repr=False)

    @property
    def is_lower_bound(self) -> bool:
        return self.stop == "range"

    @property
    def break_through(self) -> float | None:
        """The cycles at which the crack broke through its wall, if it did."""
        return next((event.cycles for event in self.events if event.breaks_through), None)

    def __str__(self) -> str:
        if self.cycles == math.inf:
            return f"no end: {self.reason}"
        length = f"{self.cycles:,.0f} cycles" + (
            f" ({self.years:,.4g} years)" if self.years is not None else ""
        )
        if not self.is_lower_bound:
            return f"{length}: {self.reason}"
        return f"at least {length}, a lower bound: {self.reason}{could_end_sooner(self.unchecked)}"


def life_problem(life: Life) -> Problem:
    """All that it was grown from."""
    return life._given


def could_end_sooner(unchecked: list[str]) -> str:
    return f". It may yet be shorter by what was not checked: {'; '.join(unchecked)}" * bool(unchecked)


@dataclass(frozen=True, eq=False)
class Lives:
    """One of each per crack. `a` and `c` are the last sizes, as `until` means them; NaN if it has none."""

    cycles: Array
    stop: Array
    a: Array
    c: Array
    reason: Array | None = None
    years: Array | None = None  # if the time of a pass of the history is known
    leak_before_break: Array | None = None  # of True, False and None
    unchecked: list[str] = field(default_factory=list)
    _was_judged: Array | None = field(default=None, repr=False)  # False for a crack that had no K at all

    def __len__(self) -> int:
        return len(self.cycles)
