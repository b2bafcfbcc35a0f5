"""Results at scattered geometries in; a compressed table, and an estimate of its error, out."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import linalg
from sklearn.neighbors import NearestNeighbors

from weightfn.arrays import Array, Fields

from .gaussian_process import Process, Tuning, tuned

# Components are kept until what the rest would change is below this share of K.
RANK_TOLERANCE, MOST_RANK = 4e-4, 110
NEIGHBOURS = 8
# Of each component. The zeros that follow them take a third off a compressed table.
KEPT_BITS = 16
# The worst error over a range is this many times the typical one where the fit is least sure.
WORST_OVER_TYPICAL = 1.5


@dataclass(frozen=True)
class Samples:
    """A solve gives `views` consecutive rows, such as a crack and its mirror image."""

    features: Array  # (rows, features)
    coarse: Array  # (rows,)
    values: Array  # (rows, front nodes, terms)
    amplitude: Array  # (rows,), positive
    probes: Array  # (terms, probes): values @ probes are what a user would see, such as K under some loads
    scale: Array  # broadcasts against (rows, front nodes, probes): what an error in those is measured by
    views: int = 1
    front: tuple[str, Array] | None = None
    rank_tolerance: float = RANK_TOLERANCE


def stacked(first: Samples, second: Samples) -> Samples:
    names = "features", "coarse", "values", "amplitude", "scale"
    both: Fields = {name: np.concatenate([getattr(first, name), getattr(second, name)]) for name in names}
    return replace(first, **both)


def _compact(components: Array) -> Array:
    largest = np.maximum(np.abs(components).max(axis=(1, 2), keepdims=True), 1e-30)
    step = 2.0 ** (np.ceil(np.log2(largest)) - KEPT_BITS)
    return np.round(components / step) * step


class ScatteredFit:
    def __init__(self, samples: Samples, tuning: Tuning | None = None) -> None:
        if not (samples.amplitude > 0).all():
            raise FloatingPointError("an opening load gave K <= 0, so a solve has gone wrong")
        self.samples, points = samples, np.column_stack([samples.features, samples.coarse])
        self._shapes = samples.values / samples.amplitude[:, None, None]
        seen = self._shapes @ samples.probes
        self._worth = np.broadcast_to(samples.amplitude[:, None, None] / samples.scale, seen.shape)
        self._seen, self._worth = seen.reshape(len(seen), -1), self._worth.reshape(len(seen), -1)
        self._levels = np.log(samples.amplitude)[:, None]
        felt = (self._seen + self._levels * self._seen.mean(axis=0)) * np.median(self._worth, axis=0)
        self.process = Process(points, tuning or tuned(points, felt))

    @cached_property
    def cross_validation(self) -> tuple[Array, Array]:
        """Per row, the worst error of a fit that lacks its solve, and the deviation expected of it."""
        misses, variance = self.process.left_out(np.hstack([self._levels, self._seen]), self.samples.views)
        guessed = np.exp(-misses[:, :1]) * (self._seen - misses[:, 1:])
        return np.abs((guessed - self._seen) * self._worth).max(axis=1), np.sqrt(variance)

    def error_per_deviation(self, points: Array) -> Array:
        """From the nearest cross-validated solves. The process alone thinks all of the range equally hard."""
        (errors, deviations), lengths = self.cross_validation, self.process.tuning.lengths.min(axis=0)
        search = NearestNeighbors(n_neighbors=min(NEIGHBOURS, len(errors)), algorithm="brute")
        near = search.fit(self.process.points / lengths).kneighbors(points / lengths, return_distance=False)
        return np.sqrt(np.mean((errors / deviations)[near] ** 2, axis=1))

    def expected_errors(self, features: Array) -> Array:
        """Against a fresh solve that is not coarse."""
        points = np.pad(features, ((0, 0), (0, 1)))
        variance = 1 - np.sum(self.process.explained(points) ** 2, axis=0) + self.process.noise(points)
        return WORST_OVER_TYPICAL * self.error_per_deviation(points) * np.sqrt(np.maximum(variance, 0))

    def _components(self, fitted: Array) -> tuple[Array, Array]:
        """Matrices to and from the leading singular vectors of the fitted shapes, less their mean."""
        probes, nodes = self.samples.probes, self._shapes.shape[1]
        # Terms that common loads hardly excite count for less.
        usage = np.linalg.norm(probes, axis=1)
        importance = np.tile(np.sqrt(usage / usage.max() + 0.02), nodes)
        vectors = linalg.svd(fitted * importance, full_matrices=False)[2][:MOST_RANK]
        to_rank, back = (vectors * importance).T, vectors / importance
        left = (fitted.reshape(self._shapes.shape) @ probes).reshape(self._seen.shape)
        rank = 0
        while rank < len(back) and np.abs(left * self._worth).max() > self.samples.rank_tolerance:
            left -= np.outer(fitted @ to_rank[:, rank], back[rank].reshape(nodes, -1) @ probes)
            rank += 1
        return to_rank[:, :rank], back[:rank]

    def arrays(self, name: str, is_compact: bool = False) -> dict[str, Array]:
        """A `ScatteredTable`'s."""
        process, shapes = self.process, self._shapes.reshape(len(self._shapes), -1)
        standard = process.points * np.append(np.ones(self.samples.features.shape[1]), 0)
        to_rank, back = self._components(process.between(standard, process.points) @ process.weights(shapes))
        components = np.vstack([shapes.mean(axis=0), back]).reshape(-1, *self._shapes.shape[1:])
        arrays = {
            "centres": process.points,
            "lengths": process.tuning.lengths,
            "detail": process.tuning.detail,
            "noise": process.tuning.noise,
            "mean": self._levels.mean(),
            "weights": process.weights(np.hstack([self._levels, shapes @ to_rank])),
            "components": (_compact(components) if is_compact else components)
            .swapaxes(0, 1)
            .astype(np.float32),
        }
        if self.samples.front:
            arrays |= dict(zip(("front_axis", "front"), map(np.array, self.samples.front)))
        return {f"{name}.{key}": np.asarray(array) for key, array in arrays.items()}
