"""A section with its crack and supports, as it was understood."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from weightfn.catalogue.parts import shape_in
from weightfn.cracks import PartCrack, family_of
from weightfn.cracks.part import PartShape
from weightfn.cracks.site import written
from weightfn.meshing.part.sizes import distance_to
from weightfn.meshing.section.pieces import polygon
from weightfn.meshing.section.shape import section_of
from weightfn.pipeline.recipes.base import Study

from .part_picture import Scene, solid_scene, with_scene
from .plots import new_axes, save_figure
from .sketches import ANGLE, AXIS
from .to_scale import CRACK, SOLID, Page


def section_axes(study: Study, size: tuple[float, float] = (7.5, 5.5)) -> Any:
    table, (shortest, longest) = study.sections["section"], study.grid["a"]
    section, unit = section_of(table), table["length_unit"]
    axes = new_axes(
        f"{'radius' if section.axisymmetric else 'first coordinate'} [{unit}]",
        f"second coordinate [{unit}]",
        size,
    )
    for index, loop in enumerate(section.loops):
        axes.fill(*polygon(loop).T, facecolor="w" if index else SOLID, edgecolor="k", linewidth=0.9)
    for edge, fix in section.held:
        for piece in (piece for piece in section.pieces if piece.edge == edge):
            points = np.append(piece.points(), piece.end)
            axes.plot(points.real, points.imag, color=AXIS, linewidth=4, label=f"held: {fix}")
    crack = section.mouth + section.direction * np.array([0, longest])
    label = f"the crack, a = {shortest:g} to {longest:g} {unit}"
    axes.plot(
        crack.real, crack.imag, "o-", markevery=[0], markersize=4, color=ANGLE, linewidth=2, label=label
    )
    once = dict(zip(*axes.get_legend_handles_labels()[::-1]))
    axes.legend(once.values(), once, fontsize="small")
    axes.set(title=f"{study.name}, {table['analysis']}", aspect=1, adjustable="datalim", axisbelow=True)
    return axes


def _understood(shape: PartShape, cracks: list[PartCrack], scene: Scene) -> list[str]:
    outline, unit, (low, high) = (
        shape.outline,
        shape.length_unit,
        np.quantile(scene.skin.points, [0, 1], axis=0).round(9),
    )
    depth = distance_to(outline.sides, *np.zeros((2, 1)))[0]
    kind = {
        "surface": "lies on a smooth stretch of the section's boundary",
        "corner": f"lies at a corner of the section, of {outline.angle:.0f} degrees",
        "embedded": f"lies inside the solid, {depth:.3g} {unit} from the section's boundary",
    }[outline.kind]
    spans = [(crack, family_of(crack).span(crack, "")) for crack in cracks]
    return [
        f"the part is {scene.extent}, and spans {written(low, 5)} to {written(high, 5)} {unit}",
        f"{outline.kind} cracks, as the site {kind}: {shape.site}, in {unit}",
        "the front runs "
        + ", and ".join(
            f"from phi = {start:.4g} to {end:.4g} degrees at a = {crack.a:g}, c = {crack.c:.4g} {unit}"
            for crack, (start, end) in spans
        ),
    ]


def _extremes(study: Study) -> tuple[PartShape, PartCrack, PartCrack]:
    """The smallest and the largest crack."""
    shape, (shortest, longest), (flattest, deepest) = (
        shape_in(study.sections["part"]),
        study.grid["a"],
        study.grid["a/c"],
    )
    smallest, largest = (
        PartCrack(study.name, a, a / a_over_c, _shape=shape)
        for a, a_over_c in ((shortest, deepest), (longest, flattest))
    )
    return shape, smallest, largest


def part_figure(study: Study) -> Figure:
    """The section in the crack's plane, with the smallest and the largest crack."""
    shape, smallest, largest = _extremes(study)
    page, figure = Page(largest), Figure((10.5, 4.6), layout="constrained")
    views = {"The section in the crack's plane": page.whole_view, "Close-up": page.close_view}
    for axes, (title, view) in zip(figure.subplots(1, 2), views.items()):
        page.draw_body(axes, view, shape.length_unit)
        for crack, colour in ((largest, CRACK), (smallest, ANGLE)):
            page.draw_faces(
                axes, Page(crack).faces, facecolor=colour, label=f"a = {crack.a:g}, c = {crack.c:.4g}"
            )
        axes.set_title(title)
    axes.legend(fontsize="small")
    figure.suptitle(f"{study.name}: {shape.outline.kind} cracks, {shape.site}", fontsize=10, parse_math=False)
    return figure


def save_section(study: Study, path: Path) -> list[str]:
    """Returns what was understood of a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if study.kind != "part":
        save_figure(section_axes(study).figure, path)
        return []
    shape, *cracks = _extremes(study)
    scene = solid_scene(study.name, shape, cracks)
    save_figure(with_scene(part_figure(study), scene), path)
    return _understood(shape, cracks, scene)
