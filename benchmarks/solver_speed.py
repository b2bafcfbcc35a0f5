"""One standard mesh on one thread: weightfn, CalculiX (`ccx`) and, with --textbook, plain scikit-fem."""

import cProfile
import pstats
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from cvxopt import cholmod
from other_solvers import run_calculix
from threadpoolctl import threadpool_limits
from timing import best_time

import weightfn as wf
from weightfn.meshing.presets import PRESETS
from weightfn.numerics.basis import basis
from weightfn.pipeline import solve
from weightfn.pipeline.sweep.cost import dense_flop_rate
from weightfn.reporting.fe_files import write_inp
from weightfn.solving.choice import analysis_of
from weightfn.solving.memory import keep_freed_memory
from weightfn.solving.model import Model
from weightfn.solving.supports import EVEN

CRACK, ANGLES = wf.SurfaceCrack(1, 2, 2, 16), np.linspace(2.5, 90, 24)
STAGES = {
    "meshing and its checks": ["mesh_of"],
    "assembly": ["stiffness"],
    "ordering": ["dissection_order"],
    "analysis": ["<built-in method cvxopt.cholmod.symbolic>"],
    "factorisation": ["<built-in method cvxopt.cholmod.numeric>"],
    "back-substitution": ["<built-in method cvxopt.cholmod.spsolve>"],
    "stress on the face": ["face_stress"],
    "J": ["extensions", "readout"],
}


def stress(x, y):
    return 1 - x / 3


def difference(ours, theirs):
    return np.abs(ours - theirs).max() / np.abs(ours).max()


def k_under(loads):
    model = analysis_of(CRACK, PRESETS["standard"], 0.3).model
    return model.k(loads(*(model.points / [CRACK.a, CRACK.c]).T), ANGLES)


threadpool_limits(1)
keep_freed_memory()  # as the command line and a sweep's workers do
body = analysis_of(CRACK, PRESETS["standard"], 0.3)
(case,) = body.load_cases(stress)
print(f"{CRACK}: {len(body.mesh.cells)} cells, {body.mesh.nodes.size} unknowns")
ours = best_time(lambda: Model(body.mesh, body.material).displacements(case.forces.reshape(-1, 1)))
whole = best_time(lambda: solve(CRACK, stress, ANGLES))
one = best_time(lambda: k_under(lambda xi, eta: stress(xi, eta)[:, None]))
even = best_time(lambda: k_under(lambda xi, eta: basis(2).values(xi, eta)[:, ~basis(2).odd]))
print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")

with tempfile.TemporaryDirectory() as folder:
    deck, results = Path(folder, "crack.inp"), []
    write_inp(deck, body.mesh, body.material, [case], 1.0)
    calculix = best_time(lambda: results.append(run_calculix(deck)), 2)
print(
    f"CalculiX {calculix:.2f} s; displacements differ by {difference(case.displacement, results[0][0]):.1e}"
)
print(f"assembly and solve {ours:.2f} s: {calculix / ours:.1f} times faster")
print(f"a whole solve {whole:.2f} s: {calculix / whole:.1f} times faster")
print(f"all {np.sum(~basis(2).odd)} even basis loads {even:.2f} s: {even / one:.2f} times one load")

profile = cProfile.Profile()
profile.runcall(solve, CRACK, stress, ANGLES)
timed = pstats.Stats(profile).get_stats_profile()
seconds = {stage: sum(timed.func_profiles[name].cumtime for name in names) for stage, names in STAGES.items()}
seconds["J"] -= timed.func_profiles["references"].cumtime  # the solve that J starts from is counted above
for stage, spent in {**seconds, "copying and the rest": timed.total_tt - sum(seconds.values())}.items():
    print(f"  {stage:24}{spent:6.2f} s")
columns = np.diff(np.array(cholmod.getfactor(body.model._factor(EVEN)._factor).CCS[0]).ravel())
rate = np.sum(columns.astype(float) ** 2) / seconds["factorisation"]
print(
    f"the factorisation ran at {rate / 1e9:.0f} Gflop/s, "
    f"{rate / dense_flop_rate():.0%} of the dense product rate"
)

if "--textbook" in sys.argv:
    start = time.perf_counter()
    model = Model(body.mesh, body.material, "scikit-fem")
    theirs = model.displacements(case.forces.reshape(-1, 1)).reshape(-1, 3)
    textbook = time.perf_counter() - start
    print(
        f"textbook {textbook:.1f} s: ours is {textbook / ours:.0f} times faster; "
        f"they differ by {difference(case.displacement, theirs):.1e}"
    )
