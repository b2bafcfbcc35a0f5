"""Published formulas for through-wall cracks in thin pipes, beside our own values.

Each gives F = K / (S sqrt(pi c)) in the middle of the wall, where R and c are measured.
"""

import itertools
import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from weightfn.api import sif
from weightfn.arrays import Fields
from weightfn.catalogue import Dataset
from weightfn.cracks import ThroughWallCrack
from weightfn.errors import OutOfRangeError
from weightfn.methods.through_wall_form import WALL_FORMS
from weightfn.stresses.nominal import nominal_stress

from .comparisons import Rows, beside

RADII = (5.0, 10.0, 20.0)  # R / t, over which Zahoor's formulas hold


def folias(bulging: float) -> float:
    """Folias's factor, in the form of Kiefner et al. (1973). `bulging` is c / sqrt(R t)."""
    return math.sqrt(1 + 1.255 * bulging**2 - 0.0135 * bulging**4)


def zahoor_axial(bulging: float) -> float:
    """Zahoor (1989), for c / sqrt(R t) up to 5."""
    return float(np.polyval([-0.0023487, 0.038154, -0.2327, 0.64856, 0.072449, 1], bulging))


def zahoor_circumferential(radius: float, half_angle: float, load: str) -> float:
    """Zahoor (1989), under tension or under a beam's bending stress at R. The angle is in radians."""
    shell = (0.125 * radius - 0.25 if radius <= 10 else 0.4 * radius - 3) ** 0.25
    first, second = (5.3303, 18.773) if load == "membrane" else (4.5967, 2.6422)
    return float(
        1 + shell * (first * (half_angle / math.pi) ** 1.5 + second * (half_angle / math.pi) ** 4.24)
    )


def _cases(direction: str) -> Iterator[tuple[Fields, float, float]]:
    """Each one's keys, its c / t and the formula's F."""
    if direction == "axial":
        for (name, formula), radius, bulging in itertools.product(
            (("Folias", folias), ("Zahoor", zahoor_axial)), (*RADII, 100.0), (0.5, 1, 2, 3, 4, 5)
        ):
            keys = {"source": name, "load": "membrane", "R/t": radius, "c/sqrt(R t)": bulging}
            yield keys, bulging * math.sqrt(radius), formula(bulging)
        return
    for load, radius, degrees in itertools.product(("membrane", "global_bending"), RADII, range(15, 91, 15)):
        keys, angle = (
            {"source": "Zahoor", "load": load, "R/t": radius, "half angle": degrees},
            math.radians(degrees),
        )
        yield keys, angle * radius, zahoor_circumferential(radius, angle, load)


def compared(dataset: Dataset) -> Rows:
    (direction,), rows = (name for name, form in WALL_FORMS.items() if form.kind == dataset.kind), []
    for keys, c, theirs in _cases(direction):
        radius, load = keys["R/t"], keys["load"]
        crack = ThroughWallCrack(
            c if direction == "axial" else c * (1 - 0.5 / radius), 1, radius - 0.5, direction
        )
        # Our beam stress is that at the outer radius.
        stress = nominal_stress(crack, data=None, **{load: 1 if load == "membrane" else 1 + 0.5 / radius})
        with suppress(OutOfRangeError):
            ours = sif(crack, stress, data=dataset).mean() / math.sqrt(math.pi * c)
            rows.append(beside(keys, "formula", round(theirs, 3), ours, theirs))
    return rows
