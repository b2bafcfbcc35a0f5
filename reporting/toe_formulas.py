"""Published factors Mk at a weld toe, beside our own values."""

from contextlib import suppress

import numpy as np

from weightfn.api import sif
from weightfn.arrays import Array
from weightfn.catalogue import Dataset
from weightfn.cracks import WeldToeCrack
from weightfn.cracks.front import front_points
from weightfn.errors import InputError
from weightfn.pipeline.studies.builtin import published
from weightfn.stresses.nominal import nominal_stress

from .comparisons import Rows, beside
from .magnification import magnification

LOADS = ("membrane", "bending")


def deepest_mk(crack: WeldToeCrack, dataset: Dataset) -> Array:
    """Under each of LOADS."""
    loads = [nominal_stress(crack, data=dataset, **{name: 1.0}) for name in LOADS]
    k = np.array([sif(crack, load, 90, data=dataset) for load in loads])
    return magnification(crack, loads, front_points(crack, 90), k, None)[0][:, 0]


def compared(dataset: Dataset) -> Rows:
    """Bowness and Lee's (2000) equations for a sharp toe of 45 degrees, without BS 7910's floor of 1."""
    rows = []
    for row in published("bowness_lee_mk"):
        keys = {axis: float(row[axis]) for axis in ("a/c", "a/t", "footprint/t")}
        a_over_c, a, footprint = keys.values()
        with suppress(InputError):
            for load, ours in zip(
                LOADS, deepest_mk(WeldToeCrack(a, a / a_over_c, 1, footprint, 45), dataset)
            ):
                theirs = float(row[load])
                rows.append(beside(keys | {"load": load}, "Bowness and Lee", theirs, ours, theirs))
    return rows
