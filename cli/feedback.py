"""What a command tells its user beside the result: notices, and progress."""

import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

MOST_NOTICES = 30
QUIET_SECONDS, REDRAW_SECONDS, BAR = 2.0, 0.5, 30
Item = TypeVar("Item")


@contextmanager
def notices() -> Iterator[list[str]]:
    """Collects each distinct warning, up to a limit."""
    found: list[str] = []

    def keep(message: Any, *_: Any, **__: Any) -> None:
        if str(message) not in found and len(found) <= MOST_NOTICES:
            found.append(str(message) if len(found) < MOST_NOTICES else "further notices are left out")

    with warnings.catch_warnings(action="always", category=UserWarning):
        warnings.showwarning = keep
        yield found


def with_progress(items: Sequence[Item]) -> Iterator[Item]:
    """A bar on standard error, once the work has lasted a while. tqdm is not part of the plain install."""
    start = time.monotonic()
    due, drawn = start + QUIET_SECONDS, False
    try:
        for done, item in enumerate(items):
            if done and (now := time.monotonic()) > due:
                share, due, drawn = done / len(items), now + REDRAW_SECONDS, True
                bar, left = "#" * int(BAR * share), (now - start) * (1 / share - 1)
                print(
                    f"\r{share:4.0%} |{bar:{BAR}}| {left:.0f} s left  ", end="", file=sys.stderr, flush=True
                )
            yield item
    finally:
        if drawn:
            print(f"\r{'':{BAR + 24}}\r", end="", file=sys.stderr)
