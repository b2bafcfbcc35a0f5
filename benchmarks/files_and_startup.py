"""Reading large stress files, and the start-up of `weightfn sif`."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import best_time, peak_megabytes

import weightfn as wf

with tempfile.TemporaryDirectory() as folder:
    path, costs = Path(folder, "stress.csv"), []
    for rows in (100_000, 1_000_000):
        x = np.linspace(0, 5, rows)
        np.savetxt(
            path,
            np.column_stack([x, 300 * np.cos(x)]),
            "%.8g",
            ",",
            header="depth (mm),stress (MPa)",
            comments="",
        )
        costs.append(
            (best_time(lambda: wf.read_stress(path), 2), peak_megabytes(lambda: wf.read_stress(path)))
        )
        print(f"{rows:9} rows: {costs[-1][0]:.2f} s, {costs[-1][1]:.0f} MB")
    print(
        "ten times the rows: {:.1f} times the time, {:.1f} times the memory".format(
            *np.divide(costs[1], costs[0])
        )
    )

sif = [
    Path(sys.executable).with_name("weightfn"),
    "sif",
    "surface",
    "--a=2",
    "--c=5",
    "--thickness=10",
    "--stress=100",
    "--phi=90",
]
bare, ours = (
    best_time(lambda c=command: subprocess.run(c, check=True, capture_output=True), 10)
    for command in ([sys.executable, "-c", "import numpy"], sif)
)
print(f"weightfn sif: {ours:.3f} s, {ours / bare:.1f} times the {bare:.3f} s of importing NumPy")
