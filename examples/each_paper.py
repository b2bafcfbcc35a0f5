"""One K by each paper's method. Give a folder from `weightfn generate` to use its datasets."""

import math
import sys

import weightfn as wf

data = sys.argv[1] if len(sys.argv) > 1 else None
surface = wf.SurfaceCrack(a=2, c=5, thickness=10)
corner = wf.CornerCrack(a=3, c=3, thickness=10, width=20)
block = wf.ThroughCrack(a=5, width=10, thickness=5, height=10)
hole = wf.HoleCracks(radius=5, thickness=6, right=wf.BoreCrack(a=2, c=3))

results = {
    "kou2020  surface crack, deepest point": wf.sif(surface, 100, 90, method="kou2020", data=data),
    "li2022   corner crack, tip A": wf.sif(corner, 100, 2.5, method="li2022", data=data),
    "ma1999   through crack, mid-thickness": wf.boundary_sif(
        block, lambda x, y, z: (0, 0, 100, 0, 0, 0), y_over_t=0.5, data=data
    ),
    "xu2023   corner crack at a hole, 45 deg": wf.sif(
        hole, wf.kirsch(5, 100), 45, method="xu2023", data=data
    ),
}
print(f"\nK under a remote tension of 100 MPa, from {data or 'the shipped datasets'}:")
for label, (k,) in results.items():
    print(f"  {label:42}{k * math.sqrt(1e-3):8.2f} MPa*sqrt(m)")
