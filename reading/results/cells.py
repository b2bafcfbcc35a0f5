"""Solid cells, and the shape functions of each."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from weightfn.arrays import Array

_SQUARE, _TRIANGLE = [(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 0), (1, 0), (0, 1)]
# A block's order of midside nodes is told from this many of its cells.
SAMPLED_CELLS = 200


def _prism(base: list[tuple[int, int]]) -> tuple[list[tuple[int, ...]], list[tuple[int, int]]]:
    count = len(base)
    around = [(i, (i + 1) % count) for i in range(count)]
    edges = [*around, *((i + count, j + count) for i, j in around), *((i, i + count) for i in range(count))]
    return [(*corner, z) for z in (0, 1) for corner in base], edges


# The corners and edges of each, and how many of its leading axes span a triangle or a tetrahedron.
_FORMS: dict[str, tuple[list[Any], list[tuple[int, int]], int]] = {
    "tetrahedron": (
        [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)],
        [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)],
        3,
    ),
    "wedge": (*_prism(_TRIANGLE), 2),
    "brick": (*_prism(_SQUARE), 1),
}


class Shape:
    """Its functions are the polynomials that are 1 at one node and 0 at the rest."""

    def __init__(self, form: str, quadratic: bool) -> None:
        corners, edges, self._simplex = _FORMS[form]
        self.corners, self.edges, self.quadratic = len(corners), np.array(edges), quadratic
        nodes = np.array(corners, float)
        self.nodes = np.vstack([nodes, nodes[self.edges].mean(axis=1)]) if quadratic else nodes
        self.centre = nodes.mean(axis=0)
        powers = np.indices((3, 3, 3)).reshape(3, -1).T
        degrees = np.column_stack([powers[:, : self._simplex].sum(axis=1), powers[:, self._simplex :]])
        # A serendipity cell has no product of two squares.
        self._powers = powers[(degrees.max(axis=1) <= 1 + quadratic) & ((degrees == 2).sum(axis=1) <= 1)]
        self.to_monomials = np.linalg.inv(self.monomials(self.nodes))

    def monomials(self, local: Array) -> Array:
        """(points, monomials)"""
        powers = np.stack([np.ones_like(local), local, local * local], axis=2)
        return (
            powers[:, 0, self._powers[:, 0]]
            * powers[:, 1, self._powers[:, 1]]
            * powers[:, 2, self._powers[:, 2]]
        )

    def values(self, local: Array) -> Array:
        """(points, nodes)"""
        return self.monomials(local) @ self.to_monomials

    def slopes(self, local: Array) -> Array:
        """(points, 3, nodes). A central difference is exact, as no power is above 2."""
        return np.stack(
            [(self.values(local + step) - self.values(local - step)) / 2 for step in np.eye(3)], axis=1
        )

    def nearest_inside(self, local: Array) -> Array:
        inside = local.clip(0, 1)
        inside[:, : self._simplex] /= np.maximum(inside[:, : self._simplex].sum(axis=1, keepdims=True), 1)
        return inside


shape = cache(Shape)


class Block(NamedTuple):
    """Cells of one shape. `stress` is (cells, 6), if it is given per cell."""

    shape: Shape
    cells: Array
    stress: Array | None = None


def _in_our_order(form: Shape, cells: Array, points: Array) -> Array:
    """Programs disagree on which midside node is which, so each is matched to the edge that it halves."""
    from scipy.optimize import linear_sum_assignment

    sample = points[cells[:: 1 + len(cells) // SAMPLED_CELLS]]
    middles, given = sample[:, form.edges].mean(axis=2), sample[:, form.corners :]
    misses = np.sum((middles[:, :, None] - given[:, None]) ** 2, axis=3)
    order = linear_sum_assignment(
        np.nansum(misses / (misses.max(axis=(1, 2), keepdims=True) + 1e-300), axis=0)
    )[1]
    return cells[:, np.append(np.arange(form.corners), form.corners + order)]


def block_of(form: str, cells: Array, points: Array, stress: Array | None = None) -> Block:
    """The corners come first in every program. Nodes on faces and inside are left out."""
    if len(cells) and not 0 <= cells.min() <= cells.max() < len(points):
        raise ValueError("a cell names a node that the file lacks")
    if form == "pyramid":  # a brick whose top has shrunk to a point
        return Block(shape("brick", False), cells[:, [0, 1, 2, 3, 4, 4, 4, 4]], stress)
    quadratic = shape(form, True)
    if cells.shape[1] < len(quadratic.nodes):
        return Block(shape(form, False), cells[:, : quadratic.corners], stress)
    return Block(quadratic, _in_our_order(quadratic, cells[:, : len(quadratic.nodes)], points), stress)
