"""The form of a plane crack's weight function: an exact singular part plus a smooth correction.

For a crack of length (or half length) l and s = x/l, K = sqrt(l) times the integral of stress * weight ds.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..numerics.quadrature import legendre_values

LINE_TERMS = 16


@dataclass(frozen=True)
class LineForm:
    start: float  # s runs from here to the tip at 1
    singular: Callable[[Array], Array]

    def loads(self, s: Array) -> Array:
        """(..., LINE_TERMS): the stresses that a study solves for."""
        return legendre_values((s - self.start) / (1 - self.start), LINE_TERMS)

    def terms(self, s: Array) -> Array:
        return np.sqrt((1 - s) * (1 + s))[..., None] * self.loads(s)

    def weight(self, s: Array, correction: Array) -> Array:
        """(*cracks, *points) for `correction` (*cracks, LINE_TERMS)."""
        return self.singular(s) + np.inner(correction, self.terms(s))


# A crack from a free edge or a hole.
ONE_TIP = LineForm(0.0, lambda s: 2 / np.sqrt(np.pi * (1 - s) * (1 + s)))
# A crack with two tips. With no correction, it is the one in an infinite plate.
TWO_TIPS = LineForm(-1.0, lambda s: np.sqrt((1 + s) / (1 - s) / np.pi))
# The load on one crack, acting on the tip of another.
OTHER_CRACK = LineForm(0.0, np.zeros_like)
