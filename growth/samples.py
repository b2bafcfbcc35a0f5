"""A sample of cracks that has been grown, and can tell how large any of them was at any time."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, Fields, finite_array
from weightfn.assessment.groups import ManyCracks, listed
from weightfn.assessment.material import Material
from weightfn.cracks import Crack
from weightfn.cracks.many import CrackArray
from weightfn.errors import InputError, InputWarning, collected_warnings, warn
from weightfn.progress import Progress

from .api import DEFAULTS, run_all
from .integrators import integrate
from .problem import Loads, Problem, problem_of
from .stages import Outcome

FACTORS = ("stress_factor", "rate_factor", "toughness_factor")
# With these stops a crack has not failed.
SURVIVES = ("cycles", "arrest")
SIZES_AT_ONCE = 250_000


def _some(cracks: ManyCracks, rows: Array) -> ManyCracks:
    return cracks[rows] if isinstance(cracks, CrackArray) else [cracks[row] for row in rows.tolist()]


def _grown(cracks: ManyCracks, problem: Problem, progress: bool) -> Outcome:
    with Progress("growing", progress) as shown:
        outcome = Outcome(len(cracks), False, shown)
        run_all(cracks, problem, outcome, integrate, False)
    return outcome


class Sample:
    """It takes the arguments of `grow_many`."""

    def __init__(
        self, cracks: ManyCracks, stress: Loads, material: Material, progress: bool = True, **options: Any
    ) -> None:
        for name in sorted(set(options) - set(DEFAULTS)):
            raise TypeError(f"{name!r} is no argument of grow_many, which takes {', '.join(DEFAULTS)}")
        options = DEFAULTS | options
        if len(cracks) == 1:  # one crack under many factors
            cracks = _some(cracks, np.zeros(max(np.size(options[name]) for name in FACTORS), int))
        self.cracks, self.problem = cracks, problem_of(len(cracks), stress, material, **options)
        self.outcome = _grown(cracks, self.problem, progress)

    @property
    def unchecked(self) -> list[str]:
        return [*self.problem.criterion.unchecked, *dict.fromkeys(self.outcome.gaps)]

    def ends(self, unit: str) -> Array:
        """The cycles or years at which each fails; infinite if it has not."""
        return np.where(np.isin(self.outcome.stop, SURVIVES), math.inf, getattr(self.outcome, unit))

    def sizes_at(self, rows: Array, times: Array, unit: str) -> Array:
        """The a of each of `rows` at its own time, in cycles or years. It is what `until` would give."""
        sizes, given = np.empty(len(rows)), self.problem
        for first in range(0, len(rows), SIZES_AT_ONCE):
            part = slice(first, first + SIZES_AT_ONCE)
            own, last = rows[part], float(times[part].max()) or 1.0
            problem = replace(
                given,
                loads=[load.of_bodies(own) for load in given.loads],
                steady=given.steady and given.steady.of_bodies(own),
                until={name: end for name, end in given.until.items() if name in "ac"} | {unit: last},
                time_shares=times[part] / last,
                **{name: getattr(given, name)[own] for name in FACTORS},
            )
            with collected_warnings():  # the same were told of their lives
                sizes[part] = _grown(_some(self.cracks, own), problem, False).sizes["a"]
        return sizes


@dataclass(frozen=True, eq=False)
class Fates:
    """What becomes of each crack of a sample if nobody looks. Times are all cycles, or all years."""

    ends: Array  # the time at which it fails; infinite if it does not
    stop: Array
    weights: Array  # their sum is 1
    sizes_at: Callable[[Array, Array], Array]  # a, for some rows and a time for each


def joined_fates(samples: list[tuple[Array, Sample]], counts: Array, unit: str) -> Fates:
    """Of samples that each hold some rows of a list. `counts` says which rows weigh, and they weigh alike.

    A row that no sample holds could not be grown, and fails at once, as one with no K does.
    """
    ends, stop = np.zeros(len(counts)), np.full(len(counts), "range", "<U8")
    owner, place = np.full(len(counts), -1), np.zeros(len(counts), int)
    for number, (rows, sample) in enumerate(samples):
        ends[rows], stop[rows] = sample.ends(unit), sample.outcome.stop
        owner[rows], place[rows] = number, np.arange(len(rows))

    def sizes_at(rows: Array, times: Array) -> Array:
        sizes = np.empty(len(rows))
        for number in np.unique(owner[rows]).tolist():
            own = owner[rows] == number
            sizes[own] = samples[number][1].sizes_at(place[rows[own]], times[own], unit)
        return sizes

    return Fates(ends, stop, counts / counts.sum(), sizes_at)


def _shares(weights: ArrayLike | None, count: int) -> Array:
    given = np.ones(count) if weights is None else finite_array("weights", weights)
    if len(given) != count:
        raise InputError(f"weights has {len(given)} values for {count} crack(s); give one for each")
    if given.min() < 0 or not given.any():
        raise InputError(f"weights must be 0 or more, and not all 0; the least is {given.min():g}")
    return given / given.max() / np.sum(given / given.max())


def fates_until(
    unit: str,
    horizon: float,
    cracks: Iterable[Crack],
    stress: Loads,
    material: Material,
    weights: ArrayLike | None,
    options: Fields,
) -> tuple[Fates, Sample]:
    """Nothing is grown beyond the `horizon`, which is in the `unit` cycles or years."""
    every, until = listed(cracks, "grow"), options.get("until") or {}
    if not len(every):
        raise InputError("the sample has no crack")
    if not isinstance(until, Mapping):
        raise InputError(f'until = {until!r} takes a and c, as in until={{"a": 8}}')
    for name in (name for name in ("cycles", "years") if name in until):
        if name != unit or until[name] < horizon:
            raise InputError(
                f"until {name} = {until[name]!r} could end the lives before the {horizon:g} {unit} that are "
                "asked about, and so hide failures; leave it out"
            )
    options = options | {"until": {**until, unit: horizon or 1e-9}}
    sample = Sample(every, stress, material, **options)
    for note in sample.outcome.cautions:
        warn(note, InputWarning)
    shares = _shares(weights, len(sample.cracks))
    fates = Fates(sample.ends(unit), sample.outcome.stop, shares, partial(sample.sizes_at, unit=unit))
    return fates, sample
