"""What one task of a sweep computes. Each takes a mesh preset and Poisson's ratio, and gives named arrays."""

from collections.abc import Callable

from weightfn.arrays import Array

from .boundary import boundary_moments
from .curvature import curvature_moments
from .faces import boxed_moments, face_moments
from .front import basis_moments, front_k
from .hole_through import through_moments
from .holes import bore_moments, open_hole_stress
from .lines import edge_moments, hole_moments, inner_moments
from .parts import part_k, part_moments
from .sections import long_moments, section_k, section_moments
from .slender import limit_moments
from .through_wall import wall_moments
from .weld_toe import long_toe_moments, toe_k, toe_moments, toe_stress

EXPERIMENTS: dict[str, Callable[..., dict[str, Array]]] = {
    experiment.__name__: experiment
    for experiment in (
        basis_moments,
        boundary_moments,
        edge_moments,
        front_k,
        hole_moments,
        inner_moments,
        face_moments,
        boxed_moments,
        bore_moments,
        open_hole_stress,
        section_moments,
        section_k,
        long_moments,
        through_moments,
        part_moments,
        part_k,
        wall_moments,
        limit_moments,
        curvature_moments,
        toe_moments,
        long_toe_moments,
        toe_stress,
        toe_k,
    )
}
# The body whose revision counts for each experiment that takes no crack.
OTHER_BODIES = {
    "open_hole_stress": "hole",
    "toe_stress": "long-toe",
    "section_moments": "section",
    "section_k": "section",
    "part_moments": "part",
    "part_k": "part",
    "edge_moments": "edge",
    "inner_moments": "centre",
    "hole_moments": "hole",
}
