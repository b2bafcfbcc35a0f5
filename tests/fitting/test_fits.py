import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st

from weightfn.catalogue.grid_table import Table
from weightfn.fitting import li2022
from weightfn.fitting.lines import line_correction
from weightfn.fitting.statistics import summary
from weightfn.fitting.tables import table_arrays
from weightfn.methods.line_forms import LINE_TERMS, ONE_TIP, TWO_TIPS
from weightfn.numerics.quadrature import LineRule


@given(st.floats(0.2, 1), st.floats(1, 2))
def test_a_table_follows_a_power_law_between_its_points(aspect, height):
    grid = {"a/c": (0.2, 0.5, 1.0), "height/width": (1.0, 2.0)}
    amplitude = np.array([s**1.5 / h for s in grid["a/c"] for h in grid["height/width"]])
    table = Table(table_arrays("t", grid, 8, np.outer(amplitude, [1, -2]), amplitude), "t", "a test")
    assert_close(
        table.values(table.grid.shares(np.array([[aspect, height]])))[0],
        np.array([1, -2]) * aspect**1.5 / height,
        1e-6,
    )


def test_a_closing_reference_load_stops_the_fit():
    with pytest.raises(FloatingPointError):
        table_arrays("t", {"a/c": (1.0,)}, 8, np.ones((1, 1)), -np.ones(1))


@pytest.mark.parametrize("form", [ONE_TIP, TWO_TIPS])
def test_a_line_correction_is_recovered_from_its_moments(form):
    correction, rule = np.random.default_rng(0).normal(size=LINE_TERMS), LineRule([form.start, 1], 12)
    moments = (form.weight(rule.points, correction) * rule.weights) @ form.loads(rule.points)
    assert_close(line_correction(form, moments), correction, 1e-7)


def test_response_surfaces_recover_a_polynomial():
    points = np.random.default_rng(0).uniform(0.06, 0.91, (60, 2))
    pi = (
        0.1
        * (points[:, 0] ** 4 * points[:, 1] ** 2 + points[:, 1])[:, None, None]
        * np.arange(6).reshape(2, 3)
    )
    k = li2022.k_from_pi(pi, li2022.basic_integrals(li2022.REFERENCE_LOADS))
    table = li2022.Surfaces(points, k, 6).table().set_index(["psi_power", "omega_power"])
    assert list(table.index[:6]) == [(0, 0), (1, 0), (0, 1), (1, 1), (2, 0), (0, 2)]
    assert_close(table.loc[(4, 2)], 0.1 * np.arange(6), 1e-6)
    assert np.abs(li2022.cross_validate(points, k, 6)).max() < 1e-8


def test_errors_cannot_cancel():
    assert summary(np.array([-0.03, 0.01, 0.02])) == {"median": 2.0, "p95": 2.9, "worst": 3.0, "points": 3}
