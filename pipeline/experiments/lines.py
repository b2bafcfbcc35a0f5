"""K of plane cracks of unit length under the loads of `weightfn.methods.line_forms`, as (rows, terms)."""

import math

import numpy as np

from weightfn.arrays import Array
from weightfn.meshing.presets import Preset
from weightfn.meshing.strips import edge_mesh, inner_mesh, through_hole_mesh
from weightfn.methods.line_forms import LINE_TERMS, ONE_TIP, OTHER_CRACK, TWO_TIPS, LineForm
from weightfn.solving.elasticity import Material
from weightfn.solving.plane import TipWeightFunction, half_model

# A crack this many radii long stands for a vanishing one.
SHORTEST = 0.002


def reciprocal(ratio: float) -> float:
    return 1 / ratio if ratio else math.inf


def _moments(
    tip: TipWeightFunction, form: LineForm, side: str = "crack", root: float = 0.0, length: float = 1.0
) -> Array:
    x, weight, lengths = tip.on(side)
    return (weight * lengths) @ form.loads((x - root) / length)


def edge_moments(preset: Preset, poisson: float, a_over_width: float, held: bool = False) -> dict[str, Array]:
    """With `held`, the far edge stays straight, as between two edge cracks."""
    mesh = edge_mesh(1.0, reciprocal(a_over_width), preset)
    model = half_model(mesh, Material(poisson), ("right",) if held else ())
    return {"k": _moments(TipWeightFunction(model, mesh.tips[0]), ONE_TIP)[None]}


def inner_moments(
    preset: Preset, poisson: float, a_over_edge: float, edge_over_width: float, held: bool = False
) -> dict[str, Array]:
    """The tip that is nearer an edge, then the other; each with s = 1 at itself. `held` holds both edges."""
    edge = reciprocal(a_over_edge)
    mesh = inner_mesh(1.0, edge * (reciprocal(edge_over_width) - 1), edge, preset)
    model = half_model(mesh, Material(poisson), ("left", "right") if held else ())
    return {
        "k": np.array(
            [
                _moments(TipWeightFunction(model, tip), TWO_TIPS, length=tip.point[0])
                for tip in mesh.tips[::-1]
            ]
        )
    }


def hole_moments(preset: Preset, poisson: float, own: float, other: float) -> dict[str, Array]:
    """Under load on the crack itself, then on the other side's crack. Lengths are in radii."""
    own = own or SHORTEST
    mesh = through_hole_mesh(own, other, preset)
    tip = TipWeightFunction(half_model(mesh, Material(poisson)), mesh.tips[0])
    across = _moments(tip, OTHER_CRACK, "other", -1, -other) if other else np.zeros(LINE_TERMS)
    return {"k": np.array([_moments(tip, ONE_TIP, "crack", 1, own), across]) / math.sqrt(own)}
