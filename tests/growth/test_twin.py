"""Each shortcut of growth against its plain twin."""

import math
from dataclasses import replace

import numpy as np
import pytest
import rainflow
from helpers import assert_close
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from twin_cases import KINDS, both_lives, drawn_case, miss

import weightfn as wf
from weightfn.cracks.many import resized, size_columns
from weightfn.growth.counting import count_cycles
from weightfn.growth.cycle_classes import CycleClasses
from weightfn.growth.integrators.block_means import BLOCK_GROWTH
from weightfn.growth.life import life_problem
from weightfn.growth.spectrum import Counted, Spectrum
from weightfn.growth.textbook import textbook_life
from weightfn.reading.histories import History

pytestmark = pytest.mark.filterwarnings("ignore")
STEEL = wf.Material(wf.Paris(1e-11, 3, 2), rate_unit="m", k_unit="MPa*sqrt(m)", toughness=60)
NEAR_THRESHOLD = replace(STEEL, law=wf.Paris(1e-11, 3, 4))
ONCE = [Phase.generate]  # a smaller seed is no simpler case
SEEDS = st.integers(0, 10**6)


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(2 * list(KINDS))))
def test_a_life_is_that_of_the_twin(seed, kind):
    """The first cases of benchmarks/twin.py. Hypothesis would draw others as the source changes."""
    ours, twin = both_lives(seed, kind)
    assert miss(ours, twin) <= 1
    assert ours.stop == twin.stop


def test_a_life_of_well_mixed_blocks_is_that_of_the_twin():
    ours, twin = both_lives(6, "part", is_mixed=True)
    assert miss(ours, twin) <= 0.5 and ours.stop == twin.stop
    blocks = np.diff(ours.steps["cycles"]) / life_problem(ours).spectrum.block
    growth = np.diff(np.log(ours.steps["a"]))
    assert (growth / blocks)[blocks > 0.99].max() > BLOCK_GROWTH  # so the rule was used


def test_two_levels_under_a_threshold_that_cuts_the_front_give_the_life_of_the_twin():
    """The lower level grows the ends alone, and the twin's shorter steps take it on its own."""
    crack = wf.CylinderCrack(6.43078, 7.46362, 10, 100, "circumferential", "inner")
    given = (
        crack,
        lambda x: 100.5204 * (1 - 0.04 * x),
        replace(STEEL, law=wf.Paris(1e-11, 2.69613, 3.80956, full_range=True)),
    )
    history = wf.Cycles([0.329439, 0.649398], [-0.108072, 0.26018], [8, 3])
    options = {"history": history, "steady": 42.6337, "until": {"a": 7.45568}, "rate_factor": 9882.43}
    twins = [textbook_life(*given, step, **options).cycles for step in (2e-2, 3e-3)]
    assert_close([wf.grow(*given, **options).cycles, twins[0]], twins[1], 3e-3)


def test_a_threshold_that_passes_along_the_front_is_followed_point_by_point():
    given = wf.SurfaceCrack(6.177, 7.973, 10), lambda x: 42.947 * (1 - 0.05 * x), NEAR_THRESHOLD
    twin = textbook_life(*given, 1e-2, until={"a": 7.4}, rate_factor=1e4)
    assert_close(wf.grow(*given, until={"a": 7.4}, rate_factor=1e4).cycles, twin.cycles, 3e-3)


def test_a_threshold_that_is_passed_late_in_a_stretch_is_not_missed():
    """The life ends within the first row, so it is that of constant cycles."""
    given = wf.SurfaceCrack(6.2085, 9.9856, 10), lambda x: 38.0823 * (1 - 0.05 * x), NEAR_THRESHOLD
    in_order, constant = (
        wf.grow(*given, history=history, shape="tips", until={"a": 7.4}).cycles
        for history in (wf.Cycles([1, 0.5], 0, [1e9, 1]), [0, 1])
    )
    assert_close(in_order, constant, 3e-3)


def test_the_jumps_of_many_levels_do_not_pass_for_a_smooth_rate():
    """The exact life is a sum of closed forms, from each level's threshold to the next one's."""
    levels, stresses = np.linspace(1, 0.6, 30), np.linspace(75, 110, 200)[:, None]
    edges = np.pad((4 / (stresses * levels)) ** 2 / np.pi, ((0, 0), (0, 1)), constant_values=1).clip(
        1e-3, 2e-3
    )
    rates = 1e-11 * np.cumsum((stresses * levels * np.pi**0.5) ** 3, axis=1) / len(levels)
    exact = np.sum(-2 * np.diff(edges**-0.5) / rates, axis=1)
    options = {"history": wf.Cycles(levels, 0), "until": {"a": 2}, "stress_factor": stresses[:, 0]}
    lives = wf.grow_many(wf.CentreCrack.many([1], math.inf), 1, NEAR_THRESHOLD, **options)
    np.testing.assert_allclose(lives.cycles, exact, 7e-3)


def test_the_twin_arrests_but_not_where_some_cycles_grow_only_what_the_rule_passes_over():
    assert textbook_life(wf.CentreCrack(1), 10, STEEL).stop == "arrest"
    given = wf.SurfaceCrack(2, 2, 10), 1, NEAR_THRESHOLD
    history = wf.Cycles([74, 150], 0, [20, 2])  # the first row passes the threshold at the surface alone
    options = {"history": history, "shape": "fixed", "until": {"a": 2.1}, "rate_factor": 2e3}
    assert miss(wf.grow(*given, **options), textbook_life(*given, 5e-3, **options)) <= 1


def test_a_retarded_life_of_few_blocks_is_that_of_the_twin():
    assert miss(*both_lives(5138, "long")) <= 1


@pytest.mark.parametrize(("seed", "kind"), [(11113, "through-wall"), (11711, "section"), (11709, "bar")])
def test_an_overload_keeps_the_zone_that_it_made(seed, kind):
    """Its size is that of the overload's own K, across the end of a block and within a cycle."""
    assert miss(*both_lives(seed, kind)) <= 0.5


def test_an_overload_that_spans_many_stretches_keeps_its_zone():
    """The life is three blocks, and the twin needs short steps to follow each overload."""
    *given, options = drawn_case(16, "buried in a pipe")
    assert miss(wf.grow(*given, **options), textbook_life(*given, 1e-3, **options)) <= 0.5


def test_retardation_that_turns_the_shape_does_not_lengthen_a_life():
    *given, options = drawn_case(316, "hole")
    assert wf.grow(*given, **options).cycles < textbook_life(*given, 2e-2, **options).cycles


def test_a_single_tip_may_count_other_cycles_out_of_phase_as_it_grows():
    """Its cycles then differ from the rows of the block."""
    assert miss(*both_lives(10431, "section")) <= 1


@given(SEEDS, st.integers(2, 400), st.booleans())
def test_the_count_is_the_librarys(seed, points, has_ties):
    signal = np.random.default_rng(seed).normal(size=points).round(0 if has_ties else 9)
    peaks, valleys = count_cycles(signal)
    turned = np.roll(signal, -signal.argmax())[[*range(points), 0]]
    theirs = [
        (r, m) for r, m, count, *_ in rainflow.extract_cycles(turned) for _ in range(int(2 * count)) if r
    ]
    ours = 2 * [(signal[p] - signal[v], (signal[p] + signal[v]) / 2) for p, v in zip(peaks, valleys)]
    assert sorted(ours) == sorted(theirs) and (np.diff(peaks) > 0).all()


@settings(max_examples=20)
@given(SEEDS, st.floats(-30, 30), st.floats(-20, 20), st.sampled_from([0, 3, 12]), st.sampled_from([1, 1e4]))
def test_classes_give_the_sum_over_their_cycles(seed, k, steady, threshold, outlier):
    rng = np.random.default_rng(seed)
    low, ranges = rng.normal(0, 0.3, 20_000), np.abs(rng.normal(0.3, rng.choice([0.002, 0.2]), 20_000))
    ranges[0], repeats = ranges[0] * outlier, np.append(outlier**-3.0, np.ones(19_999))
    cycles = Counted((low + ranges)[:, None], low[:, None], repeats, np.arange(20_000))
    laws = (
        wf.Walker(1, 4, 0.4, threshold),
        wf.Paris(1, 3, threshold),
        wf.Nasgro(1, 3, 0.5, dK0=threshold or 1),
    )
    for law in laws:
        plain = law.rate(*cycles.ends(np.array([[k]]), np.array([steady]))) @ repeats
        found = CycleClasses(cycles).growth(
            np.array([k]), np.array([steady]), np.array([math.inf]), law._rate
        )
        assert_close(found, plain, 3e-3)


def test_a_long_history_out_of_phase_is_counted_as_a_short_one_is(monkeypatch):
    h = np.random.default_rng(2).uniform(0, 1, (1500, 3)) * [1, 200, 1]
    crack, loads = wf.SurfaceCrack(1, 2, 10), [80, lambda x: 0.4 - 0.15 * x, lambda x, y: 30 * x]
    kept = wf.grow(crack, loads, STEEL, history=h, until={"a": 3}).cycles
    monkeypatch.setattr("weightfn.growth.spectrum.SHORT_HISTORY", 10**9)
    assert_close(kept, wf.grow(crack, loads, STEEL, history=h, until={"a": 3}).cycles, 3e-3)


@settings(max_examples=5, phases=ONCE)
@given(SEEDS, st.sampled_from(["surface", "embedded", "pipe", "centre", "corner"]))
def test_a_crack_in_a_batch_does_not_depend_on_the_others(seed, kind):
    crack, stress, material, options = drawn_case(seed, kind)
    rng = np.random.default_rng(seed)
    # Two others share its body, and one has a body of its own.
    others = [replace(crack, a=crack.a * share) for share in rng.uniform(0.95, 1, 2)]
    others.append(resized(crack, {path: 1.03 * size for path, size in size_columns(crack).items()}))
    bad = wf.SurfaceCrack(0.4, 0.01, 10)
    cracks, order = [crack, bad, *others], rng.permutation(5)
    lives = wf.grow_many(cracks, stress, material, **options)
    shuffled = wf.grow_many([cracks[i] for i in order], stress, material, **options)
    alone = wf.grow(crack, stress, material, **options)
    assert (lives.stop[1], lives.cycles[1], lives.stop[0]) == ("range", 0, alone.stop)
    assert list(shuffled.stop) == list(lives.stop[order])
    np.testing.assert_allclose(
        [*shuffled.cycles, alone.cycles], [*lives.cycles[order], lives.cycles[0]], 5e-3
    )


@pytest.mark.parametrize(
    ("stress", "count"), [(150, 130), (lambda x, y: 150 + 4 * y, 6)], ids=["even", "moving"]
)
def test_tiles_and_tables_give_each_cracks_life(stress, count):
    rng = np.random.default_rng(4)
    a, history = rng.uniform(2, 4, count), rng.uniform(0.2, 1, 900)
    cracks, factors = (
        wf.CylinderCrack.many(a, a * rng.uniform(1, 3, count), 8, 200, "axial", "outer"),
        rng.uniform(1, 2, count),
    )
    lives = wf.grow_many(cracks, stress, STEEL, history=history, stress_factor=factors, rate_factor=20)
    for row in (0, count - 1):
        life = wf.grow(
            cracks[row], stress, STEEL, history=history, stress_factor=factors[row], rate_factor=20
        )
        assert (lives.stop[row], lives.leak_before_break[row]) == (life.stop, life.leak_before_break)
        assert_close(lives.cycles[row], life.cycles, 5e-3)


SIZES = st.sampled_from([1e-300, 1e-9, 0.3, 1, 7, 1e9, 1e40, 1e300])
SIGNED = st.tuples(SIZES, st.sampled_from([1, 1, -1, 0])).map(math.prod)


@settings(max_examples=30, phases=ONCE)
@given(
    SIZES, SIGNED, SIGNED, st.lists(st.tuples(SIGNED, SIZES), min_size=1, max_size=3), SIZES, st.booleans()
)
def test_every_run_ends(a, stress, steady, rows, factor, retards):
    steel = wf.Material(wf.Walker(1e-11, 3, 0.5, 1), rate_unit="m", k_unit="MPa*sqrt(m)", yield_stress=1e300)
    high, count = np.transpose(rows)
    history, retardation = wf.Cycles(high, np.minimum(high, 0), count), wf.Willenborg() if retards else None
    options = {"history": history, "steady": steady, "rate_factor": factor, "retardation": retardation}
    try:
        life = wf.grow(wf.CentreCrack(a, math.inf), stress, steel, until={"a": 2 * a}, **options)
    except wf.InputError:
        return
    assert life.cycles >= 0


@settings(max_examples=3, phases=ONCE)
@given(SEEDS)
def test_a_well_mixed_block_gives_the_life_of_its_cycles_in_order(seed):
    rng = np.random.default_rng(seed)
    history, law = rng.normal(0.5, 0.15, 36_000), wf.Paris(2e-9, 3, rng.uniform(0, 3))
    material = wf.Material(law, rate_unit="m", k_unit="MPa*sqrt(m)")

    def cycles():
        return wf.grow(wf.EdgeCrack(1, 20), 120, material, history=history, until={"a": 8}).cycles

    by_means = cycles()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("weightfn.growth.integrators.block_means.BLOCK_GROWTH", 1e-9)
        assert_close(by_means, cycles(), 1e-3)


def test_large_cycles_that_come_together_make_a_block_uneven():
    values = np.random.default_rng(0).uniform(0, 1, 300_000)
    storm, overload = values.copy(), values.copy()
    storm[:3000] *= 1.1
    overload[10] = 3
    mixed, *others = (
        Spectrum(History(own[:, None], False, "")).unevenness for own in (values, storm, overload)
    )
    assert mixed < 0.05
    assert min(others) > 0.2


def test_a_life_reaches_a_size_at_which_its_table_ends():
    """A stage that passes `until` has no K there, and must be held back."""
    given = wf.SurfaceCrack(1, 2, 10), wf.StressProfile([0, 4], [200, 150]), STEEL
    options = {"until": {"a": 4}, "rate_factor": 300}
    life = wf.grow(*given, **options)
    assert life.stop == "size" and miss(life, textbook_life(*given, 1e-2, **options)) <= 1
