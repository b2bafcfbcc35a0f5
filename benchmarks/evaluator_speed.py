"""Weight functions against a warm `solve`, on one thread."""

import itertools
import resource

import numpy as np
from threadpoolctl import threadpool_limits
from timing import best_time

import weightfn as wf

ANGLES = [2.5, 90]


def stress(x, y):
    return 200 * np.cos(2 * np.pi * x / 10) * np.exp(-((y / 20) ** 2))


def cracks(count):
    sizes = np.random.default_rng(0).uniform([1, 2], [7, 15], (count, 2))
    return (wf.SurfaceCrack(a, c, 10, 100) for a, c in sizes)


threadpool_limits(1)
wf.sif_many(cracks(10), stress, ANGLES)
batch = {
    count: best_time(lambda n=count: wf.sif_many(cracks(n), stress, ANGLES), 2) for count in (10_000, 100_000)
}
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # before any solve has raised it

crack, fresh = wf.SurfaceCrack(2, 5, 10, 100), itertools.cycle(list(cracks(1000)))
single = best_time(lambda: wf.sif(next(fresh), stress, ANGLES), 7, 300)
prepared = wf.weight_function(crack, ANGLES)
further = best_time(lambda: prepared.sif(stress), 7, 2000)
product = best_time(lambda: prepared.matrix @ stress(prepared.x, prepared.y), 7, 2000)
hole = wf.HoleCracks(5, 6, wf.BoreCrack(2, 3), wf.BoreCrack(1, 1.5, 3))
on_hole = {"stress": wf.kirsch(5, 100), "phi_deg": [10, 45, 80], "side": "right"}
sliced = best_time(lambda: wf.sif(hole, **on_hole), 7, 10)

from weightfn.pipeline import solve  # noqa: E402 (its libraries must not count in the batch's memory)

solved, solved_hole = (
    best_time(lambda: solve(crack, stress, ANGLES), 3),
    best_time(lambda: solve(hole, **on_hole), 2),
)
each = batch[100_000] / 100_000
print(f"solve                        {solved:8.2f} s")
print(f"a new crack at two angles    {1e3 * single:8.3f} ms  {solved / single:7.0f} times faster than solve")
print(
    "a further stress, "
    f"by sif     {1e3 * further:8.3f} ms  {single / further:7.1f} times faster than a new crack"
)
print(
    "a further stress, "
    f"by matrix  {1e3 * product:8.3f} ms  {single / product:7.1f} times faster than a new crack"
)
print(
    f"a crack among 100,000        {1e3 * each:8.3f} ms  {single / each:7.1f} times faster than a new crack"
)
print(
    f"  ten times the cracks took {batch[100_000] / batch[10_000]:.1f} times as long; "
    f"the process peaked at {megabytes:.0f} MB"
)
print(f"solve, two cracks at a hole  {solved_hole:8.2f} s")
print(
    f"slice synthesis              {1e3 * sliced:8.3f} ms  {solved_hole / sliced:7.0f} times faster than "
    "solve"
)
