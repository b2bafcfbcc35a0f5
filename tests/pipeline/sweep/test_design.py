import numpy as np
import pytest
from helpers import assert_close

import weightfn as wf
from weightfn.pipeline.sweep.cache import CACHE_FOLDER

STUDY = """
kind = "surface"
mesh = "coarse"
[ranges]
a_over_c = [1.0, 1.0]
a_over_t = [0.2, 0.7]
2c_over_width = [0.3, 0.3]
[design]
tolerance = {}
max_solves = 9
first_solves = 4
[validation]
cracks = 1
mesh = "coarse"
"""


@pytest.fixture
def generate(run, tmp_path):
    def command(tolerance, out, *more):
        (tmp_path / "study.toml").write_text(STUDY.format(tolerance))
        status, text, error = run("generate --out", tmp_path / out, tmp_path / "study.toml", *more)
        assert status == 0, error
        return text

    return command


def test_a_design_from_its_first_solve_to_its_reuse(generate, run, tmp_path):
    assert "may then add up to 5 solves" in generate(0.01, "out", "--dry-run")
    verdict = generate(0.01, "out", "--jobs", 2)
    assert "tolerance of 0.01% MISSED with 9 solves" in verdict
    assert "raise design.max_solves" in verdict
    first = wf.datasets(tmp_path / "out")["surface"]
    assert (first.manifest["design"]["met"], first.manifest["solves"]) == (False, 9)

    for entry in sorted((tmp_path / "out" / CACHE_FOLDER).iterdir())[:2]:  # as if it had been interrupted
        entry.unlink()
    assert "2 solved" in generate(0.01, "out", "--jobs", 1)
    assert wf.datasets(tmp_path / "out")["surface"].manifest == first.manifest

    text = generate(10, "other", "--reuse", tmp_path / "out")
    assert "0 solved" in text
    assert "tolerance of 10% met with 8 solves" in text  # an estimate from fewer is not trusted
    assert run("verify --samples 1 --data", tmp_path / "out")[0] == 0

    crack, angles = wf.SurfaceCrack(3, 3, 8, 20), [10, 90]
    assert_close(wf.sif(crack, np.cos, angles, data=first), wf.sif(crack, np.cos, angles), 0.015)
    with pytest.raises(wf.OutOfRangeError, match="a/c"):
        wf.sif(wf.SurfaceCrack(3, 4, 8, 80 / 3), 1, angles, data=first)
