"""A stage's cracks, from where they start to the first stop condition that each meets.

Whole blocks are taken by their mean rate, for as long as the order of their cycles cannot matter. The rest
are followed in order.
"""

import numpy as np

from weightfn.arrays import Array

from ..rates import GrowthRates
from ..stop_conditions import StopConditions
from .block_means import by_block_means
from .ends import Ends, Path
from .in_order import in_order

# The mean can misplace an end by one block, which in this many is a quarter of one per cent. With
# retardation it errs in every block too, by about that block's growth.
MANY_BLOCKS, MANY_RETARDED_BLOCKS = 400, 1000


def integrate(rates: GrowthRates, stops: StopConditions, rows: Array, start: Ends, path: Path) -> Ends:
    """For cracks that meet no condition as they start."""
    block, most = rates.spectrum.block, stops.most_cycles_of(rows)
    if rates.spectrum.is_constant:
        return by_block_means(rates, stops, rows, start, most, path)[0]
    ends = Ends(start.state.copy(), start.cycles.copy(), np.full(len(rows), stops.cycles))

    def going(among: Array) -> Array:
        return among[(ends.condition[among] == stops.cycles) & (ends.cycles[among] < most[among])]

    zones = np.zeros((len(rows), rates.loaded.points, 2))

    def follow(own: Array, until: Array) -> None:
        if len(own):
            until = np.minimum(until, most[own])
            reached, zones[own] = in_order(rates, stops, rows[own], ends.some(own), until, zones[own], path)
            ends.put(own, reached)

    left, many = np.arange(len(rows)), MANY_RETARDED_BLOCKS if rates.problem.retardation else MANY_BLOCKS
    if rates.problem.retardation:  # no overload retards before it has come
        follow(left, ends.cycles + block)
    while len(left := going(left)):
        now, steps = ends.some(left), len(path)
        mean, quick_from = by_block_means(rates, stops, rows[left], now, most[left], path)
        holds = (mean.cycles >= many * block) | (mean.condition == stops.arrest) | (mean.cycles == now.cycles)
        ends.put(left[holds], mean.some(holds))
        if holds.all():
            break
        del path[steps:]
        left, now, last = left[~holds], now.some(~holds), mean.cycles[~holds]
        blocks = np.floor((np.minimum(quick_from[~holds], last - block / 4) - now.cycles) / block)
        if (early := blocks > 0).any():
            until, zones[left[early]] = now.cycles[early] + block * blocks[early], np.nan
            ends.put(
                left[early], by_block_means(rates, stops, rows[left[early]], now.some(early), until, path)[0]
            )
        is_going = np.isin(left, going(left))
        follow(left[is_going], last[is_going] + 2 * block)
    return ends
