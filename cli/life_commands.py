"""`weightfn grow`."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from weightfn.arrays import Fields
from weightfn.errors import InputError, each_warning_once
from weightfn.reporting.notices import Notice

from .crack_options import add_family_parsers
from .crack_records import add_criterion_options, crack_and_terms, described, finish, settings_of, stress_on
from .feedback import notices
from .flaw_options import add_risk_options
from .history_options import add_history_options, history_of, material_of
from .options import UNITS, Commands, add_data_option, add_output_options, require_writable
from .stress_options import Term, add_stress_options

if TYPE_CHECKING:
    from weightfn.assessment import Material

SECONDARY_CYCLES = "a --secondary stress cycles with the history; add --steady if it is residual"
SHAPES = ("front", "tips", "fixed")
_ENDS = ("a", "c", "cycles", "years")
_SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400, "w": 7 * 86400, "y": 365.25 * 86400}


def _end(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        if name.strip() in _ENDS:
            return name.strip(), float(value)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} must be a=SIZE, c=SIZE, cycles=COUNT or years=YEARS")


def _period(text: str) -> float:
    number, unit = re.fullmatch(r"\s*(.*?)\s*(s|min|h|d|w|y)?\s*", text, re.S).groups()  # type: ignore[union-attr]
    try:
        return float(number) * _SECONDS[unit or "s"]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be seconds, or a number and one of {', '.join(_SECONDS)}, such as 30d"
        ) from None


def _add_growth_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the loading (the stresses are multiplied by h, unless --steady)")
    either = group.add_mutually_exclusive_group()
    either.add_argument("--ratio", type=float, metavar="R", help="h runs from R to 1; default: 0")
    add_history_options(group, either)
    group.add_argument(
        "--stress-factor", type=float, default=1.0, metavar="F", help="on the stresses that cycle"
    )
    meaning = "the time of one pass of the history, such as 3600, 12h or 30d; default: the history's own"
    group.add_argument("--period", type=_period, metavar="TIME", help=meaning)
    group = parser.add_argument_group("growth")
    group.add_argument("--material", type=Path, metavar="FILE", help="a TOML file with the law and its units")
    group.add_argument(
        "--shape", choices=SHAPES, default="front", help="the rule for a and c; default: front"
    )
    group.add_argument(
        "--until",
        nargs="+",
        action="extend",
        type=_end,
        metavar="END",
        help="a=8, c=20, cycles=1e6 or years=30",
    )
    for name in _ENDS:
        group.add_argument(f"--until-{name}", type=float, help=argparse.SUPPRESS)
    group.add_argument("--rate-factor", type=float, default=1.0, metavar="F", help="on da/dN")
    meaning = "on the range of K at a free surface, with --shape tips"
    group.add_argument("--surface-factor", type=float, default=1.0, metavar="F", help=meaning)
    meaning = "retard growth after overloads, with this shut-off ratio; default: 3"
    group.add_argument("--willenborg", nargs="?", const=3.0, type=float, metavar="RATIO", help=meaning)
    meaning = "of the overload's zone, with --willenborg: 1 is plane stress, the default, and 3 plane strain"
    group.add_argument("--constraint", type=float, metavar="F", help=meaning)
    group.add_argument("--past-leak", action="store_true", help="grow a pipe's crack on after it leaks")
    add_criterion_options(group)


def register(commands: Commands, only: str) -> None:
    if only in ("", "grow"):
        summary, more = "the fatigue life of a crack", " --material examples/steel.toml"
        for parser, family in add_family_parsers(commands, "grow", summary, more, needs_weights=True):
            add_stress_options(parser, family, with_steady=True)
            _add_growth_options(parser)
            add_risk_options(parser, _end)
            group = parser.add_argument_group("the result")
            add_output_options(group, "size against cycles, K against size, and the fronts")
            add_data_option(group)
            parser.set_defaults(run=_grow)


def growth_material(options: argparse.Namespace) -> "Material":
    if options.material is None:
        raise InputError("give a material with --material FILE; docs/growth.md shows such a file")
    return material_of(options)


def growth_options(options: argparse.Namespace, terms: list[Term]) -> tuple[Fields, list[list[Term]]]:
    """The arguments of `grow` that are no stresses, and the terms of each load that cycles."""
    from weightfn.growth import Willenborg

    cycling = [term for term in terms if not term.is_steady]
    if not cycling:
        raise InputError("every stress is --steady, so nothing cycles")
    if options.constraint is not None and options.willenborg is None:
        raise InputError("--constraint belongs to --willenborg")
    history, apart = history_of(options, len(cycling))
    named = {name: size for name in _ENDS if (size := getattr(options, f"until_{name}")) is not None}
    own = ("ratio", "shape", "period", "stress_factor", "rate_factor", "surface_factor", "past_leak")
    constraint = 1.0 if options.constraint is None else options.constraint
    given = {
        "history": history,
        "until": dict(options.until or ()) | named,
        "retardation": None if options.willenborg is None else Willenborg(options.willenborg, constraint),
        **{name: getattr(options, name) for name in own},
        **settings_of(options),
    }
    return given, [[term] for term in cycling] if apart else [cycling]


def _grow(options: argparse.Namespace) -> None:
    from weightfn.growth import grow
    from weightfn.reporting.lives import LifeRecord

    require_writable(options)
    with notices() as told, each_warning_once():
        material, (crack, terms) = growth_material(options), crack_and_terms(options)
        given, loads = growth_options(options, terms)
        steady = stress_on(crack, [term for term in terms if term.is_steady])
        stresses: list[Any] = [stress_on(crack, own) for own in loads]
        life = grow(crack, stresses, material, steady=steady, **given)
        record = LifeRecord(life, described(crack, terms, UNITS[options.units].stress))
    if any(term.is_secondary and not term.is_steady for term in terms):
        told.append(Notice(SECONDARY_CYCLES, True))
    finish(options, record, terms, told)
