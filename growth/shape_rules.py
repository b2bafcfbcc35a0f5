"""How the growth at the points of a front changes the crack's sizes."""

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.loaded_cracks import LoadedCracks
from weightfn.assessment.sampled_fronts import SampledFront
from weightfn.cracks.front_shapes import Ellipse, Tips

SHAPES = ("front", "tips", "fixed")
# What an ellipse can change: its semi-axes, and its centre's place.
MODES = ("a", "c", "x", "y")
# A centre stays where it is if it would move by less than this share of the growth, which is K's own noise.
STILL = 1e-3


def _normal_advances(a: Array, c: Array, phi: Array) -> tuple[Array, Array]:
    """Of the front at phi, per unit change of each of MODES; and its length per radian."""
    sine, cosine = np.sin(phi), np.cos(phi)
    normal_x, normal_y = c * sine, a * cosine
    speed = np.hypot(normal_x, normal_y)
    return np.array([normal_x * sine, normal_y * cosine, normal_x, normal_y]) / speed, speed


def _fitted(front: SampledFront, names: list[str], sizes: Array, growth: Array, phi: Array) -> list[Array]:
    """The least squares of (growth - normal advance) over arc length, with neither a nor c shrinking.

    The front is symmetric wherever its centre is free, so the centre's motion is fitted on its own.
    """
    modes, speed = _normal_advances(sizes[:, :1], sizes[:, 1:2], phi)
    weighted = modes * (speed * front.weights)
    on_growth, squares = np.vecdot(weighted, growth), np.vecdot(weighted, modes)
    (on_a, on_c), (aa, cc), ac = on_growth[:2], squares[:2], np.vecdot(weighted[0], modes[1])
    alone, determinant = on_growth / squares, aa * cc - ac * ac
    da, dc = (on_a * cc - on_c * ac) / determinant, (on_c * aa - on_a * ac) / determinant
    da, dc = np.where(dc < 0, alone[0], da), np.where(da < 0, alone[1], dc)
    return [np.maximum(da, 0), np.maximum(dc, 0), *(alone[MODES.index(name)] for name in names[2:])]


def _furthest(way: Array, growth: Array, phi: Array) -> tuple[Array, Array]:
    """The growth and phi of the point that lies furthest this way; of two such points, the quicker."""
    point = np.where(way >= way.max(axis=1, keepdims=True) - 1e-3, growth, -1).argmax(axis=1)[:, None]
    return np.take_along_axis(growth, point, 1)[:, 0], np.take_along_axis(phi, point, 1)[:, 0]


def _of_ellipse(
    front: SampledFront, shape: Ellipse, rule: str, sizes: Array, growth: Array, ends: Array | None
) -> list[Array]:
    names = ["a", "c", *"x" * bool(shape.centre), *"y" * front.slides]
    if shape.ends_vary and np.ptp(front.angles) > 90:
        # Its centre is held at the site, so it grows on both sides as fast as it does on the faster one.
        growth = np.maximum(growth, growth[:, ::-1])
        if shape.span[0] < 0:
            growth = np.maximum(
                growth,
                growth[
                    :, np.abs((180 - front.angles[:, None] - front.angles + 180) % 360 - 180).argmin(axis=1)
                ],
            )
    if rule == "front":
        return _fitted(front, names, sizes, growth, np.radians(front.between(ends)))
    # A tip's K is taken 2.5 degrees from a surface, but the tip itself lies on it.
    tips = np.where(front.at_surface, np.round(front.angles / 90) * 90, front.angles)
    phi = np.broadcast_to(np.radians(front.between(ends, tips)), growth.shape)
    (down, _), (up, _), (across, end) = (
        _furthest(w, growth, phi) for w in (np.sin(phi), -np.sin(phi), np.abs(np.cos(phi)))
    )
    deep, still = np.maximum(down * (tips.max() >= 90), up * (tips.min() <= -90)), 0 * down
    if rule == "fixed":
        share = across / sizes[:, 1] if shape.deepest_is_c else deep / sizes[:, 0]
        return [share * sizes[:, 0], share * sizes[:, 1], *(still for _ in names[2:])]
    changes = {"a": (down + up) / 2 if shape.centre else deep, "c": across, "x": (down - up) / 2}
    if front.slides:
        right, left = (_furthest(way * np.cos(phi), growth, phi)[0] for way in (1, -1))
        changes |= {"c": (right + left) / 2, "y": (right - left) / 2}
    elif (
        shape.ends_vary
    ):  # where a curved surface cuts the front short, a brings a part of that end's advance
        per_a, per_c, *_ = _normal_advances(sizes[:, 0], sizes[:, 1], end)[0]
        changes["c"] = np.maximum(across - per_a * deep, 0) / per_c
    return [changes[name] for name in names]


def _of_tips(front: SampledFront, shape: Tips, growth: Array) -> list[Array]:
    """Each tip grows by the larger K of its two faces."""
    if not (front.slides or shape.centre):
        return [growth.max(axis=1)]
    ways = np.tile(shape.ways, front.points // len(shape.ways))
    right, left = (growth[:, ways == way].max(axis=1) for way in (1, -1))
    return [(right + left) / 2, (right - left) / 2]


def advance(
    loaded: LoadedCracks, rule: str, rows: Array, state: Array, growth: Array, ends: Array | None
) -> Array:
    """The change of the state, for a small growth (cracks, points) at each point."""
    sizes, point, changes = loaded.sizes(state), 0, list[Array]()
    if not loaded.family.has_true_y:  # a front advances by true lengths
        stretch = loaded.family.stretch_of_y(loaded.columns(rows, state))
        sizes[:, loaded.half_length] *= stretch
    for front in loaded.fronts:
        own, point = growth[:, point : point + front.points], point + front.points
        if isinstance(front.shape, Tips):
            changes += _of_tips(front, front.shape, own)
        else:
            changes += _of_ellipse(front, front.shape, rule, sizes[:, len(changes) :], own, ends)
    if loaded.slides:
        changes[-1] = changes[-1] * (np.abs(changes[-1]) > STILL * growth.max(axis=1))
    if not loaded.family.has_true_y:
        for along_y in (loaded.half_length, -1) if loaded.slides else (loaded.half_length,):
            changes[along_y] = changes[along_y] / stretch
    return loaded.state_change(state, np.array(changes).T)
