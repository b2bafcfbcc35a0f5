"""The straight line through a plate's thickness that has a stress's own force and moment.

With u = x / t, the membrane part is m = integral of stress du, and the bending part is
b = 3 * integral of stress (1 - 2 u) du. The line is m + b at the face x = 0, and m - b at the other.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from .break_search import find_breaks
from .quadrature import panel_rule

EVEN_PANELS, ORDER, VALUES_AT_ONCE = 4, 4, 400_000
# Enough for a function's jumps and skins. A table's rows all count, however many they are.
MOST_FOUND_BREAKS = 400


def face_shares(u: Array) -> Array:
    """(2, ...): what the stress at u = x / t adds to the line's value at each face, per du."""
    return np.array([4 - 6 * u, 6 * u - 2])


class Linearised:
    """A stress(x, y) as a function of y that gives (..., 2), the line's values at the two faces.

    `breaks` are the x of the stress's kinks and jumps. If they are None, they are looked for at `probes`.
    """

    def __init__(
        self, stress: Callable[[Array, Array], Array], thickness: float, breaks: Array | None, probes: Array
    ) -> None:
        if breaks is None:
            found = find_breaks(lambda x: stress(*np.broadcast_arrays(x[:, None], probes)), 0, thickness)
            breaks = found[:: 1 + len(found) // MOST_FOUND_BREAKS]
            panels = 4 * EVEN_PANELS
        else:
            panels = EVEN_PANELS
        inside = breaks[(breaks > 0) & (breaks < thickness)] / thickness
        u, du = panel_rule(np.union1d(np.linspace(0, 1, panels + 1), inside), ORDER)
        self._stress, self._x, self._shares = stress, thickness * u, (face_shares(u) * du).T

    def __call__(self, y: Array) -> Array:
        parts = np.array_split(y.reshape(-1, 1), 1 + y.size * len(self._x) // VALUES_AT_ONCE)
        faces = [self._stress(*np.broadcast_arrays(self._x, part)) @ self._shares for part in parts]
        return np.concatenate(faces).reshape(*y.shape, 2)
