"""`weightfn export`."""

import argparse
import math
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from weightfn.catalogue import dataset_of_kind
from weightfn.cracks import SurfaceCrack, ThroughCrack
from weightfn.errors import InputError
from weightfn.reporting import exports
from weightfn.reporting.results import dataset_label
from weightfn.stresses.expression import crack_symbols
from weightfn.stresses.field import Field

from .options import StressSource, add_data_option, add_number_list, add_stress_options

TENTHS = [n / 10 for n in range(1, 9)]
ASPECTS = [0.2, 0.4, 0.6, 0.8, 1.0]


def register(commands: Any) -> None:
    tables = commands.add_parser(
        "export", help="write a table for another program, or a paper's own"
    ).add_subparsers(required=True, metavar="TABLE")

    def table(
        name: str, summary: str, make: Any, aspects: list[float] | None = None, depths: list[float] = TENTHS
    ) -> Any:
        parser = tables.add_parser(name, help=summary, description=summary)
        add_data_option(parser)
        parser.add_argument("--out", type=Path, metavar="FILE", help="default: standard output")
        if aspects:
            add_number_list(parser, "a_over_c", "a/c", aspects)
            add_number_list(parser, "a_over_t", "a/t", depths)
        parser.set_defaults(run=_export, make=make)
        return parser

    parser = table(
        "influence", "influence coefficients G0 to G4", _influence, [*ASPECTS, 2.0], [0.0, *TENTHS]
    )
    parser.add_argument("--crack", choices=("surface", "corner"), default="surface")
    parser.add_argument(
        "--length-over-width",
        type=float,
        default=0.0,
        metavar="RATIO",
        help="2c/width, or c/width of a corner crack; default: 0",
    )
    add_number_list(parser, "phi", "angles")

    parser = table(
        "easigrow",
        "an easigrow beta table for a surface crack's deepest point",
        _easigrow,
        [0.1, *ASPECTS, 1.5, 2.0],
        [0.01, 0.05, *TENTHS],
    )
    parser.add_argument("--thickness", type=float, required=True)
    parser.add_argument("--width", type=float, default=math.inf, help="default: inf")
    parser.add_argument(
        "--reference-stress",
        type=float,
        metavar="S",
        help="the stress that beta multiplies; default: that at x = y = 0",
    )
    add_stress_options(parser)

    parser = table(
        "kou2020",
        "Kou's reference factors and D coefficients",
        lambda o: exports.kou_table(o.a_over_c, o.a_over_t, o.modulus_ratio, o.data),
        ASPECTS,
    )
    add_number_list(parser, "modulus_ratio", "grading", [1.0])
    table("li2022", "Li's response surfaces, as in Table 3", lambda o: exports.li_table(o.data))
    parser = table("ma1999", "Ma and Shen's C_nm, as in Table 1", _ma)
    for name, default in (("a", 0.5), ("thickness", 0.5), ("height", 1.0)):
        parser.add_argument(
            f"--{name}-over-width", type=float, default=default, metavar="RATIO", help=f"default: {default}"
        )
    add_number_list(parser, "y_over_t", "points of the front", [*TENTHS, 0.9])


def _influence(options: argparse.Namespace) -> str:
    corner = options.crack == "corner"
    phi = options.phi or [2.5, 15, 30, 45, 60, 75, 87.5 if corner else 90]
    return exports.influence_table(
        corner, options.a_over_c, options.a_over_t, phi, options.length_over_width, options.data
    )


def _easigrow(options: argparse.Namespace) -> str:
    source, plate, reference = (
        StressSource(options),
        (options.thickness, options.width),
        options.reference_stress,
    )
    if not 0 < options.thickness < math.inf:
        raise InputError(f"--thickness {options.thickness:g} must be finite and greater than 0")

    def stress(crack: SurfaceCrack) -> Any:
        return source.on(crack_symbols(crack))

    if reference is None:
        # Two sizes, as a stress that is written in a or c may have no one value at the surface.
        cracks = [SurfaceCrack(size * plate[0], size**2 * min(plate), *plate) for size in (0.1, 0.2)]
        at_surface = {Field(stress(crack))(np.zeros(1), 0.0)[0] for crack in cracks}
        reference = at_surface.pop() if len(at_surface) == 1 else 0.0
    if not 0 < abs(reference) < math.inf:
        raise InputError("beta needs one finite stress other than 0 to refer to; give --reference-stress")
    notes = [
        f"weightfn, dataset {dataset_label(dataset_of_kind('surface', options.data))}; stress: "
        f"{source.description}",
        f"thickness = {plate[0]:g}, width = {plate[1]:g} {source.units.length}",
        "deepest point: K = beta * stress * sqrt(pi a), "
        f"where stress = {reference:.10g} {source.units.stress}",
    ]
    return exports.beta_table(
        options.a_over_c, options.a_over_t, plate, stress, reference, notes, options.data
    )


def _ma(options: argparse.Namespace) -> str:
    block = ThroughCrack(options.a_over_width, 1, options.thickness_over_width, options.height_over_width)
    return exports.ma_table(block, options.y_over_t, options.data)


def _export(options: argparse.Namespace) -> None:
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        text = options.make(options)
    if options.out:
        options.out.write_text(text, "utf-8")
    else:
        sys.stdout.write(text)
    for notice in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"note: {notice}", file=sys.stderr)
