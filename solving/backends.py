"""The two ways to assemble and solve a model."""

from collections.abc import Callable
from typing import Any, NamedTuple

from weightfn.errors import InputError, warn

from . import elasticity, textbook

NAMES = ("cholmod", "scikit-fem")


class Backend(NamedTuple):
    name: str
    stiffness: Callable[..., Any]
    factorisation: Callable[..., Any]
    order: Callable[[Any], Any]  # of a 3D mesh's unknowns, for the factorisation


TEXTBOOK = Backend("scikit-fem", textbook.stiffness, textbook.Factorisation, lambda mesh: None)


def backend_named(name: str | None = None) -> Backend:
    """With no name, the quickest that is installed."""
    if name is not None and name not in NAMES:
        raise InputError(f"backend = {name!r} must be one of {', '.join(NAMES)}")
    if name == TEXTBOOK.name:
        return TEXTBOOK
    try:
        from . import cholesky
    except ImportError as error:
        if name:
            raise ImportError(
                f"the cholmod back end needs cvxopt and pymetis ({error}); use scikit-fem"
            ) from error
        warn(
            f"{error.name} is not installed, so scikit-fem's own solver is used: the same K, more slowly",
            UserWarning,
        )
        return TEXTBOOK
    return Backend("cholmod", elasticity.stiffness, cholesky.Factorisation, cholesky.dissection_order)
