"""The cells of a result that lie on a crack's plane, in the site's axes and the working units."""

from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.site import Site

from .cells import Block
from .locating import ALLOWANCE, Locator
from .model import Result
from .recovery import recovered

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
NORMAL = 2
# A quadratic cell follows a curved stress this much better than a linear one.
QUADRATIC_GAIN = 0.3


class Sample(NamedTuple):
    stress: Array  # (points, 6) in the site's axes; NaN off the mesh
    gap: Array  # above 1 where a point is off the mesh
    doubt: Array  # about how far the normal stress may be off, for the size of the cell
    cell_length: Array


class Source(Protocol):
    """Stress around the plane z = 0."""

    has_surface: bool
    has_depth: bool  # so that its thickness can be measured
    box: Array  # (2, 3): of the whole model, in the model's axes and unit

    def sample(self, points: Array) -> Sample: ...
    def holds(self, points: Array) -> Array: ...
    def has_shell_near(self, reach: float) -> bool: ...


def as_matrices(stress: Array) -> Array:
    return stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


def turned(stress: Array, axes: Array) -> Array:
    """(n, 6) in the axes whose unit vectors are the rows of `axes`."""
    return stress @ (axes @ as_matrices(np.eye(6)) @ axes.T)[:, _ROWS, _COLUMNS]


def _near_plane(result: Result, z: Array) -> list[Array]:
    """By block, the cells on the plane, and two rings of their neighbours."""
    chosen = []
    for _, cells, _ in result.blocks:
        low, high = z[cells[:, 0]], z[cells[:, 0]]
        for column in cells.T[1:]:
            low, high = np.minimum(low, z[column]), np.maximum(high, z[column])
        chosen.append(np.maximum(low, -high) <= 3 * ALLOWANCE * (high - low))
    for _ in range(1 if result.stress is not None else 2):
        touched = np.zeros(len(z), bool)
        for block, own in zip(result.blocks, chosen):
            touched[block.cells[own]] = True
        chosen = [touched[cells[:, : shape.corners]].any(axis=1) for shape, cells, _ in result.blocks]
    return chosen


class Slab:
    has_depth = True

    def __init__(self, result: Result, site: Site, length_factor: float, stress_factor: float) -> None:
        self.has_surface, self.box = (
            result.has_surface,
            np.array([result.points.min(0), result.points.max(0)]),
        )
        chosen = _near_plane(result, (result.points - site.at) @ site.axes[2])
        blocks = [(block, own) for block, own in zip(result.blocks, chosen) if own.any()]
        used = np.unique(
            np.concatenate([np.empty(0, int), *(block.cells[own].ravel() for block, own in blocks)])
        )
        self._points = site.from_model(result.points[used]) * length_factor
        self._blocks = [Block(block.shape, used.searchsorted(block.cells[own])) for block, own in blocks]
        self._shell_distance = length_factor * np.linalg.norm(result.shell_points - site.at, axis=1).min(
            initial=np.inf
        )
        self._is_known = np.full(len(used), result.stress is not None)
        if result.stress is not None:
            self._stress = stress_factor * turned(result.stress[used], site.axes)
        else:
            given = [
                np.full((own.sum(), 6), np.nan) if b.stress is None else b.stress[own] for b, own in blocks
            ]
            self._per_cell = stress_factor * turned(np.vstack([np.empty((0, 6)), *given]), site.axes)
            self._stress = np.full((len(used), 6), np.nan)

    def has_shell_near(self, reach: float) -> bool:
        solid = np.linalg.norm(self._points, axis=1).min(initial=np.inf)
        return bool(self._shell_distance < solid - reach)

    @cached_property
    def _locators(self) -> list[Locator]:
        return [Locator(shape, self._points[cells]) for shape, cells, _ in self._blocks]

    @cached_property
    def _touches(self) -> Any:
        """A sparse (nodes, cells), with the cells of all blocks in turn."""
        from scipy import sparse

        parts = [
            sparse.csc_array(
                (np.ones(cells.size), cells.ravel(), cells.shape[1] * np.arange(len(cells) + 1)),
                (len(self._points), len(cells)),
            )
            for _, cells, _ in self._blocks
        ]
        return (sparse.hstack(parts, format="csr") > 0).astype(float)

    @cached_property
    def _centres(self) -> Array:
        return np.vstack(
            [shape.values(shape.centre[None])[0] @ self._points[cells] for shape, cells, _ in self._blocks]
        )

    def _stress_at(self, nodes: Array) -> Array:
        fresh = np.unique(nodes[~self._is_known[nodes]])
        if len(fresh):
            self._stress[fresh] = recovered(fresh, self._points, self._touches, self._centres, self._per_cell)
            self._is_known[fresh] = True
        return self._stress[nodes]

    def _gradients(self, cells: Array) -> Array:
        """(cells, 3) of the normal stress, for cells that are numbered through all blocks."""
        gradients, first = np.zeros((len(cells), 3)), 0
        for shape, own, _ in self._blocks:
            here = (cells >= first) & (cells < first + len(own))
            nodes, slopes = own[cells[here] - first], shape.slopes(shape.centre[None])[0]
            along = self._stress_at(nodes)[..., NORMAL] @ slopes.T
            gradients[here] = (np.linalg.pinv(slopes @ self._points[nodes]) @ along[..., None])[..., 0]
            first += len(own)
        return np.nan_to_num(gradients)

    def _doubts(self, index: int, cells: Array) -> Array:
        """About h^2 stress'' / 8, from how a cell's gradient differs from that around each of its corners."""
        (shape, own, _), first = self._blocks[index], sum(len(b.cells) for b in self._blocks[:index])
        cells, back = np.unique(cells, return_inverse=True)
        corners = own[cells, : shape.corners]
        around = self._touches[corners.ravel()]
        neighbours = np.unique(around.indices)
        gradients = self._gradients(neighbours)
        means = (around[:, neighbours] @ gradients / around.sum(axis=1)[:, None]).reshape(*corners.shape, 3)
        change = means - gradients[neighbours.searchsorted(first + cells), None]
        doubts = (
            np.abs(np.sum(change * (self._points[corners] - self._centres[first + cells, None]), axis=2)).max(
                axis=1
            )
            / 2
        )
        if shape.quadratic:  # some programs only average the corners for a midside node
            values = self._stress_at(own[cells])[..., NORMAL]
            bend = np.abs(values[:, shape.corners :] - values[:, shape.edges].mean(axis=2)).max(axis=1)
            doubts *= np.where(bend > 0.3 * doubts, QUADRATIC_GAIN, 1)
        return doubts[back]

    def holds(self, points: Array) -> Array:
        return np.any(
            [np.zeros(len(points), bool), *(one.find(points, False).gap == 0 for one in self._locators)],
            axis=0,
        )

    def sample(self, points: Array) -> Sample:
        count = len(points)
        sample = Sample(np.full((count, 6), np.nan), np.full(count, np.inf), np.zeros(count), np.zeros(count))
        for allow_outside in (False, True):
            for index, ((shape, cells, _), locator) in enumerate(zip(self._blocks, self._locators)):
                rows = np.flatnonzero(sample.gap > 0)
                if not len(rows):
                    return sample
                found = locator.find(points[rows], allow_outside)
                better = (found.gap < sample.gap[rows]) & (found.gap <= 2 * allow_outside)
                if better.any():
                    rows, cell = rows[better], found.cell[better]
                    weights = shape.values(found.local[better])
                    sample.stress[rows] = np.einsum("nk,nkc->nc", weights, self._stress_at(cells[cell]))
                    sample.gap[rows], sample.cell_length[rows] = found.gap[better], locator.lengths[cell]
                    sample.doubt[rows] = self._doubts(index, cell)
        return sample
