"""What the recipes share whose geometries the pipeline may choose."""

from abc import abstractmethod
from dataclasses import replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import qmc

from weightfn.arrays import Array
from weightfn.catalogue import COEFFICIENTS, RAW, Dataset, dataset_of_kind, holds_kind
from weightfn.catalogue.dataset import stored_arrays
from weightfn.catalogue.space import Ratios, Space
from weightfn.errors import InputError
from weightfn.fitting.gaussian_process import Tuning
from weightfn.fitting.scattered import Samples, ScatteredFit
from weightfn.numerics.interpolation import spaced

from ..storage import npz_bytes
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Recipe, Study, grid_key

# Candidates per design, as a power of two, and the share of each axis's values that lie on its ends.
POOL_BITS, ON_THE_ENDS = 12, 0.24
DIGITS = 4


def toward_ends(even: Array, on_the_ends: float) -> Array:
    inner = np.clip((even - on_the_ends / 2) / (1 - on_the_ends), 0, 1)
    return (inner + np.sin(np.pi / 2 * inner) ** 2) / 2


def rounded(values: Array) -> Array:
    """So that every machine asks for the same solves."""
    return np.reshape([float(f"{value:.{DIGITS}g}") for value in values.ravel()], values.shape)


def _cube_corners(count: int) -> Array:
    """(2**count, count)"""
    return np.indices((2,) * count).reshape(count, -1).T


def tunings_of(dataset: Dataset) -> dict[str, Tuning]:
    """Of each of its scattered tables."""
    arrays = stored_arrays(dataset)
    names = [key.removesuffix(".noise") for key in arrays if key.endswith(".noise")]
    return {
        name: Tuning(arrays[f"{name}.lengths"], float(arrays[f"{name}.detail"]), arrays[f"{name}.noise"])
        for name in names
    }


class DesignedRecipe(Recipe):
    space: Space
    takes_grid = False
    # The largest value of each of the space's derived ratios. They are kept by shrinking `size_axis`.
    limits: ClassVar[dict[str, float]] = {}
    size_axis: ClassVar[str] = "a/t"
    # Axes that cease to matter as the crack vanishes, so that few solves need go there.
    fading: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def task(self, study: Study, geometry: Geometry) -> Task:
        """One solve of a design."""

    @abstractmethod
    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        """By the name of the table that is fitted to them."""

    def anchors(self, study: Study) -> list[Geometry]:
        """Geometries that every design begins with."""
        return []

    def kept(self, study: Study) -> list[Geometry]:
        """The rows of the shipped design that a study begins with, if it extends that design."""
        if study.quick or not study.sections["design"]["extends"]:
            return []
        rows = stored_arrays(dataset_of_kind(study.kind, None), RAW)["design.geometry"]
        low, high = np.transpose(list(study.grid.values()))
        inside = rows[((rows[:, :-1] >= low) & (rows[:, :-1] <= high)).all(axis=1)]
        return list(map(tuple, inside[: study.sections["design"]["max_solves"]].tolist()))

    def coordinate(self, study: Study, axis: str) -> str:
        """The name of the one in which geometries are spread along this axis."""
        return axis

    def exact_tables(self, study: Study) -> dict[str, Array]:
        """Arrays of the dataset that need no solve."""
        return {}

    def ratios(self, geometries: ArrayLike) -> Ratios:
        return dict(zip(self.axes, np.asarray(geometries).T))

    def features(self, geometries: Array) -> Array:
        return np.column_stack(self.space.features(self.ratios(geometries)))

    def candidate_features(self, study: Study, geometries: Array) -> Array:
        return self.features(geometries)

    def size_share(self, shares: Ratios) -> Array:
        return shares[self.size_axis] if self.fading else np.ones(1)

    def largest_sizes(self, ratios: Ratios) -> list[Array]:
        """The value of `size_axis` at each of the `limits`, which as a rule are in proportion to it."""
        per_size = self.space.derived(ratios | {self.size_axis: 1.0})
        return [limit / np.maximum(per_size[name], 1e-300) for name, limit in self.limits.items()]

    def placed(self, study: Study, shares: Array) -> tuple[Array, Array]:
        """Geometries for points of the unit cube, and which of those points the body allows."""
        ratios = {
            axis: spaced(self.coordinate(study, axis), ends[0], ends[-1], column)
            for (axis, ends), column in zip(study.grid.items(), shares.T)
        }
        allowed = np.ones(len(shares), bool)
        if self.limits:
            low, high = study.grid[self.size_axis]
            # A little inside the limit, so that rounding cannot cross it.
            cap = np.minimum(0.998 * np.min(self.largest_sizes(ratios), axis=0), high)
            ratios[self.size_axis] = low + (ratios[self.size_axis] - low) * (cap - low) / (high - low or 1)
            allowed = cap >= low
        geometries = rounded(np.column_stack(list(ratios.values())))
        return np.clip(geometries, *np.transpose(list(study.grid.values()))), allowed

    def pool(self, study: Study) -> tuple[Array, Array]:
        """The geometries that a design chooses from, and coordinates in which to spread them evenly."""
        count = len(self.axes)
        sobol = qmc.Sobol(count, seed=study.sections["design"]["seed"]).random_base2(POOL_BITS)
        shares = np.vstack([_cube_corners(count), toward_ends(sobol, ON_THE_ENDS)])
        shares *= [low < high for low, high in study.grid.values()]
        geometries, allowed = self.placed(study, shares)
        kept = np.sort(np.unique(geometries[allowed], axis=0, return_index=True)[1])
        felt = np.sqrt(np.clip(2 * self.size_share(self.ratios(shares)), 0.01, 1))[:, None]
        spread = (shares - 0.5) * np.where([axis in self.fading for axis in self.axes], felt, 1)
        return geometries[allowed][kept], spread[allowed][kept]

    def corner_geometries(self, study: Study) -> list[Geometry]:
        """The corners of the ranges that the body allows, each once."""
        geometries, allowed = self.placed(study, _cube_corners(len(self.axes)))
        return list(dict.fromkeys(map(tuple, geometries[allowed].tolist())))

    def random_geometries(self, study: Study) -> list[Geometry]:
        """The validation cracks: the random ones, and then the corners if the study asks for them."""
        if not study.designed:
            return study.random_points()
        return self.drawn_geometries(study) + (self.corner_geometries(study) if study.checks_corners else [])

    def drawn_geometries(self, study: Study) -> list[Geometry]:
        """They crowd toward the ends of each range, where a fit is weakest."""
        wanted = study.sections["validation"]["cracks"]
        rng = np.random.default_rng(study.sections["validation"]["seed"])
        geometries, allowed = self.placed(study, toward_ends(rng.random((wanted + 4096, len(self.axes))), 0))
        return list(map(tuple, geometries[allowed][:wanted].tolist()))

    def _ships_a_design(self, study: Study) -> bool:
        return holds_kind(study.kind, None) and "design" in dataset_of_kind(study.kind, None).manifest

    def require_sound(self, study: Study) -> None:
        if study.designed and study.sections["design"]["extends"] and not self._ships_a_design(study):
            raise InputError(f"'design.extends' needs a shipped design, and kind '{study.kind}' has none")
        if study.designed and len(self.drawn_geometries(study)) < study.sections["validation"]["cracks"]:
            limits = ", ".join(f"{name} <= {limit:g}" for name, limit in self.limits.items())
            raise InputError(
                f"hardly a crack in 'ranges' has {limits}; lower 'ranges.{grid_key(self.size_axis)}'"
            )

    def ranges(self, study: Study) -> dict[str, list[float]]:
        return super().ranges(study) | {name: [0.0, limit] for name, limit in self.limits.items()}

    def solves(self, study: Study) -> Plan:
        tasks = [
            replace(self.task(study, row[:-1]), geometry=row, mesh="coarse" if row[-1] else study.mesh)
            for row in study.chosen
        ]
        return {"design": tasks}

    def fits(self, study: Study, raw: Result) -> dict[str, ScatteredFit]:
        return {
            name: ScatteredFit(one, study.tunings.get(name)) for name, one in self.samples(study, raw).items()
        }

    def is_compact(self, study: Study) -> bool:
        """Whether its tables are rounded. Those of earlier formats are not, so that they still verify."""
        return False

    def tables(self, study: Study, raw: Result) -> dict[str, Array]:
        arrays = self.exact_tables(study)
        for name, fit in self.fits(study, raw).items():
            arrays |= fit.arrays(name, self.is_compact(study))
        return arrays

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        return {COEFFICIENTS: npz_bytes(self.tables(study, raw), compressed=True)}

    def restored(self, study: Study, dataset: Dataset) -> Study:
        if not study.designed:
            return study
        return replace(
            study,
            chosen=tuple(map(tuple, stored_arrays(dataset, RAW)["design.geometry"].tolist())),
            tunings=tunings_of(dataset),
        )
