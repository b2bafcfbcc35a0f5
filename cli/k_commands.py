"""`weightfn sif` and `weightfn solve`."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from weightfn.cracks import FAMILIES, Crack, family_of
from weightfn.cracks.family import Family
from weightfn.cracks.front import FrontPoints, front_points
from weightfn.cracks.options import option_fields
from weightfn.errors import DatasetError, InputError, each_warning_once
from weightfn.methods.base import RESOLUTIONS
from weightfn.progress import with_progress
from weightfn.reporting.notices import Notice
from weightfn.reporting.results import Results

from .answers import Answers, BySolve, ByWeightFunction
from .crack_options import add_family_parsers, crack_makers, default_points, dimensions
from .feedback import notices, tell
from .options import (
    BAD_INPUT,
    UNITS,
    Commands,
    OptionGroup,
    add_data_option,
    add_number_list,
    add_output_options,
    require_modest,
    require_writable,
)
from .plotting import plot, write_sheet
from .stress_options import add_stress_options, described_on, stress_terms

MOST_REFUSALS = 10


def _add_sif_options(group: OptionGroup, family: Family) -> None:
    methods = f"{' or '.join(family.methods)}; default: the most accurate one"
    group.add_argument("--method", help=methods if len(family.methods) > 1 else argparse.SUPPRESS)
    fine = "fine looks for features as small as a/100" if not family.has_tips else argparse.SUPPRESS
    group.add_argument("--resolution", choices=RESOLUTIONS, default="standard", help=fine)
    add_data_option(group)


def _add_solve_options(group: OptionGroup, family: Family) -> None:
    group.add_argument(
        "--mesh", help="coarse, standard or fine; default: standard, and fine for a rough stress"
    )
    group.add_argument("--poisson", type=float, help="default: 0.3")
    group.add_argument(
        "--backend", help="cholmod (the quick default) or scikit-fem (its own forms and solver)"
    )
    group.add_argument(
        "--vtu", metavar="FILE", type=Path, help="write the mesh and displacements for ParaView"
    )
    group.add_argument(
        "--inp", metavar="FILE", type=Path, help="write the mesh and load as a deck for CalculiX"
    )
    group.add_argument("--young", type=float, help="E for those files; default: 200000 MPa or 29000 ksi")
    add_data_option(group, hidden=not family.solve_needs_data)
    if "part" in option_fields(family):
        meaning = "instead of --part and --data: a STEP or BREP file, with --at and --normal, or --site"
        group.add_argument("--solid", metavar="FILE", type=Path, help=meaning)


def register(commands: Commands, only: str) -> None:
    for name, summary, add_own, answers in (
        ("sif", "K from a weight function", _add_sif_options, ByWeightFunction),
        ("solve", "K from a fresh finite element solve", _add_solve_options, BySolve),
    ):
        for parser, family in add_family_parsers(commands, name, summary) if only in ("", name) else ():
            parser.set_defaults(phi=None, y_over_t=None, side=None, report=None, run=_run, answers=answers)
            add_stress_options(parser, family)
            group = parser.add_argument_group("the result")
            if not family.has_tips:
                meaning = "where on the front; default: all along it"
                add_number_list(group, family.parameter.removesuffix("_deg"), meaning)
            if family.has_sides:
                group.add_argument("--side", choices=("right", "left"), help="which crack's K")
            add_output_options(group, "the stress beside K", with_report=name == "sif")
            add_own(group, family)


def fronts_of(options: argparse.Namespace, crack: Crack) -> list[FrontPoints]:
    if options.phi or options.y_over_t:
        return [front_points(crack, options.phi, options.y_over_t, options.side)]
    fronts, sides = [], [name or None for name in family_of(crack).sides(crack)]
    for side in [options.side] if options.side else sides:
        # Naming no point first lets an uncracked side be refused by name.
        at = default_points(crack, side or "") if side in sides else [0.0]
        if getattr(options, "method", None) == "li2022" and at:
            at = [at[0], at[-1]]
        fronts.append(
            front_points(crack, side=side, **({FAMILIES[options.kind].parameter: at} if at else {}))
        )
    return fronts


def _answer_each(
    options: argparse.Namespace, answers: Answers, makers: list[tuple[str, Callable[[], Crack]]]
) -> tuple[list[Crack], list[str]]:
    """The cracks that have a K, and why the others have none."""
    cracks, refusals, factor = [], list[tuple[str, str]](), UNITS[options.units].k_factor
    for sizes, make in with_progress(makers):
        try:
            crack = make()
            parts = [part for front in fronts_of(options, crack) for part in answers.parts(front)]
            blocks = [(dimensions(crack), part, answers.k(crack, part) * factor) for part in parts]
        except InputError as error:
            if len(makers) == 1 or isinstance(error, DatasetError):
                raise
            refusals.append((sizes, str(error)))
            continue
        answers.results.blocks += blocks
        if family_of(crack).plain(crack):
            answers.results.magnifications += [answers.mk(crack, part, k / factor) for _, part, k in blocks]
        cracks.append(crack)
    if not cracks:
        raise InputError(refusals[0][1])
    told = [f"no K for {sizes}: {why}" for sizes, why in refusals[:MOST_REFUSALS]]
    rest = [sizes for sizes, _ in refusals[MOST_REFUSALS:]]
    return cracks, told + ([f"no K for {len(rest)} more, from {rest[0]} to {rest[-1]}"] if rest else [])


def _run(options: argparse.Namespace) -> int:
    require_writable(options)
    family, units = FAMILIES[options.kind], UNITS[options.units]
    with notices() as told, each_warning_once():
        makers = crack_makers(options, units.length)
        require_modest(len(makers), len(options.phi or options.y_over_t or [0]))
        terms = stress_terms(options)
        labels = {"length": units.length, "stress": units.stress, "K": units.k}
        results = Results(family.name, family.parameter, labels, [term.description for term in terms])
        answers: Answers = options.answers(options, terms, results, len(makers))
        cracks, refusals = _answer_each(options, answers, makers)
        results.terms = described_on(cracks[-1], results.blocks[-1][1].side, terms, units.stress)
    results.notices += [*told, *(Notice(refusal, True) for refusal in refusals if options.report)]
    with notices():  # the same were told for the numbers
        if options.plot:
            plot(options, cracks, answers, units.k_factor)
        if options.report:
            write_sheet(options, cracks, answers, units.k_factor)
    sys.stdout.writelines(results.formatted(options.format))
    read = [
        Notice(f"stress from {text}")
        for term, text in zip(terms, results.terms)
        if term.from_file or "faces" in text
    ]
    is_table = options.format == "table"
    shown = [notice for notice in results.all_notices() if notice.text not in refusals]
    tell(shown if is_table else read + shown, sys.stdout if is_table else None)
    for refusal in refusals:
        print(f"weightfn: error: {refusal}", file=sys.stderr)
    return BAD_INPUT if refusals else 0
