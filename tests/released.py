"""Every public name, argument and command of the release dc04757, in use.

frozen/v1/interface.json holds what that release gave for them. Add to these cases; never change one.
"""

import argparse
import contextlib
import inspect
import io
import json
import math
import re
import shlex
import warnings

import numpy as np
from helpers import FROZEN, SAMPLES

import weightfn as wf
from weightfn import pipeline

DATA = FROZEN / "v1" / "datasets"
SURFACE = wf.SurfaceCrack(a=2, c=5, thickness=10, width=40, modulus_ratio=1)
CORNER = wf.CornerCrack(a=3, c=3, thickness=10, width=20)
BLOCK = wf.ThroughCrack(a=5, width=10, thickness=5, height=10)
HOLE = wf.HoleCracks(
    radius=3, thickness=6, right=wf.BoreCrack(a=2, c=3, centre=0), left=wf.BoreCrack(1, 1, 3)
)
X, Y = np.array([0, 0.5, 1.5, 3]), np.array([0, 2, 6])


def stress(x, y):
    return 100 * np.cos(x) + 3 * y


def _weight_function():
    weights = wf.weight_function(SURFACE, phi_deg=[10, 120], method="full", data=None)
    return [
        weights.sif(stress, resolution="fine"),
        weights.matrix @ stress(weights.x, weights.y),
        weights.values(x=[0.5, 1], y=[0, 2]),
        [weights.crack.a, weights.dataset.kind == "surface"],
    ]


def _tables():
    x, y = np.meshgrid(X, Y, indexing="ij")
    tables = [
        wf.StressProfile(x=X[:3], stress=[100, 60, -20], extend="hold"),
        wf.StressGrid(x=X, y=Y, stress=stress(x, y), extend="zero", mirror_y=True),
        wf.StressPoints(x=x.ravel(), y=y.ravel(), stress=(9 - x + y).ravel(), extend=None, mirror_y=True),
    ]
    return [
        *(
            np.r_[wf.sif(SURFACE, t, [10, 120]), t(1, 1), t.x.max(), t.stress.max(), len(t.source)]
            for t in tables
        ),
        [table.y.max() for table in tables[1:]],
    ]


def _read_stress():
    table = wf.read_stress(
        path=SAMPLES / "grid.csv",
        units=("m", "ksi"),
        x_column=1,
        y_column="y",
        stress_column="stress",
        length_unit="mm",
        stress_unit="MPa",
        decimal="point",
        table=1,
        extend="hold",
        mirror_y=False,
    )
    return [table.x, table.y, table.stress]


def _dataset():
    found = wf.datasets(data=DATA)["surface"]
    assert isinstance(found, wf.Dataset)
    assert (found.name, found.kind, found.folder.name) == ("surface",) * 3
    assert found.version == found.manifest["version"]
    return [
        *found.ranges.values(),
        [found.errors["along the front"][key] for key in ("median", "p95", "worst")],
    ]


def _slanted():
    weights = pipeline.slanted_weight_functions(
        a=4, angle_deg=30, width=10, height=20, young=70e3, poisson=0.25, mesh="coarse"
    )
    loads = {"tractions": {"top": lambda x, z: (0, 100)}, "displacement": lambda x, z: (0, 1e-4 * x**2)}
    return [
        weights.sif(**loads),
        weights.direct(**loads),
        [np.abs(v).max() for v in weights.values(side="top")],
    ]


CALLS = {
    "surface": lambda: [wf.sif(crack=SURFACE, stress=stress, phi_deg=[2.5, 90, 150], resolution="standard")],
    "graded": lambda: [wf.sif(wf.SurfaceCrack(2, 5, 10, math.inf, 2), stress, [10, 90])],
    "corner": lambda: [wf.sif(CORNER, stress, [10, 80]), wf.sif(CORNER, 1, [2.5, 87.5], method="li2022")],
    "kou2020": lambda: [wf.sif(wf.SurfaceCrack(1, 1, 3), 100, [2.5, 90], method="kou2020", data=DATA)],
    "xu2023": lambda: [
        wf.sif(HOLE, wf.kirsch(radius=3, remote=9, transverse=2), 40, side="left", method="xu2023")
    ],
    "plane": lambda: [
        wf.sif(wf.EdgeCrack(a=3, width=10), stress),
        wf.sif(wf.CentreCrack(a=3, width=9), stress),
    ],
    "sif_many": lambda: [
        wf.sif_many(
            cracks=iter([SURFACE, CORNER]), stress=stress, phi_deg=[5, 60], data=None, resolution="fine"
        ),
        wf.sif_many([HOLE], 100, [45], side="right", method="xu2023"),
    ],
    "boundary_sif": lambda: [
        wf.boundary_sif(
            BLOCK, lambda x, y, z: (0, 0, 9, 0, 0, 0), y_over_t=[0.3], data=None, max_imbalance=0.1
        )
    ],
    "exact": lambda: [
        wf.exact.centre_crack_forces(a=1, x=0.5, force=2),
        wf.exact.semi_infinite_fields(x=-1, y=0.5, poisson=0.2, plane_stress=True),
        wf.exact.semi_infinite_forces(x=-1, y=0.5, fx=1, fy=2, poisson=0.2, plane_stress=False),
    ],
    "solve": lambda: [
        pipeline.solve(crack=CORNER, stress=100, phi_deg=[10, 80], mesh="coarse", poisson=0.25),
        pipeline.solve(BLOCK, 100, y_over_t=[0.5], mesh="coarse"),
        pipeline.solve(wf.HoleCracks(3, 6, None, wf.BoreCrack(2, 2)), 100, [45], side="left", mesh="coarse"),
    ],
    "weight_function": _weight_function,
    "tables": _tables,
    "read_stress": _read_stress,
    "datasets": _dataset,
    "slanted": _slanted,
}
PLATE = "--a 2 --c 5 --thickness 10"
BORE = "hole --radius 3 --thickness 6 --method xu2023"
COMMANDS = [
    f"sif surface {PLATE} --width 40 --stress '200*(1 - x/5) + y' --phi 0 45,120 "
    "--resolution fine --plot k.svg",
    f"sif surface {PLATE} --modulus-ratio 2 --stress -100 --method kou2020 --units m",
    f"sif surface --a 1:2:2 --a-over-c 1 --thickness 5 --width 8:16:2 --stress 1 --units us --data {DATA}",
    f"sif corner {PLATE} --width 20 --stress-file {SAMPLES}/grid.csv --x-column 1 --y-column y "
    "--stress-column 3 --length-unit mm --stress-unit MPa --decimal point --table 1 --extend zero",
    f"sif {BORE} --a 2 --c 3 --centre 6 --kirsch 100 20 --phi -45",
    f"sif {BORE} --right-a 2 --right-c 3 --right-centre 0 --left-a 1 --left-c 1 --left-centre 3 "
    "--side left --stress R",
    f"sif edge --a 2 --width 10 --stress-file {SAMPLES}/profile.csv",
    "sif centre --a 2 --width 10 --stress x/w",
    "solve through --a 5 --width 10 --thickness 5 --height 10 --stress 100 --y-over-t 0.5 --mesh coarse "
    "--poisson 0.25 --vtu k.vtu --inp k.inp --young 70000",
    "export influence --crack corner --a-over-c 0.5 --a-over-t 0.2 --length-over-width 0.1 --phi 45",
    "export easigrow --thickness 10 --width 900 --stress 9-x --reference-stress 5 "
    "--a-over-c 0.5 1 --a-over-t 0.2 0.4",
    "export kou2020 --a-over-c 0.4 --a-over-t 0.4 --modulus-ratio 2",
    "export li2022",
    "export ma1999 --a-over-width 0.4 --thickness-over-width 0.5 --height-over-width 1.5 --y-over-t 0.5",
]
# Their output is for people, so only their status is kept.
OTHER_COMMANDS = [
    "study kou2020",
    f"datasets --data {DATA} --format json",
    f"generate {DATA.parent}/studies/plane.toml --out made --quick --jobs 1 --dry-run",
    f"generate {DATA.parent}/studies/plane.toml --out made --jobs 1",
    f"verify plane --data made --samples 1 --seed 3 --against {DATA} --tolerance 0.1",
    "report --data made --out page.html",
    "export li2022 --out li.csv",
]


def call(name):
    return [np.ravel(part).astype(float).tolist() for part in CALLS[name]()]


def label(line):
    return line.replace(str(FROZEN.parent), "tests")


def command(main, line):
    """What another program reads: the CSV's columns, the JSON's keys and K, or the numbers of a table."""

    def output(more=""):
        with contextlib.redirect_stdout(io.StringIO()) as out, warnings.catch_warnings(action="ignore"):
            assert main(shlex.split(f"{line} {more}")) == 0
        return out.getvalue()

    if line in OTHER_COMMANDS:
        return {"columns": [], "keys": [], "numbers": [bool(output()) or "--out" in line]}
    if line.startswith("export"):
        rows = [row for row in output().splitlines() if not row.startswith("#")]
        numbers = [
            float(cell) for row in rows[:40] for cell in re.split("[, ]", row) if re.match(r"-?\d", cell)
        ]
        return {"columns": rows[0].split(",") if "," in rows[0] else [], "keys": [], "numbers": numbers}
    document = json.loads(output("--format json"))
    return {
        "columns": output("--format csv").splitlines()[0].split(","),
        "keys": [*document, *document["results"][0]],
        "numbers": [row["K"] for row in document["results"]],
    }


def signatures():
    """By public name: each argument's name, whether it can be given by position, and its default."""
    names = {name: getattr(wf, name) for name in wf.__all__}
    names |= {f"exact.{name}": getattr(wf.exact, name) for name in wf.exact.__all__}
    names |= {f"pipeline.{name}": getattr(pipeline, name) for name in pipeline.__all__}
    found = {}
    for name, value in names.items():
        if isinstance(value, type) and issubclass(value, Exception):
            found[name] = [[base.__name__, False, ""] for base in value.__mro__]
        elif callable(value) and name not in ("Dataset", "WeightFunction"):
            found[name] = [
                [
                    p.name,
                    p.kind is p.POSITIONAL_OR_KEYWORD,
                    "required" if p.default is p.empty else repr(p.default),
                ]
                for p in inspect.signature(value).parameters.values()
            ]
        else:
            found[name] = []
    return found


def flags(parser, path="weightfn"):
    """Every flag, and every choice of a value, after its command."""
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from flags(inner, f"{path} {name}")
        else:
            for name in action.option_strings or [""]:
                yield from (f"{path} {name} {choice}".strip() for choice in action.choices or [""])
