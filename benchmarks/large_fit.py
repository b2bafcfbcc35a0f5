"""Fitting 2,000 geometries on six axes, of a made-up smooth function as wide as a real crack's results."""

import resource
import time

import numpy as np

from weightfn.catalogue.scattered_table import ScatteredTable
from weightfn.fitting.scattered import Samples, ScatteredFit

SOLVES, AXES, FRONT, TERMS, MODES = 2000, 6, 28, 90, 30
rng = np.random.default_rng(0)
waves, phases = rng.normal(size=(AXES, MODES)), rng.uniform(0, 6, MODES)
shapes = rng.normal(size=(MODES, FRONT * TERMS)) * 0.3 * 0.8 ** np.arange(MODES)[:, None]


def made_up(points):
    amplitude = np.exp(points @ np.linspace(0.2, 1, AXES))
    values = (1 + np.sin(points @ waves + phases) @ shapes).reshape(-1, FRONT, TERMS)
    return values * amplitude[:, None, None], amplitude


known, fresh = rng.random((SOLVES, AXES)), rng.random((200, AXES))
values, amplitude = made_up(known)
front, probes = ("phi", np.linspace(2.5, 90, FRONT)), np.eye(TERMS, 12)
start = time.perf_counter()
fit = ScatteredFit(
    Samples(known, np.zeros(SOLVES), values, amplitude, probes, amplitude[:, None, None], 1, front)
)
estimate, table = fit.expected_errors(fresh).max(), ScatteredTable(fit.arrays("made_up"), "made_up", "")
seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
values, amplitude = made_up(fresh)
error = np.abs(
    (table.values(table.locate(list(fresh.T)), 90) - values[:, -1]) @ probes / amplitude[:, None]
).max()
print(f"{seconds:.0f} s and {peak:.2f} GB")
print(f"worst error at 200 fresh points: {error:.2%}, estimated at {estimate:.2%}")
