"""Telling glibc when to keep freed memory, and when to hand it back. Elsewhere these do nothing."""

import ctypes
import sys
from contextlib import suppress

_M_TRIM_THRESHOLD, _M_MMAP_MAX = -1, -4


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            getattr(ctypes.CDLL(None), name)(*arguments)


def keep_freed_memory() -> None:
    """Paging each factor in afresh costs a quarter of a solve."""
    _call("mallopt", _M_MMAP_MAX, 0)
    _call("mallopt", _M_TRIM_THRESHOLD, 2**31 - 1)


def release_freed_memory() -> None:
    """A huge factor fits none of the gaps that assembly leaves, so they would only add to the peak."""
    _call("malloc_trim", 0)
