"""Each quick route against the careful one."""

import tracemalloc

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given, settings
from hypothesis import strategies as st

import weightfn as wf

SAME = 5e-4
LAYOUTS = {
    "surface": (lambda a, c: wf.SurfaceCrack.many(a, c, 10, 80), [2.5, 50, 90, 140]),
    "graded": (lambda a, c: wf.SurfaceCrack.many(a, a + c, 10, modulus_ratio=2), [2.5, 90]),
    "corner": (lambda a, c: wf.CornerCrack.many(a, c, 10, 30), [2.5, 50, 87.5]),
    "cylinder": (lambda a, c: wf.CylinderCrack.many(a, c, 10, 40, "axial", "inner"), [2.5, 90]),
    "embedded": (lambda a, c: wf.EmbeddedCrack.many(a / 2, c, 10, 4), [-90, 0, 130]),
    "hole": (lambda a, c: wf.HoleCracks.many(6, 10, wf.BoreCrack.many(a, c)), [2.5, 60]),
}
sizes = st.tuples(st.floats(0.2, 6), st.floats(0.55, 2.9))


def cracks_of(name, size):
    a = size[0] * np.array([1, 0.7])
    return LAYOUTS[name][0](a, a * size[1]), LAYOUTS[name][1]


def assert_same(cracks, angles, stress, careful, size):
    many = wf.sif_many(cracks, stress, angles)
    for crack, k in zip(cracks, many):
        weights = wf.weight_function(crack, angles)
        reference, scale = weights.sif(careful, "fine"), weights.sif(size, "fine").max()
        assert np.abs([k - reference, weights.sif(stress) - reference]).max() < SAME * scale


@pytest.mark.parametrize("name", LAYOUTS)
@settings(max_examples=4)
@given(sizes, st.floats(0.01, 0.1), st.floats(0.15, 1.5))
def test_a_profile_with_a_skin_and_a_jump(name, size, skin, jump):
    x, stress = [0, skin, jump, jump, 3, 10], np.array([-600, -100, 40, 200, -50, 90])
    profile = wf.StressProfile(x, stress)
    assert_same(*cracks_of(name, size), profile, profile, wf.StressProfile(x, abs(stress)))


@pytest.mark.parametrize("name", LAYOUTS)
@settings(max_examples=3)
@given(sizes)
def test_nominal_loads_and_smooth_functions(name, size):
    cracks, angles = cracks_of(name, size)
    nominal = wf.nominal_stress(cracks, membrane=100, bending=30)
    for stress in (nominal, lambda x, y: 2 + np.cos(x / 2) + y / 30):
        assert_same(cracks, angles, stress, stress, stress)


@settings(max_examples=5)
@given(sizes, st.integers(0, 99))
def test_a_grid_with_a_skin_and_a_jump(size, seed):
    x, y = np.array([0, 0.03, 0.1, 0.6, 0.6, 2, 4, 7]), np.linspace(-18, 18, 13)
    values = np.random.default_rng(seed).normal(size=(len(x), 1)) * (1 + 0.5 * np.cos(y / 3))
    grid = wf.StressGrid(x, y, values)
    assert_same(*cracks_of("surface", size), grid, grid, wf.StressGrid(x, y, abs(values)))


def test_an_error_names_the_first_bad_crack():
    with pytest.raises(wf.InputError, match="index 2"):
        wf.SurfaceCrack.many([1, 2, 11, 12], 5, 10)
    with pytest.raises(wf.OutOfRangeError, match=r"index 1.*a/t"):
        wf.sif_many(wf.SurfaceCrack.many([1, 9.5, 9.6], 9, 10), 1, 90)


def test_a_function_that_is_not_pointwise_is_never_mixed_across_cracks():
    cracks = wf.SurfaceCrack.many([1, 2, 4], 5, 10)
    with pytest.raises(wf.InputError, match="point"):
        wf.sif_many(cracks, lambda x, y: 1 - x / x.max(), 90)


def test_a_large_batch_works_in_bounded_memory():
    cracks = wf.SurfaceCrack.many(np.linspace(1, 7, 200_000), 8, 10)
    tracemalloc.start()
    k = wf.sif_many(cracks, wf.nominal_stress(cracks, membrane=1, bending=1), [2.5, 90])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 100e6
    assert_close(k[-1], wf.sif(cracks[-1], lambda x: 2 - x / 5, [2.5, 90]), SAME)


def test_a_small_spot_is_warned_of():
    with pytest.warns(wf.AccuracyWarning, match="small spot"):
        wf.sif(
            wf.SurfaceCrack(1, 1.7, 3),
            lambda x, y: np.exp(-400 * ((x - 0.3) ** 2 + (y - 0.5) ** 2)),
            45,
            resolution="fine",
        )


@given(st.lists(st.floats(-9, 9), min_size=1, max_size=6, unique=True), st.floats(0.1, 4))
def test_plane_cracks_under_a_profile(knots, a):
    x = np.repeat(sorted([-10, *knots, 10]), 2)[1:-1]
    profile = wf.StressProfile(x, np.cos(np.arange(len(x))))
    for cracks in (wf.EdgeCrack.many([a, 2], 10), wf.CentreCrack.many([a, 2], 10)):
        alone = [wf.sif(crack, profile) for crack in cracks]
        assert np.abs(wf.sif_many(cracks, profile) - alone).max() < SAME * wf.sif(cracks[0], 1)[0]
