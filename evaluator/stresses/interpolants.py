"""SciPy's interpolants, which carry on beyond their data, or fill in a constant there, without a word."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..errors import InputError, warn
from .functions import sample

# Data may stop this share of their span short of the crack.
SLACK = 1e-6


def _box(*axes: ArrayLike) -> Array:
    """(corners, dimensions) around the values along each axis."""
    ends = np.meshgrid(*([np.min(axis), np.max(axis)] for axis in axes))
    return np.column_stack([end.ravel() for end in ends])


def _base_interval(knots: Array, degree: int) -> Array:
    return knots[degree : len(knots) - degree]


# By SciPy's class or its base: (points, dimensions), whose hull is what the data cover.
_DATA: dict[str, Callable[[Any], Array]] = {
    "interp1d": lambda f: _box(f.x),
    "PPoly": lambda f: _box(f.x),  # CubicSpline, PchipInterpolator, Akima1DInterpolator, CubicHermiteSpline
    "BPoly": lambda f: _box(f.x),
    "BSpline": lambda f: _box(_base_interval(f.t, f.k)),
    "UnivariateSpline": lambda f: _box(f.get_knots()),
    "KroghInterpolator": lambda f: _box(f.xi),
    "BarycentricInterpolator": lambda f: _box(f.xi),
    "AAA": lambda f: _box(np.real(getattr(f, "_points", f.support_points))),
    "FloaterHormannInterpolator": lambda f: _box(f._support_points),
    "BivariateSpline": lambda f: _box(*f.get_knots()),
    "RegularGridInterpolator": lambda f: _box(*f.grid),
    "NdPPoly": lambda f: _box(*f.x),
    "NdBSpline": lambda f: _box(*map(_base_interval, f.t, f.k)),
    "LinearNDInterpolator": lambda f: _unscaled(f),
    "CloughTocher2DInterpolator": lambda f: _unscaled(f),
    "NearestNDInterpolator": lambda f: _unscaled(f),
    "RBFInterpolator": lambda f: f.y,
    "Rbf": lambda f: f.xi.T,
}
# These take one array of points, and not an array for each coordinate.
_TAKE_POINTS = ("RegularGridInterpolator", "NdPPoly", "NdBSpline", "NearestNDInterpolator", "RBFInterpolator")


def _unscaled(scattered: Any) -> Array:
    points = scattered.points
    return points if scattered.scale is None else points * scattered.scale + scattered.offset


def _at_points(interpolant: Any, dimensions: int, x: Array, y: Array) -> Array:
    return interpolant(np.column_stack([x, y][:dimensions]))


def _at_coordinates(interpolant: Any, dimensions: int, x: Array, y: Array) -> Array:
    return interpolant(*(x, y)[:dimensions])


class Interpolant:
    """`given` is the interpolant `source`, or one of its methods."""

    def __init__(self, given: Any, source: Any, kind: str) -> None:
        self._source, self._kind = source, kind
        dimensions = self._data().shape[1]
        if dimensions > 2:
            raise InputError(
                f"this {type(source).__name__} has {dimensions} coordinates, but a stress has x, or x and y"
            )
        if kind == "BivariateSpline" and given is source:
            given = source.ev  # its call would make a grid of the points
        self.function = partial(_at_points if kind in _TAKE_POINTS else _at_coordinates, given, dimensions)
        self.is_depth_only = dimensions == 1

    def _data(self) -> Array:
        return np.asarray(_DATA[self._kind](self._source), float)

    def _beyond_data(self, points: Array) -> Array:
        """Whether each of the points (points, dimensions) lies outside the hull of the data."""
        from scipy.spatial import ConvexHull, QhullError

        data = self._data()
        low, span = data.min(axis=0), np.ptp(data, axis=0)
        data, points = ((each - low) / np.where(span > 0, span, 1) for each in (data, points))
        if self.is_depth_only:
            return ((points < -SLACK) | (points > data.max() + SLACK))[:, 0]
        try:
            sides = ConvexHull(data).equations  # an outward normal and an offset each
        except QhullError:  # the data lie on a line, and cover no area
            return np.ones(len(points), bool)
        return (points @ sides[:, :2].T + sides[:, 2]).max(axis=1) > SLACK

    def warn_if_extrapolated(self, x: Array, y: Array) -> None:
        """For a crack's outline."""
        axes = [x] if self.is_depth_only else [x, y]
        beyond = self._beyond_data(np.column_stack(axes))
        if not beyond.any() or getattr(self._source, "extrapolate", None) == "periodic":
            return
        try:
            sample(self.function, x[beyond], y[beyond])
        except InputError:  # it refuses such points itself
            return
        warn(
            f"the {type(self._source).__name__} has data from {_spans(list(self._data().T))}, and is "
            f"extrapolated over a crack that spans {_spans(axes)}",
            topic=f"extrapolated {id(self._source)}",
        )


def _spans(axes: list[Array]) -> str:
    return " and ".join(f"{name} = {at.min():g} to {at.max():g}" for name, at in zip("xy", axes))


def as_interpolant(given: Any) -> Interpolant | None:
    source = getattr(given, "__self__", given)
    for kind in type(source).__mro__:
        known = kind.__module__.startswith("scipy.") and kind.__name__ in _DATA
        if known and (given is source or given.__name__ in ("__call__", "ev")):
            return Interpolant(given, source, kind.__name__)
    return None
