import math

import numpy as np
import pytest
from helpers import assert_close

import weightfn as wf
from weightfn.pipeline import solve


def test_point_forces_on_a_centre_crack():
    assert_close(
        wf.exact.centre_crack_forces(1, 0.5, 1), [1 / math.sqrt(3 * math.pi), math.sqrt(3 / math.pi)], 1e-14
    )
    assert_close(wf.exact.centre_crack_forces(1, 0.5, 1), [0.325735, 0.977205], 1e-6)
    with pytest.raises(wf.InputError, match="not on the crack"):
        wf.exact.centre_crack_forces(1, [0, 1], 1)


def test_the_semi_infinite_fields_have_their_check_values():
    expected = [
        [[-0.113983509, 0.020149628, 0], [0, 0.382842932, 0.398942280]],
        [[0, 0.181346652, 0.398942280], [0.113983509, 0.181346652, 0]],
    ]
    np.testing.assert_allclose(
        wf.exact.semi_infinite_fields([1, 0, -1], [0, 1, 0]), expected, rtol=0, atol=1e-9
    )
    # Plane stress is plane strain with another Poisson's ratio.
    assert_close(
        wf.exact.semi_infinite_fields(1, 2, poisson=0.3 / 0.7, plane_stress=True),
        wf.exact.semi_infinite_fields(1, 2),
        1e-14,
    )


def test_a_force_pair_on_the_faces_gives_both_modes():
    k = wf.exact.semi_infinite_forces(-2, [0.0, -0.0], [3, -3], [5, -5])
    assert_close(k, np.array([5, 3]) / math.sqrt(math.pi), 1e-14)


@pytest.mark.parametrize("power", range(13))
def test_polynomials_on_an_infinite_centre_crack_are_exact(power):
    even = power + power % 2
    k = math.sqrt(3 * math.pi) * math.comb(even, even // 2) / 2**even
    assert_close(wf.sif(wf.CentreCrack(3), lambda x, y: (x / 3) ** power), [(-1) ** power * k, k], 1e-10)


def test_handbook_values():
    assert_close(wf.sif(wf.EdgeCrack(1), 1) / math.sqrt(math.pi), 1.121522, 1e-4)
    assert_close(wf.sif(wf.EdgeCrack(1, 2), 1) / math.sqrt(math.pi), 2.8246, 5e-4)
    assert_close(wf.sif(wf.CentreCrack(1, 4), 1) / math.sqrt(math.pi), 1.1867, 5e-4)


@pytest.mark.parametrize("crack", [wf.EdgeCrack(3.3, 10), wf.EdgeCrack(8.7, 10), wf.CentreCrack(4.1, 10)])
@pytest.mark.parametrize("stress", [lambda x, y: np.exp(-x), lambda x, y: x < 0.04])
def test_the_dataset_agrees_with_a_fresh_solve(crack, stress):
    assert_close(wf.sif(crack, stress), solve(crack, stress), 0.002)
