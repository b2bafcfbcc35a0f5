"""A buried crack: two quarter ellipses side by side, each reaching to its own face of the plate."""

import math
from dataclasses import replace

from weightfn.cracks import EmbeddedCrack

from .block import cracked_block
from .checks import check_block
from .crack_plane import joined, mirrored
from .ellipse import quarter_ellipse, tube_radius
from .mesh import Mesh
from .plates import modelled_size
from .presets import Preset, growing


def buried_mesh(crack: EmbeddedCrack, preset: Preset) -> Mesh:
    """The half y >= 0, whose front runs from -90 to 90 degrees."""
    a, c = crack.a, crack.c
    far = modelled_size(a, c, crack.thickness, math.inf)[1]
    rooms = min(crack.depth, far), min(crack.thickness - crack.depth, far)
    radius = tube_radius(a, c, min(rooms) - a)
    above, below = (quarter_ellipse(a, c, (room, far), radius, (False, False), preset) for room in rooms)
    mesh = cracked_block(joined(mirrored(above), below), growing(radius, 2 * max(a, c), far, preset), preset)
    check_block(mesh, (sum(rooms), far, far), math.pi * a * c / 2)
    return replace(mesh, nodes=mesh.nodes + [crack.depth, 0, 0], mirrors=(1,))  # noqa: RUF005
