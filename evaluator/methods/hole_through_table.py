"""The grid on which through cracks at a hole are tabulated. Its coordinates are part of the dataset format.

Lengths are in radii, and an edge is given by radius / its distance from the hole's axis. A crack may be
`LONGEST` long in a wide plate, and a share of its ligament in a narrow one, so an edge's axis has two pieces.
"""

import itertools

import numpy as np

from ..arrays import Array, Size
from ..catalogue import Dataset
from ..catalogue.dataset import stored_arrays
from ..catalogue.space import Ratios
from ..cracks import HoleThroughCracks
from ..cracks.hole_plate import OPPOSITE, edge_distance
from ..numerics.interpolation import barycentric_shares, barycentric_weights, require_within

KIND = "hole_through"
LONGEST, OF_THE_LIGAMENT, NEAREST_EDGE = 20.0, 0.9, 0.6667
NARROW_FROM = OF_THE_LIGAMENT / (LONGEST + OF_THE_LIGAMENT)
RANGES = {
    f"{which}{name}": [0.0, most]
    for name, most in {"length/radius": LONGEST, "length/ligament": OF_THE_LIGAMENT}.items()
    for which in ("", "other_")
} | {"radius/edge": [0.0, NEAREST_EDGE], "radius/other_edge": [0.0, NEAREST_EDGE]}


def through_ratios(crack: HoleThroughCracks, side: str) -> Ratios:
    ratios = {}
    for which, own in (("", side), ("other_", OPPOSITE[side])):
        length, edge = getattr(crack, own), edge_distance(crack, own)
        ratios[f"radius/{which}edge"] = crack.radius / edge
        ratios[f"{which}length/radius"] = length / crack.radius
        ratios[f"{which}length/ligament"] = length / (edge - crack.radius)
    return ratios


class Stretch:
    """From `low` to `high`, evenly in log((value + near) / (far - value)), which opens out both ends."""

    def __init__(self, low: float, high: float, near: float, far: float) -> None:
        self._near, self._per_far = near, 1 / far
        self._first, self._last = self._log(low), self._log(high)

    def _log(self, value: Size) -> Size:
        return np.log((value + self._near) / (1 - value * self._per_far))

    def share(self, value: float) -> float:
        return float((self._log(value) - self._first) / (self._last - self._first))

    def value(self, share: float) -> float:
        stretched = np.exp(self._first + share * (self._last - self._first))
        return float((stretched - self._near) / (1 + stretched * self._per_far))


EDGE_PIECES = Stretch(0, NARROW_FROM, 0.01, 0.055), Stretch(NARROW_FROM, NEAREST_EDGE, 0, 1)


def lengths_beside(edge: float) -> Stretch:
    ligament = (1 - edge) / edge if edge else np.inf
    return Stretch(0, min(LONGEST, OF_THE_LIGAMENT * ligament), 0.4, ligament)


def other_crack_trend(length: Size) -> Size:
    """How the stress that a crack leaves across the hole grows with its length."""
    return length**2 / (1 + length) ** 1.5


class ThroughTable:
    """`values` is (edge, other edge, length, other length, own or other face, 1 + terms).

    The last axis holds the logarithm of an amplitude, and then the correction over that amplitude.
    """

    def __init__(self, dataset: Dataset) -> None:
        arrays = stored_arrays(dataset)
        self._ranges, self._owner = dataset.ranges, str(dataset)
        self._axes = [
            (arrays[name], barycentric_weights(arrays[name])) for name in ("wide", "narrow", "length")
        ]
        pieces = slice(len(arrays["wide"])), slice(len(arrays["wide"]) - 1, None)
        self._blocks = {
            (own, other): np.ascontiguousarray(arrays["values"][pieces[own], pieces[other]], np.float32)
            for own, other in itertools.product((0, 1), repeat=2)
        }

    def _shares(self, axis: int, share: float) -> Array:
        return barycentric_shares(*self._axes[axis], np.array([share]))[0]

    def corrections(self, ratios: Ratios) -> dict[str, Array]:
        """(terms,) for the tip's own face, and for the other crack's if there is one."""
        for axis, value in ratios.items():
            low, high = self._ranges[axis]
            require_within(axis, value, low, high, self._owner)
        edges = ratios["radius/edge"], ratios["radius/other_edge"]
        lengths = ratios["length/radius"], ratios["other_length/radius"]
        own, other = pieces = [int(edge > NARROW_FROM) for edge in edges]
        by_edges = np.outer(*(self._shares(p, EDGE_PIECES[p].share(edge)) for p, edge in zip(pieces, edges)))
        by_lengths = np.outer(
            *(self._shares(2, lengths_beside(e).share(size)) for e, size in zip(edges, lengths))
        )
        block = self._blocks[own, other]
        at_edges = by_edges.ravel().astype(np.float32) @ block.reshape(by_edges.size, -1)
        faces = (by_lengths.ravel() @ at_edges.reshape(by_lengths.size, -1)).reshape(2, -1)
        on_own, on_other = np.exp(faces[:, :1]) * faces[:, 1:]
        return (
            {"own": on_own, "other": on_other * other_crack_trend(lengths[1])}
            if lengths[1]
            else {"own": on_own}
        )


def read_table(dataset: Dataset) -> ThroughTable:
    return ThroughTable(dataset)
