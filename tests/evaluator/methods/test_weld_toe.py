"""A crack at a weld toe, against what was not fitted: another FE code, statics and Williams's exponent."""

import json
import math

import numpy as np
import pytest
from helpers import assert_close, csv_rows
from hypothesis import given, settings
from hypothesis import strategies as st

import weightfn as wf
from weightfn.pipeline import solve
from weightfn.reporting.toe_formulas import compared

TEE = wf.WeldToeCrack(2, 4, 20, 25, 45)
STEEL = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
JOINTS = st.tuples(st.floats(5, 27.5), st.floats(25, 60))


@pytest.mark.parametrize(
    ("stress", "k"),
    [
        (1, [1.60239, 2.04235]),
        (lambda x: np.exp(-x / 0.4), [0.44478, 0.24195]),
    ],
)
def test_it_agrees_with_another_fe_code(stress, k):
    """That code's K holds up to 1% of mode II."""
    assert_close(wf.sif(TEE, stress, [22, 90]), k, 0.02)


@pytest.mark.parametrize(
    "crack", [wf.WeldToeCrack(3, 4, 10, 9, 33), wf.WeldToeCrack(1, math.inf, 10, 21, 52)]
)
def test_it_agrees_with_a_fresh_solve(crack):
    load = wf.nominal_stress(crack, membrane=30, bending=70)
    assert_close(wf.sif(crack, load, [30, 90]), solve(crack, load, [30, 90], mesh="coarse"), 0.02)


def test_shallow_cracks_in_bending_have_bowness_and_lees_mk():
    rows = [row for row in compared(wf.datasets()["toe"]) if row["load"] == "bending" and row["a/t"] <= 0.1]
    assert len(rows) == 60 and max(abs(row["difference, %"]) for row in rows) < 5


@given(JOINTS)
def test_the_nominal_stress_carries_the_plates_force_and_moment(joint):
    stress = wf.nominal_stress(wf.WeldToeCrack(1, 2, 10, *joint), membrane=100, bending=60)
    x = 10 * np.linspace(0, 1, 4001) ** 4
    mean, lean = (np.trapezoid(stress(x) * arm, x) / 10 for arm in (1, 3 * (1 - x / 5)))
    assert_close([mean, lean], [100, 60], 2e-3)


def test_the_nominal_stress_has_williamss_exponent():
    """For a corner of 225 degrees, lambda is 0.6736."""
    near, nearer = wf.nominal_stress(TEE, membrane=1)(np.array([1e-4, 1e-5]))
    assert_close(math.log10(near / nearer), 0.6736 - 1, 5e-3)


@settings(max_examples=15)
@given(JOINTS, st.floats(0.05, 7))
def test_a_slender_crack_tends_to_the_long_one(joint, a):
    slender, long = (wf.WeldToeCrack(a, c, 10, *joint) for c in (1e6, math.inf))
    load = wf.nominal_stress(long, membrane=1)
    assert_close(wf.sif(slender, load, 90), wf.sif(long, load, 90), 0.01)


def test_cracks_of_many_joints_each_take_their_own_load():
    cracks = wf.WeldToeCrack.many([0.3, 2, 5], 6, [10, 20, 15], [8, 30, 40], [30, 45, 60])
    loads, steel = (
        wf.nominal_stress(cracks, membrane=90, bending=40),
        wf.Material(k_unit="MPa*sqrt(m)", yield_stress=400),
    )
    alone = [(one, wf.nominal_stress(one, membrane=90, bending=40)) for one in cracks]
    assert_close(wf.sif_many(cracks, loads, [10, 90]), [wf.sif(*one, [10, 90]) for one in alone], 1e-6)
    assert_close(wf.assess_many(cracks, loads, steel).Lr, [wf.assess(*one, steel).Lr for one in alone], 1e-6)
    lives = wf.grow_many(cracks, loads, STEEL, until={"a": 6}).cycles
    assert_close(lives / [wf.grow(*one, STEEL, until={"a": 6}).cycles for one in alone], 1, 5e-3)


def test_lr_takes_the_plates_nominal_stress():
    steel = wf.Material(k_unit="MPa*sqrt(m)", yield_stress=400)
    toe, plate = (
        wf.assess(one, wf.nominal_stress(one, membrane=200, bending=90), steel).Lr
        for one in (TEE, wf.SurfaceCrack(2, 4, 20))
    )
    assert_close(toe, plate, 2e-3)


def test_the_output_and_the_table_give_mk(run):
    plate = wf.SurfaceCrack(2, 4, 20)
    k = [
        [wf.sif(one, wf.nominal_stress(one, **{load: 1}), 90)[0] for load in ("membrane", "bending")]
        for one in (TEE, plate)
    ]
    sizes = "--a 2 --c 4 --thickness 20 --footprint 25 --angle 45"
    (row,) = json.loads(run(f"sif toe {sizes} --membrane 9 --bending 9 --phi 90 --format json")[1])["results"]
    assert_close([row["Mk_1"], row["Mk_2"], row["Mk"]], [*np.divide(*k), sum(k[0]) / sum(k[1])], 1e-6)
    ratios = "--a-over-c 0.5 --a-over-t 0.1 --footprint-over-t 1.25 --angle 45"
    (row,) = csv_rows(run(f"export mk {ratios} --phi 90")[1])
    assert_close([float(row["Mk_membrane"]), float(row["Mk_bending"])], np.divide(*k), 1e-6)


@pytest.mark.parametrize(
    ("sizes", "named"),
    [((0.02, 1, 10, 12, 45), "a/t"), ((1, 2, 10, 40, 45), "footprint/t"), ((1, 2, 10, 12, 70), "angle")],
)
@pytest.mark.parametrize("c", [None, math.inf])
def test_a_joint_beyond_the_ranges_is_refused(sizes, named, c):
    with pytest.raises(wf.OutOfRangeError, match=named):
        wf.sif(wf.WeldToeCrack(sizes[0], c or sizes[1], *sizes[2:]), 1, 90)


STEEL = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)", toughness=80, yield_stress=600)


@pytest.mark.parametrize("stress", [120, wf.StressProfile([0, 12], [120, -40])])
def test_a_load_with_no_peak_at_the_toe_is_warned_of(stress):
    crack = wf.WeldToeCrack(0.5, 1, 12, 18, 45)
    with pytest.warns(wf.InputWarning, match="no peak at the toe"):
        wf.assess(crack, stress, STEEL)
    with pytest.warns(wf.InputWarning, match="no peak at the toe"):
        wf.grow(crack, stress, STEEL, until={"a": 0.6})


def test_the_joints_own_stress_draws_no_warning_and_the_life_notes_its_shape_rule():
    crack = wf.WeldToeCrack(0.15, 0.3, 12, 18, 45)
    peaked = wf.StressProfile([0, 0.3, 1.2, 12], [300, 170, 125, 100])
    for load in (wf.nominal_stress(crack, membrane=120), peaked):
        life = wf.grow(crack, load, STEEL, steady=wf.secondary(50), until={"a": 0.2})
        assert not life.warnings
        assert any("--shape tips" in note for note in life.notes)
