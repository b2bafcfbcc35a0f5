"""A result's picture: the stress as it was understood, beside K."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.base import EllipticalCrack
from weightfn.errors import InputError
from weightfn.stresses.term import Stress, Term, as_stress
from weightfn.whole_files import drafted

from .part_picture import scene_of, with_scene
from .results import Results, dataset_label
from .tabular import one_line
from .to_scale import CRACK, Page, stress_colours

SUFFIXES = (".png", ".svg", ".pdf")
MOST_CURVES, MOST_MARKS, MOST_TERMS_NAMED, CAPTION_WIDTH = 4, 40, 6, 135
_AXIS_NAMES = {"phi_deg": "phi, degrees along the front", "y_over_t": "y / thickness"}


def require_format(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"--plot {path.name} must end in {', '.join(SUFFIXES)}")


def save_figure(figure: Figure, path: Path) -> None:
    with drafted(path) as draft:
        figure.savefig(draft, format=path.suffix[1:].lower(), dpi=150)


def new_axes(x_label: str, y_label: str, size: tuple[float, float] = (6.4, 4.0)) -> Any:
    axes = Figure(size, layout="constrained").subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(alpha=0.3)
    return axes


def face_points(x: Array, y: Array) -> tuple[Array, Array]:
    """Rings from an outline in to its middle. They crowd toward the outline, where a skin of stress lies."""
    corners = np.linspace(0, len(x), 2 * max(len(x), 60) + 1)
    x, y = (np.interp(corners, np.arange(len(x) + 1), np.append(axis, axis[0])) for axis in (x, y))
    gaps = np.hypot(np.diff(x) / np.ptp(x), np.diff(y) / np.ptp(y))
    even = np.interp(np.linspace(0, gaps.sum(), 300), np.append(0, np.cumsum(gaps)), corners)
    inward = np.cos(np.linspace(0, np.pi / 2, 50))[:, None] ** 0.8 * (1 - 1e-9)
    x, y = (np.interp(even, corners, axis) for axis in (x, y))
    return (x.mean() + inward * (x - x.mean())).ravel(), (y.mean() + inward * (y - y.mean())).ravel()


def _shallowest(crack: Crack) -> float:
    """The least x to draw. A stress that has no limit at the crack's mouth would hide all else."""
    family = family_of(crack)
    return 0.02 * family.outline(crack)[0].max() if family.has_singular_mouth else -np.inf


def _draw_map(axes: Axes, page: Page, view: Array, results: Results, field: Stress, top: float) -> None:
    """The crack in its body, coloured by the stress on it."""
    page.draw_body(axes, view, results.units["length"])
    points = [np.column_stack(face_points(*face.T)) for face in page.faces]
    has_no_y = not page.family.varies_along_y
    values = [field(own[:, 0].clip(top), own[:, 1] * (not has_no_y)) for own in points]
    levels, colours = stress_colours(np.concatenate(values))
    for face, own, part in zip(page.faces, points, values):
        cells = Triangulation(*(own / np.ptp(own, axis=0)).T).triangles
        across, down = page.placed(own).T
        # Triangles that join points across a hollow in the outline lie outside it.
        cells = cells[Outline(face).contains_points(own[cells].mean(axis=1))]
        filled = axes.tricontourf(Triangulation(across, down, cells), part, levels, colors=colours)
    page.draw_faces(axes, facecolor="none", edgecolor="k")
    bar = axes.figure.colorbar(
        filled, ax=axes, location="bottom", shrink=0.8, aspect=35, ticks=MaxNLocator(6)
    )
    bar.set_label(f"stress on the crack [{results.units['stress']}]")


def _draw_profiles(
    axes: Any, results: Results, crack: Crack, fields: list[Stress], x: Array, y: float
) -> None:
    start, end = family_of(crack).depths(crack)
    beyond = np.clip(
        [x.min() - 0.4 * np.ptp(x), x.max() + 0.4 * np.ptp(x)], max(start, _shallowest(crack)), end
    )
    for field, name in zip(fields, ["in all", *(f"term {n}" for n in range(1, len(fields)))]):
        style = (
            {"color": "k", "linewidth": 2} if field is fields[0] else {"linestyle": "--", "linewidth": 1.2}
        )
        try:  # past the crack too, where the data reach that far
            at = np.linspace(beyond[0], beyond[1], 600)
            field.require_cover(at, y)
            values = field(at, np.full_like(at, y))
        except InputError:
            at = np.linspace(max(x.min(), _shallowest(crack)), x.max(), 600)
            values = field(at, np.full_like(at, y))
        axes.plot(at, values, label=name, **style)
    axes.axvspan(x.min(), x.max(), color=CRACK, alpha=0.35, linewidth=0, label="the crack")
    axes.set(
        xlabel=results.label("x"),
        ylabel=f"stress [{results.units['stress']}]",
        title="The stress in the uncracked part" + f", at y = {y:.3g}" * (not fields[0].is_depth_only),
    )
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def _draw_along_y(
    axes: Any, results: Results, crack: EllipticalCrack, fields: list[Stress], side: str
) -> None:
    """At a hole, the stress falls away from the bore."""
    faces = family_of(crack).faces(crack)  # two tips may share one
    x, y = faces[min(family_of(crack).sides(crack).index(side), len(faces) - 1)]
    at, depth = np.linspace(y.min(), y.max(), 300), float(x[np.abs(y).argmax()])
    for field, name in zip(fields, ["in all", *(f"term {n}" for n in range(1, len(fields)))]):
        style = (
            {"color": "k", "linewidth": 2} if field is fields[0] else {"linestyle": "--", "linewidth": 1.2}
        )
        axes.plot(at, field(np.full_like(at, depth), at), label=name, **style)
    axes.set(
        xlabel=results.label("y"),
        ylabel=f"stress [{results.units['stress']}]",
        title=f"The stress at x = {depth + 0:.3g}",
    )
    axes.grid(alpha=0.3)
    if len(fields) > 1:
        axes.legend(fontsize="small")


def _few(names: list[Any]) -> list[object]:
    return [
        names[index] for index in np.unique(np.linspace(0, len(names) - 1, MOST_CURVES).round().astype(int))
    ]


def _lines(results: Results, across: str) -> dict[str, Array]:
    """By label, rows of the abscissa, K, and each term's K. Against a size, a few front points serve."""
    places = list(
        dict.fromkeys((front.side, at) for _, front, _ in results.blocks[:100] for at in front.at.tolist())
    )
    if (
        results.parameter == "phi_deg"
        and len(places) > MOST_CURVES
        and all(0 <= at <= 180 for _, at in places)
    ):
        places = [place for place in places if place[1] <= 90] or places
    shown = set(_few(places))
    found: dict[str, list[list[float]]] = {}
    for sizes, front, k in results.blocks:
        for index, at in enumerate(front.at.tolist()):
            if across == results.parameter:
                found.setdefault(front.side, []).append([at, *k[:, index]])
            elif results.parameter == "x" or (front.side, at) in shown:
                where = (
                    f"tip at {'+' if at > 0 else '-'}a"
                    if results.parameter == "x"
                    else f"at {at:g}{'°' * (results.parameter == 'phi_deg')}"
                )
                found.setdefault(f"{front.side} {where}".strip(), []).append([sizes[across], *k[:, index]])
    return {name: np.array(sorted(rows)) for name, rows in found.items()}


def _draw_k(axes: Any, asked: Results, curves: Results) -> None:
    across = next(iter(curves.varying), curves.parameter)
    lines, marks = _lines(curves, across), _lines(asked, across)
    for name, rows in lines.items():
        (line,) = axes.plot(
            rows[:, 0],
            rows[:, 1],
            linewidth=2,
            label=name or "in all",
            **({"color": "k"} if len(lines) == 1 else {}),
        )
        if name in marks and len(marks[name]) <= MOST_MARKS:
            axes.plot(*marks[name][:, :2].T, "o", color=line.get_color(), markersize=4)
        for number, share in enumerate(rows[:, 2:].T if len(lines) == 1 else [], 1):
            axes.plot(rows[:, 0], share, "--", linewidth=1.2, label=f"term {number}")
    if len(axes.get_legend_handles_labels()[1]) > 1 or any(lines):
        axes.legend(fontsize="small")
    low, high = axes.get_ylim()
    axes.set(
        xlabel=_AXIS_NAMES.get(across) or curves.label(across),
        ylabel=curves.label("K"),
        ylim=(min(low, 0), max(high, 0)),
    )
    axes.set_title("K along the front" if across == curves.parameter else f"K against {across}")
    axes.grid(alpha=0.3)


def _caption(results: Results) -> list[str]:
    terms = [
        f"Stress{f', term {n}' * (len(results.terms) > 1)}: {term}" for n, term in enumerate(results.terms, 1)
    ]
    terms = (
        terms
        if len(terms) <= MOST_TERMS_NAMED
        else [*terms[:MOST_TERMS_NAMED], f"and {len(terms) - MOST_TERMS_NAMED} more terms"]
    )
    datasets = "".join(f"; dataset {dataset_label(dataset)}" for dataset in results.datasets.values())
    largest = "; the stress is drawn on the last of the range" * bool(results.varying)
    parts = [f"Crack: {results.crack}{largest}", *terms, f"Method: {results.method}{datasets}"]
    return [
        line
        for part in parts
        for line in textwrap.wrap(one_line(part), CAPTION_WIDTH, max_lines=3, subsequent_indent="    ")
    ]


def results_figure(
    asked: Results, curves: Results, crack: Any, stresses: list[Term], with_caption: bool
) -> Figure:
    """`curves` hold enough values to be drawn smoothly, and `stresses` the sum and then its terms."""
    caption, page = _caption(asked) if with_caption else [], Page(crack)
    fields = [as_stress(stress).on(crack) for stress in stresses]
    figure = Figure((10.5, 7.0 + 0.17 * len(caption)), layout="constrained")
    top = ["whole", "close"] if page.needs_close_up else ["close", "close"]
    axes = figure.subplot_mosaic([top, ["profile", "k"]])  # type: ignore[list-item]
    if page.needs_close_up:
        page.draw_body(axes["whole"], page.whole_view, asked.units["length"])
        page.draw_faces(axes["whole"])
        page.mark_close_up(axes["whole"])
        axes["whole"].set_title("The section, to scale")
    _draw_map(
        axes["close"],
        page,
        page.close_view if page.needs_close_up else page.whole_view,
        asked,
        fields[0],
        _shallowest(crack),
    )
    axes["close"].set_title("Close-up" if page.needs_close_up else "The crack in its section, to scale")
    x, y = family_of(crack).outline(crack)
    if side := asked.blocks[-1][1].side:
        _draw_along_y(axes["profile"], asked, crack, fields, side)
    else:
        _draw_profiles(axes["profile"], asked, crack, fields, x, 0.0 if y.min() <= 0 <= y.max() else y.mean())
    _draw_k(axes["k"], asked, curves)
    if caption:
        figure.suptitle("\n".join(caption), x=0.01, ha="left", fontsize=9, parse_math=False)
    return with_scene(figure, scene_of([crack], stresses[0], asked.units["stress"]))
