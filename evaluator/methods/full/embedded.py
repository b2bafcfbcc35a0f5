"""Buried cracks. The frame faces away from the nearer surface, so one half of the plate serves both."""

from typing import Any

import numpy as np

from ...arrays import Array
from ...catalogue import Dataset
from ...catalogue.space import Ratios
from ...cracks import EmbeddedCrack
from ...numerics.frame import Frame
from .form import Form, Layout, first, nearness


def between_faces(near: Any, place: Any) -> list[Any]:
    """Features of a crack that has come `near` of the way to a face, at `place` of the thickness from it.

    The second is odd under the mirror in the mid-plane, so that K is smooth across that plane.
    """
    one, other = nearness(near), nearness(near * place / (1 - place))
    return [one + other, one - other]


class EmbeddedForm(Form):
    kind, quarters = "embedded", 4
    mirrored_feature = 2

    def ratios(self, crack: Any, side: str) -> Ratios:
        edge = np.minimum(crack.depth, crack.thickness - crack.depth)
        return {"a/c": crack.a / crack.c, "a/depth": crack.a / edge, "depth/t": edge / crack.thickness}

    def features(self, ratios: Ratios) -> list[Any]:
        length = ratios["a/depth"] * ratios["depth/t"] / ratios["a/c"]
        return [
            np.log(ratios["a/c"]),
            *between_faces(ratios["a/depth"], ratios["depth/t"]),
            np.arcsinh(2 * length),
        ]

    def frame(self, crack: EmbeddedCrack, side: str) -> Frame:
        beyond = first(2 * crack.depth > crack.thickness)
        return Frame(crack.a, crack.c, crack.depth, x_sign=-1.0 if beyond else 1.0)

    def shapes(
        self, dataset: Dataset, ratios: Ratios, psi: list[float], onto: Array | None, owner: str
    ) -> Array:
        """The exact ellipse in an infinite solid, plus what the faces change in the FE results.

        The mesh's own error is nearly the same with and without the faces, and so it cancels.
        """
        table, place = self.locate(dataset, "correction", ratios)
        change = table, place - table.locate(self.features(ratios | {"a/depth": 0.0}))
        exact = self.locate(dataset, "infinite", ratios)
        return self.stored(exact, psi, onto) + self.stored(change, psi, onto)


class Buried(Layout):
    forms = (EmbeddedForm(),)
