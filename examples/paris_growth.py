"""A surface crack grows by the Paris law through a weld's residual stress. Writes paris_growth.png.

Lengths are in m and stresses in MPa. The residual stress acts through the stress ratio, by Walker's rule.
The material constants are illustrative.
"""

import numpy as np
from matplotlib.figure import Figure

import weightfn as wf

THICKNESS, WIDTH = 0.02, 0.4
STRESS_RANGE = 120.0  # from zero
PARIS_C, PARIS_M, WALKER = 7e-12, 3.0, 0.6  # m per cycle, with K in MPa sqrt(m)
STEP = 0.02  # the faster tip grows by this share of its size


def residual(x, y):
    return 200 * np.cos(2 * np.pi * x / THICKNESS) * np.exp(-((y / 0.03) ** 2))


def growth_rates(a, c):
    """Of the depth and of the half length."""
    weights = wf.weight_function(wf.SurfaceCrack(a, c, THICKNESS, WIDTH), phi_deg=[90, 2.5])
    applied, locked_in = weights.sif(STRESS_RANGE), weights.sif(residual)
    peak, trough = np.maximum(applied + locked_in, 0), np.maximum(locked_in, 0)  # a closed crack has K = 0
    return PARIS_C * (peak ** (1 - WALKER) * (peak - trough) ** WALKER) ** PARIS_M


size, cycles, history = np.array([0.001, 0.0015]), 0.0, []
while size[0] < 0.8 * THICKNESS:
    history.append((cycles, *size))
    first = growth_rates(*size)
    block = STEP / (first / size).max()
    size = size + block * growth_rates(*(size + first * block / 2))
    cycles += block
history.append((cycles, *size))

axes, phi = Figure((7, 3), layout="constrained").subplots(), np.linspace(0, np.pi, 100)
for count, a, c in history[::-12][:8]:
    axes.plot(1e3 * c * np.cos(phi), 1e3 * a * np.sin(phi), label=f"{count / 1e3:.0f}k")
axes.set(xlabel="y, mm", ylabel="depth x, mm", ylim=(1e3 * THICKNESS, 0), aspect=1)
axes.figure.legend(title="cycles", loc="outside right upper", fontsize="small")
axes.figure.savefig("paris_growth.png", dpi=110)
print(f"after {cycles:.0f} cycles: a = {1e3 * size[0]:.1f} mm, c = {1e3 * size[1]:.1f} mm")
