"""From options to cracks. The options of a family are the fields of its class."""

import argparse
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import MISSING, Field, fields, replace
from functools import partial
from typing import Any

import numpy as np

from weightfn.arrays import Fields
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks import FAMILIES, SIDE_SIGN, BoreCrack, Crack, family_of
from weightfn.cracks.family import Family
from weightfn.errors import InputError

from .flaw_options import add_flaw_options
from .options import Commands, explained, flag, numbers
from .site_options import FROM_A_SITE, fill_sizes, take_solid

DEFAULT_STEP = {"phi_deg": 15.0, "y_over_t": 0.1}


def _plain_fields(kind: type) -> list[Field]:
    return [field for field in fields(kind) if "help" in field.metadata]


def add_crack_options(group: Any, kind: type) -> list[Any]:
    """Gives the options, and the groups of options, of which a single crack may need some."""
    added = []
    for field in _plain_fields(kind):
        required, meaning = field.default is MISSING, field.metadata["help"]
        if required and field.name in FROM_A_SITE:  # `fill_sizes` asks for it, if the site does not give it
            is_text = "choices" in field.metadata
            settings = (
                {"choices": field.metadata["choices"] or None}
                if is_text
                else {"type": numbers, "metavar": "N"}
            )
            group.add_argument(flag(field.name), help=meaning, **settings)
        elif "choices" in field.metadata:
            meaning += "" if required else f"; default: {field.default}"
            choices, default = field.metadata["choices"] or None, None if required else field.default
            settings = {"choices": choices, "required": required, "default": default}
            added.append(group.add_argument(flag(field.name), help=meaning, **settings))
        elif field.name == "c" and "a" in {other.name for other in fields(kind)}:
            added.append(either := group.add_mutually_exclusive_group(required=True))
            either.add_argument("--c", type=numbers, metavar="N", help=meaning)
            meaning = "instead of --c, to keep the shape over a range of --a"
            either.add_argument("--a-over-c", type=numbers, metavar="RATIO", help=meaning)
        else:
            meaning += "" if required else f"; default: {field.default:g}"
            settings = {"type": numbers, "metavar": "N", "required": required, "default": [field.default]}
            added.append(group.add_argument(flag(field.name), help=meaning, **settings))
    for side in FAMILIES[kind].inner_cracks:
        for field in fields(BoreCrack):
            flags = [flag(f"{side}_{field.name}"), *([flag(field.name)] if side == "right" else [])]
            group.add_argument(
                *flags, type=numbers, metavar="N", help=f"{side} crack: {field.metadata['help']}"
            )
    return added


def _bore_crack(side: str, values: dict[str, float]) -> BoreCrack | None:
    given = {name: values[f"{side}_{name}"] for name in ("a", "c", "centre") if f"{side}_{name}" in values}
    if given and not {"a", "c"} <= set(given):
        raise InputError(f"the {side} crack needs both --{side}-a and --{side}-c")
    return BoreCrack(**given) if given else None


def _crack(kind: type, values: Fields, in_unit: dict[str, str]) -> Crack:
    if "a_over_c" in values:
        if not 0 <= values["a_over_c"] < math.inf:
            raise InputError(f"--a-over-c {values['a_over_c']:g} must be finite, and not negative")
        values["c"] = values["a"] / values["a_over_c"] if values["a_over_c"] else math.inf
    sides = {side: _bore_crack(side, values) for side in FAMILIES[kind].inner_cracks}
    return kind(**{field.name: values[field.name] for field in _plain_fields(kind)}, **sides, **in_unit)


def crack_makers(options: argparse.Namespace, length_unit: str) -> list[tuple[str, Callable[[], Crack]]]:
    """For each value of the ranges, which advance together: the sizes that vary, and what makes its crack."""
    fill_sizes(options)
    kind = options.kind
    names = [field.name for field in _plain_fields(kind)]
    extra = ["a_over_c", *(f"{side}_{name}" for side in SIDE_SIGN for name in ("a", "c", "centre"))]
    given = {name: getattr(options, name) for name in names + extra if getattr(options, name, None)}
    given = {name: [value] if isinstance(value, str) else value for name, value in given.items()}
    count = max(map(len, given.values()))
    if any(len(values) not in (1, count) for values in given.values()):
        raise InputError("ranges advance together, so they must have the same COUNT")
    in_unit = {"length_unit": length_unit} if hasattr(kind, "length_unit") else {}

    def typed(index: int) -> Any:
        return _crack(kind, {name: column[index % len(column)] for name, column in given.items()}, in_unit)

    shape = getattr(options, "solid", None) and take_solid(options, list(map(typed, range(count))))

    def make(index: int) -> Crack:
        return replace(typed(index), _shape=shape) if shape else in_its_part(typed(index), options.data)

    varying = {name: column for name, column in given.items() if len(column) > 1}
    return [
        (", ".join(f"{name} = {column[index]:g}" for name, column in varying.items()), partial(make, index))
        for index in range(count)
    ]


def add_family_parsers(
    commands: Commands, name: str, summary: str, more: str = "", needs_weights: bool = False
) -> Iterator[tuple[argparse.ArgumentParser, Family]]:
    """A command, with a parser for each family that has its sizes. `more` ends each example."""
    first = next(iter(FAMILIES.values()))

    def example(family: Family) -> str:
        options = re.sub(r" --phi.*", "", family.example) + more if more else family.example
        return f"{name if family.methods else 'solve'} {family.name} {options}"

    about = explained(f"{summary}. For a surface crack:\n{first.axes}", example(first))
    families = commands.add_parser(name, help=summary, **about).add_subparsers(required=True, metavar="CRACK")
    for kind, family in FAMILIES.items():
        if family.methods or not needs_weights:
            parser = families.add_parser(
                family.name,
                help=(kind.__doc__ or "").partition("\n")[0].partition(". ")[0],
                usage="%(prog)s SIZES STRESS [OPTIONS]",
                **explained(family.axes, example(family)),
            )
            parser.set_defaults(kind=kind)
            title = "sizes" if needs_weights else "sizes (each may be a range, START:END:COUNT)"
            needed = add_crack_options(parser.add_argument_group(title), kind)
            if name != "solve":
                add_flaw_options(parser, name, needed)
            yield parser, family


def default_points(crack: Crack, side: str) -> list[float] | None:
    """Evenly along the whole front; None for a plane crack."""
    family = family_of(crack)
    if family.has_tips:
        return None
    (low, high), margin = family.span(crack, side), family.margin(crack)
    step = DEFAULT_STEP[family.parameter]
    even = step * np.arange(math.floor(low / step), math.ceil(high / step) + 1)
    return np.unique(np.clip(even.round(9), low + margin, high - margin)).tolist()


def dimensions(crack: Crack) -> Fields:
    """By the names of the options."""
    found = {field.name: getattr(crack, field.name) for field in _plain_fields(type(crack))}
    family = family_of(crack)
    return found | family.own_sizes(crack) | family.facts(crack)
