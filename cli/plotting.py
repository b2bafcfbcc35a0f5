"""`--plot` and `--report`: gathers the further values of K that a smooth curve needs."""

import argparse
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from weightfn.cracks import Crack, family_of
from weightfn.cracks.base import EllipticalCrack
from weightfn.cracks.front import FrontPoints, front_points
from weightfn.errors import InputError
from weightfn.extras import require
from weightfn.reporting.results import Results
from weightfn.stresses.term import as_stress

from .answers import Answers
from .crack_options import default_points, dimensions
from .options import save_plot

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FRONT_POINTS, DEPTHS = 91, 14


def _along_front(crack: EllipticalCrack, answers: Answers, factor: float, curves: Results) -> None:
    for side in dict.fromkeys(front.side for _, front, _ in answers.results.blocks):
        even = default_points(crack, side) or []
        front = FrontPoints(np.linspace(even[0], even[-1], FRONT_POINTS), side)
        curves.add(dimensions(crack), front, answers.k(crack, front) * factor)


def _toward_the_tip(crack: Any, answers: Answers, factor: float, curves: Results) -> None:
    """A plane crack has one K, so it is shown among those of shorter ones."""
    for share in np.linspace(0, 1, DEPTHS + 1)[1:] ** 2:
        with suppress(InputError):  # a dataset or a table need not reach to the shortest
            shorter = replace(crack, a=crack.a * share)
            front = front_points(shorter)
            curves.add(dimensions(shorter), front, answers.k(shorter, front) * factor)


def _figure(cracks: list[Any], answers: Answers, factor: float, with_caption: bool) -> "Figure":
    results, crack = answers.results, cracks[-1]
    curves = replace(results, blocks=[], magnifications=[])
    if len(cracks) == 1 and (family_of(crack).is_plane or not family_of(crack).has_tips):
        with suppress(InputError):  # li2022 has K at its two tips only
            (_toward_the_tip if family_of(crack).is_plane else _along_front)(crack, answers, factor, curves)
    stresses = answers.stresses(crack, results.blocks[-1][1].side)
    plots = require("weightfn.reporting.plots", "plot")
    return plots.results_figure(results, curves if curves.blocks else results, crack, stresses, with_caption)


def plot(options: argparse.Namespace, cracks: list[Crack], answers: Answers, factor: float) -> None:
    save_plot(options, _figure(cracks, answers, factor, True))


def write_sheet(options: argparse.Namespace, cracks: list[Crack], answers: Answers, factor: float) -> None:
    sheets, results = require("weightfn.reporting.sheet_contents", "plot"), answers.results
    total = answers.stresses(cracks[-1], results.blocks[-1][1].side)[0]
    sheet = sheets.k_sheet(results, as_stress(total).source_files, _figure(cracks, answers, factor, False))
    sheet.write(options.report, options.command, options.title)
