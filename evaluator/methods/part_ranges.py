"""The ranges to ask of a part's study, for a crack that lies at their end or beyond."""

import math
from collections.abc import Callable

import numpy as np

from ..arrays import Fields
from ..catalogue import Dataset
from ..cracks import Crack, family_of
from ..numerics.clipped import largest_fit
from ..numerics.outline import Outline

# A study takes these a/c.
# A range is widened by the first factor beyond the crack, and a large a/c by the second.
SHAPES, STEP, ROUNDER_STEP = (0.1, 5.0), 2.0, 1.3
# Of the largest crack that fits: its mesh needs some ligament.
ROOM = 0.93
# A crack is at the end of a range within this share of it.
AT_THE_END = 0.01


def rounded(size: float, way: Callable[[float], int] = math.floor) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(size)) - 1)
    return float(f"{way(round(size / step, 9)) * step:.2g}")


def deepest(outline: Outline, shapes: tuple[float, float]) -> float:
    """The largest a that a study of these a/c should have."""
    return rounded(ROOM * min(largest_fit(outline, shape) for shape in np.geomspace(*shapes, 5).tolist()))


def _wider(outline: Outline, ranges: dict[str, list[float]], a: float, shape: float) -> Fields | None:
    (shortest, longest), (flattest, roundest) = ranges["a"], ranges["a/c"]
    if a < shortest * (1 + AT_THE_END):
        shortest = rounded(a / STEP)
    if shape < flattest * (1 + AT_THE_END):
        flattest = max(rounded(shape / STEP), SHAPES[0])
    if shape > roundest * (1 - AT_THE_END):
        roundest = min(rounded(shape * ROUNDER_STEP, math.ceil), SHAPES[1])
    # A slender crack reaches another face first, so depth may be had for the price of those shapes.
    for lowest in (flattest, max(flattest, rounded(shape / 1.1))):
        most = max(deepest(outline, (lowest, roundest)), longest if lowest >= ranges["a/c"][0] else 0)
        if a < longest * (1 - AT_THE_END):  # it was its shape that left the ranges
            most = min(most, max(longest, rounded(STEP * a)))
        if most > a * (1 + 3 * AT_THE_END) and SHAPES[0] <= shape <= SHAPES[1]:
            wider = {"a": [shortest, most], "a/c": [lowest, roundest]}
            return wider if wider != ranges else None
    return None


def ranges_to_ask_for(crack: Crack, dataset: Dataset) -> str:
    """Empty for a crack whose body is not given by an outline."""
    family = family_of(crack)
    if not family.body_dataset(crack) or (shape := family.own_shape(crack)) is None:
        return ""
    wider = _wider(shape.outline, dataset.ranges, *map(float, family.ratios(crack).values()))
    if wider is None:
        return "no wider study would serve, as the front all but reaches another face or a study's last a/c"
    a, a_over_c = (f"[{low:g}, {high:g}]" for low, high in wider.values())
    return (
        f"set a = {a} and a_over_c = {a_over_c} in the study's [ranges], and generate it again into the same "
        "folder, which reuses its solves"
    )
