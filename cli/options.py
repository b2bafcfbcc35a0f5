"""Options that several commands share: numbers, units and the stress."""

import argparse
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from weightfn.errors import InputError
from weightfn.stresses.expression import parse_stress
from weightfn.stresses.files import read_stress
from weightfn.stresses.tables import EXTENSIONS

MAX_RANGE = 100_000


@dataclass(frozen=True)
class Units:
    length: str
    stress: str
    k: str
    k_factor: float  # from stress * sqrt(length)


_MM, _INCH = Units("mm", "MPa", "MPa*sqrt(m)", math.sqrt(1e-3)), Units("in", "ksi", "ksi*sqrt(in)", 1.0)
UNITS = {"mm": _MM, "m": Units("m", "MPa", "MPa*sqrt(m)", 1.0), "in": _INCH, "us": _INCH}
_FILE_OPTIONS: dict[str, dict[str, Any]] = {
    "x_column": {"metavar": "NAME", "help": "the column of x, by name or by number from 1"},
    "y_column": {"metavar": "NAME", "help": "the column of y, or 'none' for a depth profile"},
    "stress_column": {"metavar": "NAME", "help": "the column of the stress normal to the crack"},
    "length_unit": {"metavar": "UNIT", "help": "the file's length unit, if it states none"},
    "stress_unit": {"metavar": "UNIT", "help": "the file's stress unit, if it states none"},
    "decimal": {"choices": ("point", "comma"), "help": "the file's decimal sign, if that is ambiguous"},
    "table": {"metavar": "N", "help": "which table or sheet, if the file holds several"},
    "extend": {"choices": EXTENSIONS, "help": "beyond the data, hold the nearest stress or take zero"},
    "mirror_y": {"action": "store_true", "help": "the data are a half model on y >= 0"},
}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def numbers(text: str) -> list[float]:
    """A number, or START:END:COUNT."""
    try:
        if ":" not in text:
            return [float(text)]
        start, end, count = text.split(":")
        if 2 <= int(count) <= MAX_RANGE and math.isfinite(float(end) - float(start)):
            return [float(f"{value:.14g}") for value in np.linspace(float(start), float(end), int(count))]
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"{text.strip()!r} is not a number, or a range START:END:COUNT of 2 to {MAX_RANGE} values"
    )


class _Extend(argparse.Action):
    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, option: str | None = None
    ) -> None:
        earlier = getattr(namespace, self.dest)
        setattr(
            namespace,
            self.dest,
            [*([] if earlier is self.default else earlier), *(v for part in values for v in part)],
        )


def _number_list(text: str) -> list[float]:
    return [value for part in text.split(",") for value in numbers(part)]


def add_number_list(
    parser: argparse.ArgumentParser, name: str, meaning: str, default: list[float] | None = None
) -> None:
    parser.add_argument(
        flag(name),
        nargs="+",
        type=_number_list,
        action=_Extend,
        default=default,
        metavar="N",
        help=f"{meaning}: values, or START:END:COUNT",
    )


def whole_number(least: int) -> Any:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text.strip()!r} is not a whole number of at least {least}")
        return int(text)

    return parse


def add_data_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--data",
        metavar="DIR",
        type=Path,
        help="a folder from `generate --out`; default: the shipped datasets",
    )


def add_stress_options(parser: argparse.ArgumentParser) -> Any:
    """Returns the group of which exactly one must be given."""
    parser.add_argument(
        "--units",
        type=str.lower,
        choices=UNITS,
        default="mm",
        help="mm or m, with MPa; in (or us), with ksi; default: mm",
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "--stress", metavar="EXPR", type=str.strip, help="in the uncracked part, in x, y, a, c, t, w and R"
    )
    source.add_argument(
        "--stress-file", metavar="FILE", type=Path, help="a depth profile, grid or scattered points"
    )
    group = parser.add_argument_group("reading a stress file")
    for name, settings in _FILE_OPTIONS.items():
        group.add_argument(flag(name), **settings)
    return source


class StressSource:
    """The stress that the options give, for any crack."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.units, self._text, self.table = UNITS[options.units], options.stress, None
        given = {name: getattr(options, name) for name in _FILE_OPTIONS if getattr(options, name)}
        if options.stress_file:
            self.table = read_stress(
                options.stress_file, units=(self.units.length, self.units.stress), **given
            )
        elif given:
            raise InputError(f"{flag(next(iter(given)))} applies to --stress-file only")
        self.description = self.table.source if self.table else f"{self._text} {self.units.stress}"
        if options.extend:
            self.description += f"; extended beyond the data ({options.extend})"

    def on(self, symbols: dict[str, float]) -> Any:
        return self.table or parse_stress(self._text, symbols)
