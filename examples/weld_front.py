"""K along a surface crack's front under a weld stress, three ways. Writes weld_front.png."""

import numpy as np
from matplotlib.figure import Figure

import weightfn as wf
from weightfn.pipeline import solve

crack = wf.SurfaceCrack(a=5, c=8, thickness=10)  # mm
TO_ROOT_METRES = np.sqrt(1e-3)


def weld(x, y):
    """MPa: tension at both faces of a butt weld, compression in its middle."""
    return 300 * np.cos(2 * np.pi * x / crack.thickness)


phi = np.linspace(2.5, 90, 36)
full = wf.sif(crack, weld, phi) * TO_ROOT_METRES
kou = wf.sif(crack, weld, phi, method="kou2020") * TO_ROOT_METRES
direct = solve(crack, weld, phi) * TO_ROOT_METRES

axes = Figure((6.4, 3.4), layout="constrained").subplots()
axes.plot(phi, full, label="full weight function")
axes.plot(phi, kou, "--", label="kou2020")
axes.plot(phi[::2], direct[::2], "ko", fillstyle="none", label="direct FE")
axes.set(xlabel="phi, degrees (0: surface, 90: deepest point)", ylabel="K, MPa sqrt(m)")
axes.set_title("300 cos(2 pi x / t) MPa on a = 5, c = 8, t = 10 mm", fontsize="medium")
axes.grid(alpha=0.3)
axes.legend()
axes.figure.savefig("weld_front.png", dpi=110)

differences = {
    name: np.abs(k - direct).max() / np.abs(direct).max() for name, k in (("full", full), ("kou2020", kou))
}
for name, difference in differences.items():
    print(f"{name}: within {difference:.2%} of the largest K by FE")
