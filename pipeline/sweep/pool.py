"""Running tasks in local processes. Each has its own pipe, so a death is traced to its one task."""

import multiprocessing
import os
import signal
import threading
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, TypeAlias

from weightfn.solving.memory import keep_freed_memory

from .tasks import Result, Task

# A task's result, or why there is none.
Outcome: TypeAlias = tuple[Task, Result | str]
RETRIES = 2
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def cause_of(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _leave_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)


def _serve(pipe: Connection) -> None:
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    keep_freed_memory()
    with suppress(EOFError, OSError):
        while True:
            task = pipe.recv()
            try:
                outcome = task.run()
            except Exception as error:  # reported with the task, while the others go on
                outcome = cause_of(error)
            pipe.send(outcome)


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")  # Gmsh's global state must not be forked
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), daemon=True)
        # The child inherits both: it starts no BLAS threads, and leaves Ctrl-C to the coordinator.
        environment, handler = os.environ.copy(), signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            os.environ.update(_ONE_THREAD)
            self.process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
            os.environ.clear()
            os.environ.update(environment)
        theirs.close()

    def stop(self) -> int | None:
        self.process.kill()
        self.process.join()
        self.pipe.close()
        return self.process.exitcode


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._idle: list[_Worker] = []
        self._busy: dict[Any, tuple[_Worker, Task]] = {}

    def run(self, tasks: Iterable[Task]) -> Iterator[Outcome]:
        waiting, deaths = deque(tasks), Counter[Task]()
        while waiting or self._busy:
            while waiting and len(self._busy) < self._jobs:
                worker, task = self._idle.pop() if self._idle else _Worker(), waiting.popleft()
                self._busy[worker.pipe] = worker, task
                with suppress(OSError):  # a worker that died while idle is noticed below
                    worker.pipe.send(task)
            for pipe in wait(list(self._busy)):
                worker, task = self._busy.pop(pipe)
                try:
                    outcome = worker.pipe.recv()
                except (EOFError, OSError):
                    deaths[task] += 1
                    code = worker.stop()
                    if deaths[task] <= RETRIES:
                        waiting.append(task)
                        continue
                    outcome = (
                        f"its worker died {deaths[task]} times (code {code}); short of memory? Lower --jobs"
                    )
                else:
                    self._idle.append(worker)
                yield task, outcome

    def close(self) -> None:
        for worker in [*self._idle, *(worker for worker, _ in self._busy.values())]:
            worker.stop()
