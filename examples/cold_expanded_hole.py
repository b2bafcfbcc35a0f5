"""What cold expansion buys: a corner crack at a pin-loaded hole, with and without its residual stress.

Lengths are in mm and stresses in MPa. The residual stress is illustrative.
"""

import numpy as np

import weightfn as wf

RADIUS, THICKNESS, WIDTH = 3.0, 6.0, 30.0
TO_ROOT_METRES = np.sqrt(1e-3)


def expansion(x, y):
    """Compression at the bore, balanced by tension further out. It is weaker where the mandrel entered."""
    radii = np.abs(y) / RADIUS
    return 90 * np.exp(-(((radii - 2) / 0.8) ** 2)) - 400 * np.exp(-(radii - 1) / 0.35) * (0.7 + 0.1 * x)


sizes = np.array([0.05, 0.25, 0.5, 1, 2, 4])
cracks = wf.HoleCracks.many(RADIUS, THICKNESS, right=wf.BoreCrack.many(sizes, sizes), width=WIDTH)
service = wf.nominal_stress(cracks, membrane=80, bending=20, bearing=100)
plain, expanded = (
    wf.sif_many(cracks, stress, [5, 85]) * TO_ROOT_METRES for stress in (service, service + expansion)
)

print("K in MPa sqrt(m), on the face and on the bore")
print("a = c      plain hole       expanded")
for row in np.column_stack([sizes, plain, expanded]):
    print("{:5.2f}{:9.2f}{:7.2f}{:9.2f}{:7.2f}".format(*row))
