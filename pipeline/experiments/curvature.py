"""What a wall's curvature changes in the K of a buried crack."""

from collections.abc import Sequence

from weightfn.arrays import Array
from weightfn.cracks.base import PipeCrack
from weightfn.cracks.cylinder_embedded import flattened
from weightfn.fitting.full import probe_loads
from weightfn.meshing.presets import Preset

from .faces import face_moments


def curvature_moments(
    preset: Preset, poisson: float, crack: PipeCrack, at: Sequence[float]
) -> dict[str, Array]:
    """`face_moments` less the flat plate's. The meshes are alike, so that even a coarse one's error cancels.

    `scale` is the plate's largest K under the size of each probe load.
    """
    curved, flat = (face_moments(preset, poisson, one, at) for one in (crack, flattened(crack)))
    return {
        "k": curved["k"] - flat["k"],
        "cell_ends": curved["cell_ends"],
        "flat_cell_ends": flat["cell_ends"],
        "scale": (flat["k"] @ probe_loads(4)[1]).max(axis=0),
    }
