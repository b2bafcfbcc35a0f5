"""From options to a stress. Every stress option adds a term, and a file's options follow that file."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from weightfn.arrays import Fields
from weightfn.cracks import FAMILIES, Crack, family_of
from weightfn.cracks.family import Family
from weightfn.errors import InputError, InputWarning, collected_warnings, warn
from weightfn.stresses.expression import crack_symbols, idle_names, names_in, parse_stress
from weightfn.stresses.kirsch import kirsch
from weightfn.stresses.nominal import NOMINAL, nominal_stress
from weightfn.stresses.placement import ALONG
from weightfn.stresses.tables import EXTENSIONS
from weightfn.stresses.term import as_term

from .options import UNITS, flag
from .reading_options import SHARED, history_reads_without, unclaimed

_LOADS = {
    "membrane": "a uniform stress; at a hole, the remote stress on the gross section",
    "bending": "the bending stress at x = 0, which is its negative at the far side",
    "pressure": "on the crack's faces; in a cylinder, inside it, with closed ends",
    "bearing": "a pin's load over 2 R t",
    "global_bending": "the beam stress at the outer radius, for a circumferential crack",
}
FILE_OPTIONS: dict[str, Fields] = {
    "x_column": {"metavar": "NAME", "help": "the column of x, by name or by number from 1"},
    "y_column": {"metavar": "NAME", "help": "the column of y, or 'none' for a depth profile"},
    "stress_column": {"metavar": "NAME", "help": "the column of the stress normal to the crack"},
    "length_unit": {"metavar": "UNIT", "help": "the file's length unit, if it states none"},
    "stress_unit": {"metavar": "UNIT", "help": "the file's stress unit, if it states none"},
    **SHARED,
    "origin": {
        "type": float,
        "metavar": "X",
        "help": "the coordinate at the cracked surface, in the file's unit",
    },
    "y_origin": {"type": float, "metavar": "Y", "help": "the same for y"},
    "flip": {"nargs": 0, "help": "the coordinate falls as depth grows"},
    "depth_scale": {"type": float, "metavar": "L", "help": "the coordinate is a fraction of the length L"},
    "stress_scale": {"type": float, "metavar": "F", "help": "multiply the stress, as for a unit-load run"},
    "along": {"choices": ALONG, "help": "which way the coordinate runs; ligament is from a bore outward"},
    "extend": {"choices": EXTENSIONS, "help": "beyond the data, hold the nearest stress or take zero"},
    "mirror_y": {"nargs": 0, "help": "the data are a half model on y >= 0"},
}
_POINT: Fields = {"nargs": 3, "type": float, "metavar": ("X", "Y", "Z")}
RESULT_OPTIONS: dict[str, Fields] = {
    "site": {"type": int, "metavar": "N", "help": "the peak of that number in `weightfn sites`"},
    "at": _POINT | {"help": "the crack's origin, in the file's unit; alone, the surface's nearest point"},
    "into": _POINT | {"help": "the crack's x axis"},
    "normal": _POINT | {"help": "the normal to the crack's plane"},
    "step": {"type": int, "metavar": "N", "help": "which of the file's stress results, from 1"},
    "field": {"metavar": "NAME", "help": "which array, if it holds several tensors"},
    "components": {"metavar": "ORDER", "help": "of an unnamed array, such as xx,yy,zz,xy,yz,xz"},
    "deck": {"metavar": "FILE", "type": Path, "help": "the input deck of an Abaqus field report"},
}


@dataclass
class _Given:
    option: str
    value: Any
    reading: Fields = field(default_factory=dict)
    is_steady: bool = False
    is_secondary: bool = False
    stress: Any = None  # of a result that has been read for its site


class _AddTerm(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        options.given_stresses = [*options.given_stresses, _Given(self.dest, value)]
        options.is_history_last &= self.dest != "stress_file"
        options.is_flaws_last &= self.dest != "stress_file"


class _Mark(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        if not options.given_stresses:
            raise InputError(f"{flag} marks the stress option before it, and there is none")
        setattr(options.given_stresses[-1], f"is_{self.dest}", True)


class _SetReading(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        files = [given for given in options.given_stresses if given.option == "stress_file"]
        if not files:
            options.early_reading = dict(options.early_reading)
        reading, value = files[-1].reading if files else options.early_reading, True if value == [] else value
        if options.is_history_last and self.dest in SHARED:
            reading = options.after_history = dict(options.after_history)
            options.before_history = files[-1] if files else None
        elif options.is_flaws_last and self.dest in SHARED:
            reading = options.flaws_reading = dict(options.flaws_reading)
        value = value.strip() if isinstance(value, str) else value
        reading[self.dest] = [*reading.get("rows", []), value] if self.dest == "rows" else value


def add_stress_options(parser: argparse.ArgumentParser, family: Family, with_steady: bool = False) -> None:
    """Those that do not apply to the family are hidden, and refused with the reason."""
    parser.set_defaults(given_stresses=[], early_reading={})
    parser.set_defaults(is_history_last=False, is_flaws_last=False, after_history={}, before_history=None)
    group = parser.add_argument_group("the stress in the uncracked part (all that are given add up)")
    units = "mm or m, with MPa; in (or us), with ksi; default: mm"
    group.add_argument("--units", type=str.lower, choices=UNITS, default="mm", help=units)
    term: Fields = {"action": _AddTerm}
    names = ["x"] if family.is_plane else ["x", "y"]
    group.add_argument(
        "--stress", metavar="EXPR", type=str.strip, help=f"an expression in {' and '.join(names)}", **term
    )
    group.add_argument(
        "--stress-file", metavar="FILE", type=Path, help="a table of stress, or a 3D result", **term
    )
    for name, meaning in _LOADS.items():
        shown = meaning if name in NOMINAL[family.name][0] else argparse.SUPPRESS
        group.add_argument(flag(name), metavar="S", type=float, help=shown, **term)
    if "ligament" in family.profile_directions:
        meaning = "the plane field of an open hole: the remote stress, and optionally that along y"
        group.add_argument("--kirsch", nargs="+", type=float, metavar="S", help=meaning, **term)
    meaning = "the stress before it is residual or thermal, and takes no part in plastic collapse"
    group.add_argument(
        "--secondary", nargs=0, action=_Mark, help=meaning if with_steady else argparse.SUPPRESS
    )
    if with_steady:
        group.add_argument("--steady", nargs=0, action=_Mark, help="the stress before it does not cycle")
    group = parser.add_argument_group("a 3D result, for the --stress-file before it")
    for name, settings in RESULT_OPTIONS.items():
        group.add_argument(flag(name), action=_SetReading, **settings)
    group = parser.add_argument_group("reading the --stress-file before it")
    idle = {"y_column", "y_origin", "mirror_y"} if family.is_plane else set()
    idle |= {"along"} if len(family.profile_directions) == 1 else set()
    for name, settings in FILE_OPTIONS.items():
        hidden: Fields = {"help": argparse.SUPPRESS} if name in idle else {}
        group.add_argument(flag(name), action=_SetReading, **settings | hidden)


@dataclass(frozen=True)
class Term:
    description: str
    on: Callable[[Any, str], Any]  # the stress, for a crack and a side
    from_file: bool = False
    is_steady: bool = False
    is_secondary: bool = False
    names: frozenset[str] = frozenset()  # that an expression uses
    takes_many: bool = False  # whether `on` takes cracks of many bodies at once


def _expression(text: str, unit: str) -> Term:
    def on(crack: Any, side: str) -> Any:
        family = family_of(crack)
        one = family.ellipse_on(crack, side)
        stress = as_term(parse_stress(text, crack_symbols(crack) | crack_symbols(one)))
        stress.is_depth_only = "y" not in names_in(text)
        notices = idle_names(text, crack)
        if family.has_nominal_concentration and not names_in(text):
            notices.append(
                f"--stress {text} is that stress at the crack itself, with no concentration; "
                f"for a remote stress, use --membrane {text}"
            )
        for notice in notices:
            warn(notice, InputWarning)
        return stress

    return Term(f"{text} {unit}", on, names=frozenset(names_in(text)))


def _file(path: Path, reading: Fields, units: tuple[str, str], stress: Any = None) -> Term:
    from weightfn.reading import read_stress  # it takes a tenth of a second to load

    stress = stress or read_stress(path, units=units, **reading)
    return Term(stress.description, lambda crack, side: stress, True)


def _kirsch(values: list[float], unit: str) -> Term:
    if len(values) > 2:
        raise InputError("--kirsch takes the remote stress, and at most one more along y")
    remote = " and transverse ".join(f"{value:g}" for value in values)
    return Term(
        f"Kirsch's plane field for remote {remote} {unit}",
        lambda hole, side: kirsch(hole.radius, *values),
        names=frozenset("R"),
    )


def _load(name: str, value: float, unit: str, options: argparse.Namespace) -> Term:
    where, surface = "", getattr(options, "surface", None)
    if name == "pressure":
        own = FAMILIES[options.kind].note_on_pressure if "kind" in options else ""
        faces = own or (
            "the load on the crack's faces is included"
            if surface == "inner"
            else "none acts on an outer crack's faces"
        )
        where = f" inside, with closed ends; {faces}" if surface else " on the crack's faces"
        if hasattr(options, "surface") and getattr(options, "flaws", None):
            where = " inside, with closed ends; it acts on the faces of each flaw that it reaches"
    if name == "bending" and "kind" in options and (note := FAMILIES[options.kind].note_on_bending):
        where = f" {note}"
    data = getattr(options, "data", None)
    description = f"{name.replace('_', ' ')} {value:g} {unit}{where}"
    return Term(
        description, lambda crack, side: nominal_stress(crack, data=data, **{name: value}), takes_many=True
    )


def _reclaim(options: argparse.Namespace, units: tuple[str, str]) -> None:
    """An option after --history is the history's, unless only the stress file before it has a use for it."""
    given = options.before_history
    names = [
        name for name in options.after_history if given and name not in options.early_reading | given.reading
    ]
    loads = sum(not one.is_steady for one in options.given_stresses)
    if not names or not history_reads_without(options, names, loads):
        return
    reading = given.reading | {name: options.after_history[name] for name in names}
    try:
        with collected_warnings():
            _file(given.value, options.early_reading | reading, units)
    except InputError:
        return
    given.reading = reading
    options.after_history = {
        name: value for name, value in options.after_history.items() if name not in names
    }
    warn(
        f"{' and '.join(map(flag, names))} is applied to {given.value.name}, as the history reads "
        "without it; put it right after that file, or put --history first if it is the history's",
        InputWarning,
    )


def stress_terms(options: argparse.Namespace) -> list[Term]:
    units, early = UNITS[options.units], options.early_reading
    _reclaim(options, (units.length, units.stress))
    if getattr(options, "history", None) or getattr(options, "material", None):
        early = {name: value for name, value in early.items() if name not in unclaimed(options)}
    files = [given for given in options.given_stresses if given.option == "stress_file"]
    if early and len(files) != 1:
        where = (
            "belongs to the --stress-file before it, and there is none"
            if files
            else "applies to --stress-file only"
        )
        raise InputError(f"{flag(next(iter(early)))} {where}")
    if not options.given_stresses:
        raise InputError("give a stress, with --stress, --stress-file or a nominal load such as --membrane")
    makers: dict[str, Callable[[_Given], Term]] = {
        "stress": lambda given: _expression(given.value, units.stress),
        "stress_file": lambda given: _file(
            given.value, early | given.reading, (units.length, units.stress), given.stress
        ),
        "kirsch": lambda given: _kirsch(given.value, units.stress),
        **dict.fromkeys(_LOADS, lambda given: _load(given.option, given.value, units.stress, options)),
    }
    return [
        replace(makers[given.option](given), is_steady=given.is_steady, is_secondary=given.is_secondary)
        for given in options.given_stresses
    ]


def described_on(crack: Crack, side: str, terms: list[Term], unit: str) -> list[str]:
    """Each term's description. That of a 3D result ends with the range of its stress on the crack."""
    texts = []
    for term in terms:
        span = as_term(term.on(crack, side))._span_on(crack) if term.from_file else None
        texts.append(
            term.description + (f"; {span[0]:.4g} to {span[1]:.4g} {unit} on the crack" if span else "")
        )
    return texts
