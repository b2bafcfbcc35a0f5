"""`weightfn export`."""

import argparse
import csv
import math
import shutil
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

import numpy as np

from weightfn.cracks import FAMILIES, SurfaceCrack, ThroughCrack
from weightfn.errors import InputError
from weightfn.extras import require
from weightfn.progress import with_progress
from weightfn.reporting import exports, paper_tables
from weightfn.reporting.notices import Notice
from weightfn.reporting.results import dataset_label
from weightfn.reporting.sources import Sources
from weightfn.stresses.term import total_of
from weightfn.version import __version__
from weightfn.whole_files import drafted

from .feedback import notices, tell
from .options import (
    UNITS,
    Commands,
    add_data_option,
    add_number_list,
    explained,
    require_modest,
    require_writable,
)
from .stress_options import add_stress_options, stress_terms

TENTHS = [n / 10 for n in range(1, 9)]
_NOT_TEXT = (".xls", ".xlsm", ".xlsb", ".ods", ".json", ".pdf", ".npz", ".parquet", ".html", ".docx")
ASPECTS = [0.2, 0.4, 0.6, 0.8, 1.0]
_AXES = (
    "a is the crack's depth and c its half length; t is the thickness.\n"
    "x is depth, and x = a sin(phi) on the front."
)


def _table(tables: Commands, name: str, summary: str, make: Any, example: str) -> argparse.ArgumentParser:
    parser = tables.add_parser(
        name, help=summary, **explained(f"Writes {summary}.\n{_AXES}", f"export {name} {example}")
    )
    add_data_option(parser)
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="text, or a workbook if it ends in .xlsx; default: standard output",
    )
    parser.set_defaults(run=_export, make=make)
    return parser


def _register_influence(tables: Commands) -> None:
    example = "--crack cylinder --direction axial --surface inner --t-over-inner-radius 0.1"
    parser = _table(tables, "influence", "influence coefficients G0 to G4", _influence, example)
    parser.add_argument("--crack", choices=exports.INFLUENCE, default="surface")
    add_number_list(parser, "a_over_c", "a/c")
    add_number_list(parser, "a_over_t", "a/t")
    add_number_list(parser, "c_over_t", "through-wall cracks: c on the inner surface, over t")
    add_number_list(parser, "phi", "angles")
    meaning = "plates: 2c/width, or c/width of a corner crack; default: 0"
    parser.add_argument("--length-over-width", type=float, metavar="RATIO", help=meaning)
    parser.add_argument("--direction", choices=("axial", "circumferential"), help="cylinders; default: both")
    parser.add_argument("--surface", choices=("inner", "outer"), help="cylinders; default: both")
    add_number_list(parser, "t_over_inner_radius", "cylinders")
    add_number_list(parser, "a_over_depth", "embedded cracks: a over the depth of the centre")
    add_number_list(parser, "depth_over_t", "embedded cracks")
    _add_joint(parser)


def _add_joint(parser: argparse.ArgumentParser) -> None:
    add_number_list(parser, "footprint_over_t", "weld toes: the distance from toe to toe, over t")
    add_number_list(parser, "angle", "weld toes: that of the weld's flank, in degrees")


def _register_mk(tables: Commands) -> None:
    summary = "Mk at a weld toe, under membrane and bending"
    parser = _table(tables, "mk", summary, _mk, "--footprint-over-t 1.25 --angle 45")
    add_number_list(parser, "a_over_c", "a/c, where 0 is a long crack")
    add_number_list(parser, "a_over_t", "a/t")
    add_number_list(parser, "phi", "angles on the front")
    _add_joint(parser)


def _register_hole(tables: Commands) -> None:
    parser = _table(
        tables, "hole", "beta at a hole under remote tension, bending and a pin", _hole, "--cracks 2"
    )
    parser.add_argument(
        "--crack", choices=("corner", "surface"), default="corner", help="a surface crack is centred"
    )
    parser.add_argument("--cracks", type=int, choices=(1, 2), default=1, help="one, or two equal ones")
    add_number_list(parser, "a_over_c", "a/c", [0.5, 1.0, 2.0])
    add_number_list(parser, "a_over_t", "a/t")
    add_number_list(parser, "radius_over_t", "R/t", [0.5, 1.0, 2.0])
    add_number_list(parser, "radius_over_width", "R/width, for a central hole; default: 0", [0.0])
    add_number_list(parser, "phi", "angles")


def register(commands: Commands) -> None:
    summary = "write a table for another program, or a paper's own"
    about = explained(
        f"{summary.capitalize()}.\n{_AXES}", "export influence --a-over-c 0.5 --a-over-t 0.2 0.4"
    )
    tables = commands.add_parser("export", help=summary, **about).add_subparsers(
        required=True, metavar="TABLE"
    )
    _register_influence(tables)
    _register_hole(tables)
    _register_mk(tables)

    summary = "an easigrow beta table for a surface crack's deepest point"
    parser = _table(tables, "easigrow", summary, _easigrow, "--thickness 10 --bending 100")
    for name in ("a_over_c", "a_over_t"):
        add_number_list(parser, name, "default: as many as easigrow needs for 1%%")
    parser.add_argument(
        "--thickness", type=float, required=True, help="give easigrow the same as its --forward"
    )
    parser.add_argument("--width", type=float, default=math.inf, help="default: inf")
    meaning = "the stress that beta multiplies; default: that at x = y = 0"
    parser.add_argument("--reference-stress", type=float, metavar="S", help=meaning)
    add_stress_options(parser, FAMILIES[SurfaceCrack])

    parser = _table(
        tables, "kou2020", "Kou's reference factors and D coefficients", _kou, "--modulus-ratio 2"
    )
    add_number_list(parser, "a_over_c", "a/c", ASPECTS)
    add_number_list(parser, "a_over_t", "a/t", TENTHS)
    add_number_list(parser, "modulus_ratio", "grading", [1.0])
    _table(
        tables,
        "li2022",
        "Li's response surfaces, as in Table 3",
        lambda _, sources: paper_tables.li_table(sources),
        "",
    )
    parser = _table(tables, "ma1999", "Ma and Shen's C_nm, as in Table 1", _ma, "--y-over-t 0.5")
    for name, default in (("a", 0.5), ("thickness", 0.5), ("height", 1.0)):
        parser.add_argument(
            f"--{name}-over-width", type=float, default=default, metavar="RATIO", help=f"default: {default}"
        )
    add_number_list(parser, "y_over_t", "points of the front", [*TENTHS, 0.9])


def _over_keys(body: exports.Influence, options: argparse.Namespace, sources: Sources) -> Iterable[str]:
    keys = {
        name: default if (given := getattr(options, name)) is None else np.ravel(given).tolist()
        for name, default in body.keys.items()
    }
    phi = options.phi or body.angles
    require_modest(math.prod(map(len, keys.values())), len(phi) or 2)
    return exports.influence_table(body, keys, phi, sources, with_progress)


def _influence(options: argparse.Namespace, sources: Sources) -> Iterable[str]:
    body = exports.INFLUENCE[options.crack]
    given = {name: getattr(options, name) for other in exports.INFLUENCE.values() for name in other.keys}
    for name in (name for name, value in given.items() if value is not None and name not in body.keys):
        raise InputError(f"--{name.replace('_', '-')} does not apply to --crack {options.crack}")
    if options.phi and not body.angles:
        raise InputError(f"--phi does not apply to --crack {options.crack}")
    return _over_keys(body, options, sources)


def _mk(options: argparse.Namespace, sources: Sources) -> Iterable[str]:
    return _over_keys(exports.MK, options, sources)


def _hole(options: argparse.Namespace, sources: Sources) -> Iterable[str]:
    corner = options.crack == "corner"
    keys = {
        name: getattr(options, name)
        for name in ("a_over_c", "a_over_t", "radius_over_t", "radius_over_width")
    }
    keys["a_over_t"] = options.a_over_t or ([0.05, 0.2, 0.5, 0.8] if corner else [0.05, 0.1, 0.25, 0.4])
    phi = options.phi or [2.5 * corner, 15, 30, 45, 60, 75, 87.5]
    require_modest(math.prod(map(len, keys.values())), len(phi))
    return exports.hole_table(keys, corner, options.cracks, phi, sources, with_progress)


def _kou(options: argparse.Namespace, sources: Sources) -> Iterable[str]:
    require_modest(len(options.a_over_c) * len(options.a_over_t) * len(options.modulus_ratio), 7)
    return paper_tables.kou_table(options.a_over_c, options.a_over_t, options.modulus_ratio, sources)


def _easigrow(options: argparse.Namespace, sources: Sources) -> Iterable[str]:
    terms, units, plate = stress_terms(options), UNITS[options.units], (options.thickness, options.width)
    if not 0 < options.thickness < math.inf:
        raise InputError(f"--thickness {options.thickness:g} must be finite and greater than 0")
    require_modest(len(options.a_over_c or [0]), len(options.a_over_t or [0]))

    def stress(crack: SurfaceCrack) -> Any:
        return total_of(term.on(crack, "") for term in terms)

    reference = options.reference_stress
    if reference is None:
        # Two sizes, as a stress that is written in a or c may have no one value at the surface.
        cracks = [SurfaceCrack(size * plate[0], size**2 * min(plate), *plate) for size in (0.01, 0.02)]
        at_surface = {stress(crack).on(crack)(np.zeros(1), 0.0)[0] for crack in cracks}
        reference = at_surface.pop() if len(at_surface) == 1 else 0.0
    if not 0 < abs(reference) < math.inf:
        raise InputError("beta needs one finite stress other than 0 to refer to; give --reference-stress")
    dataset = sources.dataset("surface")
    notes = [
        f"weightfn, dataset {dataset_label(dataset)}; stress: "
        f"{' + '.join(term.description for term in terms)}",
        f"thickness = {plate[0]:g}, width = {plate[1]:g} {units.length}",
        f"deepest point: K = beta * stress * sqrt(pi a), where stress = {reference:.10g} {units.stress}",
        "give easigrow this thickness as --forward, in its own unit of length",
    ]
    from weightfn.reporting import easigrow  # it needs SciPy, which is slow to load

    return easigrow.BetaTable(plate, stress, reference, dataset).lines(
        options.a_over_c, options.a_over_t, notes
    )


def _ma(options: argparse.Namespace, sources: Sources) -> Iterable[str]:
    block = ThroughCrack(options.a_over_width, 1, options.thickness_over_width, options.height_over_width)
    return paper_tables.ma_table(block, options.y_over_t, sources)


def _write_workbook(lines: Iterable[str], notes: list[str], path: Path) -> None:
    def typed(cell: str) -> float | str | None:
        try:
            return float(cell) if math.isfinite(float(cell)) else cell
        except ValueError:
            return cell or None

    book = require("openpyxl", "excel").Workbook(write_only=True)
    sheet = book.create_sheet("weightfn")
    for row in csv.reader(lines):
        sheet.append([typed(cell) for cell in row])
    about = book.create_sheet("Notes")
    for note in notes:
        about.append([note])
    book.save(path)


def _save(table: IO[str], notes: list[str], path: Path) -> None:
    """CSV has no room for the notes: a program that reads it takes any line for a row."""
    with drafted(path) as draft:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(table, notes, draft)
        else:
            with draft.open("w", encoding="utf-8") as file:
                shutil.copyfileobj(table, file)


def _export(options: argparse.Namespace) -> None:
    """The table is whole before any of it is written, and a long one waits on disk."""
    suffix = options.out.suffix.lower() if options.out else ""
    if suffix in _NOT_TEXT or (suffix == ".xlsx" and options.make is _easigrow):
        kinds = "text, such as .txt" if options.make is _easigrow else ".csv or .xlsx"
        raise InputError(f"--out {options.out.name}: this table cannot be written as {suffix}; use {kinds}")
    require_writable(options)
    sources = Sources(options.data)
    with notices() as told, tempfile.SpooledTemporaryFile(2**24, "w+", encoding="utf-8") as table:
        for line in options.make(options, sources):
            table.write(line)
        table.seek(0)
        made_from = [Notice(f"from the dataset {label}") for label in sources.labels]
        if options.out:
            _save(table, [f"weightfn {__version__}", *map(str, [*made_from, *told])], options.out)
        else:
            shutil.copyfileobj(table, sys.stdout)
    tell([*made_from, *told])
