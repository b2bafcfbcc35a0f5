"""Slender, buried and through-wall flaws in pipes: python benchmarks/pipes.py CHECK [ARGUMENTS]

`rows FILE [sif|solve]` compares with another FE code. Its CSV file has the columns family, crack (JSON),
stress, at, K and scale. `formulas` compares with published ones, and `speed` times each kind against a
surface crack. `around` checks the safe value of a crack that runs more than half way around, and
`inspection` counts the flaws of a pipeline that are refused.
"""

import csv
import itertools
import json
import re
import sys
import time
import warnings
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

import weightfn as wf
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.presets import PRESETS
from weightfn.reporting import shell_formulas
from weightfn.solving.choice import analysis_of
from weightfn.stresses.expression import crack_symbols, parse_stress

KINDS = {"through-wall": wf.ThroughWallCrack, "slender": wf.CylinderCrack, "buried": wf.EmbeddedCylinderCrack}


def rows(path, *routes):
    cases, worst = defaultdict(list), defaultdict(float)
    with open(path, encoding="utf-8") as file:
        for row in csv.DictReader(file):
            cases[row["family"], row["crack"]].append(row)
    for (family, sizes), own in cases.items():
        crack = KINDS[family](**json.loads(sizes))
        texts, at = sorted({row["stress"] for row in own}), sorted({float(row["at"]) for row in own})
        stresses = [parse_stress(text, crack_symbols(crack)) for text in texts]
        for route in routes or ("sif", "solve"):
            if route == "solve":
                k = analysis_of(crack, PRESETS["standard"], 0.3).k(stresses, FrontPoints(np.array(at)))
            else:
                k = np.transpose(
                    [wf.sif(crack, s, None if family == "through-wall" else at) for s in stresses]
                )
            for row in own:
                error = abs(k[at.index(float(row["at"])), texts.index(row["stress"])] - float(row["K"]))
                worst[family, route] = max(worst[family, route], error / float(row["scale"]))
    for key, error in worst.items():
        print(f"{', '.join(key)}: {error:.2%}")


def formulas():
    groups = defaultdict(list)
    for direction in ("axial", "circumferential"):
        for row in shell_formulas.compared(wf.datasets()[f"through_wall_{direction}"]):
            groups[direction, row["source"], row["load"]].append(row["difference, %"])
    for key, found in groups.items():
        print(
            f"{', '.join(key)}: {len(found)} values, ours {min(found):+.1f}% to {max(found):+.1f}%, "
            f"median size {np.median(np.abs(found)):.1f}%"
        )


def around():
    """Beyond a half angle of 90 degrees: how far `sif` is above a solve, at the deepest point."""
    rng, found = np.random.default_rng(0), []
    corners = itertools.product((0.3, 0.9), (1, 10), (100, 170))
    drawn = [(rng.uniform(0.2, 0.9), 30 ** rng.random(), rng.uniform(90, 170)) for _ in range(8)]
    for (depth, radius, degrees), surface in itertools.product([*corners, *drawn], ("outer", "inner")):
        c = np.radians(degrees) * (radius + (surface == "outer"))
        crack = wf.CylinderCrack(depth, c, 1, radius, "circumferential", surface)
        loads = [wf.nominal_stress(crack, **{load: 1}) for load in ("membrane", "global_bending")]
        loads.append(lambda x, y: 1 - x)
        (own,) = analysis_of(crack, PRESETS["coarse"], 0.3).k(loads, FrontPoints(np.array([90.0])))
        with warnings.catch_warnings(action="ignore"):
            found.append(100 * (np.ravel([wf.sif(crack, load, 90) for load in loads]) / own - 1))
        where = f"a/t {depth:.2f}, inner radius/t {radius:.1f}, {degrees:.0f} degrees, {surface}"
        print(f"{where}: {found[-1].round(1)} %", flush=True)
    print(f"from {np.min(found):+.1f} to {np.max(found):+.1f}%")


def inspection(count=10_000):
    """How many of an inspection's flaws in a 610 x 8 mm line are refused, and why."""
    rng, refused = np.random.default_rng(0), Counter()
    for _ in range(int(count)):
        a, c = 8 * rng.uniform(0.05, 0.85), 5 * 200 ** rng.random()
        kind = str(rng.choice(["axial", "circumferential"])), str(rng.choice(["inner", "outer"]))
        try:
            with warnings.catch_warnings(action="ignore"):
                wf.sif(wf.CylinderCrack(a, c, 8, 297, *kind), 100, 90)
        except wf.InputError as error:
            refused[re.sub(r"[\d.]+", "#", str(error))[:70]] += 1
    print(f"{refused.total()} of {count} are refused", *refused.items(), sep="\n")


def speed():
    """The CPU time of one new crack under a smooth stress, in surface cracks."""
    cracks = {
        "surface": (wf.SurfaceCrack(2, 8, 8), [2.5, 90]),
        "slender": (wf.CylinderCrack(2, 150, 8, 297, "axial", "outer"), [2.5, 90]),
        "slender, around": (wf.CylinderCrack(2, 150, 8, 297, "circumferential", "outer"), [2.5, 90]),
        "slender, buried in a plate": (wf.EmbeddedCrack(1, 150, 8, 3), [-90, 90]),
        "buried, along": (wf.EmbeddedCylinderCrack(1, 8, 8, 3, 297, "axial"), [-90, 90]),
        "buried, around": (wf.EmbeddedCylinderCrack(1, 8, 8, 3, 297, "circumferential"), [-90, 90]),
        "buried, nearly slender": (wf.EmbeddedCylinderCrack(1, 14, 8, 3, 297, "axial"), [-90, 90]),
        "buried and slender": (wf.EmbeddedCylinderCrack(1, 150, 8, 3, 297, "axial"), [-90, 90]),
        "through-wall": (wf.ThroughWallCrack(40, 8, 297, "axial"), None),
    }
    best = dict.fromkeys(cracks, np.inf)
    for turn in range(7):
        for name, (crack, phi) in cracks.items():
            start = time.process_time()
            for step in range(100):
                wf.sif(
                    replace(crack, c=crack.c * (1 + 1e-4 * (100 * turn + step))),
                    lambda x, y: np.cos(x / 5),
                    phi,
                )
            best[name] = min(best[name], time.process_time() - start)
    for name, seconds in best.items():
        print(f"{name}: {seconds / best['surface']:.2f}")


if __name__ == "__main__":
    {check.__name__: check for check in (rows, formulas, around, inspection, speed)}[sys.argv[1]](
        *sys.argv[2:]
    )
