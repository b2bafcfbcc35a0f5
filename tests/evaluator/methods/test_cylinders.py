import itertools
import math

import numpy as np
import pytest
from helpers import assert_close, csv_rows, k_column

import weightfn as wf
from weightfn.pipeline import solve
from weightfn.reporting.comparisons import api579

KINDS = list(itertools.product(["axial", "circumferential"], ["inner", "outer"]))
ANGLES = [10, 45, 90, 150]


def weld(x, y):
    return np.cos(x) * (1 + np.tanh(y / 4))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("a", "c"), [(0.5, 4), (3, 5), (7, 12)])
def test_a_large_cylinder_is_a_flat_plate(kind, a, c):
    for radius, stress in itertools.product((1e7, math.inf), (1, weld)):
        flat = wf.sif(wf.SurfaceCrack(a, c, 10), stress, ANGLES)
        scale = wf.sif(wf.SurfaceCrack(a, c, 10), 1, ANGLES).max()
        assert (
            np.abs(wf.sif(wf.CylinderCrack(a, c, 10, radius, *kind), stress, ANGLES) - flat).max()
            < 0.003 * scale
        )


def test_a_large_cylinder_meets_the_solve_of_a_flat_plate():
    flat = solve(wf.SurfaceCrack(0.5, 4, 10), 1, ANGLES)
    for kind in KINDS:
        assert_close(wf.sif(wf.CylinderCrack(0.5, 4, 10, 1e7, *kind), 1, ANGLES), flat, 0.003)


@pytest.mark.parametrize("kind", KINDS)
def test_the_dataset_follows_a_fresh_solve(kind):
    crack = wf.CylinderCrack(5, 7, 10, 15, *kind)
    assert_close(wf.sif(crack, weld, ANGLES), solve(crack, weld, ANGLES, mesh="coarse"), 0.02)


@pytest.mark.parametrize(("direction", "surface"), KINDS)
def test_pressure_loads_the_faces_of_an_inner_crack_once(run, direction, surface):
    crack, inner = wf.CylinderCrack(2, 5, 10, 100, direction, surface), surface == "inner"

    def lame(x):
        radius = 100 + x if inner else 110 - x
        return 12 * 100**2 / (110**2 - 100**2) * (1 + (direction == "axial") * (110 / radius) ** 2)

    line = (
        f"sif cylinder --a 2 --c 5 --thickness 10 --inner-radius 100 --direction {direction} --surface "
        f"{surface}"
    )
    _, text, notes = run(line, *["--pressure", "12", "--phi", "90", "--format", "csv"])
    assert_close(
        k_column(text) / math.sqrt(1e-3), wf.sif(crack, lame, 90) + inner * wf.sif(crack, 12, 90), 1e-5
    )
    assert ("faces is included" in notes) == inner


def test_global_bending_is_the_beams_stress():
    stress = wf.nominal_stress(wf.CylinderCrack(2, 5, 10, 40, "circumferential", "inner"), global_bending=100)
    assert_close(stress(np.array([10, 0, 0]), np.array([0, 0, 20 * np.pi])), [100, 80, 0], 1e-12)


@pytest.mark.parametrize(("surface", "depths"), [("inner", [0, 10]), ("outer", [10, 0])])
def test_a_profile_may_be_given_against_the_radius(tmp_path, surface, depths):
    (tmp_path / "hoop.csv").write_text("radius,stress\n100,300\n110,-100")
    crack = wf.CylinderCrack(2, 5, 10, 100, "axial", surface)
    k = wf.sif(crack, wf.read_stress(tmp_path / "hoop.csv", along="radius"), ANGLES)
    assert_close(k, wf.sif(crack, wf.StressProfile(depths, [300, -100]), ANGLES), 1e-6)


@pytest.mark.parametrize("surface", ["inner", "outer"])
def test_api_579_agrees(surface):
    rows = api579(wf.datasets()[f"cylinder_axial_{surface}"])
    assert len(rows) == 36
    assert np.median([abs(row["difference, %"]) for row in rows]) < 1.5


def test_influence_coefficients_read_back(run):
    line = (
        "export influence --crack cylinder --a-over-c 0.5 --a-over-t 0.4 --t-over-inner-radius 0.1 --phi 45"
    )
    rows = csv_rows(run(line)[1])
    assert [(row["direction"], row["surface"]) for row in rows] == KINDS
    for row, kind in zip(rows, KINDS):
        k = wf.sif(wf.CylinderCrack(4, 8, 10, 100, *kind), lambda x: (x / 4) ** 3, 45)
        assert_close(float(row["G3"]) * math.sqrt(4 * math.pi / (1 + 1.464 * 0.5**1.65)), k[0], 1e-4)
