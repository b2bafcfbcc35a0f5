"""From options to cracks. The options of a family are the fields of its class."""

import argparse
import math
from dataclasses import MISSING, fields
from typing import Any

import numpy as np

from weightfn.cracks import SIDE_SIGN, BoreCrack, HoleCracks, family_of
from weightfn.cracks.family import MARGINS
from weightfn.errors import InputError

from .options import flag, numbers

DEFAULT_STEP = {"phi_deg": 15.0, "y_over_t": 0.1}


def _plain_fields(kind: type) -> list[Any]:
    return [field for field in fields(kind) if "help" in field.metadata]


def add_crack_options(group: Any, kind: type) -> None:
    for field in _plain_fields(kind):
        required, meaning = field.default is MISSING, field.metadata["help"]
        if "choices" in field.metadata:
            group.add_argument(
                flag(field.name), choices=field.metadata["choices"] or None, required=True, help=meaning
            )
        elif field.name == "c":
            either = group.add_mutually_exclusive_group(required=True)
            either.add_argument("--c", type=numbers, metavar="N", help=meaning)
            meaning = "instead of --c, to keep the shape over a range of --a"
            either.add_argument("--a-over-c", type=numbers, metavar="RATIO", help=meaning)
        else:
            meaning += "" if required else f"; default: {field.default:g}"
            settings = {"type": numbers, "metavar": "N", "required": required, "default": [field.default]}
            group.add_argument(flag(field.name), help=meaning, **settings)
    for side in SIDE_SIGN if kind is HoleCracks else ():
        for field in fields(BoreCrack):
            flags = [flag(f"{side}_{field.name}"), *([flag(field.name)] if side == "right" else [])]
            group.add_argument(
                *flags, type=numbers, metavar="N", help=f"{side} crack: {field.metadata['help']}"
            )


def _bore_crack(side: str, values: dict[str, float]) -> BoreCrack | None:
    given = {name: values[f"{side}_{name}"] for name in ("a", "c", "centre") if f"{side}_{name}" in values}
    if given and not {"a", "c"} <= set(given):
        raise InputError(f"the {side} crack needs both --{side}-a and --{side}-c")
    return BoreCrack(**given) if given else None


def cracks_from(options: argparse.Namespace, kind: type, length_unit: str) -> list[Any]:
    """One crack, or one per value of a range. Several ranges advance together."""
    names = [field.name for field in _plain_fields(kind)]
    extra = ["a_over_c", *(f"{side}_{name}" for side in SIDE_SIGN for name in ("a", "c", "centre"))]
    given = {name: getattr(options, name) for name in names + extra if getattr(options, name, None)}
    given = {name: [value] if isinstance(value, str) else value for name, value in given.items()}
    count, cracks = max(map(len, given.values())), []
    if any(len(values) not in (1, count) for values in given.values()):
        raise InputError("ranges advance together, so they must have the same COUNT")
    in_unit = {"length_unit": length_unit} if hasattr(kind, "length_unit") else {}
    for index in range(count):
        values = {name: column[index % len(column)] for name, column in given.items()}
        if "a_over_c" in values:
            if not 0 < values["a_over_c"] < math.inf:
                raise InputError(f"--a-over-c {values['a_over_c']:g} must be finite and greater than 0")
            values["c"] = values["a"] / values["a_over_c"]
        sides = {side: _bore_crack(side, values) for side in SIDE_SIGN} if kind is HoleCracks else {}
        cracks.append(kind(**{name: values[name] for name in names}, **sides, **in_unit))
    return cracks


def default_points(crack: Any, side: str) -> list[float] | None:
    """Evenly along the whole front; None for a plane crack."""
    family = family_of(crack)
    if family.parameter not in DEFAULT_STEP:
        return None
    (low, high), margin = family.span(crack, side), MARGINS[family.parameter] * family.meets_surface
    even = np.linspace(low, high, 1 + round((high - low) / DEFAULT_STEP[family.parameter])).round(9)
    return np.clip(even, low + margin, high - margin).tolist()


def dimensions(crack: Any) -> dict[str, Any]:
    """By the names of the options."""
    found = {field.name: getattr(crack, field.name) for field in _plain_fields(type(crack))}
    for side, one in getattr(crack, "sides", {}).items():
        found |= {f"{side}_{name}": value for name, value in vars(one).items()}
    return found
