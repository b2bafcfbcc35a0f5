"""Finding the cell that holds a point, and the place within it."""

from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array

from .cells import Shape

# A mesh of flat facets lies inside a convex surface. A point may be this share of a cell's length outside.
ALLOWANCE = 0.07
STRIPS, PAIRS_AT_ONCE, NEWTON_STEPS = 24, 40_000, 8
# In the cell's own coordinates: how far its shape functions are carried beyond it.
REACH = 0.3


class Found(NamedTuple):
    """`gap` is 0 within a cell, 1 at the end of the allowance, and inf where no cell is near."""

    cell: Array
    local: Array
    gap: Array


def _solved(matrices: Array, vectors: Array) -> Array:
    """x with x . matrix = vector. A collapsed cell's singular matrix gives no step."""
    rows = matrices.swapaxes(0, 1)
    crosses = np.stack([np.cross(rows[i - 2], rows[i - 1]) for i in range(3)], axis=1)
    determinants = np.einsum("ni,ni->n", rows[0], crosses[:, 0])
    return (
        np.einsum("nij,nj->ni", crosses, vectors) / np.where(determinants == 0, np.inf, determinants)[:, None]
    )


class Locator:
    """Of cells of one shape, whose nodes are at `coordinates` (cells, nodes, 3)."""

    def __init__(self, shape: Shape, coordinates: Array) -> None:
        self._shape, self._coordinates = shape, coordinates
        edges = coordinates[:, shape.edges]
        self.lengths = np.linalg.norm(edges[:, :, 0] - edges[:, :, 1], axis=2).max(axis=1)
        self._centres = shape.values(shape.centre[None])[0] @ coordinates
        self._slopes = shape.slopes(shape.centre[None])[0] @ coordinates  # (cells, local axis, axis)
        flat = self._centres[:, None] + (shape.nodes - shape.centre) @ self._slopes
        # How far a cell may stray from its flat stand-in; curved edges bulge beyond their nodes too.
        self._warp = 1.5 * np.linalg.norm(coordinates - flat, axis=2).max(axis=1) + 1e-7 * self.lengths
        self._low, self._high = coordinates.min(axis=1), coordinates.max(axis=1)

    def _pairs(self, points: Array, slack: Array) -> tuple[Array, Array]:
        """Every point and cell such that the cell's box holds the point."""
        low, high = self._low - slack[:, None], self._high + slack[:, None]
        near = np.flatnonzero(((low <= points.max(axis=0)) & (high >= points.min(axis=0))).all(axis=1))
        found = [(np.empty(0, int), np.empty(0, int))]
        for strip in np.array_split(np.argsort(points[:, 1]), min(STRIPS, 1 + len(points) // 64)):
            strip = strip[np.argsort(points[strip, 0])]
            x, y = points[strip, 0], points[strip, 1]
            cells = near[(low[near, 1] <= y.max()) & (high[near, 1] >= y.min())]
            first = x.searchsorted(low[cells, 0])
            counts = x.searchsorted(high[cells, 0], "right") - first
            cells = np.repeat(cells, counts)
            own = strip[np.arange(len(cells)) + np.repeat(first - np.cumsum(counts) + counts, counts)]
            inside = ((low[cells] <= points[own]) & (points[own] <= high[cells])).all(axis=1)
            found.append((own[inside], cells[inside]))
        rows, cells = map(np.concatenate, zip(*found))
        return rows, cells

    def _within(self, points: Array, cells: Array, slack: Array) -> tuple[Array, Array]:
        """The local place of each point in its cell, by Newton's method, and its distance from that cell."""
        shape, slopes = self._shape, self._slopes[cells]
        local = shape.centre + _solved(slopes, points - self._centres[cells])
        beyond = local - shape.nearest_inside(local)
        distance = np.linalg.norm(np.einsum("ni,nij->nj", beyond, slopes), axis=1)
        # In a skew cell, that distance may be several times the true one.
        hopeful = np.flatnonzero(distance <= 3 * slack)
        own, active = (
            self._coordinates[cells[hopeful]],
            np.flatnonzero(self._warp[cells[hopeful]] > 2e-7 * self.lengths[cells[hopeful]]),
        )
        place = local[hopeful].clip(-1, 2)
        for _ in range(NEWTON_STEPS):
            if not len(active):
                break
            miss = points[hopeful[active]] - np.einsum("nk,nki->ni", shape.values(place[active]), own[active])
            step = _solved(shape.slopes(place[active]) @ own[active], miss).clip(-1, 1)
            place[active] = (place[active] + step).clip(-3, 4)
            active = active[np.abs(step).max(axis=1) > 1e-5]
        nearest = np.einsum("nk,nki->ni", shape.values(shape.nearest_inside(place)), own)
        distance[:], local[hopeful] = np.inf, place
        distance[hopeful] = np.linalg.norm(nearest - points[hopeful], axis=1)
        return local, distance

    def find(self, points: Array, allow_outside: bool) -> Found:
        """Every candidate cell is tried, and the nearest is kept."""
        slack = self._warp + allow_outside * ALLOWANCE * self.lengths
        rows, cells = self._pairs(points, slack)
        found = Found(np.zeros(len(points), int), np.zeros(points.shape), np.full(len(points), np.inf))
        nearest = np.full(len(points), np.inf)
        for first in range(0, len(rows), PAIRS_AT_ONCE):
            own, cell = rows[first : first + PAIRS_AT_ONCE], cells[first : first + PAIRS_AT_ONCE]
            local, distance = self._within(points[own], cell, slack[cell])
            order = np.argsort(-distance)
            order = order[distance[order] < nearest[own[order]]]  # of equal rows, the last one is kept
            nearest[own[order]], found.cell[own[order]], found.local[own[order]] = (
                distance[order],
                cell[order],
                local[order],
            )
        found.gap[:] = nearest / (ALLOWANCE * self.lengths[found.cell])
        found.gap[found.gap < 1e-4] = 0
        inside = self._shape.nearest_inside(found.local)
        found.local[:] = inside + (found.local - inside).clip(-REACH, REACH)
        return found
