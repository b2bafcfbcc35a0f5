"""Draws the picture that each crack family gives of itself."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from weightfn.cracks import FAMILIES
from weightfn.cracks.sketch import Sketch

from .to_scale import CRACK, FRONT, SOLID

AXIS, ANGLE = "#1f5fbf", FRONT
COLUMNS = 4


def draw(axes: Any, sketch: Sketch) -> None:
    for shapes, colour in ((sketch.solids, SOLID), (sketch.cracks, CRACK)):
        for shape in shapes:
            axes.fill(*shape.T, facecolor=colour, edgecolor="k", linewidth=0.9)
    centred = {"ha": "center", "va": "center"}
    for name, step in zip(sketch.axes, ((1.1, 0), (0, 1.0))):
        arrow = {"arrowstyle": "<|-", "color": AXIS, "shrinkB": 0}
        axes.annotate(
            name, sketch.origin, np.add(sketch.origin, step), color=AXIS, arrowprops=arrow, **centred
        )
    for name, (start, end) in sketch.sizes.items():
        arrow = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.7}
        axes.annotate("", start, end, arrowprops=arrow)
        box, turn = {"facecolor": "w", "edgecolor": "none", "pad": 1}, 90 * (start[0] == end[0])
        axes.text(*np.add(start, end) / 2, name, fontsize=9, bbox=box, rotation=turn, **centred)
    for text, point in sketch.angles:
        axes.text(*point, text, fontsize=8, color=ANGLE, **centred)
    axes.set(xlim=(-5.3, 5.3), ylim=(5.1, -1.1), aspect=1)


def every_family() -> Figure:
    rows = -(-len(FAMILIES) // COLUMNS)
    figure = Figure((13, 2.3 * rows), layout="constrained")
    for index, (kind, family) in enumerate(FAMILIES.items(), 1):
        axes = figure.add_subplot(rows, COLUMNS, index, title=kind.__name__)
        axes.axis("off")
        draw(axes, family.sketch())
    return figure
