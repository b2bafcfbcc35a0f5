"""Elliptical cracks in plates and bars: one block serves all, through its planes of symmetry."""

import math
from dataclasses import replace

from weightfn.cracks import CornerCrack, SurfaceCrack

from . import slender
from .block import cracked_block
from .checks import check_block
from .ellipse import quarter_ellipse, tube_radius
from .mesh import Mesh
from .presets import Preset, growing

# A boundary this many crack sizes away stands for infinity. Its effect falls with the cube of the
# distance in a solid but only with the square in a plate, so a thin plate reaches further.
SOLID_REACH = 30.0
PLATE_REACH = 125.0
LEAST_REACH = 8.0
# End effects die out within this many widths of the modelled section.
LENGTH_OVER_SECTION = 2.5


def modelled_size(
    a: float, c: float, thickness: float, width: float, reach: float = 1.0
) -> tuple[float, ...]:
    solid = SOLID_REACH * max(a, c) ** (2 / 3) * min(a, c) ** (1 / 3)
    plate = solid * math.sqrt(max(1, solid / min(thickness, width)))
    far = reach * max(min(plate, PLATE_REACH * max(a, c)), LEAST_REACH * max(a, c))
    x, y = min(thickness, far), min(width, far)
    return x, y, min(LENGTH_OVER_SECTION * max(x, y), far)


def elliptical_block(
    a: float,
    c: float,
    thickness: float,
    width: float,
    mirrors: tuple[int, ...],
    preset: Preset,
    reach: float = 1.0,
    length: float | None = None,
) -> Mesh:
    """`width` and `length` are those of the block. `reach` scales the distance that stands for infinity."""
    x, y, z = modelled_size(a, c, thickness, width, reach)
    z = length or z
    radius = tube_radius(a, c, min(x - a, y - c))
    outline = quarter_ellipse(a, c, (x, y), radius, (0 not in mirrors, 1 not in mirrors), preset)
    mesh = cracked_block(outline, growing(radius, 2 * max(a, c), z, preset), preset)
    check_block(mesh, (x, y, z), math.pi * a * c / 4)
    return replace(mesh, mirrors=mirrors)


def _slender_mesh(crack: SurfaceCrack, preset: Preset, reach: float, length: float | None) -> Mesh:
    a, c = crack.a, crack.c
    x, y, z = modelled_size(a, c, crack.thickness, crack.width / 2, reach)
    far, stretch = reach * slender.REACH * c, c / (slender.STOUT_ASPECT * a)
    extent = min(x, reach * slender.DEEPEST * a), min(y, far), length or min(z, far)
    return slender.stretched(slender.stout_block(a, stretch, extent, slender.for_needles(preset)), stretch)


def surface_mesh(
    crack: SurfaceCrack, preset: Preset, reach: float = 1.0, height: float | None = None
) -> Mesh:
    length = height and height / 2
    if slender.is_slender(crack.a, crack.c):
        return _slender_mesh(crack, preset, reach, length)
    return elliptical_block(crack.a, crack.c, crack.thickness, crack.width / 2, (1,), preset, reach, length)


def corner_mesh(crack: CornerCrack, preset: Preset, reach: float = 1.0) -> Mesh:
    return elliptical_block(crack.a, crack.c, crack.thickness, crack.width, (), preset, reach)


def embedded_mesh(a: float, c: float, preset: Preset) -> Mesh:
    """An ellipse in an infinite solid, for which K is known exactly."""
    return elliptical_block(a, c, math.inf, math.inf, (0, 1), preset)
