"""Each body's mesher, and the revision of its results."""

from collections.abc import Callable
from typing import Any, NamedTuple

from weightfn.cracks import Crack, family_of

from .hole import hole_mesh
from .plates import corner_mesh, surface_mesh
from .presets import Preset
from .strips import edge_mesh, inner_mesh
from .through import through_mesh


class Mesher(NamedTuple):
    """Raise `revision` when any edit, here or in the solver, changes this body's results.

    A sweep's cache is keyed on it, and tests/pipeline/test_revisions.py fails until it is raised.
    """

    build: Callable[[Any, Preset], Any]
    revision: int


MESHERS = {
    "surface": Mesher(surface_mesh, 1),
    "corner": Mesher(corner_mesh, 1),
    "through": Mesher(through_mesh, 1),
    "hole": Mesher(hole_mesh, 1),
    "edge": Mesher(lambda crack, preset: edge_mesh(crack.a, crack.width, preset), 1),
    "centre": Mesher(lambda crack, preset: inner_mesh(crack.a, crack.width / 2, crack.width / 2, preset), 1),
}


def mesh_of(crack: Crack, preset: Preset) -> Any:
    return MESHERS[family_of(crack).name].build(crack, preset)
