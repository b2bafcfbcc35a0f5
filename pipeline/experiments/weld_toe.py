"""K at a weld toe, and the stress under it."""

from collections.abc import Callable, Sequence

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import WeldToeCrack
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.joint import Attachment, Joint, joint_section
from weightfn.meshing.presets import PRESETS, Preset
from weightfn.meshing.weld_toe import toe_mesh
from weightfn.solving.analyses import SolidAnalysis
from weightfn.solving.joint import ToeAnalysis, stress_under_toe, toe_analysis
from weightfn.stresses.expression import crack_symbols, parse_stress
from weightfn.stresses.weld_toe import joint_profile, stress_terms

from .faces import moments_of
from .sections import section_moments


def toe_moments(
    preset: Preset, poisson: float, crack: WeldToeCrack, attachment: Attachment, at: Sequence[float]
) -> dict[str, Array]:
    """`face_moments` with the attachment, and without. They share their cells, so most error cancels."""
    mesh = toe_mesh(crack, preset, attachment)
    plain = moments_of(SolidAnalysis(crack, mesh.plate, poisson), crack, "", at)
    return moments_of(ToeAnalysis(crack, mesh, poisson), crack, "", at) | {"plain_k": plain["k"]}


def long_toe_moments(
    preset: Preset, poisson: float, crack: WeldToeCrack, attachment: Attachment
) -> dict[str, Array]:
    return {"k": section_moments(preset, poisson, joint_section(Joint.of(crack, attachment)), crack.a)["k"]}


def toe_stress(preset: Preset, poisson: float, joint: Joint) -> dict[str, Array]:
    """(membrane and bending, terms)"""
    terms = lambda x: stress_terms(x / joint.thickness, joint.angle)  # noqa: E731
    return {"stress": stress_under_toe(joint, preset, poisson, terms)}


def toe_k(
    preset: Preset,
    poisson: float,
    crack: WeldToeCrack,
    attachment: Attachment,
    loads: Sequence[str],
    at: Sequence[float],
) -> dict[str, Array]:
    """`front_k` under these loads, and then under membrane and bending, whose stress is solved afresh."""
    nominal = toe_stress(PRESETS["fine"], poisson, Joint.of(crack, attachment))["stress"]
    stresses: list[Callable[..., Array]] = [
        *(parse_stress(text, crack_symbols(crack)) for text in loads),
        *(joint_profile(row, crack.thickness, crack.angle) for row in nominal),
    ]
    sizes = [lambda x, y, stress=stress: np.abs(stress(x, y)) for stress in stresses]
    k = toe_analysis(crack, preset, poisson, attachment).k([*stresses, *sizes], FrontPoints(np.array(at)))
    return {"k": k[:, : len(stresses)], "scale": k[:, len(stresses) :].max(axis=0)}
