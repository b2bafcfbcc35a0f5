"""Plane cracks. Straight ones lie in z = 0, and only z >= 0 is meshed."""

import math

from .presets import Preset
from .triangles import Corner, Focus, PlaneMesh, Tip, triangulate

# An edge this many crack lengths away stands for infinity; it moves K by about 1e-5.
REACH = 500.0
HOLE_REACH = 100.0
LENGTH_OVER_WIDTH = 2.5
# Over the crack's length: the distance within which cells at its mouth stop shrinking.
MOUTH_OFFSET = 0.05


def _half_strip(
    base: list[Corner], right: float, tips: list[Tip], foci: list[Focus], preset: Preset, hole: float = 0.0
) -> PlaneMesh:
    left = base[0].x
    top = (right - left) * (0.5 if hole else LENGTH_OVER_WIDTH)
    outline = [*base, Corner(right, 0, "right"), Corner(right, top, "top"), Corner(left, top, "left")]
    return triangulate([outline], tips, foci, (right - left) * top - math.pi * hole**2 / 2, preset)


def edge_mesh(a: float, width: float, preset: Preset) -> PlaneMesh:
    width = min(width, REACH * a)
    tip = Tip((a, 0), (1, 0), min(a, width - a), "crack")
    return _half_strip(
        [Corner(0, 0, "crack"), Corner(a, 0, "ligament")],
        width,
        [tip],
        [Focus(0, 0, MOUTH_OFFSET * a)],
        preset,
    )


def inner_mesh(a: float, left: float, right: float, preset: Preset) -> PlaneMesh:
    """A crack from -a to a, between edges at x = -left and x = right. The tip at -a comes first."""
    left, right = min(left, REACH * a), min(right, REACH * a)
    tips = [
        Tip((sign * a, 0), (sign, 0), min(a, edge - a), "crack") for sign, edge in ((-1, left), (1, right))
    ]
    base = [Corner(-left, 0, "ligament"), Corner(-a, 0, "crack"), Corner(a, 0, "ligament")]
    return _half_strip(base, right, tips, [Focus(0, 0, a / 2)], preset)


def through_hole_mesh(own: float, other: float, preset: Preset) -> PlaneMesh:
    """A hole of unit radius, cracked on the right and maybe the left. Only the right tip is listed."""
    rim = HOLE_REACH * (1 + max(own, other))
    base = [Corner(-rim, 0, "ligament"), *([Corner(-1 - other, 0, "other")] if other else [])]
    base += [
        Corner(-1, 0, "bore", curved=True),
        Corner(0, 1, "bore", curved=True),
        Corner(1, 0, "crack"),
        Corner(1 + own, 0, "ligament"),
    ]
    foci = [Focus(0, 0, 0), Focus(1, 0, MOUTH_OFFSET * own)]
    if other:
        foci += [Focus(-1, 0, MOUTH_OFFSET * other), Focus(-1 - other, 0, other * preset.plane_cell**4)]
    return _half_strip(base, rim, [Tip((1 + own, 0), (1, 0), own, "crack")], foci, preset, hole=1.0)


def slanted_mesh(a: float, angle: float, width: float, height: float, preset: Preset) -> PlaneMesh:
    """A whole plate, z in +-height/2, with a crack from the origin at `angle` radians above the x axis."""
    x, z, top = a * math.cos(angle), a * math.sin(angle), height / 2
    upper = [
        Corner(0, 0, "upper"),
        Corner(x, z, "ligament"),
        Corner(width, z, "right"),
        Corner(width, top, "top"),
        Corner(0, top, "left"),
    ]
    lower = [
        Corner(0, 0, "left", layer=1),
        Corner(0, -top, "bottom"),
        Corner(width, -top, "right"),
        Corner(width, z, "ligament"),
        Corner(x, z, "lower"),
    ]
    tip = Tip((x, z), (math.cos(angle), math.sin(angle)), min(x, width - x, top - abs(z)), "upper")
    # Stress is singular at the ends of the held edge too.
    held = [Focus(end, -top, min(width, height) * preset.plane_cell**3) for end in (0, width)]
    return triangulate([upper, lower], [tip], [Focus(0, 0, MOUTH_OFFSET * a), *held], width * height, preset)
