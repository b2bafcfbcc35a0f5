"""`weightfn sif` and `weightfn solve`."""

import argparse
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from weightfn.api import method_name
from weightfn.arrays import Array
from weightfn.cracks import FAMILIES, HoleCracks
from weightfn.cracks.front import FrontPoints, front_points
from weightfn.errors import InputError
from weightfn.methods import METHODS
from weightfn.methods.base import RESOLUTIONS
from weightfn.pipeline.extras import require
from weightfn.reporting.results import FORMATS, Results
from weightfn.stresses.expression import crack_symbols
from weightfn.stresses.field import Field
from weightfn.stresses.kirsch import kirsch

from .crack_options import add_crack_options, cracks_from, default_points, dimensions
from .options import StressSource, add_data_option, add_number_list, add_stress_options

STEEL_MODULUS = {"MPa": 200_000.0, "ksi": 29_000.0}
Answer = Callable[[Any, Any, FrontPoints, Results], Array]


def _add_sif_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", help="default: the most accurate one")
    parser.add_argument("--resolution", choices=RESOLUTIONS, default="standard", help="fine resolves a/100")
    add_data_option(parser)
    parser.set_defaults(run=_sif)


def _add_solve_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--mesh", help="coarse, standard or fine; default: standard, and fine for a rough stress"
    )
    parser.add_argument("--poisson", type=float, default=0.3, help="default: 0.3")
    parser.add_argument(
        "--vtu", metavar="FILE", type=Path, help="write the mesh and displacements for ParaView"
    )
    parser.add_argument(
        "--inp", metavar="FILE", type=Path, help="write the mesh and load as a deck for CalculiX"
    )
    parser.add_argument("--young", type=float, help="E for those files; default: 200000 MPa or 29000 ksi")
    parser.set_defaults(run=_solve)


def register(commands: Any) -> None:
    for name, summary, add_own in (
        ("sif", "K from a weight function", _add_sif_options),
        ("solve", "K from a fresh finite element solve", _add_solve_options),
    ):
        families = commands.add_parser(name, help=summary, description=summary).add_subparsers(
            required=True, metavar="CRACK"
        )
        for kind, family in FAMILIES.items():
            parser = families.add_parser(family.name, help=(kind.__doc__ or "").partition(". ")[0])
            parser.set_defaults(kind=kind, phi=None, y_over_t=None, side=None, kirsch=None)
            add_crack_options(parser, kind)
            if family.parameter != "x":
                add_number_list(
                    parser, family.parameter.removesuffix("_deg"), "where on the front; default: all along it"
                )
            source = add_stress_options(parser)
            if kind is HoleCracks:
                parser.add_argument("--side", choices=("right", "left"), help="which crack's K")
                source.add_argument(
                    "--kirsch",
                    nargs="+",
                    type=float,
                    metavar="S",
                    help="the plane field of an open hole: the remote stress, and optionally that along y",
                )
            parser.add_argument("--format", choices=FORMATS, default="table")
            parser.add_argument("--plot", metavar="FILE", type=Path, help="a plot, as png, svg or pdf")
            add_own(parser)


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


def _run(options: argparse.Namespace, answer: Answer) -> None:
    plots = require("weightfn.reporting.plots", "plot") if options.plot else None
    for path in filter(None, (getattr(options, name, None) for name in ("plot", "vtu", "inp"))):
        if not path.parent.is_dir() or path.is_dir():
            raise InputError(
                f"cannot write {path}: {'it is a folder' if path.is_dir() else 'its folder does not exist'}"
            )
    if plots:
        plots.require_format(options.plot)
    cracks, source, family = cracks_from(options, options.kind), StressSource(options), FAMILIES[options.kind]
    units, described = source.units, source.description
    if options.kirsch:
        if len(options.kirsch) > 2:
            raise InputError("--kirsch takes the remote stress, and at most one more along y")
        remote = " and transverse ".join(f"{value:g}" for value in options.kirsch)
        described = f"Kirsch's plane field for remote {remote} {units.stress}"
    results = Results(
        family.name,
        family.parameter,
        {"length": units.length, "stress": units.stress, "K": units.k},
        described,
    )
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        for crack in cracks:
            for front in _fronts(options, crack):
                symbols = crack_symbols(crack) | crack_symbols(getattr(crack, "sides", {}).get(front.side))
                stress = kirsch(crack.radius, *options.kirsch) if options.kirsch else source.on(symbols)
                results.add(dimensions(crack), front, answer(crack, stress, front, results) * units.k_factor)
    results.notices += dict.fromkeys(str(warning.message) for warning in caught)
    if plots:
        plots.save_results(results, options.plot)
    sys.stdout.write(results.formatted(options.format))
    if options.format != "table" and source.table:
        print(f"note: stress from {described}", file=sys.stderr)
    for notice in results.all_notices():
        print(f"note: {notice}", file=sys.stdout if options.format == "table" else sys.stderr)


def _sif(options: argparse.Namespace) -> None:
    def answer(crack: Any, stress: Any, front: FrontPoints, results: Results) -> Array:
        results.method = method_name(crack, options.method)
        prepared = METHODS[results.method](crack, front, options.data)
        results.datasets |= {dataset.name: dataset for dataset in prepared._datasets.values()}
        if not prepared.dataset:
            results.accuracy = "none, as this weight function is exact"
        return prepared.sif(stress, options.resolution)

    _run(options, answer)


def _solve(options: argparse.Namespace) -> None:
    direct, files, tasks = (
        require(f"weightfn.{name}", "generate")
        for name in ("pipeline.direct", "reporting.fe_files", "pipeline.sweep.tasks")
    )
    if (options.vtu or options.inp) and len(cracks_from(options, options.kind)) > 1:
        raise InputError("--vtu and --inp write one model; give one size, not a range")
    if options.young is not None and not 0 < options.young < float("inf"):
        raise InputError(f"--young {options.young:g} must be finite and greater than 0")
    tasks.keep_freed_memory()

    def answer(crack: Any, stress: Any, front: FrontPoints, results: Results) -> Array:
        k, body = direct.solve_field(crack, Field(stress), front, options.mesh, options.poisson)
        results.method = f"finite elements, {body.mesh.nodes.size} unknowns, poisson = {options.poisson:g}"
        results.accuracy = (
            "coarse mesh, for a first look" if options.mesh == "coarse" else direct.STATED_ERROR
        )
        cases = body.load_cases(Field(stress)) if options.vtu or options.inp else []
        young = options.young or STEEL_MODULUS[results.units["stress"]]
        for path, write in ((options.vtu, files.write_vtu), (options.inp, files.write_inp)):
            if path:
                write(path, body.mesh, body.material, cases, young)
        return k

    _run(options, answer)
