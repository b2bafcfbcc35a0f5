"""What the release fce84d4 added to the public interface, in use.

frozen/v2/interface.json holds what that release gave for them. Add to these cases; never change one.
"""

import warnings

import numpy as np
from helpers import FROZEN, ROOT, SAMPLES
from released import stress

import weightfn as wf
from weightfn import pipeline

DATA, FILES = FROZEN / "v2" / "datasets", ROOT / "tests" / "misleading"
PLATE, ANGLES = wf.SurfaceCrack(2, 5, 10), [10, 90]
PIPES = [
    wf.CylinderCrack(a=2, c=5, thickness=10, inner_radius=100, direction=direction, surface=surface)
    for direction in ("axial", "circumferential")
    for surface in ("inner", "outer")
]
EMBEDDED = wf.EmbeddedCrack(a=1, c=2, thickness=10, depth=3)
HOLE = wf.HoleCracks(3, 6, wf.BoreCrack(2, 3), wf.BoreCrack(1, 1, 3), width=30, offset=1)
SECTION = wf.SectionCrack(section="section", a=2, length_unit="mm")


def _files():
    options = {
        "mid_thickness.csv": {"origin": -5},
        "two_steps.csv": {"rows": {"step": 2}, "stress_scale": 2},
        "normalised.csv": {"depth_scale": 10},
        "radius.csv": {"origin": 50, "flip": False, "y_origin": None, "along": "x"},
    }
    return [wf.sif(PLATE, wf.read_stress(FILES / name, **own), ANGLES) for name, own in options.items()]


def _sums():
    profile = wf.StressProfile([0, 1, 10], [100, -20, 5])
    total = 2 * wf.nominal_stress(PLATE, bending=50) - profile / 4 + 7 + stress
    return [
        wf.sif(PLATE, total, ANGLES),
        wf.sif(PLATE, -total, ANGLES),
        total(np.array([0.5]), np.array([1])),
    ]


def _many():
    a = np.array([1.0, 2.0, 3.0])
    return [
        wf.sif_many(wf.SurfaceCrack.many(a=a, c=2 * a, thickness=10), stress, ANGLES),
        wf.sif_many(wf.CornerCrack.many(a=a, c=a, thickness=10, width=20), stress, [10, 80]),
        wf.sif_many(wf.EdgeCrack.many(a=a, width=10), stress),
    ]


CALLS = {
    "cylinders": lambda: [wf.sif(pipe, stress, ANGLES) for pipe in PIPES],
    "cylinder loads": lambda: [
        wf.sif(pipe, wf.nominal_stress(crack=pipe, membrane=5, bending=7, pressure=10), ANGLES)
        for pipe in PIPES
    ],
    "global bending": lambda: [wf.sif(PIPES[3], wf.nominal_stress(PIPES[3], global_bending=9), ANGLES)],
    "embedded": lambda: [wf.sif(EMBEDDED, stress, [-90, 0, 90])],
    "holes": lambda: [wf.sif(HOLE, stress, [10, 80], side=side) for side in ("right", "left")],
    "hole loads": lambda: [
        wf.sif(HOLE, wf.nominal_stress(HOLE, **{load: 100}), [10, 80], side="right")
        for load in ("membrane", "bending", "bearing")
    ],
    "section": lambda: [
        wf.sif(SECTION, stress, data=DATA),
        pipeline.solve(SECTION, stress, mesh="coarse", backend="scikit-fem", data=DATA),
    ],
    "files": _files,
    "sums": _sums,
    "many": _many,
}
PIPE = "--a 2 --c 5 --thickness 10 --inner-radius 100"
COMMANDS = [
    f"sif cylinder {PIPE} --direction axial --surface inner --pressure 10 --phi 90",
    f"sif cylinder {PIPE} --direction circumferential --surface outer --global-bending 5 --bending 3",
    "sif embedded --a 1 --c 2 --thickness 10 --depth 3 --membrane 100 --stress x --units in",
    "sif hole --radius 3 --thickness 6 --a 2 --c 3 --width 30 --offset 1 --stress 100+y",
    f"sif section --section section --a 1.5:3:2 --data {DATA} --stress 100-x",
    f"sif surface --a 2 --c 5 --thickness 10 --stress-file {FILES}/two_steps.csv --rows step=2 "
    f"--stress-scale 2 --stress-file {SAMPLES}/profile.csv --along x --pressure 3",
    "export hole --crack corner --cracks 1 --radius-over-t 1 --a-over-c 1 --a-over-t 0.4 --phi 45",
    "export influence --crack cylinder --direction axial --surface inner --t-over-inner-radius 0.1 "
    "--a-over-c 0.5 --a-over-t 0.2 --phi 45",
    "export influence --crack embedded --a-over-c 0.5 --a-over-depth 0.4 --depth-over-t 0.3 --phi 45",
]


def call(name):
    with warnings.catch_warnings(action="ignore"):
        return [np.ravel(part).astype(float).tolist() for part in CALLS[name]()]
