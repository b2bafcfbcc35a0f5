"""One step of Dormand and Prince (1980) for many cracks at once; SciPy takes one system at a time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array

STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
# What Hermite's cubic lacks at the middle of a step, over 1/16 (Hairer, Norsett and Wanner, 1993).
_BULGE = np.array(
    [
        -12715105075 / 11282082432,
        0,
        87487479700 / 32700410799,
        -10690763975 / 1880347072,
        701980252875 / 199316789632,
        -1453857185 / 822651844,
        69997945 / 29380423,
    ]
)
# Times a value at the stages that lie at 0, 0.3, 0.8 and 1 of a step, this gives what no parabola explains.
STRAY = np.array([-1 / 4, 0, 4 / 7, -3 / 4, 0, 0, 3 / 7])
# The jumps of a block's many levels may fit a parabola by chance. So these give what the cubic through those
# four stages does not explain of the two at 0.2 and 8/9.
FURTHER_STRAYS = np.array(
    [
        [-1 / 5, 1, -32 / 35, 1 / 5, 0, 0, -3 / 35],
        [-53 / 2187, 0, 1280 / 15309, -530 / 729, 1, 0, -1696 / 5103],
    ]
)


def combined(weights: ArrayLike, slopes: Array) -> Array:
    """Of slopes (stages, cracks, sizes + 1)."""
    return np.dot(weights, slopes.reshape(len(slopes), -1)).reshape(slopes.shape[1:])


class Step(NamedTuple):
    """`start` and `end` are (cracks, sizes + 1): the state, and then the cycles."""

    start: Array
    end: Array
    slopes: Array  # (stages, cracks, sizes + 1), times the step's length
    k_ratios: Array  # (stages, cracks): the largest K over the toughness
    rates: list[Array]  # for each stage, (cracks, points)

    def at(self, which: Array, share: Array) -> Array:
        start, slopes, t = self.start[which], self.slopes[:, which], share[:, None]
        rise, bulge = self.end[which] - start, combined(_BULGE, slopes)
        bend = (1 - t) * (slopes[0] - rise) + t * (rise - slopes[-1]) + t * (1 - t) * bulge
        return start + t * (rise + (1 - t) * bend)

    def stray_of_points(self) -> Array:
        """What no parabola explains of each point's share of the growth, summed so that no jumps cancel."""
        shares = (w / own.sum(axis=1, keepdims=True) * own for w, own in zip(STRAY, self.rates) if w)
        return np.nan_to_num(np.abs(sum(shares)).sum(axis=1))
