"""Where to turn when a crack lies beyond a dataset. Each piece of advice leads to an answer."""

import math
from types import TracebackType
from typing import Any

from ..catalogue import Dataset, Folder
from ..cracks import Crack, family_of
from ..cracks.cylinder import radius_at
from ..cracks.part import clipped_face
from ..errors import InputError, OutOfRangeError
from .ranges import Limits

SOLVE = "use `weightfn solve` (weightfn.pipeline.solve) for this crack"
# Within these, `solve` meshes any crack of the catalogue.
SOLVED_SHAPES, SOLVED_NEARNESS = (0.02, 20.0), 0.98


def _is_covered(crack: Crack, data: Folder | Dataset) -> bool:
    try:
        return all(one.low <= one.value <= one.high for one in Limits(crack, data).of(crack))
    except InputError:
        return False


def _long_crack(crack: Crack, data: Folder | Dataset) -> list[str]:
    family = family_of(crack)
    if family.name not in ("surface", "cylinder") or getattr(crack, "modulus_ratio", 1) != 1:
        return []
    has_width = getattr(crack, "width", math.inf) < math.inf
    long = type(crack)(**vars(crack) | {"c": math.inf} | ({"width": math.inf} if has_width else {}))
    if not _is_covered(long, data):
        return []
    return [
        f"use --c inf (c=math.inf){', with no width' * has_width}: a long crack is on the safe side at the "
        "deepest point, under a stress that opens all of it, but says nothing of the ends"
    ]


def _through_crack(crack: Any) -> list[str]:
    match family_of(crack).name:
        case "surface" if crack.c < math.inf and crack.modulus_ratio == 1:
            return [f"assess it as broken through, with `weightfn sif centre --a {crack.c:g}` (CentreCrack)"]
        case "corner":
            return [f"assess it as broken through, with `weightfn sif edge --a {crack.c:g}` (EdgeCrack)"]
        case "hole":
            lengths = " ".join(f"--{side} {one.c:g}" for side, one in crack.sides.items())
            return [
                f"assess it as broken through, with `weightfn sif hole-through {lengths}` (HoleThroughCracks)"
            ]
    return []


def _can_be_solved(crack: Any, axis: str, value: float) -> bool:
    family = family_of(crack)
    if family.ends_vary:
        return clipped_face(crack).obstacle() is None and 0.05 <= crack.a / crack.c <= 20
    if family.parameter == "x" or family.mesher == "long":
        return True
    if (
        family.name == "cylinder"
        and crack.direction == "circumferential"
        and crack.c > 0.95 * math.pi * radius_at(crack, 0)
    ):
        return False
    shapes = [one.a / one.c for one in getattr(crack, "sides", {"": crack}).values()]
    is_a_nearness = axis in ("a/t", "a/depth", "2c/width", "c/width", "c/ligament")
    return all(SOLVED_SHAPES[0] <= s <= SOLVED_SHAPES[1] for s in shapes) and not (
        is_a_nearness and value > SOLVED_NEARNESS
    )


def ways_out(crack: Crack, axis: str, value: float, is_above: bool, data: Folder | Dataset) -> list[str]:
    name, ways = family_of(crack).name, []
    if (axis == "a/c" and not is_above) or (axis in ("half_angle_deg", "2c/width") and is_above):
        ways += _long_crack(crack, data)
    if is_above and (axis == "a/t" or (axis == "c/radius" and name == "hole")):
        ways += _through_crack(crack)
    if is_above and axis == "a/depth":
        face = (
            "a surface crack (`weightfn sif surface`)" if name == "embedded" else "a corner crack (centre 0)"
        )
        ways.append(f"assess it as {face} that reaches as deep from the nearer face")
    if name in ("part", "section"):
        ways.append("widen the study's [ranges], and generate it again")
    if _can_be_solved(crack, axis, value):
        ways.append(SOLVE)
    if not ways and axis == "a/c":
        larger = "c" if is_above else "a"
        ways.append(f"assess the crack of a larger {larger} that holds this one, at the end of that range")
    return ways or ["so little is left of the ligament that no elastic K describes it; treat it as failed"]


class with_ways_out:
    """Gives a refusal of a range the advice that fits this crack."""

    def __init__(self, crack: Crack, data: Folder | Dataset, method: str | None = None) -> None:
        self._crack, self._data, self._method = crack, data, method

    def __enter__(self) -> None:
        return

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        if not isinstance(error, OutOfRangeError) or error.beyond is None:
            return
        finding, axis, value, is_above = error.beyond
        best = family_of(self._crack).methods[0]
        if self._method not in (None, best, "full") and _is_covered(self._crack, self._data):
            ways = ["leave out the method, as the default one covers this crack"]
        else:
            ways = ways_out(self._crack, axis, value, is_above, self._data)
        raise OutOfRangeError(f"{finding}; {'; or '.join(ways)}") from None
