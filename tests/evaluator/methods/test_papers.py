"""Each paper's method against check values that were worked out independently from its equations."""

import math

import numpy as np
import pytest
from helpers import assert_close, copy_of, replace_file
from verification import williams_error

import weightfn as wf
from weightfn.methods import kou2020, li2022
from weightfn.pipeline.recipes.plate import li_stresses
from weightfn.pipeline.studies.builtin import published
from weightfn.reporting.tabular import csv_lines
from weightfn.stresses.expression import crack_symbols, parse_stress

BLOCK = wf.ThroughCrack(5, 10, 5, 10)


@pytest.mark.parametrize(
    ("degrees", "references", "d", "higher"),
    [
        (90, [1.1784, 0.4724], [0.1456585, 1.3123524, -0.4527599], [0.3077228, 0.2302433]),
        (2.5, [0.5871, 0.5011], [-4.3914868, 7.3221608, -3.9306740], [0.4537216, 0.4206216]),
        (30, [0.9, 0.6], [0.8112326, -0.7295891, -4.3373633, 3.3373633], [0.4060913, 0.2885468]),
    ],
)
def test_kou_check_values(degrees, references, d, higher):
    q = kou2020.shape_factor(0.2)
    found = kou2020.d_coefficients(degrees, q, *references)
    rule, weights = kou2020.line_weight(1, degrees, found).weighted_rule()
    assert_close(found, d, 1e-6)
    assert_close(
        weights @ np.vander(1 - rule.points, 4, increasing=True) * math.sqrt(q / math.pi),
        references + higher,
        1e-6,
    )


@pytest.mark.parametrize("ratio", [0.3, 1, 4])
def test_kou_gives_the_full_k_under_its_reference_loads(ratio):
    crack, angles = wf.SurfaceCrack(2, 5.5, 4.4, modulus_ratio=ratio), [2.5, 2.6, 30, 89.9, 89.999, 90, 150]
    k, full = (wf.sif(crack, lambda x, y: 3 - x, angles, method=method) for method in ("kou2020", "full"))
    assert_close(k, full, 0.003)


def test_li_basic_integrals():
    xi, eta, weights = li2022.polar_rule(2.5)
    expected = [
        [0.609758650, 0.230839938, 0.407665963, 0.149487197],
        [0.160661701, 0.097389521, 0.106996800, 0.084032359],
        [0.507025397, 0.182782963, 0.355298373, 0.109318551],
    ]
    assert_close(np.array([1 + 0 * xi, 1 - eta, 1 - xi]) @ weights.T / math.sqrt(math.pi), expected, 2e-7)


def test_li_check_values_with_the_printed_table_3(tmp_path):
    printed = published("li2022_table3")
    table = "".join(csv_lines(list(printed[0]), (map(float, row.values()) for row in printed)))
    replace_file(copy_of("li2022", tmp_path), li2022.SURFACES_FILE, table.encode())
    for (psi, omega), expected in {
        (0.06, 0.06): [0.760994, 0.763942, 0.219920, 0.638477, -0.395134, -2.071855],
        (0.3, 0.3): [0.832748, 0.837063, 0.265654, 0.685924, -0.347107, -2.029056],
        (0.5, 0.5): [1.061231, 1.065396, 0.410998, 0.837598, -0.278590, -1.985082],
        (0.6, 0.06): [0.887335, 0.847908, 0.299413, 0.693345, -0.369521, -2.031768],
        (0.75, 0.3): [1.121109, 1.067169, 0.447622, 0.840391, -0.357237, -1.984735],
        (0.91, 0.91): [3.739448, 3.745179, 2.070446, 2.711774, -1.011832, -3.555130],
    }.items():
        crack = wf.CornerCrack(3, 3, 3 / psi, 3 / omega)
        weights = wf.weight_function(crack, [2.5, 87.5], method="li2022", data=tmp_path)
        k = [
            weights.sif(parse_stress(load, crack_symbols(crack)))
            for load in ("1", "1 - y/a", li_stresses()[10])
        ]
        np.testing.assert_allclose(np.ravel(k) / math.sqrt(3 * math.pi), expected, rtol=0, atol=2e-6)


def test_ma_agrees_with_the_papers_top_face():
    k = wf.boundary_sif(BLOCK, lambda x, y, z: (0, 0, 1, 0, 0, 0), y_over_t=0.5)
    assert_close(k / math.sqrt(5 * math.pi), 3.3152, 0.05)


@pytest.mark.parametrize(
    "block", [BLOCK, wf.ThroughCrack(2.3, 10, 8.8, 13), wf.ThroughCrack(0.66, 1, 0.29, 1.9)]
)
def test_ma_recovers_the_k_of_williams_field(block):
    assert williams_error(block) < 0.015


def test_ma_is_symmetric_through_the_thickness():
    k = wf.boundary_sif(
        BLOCK, lambda x, y, z: (0, np.exp(-np.hypot(x - 5, z)), 0, 0, 0, 0), y_over_t=[0.1, 0.9]
    )
    assert_close(k[0], k[1], 1e-4)


def test_ma_takes_the_mode_i_part_alone():
    tension, sheared = (
        wf.boundary_sif(BLOCK, lambda x, y, z, s=s: (0, 0, 1, 0, s, s), y_over_t=[0.2, 0.5]) for s in (0, 3)
    )
    assert_close(sheared, tension, 1e-12)


def test_ma_refuses_tractions_out_of_balance():
    def lopsided(x, y, z):
        return 0, 0, 1 + 0.05 * np.sign(z), 0, 0, 0

    with pytest.raises(wf.InputError, match="5% out of balance, above the limit of 2%"):
        wf.boundary_sif(BLOCK, lopsided, y_over_t=0.5)
    with pytest.raises(wf.InputError, match="out of balance"):  # a moment with no net force
        wf.boundary_sif(BLOCK, lambda x, y, z: (0, 0, (x - 5) * np.sign(z), 0, 0, 0), y_over_t=0.5)
    with pytest.raises(wf.OutOfRangeError, match=r"y/t = 0\.05"):
        wf.boundary_sif(BLOCK, lopsided, y_over_t=0.05)
    with pytest.raises(wf.InputError, match="6 real"):
        wf.boundary_sif(BLOCK, lambda x, y, z: (0, 0, 1), y_over_t=0.5)
    assert wf.boundary_sif(BLOCK, lopsided, y_over_t=0.5, max_imbalance=0.06) > 0
