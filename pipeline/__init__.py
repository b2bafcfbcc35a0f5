"""Finite elements on demand. They need the [generate] extra, which is loaded on first use."""

from typing import TYPE_CHECKING, Any

from weightfn.extras import require

if TYPE_CHECKING:
    from weightfn.solving.mixed_mode import slanted_weight_functions

    from .direct import solve

__all__ = ["slanted_weight_functions", "solve"]
_HOMES = {"solve": "weightfn.pipeline.direct", "slanted_weight_functions": "weightfn.solving.mixed_mode"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(require(_HOMES[name], "generate"), name)
