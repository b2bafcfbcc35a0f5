"""A buried crack in a cylinder."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close

import weightfn as wf
from weightfn.meshing.cylinder_embedded import paired_meshes
from weightfn.meshing.presets import PRESETS
from weightfn.pipeline import solve

PHI = np.array([-90, 0, 45, 90])
STEEL = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
# From a separate FE code with cubic hexahedra, under unit stress.
OTHER_CODE = {
    "axial": [0.89381, 0.35564, 0.68153, 0.81811],
    "circumferential": [0.911, 0.34552, 0.67858, 0.81673],
}


def from_outside(crack):
    """The same crack, with x and y measured on the outer surface."""
    wider = 1 + crack.thickness / crack.inner_radius * (crack.direction == "circumferential")
    return replace(crack, c=crack.c * wider, depth=crack.thickness - crack.depth, surface="outer"), wider


@pytest.mark.parametrize("direction", OTHER_CODE)
def test_it_meets_a_separate_fe_code(direction):
    crack = wf.EmbeddedCylinderCrack(0.2, 1, 1, 0.3, 5, direction)
    assert_close(wf.sif(crack, 1, PHI), OTHER_CODE[direction], 0.008)
    assert_close(solve(crack, 1, PHI, mesh="coarse"), OTHER_CODE[direction], 5e-3)


@pytest.mark.parametrize("direction", OTHER_CODE)
@pytest.mark.parametrize("depth", [2, 2.5, 3.6])
def test_it_tends_to_the_plates_as_the_radius_grows(direction, depth):
    plate = wf.sif(wf.EmbeddedCrack(1.2, 8, 5, depth), lambda x: 4 - x, PHI)
    for radius, share in ((1e4, 2e-3), (np.inf, 1e-6)):
        crack = wf.EmbeddedCylinderCrack(1.2, 8, 5, depth, radius, direction, "outer")
        assert_close(wf.sif(crack, lambda x: 4 - x, PHI), plate, share)


@pytest.mark.parametrize("direction", OTHER_CODE)
@pytest.mark.parametrize("depth", [3, 5, 7])
def test_k_does_not_depend_on_the_surface_that_is_named(direction, depth):
    crack = wf.EmbeddedCylinderCrack(2.5, 9, 10, depth, 16, direction)
    other, wider = from_outside(crack)
    k = wf.sif(crack, lambda x, y: 20 - x**1.5 + y, PHI)
    assert_close(wf.sif(other, lambda x, y: 20 - (10 - x) ** 1.5 + y / wider, -PHI), k, 1e-6)


@pytest.mark.parametrize(
    "crack",
    [
        wf.EmbeddedCylinderCrack(2, 45, 10, 7.4, 30, "circumferential"),
        wf.EmbeddedCylinderCrack(2.4, 130, 10, 7.3, 130, "circumferential"),
        wf.EmbeddedCylinderCrack(2.3, 280, 10, 7.3, 30, "axial"),
    ],
)
def test_a_slender_one_near_the_outer_surface_follows_a_fresh_solve(crack):
    assert_close(wf.sif(crack, 1, PHI), solve(crack, 1, PHI, mesh="coarse"), 0.007)


@pytest.mark.parametrize("direction", OTHER_CODE)
def test_a_slender_one_has_the_same_k_alone_as_beside_stouter_ones(direction):
    """Alone, it skips the table of the plate's core."""
    cracks = [wf.EmbeddedCylinderCrack(1, c, 5, 1.4, 60, direction) for c in (2, 12, 19, 21, 40, 150)]
    alone = [wf.sif(crack, lambda x: 2 + np.cos(x), PHI) for crack in cracks]
    assert_close(wf.sif_many(cracks, lambda x: 2 + np.cos(x), PHI), alone, 1e-8)


def test_an_endless_one_is_refused_with_a_way_out():
    with pytest.raises(wf.InputError, match="give its own length"):
        wf.EmbeddedCylinderCrack(1, np.inf, 8, 3, 297, "axial")
    assert wf.sif(wf.EmbeddedCylinderCrack(1, 12_000, 8, 3, 297, "axial"), 1, 90)[0] > np.sqrt(np.pi)


def test_pressure_does_not_reach_its_faces():
    stress = wf.nominal_stress(wf.EmbeddedCylinderCrack(0.2, 1, 1, 0.3, 4, "circumferential"), pressure=9)
    assert_close(stress(np.array([0.3]), 0), 16, 1e-12)


@pytest.mark.parametrize(
    ("direction", "depth"), [("axial", 3), ("circumferential", 3), ("circumferential", 7)]
)
def test_it_opens_to_the_nearer_surface_and_goes_through_the_wall_under_one_stress(direction, depth):
    crack = wf.EmbeddedCylinderCrack(1.5, 4, 10, depth, 50, direction)
    lives = [
        wf.grow(one, wf.nominal_stress(one, pressure=40), STEEL) for one in (crack, from_outside(crack)[0])
    ]
    for life in lives:
        opened, through = life.events
        assert opened.after.surface == ("inner" if depth < 5 else "outer")
        assert isinstance(through.after, wf.ThroughWallCrack) and life.stop == "leak"
    # A crack that has opened to the bore has the pressure on its faces.
    rest = wf.grow(opened.after, wf.nominal_stress(opened.after, pressure=40), STEEL)
    assert_close([life.cycles for life in lives], opened.cycles + rest.cycles, 3e-3)


@pytest.mark.parametrize("c", [4, 16, 60])
def test_a_bent_crack_and_its_flat_twin_have_one_front(c):
    """Otherwise the coarse mesh's error, of over 2%, is taken for the effect of the curvature."""
    crack = wf.EmbeddedCylinderCrack(1, c, 6.3, 1.85, 115, "circumferential", "outer")
    bent, flat = paired_meshes(crack, PRESETS["coarse"])
    assert bent.stretched == flat.stretched
    assert np.array_equal(bent.fronts[0].parameter, flat.fronts[0].parameter)
