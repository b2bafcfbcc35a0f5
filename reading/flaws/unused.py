"""What a list says beside the columns that are read. Where that would change an answer, it is warned of."""

import re
from collections.abc import Collection

import numpy as np

from weightfn.arrays import Array

from ..tables.roles import words_of
from .choices import choice_named
from .flaw_list import Column, FlawList
from .names import METRES, PERCENT, POSITION, ListRoles, Meaning, unit_of
from .sizes import AGREEMENT, Decimals, factor_of, lengths_in

# A column with one of these words may hold that option.
_LIKE = {
    "a": "depth|height",
    "c": "length",
    "depth": "depth|ligament",
    "thickness": r"thick\w*|\w*thk|wall|n?wt|t ?(?:min|act\w*|meas\w*)",
    "inner_radius": "dia|diam|diameter|radius|od",
    "footprint": "footprint|attachment",
    "angle": "angle",
    "surface": "surface|internal|external|side",
    "direction": "direction",
    POSITION: "position|dist|distance|chainage|odometer|kp|station|stationing|wheel count",
}
_OF_THE_LINE = re.compile("clock|weld|cover|joint")
_NO_RIVAL = re.compile(r"\b(remain\w*|rem|residual|tol\w*|accuracy|error|rate|growth|spool|critical)\b")
_NO_OPTION = re.compile(r"\b(pressure|m?a?op|stress|membrane|bending|toughness|yield|smys|grade)\b")
_DESCRIBES = re.compile(r"type|class|kind|descr|ident|feature|anomaly|loc|orient|side|pos")
_CHOICE = re.compile(r"\b(internal|external|axial|longitudinal|circumferential|transverse)\b(?! weld| seam)")
_BURIED = re.compile(r"\b(embedded|buried|mid ?wall|sub ?surface)\b")
_MAY_TELL = re.compile("(?i)ternal|axial|longit|circum|transv|embed|buried|wall|surface").search
_WALL_IN_A_TITLE = re.compile(
    r"(?i)\b(?:wall(?: thickness)?|thickness|n?wt)\b(?: *[(\[](\w+)[)\]])?[ :=]+(\d+(?:[.,]\d+)?) *([a-z]*)"
)


def _doubt_a_rival(flaws: FlawList, column: Column, word: str, decimals: Decimals) -> None:
    """Of another depth, length or wall than the one that is read, as from a later inspection."""
    option, share = flaws.family.measures.get(word, (word, 1))
    used = [own for own in flaws.columns if own.meaning.option == option]
    if not used or any(own.is_told for own in used):
        return
    unit = column.meaning.unit or unit_of(used[0].meaning.unit) or ""
    sizes = share * lengths_in(flaws, column._replace(meaning=Meaning(word, option, unit)), decimals)
    is_a_wall = word == "thickness"
    excess = flaws.values[option] / sizes if is_a_wall else sizes / flaws.values[option]
    if (is_worse := (excess > 1 + AGREEMENT) & (sizes > 0) & (flaws.faults == "")).any():
        flaws.warn(
            f"the column {column} is not used, but is {'less' if is_a_wall else 'more'} than {used[0]} in "
            f"{flaws.counted(is_worse)}; say {column.remedy(f'{word} ({unit or flaws.unit})', '-')}"
        )


def _doubt_descriptions(flaws: FlawList, column: Column, roles: ListRoles) -> None:
    """Such as 'Circumferential crack' or 'Embedded', for a flaw that is judged as something else."""
    cells, is_sound = flaws.table.column(column.place), flaws.faults == ""
    words = {cell: words_of(cell) for cell in set(cells) if _MAY_TELL(cell)}
    if buried := {cell for cell, own in words.items() if _BURIED.search(own)}:
        _doubt_the_kind(flaws, column, np.array([cell in buried for cell in cells]))
    said = {cell: found for cell, own in words.items() if (found := _CHOICE.findall(own))}
    for option, entry in roles.options.items() if said else ():
        if not (choices := entry.metadata.get("choices")) or flaws.is_from_a_column(option):
            continue
        named = {cell: {choice_named(word, choices) for word in own} - {""} for cell, own in said.items()}
        taken = flaws.values[option][0]
        if (differs := is_sound & np.array([bool(named.get(c, set()) - {taken}) for c in cells])).any():
            flaws.warn(
                f"{column} holds {cells[differs.argmax()][:40]!r} in {flaws.counted(differs)}, but "
                f"--{option} {taken} is taken; if it gives each flaw's own, say {column.remedy(option)}"
            )


def _doubt_the_kind(flaws: FlawList, column: Column, is_buried: Array) -> None:
    is_buried = is_buried & (flaws.faults == "")
    if is_buried.any() and "depth" not in flaws.values and "depth" in flaws.family.measures:
        flaws.warn(
            f"{column} suggests a buried flaw in {flaws.counted(is_buried)}, but all are judged as flaws at "
            "a surface; give the buried ones a list of their own, as the crack `embedded`"
        )


def _doubt_the_titles_wall(flaws: FlawList) -> None:
    if "thickness" not in flaws.values or flaws.is_from_a_column("thickness"):
        return
    taken = flaws.values["thickness"][0]
    for before, number, after in _WALL_IN_A_TITLE.findall(flaws.table.title):
        unit = next((own for word in (after, before) if (own := unit_of(word)) in METRES), flaws.unit)
        wall = float(number.replace(",", ".")) * factor_of(flaws, unit or "", 0.0)
        if not np.isclose(wall, taken, rtol=0.01):
            flaws.warn(f"its title gives a wall of {number} {unit}, but {taken:g} {flaws.unit} is taken")


def tell_of_unused(flaws: FlawList, roles: ListRoles, passed: Collection[int], decimals: Decimals) -> None:
    """The user has `passed` over some columns, which are then not doubted."""
    used = {column.place for column in flaws.columns} | flaws.unit_columns
    unused = {place: name for place, name in enumerate(flaws.table.header) if place not in used and name}
    if unused:
        names = ", ".join(map(repr, list(unused.values())[:20]))
        flaws.notes.append(
            names + f" and {len(unused) - 20} more" * (len(unused) > 20) + ": only handed back"
        )
    options = [*roles.options, *[POSITION] * bool(roles.half_length)]
    _doubt_the_titles_wall(flaws)
    for place, name in ((place, name) for place, name in unused.items() if place not in passed):
        words, unit = words_of(name), PERCENT if "%" in name else unit_of(roles.name(name).unit) or ""
        column, is_of_the_line = Column(place, name, Meaning("", "", unit)), _OF_THE_LINE.search(words)
        like = [own for own, names in _LIKE.items() if re.search(rf"\b({names})\b", words)]
        like = [own for own in like if own in options and (own == "thickness" or not is_of_the_line)]
        for option in (own for own in like if not flaws.is_from_a_column(own)):
            flaws.warn(
                f"the column {name!r} is not used, and no column gives the {option}; if this one does, "
                f"say {column.remedy(option)}"
            )
        rivals = [word for word in flaws.family.measures if word in words.split() and not is_of_the_line]
        for word in () if _NO_RIVAL.search(words) else rivals + ["thickness"] * (like == ["thickness"]):
            _doubt_a_rival(flaws, column, word, decimals)
        if _NO_OPTION.search(words):
            flaws.warn(f"the column {name!r} is not used: all flaws have the command's loads and material")
        if roles.name(name).role == "ligament" and {"a", "thickness"} <= set(flaws.values):
            # Under a surface flaw, the ligament is what is left of the wall.
            values, ligament = flaws.values, lengths_in(flaws, column, decimals)
            is_short = ligament + values["a"] < (1 - AGREEMENT) * values["thickness"]
            _doubt_the_kind(flaws, column, (ligament > 0) & is_short)
        elif _DESCRIBES.search(words):
            _doubt_descriptions(flaws, column, roles)
