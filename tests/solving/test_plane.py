import numpy as np
import pytest
import verification

import weightfn as wf
from weightfn.pipeline import slanted_weight_functions


def test_the_weight_function_converges_on_the_exact_ones():
    coarser, finer = verification.plane_errors(0.5), verification.plane_errors(0.125)
    rates = {name: np.log(coarser[name] / finer[name]) / np.log(4) for name in coarser}
    # Quadratic cells give h^4 in an energy such as K, and h^2 in a gradient such as the weight function.
    assert rates["K under 1 + x^3"] > 3.5, rates
    assert min(rates.values()) > 1.7, rates


def test_compliance_grows_by_the_product_of_the_ks():
    assert verification.compliance_error("standard") < 0.002


@pytest.mark.parametrize("angle", [30, -50])
def test_two_loads_give_both_modes_of_any_other(angle):
    errors = verification.mixed_mode_errors("fine", angle)
    assert max(errors.values()) < 0.005, errors


def test_a_straight_crack_has_the_handbook_values_of_both_modes():
    weights = slanted_weight_functions(1, 0, 200, 800, mesh="standard")
    k = weights.sif({"upper": lambda x, z: (2, 1), "lower": lambda x, z: (-2, -1)})
    np.testing.assert_allclose(k / np.sqrt(np.pi), [1.1215, 2 * 1.1215], rtol=0.003)
    assert np.abs(weights.sif(displacement=lambda x, z: (1 - z, 2 + x))).max() < 1e-6  # a rigid motion


def test_bad_slanted_cracks_are_refused():
    for arguments in ((1, 80, 2, 4), (3, 0, 2, 4), (-1, 0, 2, 4)):
        with pytest.raises(wf.InputError):
            slanted_weight_functions(*arguments)
    with pytest.raises(wf.InputError, match="'bottom' is not a side"):
        slanted_weight_functions(1, 0, 2, 4, mesh="coarse").sif({"bottom": lambda x, z: (0, 1)})
