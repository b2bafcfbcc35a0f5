"""Every kind of stress is one type: it adds, scales, follows its edits, and knows its body."""

import pickle
import subprocess
import sys
import warnings
from dataclasses import replace

import numpy as np
import pytest
from helpers import FROZEN, assert_close, copy_of, edit_manifest
from hypothesis import given
from hypothesis import strategies as st
from scipy import interpolate

import weightfn as wf
from weightfn.stresses.expression import parse_stress

PLATE, ANGLES = wf.SurfaceCrack(2, 5, 10), [10, 90]
AROUND = wf.CylinderCrack(2, 5, 10, 100, "circumferential", "inner")
X, Y = np.meshgrid(np.linspace(0, 4, 9), np.linspace(-8, 8, 9), indexing="ij")


def smooth(x, y):
    return 80 * np.cos(x / 2) + 3 * y


def tables():
    return [
        wf.StressProfile(X[:, 0], smooth(X[:, 0], 0)),
        wf.StressGrid(X[:, 0], Y[0], smooth(X, Y)),
        wf.StressPoints(X.ravel(), Y.ravel(), smooth(X, Y).ravel()),
    ]


TERMS = [
    40,
    smooth,
    parse_stress("100*(1 - x/5) + y**2", {}),
    wf.nominal_stress(PLATE, membrane=20, bending=70),
    interpolate.CubicSpline(X[:, 0], X[:, 0] ** 2),
    *tables(),
]


@pytest.mark.filterwarnings("ignore:the stress is rough")
@given(st.lists(st.tuples(st.sampled_from(TERMS), st.floats(-3, 3)), min_size=1, max_size=4))
def test_any_sum_gives_the_sum_of_its_terms(parts):
    nothing, cracks = wf.nominal_stress(PLATE, membrane=0), [PLATE, wf.SurfaceCrack(1, 3, 10)]
    total = sum(factor * (nothing + term) for term, factor in parts)
    expected = sum(factor * wf.sif_many(cracks, term, ANGLES) for term, factor in parts)
    np.testing.assert_allclose(wf.sif(PLATE, total, ANGLES), expected[0], atol=0.3)
    np.testing.assert_allclose(wf.sif_many(cracks, total, ANGLES), expected, atol=0.3)


def test_a_sum_of_loads_and_tables_pickles():
    total = TERMS[3] + 2 * tables()[1] - tables()[2]
    assert_close(wf.sif(PLATE, pickle.loads(pickle.dumps(total)), 90), wf.sif(PLATE, total, 90), 1e-12)


@pytest.mark.parametrize("change", [{"direction": "axial"}, {"surface": "outer"}, {"inner_radius": 50}])
def test_a_load_warns_on_a_body_that_changes_it(change):
    with pytest.warns(wf.InputWarning):
        wf.sif(replace(AROUND, **change), wf.nominal_stress(AROUND, pressure=10), 90)


def test_a_load_serves_any_crack_in_its_body():
    axial = replace(AROUND, direction="axial")
    pressure = wf.nominal_stress(replace(axial, a=4, c=12), pressure=10)
    with warnings.catch_warnings(action="error"):
        assert_close(wf.sif(axial, pressure, 90), 271.3, 1e-3)


@pytest.mark.filterwarnings("ignore:the stress is rough")
@pytest.mark.parametrize("kind", range(3))
def test_an_edit_of_a_table_takes_effect(kind):
    table = tables()[kind]
    before = wf.sif(PLATE, table, ANGLES)
    table.stress *= 2
    assert_close(wf.sif(PLATE, table, ANGLES), 2 * before, 1e-9)
    table.stress[...] = 100
    assert_close(wf.sif(PLATE, table, ANGLES), wf.sif(PLATE, 100, ANGLES), 1e-3)


def test_an_edit_of_many_cracks_takes_effect():
    cracks = wf.SurfaceCrack.many(a=np.array([1.0, 1.5]), c=5, thickness=10)
    wf.sif_many(cracks, 100, ANGLES)
    cracks.a = np.array([2.0, 2.0])
    assert_close(wf.sif_many(cracks, 100, ANGLES), np.tile(wf.sif(PLATE, 100, ANGLES), (2, 1)), 1e-4)


@pytest.mark.parametrize(
    "make",
    [
        interpolate.UnivariateSpline,
        interpolate.InterpolatedUnivariateSpline,
        interpolate.CubicSpline,
        interpolate.PchipInterpolator,
        interpolate.make_interp_spline,
        interpolate.BarycentricInterpolator,
        interpolate.KroghInterpolator,
        lambda x, s: interpolate.interp1d(x, s, fill_value="extrapolate"),
        lambda x, s: interpolate.RectBivariateSpline(x, Y[0], np.tile(s, (9, 1)).T),
    ],
)
def test_an_interpolant_that_is_extrapolated_warns(make):
    depths = np.linspace(0, 1, 6)
    with pytest.warns(wf.AccuracyWarning, match="extrapolated"):
        wf.sif(PLATE, make(depths, 100 - depths), 90)


def test_a_quick_dataset_warns_in_python(tmp_path):
    edit_manifest(copy_of("plane", tmp_path), quick=True)
    with pytest.warns(wf.DatasetWarning, match="quick") as caught:
        wf.sif_many(wf.EdgeCrack.many(a=[1, 2, 3], width=10), 100, data=tmp_path)
    assert len(caught) == 1


def test_a_fall_back_to_a_paper_warns(tmp_path):
    copy_of("xu2023", tmp_path)
    with pytest.warns(wf.DatasetWarning, match="xu2023"):
        wf.sif(wf.HoleCracks(3, 6, wf.BoreCrack(2, 2)), 100, 45, data=tmp_path)


def test_unlike_poissons_ratios_warn(tmp_path):
    crack = wf.HoleCracks(3, 6, wf.BoreCrack(2, 2))
    edit_manifest(copy_of("hole_loads", tmp_path), poisson=0.2)
    with pytest.warns(wf.DatasetWarning, match="[Pp]oisson"):
        wf.sif(crack, wf.nominal_stress(crack, membrane=1, data=tmp_path), 45)


def test_a_result_names_the_dataset_of_its_load(run):
    assert "hole_loads" in run("sif hole --radius 3 --thickness 6 --a 2 --c 2 --bearing 1")[1]


def test_the_pipeline_is_reached_from_a_light_import():
    code = "import sys, weightfn as wf; assert 'scipy' not in sys.modules; wf.pipeline.solve"
    assert subprocess.run([sys.executable, "-c", code], cwd=FROZEN).returncode == 0
