"""Slender surface cracks, from a/c = 1/16 down to the long crack."""

import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given, settings
from hypothesis import strategies as st

import weightfn as wf
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.presets import PRESETS
from weightfn.pipeline import solve
from weightfn.solving.choice import analysis_of

PHI = [2.5, 25, 60, 90, 150]
BODIES = {
    "plate": wf.SurfaceCrack(1, 5, 8),
    "axial, outside": wf.CylinderCrack(1, 5, 8, 297, "axial", "outer"),
    "axial, inside": wf.CylinderCrack(1, 5, 8, 40, "axial", "inner"),
}


def weld(x, y):
    return np.cos(2 * np.pi * x)


def test_a_slender_crack_meets_a_separate_fe_code():
    crack = wf.CylinderCrack(0.45, 12, 1, 30, "axial", "outer")
    for stress, reference in ((1, [1.10309, 1.65175, 2.49859]), (weld, [0.7392, 0.59277, 0.29213])):
        share = 0.01 if stress == 1 else 0.02  # 1% of the K that the weld's absolute value gives
        assert_close(wf.sif(crack, stress, [25, 45, 90]), reference, share)
        assert_close(solve(crack, stress, [25, 45, 90], mesh="coarse"), reference, share)


def test_the_stretched_mesh_meets_the_plain_one():
    stout, slender = (wf.CylinderCrack(1, c, 1.6, 30, "circumferential", "inner") for c in (20, 20.001))
    assert_close(*(solve(one, lambda x, y: 1 + y / 30, PHI, mesh="coarse") for one in (slender, stout)), 0.01)


def test_the_long_cells_of_a_deep_crack_do_not_lock():
    crack = wf.CylinderCrack(1, 190, 1.17, 440, "circumferential", "outer")
    phi, finer = np.arange(40, 91, 5), replace(PRESETS["coarse"], front_cells=18)
    usual, close = (
        analysis_of(crack, preset, 0.3).k([lambda x, y: np.exp(-((y / 60) ** 2) - x)], FrontPoints(phi))
        for preset in (PRESETS["coarse"], finer)
    )
    assert_close(usual, close, 0.003)


def test_each_point_of_an_endless_front_is_the_tip_of_a_long_crack():
    phi = [5, 25, 60, 90]
    long = [wf.sif(wf.EdgeCrack(math.sin(math.radians(angle)), 5), 1)[0] for angle in phi]
    assert_close(solve(wf.SurfaceCrack(1, 1000, 5), 1, phi, mesh="coarse"), long, 0.012)
    assert_close(wf.sif(wf.SurfaceCrack(1, 1e7, 5), 1, phi), long, 0.005)


@pytest.mark.parametrize("name", BODIES)
@pytest.mark.parametrize("a", [0.4, 2.48, 5, 6, 7.2])
def test_k_rises_with_length_to_the_long_cracks(name, a):
    crack, dip = replace(BODIES[name], a=a), 0.001 if name == "plate" else 0.004
    k = wf.sif_many([replace(crack, c=c) for c in a * np.geomspace(1, 1e9, 150)], 1, 90)[:, 0]
    assert (k > (1 - dip) * np.maximum.accumulate(k)).all()
    assert_close(k[-1:], wf.sif(replace(crack, c=math.inf), 1, 90), 0.003)


@pytest.mark.parametrize("surface", ["inner", "outer"])
@pytest.mark.parametrize(("a", "radius"), [(0.78, 78), (0.8, 40), (0.82, 117), (0.77, 166)])
def test_a_deep_crack_in_a_thin_pipe_does_not_overshoot_the_long_crack(a, radius, surface):
    k = wf.sif_many(wf.CylinderCrack.many(a, np.geomspace(100, 1e6, 30), 1, radius, "axial", surface), 1, 90)
    assert k.max() < 1.01 * wf.sif(wf.CylinderCrack(a, math.inf, 1, radius, "axial", surface), 1, 90)[0]


def test_a_plates_k_has_no_jump_where_its_grid_ends():
    before, after = (wf.SurfaceCrack(1, 16 * share, 1.4, 90) for share in (1 - 1e-7, 1 + 1e-7))
    assert_close(wf.sif(after, weld, PHI), wf.sif(before, weld, PHI), 1e-5)


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    st.sampled_from(list(BODIES)),
    st.lists(st.tuples(st.floats(0.1, 7), st.floats(2, 9)), min_size=2, max_size=4),
)
def test_every_route_gives_one_k(name, sizes):
    cracks = [replace(BODIES[name], a=a, c=a * math.exp(stretch)) for a, stretch in sizes]
    for stress in (2, lambda x, y: np.cos(x / 3), wf.StressProfile([0, 0.3, 8], [5, 1, 2])):
        for crack, k in zip(cracks, wf.sif_many(cracks, stress, PHI)):
            assert_close(k, wf.sif(crack, stress, PHI, resolution="fine"), 2e-3)


def test_a_narrow_band_across_a_slender_crack_is_warned_of():
    crack = wf.CylinderCrack(4, 400, 8, 297, "axial", "outer")
    with pytest.warns(wf.AccuracyWarning, match="sharply along"):
        wf.sif(crack, lambda x, y: 1 + np.exp(-((y / 30) ** 2)), 90)


@pytest.mark.filterwarnings("ignore:the crack runs more than half way")
@pytest.mark.parametrize(("c", "surface"), [(5.9, "outer"), (4.2, "outer"), (2.9, "inner")])
def test_a_thick_pipe_cracked_far_around_gets_a_safe_value_that_says_so(c, surface):
    crack = wf.CylinderCrack(0.9, c, 1, 1, "circumferential", surface)
    load = wf.nominal_stress(crack, global_bending=1)
    with pytest.warns(wf.AccuracyWarning, match="safe side"):
        k = wf.sif(crack, load, 90)
    assert 1 < k / solve(crack, load, 90, mesh="coarse") < 1.3
    short = replace(crack, c=1.0)
    for stress in (2, lambda x, y: np.cos(x + y / 9), wf.StressProfile([0, 0.3, 1], [5, 1, 2])):
        each = [wf.sif(one, stress, PHI, resolution="fine") for one in (short, crack)]
        assert_close(wf.sif_many([short, crack], stress, PHI), each, 2e-3)
        assert_close(wf.sif(crack, stress, PHI), each[1], 2e-3)


@pytest.mark.filterwarnings("ignore:the crack runs more than half way")
def test_k_has_no_jump_half_way_around():
    before, after = (
        wf.CylinderCrack(0.8, math.pi * share, 1, 1, "circumferential", "outer") for share in (1, 1 + 1e-6)
    )
    assert_close(wf.sif(after, weld, PHI), wf.sif(before, weld, PHI), 1e-4)
