"""`weightfn sif` and `weightfn solve`."""

import argparse
import sys
from pathlib import Path
from typing import Any

from weightfn.cracks import FAMILIES
from weightfn.cracks.family import Family
from weightfn.cracks.front import FrontPoints, front_points
from weightfn.errors import InputError
from weightfn.extras import require
from weightfn.methods.base import RESOLUTIONS
from weightfn.reporting.results import FORMATS, Results

from .answers import Answers, BySolve, ByWeightFunction
from .crack_options import add_crack_options, cracks_from, default_points, dimensions
from .feedback import notices, with_progress
from .options import UNITS, add_data_option, add_number_list, explained, require_modest
from .plotting import plot
from .stress_options import add_stress_options, stress_terms


def _add_sif_options(group: Any, family: Family) -> None:
    methods = f"{' or '.join(family.methods)}; default: the most accurate one"
    group.add_argument("--method", help=methods if len(family.methods) > 1 else argparse.SUPPRESS)
    fine = "fine looks for features as small as a/100" if family.parameter != "x" else argparse.SUPPRESS
    group.add_argument("--resolution", choices=RESOLUTIONS, default="standard", help=fine)
    add_data_option(group)


def _add_solve_options(group: Any, family: Family) -> None:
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


def register(commands: Any) -> None:
    for name, summary, add_own, answers in (
        ("sif", "K from a weight function", _add_sif_options, ByWeightFunction),
        ("solve", "K from a fresh finite element solve", _add_solve_options, BySolve),
    ):
        first = next(iter(FAMILIES.values()))
        about = explained(
            f"{summary}. For a surface crack:\n{first.axes}", f"{name} {first.name} {first.example}"
        )
        families = commands.add_parser(name, help=summary, **about).add_subparsers(
            required=True, metavar="CRACK"
        )
        for kind, family in FAMILIES.items():
            about = explained(
                family.axes, f"{name if family.methods else 'solve'} {family.name} {family.example}"
            )
            parser = families.add_parser(
                family.name,
                help=(kind.__doc__ or "").partition(". ")[0],
                usage="%(prog)s SIZES STRESS [OPTIONS]",
                **about,
            )
            parser.set_defaults(kind=kind, phi=None, y_over_t=None, side=None, run=_run, answers=answers)
            add_crack_options(parser.add_argument_group("sizes (each may be a range, START:END:COUNT)"), kind)
            add_stress_options(parser, family)
            group = parser.add_argument_group("the result")
            if family.parameter != "x":
                add_number_list(
                    group, family.parameter.removesuffix("_deg"), "where on the front; default: all along it"
                )
            if hasattr(kind, "sides"):
                group.add_argument("--side", choices=("right", "left"), help="which crack's K")
            group.add_argument("--format", choices=FORMATS, default="table")
            group.add_argument(
                "--plot", metavar="FILE", type=Path, help="the stress beside K, as png, svg or pdf"
            )
            add_own(group, family)


def _fronts(options: argparse.Namespace, crack: Any) -> list[FrontPoints]:
    if options.phi or options.y_over_t:
        return [front_points(crack, options.phi, options.y_over_t, options.side)]
    fronts = []
    for side in [options.side] if options.side else getattr(crack, "sides", [None]):
        # Naming no point first lets an uncracked side be refused by name.
        at = default_points(crack, side or "") if side in getattr(crack, "sides", [None]) else [0.0]
        if getattr(options, "method", None) == "li2022" and at:
            at = [at[0], at[-1]]
        fronts.append(
            front_points(crack, side=side, **({FAMILIES[options.kind].parameter: at} if at else {}))
        )
    return fronts


def _require_writable(options: argparse.Namespace) -> None:
    for path in filter(None, (getattr(options, name, None) for name in ("plot", "vtu", "inp"))):
        if not path.parent.is_dir() or path.is_dir():
            raise InputError(
                f"cannot write {path}: {'it is a folder' if path.is_dir() else 'its folder does not exist'}"
            )
    if options.plot:
        require("weightfn.reporting.plots", "plot").require_format(options.plot)


def _run(options: argparse.Namespace) -> None:
    _require_writable(options)
    family, units = FAMILIES[options.kind], UNITS[options.units]
    with notices() as told:
        cracks = cracks_from(options, options.kind, units.length)
        require_modest(len(cracks), len(options.phi or options.y_over_t or [0]))
        terms = stress_terms(options)
        labels = {"length": units.length, "stress": units.stress, "K": units.k}
        results = Results(family.name, family.parameter, labels, [term.description for term in terms])
        answers: Answers = options.answers(options, terms, results, len(cracks))
        work = [
            (crack, part)
            for crack in cracks
            for front in _fronts(options, crack)
            for part in answers.parts(front)
        ]
        for crack, front in with_progress(work):
            results.add(dimensions(crack), front, answers.k(crack, front) * units.k_factor)
    results.notices += told
    if options.plot:
        with notices():  # the same were told for the numbers
            plot(options.plot, cracks, answers, units.k_factor)
    sys.stdout.writelines(results.formatted(options.format))
    for term in terms if options.format != "table" else []:
        if term.from_file or "faces" in term.description:
            print(f"note: stress from {term.description}", file=sys.stderr)
    for notice in results.all_notices():
        print(f"note: {notice}", file=sys.stdout if options.format == "table" else sys.stderr)
