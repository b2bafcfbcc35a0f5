"""Running tasks on a Dask cluster. Results come back over the network, so workers need no shared disk."""

import logging
import sys
import time
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from typing import Any

import distributed

from weightfn.meshing.meshers import MESHERS, VARIANTS
from weightfn.solving.memory import keep_freed_memory

from ..experiments import EXPERIMENTS
from .pool import Outcome, cause_of
from .tasks import Result, Task, library_versions

CONNECT_SECONDS = 4
POLL_SECONDS = 2
# Tasks in flight per worker thread: enough to keep it busy, without piling results up on the cluster.
BACKLOG = 2


OTHER_VERSION = "another version of weightfn, Gmsh or scikit-fem than the coordinator"


def _solver() -> tuple[object, ...]:
    return (
        {name: mesher.revision for name, mesher in MESHERS.items()} | VARIANTS,
        sorted(EXPERIMENTS),
        library_versions(),
    )


def _run_if_same_solver(task: Task, solver: tuple[object, ...]) -> Result:
    if _solver() != solver:
        raise RuntimeError(f"this worker has {OTHER_VERSION}")
    keep_freed_memory()
    return task.run()


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        self._fit: dict[str, bool] = {}  # by worker: whether its results are those of the coordinator
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures are reported here, once
        try:
            self._client: Any = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise ConnectionError(
                f"cannot reach a Dask scheduler at {address} ({error}); start one with `dask scheduler`, "
                "or leave out --scheduler to run locally"
            ) from error

    def _threads(self) -> dict[str, int]:
        try:
            if self._client.status == "running":
                return self._client.nthreads()
        except (OSError, RuntimeError):
            pass
        raise ConnectionError(
            f"lost the Dask scheduler at {self._address}; finished solves are kept, so run again"
        )

    def _fit_workers(self) -> dict[str, int]:
        """Their threads. Each worker is asked for its versions once."""
        threads = self._threads()
        new = [worker for worker in threads if worker not in self._fit]
        for worker, solver in (
            self._client.run(_solver, workers=new, on_error="return") if new else {}
        ).items():
            if isinstance(solver, OSError):  # it has just left
                continue
            self._fit[worker] = solver == _solver()
            if not self._fit[worker]:
                print(f"The worker at {worker} has {OTHER_VERSION}, and is left out.", file=sys.stderr)
        if threads and all(self._fit.get(worker) is False for worker in threads):
            raise RuntimeError(f"every worker has {OTHER_VERSION}; install the same on all")
        return {worker: count for worker, count in threads.items() if self._fit.get(worker)}

    def _outcome(self, future: Any, named: list[str] | None) -> Result | str | None:
        """None if the task must be sent again."""
        try:
            return future.result(timeout=POLL_SECONDS)
        except (Exception, CancelledError) as error:
            self._fit_workers()
            # A worker died with the result, or an unfit one joined before it could be left out.
            again = isinstance(error, TimeoutError) or (named is None and not all(self._fit.values()))
            return None if again else cause_of(error)

    def run(self, tasks: Iterable[Task]) -> Iterator[Outcome]:
        waiting, told = deque(tasks), False
        flying: dict[Any, tuple[Task, list[str] | None]] = {}
        while waiting or flying:
            workers = self._fit_workers()
            allowed = None if all(self._fit.values()) else list(workers)
            while waiting and len(flying) < BACKLOG * sum(workers.values()):
                task = waiting.popleft()
                flying[
                    self._client.submit(_run_if_same_solver, task, _solver(), workers=allowed, pure=False)
                ] = task, allowed
            if not workers and not told:
                print(f"The scheduler at {self._address} has no workers; waiting for one.", file=sys.stderr)
            told, deadline = not workers, time.monotonic() + POLL_SECONDS
            while time.monotonic() < deadline and not any(future.done() for future in flying):
                time.sleep(0.02)
            for future, (task, named) in list(flying.items()):
                stranded = named is not None and not set(named) & set(workers)
                if future.done() or stranded:
                    del flying[future]
                    outcome = self._outcome(future, named) if future.done() else None
                    if outcome is None:
                        waiting.append(task)
                    else:
                        yield task, outcome

    def close(self) -> None:
        self._client.close()
