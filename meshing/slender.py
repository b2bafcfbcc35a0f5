"""A slender crack, at a cost that hardly grows with its length.

A box around a stouter crack is meshed, set in coarse bricks, and stretched along y. The end of the front,
whose radius is a^2 / c, is then resolved only as far as it matters where K is first reported.
"""

import math
from dataclasses import replace

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.plate import SLENDER_BELOW

from .block import cracked_block
from .checks import BOX_TOLERANCE, check_block, checked_volume, require_close
from .crack_plane import Outline, joined, mirrored
from .ellipse import EDGE_CAPTURE, quarter_ellipse, tube_radius
from .mesh import Mesh
from .presets import NO_KNOTS, PRESETS, Preset, growing, subdivided, through_knots
from .squaring import advancing_along_normals, squared
from .surround import surrounded

# A slender crack is stretched from one of this c/a.
STOUT_ASPECT = 12.0
# In crack depths: the box's height, and the depth that stands for infinity.
BOX_HEIGHT, DEEPEST = 1.5, 150.0
CLEAR_OF_TOP = 0.02
# An edge this many half lengths away moves K by about 0.1%.
REACH = 30.0
# The front's cells shrink once the ligament is thinner than a over this.
PEAK_WIDTH = 4.0
# In crack depths, before it is stretched: the least room between a buried crack's end and its box.
LEAST_MARGIN = 0.12
# Front cells, per a * stretch^2 / radius of a bend. At 1, some cells turn over.
CELLS_FOR_BEND = 1.5
# `Preset.front_cells`, on the fine mesh and on the others.
FINE_FRONT_CELLS, FRONT_CELLS = 19.0, 13.0


def is_slender(a: float, c: float) -> bool:
    return a < SLENDER_BELOW * c * (1 - 1e-9)


def is_longer_than_stout(a: float, c: float) -> bool:
    return c > STOUT_ASPECT * a


def for_needles(preset: Preset) -> Preset:
    """K follows the stress along a slender front closely, and each section is nearly in plane strain.

    So cells are better spent along the front than around it.
    """
    rings = PRESETS["standard"].rings
    if preset.rings > rings:
        return replace(preset, front_cells=max(preset.front_cells, FINE_FRONT_CELLS))
    return replace(preset, front_cells=max(preset.front_cells, FRONT_CELLS), rings=rings, box_cells=1)


def _captured(size: float, edge: float, margin: float) -> float:
    """Where the box ends, beyond a crack that reaches to `size`."""
    return edge if edge < size + EDGE_CAPTURE * margin else size + margin


def _quarter(
    a: float, size: tuple[float, float], ligament: float, is_open: bool, longest: float, preset: Preset
) -> Outline:
    c = STOUT_ASPECT * a
    radius = tube_radius(a, c, min(ligament, size[1] - c))
    # A thin ligament draws K into a peak, whose width goes with its root.
    peak = math.sqrt(PEAK_WIDTH * ligament / a) * c * math.pi / 2 / preset.front_cells
    return quarter_ellipse(a, c, size, radius, (is_open, False), preset, longest=min(longest, peak))


def _box(
    a: float,
    outline: Outline,
    size: tuple[float, float],
    quarters: int,
    preset: Preset,
    knots: Array = NO_KNOTS,
) -> Mesh:
    # A knot at the box's top would leave a sliver of cells on one side of the tie.
    is_at_top = (np.abs(knots / (BOX_HEIGHT * a) - 1) < CLEAR_OF_TOP).any()
    height = BOX_HEIGHT * a * (1 + 2 * CLEAR_OF_TOP * is_at_top)
    box = cracked_block(
        outline, through_knots(growing(outline.radius, math.inf, height, preset), knots), preset
    )
    check_block(box, (*size, height), quarters * math.pi * STOUT_ASPECT * a**2 / 4)
    return box


def _beyond(start: float, first_step: float, near: float, end: float, preset: Preset) -> Array:
    """From `start` to `end`, in steps that grow."""
    if end <= start * (1 + 1e-9):
        return np.array([start])
    return start - first_step + growing(first_step, near, end - start + first_step, preset)


def _set_in_bricks(
    box: Mesh,
    across: Array,
    stretch: float,
    extent: tuple[float, float, float],
    preset: Preset,
    widest: tuple[float, float],
    knots: Array = NO_KNOTS,
) -> Mesh:
    """`across` are the x of the bricks' faces."""
    (depth, y, z), (front,), (_, box_y, box_z) = extent, box.fronts, box.nodes.max(axis=0)
    a = box.nodes[front.nodes, 1].max() / STOUT_ASPECT if len(knots) else box_z / BOX_HEIGHT
    c = STOUT_ASPECT * a
    # The wall hinges about the crack, by an angle that varies as the front does.
    along = box.nodes[front.nodes[front.parameter >= 0][::-2], 1]
    along = np.append(along[:-1][np.diff(along) > 0.15 * a], [c, box_y])
    ys = [along[:-1], _beyond(box_y, a, c, y / stretch, preset)]
    zs = [np.linspace(0, box_z, preset.rings - 1)[:-1], _beyond(box_z, box_z, 2 * c * stretch, z, preset)]
    if len(knots):
        zs = [
            np.zeros(1),
            through_knots(np.append(box_z / 1e3, [*zs[0][1:], box_z]), knots)[1:-1],
            through_knots(zs[1], knots),
        ]
    lines = across, *map(subdivided, map(np.concatenate, (ys, zs)), (widest[0] / stretch, widest[1]))
    block = surrounded(box, lines)  # type: ignore[arg-type]
    require_close("volume", checked_volume(block.nodes, block.cells), depth * y * z / stretch, BOX_TOLERANCE)
    return replace(block, mirrors=(1,), stretched=True)


def stout_block(
    a: float,
    stretch: float,
    extent: tuple[float, float, float],
    preset: Preset,
    widest: tuple[float, float] = (math.inf, math.inf),
    longest: float = math.inf,
    knots: Array = NO_KNOTS,
) -> Mesh:
    """The block of a surface crack, whose y must be multiplied by `stretch`.

    `extent` is its size after that, and `widest` that of its largest cells along y and along z.
    `longest` limits the cells of the front, and a layer of cells ends at each z in `knots`.
    """
    depth = extent[0]
    size = _captured(a, depth, a), _captured(STOUT_ASPECT * a, extent[1] / stretch, a)
    outline = squared(_quarter(a, size, depth - a, True, longest / stretch, preset), preset.box_cells)
    box = advancing_along_normals(_box(a, outline, size, 1, preset, knots))
    across = [np.linspace(0, size[0], preset.rings)[:-1], _beyond(size[0], size[0], 4 * a, depth, preset)]
    return _set_in_bricks(box, np.concatenate(across), stretch, extent, preset, widest, knots)


def stout_buried_block(
    a: float,
    rooms: tuple[float, float],
    stretch: float,
    extent: tuple[float, float],
    preset: Preset,
    widest: tuple[float, float] = (math.inf, math.inf),
    longest: float = math.inf,
    bend_radius: float = math.inf,
) -> Mesh:
    """The same for a buried crack, whose centre lies `rooms` from the block's faces. x = 0 is the first.

    `bend_radius` is that to which y will be bent.
    """
    above, below = rooms[0], _captured(a, rooms[1], a)
    # Toward the end the cells are skewed by the stretch, and turn over unless they are short beside the bend.
    margin = min(max(0.7 * math.sqrt(a * bend_radius) / stretch, LEAST_MARGIN * a), a)
    along = replace(
        preset, front_cells=max(preset.front_cells, CELLS_FOR_BEND * a * stretch**2 / bend_radius)
    )
    y, ligament = _captured(STOUT_ASPECT * a, extent[0] / stretch, margin), min(rooms) - a
    upper, lower = (_quarter(a, (x, y), ligament, False, longest / stretch, along) for x in (above, below))
    box = _box(a, joined(mirrored(upper), lower), (above + below, y), 2, preset)
    box = replace(box, nodes=box.nodes + np.array([above, 0, 0]))
    # Far above the crack, the bricks take the box's own lines, so that the tie leaves no gap.
    beside = _captured(a, above, a)
    far = growing(a, STOUT_ASPECT * a, above - a, preset)[:0:-1] if beside < above else np.empty(0)
    across = [
        above - a - far,
        np.linspace(above - beside, above, preset.rings)[:-1],
        np.linspace(above, above + below, preset.rings)[:-1],
        above + _beyond(below, below, 4 * a, rooms[1], preset),
    ]
    lines = np.concatenate(across)
    lines[0] = 0
    block = _set_in_bricks(box, lines, stretch, (sum(rooms), *extent), preset, widest)
    # Unless it is lengthened, the block's cells follow the end.
    return replace(block, end_aspect=STOUT_ASPECT * stretch) if stretch > 1 else block


def stretched(block: Mesh, stretch: float) -> Mesh:
    (front,), scale = block.fronts, np.array([1, stretch, 1])
    # The front advances along its new normal. A stretched advance would slide it far along itself.
    advance = front.advance / scale
    advance /= np.linalg.norm(advance[front.nodes], axis=1)[front.station, None]
    return replace(block, nodes=block.nodes * scale, fronts=(replace(front, advance=advance),))
