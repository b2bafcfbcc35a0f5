"""Coefficients fitted to scattered geometries: a Gaussian process's mean, compressed by rank."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ..arrays import Array, Size, stacked_columns
from .grid_table import Stacks, front_axis, front_shares, own_arrays


class Correlation:
    """With some centres: a squared exponential for the trend, plus a Matern 5/2 kernel for the detail.

    `lengths` is (2, features), one row for each, and `detail` is the second one's share of the variance.
    """

    def __init__(self, centres: Array, lengths: Array, detail: float) -> None:
        self._scales, self._detail = np.array([[0.5**0.5], [5**0.5]]) / lengths, detail
        self._middle = centres.mean(axis=0)
        scaled = (centres - self._middle) * self._scales[:, None]
        self._centres, self._squares = -2 * scaled.swapaxes(1, 2), np.sum(scaled**2, axis=2)[:, None]

    def __call__(self, points: Array) -> Array:
        """(points, centres)"""
        scaled = (points - self._middle) * self._scales[:, None]
        squares = scaled @ self._centres
        squares += self._squares
        squares += np.sum(scaled**2, axis=2, keepdims=True)
        trend, square = np.abs(squares, out=squares)
        distance = np.sqrt(square)
        return (1 - self._detail) * np.exp(-trend) + self._detail * (1 + distance + square / 3) * np.exp(
            -distance
        )


class ScatteredTable:
    """Values = amplitude * shape. The amplitude spans decades and is fitted by its logarithm."""

    def __init__(self, arrays: dict[str, Array], name: str, owner: str) -> None:
        own = own_arrays(arrays, name)
        self.front, self._owner = front_axis(own), owner
        self.centres, self._weights, self._mean = own["centres"], own["weights"], own["mean"]
        self._correlation = Correlation(self.centres, own["lengths"], float(own["detail"]))
        self._components = own["components"]  # (front nodes, rank, terms); the first is the mean shape
        if not self._weights.shape == (len(self.centres), self._components.shape[1]):
            raise ValueError(f"the arrays of '{name}' differ in size")
        self._at, self._stacks = lru_cache(maxsize=256)(self._at_front_point), Stacks()

    def _at_front_point(self, at: float) -> Array:
        return np.tensordot(front_shares(self.front, at, self._owner), self._components, 1)

    def locate(self, features: Sequence[Size]) -> Array:
        """(geometries, rank): how much of each component. Features are numbers, or arrays of one length."""
        return self.locate_each(features)[0]

    def locate_each(self, *sets: Sequence[Size]) -> Array:
        """(sets, geometries, rank), for several sets of features at little more than the cost of one."""
        # The last coordinate tells solves on the coarse mesh from the rest.
        points = np.concatenate([stacked_columns([*features, 0.0]) for features in sets])
        place = self._correlation(points) @ self._weights
        amplitude = np.exp(self._mean + place[:, :1])
        place[:, 0] = 1
        return (amplitude * place).reshape(len(sets), -1, place.shape[1])

    def values(self, place: Array, at: float = 0.0) -> Array:
        """(geometries, terms)"""
        return place @ self._at(at)

    def along(self, place: Array, at: tuple[float, ...], onto: Array | None = None) -> Array:
        """As `Table.along` gives them."""
        stack = self._stacks(
            at, onto, lambda i: self._at(at[i]) if onto is None else self._at(at[i]) @ onto[i]
        )
        return (place @ stack).reshape(len(place), len(at), -1).swapaxes(0, 1)
