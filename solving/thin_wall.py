"""Bricks in a wide, thin wall, which as they stand are ill conditioned and too stiff.

A wall of width L is (L / t)^4 times stiffer through its thickness than in bending, so round-off swamps its
bending once L is a few thousand t. But let each node move relative to its foot, the node under it on one
face. The shape function of a foot is then the sum of those of its column, and does not vary through the
thickness. The solution is the same, and the ratio falls to (L / t)^2.

A brick that is far wider than the wall also locks, as it cannot bend without shearing. So its transverse
shear modulus is scaled down by the square of its width, after Lyly, Stenberg and Vihinen (1993).
"""

import numpy as np
from scipy import sparse

from weightfn.arrays import Array
from weightfn.meshing.elements import BRICK, SOLID_EDGES

from .elasticity import CellRule, Material, assembled, hooke

COLUMNS_IN_BRICK = 8
# In walls. A brick narrower than half of this keeps its modulus.
WIDE_CELL = 4.0


def from_relative(feet: Array) -> sparse.csr_array:
    """The displacements, from the unknowns."""
    count = len(feet)
    above = np.flatnonzero(feet != np.arange(count))
    on_foot = sparse.csr_array((np.ones(len(above)), (above, feet[above])), (count, count))
    return sparse.kron(sparse.eye_array(count) + on_foot, sparse.eye_array(3), format="csr")


class WallCells:
    """Bricks that stand in columns through a wall. Without `relative`, their unknowns are the plain ones.

    `thickness` is the wall's, if something stands on it.
    """

    def __init__(
        self,
        nodes: Array,
        cells: Array,
        feet: Array,
        material: Material,
        relative: bool,
        thickness: float = 0.0,
    ) -> None:
        self._nodes, self._cells, self._feet, self._material = nodes, cells, feet, material
        self._rule, self._relative = CellRule(BRICK), relative
        self._depth = np.linalg.norm(nodes - nodes[feet], axis=1)
        self._thickness = thickness or self._depth.max()
        under = np.sort(feet[cells], axis=1)
        is_first = np.diff(under, axis=1, prepend=-1) > 0
        # Each foot once. A collapsed brick has fewer, and the repeats that fill its list get no share.
        chosen = np.argsort(~is_first, axis=1, kind="stable")[:, :COLUMNS_IN_BRICK]
        self._columns, self._counts = (np.take_along_axis(each, chosen, 1) for each in (under, is_first))
        self._unknowns = np.hstack([cells, self._columns]) if relative else cells

    def _plain_gradients(self, rows: Array | slice) -> tuple[Array, Array]:
        corners = self._nodes[self._cells[rows]]
        return self._rule.on(corners - corners[:, :1], self._material)

    def _of_unknowns(self, gradients: Array, rows: Array | slice) -> Array:
        if not self._relative:
            return gradients
        cells, feet = self._cells[rows], self._feet[self._cells[rows]]
        in_column = (self._columns[rows, :, None] == feet[:, None]) & self._counts[rows, :, None]
        of_nodes = gradients * (feet != cells)[:, None, :, None]
        return np.concatenate([of_nodes, in_column[:, None].astype(float) @ gradients], axis=2)

    def stiffness(self) -> sparse.csc_array:
        """The lower triangle."""

        def on_cells(rows: slice) -> tuple[Array, Array]:
            gradients, measure = self._plain_gradients(rows)
            return self._of_unknowns(gradients, rows), measure

        return assembled(self._nodes.shape, self._unknowns, on_cells, hooke(self._material, 3))

    def _shear_shares(self) -> Array:
        """(cells,) of the transverse shear modulus."""
        ends = self._nodes[self._feet[self._cells[:, SOLID_EDGES[20]]]]
        edges = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2)
        width = np.where(edges > 0, edges, np.inf).min(axis=1) / (WIDE_CELL * self._thickness)
        return np.where(width > 0.5, 1 / (0.75 + width**2), 1.0)

    def shear_relief(self) -> sparse.csc_array:
        """What is taken from the stiffness.

        With n normal to the wall and P = 1 - n n, the transverse shear strain is P (grad u + grad u^T) n.
        Below, c is a cell, p a Gauss point, a an unknown's node, and i and m are axes.
        """
        lost = (1 - self._shear_shares()) * self._material.lame[1]
        wide = np.flatnonzero(lost)
        if not len(wide):
            return sparse.csc_array((self._nodes.size, self._nodes.size))

        def on_cells(batch: slice) -> tuple[Array, Array]:
            rows = wide[batch]
            gradients, measure = self._plain_gradients(rows)
            normal = np.einsum("ca,cpai->cpi", self._depth[self._cells[rows]], gradients)
            normal /= np.linalg.norm(normal, axis=2, keepdims=True)
            across = np.eye(3) - normal[..., None] * normal[..., None, :]
            gradients = self._of_unknowns(gradients, rows)
            strain = np.einsum("cpmi,cpa->cpmai", across, (gradients @ normal[..., None])[..., 0])
            strain += np.einsum("cpi,cpam->cpmai", normal, gradients @ across)
            weights = np.repeat(measure * lost[rows, None], 3, axis=1)
            return strain.reshape(*weights.shape, -1, 3), weights

        return assembled(self._nodes.shape, self._unknowns[wide], on_cells, np.eye(9))
