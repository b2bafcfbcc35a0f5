"""The options of a list of flaws. With --flaws, a column may give any option that a crack needs."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from weightfn.arrays import Fields
from weightfn.cracks.family import Family
from weightfn.cracks.options import option_fields
from weightfn.errors import InputError

from .options import flag

_ONLY_FOR_LISTS = ("flaws_as", "gap", "out", "pod", "inspect_every", "target")


def _run(options: argparse.Namespace) -> int:
    from .flaw_commands import run_list

    return run_list(options)


class _SetFlaws(argparse.Action):
    """`const` has what the command needs of a single crack."""

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        if options.flaws:
            raise InputError("give --flaws once; one command takes one list")
        for needed in self.const:
            needed.required = False
        options.flaws, options.run, options.is_flaws_last, options.is_history_last = value, _run, True, False


def _gap(text: str) -> tuple[float, str]:
    if text.strip() == "none":
        return 0.0, "none"
    if match := re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*([ct]?)\s*", text):
        return float(match[1]), match[2]
    raise argparse.ArgumentTypeError(f"{text.strip()!r} must be a length, or such as 6t or 0.5c, or none")


def add_flaw_options(parser: argparse.ArgumentParser, command: str, needed: list[Any]) -> None:
    parser.set_defaults(list_command=command, flaws_reading={})
    group = parser.add_argument_group("a list of flaws (see docs/flaw-lists.md)")
    meaning = (
        "CSV or xlsx, with a flaw in each row; its columns override the sizes above. --table, --rows and "
    )
    meaning += "--decimal may follow it"
    group.add_argument("--flaws", type=Path, action=_SetFlaws, const=needed, metavar="FILE", help=meaning)
    meaning = "say what a column holds, as in 'Peak=depth (%%)'; the meaning - passes over it"
    group.add_argument("--flaws-as", nargs="+", action="extend", metavar="COLUMN=MEANING", help=meaning)
    meaning = (
        "under which flaws interact: a length, 6t for six walls, or none; default: 1c, the sum of their "
    )
    group.add_argument("--gap", type=_gap, help=meaning + "half lengths")
    meaning = "write the rows to a .csv, .xlsx, .json or .txt file"
    group.add_argument("--out", type=Path, metavar="FILE", help=meaning)


def add_risk_options(parser: argparse.ArgumentParser, end: Callable[[str], tuple[str, float]]) -> None:
    group = parser.add_argument_group("inspections, for a list of flaws and --until years or cycles")
    meaning = "the lognormal curve of detection: the a that is found half of the time, and its scatter"
    group.add_argument("--pod", nargs=2, type=float, metavar=("A50", "SIGMA"), help=meaning)
    either = group.add_mutually_exclusive_group()
    either.add_argument("--inspect-every", type=end, metavar="TIME", help="years=5 or cycles=1e4")
    meaning = "find the longest interval that keeps the probability of a flaw's failure under this"
    either.add_argument("--target", type=float, metavar="P", help=meaning)


def require_a_list(options: argparse.Namespace) -> None:
    if getattr(options, "flaws", True) is None:
        for name in (name for name in _ONLY_FOR_LISTS if getattr(options, name, None) is not None):
            raise InputError(f"{flag(name)} belongs to a list of flaws; give one with --flaws FILE")


def given_sizes(options: argparse.Namespace, family: Family) -> Fields:
    """Those options of the crack that the command line gives, and not by default."""
    given = {}
    defaults = {name: entry.default for name, entry in option_fields(family).items()} | {"a_over_c": math.nan}
    for name, default in defaults.items():
        value = getattr(options, name, None)
        if isinstance(value, list) and len(value) > 1:
            raise InputError(f"with --flaws, {flag(name)} takes one value and not a range")
        value = value[0] if isinstance(value, list) else value
        if value is not None and value != default:
            given[name] = value
    return given
