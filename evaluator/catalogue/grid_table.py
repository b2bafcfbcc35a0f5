"""Coefficients tabulated over a grid of geometries and, in 3D, along the front."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..arrays import Array
from ..numerics.interpolation import Axis, Grid, SplitAxis, require_within

# FE results wiggle a little along the front; a higher order would amplify that near the ends.
FRONT_ORDER = 3
MOST_STACKS = 12


def irwin_trend(phi: Array | float, c: Array | float) -> Array:
    """Roughly how K / sqrt(a) of an ellipse varies with phi (radians) and c/a. Smooth at c = a."""
    return np.sqrt(c / (1 + c**2)) * (np.cos(phi) ** 2 + (c * np.sin(phi)) ** 2) ** 0.25


def own_arrays(arrays: dict[str, Array], name: str) -> dict[str, Array]:
    return {
        key.removeprefix(f"{name}."): value for key, value in arrays.items() if key.startswith(f"{name}.")
    }


def front_axis(own: dict[str, Array]) -> Axis | None:
    return Axis(str(own["front_axis"]), own["front"], FRONT_ORDER) if "front" in own else None


def front_shares(front: Axis | None, at: float, owner: str) -> Array:
    """Each front node's share in the value at one point. A table with no front has one node."""
    if front is None:
        return np.ones(1)
    require_within(front.name, at, front.nodes[0], front.nodes[-1], owner)
    return front.shares(np.array([at]))[0]


class Stacks:
    """A table's values at the points of a front, side by side. A life asks for the same points often."""

    def __init__(self) -> None:
        self._kept: dict[tuple[tuple[float, ...], int], tuple[Array, Array | None]] = {}

    def __call__(self, at: tuple[float, ...], onto: Array | None, one: Callable[[int], Array]) -> Array:
        """`onto` must not change. It is kept too, so that no other array takes its id."""
        if len(at) == 1:
            return one(0)
        if (found := self._kept.get(key := (at, id(onto)))) is None:
            if len(self._kept) >= MOST_STACKS:
                self._kept.clear()
            found = self._kept[key] = np.hstack([one(index) for index in range(len(at))]), onto
        return found[0]


def _axis(own: dict[str, Array], index: int) -> Axis:
    plain = str(own["axes"][index]), own[f"nodes{index}"], int(own["order"])
    return SplitAxis(*plain, float(own[f"split{index}"])) if f"split{index}" in own else Axis(*plain)


class Table:
    """Values = amplitude * shape. The amplitude spans decades and is interpolated by its logarithm."""

    def __init__(self, arrays: dict[str, Array], name: str, owner: str) -> None:
        own = own_arrays(arrays, name)
        axes = [_axis(own, index) for index in range(len(own["axes"]))]
        self.grid, self.front, self._owner = Grid(axes, owner), front_axis(own), owner
        values = np.concatenate([own["log_amplitude"][..., None], own["shape"]], axis=-1)
        # (front nodes, grid points, 1 + terms)
        self._values = values.reshape(self.grid.size, -1, values.shape[-1]).swapaxes(0, 1)
        self._at, self._stacks = lru_cache(maxsize=256)(self._at_front_point), Stacks()

    def _at_front_point(self, at: float) -> Array:
        return np.einsum("f,fgt->gt", front_shares(self.front, at, self._owner), self._values)

    def values(self, shares: Array, at: float = 0.0) -> Array:
        """(geometries, terms) for `shares` from `grid.shares`."""
        both = shares @ self._at(at)
        return np.exp(both[:, :1]) * both[:, 1:]

    def along(self, shares: Array, at: tuple[float, ...], onto: Array | None = None) -> Array:
        """(front points, geometries, terms), or their product with `onto` (front points, terms, loads)."""

        def one(index: int) -> Array:
            table = self._at(at[index])
            return table if onto is None else np.hstack([table[:, :1], table[:, 1:] @ onto[index]])

        both = (shares @ self._stacks(at, onto, one)).reshape(len(shares), len(at), -1).swapaxes(0, 1)
        return np.exp(both[..., :1]) * both[..., 1:]
