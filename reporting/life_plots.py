"""A life's picture: size against cycles, K against size, and the fronts to scale, as beach marks."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter
from scipy.interpolate import PchipInterpolator

from weightfn.arrays import Array
from weightfn.cracks import family_of
from weightfn.cracks.many import resized, size_columns
from weightfn.growth import Life
from weightfn.stresses.term import total_of

from .lives import CriticalRecord, LifeRecord, Record, k_along
from .plots import CAPTION_WIDTH, results_figure
from .tabular import one_line
from .to_scale import Page

MARKS = 12


def _stages(life: Life) -> list[slice]:
    """The steps of each kind of crack."""
    starts = [
        i for i in range(1, len(life.cracks)) if any(life.cracks[i] == event.after for event in life.events)
    ]
    starts = sorted(
        {*starts, *(np.flatnonzero(life.steps["kind"][1:] != life.steps["kind"][:-1]) + 1).tolist()}
    )
    return [slice(first, last) for first, last in zip([0, *starts], [*starts, None])]


def _smooth(life: Life, rows: slice, count: int) -> tuple[dict[str, Array], list[Any]]:
    """One stage's steps and cracks, at even stretches of its growth."""
    cracks = life.cracks[rows]
    sizes = {
        path: np.array([size_columns(crack)[path] for crack in cracks]) for path in size_columns(cracks[0])
    }
    sizes = {path: column for path, column in sizes.items() if column.min() < column.max()}
    steps = {name: column[rows] for name, column in life.steps.items() if name != "kind"}
    if not sizes:
        return steps, cracks
    growth = np.append(0, np.cumsum(np.linalg.norm(np.diff(np.log(list(sizes.values()))), axis=0)))
    own, at = np.append(True, np.diff(growth) > 1e-9), np.linspace(0, growth[-1], count)

    def along(column: Array) -> Array:
        if own.sum() < 2 or not np.isfinite(column).all():
            return np.full(count, column[0])
        return PchipInterpolator(growth[own], column[own])(at)

    paths = {path: along(column) for path, column in sizes.items()}
    between = [
        resized(cracks[0], {path: float(column[i]) for path, column in paths.items()}) for i in range(count)
    ]
    return {name: along(column) for name, column in steps.items()}, between


def _faces(page: Page, life: Life, crack: Any) -> list[Array]:
    """In the first crack's axes."""
    first: Any = life.cracks[0]
    name = family_of(crack).name
    if family_of(crack).is_plane and not page.family.is_plane:
        turned = name == "edge" and "c/width" in life.events[-1].cause
        xs, ys = (
            ((0, crack.a), (0, first.width))
            if turned
            else ((0, first.thickness), (-crack.a * (name == "centre"), crack.a))
        )
        return [np.array([(xs[0], ys[0]), (xs[0], ys[1]), (xs[1], ys[1]), (xs[1], ys[0])], float)]
    faces = page.faces_of(crack)
    opened = next((event.before for event in life.events if family_of(event.before).name == "embedded"), None)
    if name == "surface" and opened is not None and 2 * opened.depth > opened.thickness:  # type: ignore[attr-defined]
        return [[first.thickness, 0] + face * [-1, 1] for face in faces]
    return faces


def _draw_marks(axes: Any, life: Life, unit: str) -> None:
    stages, first = _stages(life), Page(life.cracks[0])
    marks = []
    for rows in stages:
        steps, cracks = _smooth(life, rows, max(3, MARKS // len(stages)))
        marks += [(_faces(first, life, crack), cycles) for crack, cycles in zip(cracks, steps["cycles"])]
    page = Page(life.cracks[0], marks[-1][0])
    page.draw_body(axes, page.close_view if page.needs_close_up else page.whole_view, unit)
    colours = ScalarMappable(Normalize(0, max(life.steps["cycles"][-1], 1)), colormaps["YlOrBr"])
    for faces, cycles in marks[::-1]:
        page.draw_faces(axes, faces, facecolor=colours.to_rgba(cycles), edgecolor="k", linewidth=0.5)
    axes.figure.colorbar(colours, ax=axes, label="cycles", format=EngFormatter(sep=""), shrink=0.75, pad=0.02)
    axes.set_anchor("C")
    axes.set_title("The fronts, to scale" + ", close up" * page.needs_close_up)


def life_figure(record: LifeRecord, with_caption: bool) -> Figure:
    life, units = record.life, record.units
    parts = [
        record.headline,
        *(f"{name}: {record.facts[name]}" for name in ("crack", "material")),
        *(f"stress: {t}" for t in record.loads[:4]),
    ]
    caption = [
        line for part in parts for line in textwrap.wrap(one_line(part), CAPTION_WIDTH, max_lines=3)
    ] * with_caption
    figure = Figure((10.5, 6.4 + 0.17 * len(caption)), layout="constrained")
    axes = figure.subplot_mosaic([["marks", "marks"], ["size", "k"]])
    names: list[str] = [name for name in ("a", "c") if name in life.steps]
    names = names[-1:] if family_of(life.cracks[0]).name == "hole-through" else names
    against = "c" if life.events and "c" in names else names[0]
    for number, rows in enumerate(_stages(life)):
        steps = _smooth(life, rows, 80)[0]
        for name, colour in zip(names, ("k", "C0")):
            axes["size"].plot(
                steps["cycles"],
                steps[name],
                color=colour,
                label=name * (not number),
                marker="o",
                markevery=[0],
                ms=3,
            )
        for column, label, colour in (
            ("K_max", "largest Kmax", "C3"),
            ("delta_K", "largest range of K", "C0"),
        ):
            axes["k"].plot(
                steps[against],
                steps[column],
                "-" if column == "K_max" else "--",
                color=colour,
                label=label * (not number),
            )
    for event in life.events:
        axes["size"].axvline(event.cycles, color="0.5", linewidth=0.8, linestyle=":")
    if toughness := life._given.material.material.toughness:
        axes["k"].axhline(toughness, color="k", linewidth=0.9, label="toughness")
    axes["size"].set(
        xlabel="cycles", ylabel=f"size [{units['length']}]", title="Size against cycles", xlim=0, ylim=0
    )
    axes["size"].xaxis.set_major_formatter(EngFormatter(sep=""))
    axes["k"].set(
        xlabel=f"{against} [{units['length']}]",
        ylabel=f"K [{units['K']}]",
        title="K on the front against size",
        ylim=0,
    )
    for panel in (axes["size"], axes["k"]):
        panel.grid(alpha=0.3)
        panel.legend(fontsize="small")
    _draw_marks(axes["marks"], life, units["length"])
    if caption:
        figure.suptitle("\n".join(caption), x=0.01, ha="left", fontsize=9, parse_math=False)
    return figure


def figure_of(record: Record, with_caption: bool) -> Figure:
    if isinstance(record, CriticalRecord):
        return results_figure(record.results, record.results, record.crack, [record.stress], with_caption)
    assert isinstance(record, LifeRecord)
    return life_figure(record, with_caption)


def first_crack_figure(record: LifeRecord) -> Figure:
    crack, given = record.life.cracks[0], record.life._given
    stress = total_of(given.stresses)
    results = k_along(crack, stress, record.units, given.material.to_own_k, given.data)
    return results_figure(results, results, crack, [stress], False)
