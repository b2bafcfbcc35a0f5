"""A deck solved by CalculiX."""

import os
import subprocess

import numpy as np


def run_calculix(deck):
    """On one thread. Returns the displacements of each step, (steps, nodes, 3)."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), "1")
    subprocess.run(
        ["ccx", deck.stem], cwd=deck.parent, env=os.environ | threads, check=True, capture_output=True
    )
    steps = deck.with_suffix(".dat").read_text().split("displacements")[1:]
    return np.array([np.loadtxt(step.splitlines()[1:])[:, 1:] for step in steps])
