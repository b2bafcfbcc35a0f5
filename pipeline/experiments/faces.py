"""K under each basis load, for any body with a full weight function."""

from collections.abc import Sequence

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import Crack, EmbeddedCrack
from weightfn.meshing.embedded import boxed_mesh
from weightfn.meshing.meshers import mesh_of
from weightfn.meshing.presets import Preset
from weightfn.methods.full.layouts import layout_of
from weightfn.numerics.basis import basis
from weightfn.solving.analyses import SolidAnalysis
from weightfn.solving.supports import EVEN, ODD

# Results of one sweep must have one shape, so the list of a front's cells is padded to this length.
MOST_FRONT_CELLS = 112
# Far below the mesh's error. The zero bits that it leaves halve the size of a compressed dataset.
RESOLUTION = 2.0**-15


def compact(values: Array) -> Array:
    return (np.round(values / RESOLUTION) * RESOLUTION).astype(np.float32)


def basis_loads(body: SolidAnalysis, crack: Crack, side: str) -> Array:
    """(points of the model's crack face, terms)"""
    form = layout_of(crack).form(crack, side)
    frame = form.frame(crack, side)
    u, v = frame.lengths(*body.model.points.T)
    return basis(form.quarters).values(u / frame.a, v / frame.c)


def moments_of(body: SolidAnalysis, crack: Crack, side: str, at: Sequence[float]) -> dict[str, Array]:
    """K (angles, terms), and the angles between front cells. All angles are the body's phi."""
    loads = basis_loads(body, crack, side)
    odd = basis(layout_of(crack).form(crack, side).quarters).odd & bool(body.mesh.mirrors)
    k = np.zeros((len(at), len(odd)))
    for parity, members in ((EVEN, ~odd), (ODD, odd)):
        if members.any():
            k[:, members] = body.k_of_parity(loads[:, members], np.array(at), parity)
    ends = body.mesh.fronts[0].parameter[::2]
    if len(ends) > MOST_FRONT_CELLS:  # so many cells hardly smooth K, and fewer of them may stand for all
        ends = ends[np.linspace(0, len(ends) - 1, MOST_FRONT_CELLS).round().astype(int)]
    return {
        "k": compact(k),
        "cell_ends": np.pad(ends, (0, MOST_FRONT_CELLS - len(ends)), "edge").astype(np.float32),
    }


def face_moments(preset: Preset, poisson: float, crack: Crack, at: Sequence[float]) -> dict[str, Array]:
    return moments_of(SolidAnalysis(crack, mesh_of(crack, preset), poisson), crack, "", at)


def boxed_moments(
    preset: Preset, poisson: float, crack: EmbeddedCrack, at: Sequence[float]
) -> dict[str, Array]:
    """On the mesh of a slender crack, which also follows a nearly slender front better than its own does."""
    return moments_of(SolidAnalysis(crack, boxed_mesh(crack, preset), poisson), crack, "", at)
