"""What a column's name says: its role and its unit."""

import re
from dataclasses import dataclass

from ...units import LENGTHS, STRESSES, plain, unit_named

_AXES = ("x", "y", "z")
# The global coordinates of Abaqus, ParaView and Ansys, with the first axis's own label.
_GLOBAL = {r"(?:coord\W)?coor([123])": "1", r"points[:_ ]([012])": "0", r"([xyz])[ _]location": "x"}
_IGNORED = re.compile(
    r"\b(uncert\w*|unc|err|errors?|std|stdev|stddev|sd|dev|deviation|tol|tolerance|delta|fwhm|strain|modulus|yield|"
    r"node|element|label|number|id|index|time)\b|\xb1|\+/?-"
)
_STRESS = re.compile(
    r"\b(stress(es)?|sigma\w{0,2}|sig|\u03c3\w{0,2}|\w*spannung|s[123]{2}|s[xyz]{1,2})\b|^s( \d| [xyz]{2})?$"
)
# Stresses, but not the one normal to a plane.
NOT_NORMAL = re.compile(
    r"mises|equivalent|princ|tresca|shear|intensity|magnitude|(?<![a-z])s(12|13|23|xy|yz|xz|zx)"
)
_DEPTH = re.compile(r"\b(depths?|distance|dist|tiefe)\b")


@dataclass(frozen=True)
class Name:
    text: str
    role: str = ""  # stress, depth, arc, x, y, z, mask, other, or empty if it is not known
    unit: str = ""  # as written
    is_global: bool = False  # a coordinate of an FE model, whose axes need not be the crack's

    def __str__(self) -> str:
        return repr(self.text)


def _split_unit(text: str) -> tuple[str, str]:
    brackets = list(re.finditer(r"[(\[{]([^)\]}]*)[)\]}]", text))
    for match in reversed(brackets):
        if unit_named(inside := match[1].removeprefix("in ")):
            return text.replace(match[0], " "), inside
    for gap in re.finditer(r"[ _,./-]+(in[ _](?=.))?", text):
        if gap.start() and unit_named(text[gap.end() :]):
            scale = re.search(r"(10[\^*]*-?\d+|1e-?\d+|x ?10+)$", text[: gap.start()])
            return text[: gap.start()], f"{scale[0]} {text[gap.end() :]}" if scale else text[gap.end() :]
    if brackets:
        return text.replace(brackets[-1][0], " "), brackets[-1][1].strip()
    stem, _, unit = text.replace("+/-", "\xb1").partition("/")
    return stem, unit.strip()


def _role(words: str, unit: str | None) -> str:
    axes = [axis for axis in _AXES if axis in words.split()]
    if words.replace(" ", "") == "vtkvalidpointmask":
        return "mask"
    if _IGNORED.search(words):
        return "other"
    if unit in STRESSES or (_STRESS.search(words) and unit not in LENGTHS):
        return "stress"
    if words.replace(" ", "") == "arclength":
        return "arc"
    if "depth" in words.split() or (_DEPTH.search(words) and not axes):
        return "depth"
    return axes[0] if len(axes) == 1 else ""


def parse_name(text: str) -> Name:
    stem, unit = _split_unit(plain(text))
    for pattern, first in _GLOBAL.items():
        if match := re.fullmatch(pattern, stem.strip()):
            return Name(text, _AXES[ord(match[1]) - ord(first)], unit, is_global=True)
    return Name(
        text, _role(" ".join(re.sub(r"[_.:,]|(?<!\+)(?<!/)-", " ", stem).split()), unit_named(unit)), unit
    )
