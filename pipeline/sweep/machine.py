"""The cores and memory that this process may use. A container or a batch job has less than the machine."""

import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil


def _words(path: Path) -> list[str]:
    try:
        return path.read_text("utf-8", "replace").split()
    except OSError:
        return []


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those above it, in cgroup v2 and v1."""
    mount = root / "sys/fs/cgroup"
    yield from (mount, mount / controller)  # all that a container sees
    for line in _words(root / "proc/self/cgroup"):
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            own = PurePosixPath(path.lstrip("/"))
            yield from (mount / controllers / group for group in (own, *own.parents))


def _limit(words: list[str]) -> float:
    """No limit is written as max or as -1."""
    return int(words[0]) if words and words[0].isdecimal() else math.inf


def usable_cores(root: Path = Path("/")) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for group in _groups(root, "cpu"):
        words = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us") + _words(
            group / "cpu.cfs_period_us"
        )
        if (quota := _limit(words)) < math.inf:
            cores = min(cores, math.ceil(quota / (_limit(words[1:]) or 1)))
    return max(cores, 1)


def _held_bytes(group: Path) -> float:
    """What a group already uses, less the cache of files, which the kernel can take back."""
    used = _words(group / "memory.current") or _words(group / "memory.usage_in_bytes")
    words = _words(group / "memory.stat")
    stat = {name: int(value) for name, value in zip(words[::2], words[1::2]) if value.isdecimal()}
    cache = sum(stat.get(f"total_{name}", stat.get(name, 0)) for name in ("inactive_file", "active_file"))
    return max(int(used[0]) - cache, 0) if used and used[0].isdecimal() else 0


def usable_bytes(root: Path = Path("/")) -> float:
    names = ("memory.max", "memory.high", "memory.limit_in_bytes")
    free = (_limit(_words(g / name)) - _held_bytes(g) for g in _groups(root, "memory") for name in names)
    return max(0, min(psutil.virtual_memory().available, *free))
