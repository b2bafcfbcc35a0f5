"""Flaws in one line that are near enough to act as one.

Two interact if the gap between their ends is under the sum of their reaches. Each flaw's reach is its half
length, unless the `Gap` says otherwise. A chain of such pairs becomes the smallest flaw that holds them all.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.options import option_fields
from weightfn.errors import InputError

from .batches import Sizes

# Flaws in bodies that differ in these sizes are combined in the weakest. Any other size must be the same.
WEAKEST = {"thickness": np.minimum, "width": np.minimum, "inner_radius": np.maximum}
WEAKEST |= {"footprint": np.maximum, "angle": np.maximum}  # each raises the peak of stress at a toe
# A gap that is at its limit but for round-off is not under it.
ROUND_OFF = 1e-7


class Gap(NamedTuple):
    """`of` is "c" for so many times the sum of the half lengths, "t" for walls, and "" for a length."""

    size: float = 1.0
    of: str = "c"

    def reach(self, half_length: Array, sizes: Sizes, rows: Array) -> Array:
        if self.of == "c":
            return self.size * half_length if self.size else np.zeros(len(rows))
        if self.of != "t":
            return np.full(len(rows), self.size / 2)
        if "thickness" not in sizes.values or np.isinf(walls := sizes.values["thickness"][rows]).any():
            raise InputError(f"a gap of {self.size:g}t needs a finite thickness; give it as a length")
        return self.size / 2 * walls

    def told(self, unit: str) -> str:
        times = f"{self.size:g} times " * (self.size != 1)
        rules = {"c": f"{times}the sum of their half lengths", "t": f"{times}the wall's thickness"}
        return rules.get(self.of, f"{self.size:g} {unit}")


@dataclass
class Combined:
    members: list[Array]  # the rows of each combined flaw, in the list's order
    values: dict[str, Array]  # its options, and its position
    is_beside_another: Array  # for each row: whether it is as near to a flaw that it cannot be combined with
    has_arcs: bool = False  # whether any position was taken around a pipe


def _chains(low: Array, high: Array) -> tuple[Array, Array]:
    """Of stretches that overlap: their order, and where in it each chain starts."""
    order = np.argsort(low, kind="stable")
    reached = np.maximum.accumulate(high[order])
    return order, np.flatnonzero(np.append(True, low[order][1:] >= reached[:-1]))


def _unrolled(centre: Array, reach: Array, around: float) -> Array:
    """Positions around a pipe, with its seam moved to where no chain crosses it."""
    if not 0 <= centre.min() <= centre.max() <= around < math.inf:
        return centre
    order, starts = _chains(centre - reach, centre + reach)
    moved = centre.copy()
    for start, end in zip(starts[:-1], starts[1:]):  # noqa: RUF007
        first = order[start:end]
        if (centre - reach)[first].min() + around >= (centre + reach).max():
            break
        moved[first] += around
    return moved


def _holding(sizes: Sizes, rows: Array, starts: Array, centre: Array, around: float) -> dict[str, Array]:
    """For each chain of `rows`, the options of the flaw that holds it."""
    given, half = (
        {name: sizes.values[name][rows] for name in sizes.options},
        sizes.family.measures["length"][0],
    )
    found = {name: column[starts] for name, column in given.items()}
    found |= {name: pick.reduceat(given[name], starts) for name, pick in WEAKEST.items() if name in given}

    def span(middle: Array, semi_axis: Array) -> tuple[Array, Array]:
        low = np.minimum.reduceat(middle - semi_axis, starts)
        high = np.maximum.reduceat(middle + semi_axis, starts)
        return (low + high) / 2, (high - low) / 2

    if "depth" in given:
        found["depth"], found["a"] = span(given["depth"], given["a"])
    elif "a" in given:
        found["a"] = np.maximum.reduceat(given["a"], starts)
    found["position"], found[half] = span(centre, given[half])
    if option_fields(sizes.family)[half].metadata["infinite"]:
        found[half][2 * found[half] >= around] = math.inf
    return found


def _overlap_any(low: Array, high: Array, others_low: Array, others_high: Array) -> Array:
    order = np.argsort(others_low)
    reached = np.append(-math.inf, np.maximum.accumulate(others_high[order]))
    return reached[others_low[order].searchsorted(high)] > low


def combined(sizes: Sizes, position: Array, gap: Gap) -> Combined:
    """`position` is that of each flaw's centre along its own length, or NaN."""
    half = sizes.family.measures["length"][0]
    found = Combined([], {}, np.zeros(len(position), bool))
    placed = np.flatnonzero((sizes.faults == "") & np.isfinite(position))
    reach, parts = np.zeros(len(position)), list[dict[str, Array]]()
    reach[placed] = (own := sizes.values[half][placed]) + gap.reach(own, sizes, placed)
    reach *= 1 - ROUND_OFF
    same = [name for name in sizes.options if name not in ("a", "c", "depth", *WEAKEST)]
    for rows in sizes.split(placed, [sizes.values[name][placed] for name in same]):
        arc = sizes.family.arc(sizes.crack(int(rows[np.argmin(position[rows])])))
        around = 2 * math.pi * arc.radius if arc else math.inf
        centre, found.has_arcs = _unrolled(position[rows], reach[rows], around), found.has_arcs or bool(arc)
        order, starts = _chains(centre - reach[rows], centre + reach[rows])
        counts = np.diff(starts, append=len(rows))
        with np.errstate(invalid="ignore"):
            holding = _holding(sizes, rows[order], starts, centre[order], around)
        parts.append({name: column[counts > 1] for name, column in holding.items()})
        chained = rows[order]
        found.members += [np.sort(chained[s : s + n]) for s, n in zip(starts[counts > 1], counts[counts > 1])]
        others = np.setdiff1d(placed, rows, assume_unique=True)
        ends = (position[own] + way * reach[own] for own in (rows, others) for way in (-1, 1))
        found.is_beside_another[rows] = _overlap_any(*ends)
    order = np.argsort([rows[0] for rows in found.members]).astype(int)
    found.members = [found.members[place] for place in order]
    found.values = {name: np.concatenate([own[name] for own in parts])[order] for name in (parts or [{}])[0]}
    return found
