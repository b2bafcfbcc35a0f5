"""Which unknowns a 3D model holds at zero."""

import numpy as np

from weightfn.arrays import Array
from weightfn.meshing.mesh import Mesh

EVEN, ODD = 1, -1


def _pins_of_both_sides(mesh: Mesh, parity: int) -> Array:
    """For a plate that is modelled on both sides of z = 0, and for y >= 0. They are corners of its back."""
    pins, (x, y, z) = np.zeros(mesh.nodes.shape, bool), mesh.nodes.max(axis=0)
    first, along_y, along_z = (
        np.abs(mesh.nodes - corner).sum(axis=1).argmin() for corner in ([x, 0, -z], [x, y, -z], [x, 0, z])
    )
    if parity == EVEN:
        pins[first, [0, 2]] = pins[along_z, 0] = True
    else:
        pins[first, 1] = pins[along_y, [0, 2]] = True
    return pins


def held_unknowns(mesh: Mesh, parity: int) -> Array:
    """The ligament, the planes of symmetry, and just enough pins to stop rigid motion.

    `parity` is that of the load about y = 0. The pins carry no force, as crack-face loads act along z.
    """
    held = np.zeros(mesh.nodes.shape, bool)
    held[mesh.ligament, 2] = True
    for axis in mesh.mirrors:
        on_plane = np.abs(mesh.nodes[:, axis]) < 1e-12 * np.ptp(mesh.nodes[:, axis])
        normal = np.arange(3) == axis
        held[on_plane] |= ~normal if (axis, parity) == (1, ODD) else normal
    if not len(mesh.ligament):
        return np.flatnonzero(held | _pins_of_both_sides(mesh, parity))
    # A node that moves relative to its foot cannot be pinned.
    pins = mesh.ligament if mesh.feet is None else mesh.ligament[mesh.feet[mesh.ligament] == mesh.ligament]
    ligament = mesh.nodes[pins, :2]
    origin = np.linalg.norm(ligament, axis=1).argmin()
    stopped = held.sum(axis=0) > 0
    held[pins[origin]] |= ~stopped
    if not stopped[1] and 0 not in mesh.mirrors:
        # Rotation about z is stopped over the longest lever, or round-off would swamp the pin.
        lever = np.abs(ligament - ligament[origin])
        furthest, axis = np.unravel_index(lever.argmax(), lever.shape)
        held[pins[furthest], 1 - axis] = True
    return np.flatnonzero(held)
