"""Buried cracks. The frame faces away from the nearer surface, so one half of the plate serves both."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Array, Size
from ...catalogue import Dataset
from ...catalogue.dataset import read_once
from ...catalogue.grid_table import irwin_trend
from ...catalogue.space import Ratios, Space, read_tables
from ...cracks import EmbeddedCrack
from ...cracks.embedded import plate_ratios
from ...cracks.plate import SLENDER_BELOW
from ...numerics.frame import Frame
from .cylinder import CORE_TABLE
from .face import Angles
from .form import Form, Layout, first, nearness
from .polynomial import Loads
from .slender import KERNEL_LEVELS_OFF, kernel_aspect

# The tables of the ellipse in an infinite solid, above and below the a/c at which the kernel levels off.
EXACT_TABLE, SLENDER_EXACT_TABLE, SLENDER_AXIS = "infinite", "infinite_slender", "a/c, near 0"
# Most cracks lie between these a/c, which may have a finer table of their own. Its share fades beyond them.
CORE_SHAPES = (0.1, 2.0)


def between_faces(near: Size, place: Size) -> list[Size]:
    """Features of a crack that has come `near` of the way to a face, at `place` of the thickness from it.

    The second is odd under the mirror in the mid-plane, so that K is smooth across that plane.
    """
    one, other = nearness(near), nearness(near * place / (1 - place))
    return [one + other, one - other]


class SlenderBuried(Space):
    """The coordinates of a dataset that reaches a/c = 0. All but the first vanish with the crack."""

    def features(self, ratios: Ratios) -> list[Size]:
        shape, a_over_t = ratios["a/c"], ratios["a/depth"] * ratios["depth/t"]
        both, odd = between_faces(ratios["a/depth"], ratios["depth/t"])
        # The plate beyond the ends takes load from the ligaments, by their compliance times a / c.
        return [np.log(shape + 0.05), both, odd, a_over_t * np.log(shape / (shape + a_over_t + 1e-9) + 0.05)]


class EmbeddedForm(Form):
    kind, quarters = "embedded", 4
    mirrored_features: tuple[int, ...] = (2,)

    def ratios(self, crack: Any, side: str) -> Ratios:
        return plate_ratios(crack)

    def features(self, ratios: Ratios) -> list[Size]:
        length = ratios["a/depth"] * ratios["depth/t"] / ratios["a/c"]
        return [
            np.log(ratios["a/c"]),
            *between_faces(ratios["a/depth"], ratios["depth/t"]),
            np.arcsinh(2 * length),
        ]

    def over(self, ranges: Mapping[str, Sequence[float]]) -> Space:
        return SlenderBuried() if ranges["a/c"][0] < SLENDER_BELOW else self

    def frame(self, crack: EmbeddedCrack, side: str) -> Frame:
        beyond = first(2 * crack.depth > crack.thickness)
        return Frame(crack.a, crack.c, crack.depth, x_sign=-1.0 if beyond else 1.0)

    def kernel_aspect(self, aspect: Size) -> Array:
        return kernel_aspect(aspect)

    def kernel_strength(self, aspect: Size, psi: Size) -> Array | None:
        """A kernel whose c / a has levelled off would keep its K at the end, where the crack's vanishes."""
        if np.max(aspect) <= KERNEL_LEVELS_OFF:
            return None
        phi = np.radians(psi)
        return irwin_trend(phi, aspect) / irwin_trend(phi, kernel_aspect(aspect))

    def _exact(self, dataset: Dataset, shape: Any, psi: Angles, onto: Loads | None) -> Array:
        edge = 1 / KERNEL_LEVELS_OFF

        def read(name: str, axis: str, value: object) -> Array:
            return self.stored(self.locate(dataset, name, {axis: value}), psi, onto)

        least, most = (shape, shape) if isinstance(shape, float) else (shape.min(), shape.max())
        if least >= edge:
            return read(EXACT_TABLE, "a/c", shape)
        slender = read(SLENDER_EXACT_TABLE, SLENDER_AXIS, np.minimum(shape, edge))
        if most < edge:
            return slender
        return np.where(shape[:, None] < edge, slender, read(EXACT_TABLE, "a/c", np.maximum(shape, edge)))

    def shapes(self, dataset: Dataset, ratios: Ratios, psi: Angles, onto: Loads | None, owner: str) -> Array:
        """The exact ellipse in an infinite solid, plus what the faces change in the FE results.

        The mesh's own error is nearly the same with and without the faces, and so it cancels.
        """
        self.require_covered(dataset, ratios)
        tables, shape = read_once(dataset, read_tables), ratios["a/c"]

        def changes(name: str, space: Space, *places: Ratios) -> Array:
            """(places, cracks, rank): the table with the faces, less that without."""
            pairs = [one for at in places for one in (at, at | {"a/depth": 0 * at["a/depth"]})]
            located = tables[name].locate_each(*map(space.features, pairs))
            return located[::2] - located[1::2]

        def read(name: str, place: Array) -> Array:
            return self.stored((tables[name], place), psi, onto)

        exact, wide = self._exact(dataset, shape, psi, onto), self.over(dataset.ranges)
        low, high = CORE_SHAPES
        share = np.interp(shape, [low / 2, low, high, 2 * high], [0, 1, 1, 0]).reshape(-1, 1)
        if CORE_TABLE not in tables or not share.any():
            return exact + read("correction", changes("correction", wide, ratios)[0])
        at_edge = ratios | {"a/c": np.minimum(np.maximum(shape, low), high)}
        in_core = read(CORE_TABLE, changes(CORE_TABLE, self, at_edge)[0])
        if share.min() == 1:
            return exact + in_core
        own, edge = changes("correction", wide, ratios, at_edge)
        return exact + share * in_core + read("correction", own - share * edge)


class Buried(Layout):
    forms = (EmbeddedForm(),)
