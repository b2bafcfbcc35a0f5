"""Options that several commands share: numbers and units."""

import argparse
import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from weightfn.arrays import Fields
from weightfn.catalogue.dataset import MANIFEST, read_manifest
from weightfn.errors import DatasetError, InputError
from weightfn.extras import require
from weightfn.whole_files import require_no_overwrite

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# argparse has no public names for these.
Commands: TypeAlias = argparse._SubParsersAction
OptionGroup: TypeAlias = argparse._ActionsContainer

FORMATS = ("table", "csv", "json")
BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130

# Far above real use, so that a slip of the keyboard is refused before it fills the memory.
MAX_RANGE, MAX_LIST, MAX_VALUES = 100_000, 10_000, 10_000_000


@dataclass(frozen=True)
class Units:
    length: str
    stress: str
    k: str
    k_factor: float  # from stress * sqrt(length)


_MM, _INCH = Units("mm", "MPa", "MPa*sqrt(m)", math.sqrt(1e-3)), Units("in", "ksi", "ksi*sqrt(in)", 1.0)
UNITS = {"mm": _MM, "m": Units("m", "MPa", "MPa*sqrt(m)", 1.0), "in": _INCH, "us": _INCH}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def numbers(text: str) -> list[float]:
    """A number, or START:END:COUNT."""
    try:
        if ":" not in text:
            return [float(text)]
        start, end, count = text.split(":")
        if 2 <= int(count) <= MAX_RANGE and math.isfinite(float(end) - float(start)):
            return [float(f"{value:.14g}") for value in np.linspace(float(start), float(end), int(count))]
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(
        f"{text.strip()!r} is not a number, or a range START:END:COUNT of 2 to {MAX_RANGE} values"
    )


class _Extend(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: Any,
        option: str | None = None,
    ) -> None:
        earlier = getattr(namespace, self.dest)
        found = [] if earlier is self.default else earlier
        for part in (part for text in values for part in text.split(",")):
            try:
                found += numbers(part)
            except argparse.ArgumentTypeError as error:
                raise argparse.ArgumentError(self, str(error)) from None
            if len(found) > MAX_LIST:
                raise argparse.ArgumentError(self, f"the limit is {MAX_LIST:,} values in one command")
        setattr(namespace, self.dest, found)


def require_modest(cracks: int, points: int) -> None:
    if cracks * points > MAX_VALUES:
        raise InputError(
            f"{cracks:,} cracks at {points:,} points make {cracks * points:,} values of K, and the limit is "
            f"{MAX_VALUES:,} in one command; ask for fewer, or use weightfn.sif_many"
        )


def explained(description: str, example: str) -> Fields:
    """The settings of a parser whose help ends on a line to paste."""
    epilog = f"example:\n  weightfn {example}".rstrip()
    return {
        "description": description,
        "epilog": epilog,
        "formatter_class": argparse.RawDescriptionHelpFormatter,
    }


def add_number_list(parser: OptionGroup, name: str, meaning: str, default: list[float] | None = None) -> None:
    parser.add_argument(
        flag(name),
        nargs="+",
        action=_Extend,
        default=default,
        metavar="N",
        help=f"{meaning}: values, or START:END:COUNT",
    )


def whole_number(least: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text.strip()!r} is not a whole number of at least {least}")
        return int(text)

    return parse


def add_data_option(parser: OptionGroup, hidden: bool = False) -> None:
    parser.add_argument(
        "--data",
        metavar="DIR",
        type=Path,
        help=argparse.SUPPRESS if hidden else "a folder from `generate --out`; default: the shipped datasets",
    )


def add_output_options(group: OptionGroup, picture: str, with_report: bool = True) -> None:
    group.add_argument("--format", choices=FORMATS, default="table")
    group.add_argument("--plot", metavar="FILE", type=Path, help=f"{picture}, as png, svg or pdf")
    if with_report:
        group.add_argument("--report", metavar="FILE", type=Path, help="one HTML page to check and sign")
        group.add_argument("--title", metavar="TEXT", help="names the part or the flaw on that page")


def save_plot(options: argparse.Namespace, figure: "Figure") -> None:
    require("weightfn.reporting.plots", "plot").save_figure(figure, options.plot)


def _outputs(options: argparse.Namespace) -> dict[str, Path]:
    return {
        name: path
        for name in ("plot", "report", "vtu", "inp", "out")
        if (path := getattr(options, name, None))
    }


def require_no_input(options: argparse.Namespace, inputs: Iterable[str | Path]) -> None:
    """An output never overwrites an input."""
    sources = list(inputs)
    for name, path in _outputs(options).items():
        require_no_overwrite(path, sources, flag(name))


def _named_inputs(options: argparse.Namespace) -> list[Path]:
    """With the files of any dataset that an output would lie in."""
    inputs = [
        getattr(options, name, None) for name in ("flaws", "history", "material", "solid", "result", "deck")
    ]
    inputs.append(getattr(options, "early_reading", {}).get("deck"))
    for given in getattr(options, "given_stresses", ()):
        inputs += [given.value, given.reading.get("deck")]
    for folder in (path.resolve().parent for path in _outputs(options).values()):
        with suppress(DatasetError):
            inputs += [folder / name for name in (MANIFEST, *read_manifest(folder)["files"])]
    return [path for path in inputs if isinstance(path, Path)]


def require_writable(options: argparse.Namespace) -> None:
    """Before any work is done."""
    outputs, report, plot = (
        _outputs(options),
        getattr(options, "report", None),
        getattr(options, "plot", None),
    )
    require_no_input(options, _named_inputs(options))
    for path in outputs.values():
        if not path.parent.is_dir() or path.is_dir():
            raise InputError(
                f"cannot write {path}: {'it is a folder' if path.is_dir() else 'its folder does not exist'}"
            )
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        raise InputError(f"{' and '.join(map(flag, outputs))} each need a file of their own")
    if report and report.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"--report {report.name} must end in .html; print that page to get a PDF")
    if getattr(options, "title", None) and not report:
        raise InputError("--title heads the sheet; add --report FILE.html")
    if plot or report:
        plots = require("weightfn.reporting.plots", "plot")
        if plot:
            plots.require_format(plot)
