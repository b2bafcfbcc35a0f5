"""`solve` and `sif` against another FE code's results: python benchmarks/reference_rows.py FILE [sif|solve]

The CSV file has the columns family, dimensions (JSON), stress, point, K and scale. At a hole, its stresses
take x from the right crack's centre and y from the nearer bore.
"""

import csv
import json
import sys
from collections import defaultdict

import numpy as np

import weightfn as wf
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.presets import PRESETS
from weightfn.solving.bodies import body_of
from weightfn.stresses.expression import crack_symbols, parse_stress

PLAIN = {"surface": wf.SurfaceCrack, "corner": wf.CornerCrack, "through": wf.ThroughCrack}


def crack_and_stresses(family, size, texts):
    if family in PLAIN:
        crack = PLAIN[family](**size)
        return crack, [parse_stress(text, crack_symbols(crack)) for text in texts]
    right = wf.BoreCrack(size["a"], size["c"], size["thickness"] / 2 if "surface" in family else 0)
    left = right if family.endswith("2") else None
    if "left_a" in size:
        left = wf.BoreCrack(size["left_a"], size["left_c"], size["left_centre"])
    hole = wf.HoleCracks(size["radius"], size["thickness"], right, left)
    local = [parse_stress(text, crack_symbols(hole) | crack_symbols(right)) for text in texts]
    return hole, [lambda x, y, f=f: f(x - right.centre, np.abs(y) - hole.radius) for f in local]


def main(path, routes):
    cases, worst = defaultdict(list), defaultdict(float)
    with open(path) as file:
        for row in csv.DictReader(file):
            cases[row["family"], row["dimensions"]].append(row)
    for (family, dimensions), rows in cases.items():
        texts, at = sorted({row["stress"] for row in rows}), sorted({float(row["point"]) for row in rows})
        crack, stresses = crack_and_stresses(family, json.loads(dimensions), texts)
        side, k = None if family in PLAIN else "right", {}
        if "solve" in routes:  # what the default `solve` does, with one factorisation for all the loads
            k["solve"] = body_of(crack, PRESETS["standard"], 0.3).k(
                stresses, FrontPoints(np.array(at), side or "")
            )
        if "sif" in routes and family != "through":
            k["sif"] = np.array([wf.sif(crack, stress, at, side=side) for stress in stresses]).T
        for route, values in k.items():
            for row in rows:
                point = float(row["point"])
                error = abs(values[at.index(point), texts.index(row["stress"])] - float(row["K"])) / float(
                    row["scale"]
                )
                key = (
                    route,
                    family.partition("-")[0],
                    "at a free surface" if point in (2.5, 87.5) else "inside",
                )
                worst[key] = max(worst[key], error)
    for key, error in sorted(worst.items()):
        print(f"{', '.join(key)}: {error:.2%}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or ["sif", "solve"])
