"""Steps and thin skins: weight functions against FE meshes that are refined until they agree."""

import numpy as np

import weightfn as wf
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.presets import PRESETS, Preset
from weightfn.solving.choice import analysis_of
from weightfn.solving.memory import keep_freed_memory

# K under a skin changes within a degree or two of the surface, so the front is refined there.
MESHES = {
    "standard": PRESETS["standard"],
    "fine": PRESETS["fine"],
    "finer": Preset(16, 0.15, 1.25, 6, 2, 1.95, 2.6, 0.125),
    "finest": Preset(22, 0.08, 1.18, 7, 2, 1.95, 2.6, 0.125),
}
LOADS = {
    "step at a/100": lambda x, y: 1.0 * (x < 0.01),
    "skin exp(-100 x/a)": lambda x, y: np.exp(-100 * x),
    "step at a/2": lambda x, y: 1.0 * (x < 0.5),
    "spot of radius a/5": lambda x, y: np.exp(-25 * ((x - 0.3) ** 2 + (y - 0.5) ** 2)),
    "spot of radius a/20": lambda x, y: np.exp(-400 * ((x - 0.3) ** 2 + (y - 0.5) ** 2)),
}
# Not 30 degrees, where the step at a/2 meets the front and K has a cusp that no mesh follows.
ANGLES = np.array([2.5, 5, 10, 15, 45, 60, 87.5])

keep_freed_memory()
crack = wf.SurfaceCrack(1, 1.7, 2.2, 12)
k = {
    name: analysis_of(crack, preset, 0.3).k(list(LOADS.values()), FrontPoints(ANGLES))
    for name, preset in MESHES.items()
}
k["sif"] = np.array([wf.sif(crack, load, ANGLES, resolution="fine") for load in LOADS.values()]).T
reference = k.pop("finest")
print(f"{crack}\nlargest difference from the finest mesh, over the largest K")
for name, values in k.items():
    errors = np.abs(values - reference).max(axis=0) / reference.max(axis=0)
    print(f"  {name:9}" + "".join(f"  {load}: {error:6.2%}" for load, error in zip(LOADS, errors)))
