"""One FE solve of a sweep, and the key under which its result is cached."""

import ctypes
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from threadpoolctl import threadpool_limits

import weightfn
from weightfn import meshing, solving
from weightfn.arrays import Array
from weightfn.catalogue import sha256
from weightfn.meshing.gmsh_model import gmsh
from weightfn.meshing.presets import preset_named

from . import experiments

Result: TypeAlias = dict[str, Array]
# Modules of the evaluator that experiments compute with, beyond their own code.
_SHARED_MODULES = (
    "basis.py cracks.py expression.py interpolation.py quadrature.py quarters.py "
    "methods/line_forms.py methods/ma1999.py"
)
_M_TRIM_THRESHOLD, _M_MMAP_MAX = -1, -4


@cache
def solver_fingerprint() -> str:
    """Changes with any edit to the code that makes a result, and with Gmsh's or scikit-fem's version."""
    sources = [
        file
        for package in (meshing, solving, experiments)
        for file in sorted(Path(package.__path__[0]).glob("*.py"))
    ]
    sources += [Path(weightfn.__path__[0], name) for name in _SHARED_MODULES.split()]
    parts = [gmsh.__version__, metadata.version("scikit-fem"), *(file.read_text("utf-8") for file in sources)]
    return sha256("\0".join(parts).encode())


def keep_freed_memory() -> None:
    """Have glibc reuse freed memory. Paging each factor in afresh costs a quarter of a solve."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            libc = ctypes.CDLL(None)
            libc.mallopt(_M_MMAP_MAX, 0)
            libc.mallopt(_M_TRIM_THRESHOLD, 2**31 - 1)


@dataclass(frozen=True, eq=False)
class Task:
    experiment: str
    arguments: dict[str, Any]
    mesh: str
    poisson: float
    geometry: tuple[float, ...]  # its place in the study, which the result does not depend on

    @property
    def key(self) -> str:
        inputs = (self.experiment, sorted(self.arguments.items()), preset_named(self.mesh), self.poisson)
        return sha256(f"{solver_fingerprint()}{inputs!r}".encode())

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
