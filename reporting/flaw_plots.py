"""A list's pictures, and its sheet."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter

from weightfn.arrays import Array
from weightfn.assessment.critical import least_failing_depth
from weightfn.errors import InputError, collected_warnings

from .flaw_files import shown
from .flaw_lists import ListRecord
from .notices import Notice
from .sheets import MOST_ROWS, OF_A_VERDICT, OF_GROWTH, OF_K, Sheet
from .tabular import one_line
from .verdict_plots import ACCEPTABLE, NOT_ACCEPTABLE, captioned_figure, draw_diagram
from .wording import axes_text, heading

LENGTHS, MOST_CURVES, MOST_RANKED, MOST_DRAWN = 10, 4, 15, 20_000
COLOURS, OTHERS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7"), "0.55"
# The curves of the two surfaces of a wall all but coincide, so later ones let earlier ones show through.
DASHES = ("-", (0, (6, 3)), (0, (3, 3)), (0, (1.5, 3)), "")
_RANKED = {
    "cycles": ("The shortest lives", "life [cycles]"),
    "years": ("The shortest lives", "life [years]"),
    "reserve": ("The smallest reserves", "reserve factor on the primary stress"),
    "size_factor": ("Nearest to their critical size", "critical size over today's size"),
    "K": ("The largest K", "K"),
}


def _drawn(record: ListRecord, rows: Array) -> Array:
    """Of very many rows, an even share and the worst."""
    worst = np.intersect1d(rows, record.ranking[: MOST_DRAWN // 10])
    return np.union1d(rows[:: 1 + len(rows) // MOST_DRAWN], worst)


@lru_cache(maxsize=MOST_CURVES)  # a sheet and a picture draw the same
def _tolerable(record: ListRecord, row: int, lengths: tuple[float, ...]) -> Array:
    """The least depth that fails at any moment, in the body of this row."""
    try:
        with collected_warnings():  # of cracks that the user does not have
            crack, questions = record.sizes.crack(row), record.questions_of(row)
            depths = [[least_failing_depth(crack, own, float(c))[0] for c in lengths] for own in questions]
    except InputError:
        depths = []
    return np.fmin.reduce(np.array([[math.nan] * len(lengths), *depths]))


def _bodies(record: ListRecord) -> list[tuple[str, Array]]:
    """The rows that share a curve, the largest group first; each with what sets it apart."""
    sizes, values = record.sizes, record.sizes.values
    rows = np.flatnonzero((sizes.faults == "") & np.isfinite(values["c"]))
    names = [name for name in sizes.options if name not in ("a", "c")]
    varying = [name for name in names if len(rows) and (values[name][rows] != values[name][rows[0]]).any()]
    groups = sorted(sizes.split(rows, [values[name][rows] for name in varying]), key=len, reverse=True)

    def told(row: int) -> str:
        own = ((name.replace("_", " "), values[name][row]) for name in varying)
        return ", ".join(one if isinstance(one, str) else f"{name} {one:.4g}" for name, one in own)

    rest = (
        [("other bodies, with no curve", np.concatenate(groups[MOST_CURVES:]))]
        if groups[MOST_CURVES:]
        else []
    )
    return [(told(own[0]), own) for own in groups[:MOST_CURVES]] + rest


def _draw_sizes(axes: Axes, record: ListRecord) -> None:
    values, measures, unit = record.sizes.values, record.sizes.family.measures, record.flaws.unit
    across = 1 / measures.get("length", ("c", 1))[1]
    word = "depth" if "depth" in measures else "height"
    down, bodies = 1 / measures.get(word, ("a", 1))[1], _bodies(record)
    fails = np.zeros(len(record), bool) if record.fails is None else record.fails & record.answers.is_judged
    is_combined, is_left = np.arange(len(record)) >= len(record.flaws), ~record.answers.is_judged
    marks = {
        "a flaw": ("o", ~fails & ~is_combined & ~is_left),
        "a combined flaw": ("s", ~fails & is_combined & ~is_left),
        "not acceptable today": ("X", fails),
        "not judged": ("$?$", is_left),
    }
    every = np.concatenate([np.zeros(0, int), *(rows for _, rows in bodies)])
    c, handles = values["c"][every] if len(every) else np.ones(1), []
    lengths, size = np.geomspace(c.min() / 1.3, c.max() * 1.3, LENGTHS), 26 if len(every) < 300 else 6
    for (label, rows), colour, dashes in zip(bodies, (*COLOURS, OTHERS), DASHES):
        depths = _tolerable(record, int(rows[0]), tuple(lengths)) if colour != OTHERS else lengths * np.nan
        axes.plot(
            across * lengths, down * depths, marker=".", ls=dashes, markersize=3, color=colour, zorder=4
        )
        if label or np.isfinite(depths).any():
            style: Any = dashes if np.isfinite(depths).any() else ""
            handles.append(
                Line2D([], [], color=colour, ls=style, marker=".", label=label or "the least that fails")
            )
        for marker, is_own in marks.values():
            own = _drawn(record, rows[is_own[rows]])
            edge = (
                {"edgecolors": "k", "linewidths": 0.5 if size > 6 else 0.15}
                if marker == "X"
                else {"linewidths": 0}
            )
            points = across * values["c"][own], down * values["a"][own]
            axes.scatter(
                *points, size * (1 if marker == "o" else 2), colour, marker=marker, alpha=0.8, **edge
            )
    handles += [
        Line2D([], [], color="0.3", ls="", marker=marker, mew=0, markersize=7, label=label)
        for label, (marker, is_own) in marks.items()
        if is_own[every].any()
    ]
    axes.set(
        xscale="log",
        ylim=0,
        xlabel=f"{'length 2c' if across == 2 else 'c'} [{unit}]",
        ylabel=f"{word} {'2a' if down == 2 else 'a'} [{unit}]",
        title="The flaws, and the least depth that fails" if record.questions else "The flaws",
    )
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if lengths[-1] < 1000 * lengths[0] else (1,)))
    axes.xaxis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())
    axes.grid(alpha=0.3, which="both")
    if handles:
        legend = axes.legend(
            handles=handles,
            fontsize="x-small",
            loc="upper center",
            bbox_to_anchor=(0.5, -0.17),
            ncols=3,
            frameon=False,
        )
        for text in legend.get_texts():
            text.set_parse_math(False)


def _draw_ranking(axes: Any, record: ListRecord) -> None:
    name, rows, columns = record.ranked_by, record.ranking[:MOST_RANKED], record.answers.columns
    values, (title, label) = columns[name][rows], _RANKED[name]
    longest = values[np.isfinite(values)].max(initial=0) or 1
    fails = np.zeros(len(rows), bool) if record.fails is None else record.fails[rows]
    places = np.arange(len(rows))
    axes.barh(places, np.minimum(values, longest), color=np.where(fails, NOT_ACCEPTABLE, COLOURS[0]))
    for place, row, value, is_failing in zip(places, rows, values, fails):
        stop = str(columns["stop"][row]) if "stop" in columns else ""
        text = "at least " * (stop in ("range", "cycles")) + shown(name, value)
        text = "no end" if value == math.inf else text + f", {stop}" * (stop not in ("", "cycles"))
        colour = NOT_ACCEPTABLE if is_failing else "k"
        axes.text(min(value, longest), place, f" {text}", va="center", fontsize="x-small", color=colour)
    if name in ("reserve", "size_factor"):
        axes.axvline(1, color="0.6", linewidth=0.8, linestyle=":")
    names = [one_line(record.name_of(row)) for row in rows.tolist()]
    axes.set_yticks(places, names, fontsize="x-small", parse_math=False)
    unit = f" [{record.units[name]}]" if name in record.units else ""
    axes.set(xlim=(min(0, values.min()), 1.3 * longest), ylim=(max(len(rows), 5) - 0.4, -0.6))
    axes.set(xlabel=label + unit, title=title)


def _draw_points(axes: Axes, record: ListRecord) -> None:
    rows = _drawn(record, np.flatnonzero(record.answers.is_judged))
    lr, kr = (np.nan_to_num(record.answers.columns[name][rows]) for name in ("Lr", "Kr"))
    draw_diagram(axes, record.questions_of(int(rows[0]))[0].criterion, lr.max(), kr.max())
    assert record.fails is not None
    axes.scatter(
        lr, kr, 18 if len(rows) < 300 else 4, np.where(record.fails[rows], NOT_ACCEPTABLE, ACCEPTABLE)
    )


def _draw_risk(axes: Any, record: ListRecord) -> None:
    risk = record.risk
    assert risk is not None
    unit, times = ("cycles", risk.cycles) if risk.years is None else ("years", risk.years)
    curves = {"without inspection": (risk.without_inspection, NOT_ACCEPTABLE)}
    if record.interval:
        curves[f"inspected every {record.interval}"] = (risk.probability, COLOURS[0])
    for label, (probability, colour) in curves.items():
        label += ": none fails" * (not probability.any())
        axes.step(times, probability, where="post", color=colour, label=label)
    seen = np.concatenate([probability[probability > 0] for probability, _ in curves.values()])
    if len(seen) and min(own[-1] or 1 for own, _ in curves.values()) < seen.max() / 30:
        axes.set(yscale="log", ylim=(max(seen.min() / 3, seen.max() * 1e-7), 3 * seen.max()))
    else:
        axes.set_ylim(bottom=0)
    axes.set(xlabel=unit, xlim=0, ylabel="probability", title="Failure of a flaw drawn from this list")
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def _panels(record: ListRecord) -> list[tuple[Callable[[Any, ListRecord], None], str]]:
    """Each with its caption."""
    of_sizes = "Each flaw's depth against its length."
    if record.questions:
        of_sizes += (
            " A flaw above the curve of its own colour is not acceptable under the largest load. A curve "
            "has a gap where no depth within the ranges fails."
        )
    of_risk = "The probability that a flaw drawn at random from the list has failed. No input has scatter."
    panels = [
        (_draw_sizes, of_sizes, {"a", "c"} <= set(record.sizes.options)),
        (_draw_ranking, f"{_RANKED[record.ranked_by][0]}, the worst first.", True),
        (_draw_points, "The flaws on the failure assessment diagram.", "Lr" in record.results),
        (_draw_risk, of_risk, record.risk is not None),
    ]
    return [(draw, caption) for draw, caption, applies in panels if applies]


def list_figure(record: ListRecord) -> Figure:
    panels = _panels(record)
    facts = [f"{name}: {text}" for name, text in record.facts if name in ("flaws", "stress", "material")]
    figure = captioned_figure((max(5.2 * len(panels), 10.5), 4.8), [record.headline, *facts[:6]])
    for axes, (draw, _) in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels):
        draw(axes, record)
    return figure


def _table(record: ListRecord, rows: Array, names: list[str]) -> tuple[list[str], list[list[str]]]:
    """With only the columns that name a flaw and give its sizes."""
    places = sorted({*(own.place for own in record.flaws.columns), *{record.name_column} - {None}})  # type: ignore[type-var]
    header = ["line", *(record.own_names[place] for place in places if place is not None)]
    found = []
    for row, (cells, results) in zip(rows[: MOST_ROWS + 1].tolist(), record.rows(rows[: MOST_ROWS + 1])):
        own = dict(zip(record.names, results))
        own["interaction"] = record.interaction_in_brief(row)
        line = record.place_of(row).removeprefix("line ").replace(" flaw", "")
        given = (cells[place] for place in places if place is not None)
        found.append([line, *given, *(shown(name, own[name]) for name in names)])
    return [*header, *(heading(record.label(name)) for name in names)], found


def list_sheet(record: ListRecord) -> Sheet:
    figures = []
    for draw, caption in _panels(record):
        figures.append((figure := Figure((8, 4.2), layout="constrained"), caption))
        draw(figure.subplots(), record)
    names = [name for name in record.names if name != "reason" and not name.endswith("_unit")]
    left = np.flatnonzero(~record.answers.is_judged)
    assumptions = OF_K + record.sizes.family.assumptions
    assumptions += OF_A_VERDICT * (record.ranked_by != "K") + OF_GROWTH * ("stop" in record.results)
    return Sheet(
        record.title,
        record.headline,
        [*record.notices, *map(Notice, record.notes)],
        [*record.facts[:1], ("axes", axes_text(record.sizes.family.name)), *record.facts[1:]],
        figures,
        _table(record, record.ranking, names),
        record.files,
        record.datasets,
        {},
        assumptions,
        unchecked=None if record.ranked_by == "K" else record.unchecked,
        table_title="Results, the worst first",
        first_tables={"Rows that were not judged": _table(record, left, ["reason"])} if len(left) else {},
    )
