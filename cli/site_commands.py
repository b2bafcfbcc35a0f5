"""`weightfn sites` and `weightfn study part`."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from weightfn.arrays import Fields
from weightfn.cracks.site import written
from weightfn.errors import InputError
from weightfn.extras import require
from weightfn.reporting.notices import Notice
from weightfn.reporting.tabular import csv_lines, one_line

from .feedback import notices, tell
from .options import (
    UNITS,
    Commands,
    add_output_options,
    explained,
    flag,
    require_writable,
    save_plot,
    whole_number,
)
from .site_options import SITE_KEYS, site_on_solid
from .stress_options import FILE_OPTIONS, RESULT_OPTIONS

if TYPE_CHECKING:
    from weightfn.reading.results.sites import FoundSite

_READING = ("step", "field", "components", "deck", "length_unit", "stress_unit", "stress_scale")
# The close-up reaches this many cells, and at most the way through.
CLOSE_UP_CELLS = 10


def _add_reading(parser: argparse.ArgumentParser, names: tuple[str, ...]) -> None:
    units = "mm or m, with MPa; in (or us), with ksi; default: mm"
    parser.add_argument("--units", type=str.lower, choices=UNITS, default="mm", help=units)
    group = parser.add_argument_group("reading the result")
    for name in names:
        group.add_argument(flag(name), **(RESULT_OPTIONS | FILE_OPTIONS)[name])


def _reading(options: argparse.Namespace) -> Fields:
    given = {name: getattr(options, name, None) for name in (*_READING, *SITE_KEYS)}
    return {name: value for name, value in given.items() if value is not None}


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "sites",
        help="list the peaks of stress on a 3D result's surface",
        **explained(
            "Lists the separate peaks of the stress along a result's surface, highest first.\n"
            "--site N then takes one into any command that has a --stress-file.",
            "sites examples/shaft.frd --count 2",
        ),
    )
    parser.add_argument("result", type=Path, metavar="FILE", help="a 3D result")
    parser.add_argument("--count", type=whole_number(1), default=5, metavar="N", help="at most; default: 5")
    add_output_options(parser, "the part with its stress and its sites", with_report=False)
    _add_reading(parser, _READING)
    parser.set_defaults(run=_sites)


def add_study_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--solid", type=Path, metavar="FILE", help="for `study part`: a STEP or BREP file")
    parser.add_argument("--stress-file", type=Path, metavar="FILE", help="its 3D result, in the same axes")
    _add_reading(parser, (*SITE_KEYS, *_READING))


def has_study_options(options: argparse.Namespace) -> bool:
    return bool(options.solid or options.stress_file or _reading(options))


def study_part(options: argparse.Namespace) -> None:
    if not options.solid:
        raise InputError(
            "`study part` needs the part's STEP or BREP file as --solid; `study shaft` is an example"
        )
    proposing, units = require("weightfn.pipeline.studies.proposing", "generate"), UNITS[options.units]
    with notices() as told:
        site = site_on_solid(options.solid, options.stress_file, _reading(options), units)
        print(proposing.proposed_study(options.solid, units.length, site), end="")
    tell(told)


def _row(number: int, found: "FoundSite") -> Fields:
    place = {key: list(getattr(found.site, key)) for key in SITE_KEYS[1:]}
    return {"site": number, "stress": found.stress, "thickness": found.thickness, **place} | {
        "body": found.body,
        "singular": found.singular,
    }


def _flat(row: Fields) -> Fields:
    pairs = (
        zip([f"{key}_{axis}" for axis in "xyz"], own) if isinstance(own, list) else [(key, own)]
        for key, own in row.items()
    )
    return {key: value for own in pairs for key, value in own}


def _lines(sites: list["FoundSite"], units: dict[str, str]) -> list[str]:
    lines = []
    for number, found in enumerate(sites, 1):
        site = found.site
        lines += [
            f"site {number}: {found.stress:.4g} {units['stress']} at {written(site.at, 7)} {units['at']}",
            f"  into {written(site.axes[0].round(4))}, normal {written(site.axes[2].round(4))}; "
            f"thickness {found.thickness:.4g} {units['thickness']}",
            f"  suspect: {found.caution}"
            if found.singular
            else f"  body: {found.body or 'none of the catalogue fits; use `weightfn study part`'}",
        ]
    return lines


def _sites(options: argparse.Namespace) -> None:
    from weightfn.reading.results.sites import SiteFinder, skin_of
    from weightfn.reading.stresses import opened_result
    from weightfn.reading.tables.numeric import naming

    require_writable(options)
    working = UNITS[options.units]
    with notices() as told, naming(options.result):
        model = opened_result(options.result, units=(working.length, working.stress), **_reading(options))
        skin = skin_of(model.result, model.stress_factor)
        sites = SiteFinder(skin, model.length_factor).peaks(options.count)
    units = {"at": model.unit, "stress": working.stress, "thickness": working.length}
    if options.plot:
        pictures, first = require("weightfn.reporting.part_picture", "plot"), sites[0]
        sound = [found.stress for found in sites if not found.singular]
        scene = pictures.Scene(
            options.result.name,
            skin,
            model.unit,
            [found.site for found in sites],
            stress_unit=working.stress,
            reach=min(CLOSE_UP_CELLS * first._cell, first.thickness / model.length_factor),
            is_numbered=True,
            highest=1.2 * sound[0] if sound and first.stress > 2 * sound[0] else None,
        )
        save_plot(options, pictures.scene_figure(scene))
    rows = [_row(number, found) for number, found in enumerate(sites, 1)]
    if options.format == "json":
        whole = {"result": model.source, "units": units, "notices": list(map(str, told)), "sites": rows}
        print(json.dumps(whole, indent=1))
    elif options.format == "csv":
        flat = [_flat(row) | {f"{name}_unit": unit for name, unit in units.items()} for row in rows]
        sys.stdout.writelines(csv_lines(list(flat[0]), (row.values() for row in flat)))
    else:
        print(one_line(f"result: {model.source}"), *_lines(sites, units), sep="\n")
    tell([Notice(f"stress from {model.source}")] * (options.format == "csv") + told)
