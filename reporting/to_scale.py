"""A crack in its body, to scale. The page shows y across and x down, as a section is drawn."""

import math
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of

SOLID, CRACK, FRONT = "#e8edf4", "#f2b27e", "#9a3b00"
# A crack that fills less than this share of its body's view gets a close-up.
TOO_SMALL = 0.3
# A view is no more than this many times as wide as it is high.
WIDEST = 3.2


def _box(xs: ArrayLike, ys: Any) -> Array:
    """(points, 2), with points along its sides so that it can be bent."""
    along = np.linspace(ys[0], ys[1], 181)
    return np.column_stack([np.repeat(xs, len(along)), np.append(along, along[::-1])])


class Page:
    """Where a crack's x and y lie on the page. `far` stands for a dimension that has no end."""

    def __init__(self, crack: Crack, faces: list[Array] | None = None) -> None:
        self.crack, self.family = crack, family_of(crack)
        self.arc = self.family.arc(crack)
        self.faces = faces or self.faces_of(crack)
        self._extent = float(np.ptp(np.vstack(self.faces), axis=0).max())
        self._far = 60 * max(self._extent, float(np.abs(np.vstack(self.faces)).max()))

    def faces_of(self, crack: Any) -> list[Array]:
        """(points, 2) in x and y. A crack that has no length along y is given some."""
        family, (x, _) = family_of(crack), family_of(crack).outline(crack)
        if family.is_long:
            reach = math.pi * self.arc.radius if self.arc else 1.5 * min(crack.thickness, 3 * crack.a)
            return [_box((x.min(), x.max()), (-reach, reach))]
        if family.is_plane:
            return [_box((x.min(), x.max()), np.array([-0.12, 0.12]) * np.ptp(x))]
        faces = [np.column_stack(face) for face in family.faces(crack)]
        if self.arc:  # its mouth must follow the surface too
            return [
                np.vstack([face, np.linspace(face[-1], face[0], 61)])
                for face in (f[f.any(axis=1)] for f in faces)
            ]
        return faces

    def placed(self, points: Array) -> Array:
        """(..., 2): across and down."""
        x, y = np.moveaxis(points, -1, 0)
        if self.family.is_plane:
            return np.stack([x, y], axis=-1)
        if not self.arc:
            return np.stack([y, x], axis=-1)
        surface, radius = self.arc.radius, self.arc.radius + self.arc.outward * x
        return np.stack(
            [radius * np.sin(y / surface), self.arc.outward * (radius * np.cos(y / surface) - surface)],
            axis=-1,
        )

    @property
    def solids(self) -> list[Array]:
        """Rings in x and y; one within another is a hole."""
        if self.family.is_plane:
            ends = np.clip(self.family.depths(self.crack), -self._far, self._far)
            return [_box(ends, (self.faces[0][:, 1].min(), self.faces[0][:, 1].max()))]
        if self.arc:
            around, depths = (
                math.pi * self.arc.radius * np.linspace(-1, 1, 1441),
                self.family.depths(self.crack),
            )
            return [
                np.column_stack([np.full(len(around), x), way * around]) for x, way in zip(depths, (1, -1))
            ]
        return [ring.clip(-self._far, self._far) for ring in self.family.cross_section(self.crack)]

    def _around(self, points: Array, margin: float) -> Array:
        low, high = points.min(axis=0), points.max(axis=0)
        size = (high - low) + 2 * margin * (high - low).max()
        size = np.maximum(size, [size[1] / 1.2, size[0] / WIDEST])
        return np.array([(low + high - size) / 2, (low + high + size) / 2])

    @property
    def close_view(self) -> Array:
        """(2 corners, 2) around the crack."""
        return self._around(self.placed(np.vstack(self.faces)), 0.12)

    @property
    def whole_view(self) -> Array:
        """Around the section; or, where that is far longer than it is thick, a stretch of it."""
        cracked, solid = self.placed(np.vstack(self.faces)), self.placed(np.vstack(self.solids))
        depth = np.ptp(solid[:, 1]) if np.ptp(solid[:, 1]) < 0.9 * self._far else 2 * self._extent
        reach = np.array([1.3, 1]) * max(depth, 0.5 * self._extent)
        near = solid.clip(cracked.min(axis=0) - reach, cracked.max(axis=0) + reach)
        is_finite = np.ptp(solid[:, 0]) < min(0.9 * self._far, 8 * max(depth, self._extent))
        return self._around(
            np.vstack(
                [
                    solid
                    if is_finite and not self.family.is_plane and depth >= np.ptp(solid[:, 1])
                    else near,
                    cracked,
                ]
            ),
            0.06,
        )

    @property
    def needs_close_up(self) -> bool:
        close, whole = (np.ptp(view, axis=0) for view in (self.close_view, self.whole_view))
        return bool((close / whole).max() < TOO_SMALL)

    def draw_body(self, axes: Axes, view: Array, unit: str) -> None:
        rings = [Path(self.placed(np.vstack([ring, ring[:1]])), closed=True) for ring in self.solids]
        axes.add_patch(
            PathPatch(
                Path.make_compound_path(*rings), facecolor=SOLID, edgecolor="k", linewidth=0.9, zorder=0
            )
        )
        if self.family.bores(self.crack):
            axes.axvline(0, color="0.4", linewidth=0.7, linestyle="-.")
        across, down = (
            ("x", "")
            if self.family.is_plane
            else ("across the pipe", "x at y = 0")
            if self.arc
            else ("y", "x")
        )
        axes.set(
            xlim=view[:, 0],
            ylim=view[::-1, 1],
            aspect=1,
            xlabel=f"{across} [{unit}]",
            ylabel=down and f"{down} [{unit}]",
        )
        axes.xaxis.set_major_locator(MaxNLocator(6))
        axes.set_yticks([]) if self.family.is_plane else axes.yaxis.set_major_locator(MaxNLocator(5))

    def draw_faces(self, axes: Any, faces: list[Array] | None = None, **style: Any) -> None:
        for face in faces or self.faces:
            axes.fill(
                *self.placed(face).T, **{"facecolor": CRACK, "edgecolor": FRONT, "linewidth": 1.0} | style
            )

    def mark_close_up(self, axes: Axes) -> None:
        low, high = self.close_view
        axes.add_patch(
            Rectangle(tuple(low), *(high - low), fill=False, edgecolor=FRONT, linewidth=0.8, linestyle="--")
        )
        axes.annotate(
            "close-up",
            (high[0], high[1]),
            (3, -3),
            textcoords="offset points",
            va="top",
            fontsize=8,
            color=FRONT,
        )


def stress_colours(values: Array) -> tuple[Array, Any]:
    """Round levels that span the values; and colours in which tension is red, and compression blue."""
    low, high = float(values.min()), float(values.max())
    pad = 0.02 * max(abs(low), abs(high), 1e-12) if high - low <= 1e-6 * max(abs(low), abs(high)) else 0.0
    levels = np.array(MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(low - pad, high + pad))
    middles = (levels[1:] + levels[:-1]) / 2
    if low < 0 < high:
        return levels, colormaps["RdBu_r"](0.5 + 0.47 * middles / np.abs(middles).max())
    shares = np.linspace(0.08, 0.92, len(middles))
    return levels, colormaps["OrRd"](shares) if high > 0 else colormaps["Blues_r"](shares)
