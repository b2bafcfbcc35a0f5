"""Coefficients fitted to scattered geometries: a Gaussian process's mean, compressed by rank."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ..arrays import Array
from .grid_table import front_axis, front_shares, own_arrays


def correlation(first: Array, second: Array) -> Array:
    """(first, second) for points in units of the length scales: Matern's kernel of order 5/2."""
    squared = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    distance = np.sqrt(5 * np.abs(squared))
    return (1 + distance * (1 + distance / 3)) * np.exp(-distance)


class ScatteredTable:
    """Values = amplitude * shape. The amplitude spans decades and is fitted by its logarithm."""

    def __init__(self, arrays: dict[str, Array], name: str, owner: str) -> None:
        own = own_arrays(arrays, name)
        self.front, self._owner = front_axis(own), owner
        self._lengths, self._weights, self._mean = own["lengths"], own["weights"], own["mean"]
        self.centres, self._scaled = own["centres"], own["centres"] / self._lengths
        self._components = own["components"]  # (front nodes, rank, terms); the first is the mean shape
        if not self._weights.shape == (len(self.centres), self._components.shape[1]):
            raise ValueError(f"the arrays of '{name}' differ in size")
        self._at = lru_cache(maxsize=256)(self._at_front_point)

    def _at_front_point(self, at: float) -> Array:
        return np.tensordot(front_shares(self.front, at, self._owner), self._components, 1)

    def locate(self, features: Sequence[Any]) -> Array:
        """(geometries, rank): how much of each component. Features are numbers, or arrays of one length."""
        # The last coordinate tells solves on the coarse mesh from the rest.
        points = np.array(np.broadcast_arrays(*features, 0.0)).reshape(len(features) + 1, -1).T
        place = correlation(points / self._lengths, self._scaled) @ self._weights
        amplitude = np.exp(self._mean + place[:, :1])
        place[:, 0] = 1
        return amplitude * place

    def values(self, place: Array, at: float = 0.0, onto: Array | None = None) -> Array:
        """(geometries, terms), or their product with `onto`."""
        return place @ (self._at(at) if onto is None else self._at(at) @ onto)
