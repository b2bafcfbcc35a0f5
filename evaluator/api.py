"""K from weight functions."""

from collections.abc import Iterable
from itertools import groupby, islice

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Array
from .catalogue import Dataset, Folder
from .cracks import Crack, family_of
from .cracks.front import front_points
from .errors import InputError
from .methods import METHODS
from .methods.base import Prepared, WeightFunction
from .stresses.field import Stress

CRACKS_IN_HAND = 4096


def method_name(crack: Crack, method: str | None) -> str:
    family = family_of(crack)
    if not family.methods:
        raise InputError(
            f"a {family.name} crack has no weight function for stress on its face; use boundary_sif with the "
            "stresses on the block, or `weightfn solve` (weightfn.pipeline.solve)"
        )
    if method is not None and method not in family.methods:
        raise InputError(
            f"method = {method!r} does not serve a {family.name} crack; use {' or '.join(family.methods)}"
        )
    return method or family.methods[0]


def prepare(
    crack: Crack, phi_deg: ArrayLike | None, side: str | None, method: str | None, data: Folder | Dataset
) -> Prepared:
    return METHODS[method_name(crack, method)](crack, front_points(crack, phi_deg, side=side), data)


def sif(
    crack: Crack,
    stress: Stress,
    phi_deg: ArrayLike | None = None,
    *,
    y_over_t: ArrayLike | None = None,
    side: str | None = None,
    method: str | None = None,
    data: Folder | Dataset = None,
    resolution: str = "standard",
) -> Array:
    """The signed mode I K at each angle, or at each tip of a plane crack.

    `stress` acts normal to the crack plane in the uncracked body: a number, a function of (x, y), or a
    table. With no `method`, the most accurate one is used. `data` is a folder from `weightfn generate`.
    """
    chosen = METHODS[method_name(crack, method)]
    return chosen(crack, front_points(crack, phi_deg, y_over_t, side), data).sif(stress, resolution)


def weight_function(
    crack: Crack,
    phi_deg: ArrayLike | None = None,
    *,
    method: str | None = None,
    data: Folder | Dataset = None,
) -> WeightFunction:
    """The weight function of one crack at some angles, to apply to many stresses or to plot."""
    chosen = METHODS[method_name(crack, method)]
    if not issubclass(chosen, WeightFunction):
        raise InputError("slice synthesis is not linear in the stress, so it has no weight function; use sif")
    return chosen(crack, front_points(crack, phi_deg), data)


def sif_many(
    cracks: Iterable[Crack],
    stress: Stress,
    phi_deg: ArrayLike | None = None,
    *,
    side: str | None = None,
    method: str | None = None,
    data: Folder | Dataset = None,
    resolution: str = "standard",
) -> Array:
    """K, (cracks, angles), under one stress. `cracks` may be a generator; only the result grows with it."""
    if not isinstance(cracks, Iterable):
        raise InputError("sif_many takes a list or generator of cracks; use sif for one")
    blocks = []
    for _, alike in groupby(cracks, type):
        while batch := list(islice(alike, CRACKS_IN_HAND)):
            chosen = METHODS[method_name(batch[0], method)]
            k = chosen._many(batch, stress, front_points(batch[0], phi_deg, side=side), data, resolution)
            if k is None:
                k = np.array(
                    [prepare(crack, phi_deg, side, method, data).sif(stress, resolution) for crack in batch]
                )
            blocks.append(k)
    if len({block.shape[1] for block in blocks}) > 1:
        raise InputError("edge and centre cracks differ in their number of tips; give them in separate calls")
    return np.vstack(blocks) if blocks else np.empty((0, 0 if phi_deg is None else np.size(phi_deg)))
