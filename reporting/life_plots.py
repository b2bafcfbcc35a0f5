"""A life's picture: size against cycles, K against size, and the fronts to scale, as beach marks."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter
from scipy.interpolate import PchipInterpolator

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.many import resized, size_columns
from weightfn.cracks.transition import Axes
from weightfn.growth import Life
from weightfn.growth.life import life_problem
from weightfn.stresses.term import Stress, total_of

from .lives import LifeRecord
from .part_picture import scene_of, with_scene
from .plots import results_figure
from .records import Record, k_along
from .to_scale import Page
from .verdict_plots import NOT_ACCEPTABLE, assessment_figure, captioned_figure, draw_diagram
from .verdicts import AssessmentRecord, VerdictRecord

MARKS, PEAK_POINTS = 12, 37


def _smooth(life: Life, rows: slice, count: int) -> tuple[dict[str, Array], list[Crack]]:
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


def _faces(first: Page, crack: Crack, shift: float, axes: tuple[Axes, ...]) -> list[Array]:
    """In the first crack's axes."""
    family = family_of(crack)
    faces = family.cracked_area(crack) if family.is_plane and axes else first.faces_of(crack)
    faces = [face + ([shift, 0] if family.is_plane else [0, shift]) for face in faces]
    for step in axes[::-1]:
        faces = [np.column_stack(step.back(*face.T)) for face in faces]
    return faces


def _draw_marks(axes: Any, life: Life, unit: str) -> None:
    first, marks = Page(life.cracks[0]), []
    for stage in life._stages:
        steps, cracks = _smooth(life, stage.rows, max(3, MARKS // len(life._stages)))
        for crack, shift, cycles in zip(cracks, steps.get("shift", 0 * steps["cycles"]), steps["cycles"]):
            marks.append((_faces(first, crack, shift, stage.axes), cycles))
    page = Page(life.cracks[0], marks[-1][0])
    page.draw_body(axes, page.close_view if page.needs_close_up else page.whole_view, unit)
    colours = ScalarMappable(Normalize(0, max(life.steps["cycles"][-1], 1)), colormaps["YlOrBr"])
    for faces, cycles in marks[::-1]:
        page.draw_faces(axes, faces, facecolor=colours.to_rgba(cycles), edgecolor="k", linewidth=0.5)
    axes.figure.colorbar(colours, ax=axes, label="cycles", format=EngFormatter(sep=""), shrink=0.75, pad=0.02)
    axes.set_anchor("C")
    axes.set_title("The fronts, to scale" + ", close up" * page.needs_close_up)


def _draw_path(axes: Any, life: Life) -> None:
    lr, kr = life.steps["Lr"], life.steps["Kr"]
    draw_diagram(axes, life_problem(life).criterion, *(np.nan_to_num(own).max() for own in (lr, kr)))
    for number, stage in enumerate(life._stages):
        axes.plot(lr[stage.rows], kr[stage.rows], ".-", color="C0", label="the crack's path" * (not number))
    axes.plot(lr[-1], kr[-1], "o", color=NOT_ACCEPTABLE, label="its end")
    axes.legend(fontsize="small")


def life_figure(record: LifeRecord, with_caption: bool) -> Figure:
    life, units = record.life, record.units
    figure, has_path = captioned_figure((10.5, 6.4), record.caption * with_caption), "Kr" in life.steps
    axes = figure.subplot_mosaic([["marks", "diagram" if has_path else "marks"], ["size", "k"]])
    if has_path:
        _draw_path(axes["diagram"], life)
    names: list[str] = [name for name in ("a", "c") if name in life.steps]
    names = names[-1:] if family_of(life.cracks[0]).is_through else names
    against = "c" if life.events and "c" in names else names[0]
    for number, rows in enumerate(stage.rows for stage in life._stages):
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
    if toughness := life_problem(life).material.material.toughness:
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
    return figure


def k_figure(record: VerdictRecord, with_caption: bool) -> Figure:
    return results_figure(record.results, record.results, record.crack, [record.stress], with_caption)


def peak_of(record: LifeRecord) -> tuple[Stress, list[float]]:
    """The whole stress at the moment when the first crack's K is largest, and each load's factor then."""
    crack, given = record.life.cracks[0], life_problem(record.life)
    moments = given.stress_factor[0] * given.spectrum.moments
    each = [k_along(crack, stress, record.units, 1.0, given.data, PEAK_POINTS) for stress in given.stresses]
    k = np.array([np.hstack([own[0] for _, _, own in results.blocks]) for results in each])
    loads = len(given.loads)
    factors = moments[(moments @ k[:loads] + k[loads:].sum(axis=0)).max(axis=1).argmax()].tolist()
    return total_of([*(f * load for f, load in zip(factors, given.loads)), *given.stresses[loads:]]), factors


def figure_of(record: Record, with_caption: bool) -> Figure:
    """One with a caption stands alone, so it shows the whole part too. On a sheet, K's picture does that."""
    if isinstance(record, AssessmentRecord):
        scene = scene_of([record.crack], record.stress, record.units["stress"]) if with_caption else None
        return with_scene(assessment_figure(record, with_caption), scene)
    if isinstance(record, VerdictRecord):
        return k_figure(record, with_caption)
    assert isinstance(record, LifeRecord)
    life = record.life
    ends = [life.cracks[0], life.cracks[life._stages[0].rows][-1]]
    scene = scene_of(ends, peak_of(record)[0], record.units["stress"]) if with_caption else None
    return with_scene(life_figure(record, with_caption), scene)


def at_the_peak(record: LifeRecord) -> tuple[Figure, str]:
    """The first crack's stress and K at the peak of the history: as a picture, and in words."""
    crack, given, (stress, factors) = record.life.cracks[0], life_problem(record.life), peak_of(record)
    results = k_along(crack, stress, record.units, given.material.to_own_k, given.data)
    x, y = family_of(crack).outline(crack)
    values = stress.on(crack)(x, y * family_of(crack).varies_along_y)
    span = " to ".join(dict.fromkeys(f"{end(values):.4g}" for end in (np.min, np.max)))
    if family_of(crack).has_singular_mouth:
        span = f"a stress that falls with depth to {values[x.argmax()]:.4g}"
    times = " and ".join(f"{factor:.6g}" for factor in factors)
    steady = ", and the steady one adds to it" * bool(given.steady)
    words = (
        f"the cycling stress is {times} times its stated value{steady}. "
        f"Around the first crack that gives {span} {record.units['stress']}, and {results.headline}"
    )
    return results_figure(results, results, crack, [stress], False), words
