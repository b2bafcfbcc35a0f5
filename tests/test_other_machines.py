"""What a caller's Gmsh, a missing wheel, a locale or a checkout could change."""

import os
import subprocess
import sys

import pytest
from helpers import COMMAND, ROOT, assert_close

import weightfn as wf
from weightfn.meshing.gmsh_model import gmsh
from weightfn.pipeline import solve

BLOCK = wf.ThroughCrack(0.5, 1, 0.5, 1)


def python(script, **options):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done


def test_a_callers_gmsh_has_no_say_and_is_left_as_it_was():
    def k():
        return [
            solve(wf.EdgeCrack(3, 10), 1, mesh="coarse")[0],
            solve(wf.CornerCrack(1, 1, 2, 2), 1, 45, mesh="coarse")[0],
        ]

    options = {"Mesh.MeshSizeFactor": 3, "Mesh.Algorithm": 5, "Mesh.RecombineAll": 1, "Mesh.ElementOrder": 3}
    alone = k()
    gmsh.initialize(interruptible=False)
    try:
        gmsh.model.add("mine")
        gmsh.model.add("my other")
        gmsh.model.setCurrent("mine")
        for option in options.items():
            gmsh.option.setNumber(*option)
        assert_close(k(), alone, 1e-9)
        assert {name: gmsh.option.getNumber(name) for name in options} == options
        assert (gmsh.model.getCurrent(), gmsh.model.list()[-2:]) == ("mine", ["mine", "my other"])
    finally:
        gmsh.finalize()


def test_a_broken_pipe_is_still_an_exception_after_a_solve():
    script = """
import os, weightfn as wf
from weightfn.pipeline import solve
solve(wf.EdgeCrack(3, 10), 1, mesh="coarse")
reader, writer = os.pipe()
os.close(reader)
try:
    os.write(writer, b"x")
except BrokenPipeError:
    print("raised")
"""
    assert python(script).stdout == "raised\n"


def test_without_metis_scikit_fem_solves_with_a_notice():
    script = f"""
import sys
sys.modules["pymetis"] = None
from weightfn import ThroughCrack
from weightfn.pipeline import solve
print(solve({BLOCK!r}, 1, y_over_t=0.5, mesh="coarse")[0])
"""
    done = python(script)
    assert "scikit-fem's own solver" in done.stderr
    assert_close(float(done.stdout), solve(BLOCK, 1, y_over_t=0.5, mesh="coarse")[0], 1e-8)


def test_files_are_utf_8_in_any_locale(tmp_path):
    (tmp_path / "s.csv").write_text("depth,\u03c3 stress\n0,200\n10,100", "utf-8")
    line = "export easigrow --thickness 10 --a-over-c 1 --a-over-t 0.5 --stress-file s.csv --out beta"
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run([*COMMAND, *line.split()], cwd=tmp_path, env=plain, check=True, capture_output=True)
    assert "\u03c3 stress" in (tmp_path / "beta").read_text("utf-8")


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a clone")
def test_autocrlf_leaves_scripts_and_hashed_files_alone(tmp_path):
    names = [".ci/run", ".ci/setup", "Makefile", "data/li2022/pi.csv"]
    git = [
        "git",
        "-c",
        "core.autocrlf=true",
        "-c",
        "safe.directory=*",
        "checkout-index",
        f"--prefix={tmp_path}/",
    ]
    subprocess.run([*git, *names], cwd=ROOT, check=True)
    assert [name for name in names if b"\r" in (tmp_path / name).read_bytes()] == []


@pytest.mark.parametrize(
    "sizes", ["--a 1:2:100000 --phi 3:90:100000", "--a 1:2:100000 --phi 3:90:101", "--a 1 --phi 3:90:1000000"]
)
def test_too_much_is_refused_at_once(sizes):
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from weightfn.cli import main
assert main("sif surface --c 5 --thickness 10 --stress 1 {sizes}".split()) == 2
"""
    assert "0,000" in python(script).stderr.replace("100000", "100,000")
