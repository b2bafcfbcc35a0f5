"""Draws images/cracks.png."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

SOLID, CRACK, AXIS = "#e8edf4", "#f2b27e", "#1f5fbf"


def plate(axes, title, left, width, depth):
    axes.add_patch(Rectangle((left, 0), width, depth, facecolor=SOLID, edgecolor="k"))
    axes.set(xlim=(-5.2, 5.2), ylim=(5.2, -1.4), aspect=1, title=title)
    axes.axis("off")


def ellipse(axes, a, c, start, end, centre=(0, 0)):
    phi = np.radians(np.linspace(start, end, 60))
    axes.fill(
        centre[0] + np.append(c * np.cos(phi), 0),
        centre[1] + np.append(a * np.sin(phi), 0),
        facecolor=CRACK,
        edgecolor="k",
    )


def arrows(axes, across, down, origin=(0, 0)):
    for name, step in ((across, (1.1, 0)), (down, (0, 1.0))):
        style = {"arrowstyle": "<|-", "color": AXIS, "shrinkB": 0}
        axes.annotate(
            name, origin, np.add(origin, step), color=AXIS, ha="center", va="center", arrowprops=style
        )


def size(axes, name, start, end):
    axes.annotate(
        "", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.7}
    )
    box, turn = {"facecolor": "w", "edgecolor": "none", "pad": 1}, 90 * (start[0] == end[0])
    axes.text(*np.add(start, end) / 2, name, ha="center", va="center", fontsize=9, bbox=box, rotation=turn)


def angles(axes, *marks):
    for text, across, down in marks:
        axes.text(across, down, text, ha="center", va="center", fontsize=8, color="#9a3b00")


figure = Figure((11, 5.4), layout="constrained")
surface, corner, hole, through, edge, centre = figure.subplots(2, 3).ravel()
for axes, title in ((surface, "SurfaceCrack"), (corner, "CornerCrack")):
    plate(axes, title, -4, 8, 4)
    size(axes, "width", (-4, 4.6), (4, 4.6))
    size(axes, "thickness", (4.6, 0), (4.6, 4))
ellipse(surface, 2, 3, 0, 180)
arrows(surface, "y", "x")
size(surface, "c", (0, -0.6), (3, -0.6))
size(surface, "a", (-4.6, 0), (-4.6, 2))
angles(surface, ("0°", 3.4, 0.35), ("90°", 0, 2.4), ("180°", -3.45, 0.35))
ellipse(corner, 2.5, 4, 0, 90, (-4, 0))
arrows(corner, "y", "x", (-4, 0))
size(corner, "c", (-4, -0.6), (0, -0.6))
size(corner, "a", (-4.6, 0), (-4.6, 2.5))
angles(corner, ("0°", 0.4, 0.35), ("90°", -3.5, 2.9))

for left in (-4.4, 1.5):
    plate(hole, "HoleCracks", left, 2.9, 4)
hole.plot([0, 0], [1.3, 4], "k-.", linewidth=0.6)
ellipse(hole, 2.2, 2, 0, 90, (1.5, 0))
ellipse(hole, 1.1, 1.7, 90, 270, (-1.5, 2.2))
arrows(hole, "y", "x")
size(hole, "radius", (0, 4.6), (1.5, 4.6))
size(hole, "c", (1.5, -0.6), (3.5, -0.6))
size(hole, "a", (4.9, 0), (4.9, 2.2))
size(hole, "centre", (-4.9, 0), (-4.9, 2.2))
angles(
    hole,
    ("0°", 3.9, 0.35),
    ("90°", 2, 2.6),
    ("0°", -3.6, 2.2),
    ("-90°", -2, 0.75),
    ("90°", -2, 3.65),
    ("left", -3, 4.5),
    ("right", 3.2, 4.5),
)

for axes, title in (
    (through, "ThroughCrack (height is along z)"),
    (edge, "EdgeCrack"),
    (centre, "CentreCrack"),
):
    plate(axes, title, -4, 8, 4)
    size(axes, "width", (-4, 4.6), (4, 4.6))
through.add_patch(Rectangle((-4, 0), 3.5, 4, facecolor=CRACK, edgecolor="k"))
arrows(through, "x", "y", (-4, 0))
size(through, "a", (-4, -0.7), (-0.5, -0.7))
size(through, "thickness", (4.6, 0), (4.6, 4))
for axes, start, origin, tip in ((edge, -4, -4, -0.5), (centre, -2.2, 0, 2.2)):
    axes.plot([start, tip], [2, 2], color=CRACK, linewidth=5, solid_capstyle="butt")
    arrows(axes, "x", "z", (origin, 2))
    size(axes, "a", (origin, 1.2), (tip, 1.2))
figure.savefig(Path(__file__).parent / "images" / "cracks.png", dpi=100)
