"""Gmsh keeps global state; this is the one place that opens and closes it."""

import ctypes
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeAlias

import numpy as np

from weightfn.arrays import Array

from .gmsh_options import RELIED_ON

SYSTEM_LIBRARIES = "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1"

try:
    import gmsh
except OSError as error:
    raise ImportError(
        f"Gmsh cannot load ({error}); on Debian or Ubuntu run: sudo apt-get install {SYSTEM_LIBRARIES}"
    ) from error

_LOCK = threading.Lock()


@contextmanager
def _signals_kept() -> Iterator[None]:
    """Opening and closing Gmsh resets SIGPIPE. Python could restore it in the main thread only."""
    if sys.platform == "win32":
        yield
        return
    libc, action = ctypes.CDLL(None), ctypes.create_string_buffer(512)
    libc.sigaction(signal.SIGPIPE, None, action)
    try:
        yield
    finally:
        libc.sigaction(signal.SIGPIPE, action, None)


@contextmanager
def _opened() -> Iterator[None]:
    if getattr(gmsh, "isInitialized", bool)():
        current = gmsh.model.getCurrent()
        try:
            yield
        finally:
            if current in gmsh.model.list():
                gmsh.model.setCurrent(current)
        return
    # Gmsh would take over SIGINT, which only a main thread may do. Release 4.8 has no such switch.
    switch = {"interruptible": False} if "interruptible" in gmsh.initialize.__code__.co_varnames else {}
    with _signals_kept():
        gmsh.initialize([], False, **switch)
        gmsh.option.setNumber("General.Terminal", 0)
        try:
            yield
        finally:
            gmsh.finalize()


@contextmanager
def _options(wanted: dict[str, float]) -> Iterator[None]:
    before = {}
    try:
        for name, value in wanted.items():
            with suppress(Exception):  # Gmsh raises nothing narrower for an option that its release lacks
                before[name] = gmsh.option.getNumber(name)
                gmsh.option.setNumber(name, value)
        yield
    finally:
        for name, value in reversed(before.items()):
            gmsh.option.setNumber(name, value)


GmshApi: TypeAlias = Any  # `gmsh.model`, or one of its kernels; Gmsh has no types


@contextmanager
def gmsh_model(options: dict[str, float] | None = None) -> Iterator[GmshApi]:
    """An empty model. A caller's open Gmsh keeps its models and options, and has no say in ours."""
    with _LOCK, _opened(), _options(RELIED_ON | (options or {})):
        gmsh.model.add("weightfn")
        try:
            yield gmsh.model
        finally:
            gmsh.model.remove()


def node_table(model: GmshApi) -> Array:
    """(x, y) of every node, indexed by its tag."""
    tags, coordinates, _ = model.mesh.getNodes()
    table = np.zeros((int(tags.max()) + 1, 2))
    table[tags] = coordinates.reshape(-1, 3)[:, :2]
    return table
