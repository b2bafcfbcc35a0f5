"""Finding where a stress is rough, and saying so when it could not be resolved."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from ..errors import InputError, warn

# Each cell is sampled at five points, so the first pass sees features a thousandth of the line long.
FIRST_CELLS = 256
HALVINGS = 18
MOST_CELLS = 4096
# A cell is rough when its fourth difference exceeds this share of the largest stress.
FOURTH_DIFFERENCE_LIMIT = 2e-5
# A bounded stress has long stopped growing by the last ten halvings; near 1/sqrt(x) they give 32 times.
POLE_GROWTH = 8.0
# Two resolutions disagree when K differs by more than this share of the K that |stress| gives.
DISAGREEMENT = 0.003


def find_breaks(stress: Callable[[Array], Array], start: float, end: float) -> Array:
    """Panel edges that close in on the kinks, jumps and peaks of `stress`, which maps (n,) to (n, ...)."""
    width = (end - start) / FIRST_CELLS
    cells, peaks = start + width * np.arange(FIRST_CELLS), [0.0]
    edges: list[Array] = []
    while 0 < len(cells) <= MOST_CELLS and len(edges) < HALVINGS:
        at = np.minimum(cells[:, None] + width * np.linspace(0, 1, 5), end)
        values = stress(at.ravel()).reshape(len(cells), 5, -1)
        peaks.append(max(peaks[-1], np.abs(values).max()))
        if len(peaks) > HALVINGS and peaks[-1] > POLE_GROWTH * peaks[-11]:
            raise InputError(f"the stress grows without bound on the crack; it reaches {peaks[-1]:.3g}")
        difference = np.abs(np.array([1, -4, 6, -4, 1]) @ values).max(axis=1)
        cells, width = cells[difference > FOURTH_DIFFERENCE_LIMIT * peaks[-1]], width / 2
        cells = np.concatenate([cells, cells + width])
        edges.append(np.concatenate([cells, cells + width]))
    return np.unique(np.concatenate(edges))


def warn_if_unresolved(
    coarser: Array, finer: Array, scale: Array | float, advice: str, limit: float = DISAGREEMENT
) -> None:
    difference, scale = np.abs(finer - coarser).max(), np.max(scale)
    if difference > limit * scale:
        warn(
            f"the stress is rough: two resolutions disagree by {100 * difference / scale:.2g}% in K, "
            f"and the finer one is returned; {advice}",
            topic="rough stress",
        )


GIVE_A_TABLE = "give the stress as a table (StressProfile, StressGrid) to integrate it exactly"
