import math
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from helpers import assert_close
from scipy.special import ellipe
from verification import irwin

import weightfn as wf
from weightfn.catalogue.dataset import read_once
from weightfn.methods.line_forms import ONE_TIP
from weightfn.methods.slices import SlicedCrack, Synthesis, spring_modulus
from weightfn.methods.xu2023 import Calibration, read_slices, slice_stress
from weightfn.reporting.comparisons import through_cracks

TABLE_ANGLES = np.radians([2.5, 45, 87.5])
by_slices = partial(wf.sif, method="xu2023")


def centre(s):
    return ONE_TIP.singular(s)


def edge(s):
    return centre(s) * (1.3 - 0.3 * s**1.25)  # Tada's half plane


def k_of(synthesis, stress, phi=TABLE_ANGLES):
    return synthesis.k(0, phi, stress, synthesis.direct_k(0, phi, stress))


def quarter(radial, axial, c=1.0):
    crack = SlicedCrack(1, c, 0, 1, 0.0, lambda lengths, s: np.tile(axial(s), (1, len(lengths), 1)))
    return Synthesis(
        [crack],
        lambda own, other, s: (np.tile(radial(s), (len(own), 1)), np.zeros((len(own), len(s)))),
        0.3,
        1.3,
    )


@pytest.mark.parametrize(
    ("a_over_c", "modulus"), [(1, 0.726150), (0.5, 0.830831), (0.2, 0.954398), (2, 0.661662)]
)
def test_the_spring_modulus(a_over_c, modulus):
    assert spring_modulus(a_over_c, 1, 0.3) == pytest.approx(modulus, abs=1e-6)


@pytest.mark.parametrize("a_over_c", [1, 0.5, 0.2, 2])
def test_irwins_ellipse_is_reproduced(a_over_c):
    k = k_of(quarter(centre, centre, 1 / a_over_c), lambda _, x, r: 1 + 0 * r)
    assert_close(k, irwin(a_over_c, np.degrees(TABLE_ANGLES)), 1e-6)


@pytest.mark.parametrize(
    ("radial", "axial", "stress", "expected"),
    [
        (centre, centre, lambda _, x, r: r**2, [0.590, 0.319, 0.048]),
        (centre, centre, lambda _, x, r: x**2 + 0 * r, [0.048, 0.349, 0.651]),
        (centre, edge, lambda _, x, r: 1 + 0 * r, [1.165, 1.030, 1.016]),
        (edge, edge, lambda _, x, r: 1 + 0 * r, [1.223, 1.090, 1.248]),
    ],
)
def test_check_values_of_an_independent_implementation(radial, axial, stress, expected):
    assert_close(k_of(quarter(radial, axial), stress) * ellipe(0) / math.sqrt(math.pi), expected, 0.01)


def test_check_values_at_a_hole():
    crack = wf.BoreCrack(1, 1, 5)
    hole, slices = wf.HoleCracks(5, 10, crack, crack), read_once(wf.datasets()["xu2023"], read_slices)[0]
    k = k_of(
        slices.synthesis(hole, Calibration(surface_freedom=-40), 1.3), slice_stress(hole, wf.kirsch(5, 1))
    )
    assert_close(k * ellipe(0) / math.sqrt(math.pi), [2.30, 2.47, 3.29], 0.01)


def test_the_radial_slices_agree_with_a_published_curve_fit():
    rows = through_cracks(wf.datasets()["xu2023"])
    assert len(rows) > 40
    assert max(abs(row["difference, %"]) for row in rows) < 1.5


def test_mirror_images_scaling_and_sign():
    corner, inner, at = wf.BoreCrack(2, 3), wf.BoreCrack(1, 1.5, 4), np.array([-60, 0, 45])

    def stress(x, y):
        return (1 + x / 6) * (3 / y) ** 2 + y / 20

    k = by_slices(wf.HoleCracks(3, 6, corner, inner), stress, at, side="left")
    assert_close(
        by_slices(wf.HoleCracks(3, 6, inner, corner), lambda x, y: -stress(x, -y), at, side="right"), -k, 1e-6
    )
    flipped = wf.HoleCracks(3, 6, replace(corner, centre=6), replace(inner, centre=2))
    assert_close(by_slices(flipped, lambda x, y: stress(6 - x, y), -at, side="left"), k, 1e-6)
    larger = wf.HoleCracks(12, 24, wf.BoreCrack(8, 12), wf.BoreCrack(4, 6, 16))
    assert_close(by_slices(larger, lambda x, y: stress(x / 4, y / 4), at, side="left"), 2 * k, 1e-6)


def test_a_second_crack_raises_k_unless_it_is_tiny():
    alone, tiny, equal = (
        by_slices(wf.HoleCracks(3, 6, wf.BoreCrack(4, 5), left), 1, [10, 80], side="right")
        for left in (None, wf.BoreCrack(0.01, 0.01), wf.BoreCrack(4, 5))
    )
    assert_close(tiny, alone, 0.002)
    assert (equal > 1.03 * alone).all()


def test_kirsch():
    assert_close(wf.kirsch(2, 100)(0, np.array([2, -2, 2e6])), [300, 300, 100], 1e-9)
    assert_close(wf.kirsch(2, 100, 100)(0, np.array([2, 4])), [200, 125], 1e-12)
