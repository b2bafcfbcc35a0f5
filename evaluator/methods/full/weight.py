"""The full weight function of one crack."""

from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array
from ...catalogue import Dataset, Folder
from ...cracks.front import FrontPoints
from ...numerics.smooth_points import smooth_points
from ..ellipse import EllipseWeightFunction
from .bodies import body_of, kinds_of


class FullWeightFunction(EllipseWeightFunction):
    _kinds = staticmethod(kinds_of)

    def __init__(self, crack: Any, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        self._faces = body_of(crack).faces(crack, front, self._datasets)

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
        matrix = np.zeros((len(self._front.at), len(self.x)))
        for face, span in zip(self._faces, self._spans):
            weights = face.weights()[:, 0]
            matrix[:, span.start : span.start + weights.shape[1]] = weights
        return matrix
