"""What a body must say for `full` to serve it. Fitting and the sweeps use the same answers."""

import math
from abc import ABC, abstractmethod
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array, Size
from ...catalogue import Dataset
from ...catalogue.grid_table import Table, irwin_trend
from ...catalogue.scattered_table import ScatteredTable
from ...catalogue.space import Ratios, Space
from ...cracks import Crack
from ...cracks.front import FrontPoints
from ...numerics.basis import basis
from ...numerics.frame import Frame, folded
from .face import FEW_ANGLES, Angles, Face
from .polynomial import Loads


def first(value: object) -> Any:
    """Cracks that are evaluated together share their form, so the first speaks for all."""
    return value[0] if isinstance(value, np.ndarray) else value


def nearness(ratio: Size, reach: float = 1.15) -> Size:
    """A smooth coordinate for a crack that has come `ratio` of the way to a free surface."""
    return -np.log1p(-ratio / reach)


class _Mirrored(NamedTuple):
    stored: Angles  # for each point of the front, itself or its image
    distinct: Angles
    places: Array  # of each among the distinct ones
    signs: Array  # (front points, terms)


@lru_cache(maxsize=64)
def _mirrored(quarters: int, symmetric: bool, psi: Angles) -> _Mirrored:
    is_image = [symmetric and abs(angle) > 90 for angle in psi]
    stored = tuple(math.copysign(folded(at)[0], at) if image else at for at, image in zip(psi, is_image))
    distinct = {angle: index for index, angle in enumerate(dict.fromkeys(stored))}
    signs = basis(quarters).signs[np.array(is_image, int)]
    return _Mirrored(stored, tuple(distinct), np.array([distinct[angle] for angle in stored]), signs)


@lru_cache(maxsize=64)
def _signed(quarters: int, symmetric: bool, psi: Angles, onto: Loads) -> Array:
    return _mirrored(quarters, symmetric, psi).signs[:, :, None] * onto.on_terms


class Form(Space):
    """One kind of dataset's weight function."""

    quarters = 2
    symmetric = True  # about eta = 0, so that half of the front is stored
    base: "Form | None" = None  # the simpler body's, if this one's dataset holds only what differs from that

    @abstractmethod
    def ratios(self, crack: Crack, side: str) -> Ratios:
        """The crack's place on the axes of a study."""

    def limited_ratios(self, crack: Any, side: str) -> Ratios:
        """All that have a limit. It refuses none of them."""
        ratios = self.ratios(crack, side)
        return ratios | self.derived(ratios)

    def frame(self, crack: Any, side: str) -> Frame:
        return Frame(crack.a, crack.c)

    def base_ratios(self, ratios: Ratios) -> Ratios:
        """The crack's place in the dataset of `base`."""
        return ratios

    def aspect(self, frame: Frame, ratios: Ratios) -> Size:
        """The c / a of Irwin's trend."""
        return frame.c / frame.a

    def stretch(self, ratios: Ratios, psi: Array) -> Size:
        """True length over length along eta, at a point of the front."""
        return 1.0

    def kernel_aspect(self, aspect: Size) -> Size:
        """The c / a that the kernel takes, where that of the crack's true lengths is this."""
        return aspect

    def kernel_strength(self, aspect: Size, psi: Array) -> Array | None:
        """A factor on the kernel at each point of the front, if it has one."""
        return None

    def stored(self, located: tuple[Table | ScatteredTable, Array], psi: Angles, onto: Loads | None) -> Array:
        """(front points, cracks, terms): a table's values. A point and its mirror image share one reading."""
        (table, place), mirror = located, _mirrored(self.quarters, self.symmetric, psi)
        if onto is not None:
            return table.along(place, mirror.stored, _signed(self.quarters, self.symmetric, psi, onto))
        if len(mirror.distinct) > FEW_ANGLES:
            values = np.array([table.values(place, angle) for angle in mirror.distinct])
        else:
            values = table.along(place, mirror.distinct)
        return values if mirror.distinct == psi else values[mirror.places] * mirror.signs[:, None]

    def shapes(self, dataset: Dataset, ratios: Ratios, psi: Angles, onto: Loads | None, owner: str) -> Array:
        """(front points, cracks, terms): the correction, over Irwin's trend and sqrt(a)."""
        return self.stored(self.locate(dataset, "correction", ratios, owner), psi, onto)

    def face(
        self, crack: Crack, front: FrontPoints, datasets: dict[str, Dataset], onto: Loads | None = None
    ) -> Face:
        """With `onto`, the correction is that of those loads."""
        frame, ratios = self.frame(crack, front.side), self.ratios(crack, front.side)
        psi, aspect = frame.psi(front.at)[:, None], np.reshape(self.aspect(frame, ratios), -1)
        angles, owner = tuple(psi[:, 0].tolist()), f" (the {front.side} crack)" if front.side else ""
        shapes = self.shapes(datasets[self.kind], ratios, angles, onto, owner)
        if self.base:
            shapes += self.base.shapes(
                datasets[self.base.kind], self.base_ratios(ratios), angles, onto, owner
            )
        trend = irwin_trend(np.radians(psi), aspect) * np.sqrt(frame.a)
        true = aspect * self.stretch(ratios, psi)
        aspects, strength = self.kernel_aspect(true) + 0 * trend, self.kernel_strength(true, psi)
        return Face(frame, self.quarters, shapes * trend[..., None], angles, aspects, strength)


class Layout(ABC):
    """A crack class's forms. Where `crack` holds arrays, its cracks are all of one variant."""

    forms: tuple[Form, ...]

    def form(self, crack: Crack, side: str) -> Form:
        return self.forms[0]

    def faces(self, crack: Crack, front: FrontPoints, datasets: dict[str, Dataset]) -> list[Face]:
        form = self.form(crack, front.side)
        return [form.face(crack, front, datasets)]
