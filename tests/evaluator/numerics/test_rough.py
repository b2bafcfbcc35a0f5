import itertools

import numpy as np
import pytest
from helpers import assert_close
from scipy.integrate import quad

import weightfn as wf

SURFACE, CORNER, ANGLES = wf.SurfaceCrack(1, 2, 3), wf.CornerCrack(1, 1, 3, 4), [2.5, 87.5]
METHODS = [
    (SURFACE, {"phi_deg": [2.5, 40, 90, 170]}),
    (SURFACE, {"phi_deg": [2.5, 40, 90], "method": "kou2020"}),
    (CORNER, {"phi_deg": ANGLES}),
    (CORNER, {"phi_deg": ANGLES, "method": "li2022"}),
    (wf.EdgeCrack(1, 3), {}),
]


@pytest.mark.parametrize(("crack", "where"), METHODS)
def test_a_linear_table_gives_the_k_of_its_function(crack, where):
    assert_close(
        wf.sif(crack, wf.StressProfile([0, 0.3, 2], [1, 0.7, -1]), **where),
        wf.sif(crack, lambda x, y: 1 - x, **where),
        2e-5,
    )


@pytest.mark.parametrize(("crack", "where"), METHODS)
@pytest.mark.parametrize("depth", [0.01, 0.37])
def test_a_step_is_found_in_a_function(crack, where, depth):
    table = wf.StressProfile([0, depth, depth, 1], [1, 1, 0, 0])
    assert_close(
        wf.sif(crack, lambda x, y: x < depth, resolution="fine", **where), wf.sif(crack, table, **where), 1e-4
    )


def test_a_table_is_integrated_exactly_across_its_breakpoints():
    x, stress = np.array([-1, -0.4, -0.4, 0.2, 0.999, 1]), np.array([3, 1, -2, 0, 1, 50])
    table = wf.StressProfile(x, stress)
    exact = sum(
        quad(lambda t: table(np.sin(t)) * (1 + np.sin(t)), *np.arcsin(ends))[0]
        for ends in itertools.pairwise(x)
    )
    assert_close(wf.sif(wf.CentreCrack(1), table)[1], exact / np.sqrt(np.pi), 1e-9)


@pytest.mark.parametrize(
    "stress",
    [
        lambda x, y: x < 0.01,
        lambda x, y: np.abs(x - 0.52) < 0.005,
        lambda x, y: (np.abs(y - 0.9) < 0.01) * 1.0,
    ],
)
@pytest.mark.filterwarnings("ignore:the stress is a small spot")
def test_a_feature_of_a_hundredth_is_never_missed(stress):
    with pytest.warns(wf.AccuracyWarning, match="two resolutions disagree"):
        k = wf.sif(SURFACE, stress, ANGLES)
    assert (k > 0).all()
    assert_close(k, wf.sif(SURFACE, stress, ANGLES, resolution="fine"), 1e-12)


@pytest.mark.parametrize(("crack", "where"), [METHODS[0], METHODS[4]])
def test_what_no_resolution_follows_is_warned_of(crack, where):
    with pytest.warns(wf.AccuracyWarning, match="as a table"):
        wf.sif(crack, lambda x, y: np.sign(np.sin(3e6 * x**2)), resolution="fine", **where)


def test_grids_and_scattered_points_give_the_k_of_their_function():
    def plane(x, y):
        return 2 - x + 0.3 * y

    x, y, angles = np.array([0, 0.2, 1.5]), np.array([-2, -0.1, 0.5, 2]), [10, 90, 160]
    px, py = np.hstack(
        [np.random.default_rng(0).uniform([0, -2], [1, 2], (40, 2)).T, [[0, 0, 1, 1], [-2, 2, -2, 2]]]
    )
    for table in (wf.StressGrid(x, y, plane(x[:, None], y)), wf.StressPoints(px, py, plane(px, py))):
        assert_close(wf.sif(SURFACE, table, angles), wf.sif(SURFACE, plane, angles), 1e-4)


def test_a_jump_along_y_is_a_jump_along_x_in_the_mirror():
    across = wf.StressGrid([0, 1], [0, 0.3, 0.3, 1], [[1, 1, -1, -1]] * 2)
    down = wf.StressProfile([0, 0.3, 0.3, 1], [1, 1, -1, -1])
    assert_close(wf.sif(CORNER, across, [10, 60]), wf.sif(wf.CornerCrack(1, 1, 4, 3), down, [80, 30]), 3e-4)


def test_extending_takes_an_option():
    with pytest.raises(wf.InputError, match=r"cover x = 0.02 to 0.6.*x = 1,.*gap of 0.4.*--extend"):
        wf.sif(SURFACE, wf.StressProfile([0.02, 0.6], [5, 2]), 90)
    for extend, (x, stress) in {
        "hold": ([0, 0.02, 0.6, 1], [5, 5, 2, 2]),
        "zero": ([0, 0.02, 0.02, 0.6, 0.6, 1], [0, 0, 5, 2, 0, 0]),
    }.items():
        short = wf.StressProfile([0.02, 0.6], [5, 2], extend=extend)
        assert_close(
            wf.sif(SURFACE, short, ANGLES), wf.sif(SURFACE, wf.StressProfile(x, stress), ANGLES), 1e-9
        )
    assert_close(
        wf.StressPoints([0, 1, 0], [0, 0, 1], [1, 2, 3], extend="hold")([2, -1], [0, 0.5]), [2, 2], 1e-6
    )


def test_a_half_model_is_mirrored_on_request_only():
    half = ([0, 1], [0, 2], [[1, 3], [1, 3]])
    with pytest.raises(wf.InputError, match="--mirror-y"):
        wf.sif(SURFACE, wf.StressGrid(*half), 90)
    assert_close(
        wf.sif(SURFACE, wf.StressGrid(*half, mirror_y=True), 170),
        wf.sif(SURFACE, lambda x, y: 1 + np.abs(y), 10),
        1e-4,
    )


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: wf.StressProfile([0, 1], [1]), "2 values"),
        (lambda: wf.StressProfile([0, 1], [1, np.nan]), "finite"),
        (lambda: wf.StressProfile([0, 1, 1, 1, 2], [1, 2, 3, 4, 5]), "three times"),
        (lambda: wf.StressProfile([1, 0, 2, 1], [1, 2, 3, 4]), "ambiguous"),
        (lambda: wf.StressProfile([0, 1], [1, 1], extend="linear"), "hold, zero"),
        (lambda: wf.StressGrid([0, 1], [0, 1, 2], np.ones((3, 2))), "shape"),
        (lambda: wf.StressPoints([0, 1, 2], [0, 1, 2], [1, 1, 1]), "one line"),
        (lambda: wf.StressPoints([0, 1, 0, 0], [0, 0, 1, 1], [1, 1, 1, 2]), "two different stresses"),
    ],
)
def test_bad_tables_are_refused(make, message):
    with pytest.raises(wf.InputError, match=message):
        make()


@pytest.mark.parametrize("a", [0.83, 1.17, 1.5])
def test_a_grid_is_integrated_as_closely_beside_a_surface_as_elsewhere(a):
    def stress(x, y):
        return 100 - 5 * x + y

    x, y = np.linspace(0, 10, 21), np.linspace(-25, 25, 51)
    crack, at = wf.CylinderCrack(a, a / 0.32, 10, 100, "axial", "inner"), [2.5, 10, 90]
    on_grid = wf.sif(crack, wf.StressGrid(x, y, stress(x[:, None], y)), at)
    np.testing.assert_allclose(on_grid, wf.sif(crack, stress, at), rtol=2e-4)
