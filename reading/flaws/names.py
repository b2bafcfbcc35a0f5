"""What the name of a list's column means for one kind of crack.

A name must match as a whole, so that 'depth of cover' and 'joint length' are no sizes of a flaw.
"""

import re
from typing import NamedTuple

from weightfn.cracks.family import Family
from weightfn.cracks.options import option_fields
from weightfn.units import LENGTHS, plain, unit_named

from ..tables.roles import Roles, words_of

PERCENT, FRACTION, POSITION, A_OVER_C = "%", "fraction", "position", "a_over_c"
ANGLE = "angle"
METRES = LENGTHS | {"km": 1000.0, "mi": 1609.344}
_SPELLINGS = {
    spelling: unit
    for unit, pattern in {"km": "km kilometres kilometers", "mi": "mi mile miles"}.items()
    for spelling in pattern.split()
} | dict.fromkeys(("fraction", "frac", "ratio"), FRACTION)
_PERCENT = re.compile(
    r"(?:%|(?<![a-z])(?:pct|perc|per ?cent(?:age)?))(?:[ _]?(?:of[ _])?(?:the[ _])?"
    r"(?:wall(?:[ _]thickness)?|thickness|n?w\.?t\.?|t))?(?![a-z])",
    re.I,
)
# These change nothing in a name.
_IDLE = re.compile(
    r"\b(flaw|crack|defect|anomaly|feature|indication|measured|reported|max|maximum|peak|total|overall|full|"
    r"nominal|nom|local|actual|pipe|plate|of|the|in)\b"
)
# Of a buried flaw, such a depth is that of its bottom, or its height, and never that of its centre.
_EXTREME = re.compile(r"\b(max|maximum|peak|total|overall|full)\b")
_ALONG = {"axial": "axial|longitudinal", "circumferential": "circumferential|circ"}
_PLACE = r"position|pos|chainage|odometer|odo|(?:(?:log|abs|absolute|odometer) )?dist(?:ance)?"
_WORDS = {
    "depth": r"depth|d|depth a|a depth|(?:wall|metal) loss(?: depth)?|(?:riss)?tiefe",
    "depth over wall": r"(?:a|d|depth) (?:over )?(?:t|wt|wall|thickness|wall thickness)",
    "length": r"(?:surface )?length|len|l|(?:riss)?l(?:\xe4|ae)nge",
    "height": r"(?:through wall )?height|through wall (?:extent|size)|h\xf6he",
    "half length": r"(?:half|semi) length(?: [ac])?|[ac] half length|length half",
    "half height": r"(?:half|semi) height(?: a)?",
    "2c": r"(?:length )?2 ?c|2 ?c length",
    "2a": r"(?:length |height )?2 ?a|2 ?a (?:length|height)",
    "a": "a",
    "c": "c",
    "centre": "cent(?:re|er)",
    A_OVER_C: r"a (?:over )?c",
    "centre depth": r"cent(?:re|er) depth|depth (?:to )?cent(?:re|er)",
    "ligament": r"ligament|depth to top|top depth",
    "thickness": (
        r"(?:joint )?(?:(?:wall ?)?(?:thickness|thick|thk)(?: t| wt)?|wall|n?wt|w t)|t|w?tnom|"
        r"wand(?:dicke|st\xe4rke)"
    ),
    "footprint": r"(?:weld|attachment|joint) footprint|attachment length|toe to toe(?: length| distance)?",
    "angle": r"(?:weld(?: toe| flank)?|toe|flank) angle",
    "inner radius": r"(?:inner|inside|internal) radius|ri|r i",
    "outer radius": r"(?:outer|outside|external) radius|ro|r o",
    "inner diameter": r"(?:inner|inside|internal) dia(?:m|meter)?|bore|id|d ?i",
    "outer diameter": r"(?:outer|outside|external) dia(?:m|meter)?|od|o d|d ?o",
    "some diameter": r"dia(?:m|meter)?|radius|nps|dn",
    "surface": (
        r"(?:(?:surface|side|location|position) )?(?:id (?:or )?od|od (?:or )?id|int ext|ext int|i e|"
        r"in(?:ner|side|ternal) (?:or )?(?:outer|outside|external)|external internal)|"
        r"surface(?: location| side)?|wall side"
    ),
    "direction": r"direction(?: a c| axial circ\w*)?",
    POSITION: rf"(?:(?:axial|cent(?:re|er)) )?(?:{_PLACE})(?: cent(?:re|er))?",
    "start": rf"start (?:{_PLACE})|(?:{_PLACE}) start",
    **{f"{way} length": rf"(?:{words}) length|length (?:{words})" for way, words in _ALONG.items()},
}
# By the word: the option, its share of the column, and another option that is added to it so many times.
_OF_THE_BODY: dict[str, tuple[str, float, tuple[str, float] | None]] = {
    "thickness": ("thickness", 1, None),
    "inner radius": ("inner_radius", 1, None),
    "outer radius": ("inner_radius", 1, ("thickness", -1)),
    "inner diameter": ("inner_radius", 0.5, None),
    "outer diameter": ("inner_radius", 0.5, ("thickness", -1)),
    "centre depth": ("depth", 1, None),
    "ligament": ("depth", 1, ("a", 1)),
    "surface": ("surface", 1, None),
    "direction": ("direction", 1, None),
}


class Meaning(NamedTuple):
    """option = share * the column's value + plus[1] * the option plus[0]"""

    word: str
    option: str
    unit: str = ""  # as written
    share: float = 1.0
    plus: tuple[str, float] | None = None
    direction: str = ""  # of the only flaws that it serves

    @property
    def told(self) -> str:
        """What the column is taken for."""
        if self.option == POSITION:
            return f"the position of the flaw's {'start' if self.plus else 'centre'}"
        if self.word.endswith(("diameter", "radius", "ligament")) and self.word != self.option:
            return f"the {self.word}"
        if self.option == "depth":
            return "the depth of the flaw's centre"
        whole = f"the whole {'height' if 'height' in self.word else 'length'}, 2" * (self.share == 0.5)
        return f"{whole}{self.option.replace('_over_', '/')}" + f" of {self.direction} flaws" * bool(
            self.direction
        )


def unit_of(text: str) -> str | None:
    if _PERCENT.fullmatch(text.strip()):
        return PERCENT
    unit = unit_named(text)
    return unit if unit in LENGTHS else _SPELLINGS.get(plain(text))


class ListRoles(Roles):
    def __init__(self, family: Family) -> None:
        super().__init__({}, unit_of)
        self.family, self.options = family, option_fields(family)
        option, share = family.measures.get("length", ("", 1))
        self.half_length = option if share == 0.5 else ""  # of a flaw that has two ends

    def role_of(self, words: str) -> str:
        for own in (words, " ".join(_IDLE.sub(" ", words).split())):
            if (option := own.replace(" ", "_")) in self.options and (own == words or own != "width"):
                return option
            if word := next((word for word, names in _WORDS.items() if re.fullmatch(names, own)), ""):
                return word
        return ""

    def _meaning_of(self, word: str, unit: str) -> Meaning | None:
        measures, (first, _, rest) = self.family.measures, word.partition(" ")
        if word in self.options:
            return Meaning(word, word, unit)
        if word in measures:
            return Meaning(word, measures[word][0], unit, measures[word][1])
        if word in _OF_THE_BODY:
            option, share, plus = _OF_THE_BODY[word]
            return Meaning(word, option, unit, share, plus) if option in self.options else None
        if word == "depth over wall" and "depth" in measures:
            return Meaning(word, measures["depth"][0], unit if unit == PERCENT else FRACTION)
        if word in ("2a", "2c") and (word[1], 0.5) in measures.values():
            return Meaning(next(w for w in measures if measures[w] == (word[1], 0.5)), word[1], unit, 0.5)
        if first == "half" and rest in measures and measures[rest][1] == 0.5:
            return Meaning(word, measures[rest][0], unit)
        if first in _ALONG and "direction" in self.options and self.half_length:
            return Meaning(word, self.half_length, unit, 0.5, direction=first)
        if word in (POSITION, "start") and self.half_length:
            return Meaning(word, POSITION, unit, plus=(self.half_length, 1) if word == "start" else None)
        if word == "some diameter" and "inner_radius" in self.options:
            return Meaning(word, "inner_radius", unit)
        return Meaning(word, word) if word == A_OVER_C and {"a", "c"} <= set(self.options) else None

    def meaning(self, text: str) -> Meaning | None:
        """None for a column that is only handed back."""
        if len(text) > 80 or text == "D":
            return None
        stem, percents = _PERCENT.subn(" ", re.sub(r"(?<=[a-z])(?=Pct|Perc)", " ", text.lstrip("#/ ")))
        name = self.name((re.sub(r"[(\[]\s*(in\s*)?[)\]]|\bin\s*$", " ", stem) if percents else stem).strip())
        unit = name.unit if name.unit == "-" or _IDLE.sub("", words_of(name.unit)).strip() else ""
        unit = name.unit if unit_of(name.unit) else unit
        word = "depth" if percents and not name.words and re.search("[a-z]t|wall", text, re.I) else name.role
        if word == "inner diameter" and name.words.endswith("id") and not unit_of(unit):
            return None  # the flaw's name
        if word == "depth" and word in self.options and _EXTREME.search(name.words):
            return None
        found = self._meaning_of(word, f"{PERCENT} {unit}".strip() if percents else unit)
        if found and found.unit == "-":
            return found._replace(unit=FRACTION if found.option in ("a", "depth") else "")
        return found
