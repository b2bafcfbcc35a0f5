"""A peak of K between the points at which a front is sampled counts like any other."""

import math

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import weightfn as wf

pytestmark = pytest.mark.filterwarnings("ignore")
ROOT_METRE = math.sqrt(1000)
BAND, CRACK = wf.StressProfile([0, 0.9, 1, 1.1, 10], [60, 60, 300, 60, 60]), wf.SurfaceCrack(2, 2.5, 10)
# A crack, the x of its centre and its a, and its angles.
FRONTS = [
    (CRACK, (0, 2), (2.5, 90), None),
    (wf.CylinderCrack(3, 40, 10, 100, "axial", "outer"), (0, 3), (2.5, 90), None),
    (wf.EmbeddedCrack(2, 2, 10, 5), (5, 2), (0, 90), None),
    (wf.HoleCracks(5, 10, None, wf.BoreCrack(3, 2)), (0, 3), (2.5, 87.5), "left"),
]


def steel(threshold=0.0, **strength):
    return wf.Material(wf.Paris(1e-11, 3, threshold), rate_unit="m", k_unit="MPa*sqrt(m)", **strength)


@settings(max_examples=6, derandomize=True, deadline=None, phases=[Phase.generate])
@given(
    st.sampled_from(FRONTS), st.floats(0.15, 0.95), st.floats(0.03, 0.3), st.floats(150, 500), st.booleans()
)
def test_the_verdict_takes_the_largest_k_of_the_whole_front(front, sine, width, peak, is_secondary):
    crack, (centre, a), ends, side = front
    at = centre + a * sine
    band = wf.StressProfile([-1, at - width, at, at + width, 10], [0, 0, peak, 0, 0])
    point = wf.assess(crack, (wf.secondary(band) if is_secondary else band) + 60, steel(toughness=50))
    crossing = round(math.degrees(math.asin(sine)))
    phi = np.clip([*(crossing + np.arange(-5, 13)), 0, 90, round(2 * point.phi_deg) / 2], *ends)
    k = wf.sif(crack, band + 60, phi, side=side) / ROOT_METRE
    assert_close([50 * point.Kr, k[-1]], k.max(), 0.005)


def test_a_band_across_the_front_ends_a_life_and_sets_the_critical_size():
    brittle = steel(toughness=6)
    assert not wf.assess(CRACK, BAND, brittle).acceptable
    assert not wf.assess_many([CRACK] * 5, BAND, brittle).acceptable.any()
    assert wf.grow(CRACK, BAND, brittle).cycles == 0
    critical = wf.critical_size(CRACK, BAND, brittle)
    assert_close(wf.sif(critical, BAND, np.arange(30, 50)).max() / ROOT_METRE, 6, 0.005)


def test_a_crack_that_grows_only_between_the_points_has_not_arrested():
    life = wf.grow(CRACK, BAND, steel(5.5), until={"a": 4})
    assert (life.stop, life.cycles) == ("range", 0) and "others grow on" in life.reason
    assert list(wf.grow_many([CRACK] * 2, BAND, steel(5.5), until={"a": 4}).stop) == ["range"] * 2
    assert wf.grow(CRACK, BAND, steel(6.8), until={"a": 4}).stop == "arrest"


@pytest.mark.parametrize("seed", [0, 1])
def test_a_large_batch_seeks_the_same_peaks_as_small_ones(seed):
    """A large one looks at a sample first, and may then pass over the rest."""
    rng, brittle = np.random.default_rng(seed), steel(toughness=6)
    a = rng.uniform(*[(0.3, 0.93), (0.3, 0.8)][seed], 600)
    a[:5] = rng.uniform(0.95, 1.05, 5) if seed == 0 else a[:5]
    cracks = wf.SurfaceCrack.many(a, 1.25 * a, 10)
    whole = wf.assess_many(cracks, BAND, brittle).Kr
    in_parts = np.concatenate(
        [wf.assess_many(cracks[first : first + 100], BAND, brittle).Kr for first in range(0, 600, 100)]
    )
    assert_close(whole / in_parts, 1, 5e-3)
