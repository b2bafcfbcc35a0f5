"""One FE solve of a sweep, and the key under which its result is cached."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TypeAlias

import numpy as np
from threadpoolctl import threadpool_limits

from weightfn.arrays import Array, Fields
from weightfn.catalogue import sha256
from weightfn.cracks import family_of
from weightfn.meshing.gmsh_model import gmsh
from weightfn.meshing.mesh import MeshError
from weightfn.meshing.meshers import MESHERS, VARIANTS
from weightfn.meshing.part.solids import RoundBar
from weightfn.meshing.presets import preset_named

from .. import experiments

Result: TypeAlias = dict[str, Array]


@cache
def library_versions() -> tuple[str, str]:
    """Of the two libraries that can change a mesh or a result."""
    return gmsh.__version__, metadata.version("scikit-fem")


@cache
def _release_fingerprint(versions: tuple[str, str]) -> str | None:
    """Version 1 of the cache keyed on a hash of these versions and of that release's source."""
    rows = Path(__file__).with_name("release_fingerprints.csv").read_text("utf-8").splitlines()
    return next((row[2] for row in csv.reader(rows) if tuple(row[:2]) == versions), None)


@dataclass(frozen=True, eq=False)
class Task:
    experiment: str
    arguments: Fields
    mesh: str
    poisson: float
    geometry: tuple[float, ...]  # its place in the study, which the result does not depend on

    @property
    def body(self) -> str:
        if isinstance(self.arguments.get("solid"), RoundBar):
            return "bar"
        crack = self.arguments.get("crack")
        return experiments.OTHER_BODIES[self.experiment] if crack is None else family_of(crack).mesher

    @property
    def revision(self) -> tuple[str, int]:
        """With the name that it is recorded under."""
        mesher, crack = MESHERS[self.body], self.arguments.get("crack")
        if crack is not None and (variant := mesher.variant(crack)):
            return variant, VARIANTS[variant]
        return mesher.recorded_as or self.body, mesher.revision

    @property
    def solver(self) -> tuple[object, ...]:
        """All but the inputs that the result depends on."""
        return *self.revision, *library_versions()

    @property
    def _inputs(self) -> str:
        return repr((self.experiment, sorted(self.arguments.items()), preset_named(self.mesh), self.poisson))

    @property
    def key(self) -> str:
        return sha256(f"{self.solver}{self._inputs}".encode())

    @property
    def release_key(self) -> str | None:
        """Its key in version 1 of the cache, whose results are those of each body's first revision."""
        fingerprint = _release_fingerprint(library_versions())
        if fingerprint is None or self.revision[1] != 1:
            return None
        # That release knew only wide plates at a hole.
        return sha256((fingerprint + self._inputs.replace(", width=inf, offset=0.0", "")).encode())

    @property
    def unchecked_key(self) -> str | None:
        """A part's key at revision 2, which did not refuse a mesh with needles. Other meshes are the same."""
        if (self.body, MESHERS[self.body].revision) != ("part", 3):
            return None
        return sha256(f"{('part', 2, *library_versions())}{self._inputs}".encode())

    def meshes_at_once(self) -> bool:
        """Whether the first mesh of this part passes today's checks."""
        try:
            cracked = self.arguments["solid"], self.arguments["face"]
            return bool(MESHERS[self.body].build(cracked, preset_named(self.mesh)).attempts == 1)
        except MeshError:
            return False

    def __str__(self) -> str:
        shown = [
            str(v) if k == "crack" else f"{k} = {v}"
            for k, v in self.arguments.items()
            if k not in ("loads", "at")
        ]
        return f"{', '.join(shown)} ({self.experiment}, {self.mesh} mesh, poisson = {self.poisson:g})"

    def run(self) -> Result:
        # Workers already fill the cores, and one thread also makes the result repeatable.
        with threadpool_limits(1):
            result = experiments.EXPERIMENTS[self.experiment](
                preset_named(self.mesh), self.poisson, **self.arguments
            )
        if not all(np.isfinite(values).all() for values in result.values()):
            raise FloatingPointError("the solve gave a value that is not finite")
        return result
