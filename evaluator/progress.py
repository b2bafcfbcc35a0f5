"""Progress on standard error: a bar on a terminal, and a plain line now and then in a log."""

import sys
import time
from collections.abc import Iterator, Sequence
from typing import Self, TypeVar

QUIET_SECONDS, REDRAW_SECONDS, LINE_SECONDS, BAR = 2.0, 0.5, 20.0, 30
Item = TypeVar("Item")


def duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"


class Progress:
    """It says nothing until the work has lasted a while."""

    def __init__(self, label: str = "", shown: bool = True) -> None:
        self._label, self._start, self._width = f"{label}: " * bool(label), time.monotonic(), 0
        self._share = 0.0
        self._on_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._due = self._start + QUIET_SECONDS if shown and sys.stderr is not None else float("inf")

    @property
    def is_due(self) -> bool:
        return time.monotonic() >= self._due

    def update(self, share: float, note: str = "") -> None:
        if share <= 0 or (now := time.monotonic()) < self._due:
            return
        share = self._share = min(max(share, self._share), 1)  # work that is found later does not set it back
        told = f"{note}{', ' * bool(note)}{duration((now - self._start) * (1 / share - 1))} left"
        if self._on_terminal:
            line = f"{self._label}{share:4.0%} |{'#' * int(BAR * share):{BAR}}| {told}"
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._due, self._width = now + REDRAW_SECONDS, max(self._width, len(line))
        else:
            print(f"{self._label}{share:.0%} done, {told}", file=sys.stderr, flush=True)
            self._due = now + LINE_SECONDS

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()


def with_progress(items: Sequence[Item]) -> Iterator[Item]:
    with Progress() as progress:
        for done, item in enumerate(items):
            progress.update(done / len(items))
            yield item
