"""A circumferential crack at the root of a girth weld: K along the front, by load. Writes girth_weld.png."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import weightfn as wf

crack = wf.CylinderCrack(
    a=4, c=12, thickness=12, inner_radius=150, direction="circumferential", surface="inner"
)
loads = {
    "pressure of 10 MPa, on the faces too": wf.nominal_stress(crack, pressure=10),
    "pipe bending of 80 MPa": wf.nominal_stress(crack, global_bending=80),
    "residual stress": wf.read_stress(Path(__file__).with_name("weld_residual.csv")),
}

phi = np.linspace(2.5, 90, 60)
weights = wf.weight_function(crack, phi)
k = {name: weights.sif(stress) * np.sqrt(1e-3) for name, stress in loads.items()}
total = sum(k.values())

axes = Figure((6.4, 3.8), layout="constrained").subplots()
axes.plot(phi, total, "k", linewidth=2, label="in all")
for name, values in k.items():
    axes.plot(phi, values, "--", label=name)
    print(f"{name:40}{values[0]:7.2f} at the surface,{values[-1]:7.2f} at the deepest point")
axes.set(xlabel="phi, degrees (0: surface, 90: deepest point)", ylabel="K, MPa sqrt(m)", ylim=(0, None))
title = f"a = 4, c = 12, t = 12, inner radius 150 mm; {weights.dataset.name} {weights.dataset.version}"
axes.set_title(title, fontsize="small")
axes.grid(alpha=0.3)
axes.legend(fontsize="small")
axes.figure.savefig("girth_weld.png", dpi=110)
