import json
import math
import shutil
import sys

import meshio
import numpy as np
import pytest
from helpers import SAMPLES, assert_close, copy_of, csv_rows, edit_manifest, k_column
from other_solvers import run_calculix

import weightfn as wf

SURFACE, ROOT_MM = "surface --a 2 --c 5 --thickness 10", math.sqrt(1e-3)
HOLE = "hole --radius 3 --thickness 6 --right-a 2 --right-c 3"


@pytest.mark.parametrize(
    ("options", "crack", "stress", "where"),
    [
        (
            f"{SURFACE} --stress -100*(1-x/t)+y --phi 30,90 150",
            wf.SurfaceCrack(2, 5, 10),
            lambda x, y: 10 * x - 100 + y,
            {"phi_deg": [30, 90, 150]},
        ),
        (
            "corner --a 3 --c 3 --thickness 9 --width 20 --stress x/a --method li2022",
            wf.CornerCrack(3, 3, 9, 20),
            lambda x, y: x / 3,
            {"phi_deg": [2.5, 87.5], "method": "li2022"},
        ),
        (
            f"{HOLE} --right-centre 6 --kirsch 100 -50 --phi -80:-10:2",
            wf.HoleCracks(3, 6, wf.BoreCrack(2, 3, 6)),
            wf.kirsch(3, 100, -50),
            {"phi_deg": [-80, -10]},
        ),
        ("edge --a 3 --width 10 --stress 1-2*x/w", wf.EdgeCrack(3, 10), lambda x, y: 1 - x / 5, {}),
        ("centre --a 3 --stress x", wf.CentreCrack(3), lambda x, y: x, {}),
    ],
)
def test_sif_gives_the_librarys_k_in_mpa_root_metres(run, options, crack, stress, where):
    status, out, _ = run(f"sif {options} --format csv")
    assert status == 0
    assert out.startswith("phi_deg,K," if where else "x,K,")
    assert_close(k_column(out), wf.sif(crack, stress, **where) * ROOT_MM, 1e-8)


def test_one_crack_in_three_units_gives_one_k(run):
    k = {}
    for units, length in (("mm", 1), ("m", 1e-3), ("in", 1 / 25.4)):
        sizes = f"--a {2 * length} --c {5 * length} --thickness {10 * length}"
        k[units] = k_column(
            run(
                f"sif surface {sizes} --units {units} --format csv --stress-file", SAMPLES / "laboratory.tsv"
            )[1]
        )
    assert_close(k["m"], k["mm"], 1e-8)
    assert_close(k["in"] * 6.894757293 * math.sqrt(0.0254), k["mm"], 1e-8)


def test_the_table_says_all_that_a_reader_needs(run):
    out = run(f"sif {SURFACE} --phi 0 90 --stress-file", SAMPLES / "laboratory.tsv")[1]
    for part in (
        "K [MPa*sqrt(m)]",
        "method:  full",
        "dataset: surface 1.5.0",
        "95th percentile",
        "'depth [um]' in um",
        "largest of these: K =",
        "at phi_deg = 2.5",
        "0 at 2.5",
    ):
        assert part in out
    assert "would be closed" in run(f"sif {SURFACE} --stress -1")[1]


def test_json_holds_the_data_alone(run):
    _, out, error = run(f"sif {HOLE} --left-a 1 --left-c 1 --left-centre 3 --stress -5 --format json")
    document = json.loads(out)
    assert [row["side"] for row in document["results"]] == ["right"] * 7 + ["left"] * 13
    assert document["largest"]["K"] == max(row["K"] for row in document["results"])
    assert "closed" in error


@pytest.mark.parametrize("suffix", ["png", "svg"])
def test_a_range_of_sizes_and_its_plot(run, tmp_path, suffix):
    out = run(
        "sif surface --a 0.5:6:12 --a-over-c 0.5 --thickness 10 --stress 100 --phi 90 --format csv --plot",
        tmp_path / f"k.{suffix}",
    )[1]
    assert [float(row["c"]) for row in csv_rows(out)] == list(range(1, 13))
    assert (np.diff(k_column(out)) > 0).all()
    assert (tmp_path / f"k.{suffix}").stat().st_size > 5000


def test_a_users_text_stays_text(run, tmp_path):
    edit_manifest(copy_of("plane", tmp_path), name="=cmd|' /C calc'!A0")
    (tmp_path / "$\\frac$.csv").write_text("depth,stress\n0,1\n5,1")
    out = run(
        "sif edge --a 1 --format csv --data",
        tmp_path,
        "--stress-file",
        tmp_path / "$\\frac$.csv",
        "--plot",
        tmp_path / "k.png",
    )[1]
    assert csv_rows(out)[0]["dataset"].startswith("'=cmd")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"sif {SURFACE} --stress open('x','w')", "only these functions"),
        (f"sif {SURFACE} --stress 9**9**9**9", "infinite"),
        (f"sif {SURFACE} --stress sqrt(x-1)", "NaN"),
        (f"solve {SURFACE} --stress 1/x", "infinite"),
        (f"sif {SURFACE} --stress y --method kou2020", "varies with y"),
        (f"sif {SURFACE} --stress-file missing.csv", "missing.csv: it cannot be read"),
        (f"sif {SURFACE} --stress-file .", "not a regular file"),
        (f"sif {SURFACE} --stress 1 --extend hold", "--stress-file only"),
        (f"sif {SURFACE} --stress 1 --data nowhere", "no dataset in nowhere"),
        (f"sif {SURFACE} --stress 1 --plot k.doc", "must end in"),
        (f"sif {SURFACE} --stress 1 --plot no/k.png", "folder does not exist"),
        (f"sif {SURFACE} --stress 1 --phi 1:2", "START:END:COUNT"),
        (f"sif {SURFACE}", "--stress"),
        ("sif surface --a 1:2:3 --c 1:2:4 --thickness 9 --stress 1", "same COUNT"),
        ("sif surface --a 11:12:3 --c 9 --thickness 10 --stress 1", "breaks through"),
        ("sif surface --a nan --c 9 --thickness 10 --stress 1", "nan"),
        (f"sif {HOLE} --left-a 1 --stress 1", "--left-c"),
        (f"sif {HOLE} --side left --stress 1", "cracked side"),
        ("solve edge --a 1:2:2 --stress 1 --vtu k.vtu", "one model"),
        ("generate --out o --jobs 0", "at least 1"),
        ("verify nothing", "no dataset 'nothing'"),
        ("export easigrow --thickness 9 --stress x", "--reference-stress"),
        ("export kou2020 --a-over-c nan", "a/c = nan"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_gets_one_line(run, tmp_path, monkeypatch, command, message):
    monkeypatch.chdir(tmp_path)
    status, out, error = run(command)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert message in error
    assert not list(tmp_path.iterdir())


def test_a_missing_extra_prints_the_install_line(run, monkeypatch):
    monkeypatch.delitem(sys.modules, "weightfn.reporting.plots", raising=False)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert 'pip install ".[plot]"' in run(f"sif {SURFACE} --stress 1 --plot k.png")[2]


def test_solve_takes_a_through_crack_and_a_file(run):
    out = run(
        "solve through --a 2 --width 4 --thickness 2 --height 4 --mesh coarse --stress 100 --y-over-t "
        "0.5 --format csv"
    )[1]
    assert_close(
        k_column(out),
        wf.boundary_sif(wf.ThroughCrack(2, 4, 2, 4), lambda *_: (0, 0, 100, 0, 0, 0), y_over_t=0.5) * ROOT_MM,
        0.015,
    )
    solved, evaluated = (
        run(f"{route} edge --a 2 --width 9 --format csv --stress-file", SAMPLES / "ansys.txt")[1]
        for route in ("solve", "sif")
    )
    assert_close(k_column(solved), k_column(evaluated), 0.002)


@pytest.mark.parametrize(
    ("options", "fields", "limit"),
    [
        (f"{SURFACE} --width 30 --stress 100+9*y", ["displacement", "displacement_odd"], 1e-5),
        (f"{SURFACE} --width 30 --modulus-ratio 3 --stress 100", ["displacement"], 1e-3),
        (f"{HOLE} --stress 100", ["displacement"], 1e-4),
        ("centre --a 2 --width 9 --stress 100", ["displacement"], 1e-2),  # ccx makes wedges
    ],
)
def test_files_for_other_tools(run, tmp_path, options, fields, limit):
    assert (
        run(f"solve {options} --mesh coarse --vtu", tmp_path / "m.vtu", "--inp", tmp_path / "m.inp")[0] == 0
    )
    mesh = meshio.read(tmp_path / "m.vtu")
    assert set(mesh.point_data) == {*fields, "young"}
    assert 1e-3 < mesh.point_data["displacement"][:, 2].max() < 2e-2  # about 2 stress a / E
    assert (tmp_path / "m.inp").read_text().count("*STEP") == len(fields)
    if shutil.which("ccx"):
        for name, theirs in zip(fields, run_calculix(tmp_path / "m.inp"), strict=True):
            ours = mesh.point_data[name]
            assert_close(theirs, ours[:, [0, 2, 1]] if "centre" in options else ours, limit)
