import math

import numpy as np
import pytest
from helpers import assert_close
from scipy.special import ellipe, ellipk

import weightfn as wf
from weightfn.pipeline import solve

ANGLES = np.array([-170, -90, -30, 0, 20, 90, 130.0])
FAR = 1e4


@pytest.mark.parametrize("a_over_c", [0.1, 0.35, 0.8])
def test_far_from_the_faces_k_is_that_of_the_exact_ellipse(a_over_c):
    """Irwin (1962) for uniform stress, and Shah and Kobayashi (1971) for linear stress."""
    crack, phi, m = wf.EmbeddedCrack(1, 1 / a_over_c, math.inf, FAR), np.radians(ANGLES), 1 - a_over_c**2
    shape = math.sqrt(math.pi) * (np.sin(phi) ** 2 + a_over_c**2 * np.cos(phi) ** 2) ** 0.25
    along_a = m / ((1 + m) * ellipe(m) - (1 - m) * ellipk(m))
    along_c = m / ((2 * m - 1) * ellipe(m) + (1 - m) * ellipk(m))
    assert_close(wf.sif(crack, 1, ANGLES), shape / ellipe(m), 0.001)
    assert_close(wf.sif(crack, lambda x: x - FAR, ANGLES), shape * along_a * np.sin(phi), 0.001)
    assert_close(wf.sif(crack, lambda x, y: y / crack.c, ANGLES), shape * along_c * np.cos(phi), 0.001)


def test_the_weight_function_of_the_penny_crack():
    radius, angle = np.random.default_rng(0).random((2, 200)) * [[0.98], [2 * np.pi]]
    x, y = radius * np.sin(angle), radius * np.cos(angle)
    for phi, values in zip(
        np.radians(ANGLES),
        wf.weight_function(wf.EmbeddedCrack(1, 1, math.inf, FAR), ANGLES).values(x + FAR, y),
    ):
        exact = np.sqrt(1 - radius**2) / np.pi**1.5 / ((x - np.sin(phi)) ** 2 + (y - np.cos(phi)) ** 2)
        np.testing.assert_allclose(values, exact, rtol=0.005)


def test_the_far_half_of_the_plate_mirrors_the_near_one_smoothly():
    near, far = (wf.EmbeddedCrack(3, 6, 10, depth) for depth in (4, 6))
    k = wf.sif(near, lambda x, y: x**2 + y, ANGLES)
    assert_close(wf.sif(far, lambda x, y: (10 - x) ** 2 + y, -ANGLES), k, 1e-6)
    slopes = np.diff(wf.sif_many(wf.EmbeddedCrack.many(3, 6, 10, 5 + np.arange(-2, 3) / 200), 1, -90)[:, 0])
    assert_close(slopes, slopes.mean(), 0.05)


def test_a_profile_need_only_cover_the_crack():
    crack = wf.EmbeddedCrack(2, 5, 20, 4)
    assert_close(
        wf.sif(crack, wf.StressProfile([2, 6], [10, 30]), ANGLES),
        wf.sif(crack, lambda x: 5 * x, ANGLES),
        5e-4,
    )


def test_the_dataset_follows_a_fresh_solve():
    crack = wf.EmbeddedCrack(2, 3, 9, 2.6)
    assert_close(
        wf.sif(crack, lambda x: 5 - x, ANGLES), solve(crack, lambda x: 5 - x, ANGLES, mesh="coarse"), 0.015
    )
