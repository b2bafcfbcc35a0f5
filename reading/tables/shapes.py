"""Telling a grid from scattered points."""

import numpy as np

from weightfn.arrays import Array
from weightfn.stresses.points import StressPoints
from weightfn.stresses.tables import StressGrid


def _sides(along: Array, line: Array, stress: Array) -> Array:
    """Per row, 1 on the far side of a jump and else 0. Each grid line must list its rows in order."""
    order = np.argsort(line, kind="stable")
    steps, same_line = np.diff(along[order]), np.diff(line[order]) == 0
    twins = np.flatnonzero(same_line & (steps == 0))
    sides = np.zeros(len(along), int)
    for direction, far in ((1, twins + 1), (-1, twins)):
        if (direction * steps[same_line] >= 0).all() and np.diff(stress[order])[twins].any():
            sides[order[far]] = 1
            break
    return sides


def _grid(
    x: Array, y: Array, stress: Array, sides: tuple[Array | int, Array | int]
) -> tuple[Array, Array, Array] | None:
    axes, places = [], []
    for values, side in zip((x, y), sides):
        distinct, index = np.unique(values, return_inverse=True)
        keys, place = np.unique(2 * index + side, return_inverse=True)
        axes.append(distinct[keys // 2])
        places.append(place)
    if len(axes[0]) * len(axes[1]) > len(stress):
        return None
    table = np.full((len(axes[0]), len(axes[1])), np.nan)
    table[places[0], places[1]] = stress
    return (
        (axes[0], axes[1], table)
        if (table[places[0], places[1]] == stress).all() and np.isfinite(table).all()
        else None
    )


def surface_table(
    x: Array, y: Array, stress: Array, extend: str | None, mirror_y: bool
) -> StressGrid | StressPoints:
    grid = (
        _grid(x, y, stress, (0, 0))
        or _grid(x, y, stress, (_sides(x, y, stress), 0))
        or _grid(x, y, stress, (0, _sides(y, x, stress)))
    )
    if grid:
        return StressGrid(*grid, extend=extend, mirror_y=mirror_y)
    return StressPoints(x, y, stress, extend=extend, mirror_y=mirror_y)
