import math
import pickle

import numpy as np
import pytest
from helpers import SAMPLES, assert_close, csv_rows
from scipy import integrate, interpolate

import weightfn as wf

CRACK, ANGLES = wf.SurfaceCrack(2, 5, 10), [2.5, 40, 90]
PEENED = wf.StressProfile([0, 0.02, 0.02, 0.3, 10], [-400, -400, -600, 50, 20])


def k(stress, crack=CRACK):
    return wf.sif(crack, stress, ANGLES)


def test_stresses_add_subtract_and_scale():
    applied = wf.nominal_stress(CRACK, membrane=100, bending=30)
    total = 2 * applied - PEENED / 2 + 5 + (lambda x, y: x * y)
    assert_close(k(total), 2 * k(applied) - k(PEENED) / 2 + k(5) + k(lambda x, y: x * y), 1e-12)
    assert_close(k(10 - PEENED), k(10) + k(-PEENED), 1e-12)
    assert_close(total(1.0, 2.0), 2 * 124 - PEENED(1.0, 0.0) / 2 + 7, 1e-12)


def test_every_stress_option_adds_and_has_its_share(run):
    line = (
        "sif surface --a 2 --c 5 --thickness 10 --phi 90 --format csv --stress 30 --stress 20 --membrane 50"
    )
    (row,) = csv_rows(run(line, "--stress-file", SAMPLES / "profile.csv", "--stress-scale", "2")[1])
    unit, measured = (k(s)[-1] * math.sqrt(1e-3) for s in (1, wf.read_stress(SAMPLES / "profile.csv")))
    shares = [30 * unit, 20 * unit, 50 * unit, 2 * measured]
    assert_close(
        [float(row[name]) for name in ("K", "K_1", "K_2", "K_3", "K_4")], [sum(shares), *shares], 1e-5
    )


@pytest.mark.parametrize(
    ("crack", "x", "expected"),
    [
        (CRACK, [0, 10], [137, 77]),
        (wf.CornerCrack(1, 1, 4, 9), [0, 4], [137, 77]),
        (wf.EmbeddedCrack(1, 1, 8, 3), [0, 8], [137, 77]),
        (wf.EdgeCrack(1, 6), [0, 6], [137, 77]),
        (wf.CentreCrack(1, 6), [-3, 3], [137, 77]),
    ],
)
def test_nominal_loads_of_plates_and_strips(crack, x, expected):
    assert_close(
        wf.nominal_stress(crack, membrane=100, bending=30, pressure=7)(np.array(x), 0), expected, 1e-12
    )


def test_a_graded_plate_carries_the_same_force_and_moment():
    stress = wf.nominal_stress(wf.SurfaceCrack(2, 5, 10, modulus_ratio=4), membrane=100, bending=30)
    force, moment = (integrate.quad(lambda x, n=n: stress(x, 0) * (5 - x) ** n, 0, 10)[0] for n in (0, 1))
    assert_close([force, moment], [1000, 500], 1e-9)
    strain = [stress(x, 0) / 4 ** (x / 10) for x in (0, 5, 10)]
    assert_close(strain[1], np.mean(strain), 1e-9)


@pytest.mark.parametrize(
    ("crack", "load", "message"),
    [
        (CRACK, "bearing", "does not apply"),
        (wf.SurfaceCrack(2, 5, math.inf), "bending", "finite thickness"),
        (wf.CylinderCrack(2, 5, 10, 100, "axial", "inner"), "global_bending", "circumferential"),
    ],
)
def test_a_load_that_does_not_fit_is_refused(crack, load, message):
    with pytest.raises(wf.InputError, match=message):
        wf.nominal_stress(crack, **{load: 1})


def test_a_function_of_depth_alone_simply_works():
    x, right = np.linspace(0, 10, 9), k(lambda x, y: 200 * (1 - x / 5))
    for stress in (
        lambda x: 200 * (1 - x / 5),
        interpolate.CubicSpline(x, 200 - 40 * x),
        np.poly1d([-40, 200]),
    ):
        assert_close(k(stress), right, 1e-9)
    with pytest.warns(wf.InputWarning, match="'s0' keeps its default"):
        assert_close(k(lambda x, s0=200: s0 * (1 - x / 5)), right, 1e-9)
    assert_close(k(lambda x, y=0: y), k(lambda x, y: y), 1e-12)


def test_points_on_stretched_cells_follow_the_profile():
    depths = np.r_[0, np.geomspace(0.002, 6, 40)]
    x, stress = np.repeat(depths, 15), 200 - 900 * np.exp(-depths / 0.15)
    points = wf.StressPoints(x, np.tile(np.linspace(-7, 7, 15), 41) * (1 + 0.1 * x), np.repeat(stress, 15))
    assert_close(k(points), k(wf.StressProfile(depths, stress)), 0.005)


def test_what_a_worker_needs_can_be_pickled():
    hole = wf.HoleCracks(3, 6, wf.BoreCrack(1, 2))
    grid = wf.read_stress(SAMPLES / "grid.csv", extend="hold")
    stress = PEENED + grid + wf.nominal_stress(hole, bearing=9) + wf.kirsch(3, 100)
    weights = wf.weight_function(hole, [10, 80])
    copied_weights, copied_stress = pickle.loads(pickle.dumps((weights, stress)))
    assert_close(copied_weights.sif(copied_stress), weights.sif(stress), 1e-12)


@pytest.mark.parametrize(
    ("line", "notice"),
    [
        ("edge --a 2 --width 10 --stress 1+y", "uses y"),
        ("surface --a 2 --c 5 --thickness 10 --stress 1+y/w", "uses w"),
        ("surface --a 2 --c 5 --thickness 10 --stress 1 --phi 0.7854 1.5708", "radians"),
        ("hole --radius 3 --thickness 6 --a 1 --c 2 --stress 100", "--membrane"),
    ],
)
def test_a_slight_doubt_gets_a_notice(run, line, notice):
    status, _, notes = run(f"sif {line} --format csv")
    assert (status, notice in notes) == (0, True), notes
