"""Cracks of one kind as they grow. A state is (cracks, sizes): the logarithm of each size that changes."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.batches import Batch
from weightfn.catalogue import Dataset, Folder
from weightfn.cracks import Crack, HoleThroughCracks, family_of
from weightfn.cracks.front import FrontPoints
from weightfn.cracks.many import CrackArray, resized, size_columns
from weightfn.errors import DatasetError, InputError
from weightfn.methods import METHODS
from weightfn.methods.ranges import Limits
from weightfn.stresses.term import Stress

from .fronts import EllipticalFront, Front, fronts_of

# A crack counts as within a limit up to this share beyond it, which is less than the datasets allow.
SLACK = 2e-10
# Below this many cracks, one at a time is quicker than a batch.
FEW = 4
MOST_KEPT = 5000


@dataclass(frozen=True)
class Stresses:
    """Each load, and then the steady stress if there is one. Each has one stress, or one for each face."""

    by_face: tuple[tuple[Stress, ...], ...]
    has_steady: bool

    @property
    def is_even(self) -> bool:
        terms = [term for faces in self.by_face for stress in faces for _, term in stress.terms]
        return all(term._depth_only or (term._degrees and not term._degrees[1]) for term in terms)


@dataclass(frozen=True)
class Edge:
    """One of the limits that `Stage.margins` measures."""

    stop: str
    text: str
    axis: str = ""  # of a dataset, if this is its upper end
    side: str = ""


@dataclass(eq=False)
class Stage:
    """`ids` are the cracks' indices among all. `through` names the first crack's size that a plane crack's
    length stands for, and gives the other one.
    """

    cracks: CrackArray
    ids: Array
    stresses: Stresses
    data: Folder | Dataset
    until: dict[str, float]
    through: tuple[str, float] | None = None
    density: float = 1.0
    datasets: dict[str, Dataset] = field(default_factory=dict)
    refusal: str = ""  # why the last K that could not be had was refused

    def __post_init__(self) -> None:
        self._first = first = self.cracks[0]
        self.family, self._limits = family_of(first), Limits(first, self.data)
        self.fronts = fronts_of(first, self.stresses.is_even, len(self.stresses.by_face[0]), self.density)
        self._known: dict[tuple[int, bytes], Array] = {}
        self.paths = [path for front in self.fronts for path in front.paths]
        sizes = size_columns(self.cracks._columns)
        self.start = np.log(np.column_stack([sizes[path] for path in self.paths]))
        self._others = {
            p: size for p, size in sizes.items() if p not in self.paths and size.min() < size.max()
        }
        self.ends_vary, self.points = self.family.ends_vary, sum(front.points for front in self.fronts)
        self.edges = [edge for edge, _ in self._margins(np.zeros(1, int), self.start[:1])]

    @property
    def shares_body(self) -> bool:
        terms = [term for faces in self.stresses.by_face for stress in faces for _, term in stress.terms]
        return not self._others and all(term._count is None for term in terms)

    def _columns(self, rows: Array, state: Array) -> Any:
        """One crack whose changing sizes are arrays."""
        others = {path: size[rows] for path, size in self._others.items()}
        return resized(self._first, dict(zip(self.paths, np.exp(state).T)) | others)

    def many(self, rows: Array, state: Array) -> CrackArray:
        columns = self._columns(rows, state)
        whole = {path: np.broadcast_to(size, len(rows)) for path, size in size_columns(columns).items()}
        return CrackArray(resized(columns, whole))

    def crack(self, row: int, state: Array) -> Any:
        others = {path: float(size[row]) for path, size in self._others.items()}
        return resized(self._first, dict(zip(self.paths, np.exp(state).tolist())) | others)

    def reach(self, state: Array) -> dict[str, Array]:
        """a and c as the first crack had them, and as `until` means them. At a hole, the larger."""
        sizes, names = np.exp(state), [path[-1] for path in self.paths]
        if self.through:
            name, other = self.through
            return {name: sizes.max(axis=1), "c" if name == "a" else "a": np.full(len(state), other)}
        if isinstance(self._first, HoleThroughCracks):
            return dict.fromkeys("ac", sizes.max(axis=1))
        return {name: sizes[:, [own == name for own in names]].max(axis=1) for name in "ac" if name in names}

    def _margins(self, rows: Array, state: Array) -> list[tuple[Edge, Any]]:
        found, reach = [], self.reach(state) if self.until else {}
        for name in (name for name in "ac" if name in self.until):
            edge = Edge("size", f"{name} reached {self.until[name]:g}")
            found.append((edge, np.log(self.until[name] / reach[name])))
        for axis, value, low, high, side, dataset in self._limits.of(self._columns(rows, state)):
            self.datasets[dataset.name] = dataset
            where = f"the end of {dataset}" + f" for the {side} crack" * bool(side)
            if high > 0:
                edge = Edge("range", f"{axis} reached {high:g}, {where}", axis, side)
                found.append((edge, -np.log(np.maximum(value / high, 1e-9))))
            if low > 0:
                found.append((Edge("range", f"{axis} fell to {low:g}, {where}"), np.log(value / low)))
        return found

    def margins(self, rows: Array, state: Array) -> Array:
        """(cracks, edges): above 0 within each. They need no K."""
        margins = np.empty((len(rows), len(self.edges)))
        with np.errstate(invalid="ignore", divide="ignore"):
            for column, (_, margin) in enumerate(self._margins(rows, state)):
                margins[:, column] = margin
        return np.where(np.isnan(margins), -1.0, margins + SLACK)

    def pulled_back(self, rows: Array, start: Array, trial: Array) -> Array:
        """Each trial state; or, beyond an edge, where the way to it from `start` meets the edge."""
        beyond = np.flatnonzero((self.margins(rows, trial) < 0).any(axis=1))
        if not len(beyond):
            return trial
        trial, inside = trial.copy(), self.margins(rows[beyond], start[beyond])
        for caution in (1 - 1e-9, 1 - 1e-5, 0.997, 0.95, 0.5, 0):
            outside = self.margins(rows[beyond], trial[beyond])
            still = (outside < 0).any(axis=1)
            beyond, inside, outside = beyond[still], inside[still], outside[still]
            if not len(beyond):
                break
            share = (
                np.where(outside < 0, inside / np.maximum(inside - outside, 1e-300), 1).min(axis=1).clip(0, 1)
            )
            trial[beyond] = start[beyond] + (caution * share)[:, None] * (trial - start)[beyond]
        return trial

    def _points_of(self, crack: Crack, front: Front) -> FrontPoints:
        span = (
            np.array(self.family.span(crack, front.side), float)
            if front.angles is None or front.ends_vary
            else None
        )
        if isinstance(front, EllipticalFront) and span is not None:
            return FrontPoints(front.between(span[None])[0])
        return FrontPoints(front.angles if span is None else span, front.side)  # type: ignore[arg-type]

    def _one_k(self, row: int, state: Array) -> Array:
        """A life asks again for the states that it has passed through, so the latest ones are kept."""
        if (key := (row, state.tobytes())) not in self._known:
            if len(self._known) > MOST_KEPT:
                self._known.clear()
            self._known[key] = self._fresh_k(row, state)
        return self._known[key]

    def _fresh_k(self, row: int, state: Array) -> Array:
        crack, parts = self.crack(row, state), []
        for front in self.fronts:
            weights = METHODS[self.family.methods[0]](crack, self._points_of(crack, front), self.data)
            own = [
                [stress._of_bodies(int(self.ids[row])) for stress in faces] for faces in self.stresses.by_face
            ]
            parts.append([np.concatenate([weights.sif(stress) for stress in faces]) for faces in own])
        k = np.concatenate(parts, axis=1).ravel()
        return np.append(k, self.family.span(crack, "")) if self.ends_vary else k

    def _batch_k(self, rows: Array, state: Array) -> Array:
        cracks = self.many(rows, state)

        def of(stress: Stress, front: Front) -> Array:
            batch = Batch(
                stress, front.angles, front.side or None, self.family.methods[0], self.data, "standard", False
            )
            return batch._sorted_k(cracks, self.ids[rows])

        by_load = self.stresses.by_face
        return np.hstack(
            [of(stress, front) for faces in by_load for front in self.fronts for stress in faces]
        )

    def values(self, rows: Array, state: Array) -> Array:
        """(cracks, channels): K by load and then by point, and a curved front's two ends. NaN if refused."""
        one_by_one = len(rows) < FEW or self.ends_vary
        try:
            if not one_by_one:
                return self._batch_k(rows, state)
            if len(rows) == 1:
                return self._one_k(int(rows[0]), state[0])[None]
        except DatasetError:
            raise
        except InputError as error:
            if len(rows) == 1:
                self.refusal = str(error)
                return np.full((1, len(self.stresses.by_face) * self.points + 2 * self.ends_vary), math.nan)
        parts = np.array_split(np.arange(len(rows)), len(rows) if one_by_one else 2)
        return np.vstack([self.values(rows[part], state[part]) for part in parts])

    def require_k(self, row: int) -> Array:
        """The values of a crack as it starts, or the refusal that `sif` would give."""
        return self._one_k(row, self.start[row])

    def split(self, values: Array) -> tuple[Array, Array, Array | None]:
        """K of the loads (cracks, points, loads), the steady K (cracks, points), and the front's ends."""
        k = values[:, : len(self.stresses.by_face) * self.points].reshape(len(values), -1, self.points)
        ends = values[:, -2:] if self.ends_vary else None
        if self.stresses.has_steady:
            return k[:, :-1].swapaxes(1, 2), k[:, -1], ends
        return k.swapaxes(1, 2), np.zeros((len(k), self.points)), ends

    def advance(self, state: Array, rates: Array, ends: Array | None, shape: str) -> Array:
        """The change of the state, for the growth (cracks, points) at each point."""
        sizes, changes, point, size = np.exp(state), [], 0, 0
        for front in self.fronts:
            own_rates, own_sizes = (
                rates[:, point : point + front.points],
                sizes[:, size : size + len(front.paths)],
            )
            changes.append(front.advance(own_sizes, own_rates, ends, shape))
            point, size = point + front.points, size + len(front.paths)
        return np.hstack(changes) / sizes
