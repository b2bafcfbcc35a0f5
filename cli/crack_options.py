"""From options to cracks. The options of a family are the fields of its class."""

import argparse
import math
from dataclasses import MISSING, fields
from typing import Any

import numpy as np

from weightfn.cracks import SIDE_SIGN, BoreCrack, HoleCracks, family_of
from weightfn.cracks.front import MARGINS
from weightfn.errors import InputError

from .options import flag, numbers

DEFAULT_STEP = {"phi_deg": 15.0, "y_over_t": 0.1}


def _plain_fields(kind: type) -> list[Any]:
    return [field for field in fields(kind) if field.name not in SIDE_SIGN]


def add_crack_options(parser: argparse.ArgumentParser, kind: type) -> None:
    for field in _plain_fields(kind):
        required, meaning = field.default is MISSING, field.metadata["help"]
        if "choices" in field.metadata:
            parser.add_argument(
                flag(field.name), choices=field.metadata["choices"] or None, required=True, help=meaning
            )
        elif field.name == "c":
            either = parser.add_mutually_exclusive_group(required=True)
            either.add_argument("--c", type=numbers, help=meaning)
            either.add_argument(
                "--a-over-c",
                type=numbers,
                metavar="RATIO",
                help="instead of --c, to keep the shape over a range of --a",
            )
        else:
            meaning += (
                "; or a range START:END:COUNT"
                if field.name == "a"
                else ""
                if required
                else f"; default: {field.default:g}"
            )
            parser.add_argument(
                flag(field.name), type=numbers, required=required, default=[field.default], help=meaning
            )
    for side in SIDE_SIGN if kind is HoleCracks else ():
        for name, meaning in ((field.name, field.metadata["help"]) for field in fields(BoreCrack)):
            short = [flag(name)] if side == "right" else []
            parser.add_argument(
                flag(f"{side}_{name}"), *short, type=numbers, metavar="N", help=f"{side} crack: {meaning}"
            )


def _bore_crack(side: str, values: dict[str, float]) -> BoreCrack | None:
    given = {name: values[f"{side}_{name}"] for name in ("a", "c", "centre") if f"{side}_{name}" in values}
    if given and not {"a", "c"} <= set(given):
        raise InputError(f"the {side} crack needs both --{side}-a and --{side}-c")
    return BoreCrack(**given) if given else None


def cracks_from(options: argparse.Namespace, kind: type) -> list[Any]:
    """One crack, or one per value of a range. Several ranges advance together."""
    names = [field.name for field in _plain_fields(kind)]
    extra = ["a_over_c", *(f"{side}_{name}" for side in SIDE_SIGN for name in ("a", "c", "centre"))]
    given = {name: getattr(options, name) for name in names + extra if getattr(options, name, None)}
    given = {name: [value] if isinstance(value, str) else value for name, value in given.items()}
    count, cracks = max(map(len, given.values())), []
    if any(len(values) not in (1, count) for values in given.values()):
        raise InputError("ranges advance together, so they must have the same COUNT")
    for index in range(count):
        values = {name: column[index % len(column)] for name, column in given.items()}
        if "a_over_c" in values:
            if not 0 < values["a_over_c"] < math.inf:
                raise InputError(f"--a-over-c {values['a_over_c']:g} must be finite and greater than 0")
            values["c"] = values["a"] / values["a_over_c"]
        sides = {side: _bore_crack(side, values) for side in SIDE_SIGN} if kind is HoleCracks else {}
        cracks.append(kind(**{name: values[name] for name in names}, **sides))
    return cracks


def default_points(crack: Any, side: str) -> list[float] | None:
    """Evenly along the whole front; None for a plane crack."""
    family = family_of(crack)
    if family.parameter not in DEFAULT_STEP:
        return None
    (low, high), margin = family.span(crack, side), MARGINS[family.parameter] * family.meets_surface
    even = np.linspace(low, high, 1 + round((high - low) / DEFAULT_STEP[family.parameter])).round(9)
    return np.clip(even, low + margin, high - margin).tolist()


def dimensions(crack: Any) -> dict[str, float]:
    """By the names of the options."""
    found = {field.name: getattr(crack, field.name) for field in _plain_fields(type(crack))}
    for side, one in getattr(crack, "sides", {}).items():
        found |= {f"{side}_{name}": value for name, value in vars(one).items()}
    return found
