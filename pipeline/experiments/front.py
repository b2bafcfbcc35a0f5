"""K along a front."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.base import EllipticalCrack
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.meshers import mesh_of
from weightfn.meshing.plates import surface_mesh
from weightfn.meshing.presets import Preset
from weightfn.numerics.basis import basis
from weightfn.solving.analyses import SolidAnalysis
from weightfn.solving.choice import analysis_of
from weightfn.solving.supports import EVEN, ODD
from weightfn.stresses.expression import crack_symbols, parse_stress

# Results of one sweep must have one shape, so the list of a front's cells is padded to this length.
MOST_FRONT_CELLS = 48


def front_k(
    preset: Preset,
    poisson: float,
    crack: Any,
    loads: Sequence[str],
    at: Sequence[float],
    side: str = "",
    height: float | None = None,
) -> dict[str, Array]:
    """K (points, loads), and per load the largest K of its absolute value. `height` shortens a plate."""
    stresses = [
        parse_stress(text, crack_symbols(crack)) for text in (*loads, *(f"abs({load})" for load in loads))
    ]
    body = (
        SolidAnalysis(crack, surface_mesh(crack, preset, height=height), poisson)
        if height
        else analysis_of(crack, preset, poisson)
    )
    k = body.k(stresses, FrontPoints(np.array(at), side))
    return {"k": k[:, : len(loads)], "scale": k[:, len(loads) :].max(axis=0)}


def basis_moments(
    preset: Preset, poisson: float, crack: EllipticalCrack, at: Sequence[float]
) -> dict[str, Array]:
    """K (angles, terms) under each function of the basis, and the angles between front cells."""
    body = SolidAnalysis(crack, mesh_of(crack, preset), poisson)
    terms = basis(1 + len(body.mesh.mirrors))
    loads, k = terms.values(*(body.model.points / [crack.a, crack.c]).T), np.zeros((len(at), terms.size))
    for parity, members in ((EVEN, ~terms.odd), (ODD, terms.odd)):
        if members.any():
            k[:, members] = body.model.k(loads[:, members], np.array(at), parity)
    ends = body.mesh.fronts[0].parameter[::2]
    return {"k": k.astype(np.float32), "cell_ends": np.pad(ends, (0, MOST_FRONT_CELLS - len(ends)), "edge")}
