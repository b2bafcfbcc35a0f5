import math
import subprocess
import sys

import numpy as np
import pytest
import verification
from helpers import REFERENCE_ROWS, assert_close

import weightfn as wf
from weightfn.meshing.presets import PRESETS
from weightfn.pipeline import direct, solve
from weightfn.solving.choice import analysis_of
from weightfn.solving.cholesky import Factorisation
from weightfn.solving.equations import SolverError
from weightfn.stresses.expression import crack_symbols, parse_stress

BLOCK = wf.ThroughCrack(0.5, 1, 0.5, 1)


@pytest.mark.parametrize(("a_over_c", "limit"), [(1, 0.002), (0.2, 0.004)])
def test_an_embedded_crack_converges_on_irwins_solution(a_over_c, limit):
    (coarse, _), (standard, extrapolation) = (
        verification.embedded_errors(a_over_c, name) for name in ("coarse", "standard")
    )
    assert standard < min(limit, coarse / 2)
    assert extrapolation < 0.02


@pytest.mark.parametrize(("crack", "stress", "phi", "k", "scale"), REFERENCE_ROWS)
def test_rows_of_an_independent_fe_code(crack, stress, phi, k, scale):
    assert abs(solve(crack, parse_stress(stress, crack_symbols(crack)), phi)[0] - k) < 0.005 * scale


def test_a_through_crack_and_a_hole_against_that_code():
    assert_close(solve(BLOCK, 1, y_over_t=0.5), 4.02589, 0.005)
    assert_close(solve(wf.HoleCracks(5, 2.5, wf.BoreCrack(1, 2)), 1, 45, mesh="coarse"), 1.51985, 0.015)


def test_k_is_signed_and_odd_loads_change_sides():
    k = solve(wf.SurfaceCrack(1, 2, 3, 9), lambda x, y: y - 3, [30, 90, 150], mesh="coarse")
    assert k[2] < k[1] < k[0] < 0


def test_poissons_ratio_and_units_reach_the_model():
    k = solve(BLOCK, 1, y_over_t=[0.1, 0.5], mesh="coarse", poisson=0)
    assert_close(k[0], k[1], 1e-3)  # with no contraction the problem is a plane one
    assert_close(
        solve(wf.ThroughCrack(5e-4, 1e-3, 5e-4, 1e-3), 1e6, y_over_t=[0.1, 0.5], mesh="coarse", poisson=0),
        k * 1e6 * math.sqrt(1e-3),
        1e-7,
    )
    for bad in ({"poisson": 0.5}, {"mesh": "rough"}):
        with pytest.raises(wf.InputError, match=next(iter(bad))):
            solve(BLOCK, 1, y_over_t=0.5, **bad)


def test_one_loads_weight_function_predicts_three_others():
    errors = verification.rice_errors("standard")
    assert len(errors) == 3
    assert max(errors.values()) < 0.003


def test_holes_are_consistent():
    errors = verification.hole_consistency("coarse")
    assert max(errors.values()) < 0.002, errors


def test_a_rough_stress_is_refined_or_warned_of(monkeypatch):
    crack, asked = wf.SurfaceCrack(1, 1, 2, 6), []

    def step(x, y):
        return x < 0.01

    with pytest.warns(wf.AccuracyWarning, match="rough for this mesh"):
        solve(crack, step, 2.5, mesh="coarse")
    one_coarser = {"standard": PRESETS["coarse"], "fine": PRESETS["standard"]}
    monkeypatch.setattr(direct, "preset_named", lambda name: asked.append(name) or one_coarser[name])
    with pytest.warns(wf.AccuracyWarning, match="two resolutions disagree"):
        solve(crack, step, 2.5)
    assert asked == ["standard", "fine"]


@pytest.mark.parametrize(
    ("crack", "where"),
    [
        (wf.CornerCrack(1, 1, 2, 2), {"phi_deg": [5, 45]}),
        (wf.SurfaceCrack(1, 1, 2, 5, 3), {"phi_deg": [5, 120]}),
        (wf.HoleCracks(1, 2, wf.BoreCrack(1, 1)), {"phi_deg": [5, 45]}),
        (wf.EdgeCrack(1, 3), {}),
    ],
    ids=["corner", "graded", "tied", "plane"],
)
def test_the_two_back_ends_agree(crack, where):
    quick, textbook = (
        solve(crack, lambda x, y: 1 + x * y, mesh="coarse", backend=name, **where)
        for name in (None, "scikit-fem")
    )
    assert_close(quick, textbook, 1e-8)


def test_scikit_fem_serves_with_a_notice_where_metis_is_missing():
    code = (
        "import sys; sys.modules['pymetis'] = None; from weightfn.cli import main; "
        "sys.exit(main('solve edge --a 1 --stress 1000'.split()))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "pymetis is not installed" in done.stderr
    assert "62.8" in done.stdout  # 1.1215 sqrt(pi a)


def test_a_body_that_is_not_held_is_an_error():
    lower = analysis_of(BLOCK, PRESETS["coarse"], 0.3).model.lower
    with pytest.raises(SolverError):
        Factorisation(lower, np.array([0])).solve(np.ones((lower.shape[0], 1)))


def test_k_is_smooth_at_the_deepest_point_of_a_long_girth_crack():
    """Front cells that bow around the pipe leave a spike there, where symmetry asks for a parabola."""
    crack = wf.CylinderCrack(1, 5, 3.2, 3.2, "circumferential", "inner")
    far, near, deepest = solve(crack, lambda x: 1 - 2 * x, [80, 86, 90], mesh="coarse")
    assert abs((near - deepest) - (4 / 10) ** 2 * (far - deepest)) < 0.008
