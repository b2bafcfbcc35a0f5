"""Through cracks at a hole, long cracks and bars, against other sources.

python benchmarks/plane_rows.py [CSV]    # the published tables, and rows from a separate FE code
"""

import csv
import json
import math
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import weightfn as wf
from weightfn.reporting import comparisons
from weightfn.stresses.expression import parse_stress


def independent(path):
    worst = defaultdict(float)
    for row in csv.DictReader(Path(path).read_text().splitlines()):
        sizes = json.loads(row["crack"])
        if row["family"] == "hole":
            crack, at = wf.HoleThroughCracks(thickness=6, **sizes), {"side": "right"}
            known = {"R": crack.radius}
        else:
            crack, at = wf.CylinderCrack(c=math.inf, direction="axial", **sizes), {"phi_deg": 90}
            known = {"a": crack.a, "t": crack.thickness, "R": crack.inner_radius}
        if row["stress"]:
            stress = parse_stress(row["stress"], known)
        else:
            stress = wf.nominal_stress(crack, **{row["load"].split()[-1].replace("tension", "membrane"): 1})
        key = f"{row['family']}, {'face' if row['stress'] else 'remote'} loads"
        worst[key] = max(
            worst[key], abs(wf.sif(crack, stress, **at)[0] - float(row["K"])) / float(row["scale"])
        )
    for key, error in worst.items():
        print(f"{key}: at worst {error:.2%}")


if __name__ == "__main__":
    tables = {"hole_through": "hole_through", "api579_all_around": "long_cylinder", "shin_cai": "bar"}
    for name, dataset in tables.items():
        rows = getattr(comparisons, name)(wf.datasets()[dataset])
        percent = np.abs([list(row.values())[-1] for row in rows])
        print(
            f"{name}: {len(rows)} values, median {np.median(percent):.2f}%, worst at {rows[percent.argmax()]}"
        )
    for path in sys.argv[1:]:
        independent(path)
