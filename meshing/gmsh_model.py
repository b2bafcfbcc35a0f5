"""Gmsh keeps global state; this is the one place that opens and closes it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from weightfn.arrays import Array

SYSTEM_LIBRARIES = "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1"

try:
    import gmsh
except OSError as error:
    raise ImportError(
        f"Gmsh cannot load ({error}); on Debian or Ubuntu run: sudo apt-get install {SYSTEM_LIBRARIES}"
    ) from error

_LOCK = threading.Lock()


@contextmanager
def gmsh_model(options: dict[str, float] | None = None) -> Iterator[Any]:
    """An empty model. A Gmsh that the caller had opened stays open, with its own options."""
    with _LOCK:
        ours = not getattr(gmsh, "isInitialized", bool)()
        if ours:
            # Gmsh would take over SIGINT, which only a main thread may do. Release 4.8 has no such switch.
            switch = (
                {"interruptible": False} if "interruptible" in gmsh.initialize.__code__.co_varnames else {}
            )
            gmsh.initialize([], False, **switch)
            gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.add("weightfn")
        before = {name: gmsh.option.getNumber(name) for name in options or {}}
        try:
            for name, value in (options or {}).items():
                gmsh.option.setNumber(name, value)
            yield gmsh.model
        finally:
            for name, value in before.items():
                gmsh.option.setNumber(name, value)
            gmsh.finalize() if ours else gmsh.model.remove()


def node_table(model: Any) -> Array:
    """(x, y) of every node, indexed by its tag."""
    tags, coordinates, _ = model.mesh.getNodes()
    table = np.zeros((int(tags.max()) + 1, 2))
    table[tags] = coordinates.reshape(-1, 3)[:, :2]
    return table
