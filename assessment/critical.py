"""The smallest crack that is not acceptable: of one shape, or of each of some lengths."""

import math
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, finite_array
from weightfn.catalogue import Dataset, Folder
from weightfn.cracks import Crack, family_of
from weightfn.cracks.many import CrackArray, resized, size_columns
from weightfn.errors import (
    DatasetError,
    InputError,
    OutOfRangeError,
    collected_warnings,
    each_warning_once,
    warn,
)
from weightfn.numerics.crossing import crossing
from weightfn.stresses.term import StressLike

from .criterion import Judge
from .groups import in_working_units, require_one
from .loaded_cracks import LoadedCracks
from .material import Material
from .steady_hint import hint_at_steady_stress
from .verdict import Question, question_of

# The search spans these multiples of the given crack, in steps of this share. A crack below a thousandth of
# the largest has no peak of K that so short a step would be needed for.
SMALLEST, LARGEST, STEP, FAR_STEP = 1e-6, 1e7, 0.04, 0.25
SIZES_AT_ONCE, CLOSE = 24, 1e-9
# The answer lies this far past the limit, so that it is itself not acceptable.
BEYOND = 1e-8
# A dip of the margin below this, between two steps, is searched for a failure.
NEAR = 0.1
AnyCrack = TypeVar("AnyCrack", bound=Crack)


class Search(NamedTuple):
    """`scale` is the logarithm of the factor on the sizes. `found` says how the search ended there."""

    scale: float
    found: str  # "failure", "smallest" (it fails already), "range" or "stress" (they end), or "nothing"


class _Ray:
    """One crack, with the sizes of some names all scaled together."""

    def __init__(self, crack: Crack, question: Question, scaled: tuple[str, ...]) -> None:
        cracks = in_working_units(CrackArray._of([crack]), question.criterion.material.units, question.data)
        self.loaded = LoadedCracks(cracks, np.zeros(1, int), question.case(np.ones(1)), question.data)
        self.judge, self._way = Judge(question.criterion, self.loaded), np.zeros(self.loaded.start.shape[1])
        self._way[: len(self.loaded.paths)] = [path[-1] in scaled for path in self.loaded.paths]
        self.largest_k = (-math.inf, 0.0)  # and its scale

    def at(self, scales: Array | list[float]) -> tuple[Array, Array]:
        state = self.loaded.start + np.outer(scales, self._way)
        return np.zeros(len(state), int), state

    def crack(self, scale: float) -> Any:
        return self.loaded.crack(0, self.at([scale])[1][0])

    def shown(self, scale: float) -> str:
        sizes = self.loaded.family.own_sizes(self.crack(scale))
        return ", ".join(f"{name} = {size:.4g}" for name, size in sizes.items())

    def margins(self, scales: Array) -> Array:
        """NaN where there is no K."""
        rows, state = self.at(scales)
        k, margins = self.loaded.k(rows, state).k, np.full(len(rows), np.nan)
        if (has_k := ~np.isnan(k[:, 0, 0])).any():
            margins[has_k] = self.judge.margins(rows[has_k], state[has_k], k[has_k]).min(axis=1)
            totals = k[has_k].sum(axis=1).max(axis=1)
            self.largest_k = max(self.largest_k, (totals.max(), scales[has_k][totals.argmax()]))
        return margins

    def last(self, margin: Any, inside: float, outside: float) -> float:
        ends = np.array([inside]), np.array([outside])
        found = crossing(
            lambda _, at: margin(at), ends, (margin(ends[0]), margin(ends[1])), CLOSE, CLOSE / 100
        )
        return float(found[0][0])

    def steps(self) -> Array:
        """The scales to try, from one end of the ranges to the other."""

        def range_margin(scales: Array) -> Array:
            return self.loaded.range_margins(*self.at(scales)).min(axis=1, initial=1) - CLOSE / 10

        scales = np.union1d(np.arange(math.log(SMALLEST), math.log(LARGEST), FAR_STEP), [0.0])
        within = np.flatnonzero(range_margin(scales) >= 0)
        if not len(within):
            return np.empty(0)
        low, high = (
            self.last(range_margin, scales[end], scales[end + way])
            if 0 <= end + way < len(scales)
            else scales[end]
            for end, way in ((within[0], -1), (within[-1], 1))
        )
        fine_from = max(low, min(high, 4.0) - math.log(1000))
        sharp = self.loaded.stresses.to_sharp_depths(self.loaded.start)[0]
        even = np.concatenate([np.arange(low, fine_from, FAR_STEP), np.arange(fine_from, high, STEP), [high]])
        return np.union1d(even, sharp[(low < sharp) & (sharp < high)])

    def _dip(self, before: float, after: float) -> float | None:
        """A scale between two steps at which the crack fails, if there is one."""
        scales = np.linspace(before, after, 17)
        return next(iter(scales[self.margins(scales) < 0].tolist()), None)

    def first_failure(self) -> Search:
        scales, seen = self.steps(), list[tuple[float, float]]()
        for some in np.array_split(scales, 1 + len(scales) // SIZES_AT_ONCE) if len(scales) else ():
            with collected_warnings():  # of sizes beyond the answer
                margins = self.margins(some)
            for scale, margin in zip(some.tolist(), margins.tolist()):
                if math.isnan(margin) and not seen:
                    continue
                if not seen and margin < 0:
                    return Search(scale, "smallest")
                has_dipped = len(seen) > 1 and seen[-2][1] > seen[-1][1] < min(margin, NEAR)
                if has_dipped and (failing := self._dip(seen[-2][0], scale)) is not None:
                    return Search(
                        min(self.last(self.margins, seen[-2][0], failing) + BEYOND, failing), "failure"
                    )
                if not margin >= 0:
                    end = self.last(self.margins, seen[-1][0], scale)
                    ends_first = np.isnan(self.margins(np.array([min(end + 1e-7, scale)]))[0])
                    return (
                        Search(end, "stress") if ends_first else Search(min(end + BEYOND, scale), "failure")
                    )
                seen.append((scale, margin))
        return Search(seen[-1][0], "range") if seen else Search(0.0, "nothing")

    def pass_on_warnings(self, scale: float) -> None:
        """Those of the answer itself."""
        rows, state = self.at([scale])
        self.loaded.forget()
        self.judge.section.gaps.clear()
        self.margins(np.array([scale]))
        hint_at_steady_stress(self.judge, rows, state)

    def require_failure(self, search: Search) -> None:
        loaded, criterion = self.loaded, self.judge.criterion
        if search.found == "nothing":
            loaded.require_k(0)
            raise InputError(loaded.refusals.get(0, "no crack of this shape has a K"))
        if search.found == "smallest":
            rows, state = self.at([search.scale])
            hint_at_steady_stress(self.judge, rows, state)
            fails = self.judge.margins(rows, state, loaded.k(rows, state).k)[0] < 0
            raise OutOfRangeError(
                f"{criterion.verdict_text(*fails)} already at {self.shown(search.scale)}, the smallest "
                f"{loaded.family.name} crack that can be assessed here"
            )
        if search.found != "failure":
            material = criterion.material
            cause = (
                "the range ends"
                if search.found == "range"
                else f"there is no K further on: {loaded.refusals[0]}"
            )
            toughness = f", and the toughness is {material.toughness * material.to_own_k:g}"
            raise OutOfRangeError(
                f"no crack of this shape is critical up to {self.shown(search.scale)}, where {cause}. The "
                f"largest K is {self.largest_k[0] * material.to_own_k:.4g} {material.material.k_unit}, at "
                f"{self.shown(self.largest_k[1])}{toughness * criterion.checks_fracture}; `grow` follows a "
                "crack "
                "on into its next kind"
            )


def critical_size(
    crack: AnyCrack,
    stress: StressLike,
    material: Material,
    *,
    steady: StressLike | None = None,
    pinned: bool = False,
    reference_factor: float = 1.0,
    units: tuple[str, str] = ("mm", "MPa"),
    data: Folder | Dataset = None,
) -> AnyCrack:
    """The smallest crack of this shape and centre that is not acceptable under both stresses."""
    question = question_of(
        stress, steady, material, units, data, pinned=pinned, reference_factor=reference_factor
    )
    question.criterion.require_a_check("a critical size")
    require_one(crack, "critical_size")
    with each_warning_once():
        ray = _Ray(crack, question, ("a", "c", "right", "left"))
        ray.require_failure(search := ray.first_failure())
        ray.pass_on_warnings(search.scale)
        return ray.crack(search.scale)


def _of_length(crack: Crack, c: float) -> Crack:
    changed = {path: c for path in size_columns(crack) if path[-1] == "c"}
    return CrackArray._of([resized(crack, changed)])[0]


def least_failing_depth(crack: Crack, question: Question, c: float) -> tuple[float, str]:
    """With why it is NaN, if it is."""
    try:
        ray = _Ray(_of_length(crack, c), question, ("a",))
        search = ray.first_failure()
        if search.found == "nothing":
            ray.require_failure(search)
    except DatasetError:
        raise
    except InputError as error:
        return math.nan, str(error)
    depth = float(ray.loaded.family.lengths(ray.crack(search.scale))["a"])
    if search.found == "failure":
        ray.pass_on_warnings(search.scale)
        return depth, ""
    if search.found != "smallest":
        return math.nan, f"every depth up to a = {depth:.4g} is acceptable, and there is no K beyond"
    if search.scale <= math.log(SMALLEST) + FAR_STEP:
        return 0.0, ""
    return math.nan, f"it fails already at a = {depth:.4g}, and a shallower crack has no K"


def tolerable_depths(
    crack: Crack,
    stress: StressLike,
    material: Material,
    c: ArrayLike,
    *,
    steady: StressLike | None = None,
    pinned: bool = False,
    reference_factor: float = 1.0,
    units: tuple[str, str] = ("mm", "MPa"),
    data: Folder | Dataset = None,
) -> Array:
    """For each half length c, the least a that is not acceptable. `crack` gives the body and the centre.

    Where no such a lies within the weight function's range, it is NaN, and a warning says why.
    """
    question = question_of(
        stress, steady, material, units, data, pinned=pinned, reference_factor=reference_factor
    )
    question.criterion.require_a_check("a tolerable depth")
    require_one(crack, "tolerable_depths")
    if not {"a", "c"} <= {path[-1] for path in size_columns(crack)}:
        raise InputError(f"this {family_of(crack).name} crack has only one size; use critical_size")
    lengths = np.array(c, ndmin=1)
    if (
        finite_array("c", np.where(lengths == math.inf, 1, lengths) if lengths.dtype.kind == "f" else c).min()
        <= 0
    ):
        raise InputError("each c must be greater than 0")
    with each_warning_once():
        in_working_units(crack, question.criterion.material.units, data)
        found = [least_failing_depth(crack, question, float(length)) for length in lengths]
        for length, (_, why) in zip(lengths, found):
            if why:
                warn(
                    f"the tolerable depth at c = {length:g} is NaN: {why}", topic=why[:12] * (len(found) > 20)
                )
    return np.array([depth for depth, _ in found])


def size_factor(given: Crack, critical: Crack) -> tuple[list[str], float]:
    """The names of the lengths that the two share, and the first of those over the given crack's."""
    now, then = (family_of(own).lengths(own) for own in (given, critical))
    names = [name for name in then if hasattr(given, name)] or list(then)
    return names, float(then[names[0]] / now[names[0]])
