"""The whole part, coloured by its stress, with sites and cracks on it, in the model's own axes."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib import colormaps, patheffects
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgb
from matplotlib.figure import Figure

from weightfn.arrays import Array
from weightfn.cracks import Crack, family_of
from weightfn.cracks.part import PartShape
from weightfn.cracks.site import Site, written
from weightfn.errors import MissingExtraError
from weightfn.extras import require
from weightfn.reading.results.body_check import in_plane
from weightfn.reading.results.peaks import Peaks
from weightfn.reading.results.skin import CREASE_DEG, Skin, unit
from weightfn.stresses.term import Term, as_stress

from .raster import Raster, rasterised
from .tabular import one_line
from .to_scale import Page

PIXELS, HEIGHT = (440, 600), 3.9
METAL, CRACK, INK = "#c5d0df", "#00a6d6", "#003f5c"
# From which sides a site may be seen: how far the view leans from the surface's normal toward y and z.
LEANS = [
    (0.75, 0.4),
    (-0.75, 0.4),
    (0.75, -0.4),
    (-0.75, -0.4),
    (1.6, 0.3),
    (-1.6, 0.3),
    (3.5, 0.4),
    (-3.5, 0.4),
]
CLOSE_LEANS = [(0.55, 0.9), (0.55, -0.9), (-0.55, 0.9), (-0.55, -0.9), (1.5, 0.7), (-1.5, 0.7), *LEANS[-2:]]
_HALO = [patheffects.withStroke(linewidth=2.6, foreground="w")]


@dataclass
class Scene:
    """Lengths are in the skin's unit."""

    name: str
    skin: Skin
    length_unit: str
    sites: list[Site]
    cracks: list[Array] = field(default_factory=list)  # (points, 3) around each face
    stress_unit: str = ""
    stress_factor: float = 1.0
    reach: float = 0.0  # of the close-up, if no crack sets it
    is_numbered: bool = False
    highest: float | None = None  # the top of the colours, where a singular peak would wash out the rest

    @property
    def extent(self) -> str:
        sizes = " x ".join(f"{size:.4g}" for size in np.ptp(self.skin.points, axis=0))
        return f"{sizes} {self.length_unit}"


def faces_in_model(crack: Crack, site: Site, factor: float) -> list[Array]:
    """`factor` is the model's unit of length, in the crack's."""
    planar = (in_plane(crack, *face.T) for face in Page(crack).faces)
    return [site.to_model(np.column_stack([x, y, 0 * x]) / factor) for x, y in planar]


def solid_scene(name: str, shape: PartShape, cracks: list[Any]) -> Scene:
    """Of a part's own solid. It needs the CAD kernel."""
    assert shape.site is not None
    solids, surface = (require(f"weightfn.meshing.part.{own}", "generate") for own in ("solids", "surface"))
    kernel = require("weightfn.pipeline.studies.part", "generate").in_kernel
    own = kernel(name, surface.triangles, solids.StoredSolid(shape.solid))
    faces = [face for crack in cracks for face in faces_in_model(crack, shape.site, shape.unit)]
    skin = Skin(shape.site.to_model(own.points), own.triangles, own.cell)
    return Scene(name, skin, shape.length_unit, [shape.site], faces)


def scene_of(cracks: list[Crack], stress: Term, stress_unit: str) -> Scene | None:
    """From the first 3D result among the stress's terms, or else from a part's solid; None with neither."""
    for factor, term in as_stress(stress).terms:
        if view := term._model(cracks[0]):
            faces = [face for crack in cracks for face in faces_in_model(crack, view.site, view.factor)]
            return Scene(view.name, view.skin, view.unit, [view.site], faces, stress_unit, factor)
    shape = family_of(cracks[0]).own_shape(cracks[0])
    try:
        return solid_scene("the part", shape, cracks) if shape and shape.solid else None
    except MissingExtraError:  # a dataset serves without the CAD kernel, and so do its other pictures
        return None


def _is_seen(skin: Skin, point: Array, toward: Array, clear: float) -> bool:
    """Whether no triangle lies further than `clear` along the way from a point."""
    corners = skin.corners - point
    turns = np.cross(corners, np.roll(corners, -1, axis=1)) @ toward
    hit = (turns < 0).all(axis=1)
    distances = np.einsum("ti,ti->t", corners[hit, 0], skin.normals[hit]) / (skin.normals[hit] @ toward)
    return not (distances > clear).any()


class _View:
    """The rows of `axes` point right, up, and toward the viewer."""

    def __init__(self, skin: Skin, site: Site, leans: list[tuple[float, float]]) -> None:
        x, y, z = site.axes
        self._skin, self.clear = skin, 0.004 * float(np.ptp(skin.points, axis=0).max())
        ways = [unit(across * y + along * z - x) for across, along in leans]
        toward = next((way for way in ways if _is_seen(skin, np.array(site.at), way, self.clear)), ways[0])
        right = unit(z - (z @ toward) * toward)
        self.axes = np.array([right, np.cross(toward, right), toward])

    def draw(self, axes: Any, low: Array, high: Array, values: Array | None, colours: ScalarMappable) -> None:
        """Of the rectangle between two corners, in the view's own coordinates."""
        skin, (rows, columns) = self._skin, PIXELS
        pixel = float(((high - low) / [columns, rows]).max())
        corner = (low + high - pixel * np.array([columns, rows])) / 2
        points = (skin.points @ self.axes.T - [*corner, 0]) / pixel
        own = np.zeros(len(points)) if values is None else values
        raster = rasterised(points[skin.triangles], own[skin.triangles], PIXELS)
        image = np.full((*PIXELS, 3), to_rgb(METAL))
        if values is not None:
            has_value = np.isfinite(raster.value)
            image[has_value] = colours.to_rgba(raster.value[has_value])[:, :3]
        normals = skin.normals[raster.triangle] @ self.axes.T
        image *= (0.68 + 0.32 * (normals @ unit(np.array([-0.3, 0.5, 1]))).clip(0))[..., None]
        image[raster.triangle < 0] = 1
        image[_edges(raster, normals)] = 0.15
        extent = np.column_stack([corner, corner + pixel * np.array([columns, rows])]).ravel()
        axes.imshow(image, origin="lower", extent=extent)
        axes.set(xlim=extent[:2], ylim=extent[2:], xticks=[], yticks=[])

    def arrow(self, axes: Any, start: Array, step: Array, text: str, **style: Any) -> None:
        tip = start + step
        axes.annotate(
            "", tip, start, arrowprops={"arrowstyle": "->", "color": INK, "shrinkA": 0, "shrinkB": 0}, **style
        )
        axes.annotate(
            text,
            tip + 0.25 * step,
            fontsize=8,
            color=INK,
            ha="center",
            va="center",
            path_effects=_HALO,
            **style,
        )


def _edges(raster: Raster, normals: Array) -> Array:
    """Pixels at an outline, at a crease, or where one face passes behind another."""
    found, is_solid = np.zeros(raster.depth.shape, bool), raster.triangle >= 0
    depth = np.where(is_solid, raster.depth, 0)
    slope = np.hypot(normals[..., 0], normals[..., 1]) / np.maximum(normals[..., 2], 0.05)
    for axis in (0, 1):
        is_creased = np.sum(normals * np.roll(normals, 1, axis), axis=2) < math.cos(math.radians(CREASE_DEG))
        jumps = np.abs(depth - np.roll(depth, 1, axis)) > 3 + 2 * np.maximum(slope, np.roll(slope, 1, axis))
        found |= (is_solid != np.roll(is_solid, 1, axis)) | (is_solid & (is_creased | jumps))
    found[0], found[:, 0] = False, False
    return found


def _mark(axes: Axes, view: _View, scene: Scene, size: float) -> None:
    """The cracks show through the part. A site on its far side is hollow."""
    for face in sorted(scene.cracks, key=lambda own: -np.ptp(own, axis=0).max()):
        flat = (face @ view.axes[:2].T).T
        axes.fill(*flat, facecolor=(*to_rgb(CRACK), 0.45), edgecolor=INK, linewidth=0.9)
    for number, site in enumerate(scene.sites, 1):
        place, is_seen = (
            view.axes[:2] @ site.at,
            _is_seen(scene.skin, np.array(site.at), view.axes[2], view.clear),
        )
        axes.plot(
            *place,
            "o",
            markersize=size,
            color=INK,
            markerfacecolor=INK if is_seen else "w",
            path_effects=_HALO,
        )
        if scene.is_numbered:
            text = f"{number}{' (behind)' * (not is_seen)}"
            axes.annotate(
                text, place, (5, 5), textcoords="offset points", weight="bold", color=INK, path_effects=_HALO
            )


def draw_scene(figure: Figure, scene: Scene, height: float = 1.0) -> None:
    """Into this share of the figure's height, at its bottom."""
    whole, close, bar = (
        figure.add_axes((left, 0.03 * height, width, 0.87 * height), in_layout=False)
        for left, width in ((0.015, 0.44), (0.465, 0.44), (0.917, 0.013))
    )
    skin, site, values = scene.skin, scene.sites[0], None
    colours = ScalarMappable(Normalize(0, 1), colormaps["YlOrRd"])
    if skin.stress is not None and len(skin.triangles):
        scaled = Skin(skin.points, skin.triangles, skin.cell, scene.stress_factor * skin.stress)
        values = Peaks(scaled).values
        values[~np.isfinite(values)] = np.nan
        colours.set_clim(0, scene.highest or float(np.nanmax(values, initial=0)) or 1.0)
        label = f"largest stress along the surface [{scene.stress_unit}]"
        figure.colorbar(colours, cax=bar, label=label, extend="max" if scene.highest else "neither")
    bar.set_visible(values is not None)

    # A crack in a bore is seen from across the hole.
    side = float(site.from_model(scene.cracks[0])[:, 1].mean()) if scene.cracks else 0.0
    way = -1 if side > 0.6 * max([np.ptp(face, axis=0).max() for face in scene.cracks], default=0) else 1
    view = _View(skin, site, [(way * across, along) for across, along in LEANS])
    flat = np.vstack([skin.points, site.at]) @ view.axes[:2].T
    margin = 0.07 * np.ptp(flat, axis=0).max()
    view.draw(whole, flat.min(axis=0) - margin, flat.max(axis=0) + margin, values, colours)
    _mark(whole, view, scene, 4 if scene.cracks else 6)
    for name, step in zip("XYZ", view.axes[:2].T):
        view.arrow(
            whole,
            np.array([0.09, 0.12]),
            0.06 * step * [1, PIXELS[1] / PIXELS[0]],
            name,
            xycoords="axes fraction",
        )
    whole.set_title(one_line(f"{scene.name[:40]}, {scene.extent}"), fontsize=10, parse_math=False)

    view = _View(skin, site, [(way * across, along) for across, along in CLOSE_LEANS])
    around = np.vstack([[site.at], *scene.cracks])
    reach, middle = (
        scene.reach or 0.8 * np.linalg.norm(np.ptp(around, axis=0)),
        (around.min(0) + around.max(0)) / 2,
    )
    view.draw(close, view.axes[:2] @ middle - reach, view.axes[:2] @ middle + reach, values, colours)
    _mark(close, view, scene, 5)
    for name, way in zip(("into", "y", "normal"), site.axes):
        view.arrow(close, view.axes[:2] @ site.at, 0.62 * reach * view.axes[:2] @ way, name)
    title = f"{'Site 1' if scene.is_numbered else 'The site'}, at {written(site.at, 5)}"
    close.set_title(title + "; the crack shows through" * bool(scene.cracks), fontsize=10)


def with_scene(figure: Figure, scene: Scene | None) -> Figure:
    """The figure, with the part below what it holds."""
    if scene:
        width, height = figure.get_size_inches()
        share = HEIGHT / (height + HEIGHT)
        figure.set_size_inches(width, height + HEIGHT)
        figure.set_layout_engine("constrained", rect=(0, share, 1, 1 - share))
        draw_scene(figure, scene, share)
    return figure


def scene_figure(scene: Scene) -> Figure:
    figure = Figure((10.5, HEIGHT))
    draw_scene(figure, scene)
    return figure
