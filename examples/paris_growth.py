"""A surface crack grows through a weld's residual stress. Writes paris_growth.html, a sheet to sign.

The residual stress does not cycle, and acts through the stress ratio. The constants are an example.
"""

import numpy as np

import weightfn as wf

THICKNESS = 20.0
steel = wf.Material(wf.Walker(C=7e-12, m=3, gamma=0.6), rate_unit="m", k_unit="MPa*sqrt(m)", toughness=90)


def residual(x, y):
    return 200 * np.cos(2 * np.pi * x / THICKNESS) * np.exp(-((y / 30) ** 2))


crack = wf.SurfaceCrack(a=1, c=1.5, thickness=THICKNESS, width=400)
life = wf.grow(crack, wf.nominal_stress(crack, membrane=120), steel, steady=residual, until={"a": 16})
print(life)
wf.write_report("paris_growth.html", life)
