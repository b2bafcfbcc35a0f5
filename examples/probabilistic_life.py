"""The probability that a peened plate has failed, against cycles. Writes probabilistic_life.png.

Flaws, loads and growth rates are drawn at random. The constants and their scatter are an example.
"""

import numpy as np
from matplotlib.figure import Figure

import weightfn as wf

COUNT = 5_000
rng = np.random.default_rng(0)
steel = wf.Material(wf.Paris(1e-11, 3, threshold=2), rate_unit="m", k_unit="MPa*sqrt(m)", toughness=60)
peened = wf.StressProfile([0, 0.1, 0.3, 0.6, 10], [-350, -400, -100, 30, 10])

a = rng.lognormal(np.log(0.8), 0.3, COUNT)
flaws = wf.SurfaceCrack.many(a=a, c=a / rng.uniform(0.3, 1, COUNT), thickness=10, width=100)
factors = {"stress_factor": rng.normal(1, 0.08, COUNT), "rate_factor": rng.lognormal(0, 0.25, COUNT)}
lives = {
    name: wf.grow_many(flaws, 200, steel, steady=steady, until={"a": 8}, **factors)
    for name, steady in {"as machined": None, "peened": peened}.items()
}

axes = Figure((6, 3.5), layout="constrained").subplots()
for name, own in lives.items():
    print(f"{name}: 1% have failed after {np.sort(own.cycles)[COUNT // 100]:,.0f} cycles")
    axes.loglog(np.sort(own.cycles), np.arange(1, COUNT + 1) / COUNT, label=name)
axes.set(xlabel="cycles", ylabel="probability of failure")
axes.legend()
axes.figure.savefig("probabilistic_life.png", dpi=110)
