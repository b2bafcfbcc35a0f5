"""Li's Pi from three reference loads, and their response surfaces."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import KFold
from sklearn.preprocessing import PolynomialFeatures

from weightfn.arrays import Array
from weightfn.methods.li2022 import PI_COLUMNS, TIPS, polar_rule
from weightfn.stresses.expression import parse_stress

REFERENCE_LOADS = ("1", "1 - y/a", "1 - x/a")
FOLDS = 10


def basic_integrals(loads: Iterable[str]) -> Array:
    """(tips, loads, 4) for a = 1: K is the first, plus Pi times the others."""
    stresses = [parse_stress(load, {"a": 1, "c": 1}) for load in loads]
    return np.array(
        [[weights @ stress(xi, eta) for stress in stresses] for xi, eta, weights in map(polar_rule, TIPS)]
    )


def solve_pi(k: Array) -> Array:
    """(cracks, tips, 3) from K (cracks, tips, reference loads)."""
    basic = basic_integrals(REFERENCE_LOADS)
    return np.linalg.solve(basic[..., 1:], (k - basic[..., 0])[..., None])[..., 0]


def k_from_pi(pi: Array, basic: Array) -> Array:
    """(cracks, tips, loads)"""
    return basic[..., 0] + np.einsum("tlj,ctj->ctl", basic[..., 1:], pi)


def pi_table(points: Array, k: Array) -> pd.DataFrame:
    return pd.DataFrame(
        np.hstack([points, solve_pi(k).reshape(-1, 6)]), columns=["psi", "omega", *PI_COLUMNS]
    )


class Surfaces:
    """Polynomials in psi and omega, weighted so that it is K's relative error that is least."""

    def __init__(self, points: Array, k: Array, degree: int) -> None:
        self._features = PolynomialFeatures(degree).fit(points)
        self._model = LinearRegression(fit_intercept=False, tol=1e-14).fit(
            self._features.transform(points),
            solve_pi(k).reshape(-1, 6),
            sample_weight=k[..., 0].mean(axis=1) ** -2,
        )

    def pi(self, points: Array) -> Array:
        return self._model.predict(self._features.transform(points)).reshape(-1, 2, 3)

    def errors(self, points: Array, k: Array) -> Array:
        """Under the reference loads, over each load's larger K."""
        return (k_from_pi(self.pi(points), basic_integrals(REFERENCE_LOADS)) - k) / k.max(
            axis=1, keepdims=True
        )

    def table(self) -> pd.DataFrame:
        """In the layout of the paper's Table 3."""
        powers = pd.DataFrame(self._features.powers_, columns=["psi_power", "omega_power"])
        table = powers.join(pd.DataFrame(self._model.coef_.T, columns=PI_COLUMNS))
        return table.iloc[np.lexsort((powers.omega_power, powers.max(axis=1), powers.sum(axis=1)))]


def cross_validate(points: Array, k: Array, degree: int) -> Array:
    if len(points) < 2:
        return np.zeros(1)
    folds = KFold(min(FOLDS, len(points)), shuffle=True, random_state=0).split(points)
    return np.concatenate(
        [Surfaces(points[fit], k[fit], degree).errors(points[out], k[out]) for fit, out in folds]
    )
