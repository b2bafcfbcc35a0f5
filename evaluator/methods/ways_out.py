"""Where to turn when a crack lies beyond a dataset. Each piece of advice leads to an answer."""

from types import TracebackType

from ..catalogue import Dataset, Folder, dataset_of_kind
from ..cracks import FAMILIES, Crack, family_of
from ..cracks.base import PipeCrack, WallCrack
from ..cracks.many import unchecked
from ..cracks.transition import FROM_THE_OTHER_FACE, LIGAMENT
from ..errors import InputError, OutOfRangeError
from .part_ranges import ranges_to_ask_for
from .ranges import Limits

SOLVE = "use `weightfn solve` (weightfn.pipeline.solve) for this crack"
# `solve` meshes a crack that has come this share of the way to a face.
SOLVED_NEARNESS, NEARNESSES = 0.98, ("a/t", "a/depth", "2c/width", "c/width", "c/ligament")


def _is_covered(crack: Crack, data: Folder | Dataset) -> bool:
    try:
        return all(one.low <= one.value <= one.high for one in Limits(crack, data).of(crack))
    except InputError:
        return False


def _has_dataset(crack: Crack, data: Folder | Dataset) -> bool:
    """The user's may be one of another kind of crack."""
    return _is_covered(crack, data) or _is_covered(crack, None)


def _long_crack(crack: Crack, data: Folder | Dataset) -> list[str]:
    long = family_of(crack).long_crack(crack)
    if long is None or not _is_covered(long, data):
        return []
    has_width = family_of(crack).body(crack) != family_of(long).body(long)
    return [
        f"use --c inf (c=math.inf){', with no width' * has_width}: a long crack is on the safe side at the "
        "deepest point, under a stress that opens all of it, but says nothing of the ends"
    ]


def _is_nearly_through(crack: Crack) -> bool:
    return isinstance(crack, WallCrack) and crack.a > SOLVED_NEARNESS * crack.thickness


def _command_for(crack: Crack, data: Folder | Dataset) -> str:
    """With its own sizes, and the surface of a pipe, from which x runs. It is empty if none would answer."""
    family = family_of(crack)
    if _has_dataset(crack, data):
        verb = "sif"
    elif family.can_be_meshed(crack) and not _is_nearly_through(crack):
        verb = "solve"
    else:
        return ""
    sizes = "".join(f" --{name} {size:g}" for name, size in family.own_sizes(crack).items())
    surface = f" --surface {crack.surface}" if isinstance(crack, PipeCrack) else ""
    return f"`weightfn {verb} {family.name}{sizes}{surface}` ({type(crack).__name__})"


def _next_kind(crack: Crack, limit: str, data: Folder | Dataset) -> list[str]:
    """The crack that growth would draw at this limit."""
    family = family_of(crack)
    for transition in (one for side in family.sides(crack) for one in family.transitions(crack, limit, side)):
        if not transition.applies:
            continue
        following = unchecked(transition.kind, transition.arguments)
        onward, has_sizes = FAMILIES[transition.kind], transition.through or "a" in transition.arguments
        command = _command_for(following, data) if has_sizes else f"`weightfn sif {onward.name}`"
        how = (
            "broken through"
            if transition.through
            else f"{onward.noun} that reaches as deep from the nearer face"
        )
        ways = [f"assess it as {how}, with {command}"] * bool(command)
        if not transition.through and isinstance(following, PipeCrack) and not _has_dataset(following, data):
            ways += _next_kind(following, LIGAMENT, data)
        if ways:
            return [way + FROM_THE_OTHER_FACE * bool(transition.axes.x_scale < 0) for way in ways]
    return []


def ways_out(crack: Crack, axis: str, value: float, is_above: bool, data: Folder | Dataset) -> list[str]:
    family, ways = family_of(crack), []
    if (axis == "a/c" and not is_above) or (axis == "2c/width" and is_above):
        ways += _long_crack(crack, data)
    if is_above:
        # A through crack may reach further from a hole than a corner crack does.
        ways += _next_kind(crack, "a/t" if axis == "c/radius" else axis, data)
    if kind := family.body_dataset(crack):
        wider = ranges_to_ask_for(crack, dataset_of_kind(kind, data))
        ways.append(wider or "widen the study's [ranges], and generate it again")
    is_straight = family.has_tips or not family.varies_along_y
    if family.can_be_meshed(crack) and (is_straight or axis not in NEARNESSES or value <= SOLVED_NEARNESS):
        ways.append(SOLVE)
    if not ways and axis == "half_angle_deg":
        ways += _next_kind(crack, LIGAMENT, data)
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
