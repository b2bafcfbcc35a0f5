import io
import json
import math
import re
import shutil

import numpy as np
import pytest
from helpers import FROZEN, SAMPLES, assert_close, copy_of, csv_rows, edit_manifest, replace_file

import weightfn as wf
from weightfn.catalogue import RAW
from weightfn.methods.kou2020 import line_weight
from weightfn.pipeline.publishing.writing import fit_dataset, publish
from weightfn.pipeline.storage import npz_bytes
from weightfn.pipeline.studies.parsing import study_of


@pytest.mark.parametrize(("name", "make"), [("surface", wf.SurfaceCrack), ("corner", wf.CornerCrack)])
def test_influence_coefficients_read_back(run, name, make):
    rows = csv_rows(run(f"export influence --crack {name} --a-over-c 0.3 2 --a-over-t 0.45")[1])
    assert len(rows) == 14
    for row in rows:
        aspect = float(row["a_over_c"])
        q = 1 + 1.464 * min(aspect, 1 / aspect) ** 1.65
        k = sum(s * float(row[f"G{n}"]) for n, s in enumerate([5, -4, 3, -2, 1])) * math.sqrt(math.pi * 2 / q)
        crack = make(2, 2 / aspect, 2 / float(row["a_over_t"]))
        assert_close(
            k,
            wf.sif(crack, lambda x, y: np.polyval([1, -2, 3, -4, 5], x / 2), float(row["phi_deg"]))[0],
            1e-8,
        )


def test_an_easigrow_table_reads_back(run, tmp_path):
    run(
        "export easigrow --thickness 3.5 --a-over-t 0.1 0.5 --stress-file",
        SAMPLES / "profile.csv",
        "--out",
        tmp_path / "beta",
    )
    lines = (tmp_path / "beta").read_text().splitlines()
    assert all(line.strip() for line in lines)
    aspects, *rows = ([float(word) for word in line.split()] for line in lines if line[0] != "#")
    for depth, *betas in rows:
        a = 3.5 * depth
        k = [
            wf.sif(wf.SurfaceCrack(a, a / aspect, 3.5), wf.read_stress(SAMPLES / "profile.csv"), 90)[0]
            for aspect in aspects
        ]
        assert_close(np.array(betas) * 312 * math.sqrt(math.pi * a), k, 1e-6)


def test_kous_table_reads_back(run):
    for row in csv_rows(run("export kou2020 --a-over-c 0.4 --a-over-t 0.3 --modulus-ratio 2")[1]):
        phi, d = float(row["phi_deg"]), [float(row[f"D{n}"]) for n in range(1, 5) if row[f"D{n}"]]
        rule, weights = line_weight(3, phi, d).weighted_rule()
        k = wf.sif(wf.SurfaceCrack(3, 7.5, 10, modulus_ratio=2), lambda x, y: x**2, phi, method="kou2020")
        assert_close(weights @ rule.points**2, k[0], 1e-7)


def test_lis_table_reads_back(run, tmp_path):
    table, crack = run("export li2022")[1], wf.CornerCrack(3, 3, 5, 9)
    replace_file(copy_of("li2022", tmp_path), "response_surfaces.csv", table.encode())
    assert len(csv_rows(table)) == 28
    assert wf.sif(crack, 1, 2.5, method="li2022", data=tmp_path) == wf.sif(crack, 1, 2.5, method="li2022")


def test_mas_table_reads_back(run):
    rows = csv_rows(run("export ma1999 --y-over-t 0.3")[1])
    top = np.array(
        [
            [float(row[f"m{m}"]) for m in range(6)]
            for row in rows
            if (row["face"], row["traction"]) == ("top", "z")
        ]
    )
    k = wf.boundary_sif(wf.ThroughCrack(5, 10, 5, 10), lambda x, y, z: (0, 0, x / 10, 0, 0, 0), y_over_t=0.3)
    assert len(rows) == 5 * 3 * 6
    assert_close(1 / np.arange(2, 8) @ top @ (1 / np.arange(1, 7)) * 10 * 5 / 10**1.5, k[0], 1e-6)


def test_datasets_are_listed(run):
    assert "a/c 0..4, a/t 0..0.9, 2c/width 0..0.8" in run("datasets")[1]
    assert json.loads(run("datasets --format json")[1])["corner"]["errors"] == wf.datasets()["corner"].errors


@pytest.mark.parametrize("name", ["kou2020", "li2022", "ma1999", "surface", "graded", "corner", "plane"])
def test_a_shipped_dataset_follows_from_this_code(run, name):
    status, out, _ = run(f"verify {name} --samples 1")
    assert (status, out.count("ok  ")) == (0, 5), out


@pytest.mark.parametrize("name", ["cylinder_axial_inner", "hole_corner", "hole_loads"])
def test_a_designed_dataset_follows_from_its_raw_results(run, name):
    status, out, _ = run(f"verify {name} --samples 0")
    assert status == 0, out


def test_the_shipped_slices_follow_from_this_code(run):
    status, out, _ = run("verify xu2023 --samples 4")
    assert status == 0, out


def scaled(dataset, file, key, factor):
    with np.load(io.BytesIO((dataset / file).read_bytes())) as archive:
        return dict(archive) | {key: archive[key] * factor}


def test_verify_catches_each_kind_of_mismatch(run, tmp_path):
    folders = [copy_of("plane", tmp_path / str(index)) for index in range(4)]
    (folders[0] / RAW).write_bytes(b"")
    replace_file(
        folders[1], "coefficients.npz", npz_bytes(scaled(folders[1], "coefficients.npz", "edge.shape", 1.001))
    )
    edit_manifest(folders[2], ranges={"a/width": [0, 0.95], "2a/width": [0, 0.9]})
    raw = scaled(folders[3], RAW, "edge.k", 1.02) | {
        "centre.k": scaled(folders[3], RAW, "centre.k", 1.02)["centre.k"]
    }
    publish(fit_dataset(study_of(wf.datasets()["plane"].manifest), raw), folders[3].parent)
    for folder, message in zip(
        folders, ("SHA-256", "a refit from the raw", "stated ranges", "a fresh solve differs by 2.0e-02")
    ):
        status, out, _ = run("verify --samples 1 --data", folder)
        assert status == 1
        assert re.search(f"MISMATCH.*{message}", out), out
    status, out, _ = run("verify --samples 0 --against --data", folders[3])
    assert status == 1
    assert re.search(r"MISMATCH.*K differs.*at worst 2\.0", out), out
    assert run("verify --samples 0 --against --tolerance 3 --data", folders[3])[0] == 0


def test_the_report_is_self_contained_and_escapes_users_text(run, tmp_path):
    edit_manifest(copy_of("plane", tmp_path), version="<script>alert(1)</script>")
    for name in ("kou2020", "li2022", "ma1999", "xu2023"):
        copy_of(name, tmp_path)
    assert run("report --data", tmp_path, "--out", tmp_path / "report.html")[0] == 0
    page = (tmp_path / "report.html").read_text()
    assert "<script" not in page
    assert all(target.startswith(("data:", "#")) for target in re.findall(r'(?:src|href)="([^"]*)', page))
    for part in (
        "&lt;script&gt;",
        "K through the thickness",
        "response surface",
        "Newman and Raju",
        "0.4553",
        "Corrections",
    ):
        assert part in page


def test_a_report_serves_any_dataset_folder(run, tmp_path):
    assert run("report --data", FROZEN / "v1" / "datasets", "--out", tmp_path / "report.html")[0] == 0
    assert (tmp_path / "report.html").read_text().count("<h2 id=") == 8


def test_a_trial_says_when_it_replaces_a_full_dataset(run, tmp_path):
    shutil.copytree(wf.datasets()["plane"].folder, tmp_path / "plane")
    first, again = (run("generate plane --quick --jobs 1 --out", tmp_path)[2] for _ in range(2))
    assert "replaces the full dataset" in first
    assert "replaces" not in again
