"""`weightfn generate`, `study`, `datasets`, `verify` and `report`."""

import argparse
import json
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from weightfn.catalogue import SHIPPED, datasets
from weightfn.errors import DatasetWarning, InputError
from weightfn.extras import require
from weightfn.pipeline.studies.builtin import BUILT_IN
from weightfn.reporting.results import dataset_label, error_lines
from weightfn.whole_files import write_whole

from . import site_commands
from .feedback import notices, tell
from .options import Commands, add_data_option, explained, require_writable, whole_number


def _without_caveats(run: Callable[[argparse.Namespace], Any]) -> Callable[[argparse.Namespace], Any]:
    """For a command that measures datasets, and so states their faults itself."""

    def quiet(options: argparse.Namespace) -> int | None:
        with warnings.catch_warnings(action="ignore", category=DatasetWarning):
            return run(options)

    return quiet


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "generate",
        help="run studies by FE and write their datasets",
        **explained(
            "Runs studies by finite elements, and writes a dataset for each.\n"
            "A stopped run is finished by the same command, from its cache.",
            "generate surface --quick --out out",
        ),
    )
    parser.add_argument(
        "names",
        nargs="*",
        metavar="STUDY",
        help=f"a TOML file or one of {', '.join(BUILT_IN)}; default: those of the shipped datasets",
    )
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="writes DIR/<study>/, and caches solves in DIR"
    )
    parser.add_argument(
        "--quick", action="store_true", help="the same ranges with few solves and a coarse mesh"
    )
    parser.add_argument(
        "--jobs",
        type=whole_number(1),
        metavar="N",
        help="local workers; default: what cores and memory allow",
    )
    meaning = "first fill the cache from the datasets in DIR, or the shipped ones"
    parser.add_argument("--reuse", nargs="?", const=SHIPPED, type=Path, metavar="DIR", help=meaning)
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    parser.add_argument(
        "--dry-run", action="store_true", help="print the solves, time and memory; draw a section or a part"
    )
    parser.set_defaults(run=_generate)

    parser = commands.add_parser(
        "study",
        help="print a built-in study file, to copy and change",
        **explained(
            "Prints a built-in study file, or with `part` one for a site of your own solid.\n"
            "Save it, change it, and give it to `weightfn generate`.",
            "study embedded",
        ),
    )
    parser.add_argument("name", choices=[*BUILT_IN, "part"])
    site_commands.add_study_options(parser)
    parser.set_defaults(run=_study)

    parser = commands.add_parser(
        "datasets",
        help="list versions, ranges and measured errors",
        **explained(
            "Lists each dataset with its ranges.\nThe errors were measured on cracks that its fit never saw.",
            "datasets",
        ),
    )
    add_data_option(parser)
    parser.add_argument("--format", choices=("table", "json"), default="table")
    parser.set_defaults(run=_list)

    parser = commands.add_parser(
        "verify",
        help="check hashes, refit, re-solve samples, and compare datasets",
        **explained(
            "Checks that datasets are whole, and that they follow from this code.\n"
            "It exits with status 1 if any check fails.",
            "verify plane",
        ),
    )
    parser.add_argument("names", nargs="*", metavar="DATASET", help="default: all")
    add_data_option(parser)
    parser.add_argument(
        "--samples",
        type=whole_number(0),
        default=2,
        metavar="N",
        help="geometries to solve again per dataset; default: 2",
    )
    parser.add_argument("--seed", type=whole_number(0), default=0, help="chooses the samples")
    parser.add_argument(
        "--against",
        nargs="?",
        const=SHIPPED,
        type=Path,
        metavar="DIR",
        help="also compare K with the datasets in DIR, or the shipped ones",
    )
    parser.add_argument(
        "--tolerance", type=float, default=0.5, metavar="PERCENT", help="for --against; default: 0.5"
    )
    parser.set_defaults(run=_verify)

    parser = commands.add_parser(
        "report",
        help="write one self-contained HTML page about the datasets",
        **explained(
            "Writes one HTML page about the datasets.\nIt opens with a summary of their ranges and errors.",
            "report --out report.html",
        ),
    )
    add_data_option(parser)
    parser.add_argument(
        "--out", type=Path, default=Path("report.html"), metavar="FILE", help="default: report.html"
    )
    parser.set_defaults(run=_report)


def _study(options: argparse.Namespace) -> None:
    if options.name == "part":
        site_commands.study_part(options)
    elif site_commands.has_study_options(options):
        raise InputError(f"'{options.name}' is a built-in study; a solid and a site go with `study part`")
    else:
        print(BUILT_IN[options.name].read_text("utf-8"), end="")


@_without_caveats
def _generate(options: argparse.Namespace) -> None:
    study, generate = (
        require(f"weightfn.pipeline.{name}", "generate") for name in ("studies.parsing", "generate")
    )
    names = options.names or [kind for kind in study.RECIPES if kind in BUILT_IN]
    with notices() as told:
        studies = [study.load_study(name, options.quick) for name in names]
    tell(told)
    studies = generate.with_earlier_solves(studies, options.out, options.reuse)
    if options.reuse:
        generate.reuse_datasets(studies, options.reuse, options.out)
    if options.dry_run:
        generate.dry_run(studies, options.out, options.jobs)
        for one in (one for one in studies if one.kind in ("section", "part")):
            picture = options.out / f"{one.name}.png"
            for line in require("weightfn.reporting.section_picture", "generate").save_section(one, picture):
                print(f"{one.name}: {line}")
            print(f"{one.name}: drew the {one.kind} and its crack in {picture}")
    else:
        generate.generate(studies, options.out, options.jobs, options.scheduler)


def _list(options: argparse.Namespace) -> None:
    found = datasets(options.data)
    if options.format == "json":
        json.dump({name: dataset.manifest for name, dataset in found.items()}, sys.stdout, indent=1)
        print()
        return
    for dataset in found.values():
        print(f"{dataset_label(dataset)}, poisson = {dataset.manifest['poisson']:g}")
        print(
            "  ranges: "
            + ", ".join(f"{axis} {low:g}..{high:g}" for axis, (low, high) in dataset.ranges.items())
        )
        print("".join(f"  error:  {line}\n" for line in error_lines(dataset)))
    print(
        "Errors are against fresh solves of cracks that the fit never saw, "
        "over the largest K that |stress| gives on the front."
    )


@_without_caveats
def _verify(options: argparse.Namespace) -> int:
    if not options.tolerance >= 0:
        raise InputError(f"--tolerance {options.tolerance:g} must be 0 or more")
    verify, passed = require("weightfn.pipeline.publishing.verify", "generate"), True
    for check in verify.checks(
        options.data, options.names, options.samples, options.seed, options.against, options.tolerance / 100
    ):
        print(f"{'ok      ' if check.passed else 'MISMATCH'}  {check.dataset}: {check.finding}", flush=True)
        passed &= check.passed
    return 0 if passed else 1


@_without_caveats
def _report(options: argparse.Namespace) -> None:
    require_writable(options)
    page = require("weightfn.reporting.report", "generate").report_page(datasets(options.data))
    write_whole(options.out, page.encode())
    print(f"wrote {options.out}")
