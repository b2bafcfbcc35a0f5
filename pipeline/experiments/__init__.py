"""What one task of a sweep computes. Each takes a mesh preset and Poisson's ratio, and gives named arrays."""

from collections.abc import Callable

from weightfn.arrays import Array

from .boundary import boundary_moments
from .faces import face_moments
from .front import basis_moments, front_k
from .holes import bore_moments, open_hole_stress
from .lines import edge_moments, hole_moments, inner_moments
from .sections import section_k, section_moments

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
        bore_moments,
        open_hole_stress,
        section_moments,
        section_k,
    )
}
# The body whose revision counts for each experiment that takes no crack.
OTHER_BODIES = {
    "open_hole_stress": "hole",
    "section_moments": "section",
    "section_k": "section",
    "edge_moments": "edge",
    "inner_moments": "centre",
    "hole_moments": "hole",
}
