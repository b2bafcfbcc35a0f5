"""Calibrating slice synthesis against 3D solves."""

from dataclasses import asdict, dataclass, fields
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from weightfn.arrays import Array
from weightfn.cracks import HoleCracks
from weightfn.methods.xu2023 import RESOLUTIONS, Calibration, Slices, gain, slice_stress
from weightfn.numerics.quadrature import NO_BREAKS
from weightfn.stresses.expression import crack_symbols, parse_stress

# The first parameters set the restraint, and need a new synthesis when they change.
RESTRAINT_PARAMETERS = 3
# A weak pull toward zero, which holds a parameter that a small study has no crack for.
RIDGE = 0.02


@dataclass(frozen=True, eq=False)
class Sample:
    """FE results on the right crack of a hole."""

    hole: HoleCracks
    degrees: Array
    loads: tuple[str, ...]
    k: Array  # (angles, loads)
    scale: Array  # (loads,)


def calibrate(slices: Slices, samples: list[Sample]) -> Calibration:
    stresses = [
        [slice_stress(s.hole, parse_stress(load, crack_symbols(s.hole))) for load in s.loads] for s in samples
    ]
    direct = []
    for sample, loads in zip(samples, stresses):
        synthesis = slices.synthesis(sample.hole, Calibration(), RESOLUTIONS[0])
        direct.append([synthesis.direct_k(0, np.radians(sample.degrees), load, NO_BREAKS) for load in loads])

    @cache
    def synthesised(*restraint: float) -> list[Array]:
        results = []
        for sample, loads, known in zip(samples, stresses, direct):
            synthesis = slices.synthesis(sample.hole, Calibration(*restraint), RESOLUTIONS[0])
            results.append(
                np.array([synthesis.k(0, np.radians(sample.degrees), *pair) for pair in zip(loads, known)]).T
            )
        return results

    def residuals(parameters: Array) -> Array:
        fit, plain = Calibration(*parameters), synthesised(*parameters[:RESTRAINT_PARAMETERS])
        errors = [
            (k * gain(s.hole, "right", s.degrees, fit)[:, None] - s.k) / s.scale
            for s, k in zip(samples, plain)
        ]
        return np.append(errors, RIDGE * parameters)

    found = least_squares(residuals, np.zeros(len(fields(Calibration))), ftol=1e-6, xtol=1e-4)
    return Calibration(*found.x.round(4).tolist())


def calibration_table(fit: Calibration) -> pd.DataFrame:
    return pd.DataFrame(asdict(fit).items(), columns=["parameter", "value"])
