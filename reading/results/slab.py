"""The cells of a result that lie on a crack's plane, in the site's axes and the working units."""

from functools import cached_property, reduce
from operator import add
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.site import Site

from .cells import FACES, OPPOSITE_FACES, Block
from .integration_points import carried_to_nodes
from .locating import ALLOWANCE, Locator
from .model import Result
from .recovery import recovered

_ROWS, _COLUMNS = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]
NORMAL = 2
# A quadratic cell follows a curved stress this much better than a linear one.
QUADRATIC_GAIN = 0.3
# The mean of the cells at a node is off by about this share of the most that one of them differs from it.
JUMP_SHARE = 0.5
# Two cells whose gaps to a point differ by less than this lie in the same place.
SAME_GAP = 0.01

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Sample(NamedTuple):
    stress: Array  # (points, 6) in the site's axes; NaN off the mesh
    gap: Array  # above 1 where a point is off the mesh
    doubt: Array  # about how far the normal stress may be off, for the size of the cell; inf if unknown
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
    for block in result.blocks:
        low, high = z[block.cells[:, 0]], z[block.cells[:, 0]]
        for column in block.cells.T[1:]:
            low, high = np.minimum(low, z[column]), np.maximum(high, z[column])
        chosen.append(np.maximum(low, -high) <= 3 * ALLOWANCE * (high - low))
    return _with_neighbours(result, chosen)


def _near_nodes(result: Result, nodes: Array) -> list[Array]:
    is_wanted = np.zeros(len(result.points), bool)
    is_wanted[nodes] = True
    return _with_neighbours(
        result, [np.asarray(is_wanted[block.cells].any(axis=1)) for block in result.blocks]
    )


def _with_neighbours(result: Result, chosen: list[Array]) -> list[Array]:
    for _ in range(1 if result.stress is not None else 2):
        touched = np.zeros(len(result.points), bool)
        for block, own in zip(result.blocks, chosen):
            touched[block.cells[own]] = True
        chosen = [np.asarray(touched[b.cells[:, : b.shape.corners]].any(axis=1)) for b in result.blocks]
    return chosen


def _part_of(block: Block, rows: Array) -> Block:
    return block._replace(
        cells=block.cells[rows], stress=None if block.stress is None else block.stress[rows]
    )


def _has_stress(block: Block, at_nodes: Array | None) -> Array:
    """Of each cell."""
    if at_nodes is not None:
        return np.isfinite(at_nodes.sum(axis=1)[block.cells].sum(axis=1))
    if block.stress is None:
        return np.zeros(len(block.cells), bool)
    return np.isfinite(block.stress.sum(axis=(1, 2)))


class Slab:
    has_depth = True

    def __init__(
        self,
        result: Result,
        site: Site,
        length_factor: float,
        stress_factor: float,
        nodes: Array | None = None,
    ) -> None:
        """With `nodes`, it holds the cells around those instead."""

        def in_site_axes(stress: Array | None) -> Array | None:
            return None if stress is None else stress_factor * turned(stress, site.axes)

        self.has_surface = result.has_surface
        self.box = np.array([result.points.min(0), result.points.max(0)])
        z = (result.points - site.at) @ site.axes[2]
        chosen = _near_plane(result, z) if nodes is None else _near_nodes(result, nodes)
        near = list(map(_part_of, result.blocks, chosen))
        self._used = used = np.unique(np.concatenate([block.cells.ravel() for block in near]))
        self._points = site.from_model(result.points[used]) * length_factor
        self._shell_distance = length_factor * np.linalg.norm(result.shell_points - site.at, axis=1).min(
            initial=np.inf
        )
        at_nodes = in_site_axes(None if result.stress is None else result.stress[used])
        # Cells that lack stress are kept apart, as they may overlap the others: a duplicate sector does.
        self._blocks, self._blanks = list[Block](), list[Block]()
        for block in near:
            block = block._replace(cells=used.searchsorted(block.cells), stress=in_site_axes(block.stress))
            has_stress = _has_stress(block, at_nodes)
            self._blocks += [_part_of(block, has_stress)] if has_stress.any() else []
            self._blanks += [] if has_stress.all() else [_part_of(block, ~has_stress)]
        self._is_in_cells = at_nodes is None
        self._stress = carried_to_nodes(self._blocks, len(used)) if at_nodes is None else at_nodes

    def has_shell_near(self, reach: float) -> bool:
        solid = np.linalg.norm(self._points, axis=1).min(initial=np.inf)
        return bool(self._shell_distance < solid - reach)

    @cached_property
    def _locators(self) -> list[Locator]:
        return [Locator(block.shape, self._points[block.cells]) for block in self._blocks + self._blanks]

    @cached_property
    def _touches(self) -> "csr_array":
        """A sparse (nodes, cells), with the cells of all blocks in turn."""
        from scipy import sparse

        parts = [
            sparse.csc_array(
                (np.ones(cells.size), cells.ravel(), cells.shape[1] * np.arange(len(cells) + 1)),
                (len(self._points), len(cells)),
            )
            for _, cells, *_ in self._blocks
        ]
        return (sparse.hstack(parts, format="csr") > 0).astype(float)

    @cached_property
    def _centres(self) -> Array:
        return np.vstack(
            [b.shape.values(b.shape.centre[None])[0] @ self._points[b.cells] for b in self._blocks]
        )

    @cached_property
    def _for_patches(self) -> tuple["csr_array", Array, Array]:
        """Of every value in the cells: which nodes its cell touches, its place, and its stress."""
        counts = np.concatenate([np.full(len(b.cells), len(b.rule.places)) for b in self._blocks])
        places = [b.shape.values(b.rule.places) @ self._points[b.cells] for b in self._blocks]
        return (
            self._touches[:, np.repeat(np.arange(len(counts)), counts)],
            np.vstack([own.reshape(-1, 3) for own in places]),
            np.vstack([b.stress.reshape(-1, 6) for b in self._blocks if b.stress is not None]),
        )

    def _stress_at(self, nodes: Array) -> Array:
        """A node that no cell could carry its stress to is recovered when it is first asked for."""
        fresh = np.unique(nodes[np.isnan(self._stress[nodes, NORMAL])])
        if len(fresh):
            self._stress[fresh] = recovered(fresh, self._points, *self._for_patches)
        return self._stress[nodes]

    def stress_of(self, nodes: Array) -> Array:
        """(nodes, 6), by their numbers in the result. It is NaN where no cell has stress."""
        own, stress = self._used.searchsorted(nodes), np.full((len(nodes), 6), np.nan)
        if self._blocks:
            is_touched = np.diff(self._touches.indptr)[own] > 0
            stress[is_touched] = self._stress_at(own[is_touched])
        return stress

    def _gradients(self, cells: Array) -> Array:
        """(cells, 3) of the normal stress, for cells that are numbered through all blocks."""
        gradients, first = np.zeros((len(cells), 3)), 0
        for shape, own, *_ in self._blocks:
            here = (cells >= first) & (cells < first + len(own))
            nodes, slopes = own[cells[here] - first], shape.slopes(shape.centre[None])[0]
            along = self._stress_at(nodes)[..., NORMAL] @ slopes.T
            gradients[here] = (np.linalg.pinv(slopes @ self._points[nodes]) @ along[..., None])[..., 0]
            first += len(own)
        return np.nan_to_num(gradients)

    def _doubts(self, index: int, cells: Array) -> Array:
        """About h^2 stress'' / 8, from how a cell's gradient differs from that around each of its corners."""
        shape, own, stress, rule = self._blocks[index]
        first = sum(len(block.cells) for block in self._blocks[:index])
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
        if stress is not None and rule.to_nodes is not None:
            jumps = stress[cells, :, NORMAL] @ rule.to_nodes.T - self._stress_at(own[cells])[..., NORMAL]
            doubts = np.maximum(doubts, JUMP_SHARE * np.abs(jumps).max(axis=1))
        elif self._is_in_cells:
            doubts[self._hides_bending(self._blocks[index], cells)] = np.inf
        return doubts[back]

    def _hides_bending(self, block: Block, cells: Array) -> Array:
        """Whether each cell spans the wall along x, with no two values of stress on the way."""
        shape, nodes = block.shape, block.cells[cells]
        directions = shape.slopes(shape.centre[None])[0] @ self._points[nodes]  # (cells, local axis, axis)
        along_x = (np.abs(directions[..., 0]) / np.linalg.norm(directions, axis=2)).argmax(axis=1)
        hides = np.zeros(len(cells), bool)
        for axis, faces in OPPOSITE_FACES[shape.form].items():
            if np.ptp(block.rule.places[:, axis]) < 1e-6:
                low, high = (self._is_outer(nodes[:, FACES[shape.form][face]]) for face in faces)
                hides |= (along_x == axis) & low & high
        return hides

    def _is_outer(self, faces: Array) -> Array:
        """Whether no other cell has three corners of each face, as a tetrahedron beside a brick would."""
        shared_corners = reduce(add, (self._touches[corner] for corner in faces.T))
        return (shared_corners >= 3).sum(axis=1) == 1

    def holds(self, points: Array) -> Array:
        return np.any(
            [np.zeros(len(points), bool), *(one.find(points, False).gap == 0 for one in self._locators)],
            axis=0,
        )

    def sample(self, points: Array) -> Sample:
        count = len(points)
        sample = Sample(np.full((count, 6), np.nan), np.full(count, np.inf), np.zeros(count), np.zeros(count))
        for allow_outside in (False, True):
            for index, locator in enumerate(self._locators):
                rows = np.flatnonzero(sample.gap > 0)
                if not len(rows):
                    return sample
                found, is_blank = locator.find(points[rows], allow_outside), index >= len(self._blocks)
                is_nearer = found.gap + is_blank * SAME_GAP < sample.gap[rows]
                better = is_nearer & (found.gap <= 2 * allow_outside)
                rows, cell = rows[better], found.cell[better]
                sample.gap[rows], sample.cell_length[rows] = found.gap[better], locator.lengths[cell]
                if is_blank:
                    sample.stress[rows], sample.doubt[rows] = np.nan, 0
                elif len(rows):
                    shape, cells, *_ = self._blocks[index]
                    weights = shape.values(found.local[better])
                    sample.stress[rows] = np.einsum("nk,nkc->nc", weights, self._stress_at(cells[cell]))
                    sample.doubt[rows] = self._doubts(index, cell)
        return sample
