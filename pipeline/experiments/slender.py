"""The limit of a slender crack, a/c = 0, which needs no solve."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weightfn.api import weight_function
from weightfn.arrays import Array
from weightfn.cracks import Crack
from weightfn.meshing.presets import Preset
from weightfn.numerics.basis import basis

from .faces import MOST_FRONT_CELLS, compact


def limit_moments(preset: Preset, poisson: float, crack: Crack, at: Sequence[float]) -> dict[str, Array]:
    """What `face_moments` tends to, for a long crack with a = 1.

    Each point of the front is then the tip of a long crack of its own depth, under the stress at its own y.
    That is a plane problem, whose K does not depend on Poisson's ratio, so the shipped datasets give it.
    """
    k = []
    for phi in np.radians(at):
        weights = weight_function(replace(crack, a=np.sin(phi)), 90)
        k.append(weights.matrix[0] @ basis(2).values(weights.x, np.full_like(weights.x, np.cos(phi))))
    # This front has no cells to smooth K, so it is given many.
    ends = 90 * np.linspace(0, 1, MOST_FRONT_CELLS) ** 1.5
    return {"k": compact(np.array(k)), "cell_ends": ends.astype(np.float32)}
