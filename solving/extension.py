"""Virtual crack extension, in two or three dimensions.

Move the nodes by q, which advances the crack. With u the solution under a reference load and v that
under any other, the change of their mutual energy is the bilinear form of the domain J-integral. Its
volume term is linear in v, so it acts as a load, -dK/dA u; solving for that load gives Rice's
displacement derivative.
"""

import numpy as np
from scipy import sparse

from weightfn.arrays import Array
from weightfn.meshing.elements import Element, jacobians

from .elasticity import CellRule, Material


def extension_forces(
    coordinates: Array, displacement: Array, advances: Array, element: Element, material: Material
) -> Array:
    """-dK/dA u per cell, (extensions, cells, nodes, dim).

    Moving the nodes by q changes a gradient by -grad(u) grad(q), and E dV by div(q) + q . grad(ln E) of
    itself. So the work of u against any v, the integral of stress(grad u) : grad v, falls by that of

        flux : grad v,    flux = stress(grad u) grad(q)^T + stress(grad u grad q) - stress(grad u) swelling

    `coordinates` and `displacement` are (cells, nodes, dim), and `advances` stacks one such q per extension.
    Below, e is an extension, c a cell, p a Gauss point, n a node, and i and k are axes.
    """
    rule = CellRule(element)
    gradients, measure = rule.on(coordinates, material)
    grad_u = np.einsum("cni,cpnk->cpik", displacement, gradients, optimize=True)
    grad_q = np.einsum("ecni,cpnk->ecpik", advances, gradients, optimize=True)

    q_along_x = advances[..., 0] @ rule.values.T  # E varies with x alone
    swelling = np.einsum("ecpii->ecp", grad_q) + material.grading * q_along_x
    stress = material.stress(grad_u)
    flux = (
        stress @ grad_q.swapaxes(-1, -2)
        + material.stress(grad_u @ grad_q)
        - stress * swelling[..., None, None]
    )
    return np.einsum("ecpik,cpnk->ecni", flux * measure[..., None, None], gradients, optimize=True)


class FaceRule:
    """Gauss points on faces of a mesh: quadrilaterals in 3D, edges in 2D."""

    def __init__(self, nodes: Array, faces: Array, element: Element, count: int) -> None:
        local, weights = element.gauss(count)
        self.faces = faces
        self.values, self._slopes = element.shape(local)
        self.points = self.values @ nodes[faces]  # (faces, points, dim)
        tangents = jacobians(nodes[faces], self._slopes)
        metric = tangents.swapaxes(-1, -2) @ tangents
        self.areas = np.sqrt(np.linalg.det(metric)) * weights  # (faces, points)
        self._to_local = np.linalg.solve(metric, tangents.swapaxes(-1, -2))

    def slopes_along(self, advance: Array) -> Array:
        """q . grad N, (faces, points, nodes), for a q (faces, nodes, dim) that is tangent to the faces."""
        local = (self._to_local @ (self.values @ advance)[..., None])[..., 0]
        return np.einsum("fpj,pnj->fpn", local, self._slopes)

    def forces(self, component: int, unknowns: int) -> sparse.csr_array:
        """(unknowns, points): nodal forces from a traction along one axis, given at the points."""
        values = self.areas[..., None] * self.values
        rows = np.broadcast_to(self.points.shape[-1] * self.faces[:, None] + component, values.shape)
        columns = np.repeat(np.arange(self.areas.size), values.shape[-1])
        return sparse.csr_array((values.ravel(), (rows.ravel(), columns)), (unknowns, self.areas.size))

    def convection(self, advance: Array, displacement: Array) -> Array:
        """q . grad u, (faces, points, dim), from both at all nodes of the mesh."""
        return self.slopes_along(advance[self.faces]) @ displacement[self.faces]
