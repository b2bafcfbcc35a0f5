"""K from weight functions."""

from collections.abc import Iterable, Sized

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .batches import Batch, batches
from .catalogue import Dataset, Folder
from .catalogue.parts import in_its_part, opened_for
from .cracks import Crack
from .cracks.front import front_points
from .cracks.many import CrackArray
from .errors import InputError, each_warning_once
from .methods import METHODS, method_name
from .methods.base import WeightFunction
from .methods.ways_out import with_ways_out
from .stresses.term import StressLike, as_stress

# These bound the memory of a call, whatever its size.
CRACKS_IN_HAND, LISTED_IN_HAND, VALUES_IN_HAND, POINTS_IN_HAND = 2**18, 2**15, 2**19, 512


def sif(
    crack: Crack,
    stress: StressLike,
    phi_deg: ArrayLike | None = None,
    *,
    y_over_t: ArrayLike | None = None,
    side: str | None = None,
    method: str | None = None,
    data: Folder | Dataset = None,
    resolution: str = "standard",
) -> Array:
    """The signed mode I K at each angle, or at each tip of a plane crack.

    `stress` acts normal to the crack plane in the uncracked body: a number, a function of x or of (x, y), a
    table, or a sum. With no `method`, the most accurate one is used. `data` is a folder from
    `weightfn generate`.
    """
    opened = opened_for(crack, data)
    crack = in_its_part(crack, opened)
    chosen, front = METHODS[method_name(crack, method, data)], front_points(crack, phi_deg, y_over_t, side)
    with each_warning_once(), with_ways_out(crack, data, method):
        parts = front.in_parts(POINTS_IN_HAND)
        return np.concatenate([chosen(crack, part, opened).sif(stress, resolution) for part in parts])


def weight_function(
    crack: Crack,
    phi_deg: ArrayLike | None = None,
    *,
    side: str | None = None,
    method: str | None = None,
    data: Folder | Dataset = None,
) -> WeightFunction:
    """The weight function of one crack at some angles, to apply to many stresses or to plot."""
    crack = in_its_part(crack, data)
    chosen = METHODS[method_name(crack, method, data)]
    if not issubclass(chosen, WeightFunction):
        raise InputError("slice synthesis is not linear in the stress, so it has no weight function; use sif")
    with with_ways_out(crack, data, method):
        prepared = chosen(crack, front_points(crack, phi_deg, side=side), data)
        prepared._require_covered()
    return prepared


def sif_many(
    cracks: Iterable[Crack],
    stress: StressLike,
    phi_deg: ArrayLike | None = None,
    *,
    side: str | None = None,
    method: str | None = None,
    data: Folder | Dataset = None,
    resolution: str = "standard",
) -> Array:
    """K, (cracks, angles), under one stress. `cracks` is a list, a generator, or from a class's `many`.

    A large batch in one body is interpolated from a few of its cracks, to 0.1% of the largest K on a front.
    """
    if not isinstance(cracks, Iterable):
        raise InputError("sif_many takes a list or generator of cracks; use sif for one")
    if isinstance(cracks, CrackArray):
        cracks._require_sound()  # its arrays are the user's to edit
    total, count = as_stress(stress), len(cracks) if isinstance(cracks, Sized) else -1
    for term in (term for _, term in total.terms if term.body_count not in (None, count)):
        raise InputError(f"this stress was made for {term.body_count} bodies, so give it those same cracks")
    batch = Batch(total, phi_deg, side, method, data, resolution)
    points = 0 if phi_deg is None else np.size(phi_deg)
    blocks, done = [], 0
    with each_warning_once():
        most = CRACKS_IN_HAND if isinstance(cracks, CrackArray) else LISTED_IN_HAND
        for alike in batches(cracks, min(most, 1 + VALUES_IN_HAND // max(points, 1))):
            blocks.append(batch.k(alike, done + np.arange(len(alike))))
            done += len(alike)
    if len({block.shape[1] for block in blocks}) > 1:
        raise InputError("edge and centre cracks differ in their number of tips; give them in separate calls")
    return np.vstack(blocks) if blocks else np.empty((0, points))
