"""Running tasks on a Dask cluster. Results come back over the network, so workers need no shared disk."""

import logging
import sys
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError
from itertools import islice
from typing import Any

import distributed

from .pool import RETRIES, Outcome, cause_of
from .tasks import Result, Task

CONNECT_SECONDS = 4
POLL_SECONDS = 2
# Tasks in flight per worker thread: enough to keep it busy, without piling results up on the cluster.
BACKLOG = 2


def _run_if_same_solver(task: Task, solver: tuple[Any, ...]) -> Result:
    if task.solver != solver:
        raise RuntimeError(
            "this worker has another version of weightfn, Gmsh or scikit-fem than the coordinator"
        )
    return task.run()


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = address
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures are reported here, once
        try:
            self._client: Any = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise ConnectionError(
                f"cannot reach a Dask scheduler at {address} ({error}); start one with `dask scheduler`, "
                "or leave out --scheduler to run locally"
            ) from error

    def _threads(self) -> int:
        try:
            if self._client.status == "running":
                return sum(self._client.nthreads().values())
        except (OSError, RuntimeError):
            pass
        raise ConnectionError(
            f"lost the Dask scheduler at {self._address}; finished solves are kept, so run again"
        )

    def run(self, tasks: Iterable[Task]) -> Iterator[Outcome]:
        waiting, told = iter(tasks), False
        flying: dict[Any, Task] = {}
        while True:
            threads = self._threads()
            for task in islice(waiting, max(0, BACKLOG * max(threads, 1) - len(flying))):
                future = self._client.submit(
                    _run_if_same_solver, task, task.solver, retries=RETRIES, pure=False
                )
                flying[future] = task
            if not flying:
                return
            if not threads and not told:
                print(f"The scheduler at {self._address} has no workers; waiting for one.", file=sys.stderr)
            told, deadline = not threads, time.monotonic() + POLL_SECONDS
            while time.monotonic() < deadline and not any(future.done() for future in flying):
                time.sleep(0.02)
            for future in [future for future in flying if future.done()]:
                try:
                    outcome = future.result(timeout=POLL_SECONDS)
                except TimeoutError:  # its worker died with the result, and it is being solved again
                    continue
                except (Exception, CancelledError) as error:
                    self._threads()
                    outcome = cause_of(error)
                yield flying.pop(future), outcome

    def close(self) -> None:
        self._client.close()
