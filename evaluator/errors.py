"""What weightfn raises and warns."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class InputError(ValueError):
    """Input that cannot give a trustworthy K. The message names the value and the way out."""


class OutOfRangeError(InputError):
    """A possible crack, but one that the method or its dataset does not cover."""

    # If a ratio is at fault: the finding without advice, that ratio's name and value, and whether it is high.
    beyond: tuple[str, str, float, bool] | None = None


class DatasetError(InputError):
    """A dataset that is missing, damaged or written by a newer release."""


class MissingExtraError(ImportError):
    """An optional dependency is not installed."""

    def __init__(self, extra: str, missing: str | None) -> None:
        super().__init__(
            f"this needs the [{extra}] extra ({missing} is missing); "
            f'in a clone of weightfn run: pip install ".[{extra}]"'
        )


class AccuracyWarning(UserWarning):
    """K was computed, but may be less accurate than the method's stated error."""


class DatasetWarning(AccuracyWarning):
    """A dataset behind this K has a caveat: it is a quick one, say, or it leaves something out."""


class InputWarning(UserWarning):
    """The input was used as given, but may not be what was meant."""


class FreeSurfaceWarning(UserWarning):
    """K was asked for where it has no limit, and is reported a little further along the front."""


_TOLD: ContextVar[set[str] | None] = ContextVar("told", default=None)

_COLLECTED: ContextVar[list[tuple[str, type[Warning]]] | None] = ContextVar("collected", default=None)
_RECORDED: ContextVar[list[str] | None] = ContextVar("recorded", default=None)


@contextmanager
def each_warning_once() -> Iterator[None]:
    """For one call of the user's that takes many steps."""
    token = _TOLD.set(set()) if _TOLD.get() is None else None
    try:
        yield
    finally:
        if token:
            _TOLD.reset(token)


@contextmanager
def collected_warnings() -> Iterator[list[tuple[str, type[Warning]]]]:
    """What `warn` is given within is listed, and not issued."""
    found: list[tuple[str, type[Warning]]] = []
    token = _COLLECTED.set(found)
    try:
        yield found
    finally:
        _COLLECTED.reset(token)


@contextmanager
def recorded_warnings() -> Iterator[list[str]]:
    """What `warn` issues within is listed too."""
    found: list[str] = []
    token = _RECORDED.set(found)
    try:
        yield found
    finally:
        _RECORDED.reset(token)


def warn(message: str, category: type[Warning] = AccuracyWarning, topic: str = "") -> None:
    """Warn at the caller's own line, so that each of their call sites is told once.

    Messages that differ only in their figures share a `topic`, and count as one.
    """
    if (collected := _COLLECTED.get()) is not None:
        collected.append((message, category))
        return
    if (told := _TOLD.get()) is not None:
        if (topic or message) in told:
            return
        told.add(topic or message)
    if (recorded := _RECORDED.get()) is not None:
        recorded.append(message)
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "weightfn":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
