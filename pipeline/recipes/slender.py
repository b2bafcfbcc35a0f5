"""What the studies of plates and cylinders share where they reach a/c = 0."""

import itertools
from dataclasses import replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits

from weightfn.arrays import Array
from weightfn.catalogue.grid_table import irwin_trend
from weightfn.catalogue.space import Ratios
from weightfn.cracks.plate import SLENDER_BELOW, slenderness_group
from weightfn.fitting.scattered import ScatteredFit
from weightfn.methods.full.cylinder import CORE_TABLE
from weightfn.numerics.basis import basis

from ..sweep.tasks import Result
from .base import Geometry, Setting, Study
from .designed import toward_ends
from .ellipse import EllipseRecipe

# No crack is drawn below the first a/c, and a fit takes an a/c of 0 as the second.
SLENDEREST, ENDLESS = 1e-3, 1e-8
# Lists of a/c and of a/t at which a wide plate is solved. All these studies share those solves.
FLAT_SLENDER = (((0.025, 0.008, 0.002), (0.0, 0.2, 0.5, 0.72, 0.84, 0.9)), ((0.0004,), (0.72, 0.9)))
# A design that begins with this many solves in the core is given a table of that.
LEAST_IN_CORE = 150


def deepest_amplitude(k: Array, aspects: Array) -> Array:
    """K at the deepest point under unit stress, over Irwin's trend."""
    return k[:, -1, 0] / basis(2).values(*np.zeros((2, 1)))[0, 0] / irwin_trend(np.pi / 2, aspects)


def by_slenderness(groups: dict[str, Array], geometry: Geometry) -> dict[str, Array]:
    """The errors of a slender crack are stated apart."""
    where = slenderness_group(*geometry[:2])
    return {f"{group}, {where}": part for group, part in groups.items()} if where else groups


def is_slender(study: Study) -> bool:
    return study.grid["a/c"][0] < SLENDER_BELOW


def within(study: Study, geometry: Geometry) -> bool:
    return all(low <= value <= high for value, (low, high) in zip(geometry, study.grid.values()))


class SlenderRecipe(EllipseRecipe):
    """A design whose first axis is a/c, and may begin at 0."""

    validation_keys: ClassVar = EllipseRecipe.validation_keys | {"beyond": Setting(10, 0, 10_000)}
    slender_coordinate: ClassVar[str] = "a/c, slender"
    # The part of the ranges in which most cracks lie, if it is validated apart.
    core_ranges: ClassVar[dict[str, tuple[float, float]]] = {}

    def core(self, study: Study) -> Study | None:
        """Of a study of slender cracks, if it reaches that."""
        cut = {
            axis: (max(study.grid[axis][0], low), min(study.grid[axis][1], high))
            for axis, (low, high) in self.core_ranges.items()
        }
        reaches = cut and is_slender(study) and all(low <= high for low, high in cut.values())
        return replace(study, grid=study.grid | cut) if reaches else None

    def is_compact(self, study: Study) -> bool:
        return is_slender(study)

    def tables(self, study: Study, raw: Result) -> dict[str, Array]:
        """A design that extends one of the core keeps that one's table, and so its K."""
        arrays, core = super().tables(study, raw), self.core(study)
        if core is None:
            return arrays
        count = sum(1 for _ in itertools.takewhile(lambda row: within(core, row), study.chosen))
        if count < LEAST_IN_CORE:
            return arrays
        samples = self.samples(core, {name: rows[:count] for name, rows in raw.items()})["correction"]
        with threadpool_limits(1):  # as the design's own fits are tuned
            return arrays | ScatteredFit(samples, study.tunings.get(CORE_TABLE)).arrays(CORE_TABLE, True)

    def format_version(self, study: Study) -> int:
        return 4 if is_slender(study) else super().format_version(study)

    def coordinate(self, study: Study, axis: str) -> str:
        return self.slender_coordinate if axis == "a/c" and is_slender(study) else axis

    def placed(self, study: Study, shares: Array) -> tuple[Array, Array]:
        if not is_slender(study):
            return super().placed(study, shares)
        low, high = (max(end, SLENDEREST) for end in study.grid["a/c"])
        return self.placed_slender(replace(study, grid=study.grid | {"a/c": (low, high)}), shares)

    def placed_slender(self, study: Study, shares: Array) -> tuple[Array, Array]:
        return super().placed(study, shares)

    def drawn_geometries(self, study: Study) -> list[Geometry]:
        """With slender cracks, `cracks` are drawn in the core, and `beyond` more outside it."""
        if (core := self.core(study)) is None:
            return super().drawn_geometries(study)
        settings = study.sections["validation"]
        rng = np.random.default_rng(settings["seed"] + 1)
        shares = rng.random((8 * settings["beyond"] + 1, len(self.axes)))
        geometries, allowed = self.placed(study, toward_ends(shares, 0))
        beyond = [row for row in map(tuple, geometries[allowed].tolist()) if not within(core, row)]
        return super().drawn_geometries(core) + beyond[: settings["beyond"]]

    def ratios(self, geometries: ArrayLike) -> Ratios:
        ratios = super().ratios(geometries)
        return ratios | {"a/c": np.maximum(ratios["a/c"], ENDLESS)}

    def aspects(self, geometries: Array) -> Array:
        return 1 / np.maximum(geometries[:, 0], ENDLESS)

    def candidate_features(self, study: Study, geometries: Array) -> Array:
        return np.column_stack(self.space.over(study.grid).features(self.ratios(geometries)))
