"""The cost of lives and of large batches, as ratios within one run. With `million`, a million lives too."""

import itertools
import math
import subprocess
import sys
import warnings
from dataclasses import replace
from functools import partial

import numpy as np
from handbook import newman_raju
from timing import best_time, best_times

import weightfn as wf

STEEL = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
WITH_THRESHOLD = replace(STEEL, law=wf.Paris(1e-11, 3, 3.6))
PEENED = wf.StressProfile([0, 0.1, 0.3, 0.6, 10], [-350, -400, -100, 30, 10])
RNG = np.random.default_rng(0)
SIZES = itertools.cycle(RNG.uniform(1, 4, 499).tolist())


def smooth(x, y):
    return 200 * np.exp(-x / 12) * (1 + 0.01 * y)


def unit():
    """One new surface crack under a smooth function, at two angles."""
    return wf.sif(wf.SurfaceCrack(a := next(SIZES), 2 * a, 10), smooth, [2.5, 90])


def in_units(action, repeats=5):
    action()
    times = best_times({"own": action, "hundred": lambda: [unit() for _ in range(100)]}, repeats)
    return 100 * times["own"] / times["hundred"]


def new_cracks():
    x, y = np.linspace(0, 10, 40), np.linspace(-16, 16, 30)
    scatter = np.vstack(
        [RNG.uniform([0, -16], [10, 16], (5996, 2)), [[0, -16], [0, 16], [10, -16], [10, 16]]]
    ).T
    grid, points = wf.StressGrid(x, y, smooth(x[:, None], y)), wf.StressPoints(*scatter, smooth(*scatter))
    joint = wf.nominal_stress(wf.WeldToeCrack(1, 2, 10, 12, 45), membrane=100, bending=30)

    def new(kind, stress, *body, c_over_a=2):
        return lambda: wf.sif(kind(a := next(SIZES), c_over_a * a, 10, *body), stress, [2.5, 90])

    actions = {
        "under a grid": new(wf.SurfaceCrack, grid),
        "under 6,000 scattered points": new(wf.SurfaceCrack, points),
        "at a weld toe": new(wf.WeldToeCrack, smooth, 12, 45),
        "at a weld toe, under its nominal loads": new(wf.WeldToeCrack, joint, 12, 45),
        "through, one crack": lambda: wf.sif(wf.HoleThroughCracks(3, 6, next(SIZES), 0, 40), smooth),
        "through, two cracks": lambda: wf.sif(
            wf.HoleThroughCracks(3, 6, next(SIZES), 2, 40), smooth, side="right"
        ),
        "long, in a plate": lambda: wf.sif(
            wf.SurfaceCrack(next(SIZES), math.inf, 10), lambda x: smooth(x, 0), [2.5, 90]
        ),
        "long, in a pipe": lambda: wf.sif(
            wf.CylinderCrack(next(SIZES), math.inf, 10, 80, "axial", "inner"),
            lambda x, y: smooth(x, 0),
            [2.5, 90],
        ),
    }
    for name, action in actions.items():
        print(
            f"a new crack, {name}: "
            f"{in_units(lambda action=action: [action() for _ in range(50)]) / 50:.2f} units"
        )


def lives():
    crack, history = wf.SurfaceCrack(1, 2, 10, 100), RNG.normal(0.5, 0.15, 1_000_000)
    cases = {
        "a uniform stress": (200, {}),
        "a smooth function": (smooth, {}),
        "a steady peening profile": (200, {"steady": PEENED}),
        "1e9 cycles": (11, {}),
        "a threshold that all of the front is above": (200, {"material": WITH_THRESHOLD}),
        "a threshold that cuts the front": (80, {"material": WITH_THRESHOLD}),
        "a history of a million points": (40, {"history": history}),
    }
    for name, (stress, more) in cases.items():
        cost = in_units(partial(wf.grow, crack, stress, until={"a": 8}, **{"material": STEEL} | more), 3)
        print(f"a life under {name}: {cost:.0f} units")


def batches(count=200_000):
    a = RNG.uniform(0.5, 5, count)
    c = a / RNG.uniform(0.35, 1, count)
    x, y = np.linspace(0, 10, 21), np.linspace(-25, 25, 51)
    bodies = {
        "surface": (wf.SurfaceCrack.many(a, c, 10), [2.5, 90]),
        "cylinder": (wf.CylinderCrack.many(a, c, 10, 100, "axial", "inner"), [2.5, 90]),
        "hole": (wf.HoleCracks.many(6, 10, wf.BoreCrack.many(a, c)), [2.5, 87.5]),
    }
    pairs = list(zip(a[:20_000].tolist(), c[:20_000].tolist()))
    for (name, (cracks, at)), (kind, stress) in itertools.product(
        bodies.items(),
        {"a function": smooth, "a StressGrid": wf.StressGrid(x, y, smooth(x[:, None], y))}.items(),
    ):
        times = best_times(
            {
                "ours": lambda cracks=cracks, stress=stress, at=at: wf.sif_many(cracks, stress, at),
                "theirs": lambda: [
                    newman_raju(a, c, 100, 30, phi) for a, c in pairs for phi in (0.044, 1.571)
                ],
            },
            2,
        )
        k, direct = (
            wf.sif_many(cracks, stress, at)[:200],
            np.array([wf.sif(one, stress, at) for one in cracks[:200]]),
        )
        worst = (np.abs(k - direct).max(axis=1) / np.abs(direct).max(axis=1)).max()
        ratio = times["ours"] / count / (times["theirs"] / len(pairs))
        print(
            f"{count:,} {name} cracks under {kind}: {ratio:.2f} times Newman and Raju; at worst "
            f"{worst:.3%} from sif"
        )


def population(count):
    a = np.exp(RNG.normal(0, 0.3, count))
    cracks, factors = wf.SurfaceCrack.many(a, a / RNG.uniform(0.3, 1, count), 10), RNG.normal(1, 0.08, count)
    return lambda: wf.grow_many(
        cracks, 200, STEEL, steady=PEENED, until={"a": 8}, stress_factor=factors, progress=False
    )


def _alone(count):
    seconds = best_time(population(count), 1)
    with open("/proc/self/status") as status:
        print(seconds, next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1e6)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1:] == ["million"]:
        (few, _), (many, gigabytes) = (
            map(float, subprocess.check_output([sys.executable, __file__, str(count)]).split())
            for count in (10**5, 10**6)
        )
        print(f"a million lives cost {many / few:.1f} times a hundred thousand, and {gigabytes:.2f} GB")
    elif sys.argv[1:]:
        _alone(int(sys.argv[1]))
    else:
        new_cracks()
        lives()
        batches()
        print(f"one of 20,000 peened lives: {in_units(population(20_000), 2) / 20_000:.2f} units")
