"""Mk: a crack's K over that of the same crack in a plain plate, under the same loads."""

from collections.abc import Sequence

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue import Dataset, Folder, holds_kind
from weightfn.cracks import Crack, family_of
from weightfn.cracks.front import FrontPoints
from weightfn.errors import InputError, collected_warnings
from weightfn.methods import METHODS, method_name
from weightfn.stresses.load import Load
from weightfn.stresses.term import Stress, StressLike, as_stress


def _on_plate(stress: StressLike, plate: Crack) -> Stress:
    """A nominal load loses its concentration, and any other stress stays as it is."""
    terms = as_stress(stress).terms
    return Stress(tuple((f, term.in_body_of(plate) if isinstance(term, Load) else term) for f, term in terms))


def magnification(
    crack: Crack, stresses: Sequence[StressLike], front: FrontPoints, k: Array, data: Folder | Dataset
) -> tuple[Array, list[Dataset]]:
    """For K (stresses, front points); with the plate's datasets. It is NaN where the plate has no K."""
    plate = family_of(crack).plain(crack)
    method = METHODS[method_name(plate, None)]
    is_own = data is not None and all(holds_kind(kind, data) for kind in method._kinds(plate, ""))
    try:
        with collected_warnings():  # the same were told of the crack itself
            weights = method(plate, front, data if is_own else None)
            plain = np.array([weights.sif(_on_plate(stress, plate)) for stress in stresses])
    except InputError:
        return np.full(k.shape, np.nan), []
    return k / np.where(plain == 0, np.nan, plain), list(weights.datasets.values())
