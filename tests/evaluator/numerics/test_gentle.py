"""The dense points that serve a gentle table, against the integral that follows each of its kinks."""

import numpy as np
from helpers import assert_close
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import weightfn as wf
from weightfn.methods.full.gentle import gentle_k

CRACKS = [
    (wf.SurfaceCrack(3, 5, 10), [2.5, 90, 150]),
    (wf.CornerCrack(4, 3, 10, 20), [2.5, 60]),
    (wf.EmbeddedCrack(2, 4, 10, 4), [-90, 20]),
    (wf.CylinderCrack(4, 9, 10, 50, "circumferential", "inner"), [10, 90]),
]


@settings(max_examples=12)
@given(st.sampled_from(CRACKS), st.integers(0, 999), st.booleans())
def test_a_gentle_table_has_the_k_of_its_kinks(case, seed, is_scattered):
    (crack, angles), rng = case, np.random.default_rng(seed)
    x, y = np.linspace(0, 10, rng.integers(30, 70)), np.linspace(-10, 10, rng.integers(30, 70))
    across, along = np.meshgrid(x, y, indexing="ij")
    if is_scattered:
        across[1:-1] += rng.uniform(-0.3, 0.3, across[1:-1].shape) * x[1]
    values = np.cos(across / rng.uniform(2, 6) + along / rng.uniform(4, 20) + rng.uniform(0, 7))
    table = (
        wf.StressPoints(across.ravel(), along.ravel(), values.ravel())
        if is_scattered
        else wf.StressGrid(x, y, values)
    )
    weights = wf.weight_function(crack, angles)
    assume((quick := gentle_k(weights._faces[0], table)) is not None)
    scale = weights.sif(1).max()
    assert_close(scale + quick[:, 0] - weights.sif(table, "fine"), scale, 5e-4)
