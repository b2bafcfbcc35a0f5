"""What every method gives for one crack and some points of its front."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..catalogue import Dataset, Folder, dataset_of_kind, holds_kind, pass_on_caveats, warn_if_unlike
from ..catalogue.dataset import read_once
from ..catalogue.space import Ratios
from ..cracks import Crack, family_of
from ..cracks.front import FrontPoints
from ..cracks.many import CrackArray
from ..errors import InputError, each_warning_once
from ..stresses.term import Stress, StressLike, Term, as_stress, as_term

RESOLUTIONS = ("standard", "fine")


def is_fine(resolution: str) -> bool:
    if resolution not in RESOLUTIONS:
        raise InputError(f"resolution = {resolution!r} must be one of {', '.join(RESOLUTIONS)}")
    return resolution == "fine"


class Prepared(ABC):
    """A crack that is ready for any number of stresses."""

    _is_full = False  # whether it is its crack's full weight function, under another name

    def __init__(self, crack: Crack, front: FrontPoints, data: Folder | Dataset) -> None:
        self._crack, self._front = crack, front
        self.datasets = self._opened(crack, front.side, data)
        self._data = data if data is None or isinstance(data, Dataset) else os.path.abspath(data)
        self.dataset = next(iter(self.datasets.values()), None)
        pass_on_caveats(self.datasets.values())
        if len(self.datasets) > 1:
            warn_if_unlike(self.datasets.values())

    @property
    def crack(self) -> Any:
        return self._crack

    @staticmethod
    def _kinds(crack: Any, side: str) -> list[str]:
        """Of the datasets that serve this crack, its own first; none if the weight function is exact."""
        kind = family_of(crack).dataset_kind(crack)
        return [kind] if kind else []

    @staticmethod
    def _base_kinds(crack: Crack, side: str) -> list[str]:
        """Of the simpler body's dataset, if its own holds only what differs from that."""
        return []

    @classmethod
    def _opened(cls, crack: Crack, side: str, data: Folder | Dataset) -> dict[str, Dataset]:
        """The simpler body's dataset is the one beside its own, or else the shipped one."""
        datasets = {kind: dataset_of_kind(kind, data) for kind in cls._kinds(crack, side)}
        for kind in cls._base_kinds(crack, side):
            datasets[kind] = dataset_of_kind(
                kind, data if data is not None and holds_kind(kind, data) else None
            )
        return datasets

    @staticmethod
    def _ratios(cracks: Any, side: str, dataset: Dataset) -> Ratios:
        """Their place on those axes of their own dataset that have limits. The sizes may be arrays."""
        return family_of(cracks).ratios(cracks)

    @staticmethod
    def _cross_section(cracks: Any, data: Folder | Dataset) -> list[Array]:
        """The family's own, unless only the dataset knows it."""
        return family_of(cracks).cross_section(cracks)

    def _require_covered(self) -> None:
        """Refuses a crack beyond its dataset now, for a method that would do so only with a stress."""
        return

    def _read(self, reader: Any) -> Any:
        assert self.dataset is not None
        return read_once(self.dataset, reader)

    def __reduce__(self) -> tuple[object, ...]:
        """It is made again, from less than it holds."""
        return type(self), (self.crack, self._front, self._data)

    def _placed(self, term: Term) -> Term:
        if term.datasets:
            pass_on_caveats(term.datasets)
            warn_if_unlike([*self.datasets.values(), *term.datasets])
        return term._on(self._crack)

    def sif(self, stress: StressLike, resolution: str = "standard") -> Array:
        """K at each point of the front."""
        with each_warning_once():
            return self._k(self._placed(as_stress(stress)), is_fine(resolution))

    @abstractmethod
    def _k(self, stress: Term, fine: bool) -> Array:
        """For a stress that has been placed on the crack."""

    @staticmethod
    def _quick_for_polynomials(front: FrontPoints) -> bool:
        return False

    @classmethod
    def _many(
        cls, cracks: CrackArray, stress: Term, front: FrontPoints, data: Folder | Dataset
    ) -> Array | None:
        """(cracks, front points) by a route quicker than one crack at a time. It may leave rows of NaN."""
        return None


class WeightFunction(Prepared):
    """For a smooth stress, K = matrix @ stress(x, y). `sif` also checks it, and refines a rough one."""

    x: Array  # (points,)
    y: Array  # (points,)
    matrix: Array  # (front points, points)

    def sif(self, stress: StressLike, resolution: str = "standard") -> Array:
        """K at each point of the front."""
        given, fine = as_term(stress), is_fine(resolution)
        if type(given) is not Stress:
            return self._k(self._placed(given), fine)
        with each_warning_once():
            return np.sum(
                [factor * self._k(self._placed(term), fine) for factor, term in given.terms], axis=0
            )

    def values(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        """(front points, ...): K per unit pair of point forces, or of line forces for a 1D weight function.

        It is NaN off the crack.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            return self._values(*np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float)))

    @abstractmethod
    def _values(self, x: Array, y: Array) -> Array: ...


def block_diagonal(rows: Sequence[Array]) -> Array:
    """One row per front point, each over its own points."""
    owner = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
    return np.where(owner == np.arange(len(rows))[:, None], np.concatenate(rows), 0.0)
