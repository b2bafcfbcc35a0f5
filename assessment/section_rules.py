"""Quadrature through a wall, over a section and over a crack. Points are (cracks or 1, points)."""

from contextlib import suppress

import numpy as np

from weightfn.arrays import Array, Size
from weightfn.cracks import Crack
from weightfn.cracks.family import Family
from weightfn.errors import InputError
from weightfn.numerics.break_search import find_breaks
from weightfn.numerics.quadrature import gauss, panel_rule
from weightfn.stresses.term import Term

# Panels crowd toward both ends, where a skin of stress or a concentration lies.
EDGES, ORDER, POLYNOMIAL_ORDER = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2, 3, 8
MOST_BREAKS = 2000
# A side of a polygon that is this share of its size is a straight edge, and no piece of a curve.
STRAIGHT = 0.04


def depth_rule(term: Term, ends: tuple[float, float] | None, y: Array) -> tuple[Array, Array]:
    """Shares of the way from one of the `ends` to the other, and their weights. Where all cracks share those
    ends, the panels meet at the kinks and jumps of the stress, which are looked for at some of the `y`.
    """
    if term.degrees:
        return gauss(max(POLYNOMIAL_ORDER, term.degrees[0]))
    if ends is None:
        return panel_rule(EDGES, ORDER)
    breaks, probes = np.empty(0), np.linspace(y.min(), y.max(), 5)
    if known := term.breaks():
        breaks = known[0]
    elif not term.holds_beyond_data:
        with suppress(InputError), np.errstate(all="ignore"):  # the caller says so, if it has no value there
            breaks = find_breaks(lambda x: term.values_at(*np.broadcast_arrays(x[:, None], probes)), *ends)
    shares = (breaks[:: 1 + len(breaks) // MOST_BREAKS] - ends[0]) / (ends[1] - ends[0])
    return panel_rule(np.union1d(EDGES, shares[(shares > 0) & (shares < 1)]), ORDER)


def _is_box(corners: Array) -> bool:
    return corners.shape[-2] == 4 and not (np.diff(corners, axis=-2) != 0).all(axis=-1).any()


def _over_box(corners: Array, term: Term, is_even: bool) -> tuple[Array, Array, Array]:
    low, high = (pick(corners.reshape(-1, 4, 2), axis=1) for pick in (np.min, np.max))
    is_shared = not np.ptp(low[:, 0]) and not np.ptp(high[:, 0])
    probes = np.array([low[0, 1], high[0, 1]]) * (not is_even)
    u, du = depth_rule(term, (low[0, 0], high[0, 0]) if is_shared else None, probes)
    v, dv = gauss(1) if is_even else panel_rule(EDGES, ORDER)
    x = low[:, :1] + (high - low)[:, :1] * np.repeat(u, len(v))
    y = low[:, 1:] + (high - low)[:, 1:] * np.tile(v, len(u))
    return x, y, np.prod(high - low, axis=1)[:, None] * np.outer(du, dv).ravel()


def _over_rings(rings: list[Array]) -> tuple[Array, Array, Array]:
    """Of one section: rows across it, each cut where it meets the boundary."""
    start, end = np.vstack(rings), np.vstack([np.roll(ring, -1, axis=0) for ring in rings])
    low, high = start[:, 0].min(), start[:, 0].max()
    is_straight = np.linalg.norm(end - start, axis=1) > STRAIGHT * np.ptp(start, axis=0).max()
    edges = np.unique(
        np.concatenate([low + (high - low) * EDGES, start[is_straight, 0], end[is_straight, 0]])
    )
    (v, dv), rows = panel_rule(EDGES[::2], ORDER), []
    for x, dx in zip(*panel_rule(edges[np.append(True, np.diff(edges) > 1e-9 * (high - low))], ORDER)):
        crossing = (start[:, 0] < x) != (end[:, 0] < x)
        first, along = start[crossing], (end - start)[crossing]
        ends = np.sort(first[:, 1] + (x - first[:, 0]) / along[:, 0] * along[:, 1])
        for left, right in ends.reshape(-1, 2):
            rows.append([x + 0 * v, left + (right - left) * v, (right - left) * dx * dv])
    x, y, area = np.hstack(rows)
    return x, y, area


def section_rule(polygons: list[Array], term: Term, is_even: bool) -> tuple[Array, Array, Array]:
    """x, y and area. `is_even` says that the stress does not vary with y."""
    if all(map(_is_box, polygons)):
        parts = [_over_box(corners, term, is_even) for corners in polygons]
    else:
        each = zip(*(corners.reshape(-1, *corners.shape[-2:]) for corners in polygons))
        parts = [tuple(map(np.array, zip(*(_over_rings(list(rings)) for rings in each))))]  # type: ignore[list-item]
    x, y, area = (np.hstack(own) for own in zip(*parts))
    return x, y, area


def crack_rule(family: Family, cracks: Crack, shift: Size) -> tuple[Array, Array, Array]:
    """x, y and the share of the crack's area. Each face is a fan of triangles about its middle."""
    shift, parts = np.reshape(shift, (-1, 1)), []
    for corners in (face.reshape(-1, *face.shape[-2:]) for face in family.cracked_area(cracks)):
        if not family.varies_along_y:
            (u, du), low, high = panel_rule(EDGES, ORDER), corners[:, :1, 0], corners[:, 1:2, 0]
            x = shift + low + (high - low) * u
            return x, 0.5 + 0 * x, du + 0 * x
        (r, dr), (s, ds) = panel_rule(np.array([0, 0.6, 0.9, 0.99]) / 0.99, ORDER), gauss(3)
        middle = corners.mean(axis=1, keepdims=True)
        start, end = corners - middle, np.roll(corners, -1, axis=1) - middle
        rim = start[:, :, None] + s[:, None] * (end - start)[:, :, None]
        # The polygon's corners stand a little outside the crack, where the stress need have no value.
        points = (middle[:, :, None, None] + 0.995 * r[:, None] * rim[:, :, :, None]).reshape(len(rim), -1, 2)
        twice = start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0]
        area = (twice[..., None, None] * np.outer(ds, r * dr)).reshape(len(rim), -1)
        parts.append((points[..., 0], points[..., 1] + shift, area))
    x, y, area = (np.hstack(own) for own in zip(*parts))
    return x, y, area / area.sum(axis=1, keepdims=True)
