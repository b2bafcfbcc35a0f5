"""Lives against closed forms, independent figures and a plain loop over cycles."""

import math
from dataclasses import replace

import numpy as np
import pytest
import rainflow
from helpers import assert_close
from hypothesis import given, settings
from hypothesis import strategies as st

import weightfn as wf
from weightfn.growth.life import life_problem

STEEL = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
TOUGH = replace(STEEL, toughness=60)
PLATE, CENTRE = wf.SurfaceCrack(1, 2, 10, 100), wf.CentreCrack(1, math.inf)
PEENED = wf.StressProfile([0, 0.1, 0.3, 0.6, 10], [-350, -400, -100, 30, 10])


def closed_form(stress, first, last):
    """For an infinite centre crack in STEEL, with sizes in mm."""
    return 2 * ((first / 1e3) ** -0.5 - (last / 1e3) ** -0.5) / (1e-11 * (stress * math.sqrt(math.pi)) ** 3)


@pytest.mark.parametrize(
    ("length", "per_mm", "unit", "per_mpa"),
    [("mm", 1, "MPa", 1), ("m", 1e-3, "Pa", 1e6), ("in", 1 / 25.4, "ksi", 1 / 6.894757)],
)
def test_a_centre_crack_in_any_units(length, per_mm, unit, per_mpa):
    life = wf.grow(
        wf.CentreCrack(per_mm, math.inf), 100 * per_mpa, STEEL, until={"a": 20 * per_mm}, units=(length, unit)
    )
    assert life.stop == "size"
    assert_close(life.cycles, closed_form(100, 1, 20), 1e-3)


def test_a_centre_crack_under_counted_cycles_and_to_fracture():
    life = wf.grow(CENTRE, 100, TOUGH, history=wf.Cycles([1, 0.5], [0, 0], [1, 9]))
    critical = 1e3 * (60 / 100) ** 2 / math.pi
    assert life.stop == "fracture"
    assert_close(life.cycles, closed_form(100, 1, critical) * 10 / (1 + 9 / 8), 1e-3)
    assert_close([life.crack.a, wf.critical_size(CENTRE, 100, TOUGH).a], critical, 1e-3)


@pytest.mark.parametrize(
    ("load", "steady", "a", "lives"),
    [
        ("membrane", None, 6, (180_135, 167_659)),
        ("bending", None, 5, (437_312, 396_963)),
        ("membrane", PEENED, 6, (261_583, 516_681)),
    ],
)
def test_the_shape_rules_meet_an_independent_integration(load, steady, a, lives):
    for shape, cycles in zip(("front", "tips"), lives):
        stress, options = wf.nominal_stress(PLATE, **{load: 200}), {"steady": steady, "until": {"a": a}}
        life = wf.grow(PLATE, stress, STEEL, shape=shape, **options)
        assert_close(life.cycles, cycles, 0.01)
        assert_close(
            wf.grow(
                PLATE, stress, STEEL, shape=shape, tolerance=life_problem(life).tolerance / 10, **options
            ).cycles,
            life.cycles,
            2e-3,
        )


def by_a_plain_loop(history, last, shut_off=None, stress=200, yield_stress=400):
    """An infinite centre crack in STEEL, from 1 mm. Cycles come in the order of their peaks."""
    top = int(np.argmax(history))
    turned = np.r_[history[top:], history[: top + 1]]
    counted = sorted(
        (i if turned[i] > turned[j] else j, mean + span / 2, mean - span / 2, count)
        for span, mean, count, i, j in rainflow.extract_cycles(turned)
    )
    a, reach, cycles = 1e-3, 0.0, 0.0
    while a < last / 1e3:
        for _, high, low, count in counted:
            k_max, k_min = (h * stress * math.sqrt(math.pi * a) for h in (high, low))
            reach = max(reach, a + (max(k_max, 0) / yield_stress) ** 2 / math.pi)
            fall = (
                (yield_stress * math.sqrt(math.pi * (reach - a)) - k_max) / (shut_off - 1) if shut_off else 0
            )
            a += count * 1e-11 * max(k_max - fall - max(k_min - fall, 0), 0) ** 3
            cycles += count
    return cycles


@pytest.mark.parametrize("shut_off", [None, 3])
@pytest.mark.parametrize("points", [40, 4000])
def test_a_history_meets_a_plain_loop(points, shut_off):
    history = np.random.default_rng(points).uniform(0.05, 1, points)
    history[::500] = 1.6
    life = wf.grow(
        CENTRE,
        200,
        replace(STEEL, yield_stress=400),
        history=history,
        retardation=shut_off and wf.Willenborg(shut_off),
        until={"a": 2},
    )
    assert_close(life.cycles, by_a_plain_loop(history, 2, shut_off), 0.01)


def test_loads_out_of_phase_are_counted_on_k():
    h = np.random.default_rng(1).uniform(0, 1, (30, 2))
    apart = wf.grow(CENTRE, [120, 80], STEEL, history=h, until={"a": 3})
    assert_close(apart.cycles, wf.grow(CENTRE, 1, STEEL, history=h @ [120, 80], until={"a": 3}).cycles, 2e-3)


def test_a_corner_crack_at_a_pin_breaks_through_and_fractures():
    crack = wf.HoleCracks(5, 6, wf.BoreCrack(1, 1), width=40)
    life = wf.grow(crack, wf.nominal_stress(crack, bearing=600), TOUGH)
    assert (life.stop, [type(event.after) for event in life.events]) == ("fracture", [wf.HoleThroughCracks])
    stress = wf.nominal_stress(life.crack, bearing=600)
    assert_close(wf.sif(life.crack, stress).max() / 1e3**0.5, 60, 5e-3)


def test_an_embedded_flaw_becomes_a_surface_crack_and_then_a_through_one():
    life = wf.grow(wf.EmbeddedCrack(1, 1.5, 10, 3), 150, TOUGH)
    assert [type(event.after) for event in life.events] == [wf.SurfaceCrack, wf.CentreCrack]
    assert life.stop == "fracture"
    assert (np.diff(life.steps["cycles"]) >= 0).all()


def test_every_other_end_is_named():
    assert wf.grow(CENTRE, 10, replace(STEEL, law=wf.Paris(1e-11, 3, 5))).cycles == math.inf
    assert wf.grow(PLATE, 100, STEEL, until={"cycles": 1e4}).stop == "cycles"
    assert wf.grow(wf.CentreCrack(1, 20), 200, replace(STEEL, yield_stress=300)).stop == "yield"
    with pytest.warns(UserWarning, match="lower bound"):
        assert wf.grow(wf.EdgeCrack(1, 10), 100, STEEL).stop == "range"
    assert wf.grow(wf.CylinderCrack(1, 2, 10, 100, "axial", "inner"), 100, STEEL).stop == "leak"


@pytest.mark.filterwarnings("ignore:.*lower bound")
@pytest.mark.parametrize(
    ("crack", "far"),
    [
        (PLATE, 10),
        (wf.EmbeddedCrack(1, 2, 10, 3), 10),
        (wf.CylinderCrack(1, 2, 8, 100, "axial", "inner"), 8),
        (wf.HoleCracks(5, 6, wf.BoreCrack(1, 1)), 6),
        (wf.RoundBarCrack(1, 1.2, 20), 20),
        (wf.CentreCrack(1, 20), 10),
        (wf.ThroughWallCrack(12, 10, 100, "axial"), None),
    ],
)
def test_a_depth_beyond_the_wall_is_told_of(crack, far):
    def notes(a):
        life = wf.grow(crack, 100, STEEL, until={"a": a, "cycles": 1})
        return [note for note in life.notes if "never be reached" in note]

    assert not notes(0.99 * (far or 25))
    assert ["a = 25 mm" in note and f"x = {far} mm" in note for note in notes(25)] == [True] * bool(far)


def test_a_depth_beyond_the_wall_of_one_among_many_is_warned_of():
    for cracks in (wf.SurfaceCrack.many(1, 2, [12, 8]), wf.RoundBarCrack.many(1, 1.2, [12, 8])):
        with pytest.warns(wf.InputWarning, match="a = 9 mm can never be reached .* x = 8 mm"):
            wf.grow_many(cracks, 100, STEEL, until={"a": 9, "cycles": 1})


@settings(max_examples=8)
@given(st.floats(0.5, 2), st.floats(0.4, 1.2), st.floats(0.5, 2), st.floats(2.5, 5))
def test_a_life_scales_with_stress_and_adds_over_legs(a, shape, factor, between):
    crack, stress = wf.SurfaceCrack(a, a / shape, 10, 100), lambda x, y: 200 - 12 * x
    whole = wf.grow(crack, stress, STEEL, until={"a": 6}).cycles
    scaled = wf.grow(crack, stress, STEEL, until={"a": 6}, stress_factor=factor).cycles
    first = wf.grow(crack, stress, STEEL, until={"a": between})
    second = wf.grow(first.crack, stress, STEEL, until={"a": 6})
    in_metres = wf.grow(
        wf.SurfaceCrack(a / 1e3, a / shape / 1e3, 0.01, 0.1),
        lambda x, y: stress(1e3 * x, y),
        STEEL,
        until={"a": 0.006},
        units=("m", "MPa"),
    )
    assert_close([scaled * factor**3, first.cycles + second.cycles, in_metres.cycles], whole, 2e-3)


def test_the_critical_size_is_the_first_crossing():
    def weld(x, y):
        return 900 * np.exp(-((x / 1.5) ** 2)) - 100

    crack, brittle = wf.EdgeCrack(0.1, 20), replace(STEEL, toughness=40)
    found = wf.critical_size(crack, weld, brittle)
    smaller = wf.sif_many(wf.EdgeCrack.many(a=np.linspace(0.01, found.a, 30), width=20), weld) / 1e3**0.5
    assert_close([smaller[-1].item(), smaller.max()], 40, 1e-3)
    with pytest.raises(wf.InputError, match="largest K"):
        wf.critical_size(PLATE, 10, TOUGH)
