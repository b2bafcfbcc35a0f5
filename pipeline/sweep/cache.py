"""Finished solves, one file each. An entry that fails its checksum counts as missing."""

import io
from pathlib import Path

import numpy as np

from weightfn.catalogue import sha256
from weightfn.whole_files import write_whole

from ..storage import npz_bytes
from .tasks import Result, Task

CACHE_FOLDER = Path(".cache", "v1")


def _checksum(key: str, result: Result) -> str:
    parts = [
        f"{name}{values.dtype.str}{values.shape}".encode() + values.tobytes()
        for name, values in sorted(result.items())
    ]
    return sha256(key.encode() + b"".join(parts))


class Cache:
    def __init__(self, out: Path) -> None:
        self._folder = out / CACHE_FOLDER

    def load(self, key: str) -> Result | None:
        try:
            with np.load(
                io.BytesIO((self._folder / f"{key}.npz").read_bytes()), allow_pickle=False
            ) as archive:
                result = dict(archive)
            return result if str(result.pop("checksum")) == _checksum(key, result) else None
        except Exception:  # a damaged archive can raise nearly anything
            return None

    def result_of(self, task: Task) -> Result | None:
        found = self.load(task.key)
        if found is None and task.release_key:
            return self.load(task.release_key)
        if (
            found is None
            and (earlier := task.unchecked_key)
            and (old := self.load(earlier))
            and task.meshes_at_once()
        ):
            self.store(task.key, found := old)
        return found

    def store(self, key: str, result: Result) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        write_whole(self._folder / f"{key}.npz", npz_bytes({**result, "checksum": _checksum(key, result)}))
