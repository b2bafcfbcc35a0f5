"""A buried crack in a cylinder: the plate's block, bent around the axis."""

import math

from weightfn.cracks import EmbeddedCrack, EmbeddedCylinderCrack
from weightfn.cracks.cylinder import radius_at
from weightfn.cracks.cylinder_embedded import flattened

from . import slender
from .bending import bent_block, widest_cell
from .checks import ARC_TOLERANCE, checked_volume, require_close
from .cylinder import longest_arc, longest_front_cell, modelled_extent, slender_extent
from .ellipse import tube_radius
from .embedded import buried_block, buried_mesh, rooms_beside, stout_block, wide_extent
from .mesh import Mesh
from .presets import Preset

# In each quarter. A front that would need more, to follow the wall with its thin tube, is stretched instead.
MOST_FRONT_CELLS = 16


def _axial_block(plate: EmbeddedCrack, extent: tuple[float, float], widest: float, preset: Preset) -> Mesh:
    if slender.is_slender(plate.a, plate.c):
        return slender.stretched(*stout_block(plate, extent, preset, (math.inf, widest)))
    return buried_block(plate, extent, preset, (math.inf, widest))


def _axial(
    crack: EmbeddedCylinderCrack, plate: EmbeddedCrack, size: tuple[float, float], preset: Preset
) -> Mesh:
    lever, (angle, length) = radius_at(crack, crack.depth), size
    flat = _axial_block(plate, (length, lever * angle), widest_cell(lever, preset), preset)
    return bent_block(crack, flat, lever)


def _block_to_bend(
    plate: EmbeddedCrack, lever: float, extent: tuple[float, float], widest: float, preset: Preset
) -> tuple[Mesh, float]:
    """A block whose front can follow the radius `lever`, and the factor by which y must yet be stretched."""
    ligament = min(rooms_beside(plate)) - plate.a
    longest = longest_front_cell(tube_radius(plate.a, plate.c, ligament), lever, preset)
    is_costly = plate.c > max(slender.STOUT_ASPECT * plate.a, MOST_FRONT_CELLS * longest)
    if is_costly or slender.is_slender(plate.a, plate.c):
        longest = min(widest_cell(lever, preset), longest_arc(min(plate.a, ligament), lever, preset))
        return stout_block(plate, extent, preset, (widest, math.inf), longest, lever)
    return buried_block(plate, extent, preset, (widest, math.inf), longest), 1.0


def _circumferential(
    crack: EmbeddedCylinderCrack, plate: EmbeddedCrack, size: tuple[float, float], preset: Preset
) -> Mesh:
    lever, (angle, length) = radius_at(crack, crack.depth), size
    flat, stretch = _block_to_bend(plate, lever, (lever * angle, length), widest_cell(lever, preset), preset)
    return bent_block(crack, flat, lever / stretch)


def flat_twin_mesh(crack: EmbeddedCylinderCrack, preset: Preset) -> Mesh:
    """The same crack in a wide plate, with the cells about its front that it has in the cylinder."""
    plate = flattened(crack)
    if crack.inner_radius == math.inf:
        return buried_mesh(plate, preset)
    if crack.direction == "axial":
        return _axial_block(plate, wide_extent(plate), math.inf, preset)
    lever = radius_at(crack, crack.depth)
    block, stretch = _block_to_bend(plate, lever, wide_extent(plate), math.inf, preset)
    return slender.stretched(block, stretch) if block.stretched else block


def buried_cylinder_mesh(crack: EmbeddedCylinderCrack, preset: Preset) -> Mesh:
    """A quarter of the cylinder, whose front runs from -90 to 90 degrees.

    The flat block keeps its lengths at the radius of the crack's centre.
    """
    plate = flattened(crack)
    if crack.inner_radius == math.inf:
        return buried_mesh(plate, preset)
    _, angle, length = (slender_extent if slender.is_slender(plate.a, plate.c) else modelled_extent)(crack)
    mesh = (_axial if crack.direction == "axial" else _circumferential)(crack, plate, (angle, length), preset)
    rooms = rooms_beside(plate)
    volume = sum(rooms) * radius_at(crack, crack.depth + (rooms[1] - rooms[0]) / 2) * angle * length
    require_close("volume", checked_volume(mesh.nodes, mesh.cells), volume, ARC_TOLERANCE)
    return mesh
