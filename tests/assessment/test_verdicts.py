"""One criterion: the verdict, the critical size, the tolerable depth and the end of a life agree."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import ROOT, assert_close, csv_rows
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import weightfn as wf
from weightfn.growth.life import life_problem

pytestmark = pytest.mark.filterwarnings("ignore::weightfn.InputWarning")
X52_FILE = ROOT / "examples" / "x52.toml"
X52 = wf.Material.from_file(X52_FILE)
FLAW = wf.CylinderCrack(3, 20, 8, 297, "axial", "outer")
PIPE = "cylinder --a 3 --c 20 --thickness 8 --inner-radius 297 --direction axial --surface outer"
CRACKS = {
    "plate": lambda s: wf.SurfaceCrack(3 * s, 9 * s, 12 * s, 90 * s),
    "pipe": lambda s: wf.CylinderCrack(3 * s, 9 * s, 12 * s, 100 * s, "axial", "outer"),
    "girth": lambda s: wf.CylinderCrack(3 * s, 9 * s, 12 * s, 100 * s, "circumferential", "inner"),
    "buried": lambda s: wf.EmbeddedCrack(2 * s, 6 * s, 12 * s, 5 * s),
    "corner": lambda s: wf.CornerCrack(3 * s, 4 * s, 12 * s, 30 * s),
    "edge": lambda s: wf.EdgeCrack(2 * s, 20 * s),
    "bar": lambda s: wf.RoundBarCrack(3 * s, 4 * s, 20 * s),
}
MATERIALS = st.builds(
    lambda toughness, changes: replace(X52, law=wf.Paris(1e-11, 3), toughness=toughness, **changes),
    st.sampled_from([35, 60, 150]),
    st.sampled_from([{}, {"curve": "plateau"}, {"curve": "level2"}, {"tensile_strength": None}]),
)
CASES = st.sampled_from(list(CRACKS)), MATERIALS, st.floats(60, 250), st.floats(-40, 80), st.floats(-100, 250)
QUICK = settings(max_examples=10, phases=[Phase.generate])


def stresses(crack, membrane, bending, residual, unit=1.0, length=1.0):
    primary = wf.nominal_stress(crack, membrane=membrane * unit, bending=bending * unit)
    return primary, wf.secondary(lambda x: residual * unit * np.cos(x / (4 * length)))


@QUICK
@given(*CASES)
def test_a_verdict_does_not_depend_on_units(kind, steel, membrane, bending, residual):
    found = []
    for units, length, unit in (
        (("mm", "MPa"), 1, 1),
        (("in", "ksi"), 1 / 25.4, 1 / 6.894757),
        (("m", "Pa"), 1e-3, 1e6),
    ):
        crack = CRACKS[kind](length)
        point = wf.assess(
            crack, sum(stresses(crack, membrane, bending, residual, unit, length)), steel, units=units
        )
        found.append([point.Lr, point.Kr, point.reserve, point.acceptable])
    assert_close(found[1:], found[0], 1e-4)


@QUICK
@given(*CASES)
def test_the_reserve_lands_on_the_limit(kind, steel, membrane, bending, residual):
    crack = CRACKS[kind](1)
    primary, secondary = stresses(crack, membrane, bending, residual)
    point = wf.assess(crack, primary + secondary, steel)
    assert not wf.assess(crack, (1.001 * point.reserve + 1e-6) * primary + secondary, steel).acceptable
    assert (
        point.reserve == 0 or wf.assess(crack, 0.999 * point.reserve * primary + secondary, steel).acceptable
    )
    assert point.Lr == wf.assess(crack, primary, steel).Lr
    marked, plain = 2 * secondary - primary, 2 * life_problem(secondary.terms[0][1])(np.zeros(1))
    assert marked(0.0, 0.0) + primary(0.0, 0.0) == pytest.approx(plain[0])
    angles = None if kind == "edge" else [30, 80]
    assert_close(wf.sif(crack, wf.secondary(primary), angles), wf.sif(crack, primary, angles), 1e-12)
    assert wf.assess(crack, 3 * wf.secondary(primary) - secondary, steel).Lr == 0


@QUICK
@given(*CASES)
def test_every_call_has_the_same_limit(kind, steel, membrane, bending, residual):
    crack = CRACKS[kind](1)
    small = replace(crack, a=crack.a / 4, **({} if kind == "edge" else {"c": crack.c / 4}))
    primary, secondary = stresses(crack, membrane, bending, residual / 3)
    primary = (
        wf.assess(crack, primary + secondary, steel).reserve * primary
    )  # so that this crack is at the limit
    critical = wf.critical_size(small, primary, steel, steady=secondary)
    assert critical.a <= 1.005 * crack.a
    assert wf.assess(critical, primary + secondary, steel).reserve == pytest.approx(1, abs=1e-3)
    if kind != "buried":  # whose centre would move
        life = wf.grow(small, primary, steel, steady=secondary, shape="fixed")
        assert_close((life.events[0].before if life.events else life.crack).a, critical.a, 5e-3)
    if kind != "edge":
        assert_close(wf.tolerable_depths(crack, primary + secondary, steel, c=[critical.c]), critical.a, 5e-3)


@pytest.mark.parametrize("same_body", [True, False])
@pytest.mark.parametrize("kind", ["plate", "pipe"])
def test_a_batch_gives_each_cracks_verdict(kind, same_body):
    rng = np.random.default_rng(3)
    a, c, wall = rng.uniform(1, 6, 130), rng.uniform(4, 15, 130), 8 if same_body else rng.uniform(8, 9, 130)
    c[5] = 0.1
    cracks = (
        wf.SurfaceCrack.many(a, c, wall, 100)
        if kind == "plate"
        else wf.CylinderCrack.many(a, c, wall, 297, "axial", "inner")
    )
    varying = (
        wf.StressProfile([0, 2, 9], [60, 0, -20])
        + (lambda x, y: 2 * y)
        + wf.secondary(lambda x: 150 - 30 * x)
    )
    load = {"membrane": 250} if kind == "plate" else {"pressure": 6.8}
    with pytest.warns(wf.AccuracyWarning, match="1 of the 130"):
        points = wf.assess_many(cracks, wf.nominal_stress(cracks, **load) + varying, X52)
    assert (len(points), points.acceptable[5], "a/c" in points.reason[5]) == (130, False, True)
    assert np.isnan([points.Lr[5], points.Kr[5], points.reserve[5]]).all()
    for row in (0, 99, 129):
        point = wf.assess(cracks[row], wf.nominal_stress(cracks[row], **load) + varying, X52)
        for name in ("Lr", "Kr", "reserve"):
            assert_close(getattr(points, name)[row], getattr(point, name), 2e-3)
        assert (points.acceptable[row], points.leak_before_break[row]) == (
            point.acceptable,
            point.leak_before_break,
        )
        assert bool(points.reason[row]) != point.acceptable


def test_kr_is_the_largest_on_the_whole_front():
    crack, peened = wf.SurfaceCrack(1, 2, 10), wf.StressProfile([0, 0.1, 0.3, 10], [-350, -400, 200, 100])
    angles = np.linspace(2.5, 90, 176)
    k = wf.sif(crack, lambda x: 300 - 250 * x, angles) + wf.sif(crack, peened, angles)
    point = wf.assess(
        crack, peened + (lambda x: 300 - 250 * x), wf.Material(k_unit="MPa*sqrt(mm)", toughness=1000)
    )
    assert_close([point.Kr, point.reserve * point.Kr], [k.max() / 1000, 1], 2e-3)
    assert abs(point.phi_deg - angles[k.argmax()]) < 3 and math.isnan(point.Lr)


def test_the_pressure_at_which_a_pipe_fails():
    point = wf.assess(FLAW, wf.nominal_stress(FLAW, pressure=6.8), X52)
    assert point.failure_pressure == pytest.approx(6.8 * point.reserve)
    assert wf.assess(FLAW, wf.nominal_stress(FLAW, pressure=6.8, membrane=1), X52).failure_pressure is None
    girth = wf.CylinderCrack(0.5, 2, 8, 297, "circumferential", "outer")
    point = wf.assess(girth, wf.nominal_stress(girth, pressure=6.8), X52)
    assert "hoop" in point.formula and point.failure_pressure == pytest.approx(410 * 8 / 297)


def test_a_pipe_collapses_on_its_far_side_too():
    girth = wf.CylinderCrack(2, 10, 8, 297, "circumferential", "outer")
    point = wf.assess(girth, wf.nominal_stress(girth, membrane=-300, global_bending=400), X52)
    s, beam = point.reference_stress, 400 * 301 / 305
    assert not point.acceptable and math.pi / 4 * beam / s == pytest.approx(math.cos(math.pi * 150 / s), 1e-4)
    lowered = wf.assess(girth, wf.nominal_stress(girth, pressure=12), X52, reference_factor=0.8)
    assert lowered.reference_stress == pytest.approx(12 * 297 / 8)


@pytest.mark.parametrize("history", [None, wf.Cycles([1, 0.9], 0, [1e7, 1e7])])
def test_a_thin_band_of_stress_is_not_stepped_over(history):
    band = wf.secondary(wf.StressProfile([0, 1.5, 1.5, 1.54, 1.54, 10], [0, 0, 900, 900, 0, 0]))
    crack, brittle = (
        wf.EdgeCrack(1, 10),
        wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)", toughness=12.9),
    )
    critical = wf.critical_size(crack, 50 + band, brittle)
    assert 1.5 < critical.a < 1.54 and not wf.assess(critical, 50 + band, brittle).acceptable
    assert_close(wf.grow(crack, 50, brittle, steady=band, history=history).crack.a, critical.a, 1e-3)


def test_a_yield_stress_in_the_wrong_unit_is_told_of():
    with pytest.warns(wf.InputWarning, match="no material"):
        wf.assess(FLAW, 100, wf.Material(k_unit="ksi*sqrt(in)", yield_stress=52000))


def test_pressure_on_the_faces_is_in_k_alone():
    inner = replace(FLAW, surface="inner")
    wet, dry = (wf.assess(crack, wf.nominal_stress(crack, pressure=6.8), X52) for crack in (inner, FLAW))
    assert wet.Lr == pytest.approx(dry.Lr)
    through = wf.ThroughWallCrack(20, 8, 297, "axial", "outer")
    assert_close(*(wf.sif(through, wf.nominal_stress(made, pressure=6.8)) for made in (FLAW, through)), 1e-12)


def test_the_reserve_of_a_secondary_stress_alone():
    plate = wf.SurfaceCrack(3, 9, 12)
    assert [wf.assess(plate, wf.secondary(s), X52).reserve for s in (100, 2000)] == [math.inf, 0]


def test_leak_before_break():
    stress, short = wf.nominal_stress(FLAW, pressure=6.8), replace(FLAW, a=2, c=6)
    assert [wf.assess(replace(short, c=c), stress, X52).leak_before_break for c in (6, 30, math.inf)] == [
        True,
        False,
        False,
    ]
    life = wf.grow(short, stress, X52)
    (event,) = life.events
    assert (life.stop, life.leak_before_break, life.crack.c) == (
        "leak",
        True,
        pytest.approx(event.before.c + 4),
    )
    on = wf.grow(short, stress, X52, past_leak=True)
    assert (on.stop, on.leak_before_break, on.break_through) == ("fracture", True, life.cycles)
    assert wf.assess(on.crack, wf.nominal_stress(on.crack, pressure=6.8), X52).reserve == pytest.approx(
        1, 1e-3
    )
    broken = wf.grow(replace(FLAW, a=6, c=90), stress, X52)
    assert (broken.cycles, broken.leak_before_break) == (0, False)
    assert wf.grow(short, stress, X52, until={"a": 3}).leak_before_break is None


def test_a_crack_through_the_wall_beyond_its_range_can_fail_by_lr_alone():
    thin, steel = (
        wf.CylinderCrack(1.5, 22, 2, 4, "axial", "outer"),
        replace(X52, tensile_strength=None, toughness=None),
    )
    assert wf.grow(thin, 60, steel).stop == "yield"
    with pytest.warns(wf.AccuracyWarning, match="lower bound"):
        assert wf.grow(thin, 10, replace(steel, law=wf.Paris(1e-11, 3))).stop == "range"
    assert [wf.assess(thin, stress, steel).leak_before_break for stress in (60, 10)] == [False, None]


def test_a_residual_stress_that_is_not_marked_earns_a_line():
    plate, weld = wf.SurfaceCrack(1, 3, 12), wf.StressProfile([0, 12], [360, 360])
    for call in (
        lambda: wf.grow(plate, 100, X52, steady=weld),
        lambda: wf.assess(plate, 100, X52, steady=weld),
        lambda: wf.assess(plate, wf.nominal_stress(plate, membrane=100) + weld, X52),
    ):
        with pytest.warns(wf.InputWarning, match="--secondary"):
            call()
    assert wf.grow(plate, 100, X52, steady=wf.secondary(weld)).cycles > 1e5


@pytest.mark.parametrize("stress", [wf.StressProfile([0, 4], [200, 200]), lambda x: 200 + 0 * np.sqrt(4 - x)])
def test_a_stress_that_stops_short_is_not_taken_as_zero(stress):
    plate = wf.SurfaceCrack(3, 9, 12, 90)
    with pytest.warns(wf.AccuracyWarning, match="does not cover"):
        point = wf.assess(plate, stress, X52)
    assert point.Lr == pytest.approx(wf.assess(plate, 200, X52).Lr) and "cover" in point.unchecked[0]


def test_the_reference_factor_and_what_is_not_checked():
    plain = wf.assess(FLAW, 200, replace(X52, tensile_strength=None))
    assert "tensile_strength" in plain.unchecked[0] and plain.Lr_max == 1
    assert wf.assess(FLAW, 200, X52, reference_factor=1.2).Lr == pytest.approx(1.2 * plain.Lr)


def test_a_depth_that_is_not_known_is_no_number():
    plate = wf.SurfaceCrack(1, 5, 10, 100)
    with pytest.warns(wf.AccuracyWarning, match="NaN") as told:
        assert np.isnan(wf.tolerable_depths(plate, 20, X52, c=[5, 60])).all()
    assert ["every depth" in str(one.message) for one in told] == [True, False]
    assert list(wf.tolerable_depths(wf.SurfaceCrack(1, 5, 10), 500, X52, c=[math.inf])) == [0]


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: wf.assess(FLAW, 1, wf.Material(k_unit="MPa*sqrt(m)")), "toughness"),
        (lambda: wf.assess([FLAW], 1, X52), "assess_many"),
        (lambda: wf.assess_many(FLAW, 1, X52), "use assess"),
        (lambda: wf.assess(FLAW, 1, X52, pinned="no"), "pinned"),
        (lambda: wf.assess_many([FLAW], 1, X52, stress_factor=[1, 2]), "2 values"),
        (lambda: wf.assess_many([FLAW, replace(FLAW, a=2)], lambda x: np.nan * x, X52), "(?i)nan|finite"),
        (lambda: wf.critical_size(FLAW, 500, X52), "already"),
        (
            lambda: wf.critical_size(
                wf.EdgeCrack(1, 20),
                wf.StressProfile([0, 2], [9, 9]),
                replace(X52, yield_stress=None, tensile_strength=None),
            ),
            "no K further",
        ),
        (lambda: wf.critical_size(replace(FLAW, c=0.1), 100, X52), "a/c"),
        (lambda: wf.tolerable_depths(wf.EdgeCrack(1, 9), 1, X52, c=[1]), "critical_size"),
        (lambda: wf.tolerable_depths(FLAW, 1, X52, c=[0]), "greater than 0"),
    ],
)
def test_a_bad_question_is_refused(call, named):
    with pytest.raises(wf.InputError, match=named):
        call()


STRENGTHS = "yield_stress = 360\ntensile_strength = 460\n"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("yield_stress = 460\ntensile_strength = 360\nmodulus = 2e5", "less than"),
        ("tensile_strength = 460", "yield_stress"),
        ('yield_stress = 360\ncurve = "level2"', "tensile_strength"),
        (STRENGTHS, "modulus"),
        (f"{STRENGTHS}modulus = 207", "no material"),
        ("yield_stress = 52\ntensile_strength = 66\nmodulus = 207e3", "no material"),
        ("yield_stress = 360e6\ntensile_strength = 460e6\nmodulus = 207e9", "no material"),
        ('yield_stress = 1100\ntensile_strength = 1200\nmodulus = 2e5\ncurve = "plateau"', "plateau"),
        *(
            (f"{STRENGTHS}modulus = 2e5\ncurve = {curve}", named)
            for curve, named in {
                '"option9"': "one of",
                "[[360, 0.002], [350, 0.01], [500, 0.1]]": "rise",
                "[[360, 0.002], [380, 0.01]]": "flow stress",
                "[[360, 0.2], [380, 1], [500, 10]]": "per cent",
                "[[360, 0.0001], [500, 0.1]]": "elastic",
                "[[360, 0.002]]": "two or more",
                "{stress = [360, 500], strain = [0.1]}": "for each",
                "{load = [1], strain = [2]}": "not load",
            }.items()
        ),
    ],
)
def test_a_bad_material_gets_one_line(run, tmp_path, text, named):
    (path := tmp_path / "steel.toml").write_text(f'k_unit = "MPa*sqrt(m)"\ntoughness = 100\n{text}\n')
    status, out, error = run(f"assess {PIPE} --pressure 6 --material", path)
    assert (status, out, error.count("\n"), named in error) == (2, "", 1, True)


def test_the_command_gives_the_answer_first(run, tmp_path):
    words = f"assess {PIPE} --pressure 12 --stress 100 --secondary --material {X52_FILE}"
    point = wf.assess(FLAW, wf.nominal_stress(FLAW, pressure=12) + wf.secondary(100), X52)
    status, out, _ = run(words, "--plot", tmp_path / "d.svg", "--report", tmp_path / "d.html")
    assert (status, out.splitlines()[0]) == (0, str(point)) and str(point).startswith("not acceptable")
    assert (
        "Tolerable depth" in (tmp_path / "d.svg").read_text()
        and "Kiefner" in (tmp_path / "d.html").read_text()
    )
    assert json.loads(run(words, "--format", "json")[1])["failure_pressure"] == pytest.approx(
        point.failure_pressure
    )
    assert float(csv_rows(run(words, "--format", "csv")[1])[0]["Kr"]) == pytest.approx(point.Kr, 1e-4)


def test_a_life_in_a_plate_gives_its_break_through_too(run, tmp_path):
    words = f"grow surface --a 2 --c 4 --thickness 8 --membrane 200 --period 1h --material {X52_FILE}"
    out = run(words, "--plot", tmp_path / "l.svg")[1]
    assert "it broke through at" in out.splitlines()[-1] and "years" in out.splitlines()[-1]
    assert "Failure assessment diagram" in (tmp_path / "l.svg").read_text()
