"""What `assess`, `critical` and `grow` share: from options to a loaded crack, and on to the output."""

import argparse
import sys
from typing import TYPE_CHECKING

from weightfn.arrays import Fields
from weightfn.cracks import Crack, family_of
from weightfn.errors import InputError
from weightfn.extras import require
from weightfn.reporting.notices import Notice
from weightfn.stresses.term import Stress, as_stress, secondary, total_of

from .crack_options import crack_makers
from .feedback import notices, tell
from .options import UNITS, OptionGroup, require_no_input, save_plot
from .stress_options import Term, described_on, stress_terms

if TYPE_CHECKING:
    from weightfn.reporting.records import Record


def add_criterion_options(group: OptionGroup) -> None:
    group.add_argument(
        "--pinned", action="store_true", help="a plate's ends are free to turn, which raises Lr"
    )
    meaning = "on the reference stress, to bring a limit load of your own"
    group.add_argument("--reference-factor", type=float, default=1.0, metavar="F", help=meaning)


def settings_of(options: argparse.Namespace) -> Fields:
    """The arguments that all three take."""
    units = UNITS[options.units]
    own = {name: getattr(options, name) for name in ("pinned", "reference_factor", "data")}
    return own | {"units": (units.length, units.stress)}


def crack_and_terms(options: argparse.Namespace) -> tuple[Crack, list[Term]]:
    (_, make), *others = crack_makers(options, UNITS[options.units].length)
    if others:
        raise InputError(
            "this command takes one crack, not a range; for many, use --flaws FILE, "
            "weightfn.assess_many or weightfn.grow_many"
        )
    crack, terms = make(), stress_terms(options)
    require_fixed_stress(terms)
    return crack, terms


def require_fixed_stress(terms: list[Term]) -> None:
    for term in (term for term in terms if term.names & {"a", "c"}):
        raise InputError(
            f"the stress {term.description} uses a or c, which change with the crack; write it in x and y"
        )


def stress_on(crack: Crack, terms: list[Term]) -> Stress | None:
    side = family_of(crack).sides(crack)[0]
    stresses = [(secondary if term.is_secondary else as_stress)(term.on(crack, side)) for term in terms]
    return total_of(stresses) if terms else None


def described(crack: Crack, terms: list[Term], unit: str) -> list[str]:
    texts = described_on(crack, family_of(crack).sides(crack)[0], terms, unit)
    return [
        f"{'steady: ' * term.is_steady}{text}{' (secondary)' * term.is_secondary}"
        for term, text in zip(terms, texts)
    ]


def finish(options: argparse.Namespace, record: "Record", terms: list[Term], told: list[Notice]) -> None:
    record.notices = told
    require_no_input(options, [path for path, _ in record.files])
    with notices():  # the same were told for the numbers
        if options.plot:
            save_plot(options, require("weightfn.reporting.life_plots", "plot").figure_of(record, True))
        if options.report:
            sheet = require("weightfn.reporting.sheet_contents", "plot").record_sheet(record)
            sheet.write(options.report, options.command, options.title)
    sys.stdout.writelines(record.formatted(options.format))
    is_table = options.format == "table"
    read = [Notice(f"stress from {text}") for term, text in zip(terms, record.loads) if term.from_file]
    unchecked = (f"not checked: {text}" for text in record.unchecked)
    summary = list(map(Notice, [record.headline, *record.events, *unchecked, *record.notes]))
    if record.facts.get("loading"):
        summary.append(Notice(f"loading: {record.facts['loading']}"))
    tell(
        told if is_table else [*read, *(summary if options.format == "csv" else []), *told],
        sys.stdout if is_table else None,
    )
