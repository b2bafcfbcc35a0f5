"""How fine a mesh is."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

# In the logarithm of a distance.
CLOSE_TO_KNOT = 0.25
NO_KNOTS = np.empty(0)


@dataclass(frozen=True)
class Preset:
    front_cells: float  # per quarter ellipse, before grading and curvature add theirs
    surface_cell_deg: float  # the front cell that touches a free surface
    front_growth: float  # size ratio of neighbouring front cells, away from a free surface
    rings: int
    box_cells: int  # the tube's box is twice this wide and this high, so it has four times as many sectors
    near_growth: float  # size ratio of neighbouring cells, within a crack's size of the front
    far_growth: float
    plane_cell: float  # 2D meshes: a cell's size over its distance from the nearest tip or mouth


PRESETS = {
    "coarse": Preset(5, 2.0, 2.2, 3, 1, 3.0, 4.0, 0.5),
    "standard": Preset(9, 1.0, 1.45, 4, 2, 2.2, 2.8, 0.25),
    "fine": Preset(13, 0.5, 1.35, 5, 2, 1.95, 2.4, 0.125),
}


def preset_named(name: str | Preset) -> Preset:
    if isinstance(name, Preset):
        return name
    if not isinstance(name, str) or name not in PRESETS:
        raise InputError(f"mesh = {name!r} is not a preset; use one of {', '.join(PRESETS)}")
    return PRESETS[name]


def steps_between(start: float, end: float, growth: float) -> int:
    # The slack keeps a ratio that is a whole power from flipping the count by round-off.
    return max(1, math.ceil(math.log(end / start) / math.log(growth) - 0.123))


def growing(start: float, near: float, end: float, preset: Preset) -> Array:
    """Distances from start to end that grow geometrically, and faster beyond `near`."""
    knots = np.log([start, min(max(near, start), end), end])
    steps = np.cumsum([0, *(np.diff(knots) / np.log([preset.near_growth, preset.far_growth]))])
    count = steps_between(1, math.exp(steps[-1]), math.e)
    distances = np.exp(np.interp(np.linspace(0, steps[-1], count + 1), steps, knots))
    distances[[0, -1]] = start, end
    return distances


def subdivided(distances: Array, widest: float) -> Array:
    """The same distances, with any step that is wider than `widest` split evenly."""
    parts = [
        np.linspace(start, end, 1 + max(1, math.ceil((end - start) / widest - 0.123)))[:-1]
        for start, end in itertools.pairwise(distances)
    ]
    return np.concatenate([*parts, distances[-1:]])


def through_knots(distances: Array, knots: Array) -> Array:
    """The same ends, with each knot that lies between them in place of any distance close to it."""
    inner, knots = distances[1:-1], knots[(knots > distances[0]) & (knots < distances[-1])]
    is_clear = (np.abs(np.log(inner[:, None] / knots)) > CLOSE_TO_KNOT).all(axis=1)
    return np.sort(np.concatenate([distances[[0, -1]], inner[is_clear], knots]))
