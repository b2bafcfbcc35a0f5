"""Cylinders: the flat limit, the model's length, and a refinement study of each difference from API 579."""

import itertools
import math
import sys

import numpy as np
from verification import uniform_k

import weightfn as wf
from weightfn.meshing.cylinder import cylinder_mesh
from weightfn.meshing.presets import PRESETS
from weightfn.methods.kou2020 import shape_factor
from weightfn.pipeline import solve
from weightfn.reporting.comparisons import api579
from weightfn.solving.memory import keep_freed_memory

KINDS = list(itertools.product(["axial", "circumferential"], ["inner", "outer"]))
ANGLES = [2.5, 10, 25, 45, 70, 90]
LOADS = [
    lambda x: 1 + 0 * x,
    lambda x: 1 - x,
    lambda x: np.exp(-x / 0.15),
    lambda x, y: np.tanh(y) * np.cos(x),
]
NOTABLE = 3.0  # percent of G0


def flat_limit():
    rng = np.random.default_rng(7)
    c, thickness = 1 / np.exp(rng.uniform(*np.log([1 / 16, 2]), 200)), 1 / rng.uniform(0.01, 0.8, 200)
    plates = wf.SurfaceCrack.many(1, c, thickness)
    for kind in KINDS:
        walls, worst = wf.CylinderCrack.many(1, c, thickness, math.inf, *kind), 0
        for load, size in zip(LOADS, [*LOADS[:3], lambda x, y: abs(LOADS[3](x, y))]):
            scale = np.array([(w := wf.weight_function(p, ANGLES)).matrix @ _on(size, w) for p in plates])
            change = wf.sif_many(walls, load, ANGLES) - wf.sif_many(plates, load, ANGLES)
            worst = max(worst, (np.abs(change) / scale.max(axis=1, keepdims=True)).max())
        print(f"{', '.join(kind)} against the flat plate, at 200 cracks: {worst:.2%}")


def _on(load, weights):
    return load(*(weights.x, weights.y)[: load.__code__.co_argcount])


def length():
    for crack in (
        wf.CylinderCrack(1, 4, 1.6, 3, "axial", "outer"),
        wf.CylinderCrack(1, 16, 1.25, 60, "axial", "inner"),
        wf.CylinderCrack(1, 16, 1.25, 12, "circumferential", "inner"),
    ):
        short, long = (
            uniform_k(cylinder_mesh(crack, PRESETS["coarse"], n), np.array(ANGLES)) for n in (1, 2)
        )
        print(f"doubling the length of {crack}: {np.abs(long - short).max() / long.max():.3%}")


def api():
    for surface in ("inner", "outer"):
        rows = api579(wf.datasets()[f"cylinder_axial_{surface}"])
        sizes = np.abs([row["difference, %"] for row in rows])
        print(f"API 579, {surface}: median {np.median(sizes):.2f}%, worst {sizes.max():.2f}% of G0")
        notable = [row for row, size in zip(rows, sizes) if size > NOTABLE]
        for (radius, aspect, depth, n), alike in itertools.groupby(
            sorted(notable, key=lambda row: row["n"]),
            lambda row: [row[k] for k in ("inner radius/t", "a/c", "a/t", "n")],
        ):
            crack, points = (
                wf.CylinderCrack(1, 1 / aspect, 1 / depth, radius / depth, "axial", surface),
                list(alike),
            )
            print(f"  R/t = {radius:g}, a/c = {aspect:g}, a/t = {depth:g}: G{n}")
            found = {key: [row[key] for row in points] for key in ("phi_deg", "API 579", "ours")}
            for mesh in PRESETS:
                k = solve(crack, lambda x, y, n=n: x**n, found["phi_deg"], mesh=mesh)
                found[mesh] = (k * math.sqrt(shape_factor(aspect) / math.pi)).round(4).tolist()
            print(f"    {found}", flush=True)


if __name__ == "__main__":
    keep_freed_memory()
    for part in (flat_limit, length, api):
        if part.__name__ in sys.argv or not sys.argv[1:]:
            part()
