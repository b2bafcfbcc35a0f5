"""The full weight function of one crack."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...catalogue import Dataset, Folder
from ...catalogue.space import Ratios
from ...cracks.front import FrontPoints
from ...cracks.many import CrackArray, columns_of
from ...numerics.adaptive_ellipse import rough_k
from ...numerics.smooth_points import smooth_points
from ...stresses.term import Term
from ..ellipse import EllipseWeightFunction
from .batch import batch_k
from .face import FEW_ANGLES, Face
from .gentle import gentle_k
from .layouts import base_kinds_of, kinds_of, layout_of
from .polynomial import HIGHEST_DEGREE, cardinal_loads, k_per_load
from .profile import profile_k
from .slender import warn_if_sharp_along


class FullWeightFunction(EllipseWeightFunction):
    _kinds, _base_kinds, _is_full = staticmethod(kinds_of), staticmethod(base_kinds_of), True

    @staticmethod
    def _ratios(cracks: Any, side: str, dataset: Dataset) -> Ratios:
        return layout_of(cracks).form(cracks, side).limited_ratios(cracks, side)

    @cached_property
    def _faces(self) -> list[Face]:  # type: ignore[override]
        return layout_of(self._crack).faces(self._crack, self._front, self.datasets)

    def _require_covered(self) -> None:
        assert self._faces

    @cached_property
    def _places(self) -> Array:
        grids = [smooth_points(face.quarters) for face in self._faces]
        return np.hstack([face.frame.place(grid.xi, grid.eta) for face, grid in zip(self._faces, grids)])

    @cached_property
    def x(self) -> Array:  # type: ignore[override]
        return self._places[0]

    @cached_property
    def y(self) -> Array:  # type: ignore[override]
        return self._places[1]

    @cached_property
    def matrix(self) -> Array:  # type: ignore[override]
        return self._face_matrix()

    def _face_matrix(self) -> Array:
        matrix = np.zeros((len(self._faces[0].correction), len(self.x)))
        for face, span in zip(self._faces, self._spans):
            weights = face.weights()[:, 0]
            matrix[:, span.start : span.start + weights.shape[1]] = weights
        return matrix

    def _polynomial_k(self, stress: Term, degrees: tuple[int, int]) -> Array:
        form = layout_of(self._crack).form(self._crack, "")
        loads = cardinal_loads(form.quarters, degrees)
        if "_faces" in vars(self):
            face = replace(self._faces[0], correction=self._faces[0].correction @ loads.on_terms)
        else:
            face = form.face(self._crack, self._front, self.datasets, loads)
        return k_per_load(face, loads)[:, 0] @ stress.values_at(*face.frame.place(loads.xi, loads.eta))

    def _k(self, stress: Term, fine: bool) -> Array:
        degrees, is_quick = (
            stress.degrees,
            self._quick_for_polynomials(self._front) and "matrix" not in vars(self),
        )
        if (
            degrees
            and is_quick
            and not fine
            and max(degrees) <= HIGHEST_DEGREE
            and len(self._front.at) <= FEW_ANGLES
        ):
            return self._polynomial_k(stress, degrees)
        if self._faces[0].quarters > 1 and not self._front.side:
            warn_if_sharp_along(stress, self._faces[0].frame, self._faces[0].quarters)
        return super()._k(stress, fine)

    def _table_k(self, stress: Term) -> Array:
        line, k = stress.line(), np.zeros(len(self._front.at))
        for face in self._faces:
            part = profile_k(face, *line) if line else None
            if part is None and not line:
                part = gentle_k(face, stress)
            if part is None:
                part = rough_k(stress, face.frame, face.quarters, face.point_weights(), True)[0][:, None]
            k += part[:, 0]
        return k

    @staticmethod
    def _quick_for_polynomials(front: FrontPoints) -> bool:
        return not front.side

    @classmethod
    def _many(
        cls, cracks: CrackArray, stress: Term, front: FrontPoints, data: Folder | Dataset
    ) -> Array | None:
        form = layout_of(columns_of(cracks)).form(columns_of(cracks), front.side)
        if form.quarters > 1 and not front.side:
            for row in {int(np.argmax(cracks.c / cracks.a)), int(np.argmax(cracks.c))}:
                warn_if_sharp_along(stress.of_bodies(row), form.frame(cracks[row], ""), form.quarters)
        return batch_k(cracks, stress, front, cls._opened(cracks[0], front.side, data))
