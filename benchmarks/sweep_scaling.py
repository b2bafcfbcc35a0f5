"""Real sweeps: two workers against one, and the coordinator's memory against the number of geometries."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

SOLID = """
kind = "kou2020"
[grid]
a_over_c = [0.6, 0.8, 1]
a_over_t = [0.3, 0.4, 0.5]
modulus_ratio = [1, 2]
[validation]
cracks = 2
"""
PLANE = """
kind = "plane"
mesh = "coarse"
[grid]
a_over_width = {0}
2a_over_width = {0}
[validation]
cracks = {1}
mesh = "coarse"
"""
COORDINATOR = (
    "import resource, sys; from weightfn.cli import main; status = main(sys.argv[1:]); "
    "print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024); sys.exit(status)"
)


def sweep(study, jobs):
    """Seconds, and the coordinator's peak in MB."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "study.toml").write_text(study)
        command = [
            sys.executable,
            "-c",
            COORDINATOR,
            "generate",
            "study.toml",
            "--out",
            "out",
            "--jobs",
            str(jobs),
        ]
        start = time.perf_counter()
        printed = subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout
        return time.perf_counter() - start, float(printed.split()[-1])


one, two = (sweep(SOLID, jobs)[0] for jobs in (1, 2))
print(f"20 standard solves: {one:.0f} s on one worker, {two:.0f} s on two; {one / two:.2f} times as fast")
for count in (10, 100):
    megabytes = sweep(PLANE.format(f"{{ from = 0.1, to = 0.8, points = {count} }}", count), 2)[1]
    print(f"{4 * count} geometries: the coordinator peaked at {megabytes:.0f} MB")
