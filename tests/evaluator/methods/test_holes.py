import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close, copy_of, k_column

import weightfn as wf
from weightfn.pipeline import solve

CORNER, INNER = wf.BoreCrack(2, 3), wf.BoreCrack(1, 1.5, 4)


def uneven(x, y):
    return (1 + x / 6) * (3 / y) ** 2 + y / 20


def test_a_cold_expanded_hole(run):
    stress = "-400+707*log(y/R)+130*(1+0.5*(R/y)^2+1.5*(R/y)^4)"
    line = "sif hole --radius 3 --thickness 6 --a 1 --c 2.5 --phi 10 20 45 --format csv --stress"
    assert_close(k_column(run(line, stress)[1]), [5.33, 5.26, 4.04], 0.01)  # by `solve`


def test_mirror_images_scaling_and_sign():
    hole, at = wf.HoleCracks(3, 6, CORNER, INNER, 30, 2), np.array([-60, 0, 45])
    k = wf.sif(hole, uneven, at, side="left")
    turned = wf.HoleCracks(3, 6, INNER, CORNER, 30, -2)
    assert_close(wf.sif(turned, lambda x, y: -uneven(x, -y), at, side="right"), -k, 1e-5)
    flipped = replace(hole, right=replace(CORNER, centre=6), left=replace(INNER, centre=2))
    assert_close(wf.sif(flipped, lambda x, y: uneven(6 - x, y), -at, side="left"), k, 1e-5)
    larger = wf.HoleCracks(12, 24, wf.BoreCrack(8, 12), wf.BoreCrack(4, 6, 16), 120, 8)
    assert_close(wf.sif(larger, lambda x, y: uneven(x / 4, y / 4), at, side="left"), 2 * k, 1e-5)


def test_a_pair_in_a_finite_plate_follows_a_solve_of_both():
    hole, at = wf.HoleCracks(3, 6, wf.BoreCrack(3, 3), wf.BoreCrack(4, 4, 6), 24, 1), [10, 45, 80]
    k = wf.sif(hole, uneven, at, side="right")
    assert_close(k, solve(hole, uneven, at, side="right", mesh="coarse"), 0.015)
    weights = wf.weight_function(hole, at, side="right")
    assert weights.y.min() < 0 < weights.y.max()
    assert_close(weights.matrix @ uneven(weights.x, weights.y), k, 1e-4)


def test_a_vanishing_crack_is_that_of_a_plate():
    at = np.array([10, 45, 80])
    corner = wf.sif(wf.HoleCracks(3, 6, wf.BoreCrack(0.002, 0.003)), 1, at)
    assert_close(corner, wf.sif(wf.CornerCrack(0.002, 0.003, math.inf), 1, at), 0.006)
    surface = wf.sif(wf.HoleCracks(3, 6, wf.BoreCrack(0.003, 0.002, 2)), 1, at)
    assert_close(surface, wf.sif(wf.SurfaceCrack(0.002, 0.003, math.inf), 1, 90 - at), 0.006)


@pytest.mark.parametrize("load", ["membrane", "bearing"])
def test_a_remote_load_crosses_the_cracks_section_whole(load):
    hole = wf.HoleCracks(3, 6, CORNER, width=24, offset=2)
    stress, (points, weights) = wf.nominal_stress(hole, **{load: 1}), np.polynomial.legendre.leggauss(30)
    x, force = 3 + 3 * points[:, None], 0
    for low, high in ((3, 10), (-14, -3)):
        force += (
            3 * weights @ stress(x, (low + high + (high - low) * points) / 2) @ weights * (high - low) / 2
        )
    assert_close(force, 24 * 6 if load == "membrane" else 6 * 6, 0.005)


def test_a_thin_wide_plate_has_kirschs_stress():
    hole, y = wf.HoleCracks(4, 1, wf.BoreCrack(0.2, 0.2)), np.array([4, 5, 8, -20.0])
    assert_close(wf.nominal_stress(hole, membrane=1)(0.25, y), wf.kirsch(4, 1)(0.25, y), 0.01)


def test_a_folder_with_only_slices_needs_no_method(tmp_path):
    hole = wf.HoleCracks(3, 6, CORNER)
    assert wf.sif(hole, 1, 45, data=copy_of("xu2023", tmp_path).parent) == wf.sif(
        hole, 1, 45, method="xu2023"
    )


@pytest.mark.parametrize("side", ["right", "left"])
def test_a_radial_step_on_a_crack_in_the_bore(side):
    hole, at = wf.HoleCracks(3, 6, INNER, INNER), [-80, 0, 70]
    with pytest.warns(wf.AccuracyWarning, match="rough"):
        k = wf.sif(hole, lambda x, y: 1.0 * (np.abs(y) < 3.1), at, side=side)
    y = [-5, -3.1 - 1e-9, -3.1, 3.1, 3.1 + 1e-9, 5]
    assert_close(k, wf.sif(hole, wf.StressGrid([0, 6], y, [[0, 0, 1, 1, 0, 0]] * 2), at, side=side), 0.003)
