import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import REFERENCE_ROWS, assert_close
from hypothesis import given, settings
from hypothesis import strategies as st
from verification import irwin

import weightfn as wf
from weightfn.numerics import kernel
from weightfn.numerics.smooth_points import smooth_points
from weightfn.reporting.comparisons import shiratori
from weightfn.stresses.expression import crack_symbols, parse_stress

ANGLES = np.array([2.5, 20, 50, 87.5])


def ratio(high):
    return st.one_of(st.just(1e-12), st.floats(0.01, high))


surface_cracks = st.builds(
    lambda s, t, w: wf.SurfaceCrack(1, 2**s, 1 / t, 2 * 2**s / w), st.floats(-2, 4), ratio(0.9), ratio(0.8)
)
graded_cracks = st.builds(
    lambda c, t, r: wf.SurfaceCrack(1, c, 1 / t, modulus_ratio=r),
    st.floats(1, 5),
    ratio(0.8),
    st.floats(0.2, 5),
)
corner_cracks = st.builds(
    lambda s, t, w: wf.CornerCrack(1, 5**s, 1 / t, 5**s / w), st.floats(-1, 1), ratio(0.9), ratio(0.9)
)
cracks = st.one_of(surface_cracks, graded_cracks, corner_cracks)


def wavy(crack):
    return lambda x, y: np.cos(3 * x / crack.a) + np.sin(2 * y / crack.c) * x / crack.a


@given(cracks, st.floats(-9, 9))
def test_k_is_linear(crack, factor):
    both = wf.sif(crack, lambda x, y: factor * wavy(crack)(x, y) + 30, ANGLES)
    level = wf.sif(crack, lambda x, y: 30 + 0 * x, ANGLES)
    assert_close(both, factor * wf.sif(crack, wavy(crack), ANGLES) + level, 1e-12)
    assert_close(wf.sif(crack, 30, ANGLES), level, 1e-6)  # a number is read from a table


@given(cracks, st.floats(1e-6, 1e6), st.floats(1e-3, 1e9))
def test_k_scales_with_size_and_units(crack, size, unit):
    scaled = replace(
        crack, **{name: size * getattr(crack, name) for name in ("a", "c", "thickness", "width")}
    )
    k = wf.sif(scaled, lambda x, y: unit * wavy(scaled)(x, y), ANGLES)
    assert_close(k, unit * math.sqrt(size) * wf.sif(crack, wavy(crack), ANGLES), 1e-9)


@given(cracks)
def test_compression_closes_the_crack(crack):
    assert (wf.sif(crack, -1, ANGLES) < 0).all()


@given(st.one_of(surface_cracks, graded_cracks))
def test_a_surface_crack_is_its_own_mirror_image(crack):
    assert_close(
        wf.sif(crack, lambda x, y: wavy(crack)(x, -y), 180 - ANGLES),
        wf.sif(crack, wavy(crack), ANGLES),
        1e-9,
    )


@given(corner_cracks)
def test_a_corner_crack_mirrors_in_its_diagonal(crack):
    mirrored = wf.CornerCrack(crack.c, crack.a, crack.width, crack.thickness)
    assert_close(
        wf.sif(mirrored, lambda x, y: wavy(crack)(y, x), 90 - ANGLES),
        wf.sif(crack, wavy(crack), ANGLES),
        2e-5,
    )


def test_the_kernel_with_mirror_images_is_exact_for_a_penny_crack(monkeypatch):
    monkeypatch.setattr(kernel, "IMAGE_STRENGTH", 1.0)
    k = [kernel.KernelRule(smooth_points(1), phi).weights(np.ones(1)).sum() for phi in np.radians(ANGLES)]
    assert_close(k, irwin(1, ANGLES), 1e-6)


@settings(max_examples=10)
@given(cracks)
def test_the_two_quadratures_agree(crack):
    assert_close(
        wf.sif(crack, wavy(crack), ANGLES), wf.sif(crack, wavy(crack), ANGLES, resolution="fine"), 1e-4
    )


@pytest.mark.parametrize("make", [wf.SurfaceCrack, wf.CornerCrack])
def test_k_has_no_kink_at_a_grid_line_or_at_a_circle(make):
    sizes = 1 + 1e-3 * np.arange(-3, 4)
    for family in ([make(1, c, 2.5, 9) for c in sizes], [make(a, 2, 1 / 0.6, 9) for a in sizes]):
        k = wf.sif_many(family, 1, ANGLES)
        assert np.abs(np.diff(k, 3, axis=0) / k[0]).max() < 1e-7


@given(graded_cracks)
def test_the_graded_dataset_meets_the_homogeneous_one(crack):
    barely, plain = (wf.sif(replace(crack, modulus_ratio=r), wavy(crack), ANGLES) for r in (1 + 1e-9, 1))
    assert np.abs(barely - plain).max() < 0.005 * wf.sif(crack, lambda x, y: 1, ANGLES).max()


@pytest.mark.parametrize(
    ("crack", "stress", "phi", "k", "scale"),
    REFERENCE_ROWS,
)
def test_rows_of_an_independent_fe_code(crack, stress, phi, k, scale):
    assert abs(wf.sif(crack, parse_stress(stress, crack_symbols(crack)), phi)[0] - k) < 0.01 * scale


def test_the_deepest_point_agrees_with_shiratori():
    rows = [
        row for row in shiratori(wf.datasets()["surface"]) if row["point"] == "deepest" and row["a/t"] <= 0.6
    ]
    assert len(rows) > 40
    assert max(abs(row["difference, %"]) for row in rows) < 5


def test_a_batch_gives_what_single_calls_give():
    mixed = [
        wf.SurfaceCrack(1, 16, 5),
        wf.SurfaceCrack(2, 3, 5, modulus_ratio=2),
        wf.SurfaceCrack(4, 1, 5, 9),
    ] * 50

    def stress(x, y):
        return np.cos(x) + y / 9

    for family, angles in ((mixed, [2.5, 90, 150]), ([wf.CornerCrack(1, 2, 3, 4), *mixed[:2]], [30])):
        assert_close(
            wf.sif_many(iter(family), stress, angles),
            [wf.sif(crack, stress, angles) for crack in family],
            1e-8,
        )


def test_a_batch_refines_a_rough_stress_and_takes_other_families():
    crack = wf.SurfaceCrack(1, 2, 5)
    with pytest.warns(wf.AccuracyWarning):
        k = wf.sif_many([crack], lambda x, y: x < 0.1, [2.5])
    assert_close(k[0], wf.sif(crack, lambda x, y: x < 0.1, [2.5], resolution="fine"), 1e-12)
    assert_close(
        wf.sif_many([wf.CentreCrack(1), wf.CentreCrack(4)], 1),
        np.sqrt(np.pi) * np.array([[1, 1], [2, 2]]),
        1e-10,
    )
    assert wf.sif_many([], 1, [2.5, 90]).shape == (0, 2)


@pytest.mark.parametrize(("method", "phi"), [("full", 87.5), ("li2022", 87.5)])
def test_the_values_are_the_weight_function(method, phi):
    weights = wf.weight_function(wf.CornerCrack(2, 2, 5, 9), phi, method=method)
    x, y = np.mgrid[0.2:1.4:200j, 0.2:1.4:200j]

    def spot(x, y):
        return np.exp(-((x - 0.8) ** 2 + (y - 0.8) ** 2) / 0.03)

    assert_close(
        (weights.values(x, y)[0] * spot(x, y)).sum() * (1.2 / 199) ** 2, weights.sif(spot, "fine")[0], 1e-4
    )
    assert_close(weights.matrix @ np.cos(weights.x), weights.sif(lambda x, y: np.cos(x)), 1e-12)
    assert np.isnan(weights.values([3, -0.1, 1], [0, 1, -0.1])).all()
