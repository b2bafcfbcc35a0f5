"""Lives of flaws in pipes, where a plain reading of the result would be too long."""

import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close, csv_rows

import weightfn as wf

STEEL = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
SEAM = wf.CylinderCrack(2, 1e6, 8, 297, "axial", "outer")
BURIED = wf.EmbeddedCylinderCrack(2, 8, 20, 3, 60, "axial")


@pytest.mark.parametrize("crack", [SEAM, wf.SurfaceCrack(2, 1e6, 8), wf.EmbeddedCrack(2, 1e6, 8, 4)])
def test_a_slender_cracks_life_is_warned_of_and_the_advice_meets_the_long_cracks(crack):
    with pytest.warns(wf.InputWarning, match="slender crack.*--shape tips"):
        wf.grow(crack, 100, STEEL, until={"a": 3})
    with pytest.warns(wf.InputWarning, match="slender crack"):
        wf.grow_many([crack, replace(crack, c=8)], 100, STEEL, until={"a": 3})
    tips, long = (
        wf.grow(one, 100, STEEL, until={"a": 3}, shape="tips") for one in (crack, replace(crack, c=math.inf))
    )
    assert not any("slender" in text for text in tips.warnings)
    assert_close(tips.cycles, long.cycles, 0.01)


def test_opening_to_the_bore_with_no_pressure_is_noted():
    loads = (lambda x, y: 77 * (1 + 6400 / (60 + x) ** 2)), wf.nominal_stress(BURIED, pressure=60)
    own, nominal = (wf.grow(BURIED, load, STEEL, until={"a": 9}) for load in loads)
    assert any("no pressure was put on its faces" in note for note in own.notes)
    assert not any("no pressure" in note for note in nominal.notes)
    assert nominal.cycles < own.cycles
    with pytest.warns(wf.InputWarning, match="no pressure was put on its faces"):
        wf.grow_many([BURIED, replace(BURIED, c=9)], loads[0], STEEL, until={"a": 9})


def test_a_crack_that_is_redrawn_beyond_a_range_is_said_to_be():
    with warnings.catch_warnings(action="ignore"):
        beyond = wf.grow(wf.CylinderCrack(6, 300, 8, 297, "axial", "outer"), 100, STEEL)
        within = wf.grow(wf.CylinderCrack(6, 30, 8, 297, "axial", "outer"), 100, STEEL, past_leak=True)
    assert beyond.stop == within.stop == "range"
    assert beyond.reason == f"{within.reason} (the crack was beyond that as soon as it was redrawn)"


def test_a_stress_that_balances_within_the_wall_is_warned_of():
    leak = wf.ThroughWallCrack(20, 10, 100, "axial")
    for weld in (lambda x, y: np.cos(0.2 * np.pi * x), wf.StressProfile([0, 5, 10], [1, -1, 1])):
        with pytest.warns(wf.InputWarning, match="balances within the wall"):
            wf.sif(leak, weld)
        with pytest.warns(wf.InputWarning, match="balances within the wall"):
            wf.sif_many([leak, leak], weld)
    with warnings.catch_warnings(action="error"):
        assert wf.sif(leak, lambda x, y: 5 - x)[0] > 0


@pytest.mark.parametrize(
    ("crack", "advice"),
    [
        (wf.CylinderCrack(19, 40, 20, 60, "axial", "outer"), "through-wall --c 50 --surface outer"),
        (
            replace(BURIED, depth=17.9),
            r"cylinder --a 4.1 --c 11.4\d* --surface outer.*change the sign of --bending",
        ),
        (wf.EmbeddedCylinderCrack(1, 900, 8, 3, 297, "circumferential"), "cylinder --a 4 --c 932"),
        (wf.CylinderCrack(7.6, 600, 8, 297, "circumferential", "outer"), "solve through-wall --c 604 "),
        (wf.EmbeddedCylinderCrack(4.7, 20, 10, 5, 100, "axial"), "sif through-wall --c 33.7"),
    ],
)
def test_the_way_out_names_the_next_cracks_sizes_and_surface(crack, advice):
    with pytest.raises(wf.OutOfRangeError, match=advice):
        wf.sif(crack, 1, 90)


@pytest.mark.parametrize("body", ["surface", "cylinder --t-over-inner-radius 0 --surface inner"])
def test_a_table_reaches_the_long_crack(run, body):
    rows = csv_rows(run(f"export influence --crack {body} --a-over-c 0 --a-over-t 0.5 --phi 90")[1])
    edge = wf.sif(wf.EdgeCrack(1, 2), 1)[0] / math.sqrt(math.pi)
    assert_close([float(row["G0"]) for row in rows], [edge] * (1 if body == "surface" else 2), 0.003)


@pytest.mark.parametrize(
    ("sizes", "told"),
    [
        ("--a-over-c 0.5 --depth-over-t 0.3 0.7", "reach the other surface"),
        ("--a-over-c 0.5 0.002 --depth-over-t 0.3", "longer than their pipe is round"),
        ("--a-over-c 0.5 0 --depth-over-t 0.3", "a/c = 0 is left out"),
    ],
)
def test_a_table_says_which_buried_flaws_it_leaves_out(run, sizes, told):
    _, table, warned = run(
        "export influence --crack cylinder-embedded --a-over-depth 0.5 --t-over-inner-radius 0.1 --phi 90 "
        f"--direction circumferential --surface inner {sizes}"
    )
    (row,) = csv_rows(table)
    k = wf.sif(wf.EmbeddedCylinderCrack(3, 6, 20, 6, 200, "circumferential"), 1, 90)[0]
    assert_close(float(row["G0"]) * math.sqrt(3 * math.pi / float(row["Q"])), k, 1e-3)
    assert told in warned


@pytest.mark.parametrize(
    ("a", "depth", "advice"),
    [
        (3.5, 3, r"cylinder --a 6.5 --c 27.2\d* --surface inner\)$"),
        (3.5, 7, r"cylinder --a 6.5 --c 29.9\d* --surface outer\).*change the sign of --bending"),
        (6, 5.5, r"through-wall --c 20 --surface inner\)$"),
        (2, 13, "outside the faces"),
    ],
)
def test_a_buried_crack_that_breaks_out_is_told_its_new_sizes(a, depth, advice):
    with pytest.raises(wf.InputError, match=advice):
        wf.EmbeddedCylinderCrack(a, 20, 10, depth, 100, "circumferential")


def test_a_leaks_life_does_not_depend_on_the_surface_that_is_named():
    def life(c, surface, end):
        crack = wf.ThroughWallCrack(c, 10, 20, "circumferential", surface)
        return wf.grow(crack, wf.nominal_stress(crack, membrane=100), STEEL, until={"c": end}).cycles

    on_bore = np.linspace(15, 25, 41)
    k = wf.sif_many(wf.ThroughWallCrack.many(on_bore, 10, 20, "circumferential"), 100).max(axis=1)
    plain = np.trapezoid(1 / (1e-8 * (k / math.sqrt(1000)) ** 3), on_bore)
    assert_close([life(15, "inner", 25), life(22.5, "outer", 37.5)], [plain] * 2, 2e-3)


def test_a_buried_flaws_verdict_does_not_depend_on_the_surface_that_is_named():
    steel = wf.Material(
        yield_stress=360, tensile_strength=460, modulus=2e5, toughness=100, k_unit="MPa*sqrt(m)"
    )
    inner, outer = (
        wf.assess(wf.EmbeddedCylinderCrack(3, c, 10, depth, 20, "circumferential", surface), 200, steel)
        for c, depth, surface in ((10, 4, "inner"), (15, 6, "outer"))
    )
    in_plate = wf.assess(wf.EmbeddedCrack(3, 12, 10, 4), 200, steel).reference_stress
    assert_close([inner.reference_stress, outer.reference_stress], [in_plate] * 2, 1e-9)


def test_a_tall_buried_flaws_life_is_warned_of():
    with pytest.warns(wf.InputWarning, match="near a face.*--shape tips"):
        wf.grow(wf.EmbeddedCylinderCrack(4, 12, 10, 5, 100, "axial"), 150, STEEL, until={"a": 4.4})


@pytest.mark.parametrize(
    ("crack", "told"),
    [
        ("cylinder-embedded --a 1 --depth 3 --surface inner", "none acts on a buried crack's faces"),
        ("through-wall --surface outer", "faces is included"),
    ],
)
def test_the_output_says_whether_the_pressure_is_on_the_faces(run, crack, told):
    assert told in "".join(
        run(f"sif {crack} --c 20 --thickness 8 --inner-radius 297 --direction axial --pressure 5")[1:]
    )
