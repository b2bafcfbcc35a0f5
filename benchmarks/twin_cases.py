"""Random lives for `grow` and its plain twin. The tests draw a few, and twin.py draws thousands."""

import math
from pathlib import Path

import numpy as np

import weightfn as wf
from weightfn.growth.history import checked_history
from weightfn.growth.integrators.block_means import most_block_growth
from weightfn.growth.spectrum import FEWEST_MIXED_ROWS, Spectrum
from weightfn.growth.textbook import textbook_life

FROZEN = Path(__file__).parent.parent / "tests" / "frozen"
DATA = {wf.PartCrack: FROZEN / "v3" / "datasets", wf.SectionCrack: FROZEN / "v2" / "datasets"}
WAYS, FACES = ("axial", "circumferential"), ("inner", "outer")

# Some start near a face, so that a short life takes them through a transition.
KINDS = {
    "edge": lambda u, pick: wf.EdgeCrack(u(0.5, 5), pick([20, math.inf])),
    "centre": lambda u, pick: wf.CentreCrack(u(0.5, 5), pick([30, math.inf])),
    "long": lambda u, pick: wf.SurfaceCrack(u(0.5, 4), math.inf, 10),
    "surface": lambda u, pick: wf.SurfaceCrack(a := u(1, 8.8), a * u(0.8, 2.5), 10, pick([120, math.inf])),
    "graded": lambda u, pick: wf.SurfaceCrack(a := u(1, 4), a * u(1.5, 2.5), 10, modulus_ratio=2),
    "corner": lambda u, pick: wf.CornerCrack(a := u(1, 8.8), a * u(0.6, 1.5), 10, 40),
    "embedded": lambda u, pick: wf.EmbeddedCrack(a := u(1, 2.6), a * u(1, 2), 10, pick([3, 7])),
    "pipe": lambda u, pick: wf.CylinderCrack(a := u(1, 7.9), a * u(1, 3), 10, 100, pick(WAYS), pick(FACES)),
    "long in a pipe": lambda u, pick: wf.CylinderCrack(u(0.5, 4), math.inf, 10, 100, pick(WAYS), pick(FACES)),
    "through-wall": lambda u, pick: wf.ThroughWallCrack(u(6, 20), 10, 100, pick(WAYS), pick(FACES)),
    "hole": lambda u, pick: wf.HoleCracks(
        5, 6, wf.BoreCrack(a := u(1, 5.2), a * u(0.6, 1.1)), pick([None, None, wf.BoreCrack(1, 1, 6)]), 80
    ),
    "bore": lambda u, pick: wf.HoleCracks(5, 6, wf.BoreCrack(a := u(0.7, 1.8), a, pick([2, 3]))),
    "through at a hole": lambda u, pick: wf.HoleThroughCracks(3, 6, u(1, 4), pick([0, 2]), 40),
    "bar": lambda u, pick: wf.RoundBarCrack(a := u(1, 5), a * u(1, 1.6), 20),
    "part": lambda u, pick: wf.PartCrack("part", a := u(2.1, 2.6), a * u(1.1, 1.3)),
    "section": lambda u, pick: wf.SectionCrack("section", u(1.1, 2)),
    "buried in a pipe": lambda u, pick: wf.EmbeddedCylinderCrack(
        a := u(1, 2.6), a * u(1, 2), 10, pick([3, 7]), 100, pick(WAYS), pick(FACES)
    ),
    "toe": lambda u, pick: wf.WeldToeCrack(a := u(0.1, 8.8), a * u(1, 4), 10, u(5, 27), u(25, 60)),
}


def _law(u, pick):
    threshold = pick([0, 0, u(1, 5)])
    return pick(
        [
            wf.Paris(1e-11, u(2.5, 4), threshold, full_range=pick([False, True])),
            wf.Paris([2e-13, 1.3e-11], [5, 2.9], threshold),
            wf.Walker(1e-11, 3, u(0.3, 0.9), threshold),
            wf.Nasgro(2e-11, 3, 0.25 * bool(threshold), pick([0, 0.5]), dK0=threshold or None, Kc=150),
            wf.RateTable([1e-10, 1e-8, 1e-4], [[2, 1.4], [9, 7], [260, 190]], [0, 0.6]),
        ]
    )


def _history(rng, pick, life, loads):
    """Blocks run from two cycles to more than the life."""
    cycles = round(math.exp(rng.uniform(math.log(2), math.log(3 * life))))
    if loads > 1:
        return rng.uniform(-0.2, 1, (min(3 * cycles, 60), loads)) * [1, pick([1, 100])]
    form = pick(["constant", "signal", "signal", "rows", "rows", "overload"])
    if form == "constant":
        return [rng.uniform(-0.5, 0.5), 1]
    if form == "signal":
        signal = rng.uniform(-0.2, 1, min(3 * cycles, 900))
        signal[rng.integers(len(signal))] *= pick([1, 1.8])
        return signal
    if form == "overload":
        order = rng.permutation(2)
        return wf.Cycles(np.array([1, rng.uniform(1.2, 2.2)])[order], 0.1, np.array([cycles, 1])[order])
    rows = rng.integers(2, 7)
    high, counts = rng.uniform(0.3, 1.3, rows), np.ceil(cycles * rng.dirichlet(np.ones(rows) / 2))
    return wf.Cycles(high, high * rng.uniform(-0.5, 0.6, rows), counts)


def _mixed_history(rng, pick):
    """A block that is long and even enough for its mean to serve while it grows a crack by up to 20%."""
    rows = FEWEST_MIXED_ROWS + 1000
    if pick([False, False, True]):
        swell = 1 + pick([0, 0.03]) * np.sin(np.linspace(0, 2 * np.pi, 3 * rows) + rng.uniform(0, 7))
        return rng.uniform(0.2, 0.6) + swell * rng.normal(0, 0.25, 3 * rows)
    # Multiples of an irrational number spread more evenly than chance does, so they take the rule to its end.
    first, second = (np.outer(np.sqrt([5, 2]), np.arange(rows)) + rng.uniform(size=(2, 1))) % 1
    high = 0.3 + first ** pick([1, 4])
    return wf.Cycles(high, high * (second - 0.4) * pick([0, 1]))


def drawn_case(seed, kind, is_mixed=False):
    """The arguments of `grow`, for a life of about 300 cycles; or of a few long, well-mixed blocks."""
    rng = np.random.default_rng(seed)
    u = rng.uniform

    def pick(choices):
        return choices[rng.integers(len(choices))]

    crack, level, slope = KINDS[kind](u, pick), u(90, 200), u(-0.03, 0.03)
    has_y = kind not in ("edge", "centre", "section", "long", "long in a pipe")
    along_y = (
        (lambda x, y: level * (1 + slope * y - 0.02 * x)) if has_y else (lambda x: level * (1 + slope * x))
    )
    stress, loads = pick([level, along_y, lambda x: level * (1 - 0.04 * x)]), pick([1, 1, 1, 1, 2])
    life, loads = 300, 1 if is_mixed else loads
    history = _mixed_history(rng, pick) if is_mixed else _history(rng, pick, life, loads)
    if loads == 2:
        second = 80 / history[:, 1].max()
        stress = [stress, lambda x: second * (1 - 0.1 * x)]
    retardation = pick([None, None, wf.Willenborg(u(2.5, 3.5), pick([1, 3]))])
    retardation = None if is_mixed else retardation  # it has a rule of its own, whatever the block
    strength = pick(
        [{}, {"yield_stress": 700}, {"yield_stress": 520, "tensile_strength": 640, "modulus": 2e5}]
    )
    constants = {"toughness": pick([None, 70])} | ({"yield_stress": 600} if retardation else {}) | strength
    material = wf.Material(_law(u, pick), rate_unit="m", k_unit="MPa*sqrt(m)", **constants)
    first = wf.cracks.family_of(crack).lengths(crack)["a"]
    residual = lambda x: 60 * np.cos(x / 2)  # noqa: E731
    options = {
        "history": history,
        "steady": pick([None, None, u(-40, 60), residual, wf.secondary(residual)]),
        "shape": pick(["front", "front", "tips", "fixed"]),
        "retardation": retardation,
        "until": {"a": float(first) * u(1.1, 1.4)},
        "data": DATA.get(type(crack)),
        "past_leak": True,
    }
    if is_mixed:  # the first block grows the crack by up to what the rule allows, and the later ones by more
        spectrum = Spectrum(checked_history(history, None, [False], "MPa"))
        blocks, growth = u(1.5, 4), u(0.4, 0.9) * most_block_growth(spectrum)
        life, options["until"] = blocks * spectrum.block, {"a": float(first) * math.exp(blocks * growth)}
    # The rate is scaled by a rough life, so that the twin has few cycles to take.
    plain = wf.Material(material.law, rate_unit="m", k_unit="MPa*sqrt(m)")
    rough = options | {"retardation": None, "rate_factor": 1e-3, "tolerance": 0.1, "progress": False}
    unscaled = 1e-3 * wf.grow(crack, stress, plain, **rough).cycles
    if 0 < unscaled < math.inf:
        # A life of just 300 would often end with a block, where the least error moves it past idle cycles.
        options["rate_factor"] = unscaled / life * u(0.95, 1.05)
        options["until"] |= {"cycles": 30 * life}
    return crack, stress, material, options


def both_lives(seed, kind, is_mixed=False):
    """The twin has an error of its own, so where the two disagree it is run again in shorter steps."""
    crack, stress, material, options = drawn_case(seed, kind, is_mixed)
    ours = wf.grow(crack, stress, material, progress=False, **options)
    for step in (2e-2, 2e-3, 5e-4):
        twin = textbook_life(crack, stress, material, step, **options)
        if miss(ours, twin) < (0.5 if step > 2e-3 else 1) and ours.stop == twin.stop:
            break
    return ours, twin


def miss(ours, twin):
    """Over what is allowed, which is 1% or one cycle."""
    if ours.cycles == twin.cycles:
        return 0.0
    return abs(ours.cycles - twin.cycles) / max(0.01 * min(ours.cycles, twin.cycles), 1)
