"""Cracks in CAD solids: accuracy, unattended meshing, and cost.

python benchmarks/parts.py block             # a turned block against the plate's datasets
python benchmarks/parts.py bar               # the shipped bar against standard solves
python benchmarks/parts.py random [COUNT]    # random cracks in randomly placed parts
python benchmarks/parts.py calculix          # one solve beside CalculiX
python benchmarks/parts.py dataset OUT       # the shaft's dataset: time, memory and the cost of a K
python benchmarks/parts.py rows OUT CSV      # independent rows; OUT holds shaft, lug and weld-toe
"""

import csv
import itertools
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
import tomllib
import warnings
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits
from timing import best_times
from uncracked import SHAFT, Motion, drawing

import weightfn as wf
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks.front import FrontPoints, front_points
from weightfn.meshing.part.mesher import part_mesh
from weightfn.meshing.part.solids import RoundBar
from weightfn.meshing.presets import PRESETS
from weightfn.pipeline.direct import solve_fields
from weightfn.pipeline.generate import generate
from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.recipes.part import _angles, _loads
from weightfn.pipeline.studies.builtin import BUILT_IN
from weightfn.pipeline.studies.parsing import parse_study
from weightfn.reporting.fe_files import write_inp
from weightfn.solving.memory import keep_freed_memory
from weightfn.solving.part import PartAnalysis
from weightfn.stresses.expression import parse_stress
from weightfn.stresses.term import as_stress


def study_of(name, solid, place, ranges, motion, folder, **more):
    """The solid is moved, written as STEP, and read again."""
    motion.write_step(solid, Path(folder, f"{name}.step"))
    part = {"file": f"{name}.step", **{key: list(value) for key, value in vars(motion.site(*place)).items()}}
    return parse_study(
        {"kind": "part", "name": name, "part": part, "ranges": ranges, **more}, folder=Path(folder)
    )


def solved(crack, stresses, at, data):
    crack = in_its_part(crack, data)
    fields = [as_stress(stress).on(crack) for stress in stresses]
    return solve_fields(crack, fields, front_points(crack, at), "standard", None, None, data)[0]


def block():
    wide = drawing([[0, -150], [10, -150], [10, 150], [0, 150]], 120)
    narrow = drawing([[0, -60], [10, -60], [10, 60], [0, 60]], 20)
    cases = {
        "surface": (wide, [0, 0, 0], wf.SurfaceCrack(3, 5, 10, 120), 0),
        "corner": (narrow, [0, 0, 10], wf.CornerCrack(3, 4, 10, 20), 0),
        "embedded": (wide, [4, 0, 0], wf.EmbeddedCrack(2, 3, 10, 4), 4),
    }
    rng, small = (
        np.random.default_rng(1),
        {"design": {"max_solves": 9, "first_solves": 9}, "validation": {"cracks": 1}},
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, (solid, at, plate, depth) in cases.items():
            shape = plate.a / plate.c
            ranges = {"a": [0.8 * plate.a, 1.15 * plate.a], "a_over_c": [0.9 * shape, 1.15 * shape]}
            study = study_of(name, solid, (at, [1, 0, 0], [0, 1, 0]), ranges, Motion(rng), folder, **small)
            generate([study], Path(folder), 2)
            crack = wf.PartCrack(name, plate.a, plate.c)
            face = RECIPES["part"].cracked(RECIPES["part"].body(study), (plate.a, shape))["face"]
            at, loads = _angles(face), [parse_stress(text, {}) for text in _loads(face)]
            theirs, scale = (
                np.transpose(
                    [wf.sif(plate, lambda x, y, f=f, g=g, d=depth: g(f(x - d, y)), at) for f in loads]
                )
                for g in (np.asarray, np.abs)
            )
            by_weights = np.transpose([wf.sif(crack, load, at, data=folder) for load in loads])
            for way, k in {"sif": by_weights, "solve": solved(crack, loads, at, folder)}.items():
                print(
                    f"{name}, {way}: at worst "
                    f"{100 * np.abs((k - theirs) / scale.max(axis=0)).max():.2f}% from the plate"
                )


def bar():
    """The dataset's own validation uses the fine mesh, and other cracks."""
    rng, worst = np.random.default_rng(7), 0
    for depth in np.append(np.geomspace(0.005, 0.2, 8), rng.uniform(0.2, 0.6, 12)):
        shape = math.exp(rng.uniform(math.log(0.2), math.log(1.5)))
        face = RECIPES["bar"].cracked(RECIPES["bar"].body(None), (depth, shape))["face"]
        crack, at = wf.RoundBarCrack(face.a, face.c, face.unit), _angles(face)
        loads = [parse_stress(text, {}) for text in _loads(face)]
        sizes = [parse_stress(f"abs({text})", {}) for text in _loads(face)]
        k, scale = np.hsplit(solved(crack, loads + sizes, at, None), 2)
        by_weights = np.transpose([wf.sif(crack, load, at) for load in loads])
        worst = max(worst, error := 100 * np.abs((by_weights - k) / scale.max(axis=0)).max())
        print(f"a/diameter = {depth:.3g}, a/c = {shape:.3g}: {error:.2f}%", flush=True)
    print(f"at worst {worst:.2f}%")


def _random_case(rng, name):
    """A solid, a site anywhere along its edge, and the ranges that fit there."""
    table = tomllib.loads(BUILT_IN[name].read_text()) if name != "bar" else {}
    turn, side = rng.uniform(0, math.tau), rng.choice([-1, 1])
    radial = np.array([math.cos(turn), 0, math.sin(turn)])
    if name == "bar":
        place = 10 * radial + [0, rng.uniform(-15, 15), 0], -radial, [0, 1, 0]
        return drawing([[0, -60], [10, -60], [10, 60], [0, 60]]), place, (0.1, 12), (0.2, 1.5)
    part, ranges = table["part"], table["ranges"].values()
    if name == "shaft":
        return SHAFT, (10 * radial, -radial, [0, 1, 0]), *ranges
    if name == "lug":
        out = np.array([math.cos(turn / 2), math.sin(turn / 2), 0])
        place = 10 * out + [0, 0, 4 * side], [0, 0, -side], np.cross([0, 0, 1], out)
        return drawing(part["outline"], part["extrude"], [(0, 0, 10)]), place, *ranges
    return (
        drawing(part["outline"], part["extrude"]),
        ([12.5 * side, 0, rng.uniform(-50, 50)], [0, -1, 0], [1, 0, 0]),
        *ranges,
    )


def _one_random(number):
    rng, name = np.random.default_rng(number), ("shaft", "lug", "weld-toe", "bar")[number % 4]
    solid, place, *ends = _random_case(rng, name)
    a, shape = (float(np.exp(rng.uniform(*np.log(own)))) for own in ends)
    with tempfile.TemporaryDirectory() as folder:
        study = study_of(name, solid, place, {"a": [a, a], "a_over_c": [shape, shape]}, Motion(rng), folder)
    cracked = RECIPES["part"].cracked(RECIPES["part"].body(study), (a, shape))
    body = PartAnalysis(part_mesh(**cracked, preset=PRESETS["standard"]), 0.3)
    k = body.k([lambda x, y: 1 + 0 * x], FrontPoints(np.array(_angles(cracked["face"])))) / math.sqrt(
        math.pi * a
    )
    print(
        name,
        f"a = {a:.3g}, a/c = {shape:.3g}: {body.mesh.nodes.size} unknowns, K / sqrt(pi a) from "
        f"{k.min():.3f} to {k.max():.3f};",
        body.mesh.attempts,
    )


def random_cracks(count="100"):
    def apart(number):
        done = subprocess.run([sys.executable, __file__, "one", str(number)], capture_output=True, text=True)
        print(number, (done.stdout or done.stderr).strip().splitlines()[-1], flush=True)
        return f"{done.stdout.split()[-1]} attempt(s)" if done.returncode == 0 else "failed"

    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ThreadPoolExecutor(2) as pool:
        print(dict(Counter(pool.map(apart, range(int(count))))))


def calculix():
    keep_freed_memory()  # as the command line and a sweep's workers do
    face = RECIPES["bar"].cracked(RECIPES["bar"].body(None), (0.2, 0.6))["face"]
    mesh, front = part_mesh(RoundBar(5), face, PRESETS["standard"]), FrontPoints(np.array([90.0]))
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        body = PartAnalysis(mesh, 0.3)
        write_inp(Path(folder, "job.inp"), mesh, body.material, body.load_cases(lambda x, y: 1 + 0 * x), 1.0)
        one_thread = os.environ | {"OMP_NUM_THREADS": "1"}
        ours, theirs = best_times(
            {
                "ours": lambda: PartAnalysis(mesh, 0.3).k([lambda x, y: 1 + 0 * x], front),
                "theirs": lambda: subprocess.run(
                    ["ccx", "job"], cwd=folder, env=one_thread, capture_output=True, check=True
                ),
            },
            repeats=2,
        ).values()
    print(f"{mesh.nodes.size} unknowns: a solve with its K is {theirs / ours:.1f} times as fast as CalculiX")


def dataset(out):
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "weightfn.cli", "generate", "shaft", "--out", out, "--jobs", "2"], check=True
    )
    print(f"{(time.perf_counter() - start) / 60:.1f} minutes")
    task = RECIPES["part"].task(parse_study(tomllib.loads(BUILT_IN["shaft"].read_text())), (1, 0.5))
    task.run()
    print(f"its largest solve peaks at {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.1f} GB")
    cost(out)


def cost(out):
    sizes = itertools.cycle(np.random.default_rng(0).uniform(1, 5, 997).tolist())

    def new(crack, **more):
        return lambda: wf.sif(
            crack(next(sizes)), lambda x, y: np.exp(-x / 8) * (1 + 0.02 * y), [35, 90], **more
        )

    actions = {
        "plate": new(lambda a: wf.SurfaceCrack(a, 1.4 * a, 10)),
        "shaft": new(lambda a: wf.PartCrack("shaft", a, 1.4 * a), data=out),
        "bar": new(lambda a: wf.RoundBarCrack(a, 1.4 * a, 20)),
    }
    times = best_times(actions, repeats=7, calls=100)
    print(", ".join(f"a new crack in the {name}: {times[name] / times['plate']:.2f}" for name in times))


def rows(out, path):
    """The file's face loads. Its remote loads hold shear, which a stress on the faces has not."""
    every = [row for row in csv.DictReader(Path(path).read_text().splitlines()) if row["stress"]]
    for (solid, a, c), group in itertools.groupby(
        every, lambda row: (row["solid"], float(row["a"]), float(row["c"]))
    ):
        own, name = list(group), {"tee": "weld-toe"}.get(solid, solid)
        crack, data = (
            (wf.RoundBarCrack(a, c, 20), None) if solid == "bar" else (wf.PartCrack(name, a, c), out)
        )
        loads, at = (
            [parse_stress(row["stress"], {"a": a, "c": c}) for row in own],
            [float(row["phi_deg"]) for row in own],
        )
        theirs, scale = (np.array([float(row[key]) for row in own]) for key in ("K", "scale"))
        by_weights = np.array([wf.sif(crack, load, phi, data=data)[0] for load, phi in zip(loads, at)])
        errors = [
            100 * np.abs((k - theirs) / scale).max()
            for k in (by_weights, np.diag(solved(crack, loads, at, data)))
        ]
        print(f"{solid}, a = {a:g}, c = {c:g}: sif {errors[0]:.2f}%, solve {errors[1]:.2f}%")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    actions = {"random": random_cracks, "one": lambda number: _one_random(int(number))}
    (actions | {f.__name__: f for f in (block, bar, calculix, dataset, cost, rows)})[sys.argv[1]](
        *sys.argv[2:]
    )
