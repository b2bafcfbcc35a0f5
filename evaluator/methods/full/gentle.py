"""K under a table whose kinks are slight, as those of a smooth field on a fair mesh are.

One dense set of points then serves the whole front. `rough_k`, which follows each kink, is its plain twin.
"""

from functools import cache

import numpy as np

from ...arrays import Array
from ...numerics.interpolation import lagrange
from ...numerics.quadrature import gauss
from ...numerics.smooth_points import SmoothPoints, smooth_points
from ...stresses.term import Term
from .face import FEW_ANGLES, Face

# Of the largest stress on the crack: how far the table may stray from the polynomial through those points.
# K is then off by under a tenth of that.
GENTLE = 4e-3
MOST_NODES = 20_000
ROWS, COLUMNS = 56, 24


@cache
def _dense_points(quarters: int) -> tuple[SmoothPoints, Array, Array]:
    """With the matrices that take a row and a column to the smooth points, and keep their moments."""
    dense, smooth = smooth_points(quarters, ROWS, COLUMNS), smooth_points(quarters)
    by_row = lagrange(smooth.theta, dense.theta).T * gauss(ROWS)[1] / gauss(len(smooth.theta))[1][:, None]
    return dense, by_row, lagrange(smooth.t, dense.t) * dense.t_weights[:, None] / smooth.t_weights


def _nodes_on(face: Face, table: Term) -> tuple[Array, Array] | None:
    """xi and eta of the table's own points on the face, where it strays furthest. None if too many."""
    frame = face.frame
    if (nodes := table.scattered_nodes()) is None:
        corners = frame.place(np.array([-1.0, 1.0]), np.array([-1.0, 1.0]))
        x, y = (at[(at > ends.min()) & (at < ends.max())] for at, ends in zip(table.breaks() or (), corners))
        if not 0 < len(x) * len(y) < 2 * MOST_NODES:
            return None
        nodes = np.repeat(x, len(y)), np.tile(y, len(x))
    u, v = frame.lengths(*nodes)
    xi, eta = u / frame.a, v / frame.c
    is_on = (xi**2 + eta**2 < 1) & ((xi >= 0) | (face.quarters > 2)) & ((eta >= 0) | (face.quarters > 1))
    return (xi[is_on], eta[is_on]) if np.count_nonzero(is_on) <= MOST_NODES else None


def gentle_k(face: Face, table: Term) -> Array | None:
    """(front points, 1); None if the table is rougher than that."""
    if (
        len(face.correction) > FEW_ANGLES
        or not table.is_continuous
        or (nodes := _nodes_on(face, table)) is None
    ):
        return None
    points, by_row, by_column = _dense_points(face.quarters)
    places = np.concatenate([points.xi, nodes[0]]), np.concatenate([points.eta, nodes[1]])
    values, at_nodes = np.split(table.values_at(*face.frame.place(*places)), [len(points.xi)])
    stray = max(points.unresolved(values), np.abs(points.between(values, *nodes) - at_nodes).max(initial=0))
    if not stray <= GENTLE * np.abs(values).max():
        return None
    dense = values[: points.weighted]
    smooth = (by_row @ dense.reshape(-1, ROWS, COLUMNS) @ by_column).ravel()
    return face.kernel_weights(points) @ dense + face.correction_weights @ smooth
