"""What a wall's curvature changes in the K of a buried crack."""

from collections.abc import Sequence

from weightfn.arrays import Array
from weightfn.cracks import EmbeddedCylinderCrack
from weightfn.cracks.cylinder_embedded import flattened
from weightfn.fitting.full import probe_loads
from weightfn.meshing.cylinder_embedded import paired_meshes
from weightfn.meshing.presets import Preset
from weightfn.solving.analyses import SolidAnalysis

from .faces import moments_of


def curvature_moments(
    preset: Preset, poisson: float, crack: EmbeddedCylinderCrack, at: Sequence[float]
) -> dict[str, Array]:
    """`face_moments` less the flat plate's. The meshes are alike, so that even a coarse one's error cancels.

    `scale` is the plate's largest K under the size of each probe load.
    """
    curved, flat = (
        moments_of(SolidAnalysis(body, mesh, poisson), body, "", at)
        for body, mesh in zip((crack, flattened(crack)), paired_meshes(crack, preset))
    )
    return {
        "k": curved["k"] - flat["k"],
        "cell_ends": curved["cell_ends"],
        "flat_cell_ends": flat["cell_ends"],
        "scale": (flat["k"] @ probe_loads(4)[1]).max(axis=0),
    }
