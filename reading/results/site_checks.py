"""Whether a site and a crack's body agree with the model that the result is of."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import family_of
from weightfn.cracks.site import Site, written
from weightfn.errors import InputError, InputWarning, warn

from .locating import ALLOWANCE
from .slab import Source

# Over the body's thickness: a mesh that differs by the first share is told of, and by this factor refused.
OTHER_THICKNESS, WRONG_THICKNESS = 0.05, 5.0
# Between `into` and the surface's normal, in degrees. At the toe of a fillet weld they differ by 23.
MOST_TILT_DEG = 25.0
UNIT_ADVICE = "check the site, and the file's unit of length, which --length-unit (length_unit=) gives"

ToSpace = Callable[[Array, Array], Array]


def wrong_hand(site: Site) -> str:
    return (
        "y is normal x into, and that leads out of the model, so turn normal round to "
        f"{written(np.negative(site.normal))}"
    )


def _run(source: Source, to_space: ToSpace, y: float, start: float, end: float) -> float:
    """From `start`, which is in the material, the x at which the material ends; at most `end`."""
    low, high = start, end
    shares = np.append(0, np.geomspace(1e-6, 1, 160))
    for _ in range(3):
        x = low + (high - low) * shares
        inside = source.holds(to_space(x, np.full(len(x), y)))
        # Unlike meshes may leave a hair's gap between them, so one point outside is no end.
        out = np.flatnonzero(~inside & ~np.append(inside[1:], False))
        if not len(out):
            return high
        low, high, shares = x[max(out[0] - 1, 0)], x[out[0]], np.linspace(0, 1, 24)
    return float(low)


def _tilt(source: Source, centre: Array, radius: float) -> Array:
    """The mean direction of the material around a point. A side that the model lacks is mirrored."""
    count = np.arange(600) + 0.5
    z, turn = 1 - count / 300, count * math.pi * (3 - math.sqrt(5))
    ways = np.column_stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z])
    inside = ways[source.holds(centre + radius * ways)]
    if not len(inside):
        return np.array([1.0, 0, 0])
    is_halved = (inside.min(axis=0) > -0.05) | (inside.max(axis=0) < 0.05)
    return inside.mean(axis=0) * np.append(True, ~is_halved[1:])


def check_body(source: Source, to_space: ToSpace, crack: Any, site: Site, name: str, size: float) -> None:
    """For a crack that is known to lie on the mesh. `size` is the whole model's."""
    family = family_of(crack)
    (y, thickness), xs = family.wall_line(crack), family.outline(crack)[0]
    start = float(xs.min() + xs.max()) / 2
    probes = to_space(np.array([start, 0.0]), np.array([y, y]))
    if not source.has_depth:
        return
    cell = float(source.sample(probes).cell_length.max())
    slack = ALLOWANCE * cell
    if not source.holds(probes[:1])[0]:  # a crack that is smaller than the facets' gap
        start = 2 * slack
    far = _run(source, to_space, y, start, start + 2 * size)
    if far <= start and not source.holds(to_space(np.array([start]), np.array([y])))[0]:
        if y and source.holds(to_space(np.array([start]), np.array([-y])))[0]:
            raise InputError(f"{name}: {wrong_hand(site)}")
        raise InputError(f"{name}: into = {written(site.into)} leads out of the model; turn it round")
    found = (
        f"{name}: at the site, the model is {far:.4g} thick along into, but the crack's body is "
        f"{thickness:.4g}"
    )
    if thickness < math.inf and not 1 / WRONG_THICKNESS < far / thickness < WRONG_THICKNESS:
        raise InputError(f"{found}; {UNIT_ADVICE}, or give the body that thickness")
    if thickness < math.inf and abs(far - thickness) > OTHER_THICKNESS * thickness + 0.5 * slack:
        warn(f"{found}; K is for the body as it is given", InputWarning)
    if not source.has_surface or not family.begins_at_surface(crack):
        return
    above = -_run(source, to_space, y, start, -2 * size)
    if above > 0.5 * slack + 0.01 * np.ptp(xs) and not (family.is_plane and family.body_dataset(crack)):
        warn(
            f"{name}: the site is {above:.3g} below the model's surface, but x = 0 should lie on it; "
            f"check --at",
            InputWarning,
        )
    elif family.is_square_to_surface:
        inward = _tilt(source, probes[1] - [above, 0, 0], 0.3 * min(cell, far))
        if (tilt := math.degrees(math.atan2(np.hypot(*inward[1:]), inward[0]))) > MOST_TILT_DEG:
            normal = written((inward / np.linalg.norm(inward) @ site.axes).round(2))
            warn(
                f"{name}: into is about {tilt:.0f} degrees off the surface's inward normal, {normal}",
                InputWarning,
            )
    bores = np.array(family.bores(crack))
    if len(bores) and source.holds(to_space(np.full(2, far / 2), 0.7 * bores)).any():
        warn(
            f"{name}: the model has no hole of radius {crack.radius:g} about the site; check it, and --at",
            InputWarning,
        )
