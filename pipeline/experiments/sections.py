"""K of a crack in a user's section."""

import math
from collections.abc import Sequence

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import CylinderCrack
from weightfn.meshing.long import long_section
from weightfn.meshing.presets import Preset
from weightfn.meshing.section.shape import Section
from weightfn.methods.line_forms import ONE_TIP
from weightfn.solving.section import SectionAnalysis
from weightfn.stresses.expression import parse_stress


def section_moments(preset: Preset, poisson: float, section: Section, a: float) -> dict[str, Array]:
    """K / sqrt(a) under the loads of `ONE_TIP`, and K_II / K_I under pressure."""
    body = SectionAnalysis(section, a, preset, poisson)
    x, weights = body.weights()
    return {"k": weights @ ONE_TIP.loads(x / a) / math.sqrt(a), "mode_ratio": np.array(body.mode_ratio)}


def long_moments(preset: Preset, poisson: float, crack: CylinderCrack) -> dict[str, Array]:
    return {"k": section_moments(preset, poisson, long_section(crack), crack.a)["k"]}


def section_k(
    preset: Preset, poisson: float, section: Section, a: float, loads: Sequence[str]
) -> dict[str, Array]:
    """K (1, loads), and the K of each load's absolute value."""
    stresses = [parse_stress(text, {"a": a}) for text in (*loads, *(f"abs({load})" for load in loads))]
    k = SectionAnalysis(section, a, preset, poisson).k(stresses)
    return {"k": k[:, : len(loads)], "scale": k[0, len(loads) :]}
