"""The beta table, read as easigrow reads it: a natural spline down each column, and linear between them."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import weightfn as wf
from weightfn.stresses.expression import parse_stress


@pytest.mark.filterwarnings("ignore:the stress is rough")
@pytest.mark.parametrize("stress", ["100*exp(-x/2)", "100*(0.2-exp(-x/0.1))", "50+50*tanh((1-x)/0.01)"])
def test_the_table_holds_one_percent_or_warns(run, stress):
    _, out, error = run("export easigrow --thickness 10 --reference-stress 1 --stress", stress)
    aspects, *rows = ([float(word) for word in line.split()] for line in out.splitlines() if line[0] != "#")
    columns, load = (
        CubicSpline(np.array(rows)[:, 0], np.array(rows)[:, 1:], bc_type="natural"),
        parse_stress(stress, {}),
    )
    worst = 0
    for depth, aspect in np.exp(np.random.default_rng(0).uniform(*np.log([[2e-3, 0.1], [0.8, 2]]), (80, 2))):
        crack = wf.SurfaceCrack(10 * depth, 10 * depth / aspect, 10)
        read = np.interp(aspect, aspects, columns(depth)) * np.sqrt(np.pi * crack.a)
        scale = wf.sif(crack, lambda x, y: np.abs(load(x, y)), 90)
        worst = max(worst, abs(read - wf.sif(crack, load, 90)) / scale)
    assert worst < 0.01 or ("tanh" in stress and "warning:" in error)


def test_a_coarse_grid_warns(run):
    assert (
        "warning:"
        in run("export easigrow --thickness 10 --stress 100 --a-over-c 0.1 2 --a-over-t 0.1 0.8")[2]
    )


def test_the_default_grid_fits_a_narrow_plate(run):
    assert run("export easigrow --thickness 10 --width 40 --membrane 100")[0] == 0
