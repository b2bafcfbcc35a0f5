"""A result's picture: the stress as it was understood, beside K."""

import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.tri import Triangulation

from weightfn.arrays import Array
from weightfn.cracks import family_of
from weightfn.errors import InputError
from weightfn.stresses.term import Stress, as_stress

from .results import Results, dataset_label
from .tabular import one_line

SUFFIXES = (".png", ".svg", ".pdf")
MOST_CURVES, MOST_MARKS, MOST_TERMS_NAMED, CAPTION_WIDTH = 4, 40, 6, 135
CRACK = "#f2b27e"
_AXIS_NAMES = {"phi_deg": "phi, degrees along the front", "y_over_t": "y / thickness"}


def require_format(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"--plot {path.name} must end in {', '.join(SUFFIXES)}")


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


def _draw_map(axes: Any, results: Results, faces: list[tuple[Array, Array]], field: Stress) -> None:
    points = [face_points(*face) for face in faces]
    values = [field(*place) for place in points]
    reach = max(np.abs(part).max() for part in values) or 1
    for (x, y), part, (around_x, around_y) in zip(points, values, faces):
        levels = np.linspace(-reach, reach, 25)
        filled = axes.tricontourf(Triangulation(y, x), part, levels, cmap="RdBu_r")
        axes.fill(around_y, around_x, facecolor="none", edgecolor="k", linewidth=1.5)
    axes.figure.colorbar(filled, label=f"stress [{results.units['stress']}]", format="%.3g")
    axes.set(xlabel=results.label("y"), ylabel=results.label("x"), title="The stress on the crack")
    axes.use_sticky_edges = False
    axes.invert_yaxis()


def _draw_profiles(axes: Any, results: Results, crack: Any, fields: list[Stress], x: Array, y: float) -> None:
    start, end = family_of(crack).depths(crack)
    beyond = np.clip([x.min() - 0.4 * np.ptp(x), x.max() + 0.4 * np.ptp(x)], start, end)
    for field, name in zip(fields, ["in all", *(f"term {n}" for n in range(1, len(fields)))]):
        style = (
            {"color": "k", "linewidth": 2} if field is fields[0] else {"linestyle": "--", "linewidth": 1.2}
        )
        try:  # past the crack too, where the data reach that far
            at = np.linspace(beyond[0], beyond[1], 600)
            field._require_cover(at, y)
            values = field(at, np.full_like(at, y))
        except InputError:
            at = np.linspace(x.min(), x.max(), 600)
            values = field(at, np.full_like(at, y))
        axes.plot(at, values, label=name, **style)
    axes.axvspan(x.min(), x.max(), color=CRACK, alpha=0.35, linewidth=0, label="the crack")
    axes.set(
        xlabel=results.label("x"),
        ylabel=f"stress [{results.units['stress']}]",
        title="The stress in the uncracked part",
    )
    axes.grid(alpha=0.3)
    axes.legend(fontsize="small")


def _draw_stress(axes: Any, results: Results, crack: Any, stresses: list[Any]) -> None:
    family, fields = family_of(crack), [as_stress(stress).on(crack) for stress in stresses]
    faces, (x, y) = family.faces(crack), family.outline(crack)
    if family.parameter != "x":
        inner_x, inner_y = np.hstack([face_points(*face) for face in faces])
        values = fields[0](inner_x, inner_y)
        if (
            np.abs(
                values - fields[0](inner_x, np.full_like(inner_y, y[-1] if len(faces) > 1 else y.mean()))
            ).max()
            > 1e-9 * np.abs(values).max()
        ):
            _draw_map(axes, results, faces, fields[0])
            return
    _draw_profiles(axes, results, crack, fields, x, y[-1] if len(faces) > 1 else y.mean())


def _few(names: list[Any]) -> list[Any]:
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


def save_results(asked: Results, curves: Results, crack: Any, stresses: list[Any], path: Path) -> None:
    """`curves` hold enough values to be drawn smoothly, and `stresses` the sum and then its terms."""
    caption = _caption(asked)
    figure = Figure((10.5, 4.0 + 0.17 * len(caption)), layout="constrained")
    left, right = figure.subplots(1, 2)
    _draw_stress(left, asked, crack, stresses)
    _draw_k(right, asked, curves)
    figure.suptitle("\n".join(caption), x=0.01, ha="left", fontsize=9, parse_math=False)
    figure.savefig(path, dpi=150)
