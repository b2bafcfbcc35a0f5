"""A doubt about the stress that is given for a crack at a sharp notch, such as a weld's toe."""

import numpy as np

from weightfn.errors import InputError, InputWarning, collected_warnings, warn
from weightfn.stresses.term import Stress
from weightfn.stresses.weld_toe import ToeStress

from .load_case import STEADY
from .loaded_cracks import LoadedCracks

# Over the thickness: just below the notch, and two depths at which its peak has mostly died away.
DEPTHS = np.array([1e-3, 0.1, 0.2])
# A stress that stays this close to a straight line through those depths has no peak.
STRAIGHT = 0.05


def _is_straight(stress: Stress, loaded: LoadedCracks, row: int) -> bool:
    if any(isinstance(term, ToeStress) for _, term in stress.terms):
        return False
    crack = loaded.cracks[row]
    x = DEPTHS * loaded.family.depths(crack)[1]
    try:
        with collected_warnings():
            values = stress.of_bodies(int(loaded.ids[row])).on(crack)(x, 0 * x)
    except InputError:  # a table that ends so near the notch was made for it
        return False
    return bool(abs(values[0] - 2 * values[1] + values[2]) < STRAIGHT * np.abs(values).max())


def warn_if_no_concentration(loaded: LoadedCracks, row: int = 0) -> None:
    """A shell model's stress is a nominal one, and is easily given as the joint's own."""
    if not loaded.family.has_singular_mouth:
        return
    loads = [own.faces[0] for own in loaded.case.channels if own.column != STEADY and not own.is_secondary]
    if loads and all(_is_straight(stress, loaded, row) for stress in loads):
        warn(
            "the load's stress has no peak at the toe, and is taken as it is; if it is a nominal or a "
            "linearised stress, K is far too low, so give it as --membrane and --bending (nominal_stress)",
            InputWarning,
            topic="no concentration",
        )
