"""`solve` and `sif` against another FE code's results: python benchmarks/reference_rows.py FILE [sif|solve]

The CSV file has the columns family, dimensions (JSON), stress, point, K and scale. At a hole, its stresses
then take x from the right crack's centre and y from the nearer bore. Or it has the columns family, crack
(JSON), load, stress, phi_deg, K and scale, in weightfn's own axes; an empty stress is then a unit nominal
load.
"""

import csv
import json
import sys
from collections import defaultdict

import numpy as np

import weightfn as wf
from weightfn.cracks import FAMILIES, family_of
from weightfn.cracks.front import FrontPoints
from weightfn.meshing.presets import PRESETS
from weightfn.solving.choice import analysis_of
from weightfn.stresses.expression import crack_symbols, parse_stress

PLAIN = {family.name: kind for kind, family in FAMILIES.items()}


def in_local_axes(family, size, texts):
    right = wf.BoreCrack(size["a"], size["c"], size["thickness"] / 2 if "surface" in family else 0)
    left = right if family.endswith("2") else None
    if "left_a" in size:
        left = wf.BoreCrack(size["left_a"], size["left_c"], size["left_centre"])
    hole = wf.HoleCracks(size["radius"], size["thickness"], right, left)
    local = [parse_stress(text, crack_symbols(hole) | crack_symbols(right)) for text in texts]
    return hole, [lambda x, y, f=f: f(x - right.centre, np.abs(y) - hole.radius) for f in local]


def crack_and_stresses(family, size, texts):
    if family not in PLAIN:
        return in_local_axes(family, size, texts)
    given = {
        name: wf.BoreCrack(*v) if isinstance(v, list) else v for name, v in size.items() if v is not None
    }
    crack = PLAIN[family](**given)
    nominal = {"tension": "membrane", "bending": "bending", "bearing": "bearing"}
    return crack, [
        wf.nominal_stress(crack, **{nominal[text]: 1})
        if text in nominal
        else parse_stress(text, crack_symbols(crack))
        for text in texts
    ]


def read_cases(path):
    cases = defaultdict(list)
    with open(path, encoding="utf-8") as file:
        for row in csv.DictReader(file):
            point, load = float(row.get("point") or row["phi_deg"]), row["stress"] or row["load"]
            key = row["family"], row.get("dimensions") or row["crack"]
            cases[key].append((load, point, float(row["K"]), float(row["scale"])))
    return cases


def main(path, routes):
    worst = defaultdict(float)
    for (family, dimensions), rows in read_cases(path).items():
        texts, at = (sorted({row[column] for row in rows}) for column in (0, 1))
        crack, stresses = crack_and_stresses(family, json.loads(dimensions), texts)
        side, k = "right" if family.startswith("hole") else None, {}
        if "solve" in routes:  # what the default `solve` does, with one factorisation for all the loads
            front = FrontPoints(np.array(at), side or "")
            k["solve"] = analysis_of(crack, PRESETS["standard"], 0.3).k(stresses, front)
        if "sif" in routes and family != "through":
            k["sif"] = np.array([wf.sif(crack, stress, at, side=side) for stress in stresses]).T
        ends = np.array(family_of(crack).span(crack, side or ""))
        for route, values in k.items():
            for load, point, reference, scale in rows:
                at_end = family not in ("through", "embedded") and np.abs(ends - point).min() <= 2.5
                key = route, family.partition("-")[0], "at a free surface" if at_end else "inside"
                worst[key] = max(
                    worst[key], abs(values[at.index(point), texts.index(load)] - reference) / scale
                )
    for key, error in sorted(worst.items()):
        print(f"{', '.join(key)}: {error:.2%}")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or ["sif", "solve"])
