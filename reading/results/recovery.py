"""Stress at the nodes from stress per cell, by a patch fit (Zienkiewicz and Zhu, 1992).

A mean of the cells around a node would flatten the peak at a surface. A fit carries the gradient out to it.
"""

from typing import TYPE_CHECKING

import numpy as np

from weightfn.arrays import Array

# The cells beyond those that touch the node count this much.
SECOND_RING = 0.1
# This holds back the quadratic terms where the cells are too few to fix them.
RIDGE = 1e-3
NODES_AT_ONCE = 1000
_PAIRS = np.triu_indices(3)

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def recovered(nodes: Array, points: Array, touches: "csr_array", places: Array, stress: Array) -> Array:
    """(nodes, 6), from `stress` at `places` within the cells.

    `touches` is a sparse (all nodes, places), which is 1 where a place lies in one of a node's cells.
    """
    parts = []
    for first in range(0, len(nodes), NODES_AT_ONCE):
        own = nodes[first : first + NODES_AT_ONCE]
        near = touches[own]
        patch = (SECOND_RING * ((near @ touches.T @ touches) > 0) + (1 - SECOND_RING) * near).tocsr()
        counts = np.diff(patch.indptr)
        filled = np.arange(counts.max()) < counts[:, None]
        rows, weights = np.zeros(filled.shape, int), np.zeros(filled.shape)
        rows[filled], weights[filled] = patch.indices, patch.data
        weights /= weights.sum(axis=1, keepdims=True)

        # In axes along which the patch is equally long, so that thin layers are no trouble.
        middle = np.einsum("nk,nki->ni", weights, places[rows])[:, None]
        offsets = np.concatenate([places[rows], points[own, None]], axis=1) - middle
        spreads, axes = np.linalg.eigh(
            np.einsum("nk,nki,nkj->nij", weights, offsets[:, :-1], offsets[:, :-1])
        )
        has_length = spreads > 1e-8 * spreads[:, -1:]
        u = offsets @ (axes * (has_length / np.sqrt(np.where(has_length, spreads, 1)))[:, None])
        terms = np.concatenate([np.ones_like(u[..., :1]), u, u[..., _PAIRS[0]] * u[..., _PAIRS[1]]], axis=2)

        weighted = terms[:, :-1].swapaxes(1, 2) * weights[:, None]
        normal = weighted @ terms[:, :-1] + np.diag([0] + [1e-12] * 3 + [RIDGE] * 6)
        fits = np.linalg.solve(normal, weighted @ np.where(filled[..., None], stress[rows], 0))
        parts.append(np.einsum("nt,ntc->nc", terms[:, -1], fits))
    return np.concatenate([np.empty((0, 6)), *parts])
