"""A Gaussian process over geometry, shared by all of a table's outputs.

The last feature is 1 for a solve on the coarse mesh and 0 otherwise. Its own length scale then says how
closely the two meshes agree, so that many cheap solves can give the shape and a few dear ones the level.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, optimize
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

from weightfn.arrays import Array
from weightfn.catalogue.scattered_table import Correlation

# In spans of the feature. The coarse mesh is far closer to the standard one than one geometry to another.
LENGTH_BOUNDS, COARSE_BOUNDS = (0.2, 300.0), (1.0, 1e4)
NOISE_BOUNDS = (1e-10, 1e-2)
# The likelihood costs the cube of the points, and a few mixtures of the outputs stand for them all.
MOST_TUNING_POINTS, MIXTURES, TUNING_STEPS = 500, 12, 60


class _CoarseNoise(kernels.WhiteKernel):
    """The coarse mesh jumps more where it gains a cell."""

    def __call__(
        self, first: Array, second: Array | None = None, eval_gradient: bool = False
    ) -> Array | tuple[Array, Array]:
        found, coarse = super().__call__(first, second, eval_gradient), first[:, -1]
        if second is not None:
            return found
        return (found[0] * coarse, found[1] * coarse[:, None]) if eval_gradient else found * coarse


@dataclass(frozen=True)
class Tuning:
    lengths: Array  # (2, features): of the trend, and of the detail
    detail: float  # its share of the signal's variance
    noise: Array  # the variance of a standard solve and of a coarse one, over that of the signal


def _three_digits(values: ArrayLike) -> Array:
    return np.reshape([float(f"{value:.3g}") for value in np.ravel(values)], np.shape(values))


def _minimise(misfit: Callable[..., object], start: Array, bounds: Array) -> tuple[Array, float]:
    """scikit-learn's own optimiser, but stopped long before the last digits, which do not matter."""
    found = optimize.minimize(
        misfit, start, jac=True, bounds=bounds, options={"maxiter": TUNING_STEPS, "ftol": 1e-5}
    )
    return found.x, found.fun


def tuned(points: Array, outputs: Array) -> Tuning:
    """The most likely lengths and noise, by scikit-learn."""
    rng = np.random.default_rng(0)
    kept = rng.permutation(len(points))[:MOST_TUNING_POINTS]
    mixed = (outputs - outputs.mean(axis=0))[kept] @ rng.normal(size=(outputs.shape[1], MIXTURES))
    spans, count = np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1), points.shape[1] - 1
    bounds = [LENGTH_BOUNDS] * count + [COARSE_BOUNDS]
    trend = kernels.ConstantKernel(10.0, (1e-2, 1e4)) * kernels.RBF([1.2] * count + [300], bounds)
    detail = kernels.ConstantKernel(0.03, (1e-7, 1e3)) * kernels.Matern([1.2] * count + [20], bounds, nu=2.5)
    noise = kernels.WhiteKernel(1e-5, NOISE_BOUNDS) + _CoarseNoise(1e-5, NOISE_BOUNDS)
    model = GaussianProcessRegressor(trend + detail + noise, alpha=1e-9, optimizer=_minimise)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # a bound is a fine answer
        found = model.fit(points[kept] / spans, mixed / (mixed.std() or 1)).kernel_
    parts, standard = (found.k1.k1, found.k1.k2), found.k2.k1.noise_level + model.alpha
    signal = sum(part.k1.constant_value for part in parts)
    return Tuning(
        _three_digits([part.k2.length_scale * spans for part in parts]),
        float(_three_digits(parts[1].k1.constant_value / signal)),
        _three_digits(np.maximum(np.array([standard, standard + found.k2.k2.noise_level]) / signal, 1e-11)),
    )


class Process:
    """Variances are over that of the signal."""

    def __init__(self, points: Array, tuning: Tuning) -> None:
        self.points, self.tuning = points, tuning
        self._factor = linalg.cholesky(self.between(points, points) + np.diag(self.noise(points)), lower=True)

    def between(self, first: Array, second: Array) -> Array:
        return Correlation(second, self.tuning.lengths, self.tuning.detail)(first)

    def noise(self, points: Array) -> Array:
        return self.tuning.noise[points[:, -1].astype(int)]

    def weights(self, outputs: Array) -> Array:
        """The fit at `points` is between(points, self.points) @ weights, plus the outputs' mean."""
        return linalg.cho_solve((self._factor, True), outputs - outputs.mean(axis=0))

    def explained(self, points: Array) -> Array:
        """(own points, points): 1 less the sum of a column's squares is the variance that is left there."""
        return linalg.solve_triangular(self._factor, self.between(self.points, points), lower=True)

    @cached_property
    def _inverse(self) -> Array:
        return linalg.cho_solve((self._factor, True), np.eye(len(self.points)))

    def left_out(self, outputs: Array, views: int) -> tuple[Array, Array]:
        """Each point's miss by a fit without its solve, and the variance that the fit expected of it.

        A solve gives `views` consecutive points, which are left out together.
        """
        solve = np.arange(len(self.points)).reshape(-1, views)
        covariance = np.linalg.inv(self._inverse[solve[:, :, None], solve[:, None]])
        misses = covariance @ self.weights(outputs)[solve]
        return misses.reshape(outputs.shape), np.einsum("sii->si", covariance).ravel()


def most_telling(process: Process, candidates: Array, allowed: list[Array], worth: Array) -> list[int]:
    """One candidate per mask in `allowed`: where worth * the fit's doubt is largest, given those before."""
    rows = np.vstack([process.explained(candidates), np.zeros((len(allowed), len(candidates)))])
    variance = 1 - np.einsum("pc,pc->c", rows, rows)
    picks: list[int] = []
    for row, mask in enumerate(allowed, len(process.points)):
        # Rounding makes a tie, as between mirror images, fall the same way on every machine.
        score = np.where(mask, worth**2 * variance, -np.inf)
        score[picks] = -np.inf
        picks.append(pick := int(np.argmax(score >= score.max() - 1e-4 * abs(score.max()))))
        covariance = process.between(candidates[[pick]], candidates)[0] - rows[:row, pick] @ rows[:row]
        rows[row] = covariance / np.sqrt(max(variance[pick], 0) + process.noise(candidates[[pick]])[0])
        variance -= rows[row] ** 2
    return picks
