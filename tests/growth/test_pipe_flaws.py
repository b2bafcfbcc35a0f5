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
        (replace(BURIED, depth=17.9), r"cylinder --a 4.1 --c 11.4\d* --surface outer.*must be mirrored"),
        (wf.EmbeddedCylinderCrack(1, 900, 8, 3, 297, "circumferential"), "cylinder --a 4 --c 932"),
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
