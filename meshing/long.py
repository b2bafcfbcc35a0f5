"""The section in which a long crack, c = inf, lies: a strip, a ring, or the wall of a tube."""

import math

from weightfn.cracks import CylinderCrack, SurfaceCrack
from weightfn.cracks.cylinder import outward, radius_at
from weightfn.errors import InputError

from .section.outline import circle, rounded_loop
from .section.shape import Section, checked_loops, with_mouth
from .strips import LENGTH_OVER_WIDTH, REACH

# A tube's bending dies out within this many sqrt(radius * thickness).
DECAY_LENGTHS = 4.0
# Radius over thickness. A thinner ring is lost in round-off, and a thinner tube needs too many cells.
THINNEST = {"axial": 2e3, "circumferential": 1e6}


def long_section(crack: SurfaceCrack | CylinderCrack) -> Section:
    """The first coordinate is the radius, or the depth in a plate."""
    if not isinstance(crack, CylinderCrack) or crack.inner_radius == math.inf:
        thickness = min(crack.thickness, REACH * crack.a)
        return _wall(0.0, thickness, LENGTH_OVER_WIDTH * thickness, 0.0, 1.0, axisymmetric=False)
    inner, thickness = crack.inner_radius, crack.thickness
    if inner > THINNEST[crack.direction] * thickness:
        raise InputError(
            f"inner_radius / thickness = {inner / thickness:g} is too large to mesh, as the limit is "
            f"{THINNEST[crack.direction]:g}; use `weightfn sif`, or inner_radius = inf, "
            "which is on the safe side"
        )
    mouth, direction = radius_at(crack, 0), outward(crack)
    if crack.direction == "circumferential":
        reach = DECAY_LENGTHS * math.sqrt(inner * thickness) + LENGTH_OVER_WIDTH * thickness
        return _wall(inner, inner + thickness, reach, mouth, direction, axisymmetric=True)
    loops = checked_loops((circle(0j, inner + thickness, 0), circle(0j, inner, 1)), False)
    return Section(loops, False, complex(mouth), complex(direction))


def _wall(
    start: float, end: float, reach: float, mouth: float, direction: float, axisymmetric: bool
) -> Section:
    corners = [complex(start, -reach), complex(end, -reach), complex(end, reach), complex(start, reach)]
    loops, on_boundary = with_mouth((rounded_loop(corners, [0.0] * 4, 0),), complex(mouth), 1e-9 * end)
    return Section(loops, axisymmetric, on_boundary, complex(direction))
