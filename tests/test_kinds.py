"""Every kind of crack says all that growth, the verdict and the pictures ask of it."""

import math

import numpy as np
import pytest
from helpers import assert_close
from twin_cases import DATA

import weightfn as wf
from weightfn.assessment.limit_loads import LIMIT_LOADS
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks import FAMILIES, family_of
from weightfn.cracks.polygons import signed_area
from weightfn.stresses.nominal import NOMINAL

pytestmark = pytest.mark.filterwarnings("ignore")
STEEL = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
PI, BORE = math.pi, wf.BoreCrack
# A crack, its area, that of its section, and the kinds that it becomes.
KINDS = [
    (wf.SurfaceCrack(6, 8, 10, 60), 24 * PI, 600, [wf.CentreCrack]),
    (wf.WeldToeCrack(6, 8, 10, 12, 45), 24 * PI, math.inf, [wf.CentreCrack]),
    (wf.CornerCrack(6, 8, 10, 40), 12 * PI, 400, [wf.EdgeCrack]),
    (wf.CornerCrack(8, 6, 40, 10), 12 * PI, 400, [wf.EdgeCrack]),
    (wf.HoleCracks(5, 6, BORE(4, 3), BORE(1, 1, 6), 60), 3.25 * PI, 300, [wf.HoleThroughCracks]),
    (wf.HoleCracks(5, 6, None, BORE(1, 1, 4.5), 60), PI / 2, 300, [wf.HoleCracks, wf.HoleThroughCracks]),
    (wf.HoleCracks(5, 6, BORE(2, 2, 3), None, 60), 2 * PI, 300, [wf.HoleThroughCracks]),
    (wf.HoleThroughCracks(3, 6, 4, 2, 40), 36, 204, []),
    (wf.CylinderCrack(6, 8, 10, 100, "axial", "outer"), 24 * PI, math.inf, [wf.ThroughWallCrack]),
    (wf.CylinderCrack(6, 8, 10, 100, "circumferential", "inner"), 24 * PI, 2000 * PI, [wf.ThroughWallCrack]),
    (wf.ThroughWallCrack(12, 10, 100, "axial"), 240, math.inf, []),
    (wf.EmbeddedCrack(2, 3, 10, 3), 6 * PI, math.inf, [wf.SurfaceCrack, wf.CentreCrack]),
    (wf.EmbeddedCrack(2, 3, 10, 7), 6 * PI, math.inf, [wf.SurfaceCrack, wf.CentreCrack]),
    (
        wf.EmbeddedCylinderCrack(2, 3, 10, 3, 100, "axial"),
        6 * PI,
        math.inf,
        [wf.CylinderCrack, wf.ThroughWallCrack],
    ),
    (wf.RoundBarCrack(10, 10, 20), 100 * (2 * PI / 3 - 3**0.5 / 2), 100 * PI, []),
    (wf.PartCrack("part", 3, 3.5), 2.625 * PI, 200, []),
    (wf.EdgeCrack(4, 10), 4, 10, []),
    (wf.CentreCrack(3, 10), 6, 10, []),
    (wf.SectionCrack("section", 2), 2, math.inf, []),
    (wf.ThroughCrack(4, 10, 5, 10), 20, 50, []),
]
NAMES = [family_of(crack).name for crack, *_ in KINDS]


def test_no_kind_is_left_out():
    assert {type(crack) for crack, *_ in KINDS} == set(FAMILIES)
    for family in FAMILIES.values():
        assert family.limit_load in LIMIT_LOADS and family.name in NOMINAL and family.noun


@pytest.mark.parametrize(("crack", "area", "section", "_"), KINDS, ids=NAMES)
def test_a_kind_knows_its_area_and_its_section(crack, area, section, _):
    crack = in_its_part(crack, DATA.get(type(crack)))
    family = family_of(crack)
    assert_close(sum(map(signed_area, family.cracked_area(crack))), area, 5e-3)
    polygons = family.cross_section(crack)
    found = sum(map(signed_area, polygons)) if np.isfinite(np.vstack(polygons)).all() else math.inf
    assert found == pytest.approx(section, 1e-3)


@pytest.mark.parametrize(("crack", "becomes"), [(one[0], one[3]) for one in KINDS[:-1]], ids=NAMES[:-1])
def test_a_kind_grows_into_the_next_and_is_weaker_for_its_crack(crack, becomes):
    data = DATA.get(type(crack))
    life = wf.grow(crack, 100, STEEL, until={"cycles": 1e7}, data=data, tolerance=0.03)
    assert [type(event.after) for event in life.events] == becomes
    point = wf.assess(crack, 100, wf.Material(k_unit="MPa*sqrt(m)", yield_stress=100), data=data)
    assert point.Lr > 1.003 and not point.unchecked[1:]
    for event in life.events:  # the next crack holds the last
        before, after = (family_of(c).lengths(c) for c in (event.before, event.after))
        assert max(after.values()) >= min(before.values()) * (1 - 1e-9)
