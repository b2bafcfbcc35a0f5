"""What a sweep will cost, and how many workers this machine can hold."""

import time
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from weightfn.meshing.mesh import MeshError
from weightfn.meshing.meshers import mesh_of
from weightfn.meshing.presets import preset_named

from .machine import usable_bytes, usable_cores
from .tasks import Task

GIGABYTE = 1e9
# A worker's peak on the largest meshes of one block. A whole part needs twice that, and so does each
# crack at a hole.
WORKER_BYTES = {"coarse": 0.6 * GIGABYTE, "standard": 2 * GIGABYTE, "fine": 4 * GIGABYTE}
PLANE_SECONDS = {"coarse": 0.04, "standard": 0.12, "fine": 0.6}
SECTION_SECONDS = {"coarse": 0.3, "standard": 0.8, "fine": 3.0}
PART_SECONDS = {"coarse": 2.5, "standard": 14.0, "fine": 30.0}
OPEN_HOLE_SECONDS = {"coarse": 1.0, "standard": 3.0, "fine": 8.0}
# One symmetry class of a 3D model with this many unknowns takes this long at this dense product rate.
UNKNOWNS, SECONDS, FLOP_RATE, GROWTH = 32_000, 2.4, 30e9, 1.45
MESHES_SAMPLED = 12


@cache
def dense_flop_rate() -> float:
    """Of one core."""
    matrix, best = np.ones((1000, 1000)), np.inf
    with threadpool_limits(1):
        for _ in range(3):
            start = time.perf_counter()
            matrix @ matrix
            best = min(best, time.perf_counter() - start)
    return 2 * len(matrix) ** 3 / best


def _meshed_seconds(task: Task) -> float:
    if "crack" not in task.arguments:  # a plane model, which its ratios describe
        return PLANE_SECONDS[task.mesh]
    try:
        mesh = mesh_of(task.arguments["crack"], preset_named(task.mesh))
    except MeshError:  # the sweep reports it, and loses no time on it
        return 0.0
    odd = "loads" not in task.arguments or any("y" in load for load in task.arguments.get("loads", ()))
    return (2 if odd and mesh.mirrors else 1) * SECONDS * (mesh.nodes.size / UNKNOWNS) ** GROWTH


class _Cost(NamedTuple):
    seconds: Callable[[Task], float] = _meshed_seconds
    blocks: Callable[[Task], int] = lambda task: 1  # of memory


def _hole_blocks(task: Task) -> int:
    return 2 * len(task.arguments["crack"].sides) if "crack" in task.arguments else 1


_PLANE = _Cost(lambda task: PLANE_SECONDS[task.mesh])
_SECTION = _Cost(lambda task: SECTION_SECONDS[task.mesh])
_PART = _Cost(
    lambda task: PART_SECONDS[task.mesh] * task.arguments["face"].slenderness ** 0.8, lambda task: 2
)
# By body. Any other is one block, whose time follows the size of its mesh.
_COSTS = {
    **dict.fromkeys(("edge", "centre", "hole-through"), _PLANE),
    **dict.fromkeys(("section", "long", "long-toe", "long-embedded"), _SECTION),
    **dict.fromkeys(("part", "bar"), _PART),
    "toe": _Cost(blocks=lambda task: 3),
    "hole": _Cost(blocks=_hole_blocks),
}


def _seconds(task: Task) -> float:
    if task.experiment == "open_hole_stress":
        return OPEN_HOLE_SECONDS[task.mesh]
    return _COSTS.get(task.body, _Cost()).seconds(task)


def core_seconds(tasks: list[Task]) -> float:
    total = 0.0
    for kind in {(task.experiment, task.mesh) for task in tasks}:
        alike = [task for task in tasks if (task.experiment, task.mesh) == kind]
        sampled = np.random.default_rng(0).permutation(len(alike))[:MESHES_SAMPLED]
        total += len(alike) * float(np.mean([_seconds(alike[index]) for index in sampled]))
    return total * FLOP_RATE / dense_flop_rate()


def _blocks(task: Task) -> int:
    return _COSTS.get(task.body, _Cost()).blocks(task)


def worker_bytes(tasks: list[Task]) -> float:
    return max((WORKER_BYTES[task.mesh] * _blocks(task) for task in tasks), default=WORKER_BYTES["coarse"])


def default_jobs(tasks: list[Task]) -> int:
    return max(1, min(usable_cores(), int(usable_bytes() // worker_bytes(tasks))))
