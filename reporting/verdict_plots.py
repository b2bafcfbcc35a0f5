"""A verdict's picture: the failure assessment diagram, and the tolerable depth against length."""

import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from weightfn.assessment.criterion import Criterion
from weightfn.assessment.critical import least_failing_depth
from weightfn.assessment.verdict import Question, loading_line
from weightfn.cracks import Crack, family_of
from weightfn.errors import collected_warnings

from .plots import CAPTION_WIDTH
from .tabular import one_line
from .verdicts import AssessmentRecord

LENGTHS = 14
ACCEPTABLE, NOT_ACCEPTABLE = "#1b7837", "#b3261e"


def draw_diagram(axes: Axes, criterion: Criterion, lr: float, kr: float) -> None:
    """The acceptable region, in axes that reach a point too. A side that is not checked is left open."""
    right, top = 1.12 * max(criterion.lr_max, lr), 1.12 * max(1.0, kr)
    end = criterion.lr_max if criterion.checks_collapse else right
    along = np.union1d(np.linspace(0, end, 200), [1 - 1e-9, 1.0])
    curve = criterion.allowed_kr(along) if criterion.checks_fracture else np.full(len(along), top)
    axes.fill_between(along, curve, color=ACCEPTABLE, alpha=0.1, linewidth=0, label="acceptable")
    if criterion.checks_fracture:
        axes.plot(along, curve, color="k")
    if criterion.checks_collapse:
        axes.plot([end, end], [0, curve[-1]], color="k")
    axes.set(
        xlim=(0, right),
        ylim=(min(0, 1.1 * kr), top),
        xlabel="Lr" + " (not checked)" * (not criterion.checks_collapse),
        ylabel="Kr" + " (not checked)" * (not criterion.checks_fracture),
        title="Failure assessment diagram",
    )
    axes.grid(alpha=0.3)


def draw_tolerable_depths(axes: Axes, crack: Crack, question: Question, span: tuple[float, float]) -> None:
    """Between two half lengths. Where every depth with a K is acceptable, the curve has a gap."""
    lengths, unit = np.geomspace(*span, LENGTHS), question.criterion.material.units[0]
    with collected_warnings():  # of cracks that the user does not have
        depths = [least_failing_depth(crack, question, float(c))[0] for c in lengths]
    label = "the least depth that fails" if np.isfinite(depths).any() else "no such depth within the ranges"
    axes.plot(lengths, depths, "k.-", label=label)
    thickness = family_of(crack).wall_line(crack)[1]
    axes.set(
        xscale="log", xlabel=f"half length c [{unit}]", ylabel=f"depth a [{unit}]", title="Tolerable depth"
    )
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    axes.set_ylim(0, thickness if thickness < math.inf else None)
    axes.grid(alpha=0.3, which="both")


def captioned_figure(size: tuple[float, float], parts: list[str]) -> Figure:
    lines = [line for part in parts for line in textwrap.wrap(one_line(part), CAPTION_WIDTH, max_lines=3)]
    figure = Figure((size[0], size[1] + 0.17 * len(lines)), layout="constrained")
    if lines:
        figure.suptitle("\n".join(lines), x=0.01, ha="left", fontsize=9, parse_math=False)
    return figure


def assessment_figure(record: AssessmentRecord, with_caption: bool) -> Figure:
    point, family = record.point, family_of(record.crack)
    figure, sizes = captioned_figure((10.5, 4.4), record.caption * with_caption), family.lengths(record.crack)
    has_shape = "c" in sizes and not family.is_through
    panels = figure.subplots(1, 1 + has_shape, squeeze=False)[0]
    lr, kr = np.nan_to_num([point.Lr, point.Kr])
    mark = {"color": ACCEPTABLE if point.acceptable else NOT_ACCEPTABLE, "zorder": 3, "clip_on": False}
    draw_diagram(panels[0], point._question.criterion, lr, kr)
    panels[0].plot(*loading_line(point).T, "--", color="C0", label="as the primary stress rises")
    panels[0].plot(lr, kr, "o", label="this flaw", **mark)
    if has_shape:
        c = float(sizes["c"])
        draw_tolerable_depths(panels[1], record.crack, point._question, (c / 5, c * 10))
        panels[1].plot(c, sizes["a"], "o", label="this flaw", **mark)
    for panel in panels:
        panel.legend(fontsize="small")
    return figure
