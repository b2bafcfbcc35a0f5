"""The evaluator's costs as ratios within one run, on one thread. The argument `solve` adds FE."""

import itertools
import sys

import numpy as np
from handbook import THICKNESS, WIDTH, newman_raju
from threadpoolctl import threadpool_limits
from timing import best_times, peak_megabytes

import weightfn as wf

ANGLES = [2.5, 90]
rng = np.random.default_rng(0)


def smooth(x, y):
    return 200 * np.cos(2 * np.pi * x / 10) * np.exp(-((y / 20) ** 2))


def plates(count):
    a = rng.uniform(1, 7, count)
    return wf.SurfaceCrack.many(a, a * rng.uniform(1, 2.2, count), THICKNESS, WIDTH)


def new_crack(cracks, stress, angles=ANGLES, **options):
    fresh = itertools.cycle(list(cracks))
    return lambda: wf.sif(next(fresh), stress, angles, **options)


def report(title, unit, times):
    print(title)
    for name, seconds in times.items():
        print(f"  {name:42}{1e6 * seconds:10.1f} us{seconds / times[unit]:8.2f}")


threadpool_limits(1)
x, y = np.linspace(0, 10, 40), np.linspace(-16, 16, 30)
scatter = np.vstack(
    [rng.uniform([0, -16], [10, 16], (1996, 2)), list(itertools.product([0, 10], [-16, 16]))]
).T
profile = wf.StressProfile(x, smooth(x, 0))
few, shrink = plates(20), rng.uniform(0.7, 1, 20)
right, left = wf.BoreCrack.many(2 * shrink, 3), wf.BoreCrack.many(shrink, 1.5, 3)
prepared = wf.weight_function(few[0], ANGLES)
singles = {
    "a smooth function": new_crack(few, smooth),
    "a profile of 40 rows": new_crack(few, profile),
    "a grid of 40 x 30": new_crack(few, wf.StressGrid(x, y, smooth(x[:, None], y))),
    "2,000 scattered points": new_crack(few, wf.StressPoints(*scatter, smooth(*scatter))),
    "a further stress, by .sif()": lambda: prepared.sif(smooth),
    "in a cylinder": new_crack(wf.CylinderCrack.many(few.a, few.c, 10, 100, "axial", "inner"), smooth),
    "embedded": new_crack(wf.EmbeddedCrack.many(few.a, few.c, 20, 9), smooth),
    "one crack at a hole": new_crack(wf.HoleCracks.many(5, 6, right), smooth, [10, 80]),
    "two cracks at a hole": new_crack(wf.HoleCracks.many(5, 6, right, left), smooth, [10, 80], side="right"),
}
single = best_times(singles, 9, 20)
report("A new crack at two angles, and its ratio to the first", "a smooth function", single)

many = plates(4000)
sizes, loads = list(zip(many.a.tolist(), many.c.tolist())), wf.nominal_stress(many, membrane=100, bending=30)
pipes, radians = wf.CylinderCrack.many(many.a, many.c, 10, 100, "axial", "inner"), np.radians(ANGLES).tolist()
batches = {
    "a smooth function": lambda: wf.sif_many(many, smooth, ANGLES),
    "that profile": lambda: wf.sif_many(many, profile, ANGLES),
    "membrane and bending": lambda: wf.sif_many(many, loads, ANGLES),
    "Newman and Raju, in plain Python": lambda: [
        [newman_raju(*s, 100, 30, p) for p in radians] for s in sizes
    ],
    "pressure in a cylinder": lambda: wf.sif_many(pipes, wf.nominal_stress(pipes, pressure=12), ANGLES),
}
each = {name: seconds / len(many) for name, seconds in best_times(batches, 5).items()}
report("A crack in a batch, and its ratio to the first", "a smooth function", each)
ratio = each["membrane and bending"] / each["Newman and Raju, in plain Python"]
print(f"  membrane and bending over Newman and Raju: {ratio:.2f}")

large = {count: plates(count) for count in (100_000, 1_000_000)}
totals = best_times(
    {n: lambda cracks=cracks: wf.sif_many(cracks, loads, ANGLES) for n, cracks in large.items()}, 2
)
extra = peak_megabytes(lambda: wf.sif_many(large[1_000_000], loads, ANGLES)) - 16
print(f"A million cracks take {totals[1_000_000] / totals[100_000]:.1f} times as long as 100,000,")
print(f"and {extra:.0f} MB beyond their input and result.")

if "solve" in sys.argv:
    from weightfn.pipeline import solve

    seconds = best_times({"solve": lambda: solve(few[0], smooth, ANGLES)}, 2)["solve"]
    print(f"A solve takes {seconds:.1f} s, {seconds / single['a smooth function']:.0f} times a new crack.")
