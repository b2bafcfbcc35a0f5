"""A buried crack in a cylinder: the plate's block, bent around the axis."""

import math
from dataclasses import replace

from weightfn.cracks import EmbeddedCylinderCrack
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

# Above this c/a, a crack is meshed in a box of its own. That spares the rest of the pipe the front's cells.
BOXED_ABOVE = 6.0
# For a pair that runs around the pipe: `Preset.front_cells` at least, and the factor on the cells' growth.
PAIRED_FRONT_CELLS, PAIRED_GROWTH = 11.0, 1.5


def is_boxed(crack: EmbeddedCylinderCrack) -> bool:
    plate = flattened(crack)
    return plate.c > BOXED_ABOVE * plate.a


def _flat_block(
    crack: EmbeddedCylinderCrack, extent: tuple[float, float], widest: float, preset: Preset
) -> tuple[Mesh, float]:
    """A block whose front can follow the wall, and the factor by which its y must yet be stretched.

    `widest` limits its cells around the axis.
    """
    plate, lever = flattened(crack), radius_at(crack, crack.depth)
    if crack.direction == "axial":
        if is_boxed(crack):
            return stout_block(plate, extent, preset, (math.inf, widest))
        return buried_block(plate, extent, preset, (math.inf, widest)), 1.0
    ligament = min(rooms_beside(plate)) - plate.a
    if is_boxed(crack):
        longest = min(widest_cell(lever, preset), longest_arc(min(plate.a, ligament), lever, preset))
        return stout_block(plate, extent, preset, (widest, math.inf), longest, lever)
    longest = longest_front_cell(tube_radius(plate.a, plate.c, ligament), lever, preset)
    return buried_block(plate, extent, preset, (widest, math.inf), longest), 1.0


def _at_full_length(block: Mesh, stretch: float) -> Mesh:
    return slender.stretched(block, stretch) if block.stretched else block


def _bent_mesh(crack: EmbeddedCylinderCrack, preset: Preset) -> Mesh:
    """The flat block keeps its lengths at the radius of the crack's centre."""
    plate, lever = flattened(crack), radius_at(crack, crack.depth)
    _, angle, length = (slender_extent if slender.is_slender(plate.a, plate.c) else modelled_extent)(crack)
    widest = widest_cell(lever, preset)
    if crack.direction == "axial":
        flat = _at_full_length(*_flat_block(crack, (length, lever * angle), widest, preset))
        mesh = bent_block(crack, flat, lever)
    else:
        flat, stretch = _flat_block(crack, (lever * angle, length), widest, preset)
        mesh = bent_block(crack, flat, lever / stretch)
    rooms = rooms_beside(plate)
    volume = sum(rooms) * radius_at(crack, crack.depth + (rooms[1] - rooms[0]) / 2) * angle * length
    require_close("volume", checked_volume(mesh.nodes, mesh.cells), volume, ARC_TOLERANCE)
    return mesh


def buried_cylinder_mesh(crack: EmbeddedCylinderCrack, preset: Preset) -> Mesh:
    """A quarter of the cylinder, whose front runs from -90 to 90 degrees."""
    if crack.inner_radius == math.inf:
        return buried_mesh(flattened(crack), preset)
    return _bent_mesh(crack, slender.for_needles(preset) if is_boxed(crack) else preset)


def paired_meshes(crack: EmbeddedCylinderCrack, preset: Preset) -> tuple[Mesh, Mesh]:
    """The crack in its cylinder, and in a wide plate with the same cells about its front.

    Their errors across the front cancel in a difference. Those of a long cell that is bent do not.
    """
    if crack.inner_radius == math.inf:
        return (buried_cylinder_mesh(crack, preset),) * 2
    if crack.direction == "circumferential" and is_boxed(crack):
        preset = replace(
            preset,
            front_cells=max(preset.front_cells, PAIRED_FRONT_CELLS),
            near_growth=PAIRED_GROWTH * preset.near_growth,
            far_growth=PAIRED_GROWTH * preset.far_growth,
        )
    flat = _flat_block(crack, wide_extent(flattened(crack)), math.inf, preset)
    return _bent_mesh(crack, preset), _at_full_length(*flat)
