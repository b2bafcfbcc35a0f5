"""A straight edge crack through a rectangular block."""

import numpy as np

from weightfn.cracks import ThroughCrack

from .block import cracked_block
from .checks import check_block
from .crack_plane import Outline, rectangle
from .ellipse import with_midpoints
from .mesh import Mesh
from .presets import Preset, steps_between

TUBE_OVER_SIZE = 0.25
# How far the spacing of the front's cells leans from even toward a cosine's, which is fine at the faces.
SURFACE_GRADING = 0.9


def through_mesh(crack: ThroughCrack, preset: Preset) -> Mesh:
    a, width, thickness, top = crack.a, crack.width, crack.thickness, crack.height / 2
    radius = TUBE_OVER_SIZE * min(a, width - a, top, thickness)

    def away(end: float) -> np.ndarray:
        # Boundary weight functions are read on the far faces, so these stay finer than a plate's.
        return np.geomspace(radius, end, 1 + steps_between(radius, end, preset.near_growth**0.55))

    even = np.linspace(0, 1, 2 * round(preset.front_cells * max(1, thickness / width) ** 0.3) + 1)
    shares = SURFACE_GRADING * (1 - np.cos(np.pi * even)) / 2 + (1 - SURFACE_GRADING) * even
    stations, ys = with_midpoints(shares), shares * thickness
    strip = a + np.linspace(-radius, radius, 2 * preset.box_cells + 1)
    collar = np.stack(np.meshgrid(strip, stations * thickness), axis=-1)
    patches = [rectangle(a - away(a)[::-1], ys, cracked=True), rectangle(a + away(width - a), ys)]
    normal = np.tile([1.0, 0.0], (len(stations), 1))
    outline = Outline(
        stations, collar[:, preset.box_cells], normal, radius, collar, preset.box_cells, patches
    )
    mesh = cracked_block(outline, away(top), preset)
    check_block(mesh, (width, thickness, top), a * thickness)
    return mesh
