"""What a release wrote must open in every later one. Never regenerate tests/frozen; add to it."""

import json
import math
import shutil

import numpy as np
import pytest
from helpers import FROZEN, assert_close

import weightfn as wf
from weightfn.catalogue import SHIPPED
from weightfn.pipeline.studies.parsing import load_study, study_of
from weightfn.pipeline.sweep.cache import CACHE_FOLDER, Cache
from weightfn.pipeline.sweep.tasks import library_versions

V1, V2, V3 = FROZEN / "v1", FROZEN / "v2", FROZEN / "v3"
DATA = V1 / "datasets"


def stress(x, y):
    return np.cos(2 * x) + 0.1 * y


CASES = {
    "surface": lambda data: wf.sif(wf.SurfaceCrack(1, 1.5, 3, 12), stress, [10, 120], data=data),
    "graded": lambda data: wf.sif(
        wf.SurfaceCrack(1, 1, 2.5, modulus_ratio=1.5), stress, [10, 120], data=data
    ),
    "corner": lambda data: wf.sif(wf.CornerCrack(1, 1, 3, 4), stress, [10, 70], data=data),
    "kou2020": lambda data: wf.sif(
        wf.SurfaceCrack(1, 1, 3), lambda x, y: x**2, [2.5, 40, 90], method="kou2020", data=data
    ),
    "li2022": lambda data: wf.sif(
        wf.CornerCrack(1, 1, 3, 4), stress, [2.5, 87.5], method="li2022", data=data
    ),
    "ma1999": lambda data: wf.boundary_sif(
        wf.ThroughCrack(0.45, 1, 0.5, 1), lambda x, y, z: (1, 2, x, 0, 0, 0), y_over_t=[0.25], data=data
    ),
    "plane": lambda data: np.append(
        wf.sif(wf.EdgeCrack(1, 3), stress, data=data), wf.sif(wf.CentreCrack(1, 6), stress, data=data)
    ),
    "xu2023": lambda data: wf.sif(
        wf.HoleCracks(3, 3, wf.BoreCrack(1, 1), wf.BoreCrack(0.5, 0.5, 1)),
        stress,
        [20, 70],
        side="right",
        data=data,
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_version_1_dataset_and_its_study_file_open(kind):
    assert_close(CASES[kind](DATA), json.loads((V1 / "k.json").read_text())[kind], 1e-6)
    assert load_study(V1 / "studies" / f"{kind}.toml") == study_of(wf.datasets(DATA)[kind].manifest)


def test_a_version_1_cache_entry_opens(tmp_path):
    (entry,), folder = (V1 / "cache").iterdir(), tmp_path / CACHE_FOLDER.parent / "v1"
    folder.mkdir(parents=True)
    (folder / entry.name).write_bytes(entry.read_bytes())
    assert Cache(tmp_path).load(entry.stem)["k"].size


@pytest.mark.parametrize("kind", CASES)
def test_a_version_1_study_runs_from_mesh_to_k(run, tmp_path, kind):
    assert run("generate --jobs 1 --out", tmp_path, V1 / "studies" / f"{kind}.toml")[0] == 0
    shipped, share = (SHIPPED / kind, 0.1) if kind == "xu2023" else (None, 0.03)
    assert_close(CASES[kind](tmp_path), CASES[kind](shipped), share)  # two points per axis


@pytest.mark.parametrize(
    ("entries", "name"), [(V1 / "release_cache", "plane"), (V2 / "cache", "section"), (V3 / "cache", "part")]
)
def test_a_sweep_that_a_release_cached_solves_nothing(run, tmp_path, entries, name):
    if library_versions() != ("4.15.2", "12.0.2"):
        pytest.skip("the frozen entries are for other versions of Gmsh and scikit-fem")
    shutil.copytree(entries, tmp_path / CACHE_FOLDER)
    study = entries.parent / "studies" / f"{name}.toml"
    assert ": 0 solved" in run("generate --out", tmp_path, study)[1]


PAIR = wf.HoleCracks(0.7, 1, wf.BoreCrack(0.4, 0.45), wf.BoreCrack(0.2, 0.22, 0.6), 5.6, 0.2)
DESIGNED = {
    "surface": (wf.SurfaceCrack(1, 1.1, 2, 7), {"phi_deg": [10, 120]}),
    "hole_corner": (PAIR, {"phi_deg": [10, 70], "side": "right"}),
    "hole_surface": (PAIR, {"phi_deg": [-40, 70], "side": "left"}),
    "hole_loads": (PAIR, {"phi_deg": [10, 70], "side": "right"}),
    "cylinder_axial_inner": (wf.CylinderCrack(1, 1.1, 2, 5, "axial", "inner"), {"phi_deg": [10, 120]}),
    "cylinder_circumferential_outer": (
        wf.CylinderCrack(1, 1.1, 2, 5, "circumferential", "outer"),
        {"phi_deg": [10, 120]},
    ),
    "embedded": (wf.EmbeddedCrack(1, 1, 5, 3.1), {"phi_deg": [-100, 20]}),
    "section": (wf.SectionCrack("section", 2), {}),
}


def designed_k(kind):
    (crack, where), data = DESIGNED[kind], V2 / "datasets"
    loads = {"membrane": 1, "bending": 2, "bearing": 3, "data": data}
    return wf.sif(
        crack, wf.nominal_stress(crack, **loads) if kind == "hole_loads" else stress, data=data, **where
    )


@pytest.mark.parametrize("kind", DESIGNED)
def test_a_version_2_dataset_and_its_study_file_open(kind):
    assert_close(designed_k(kind), json.loads((V2 / "k.json").read_text())[kind], 1e-6)
    assert load_study(V2 / "studies" / f"{kind}.toml") == study_of(
        wf.datasets(V2 / "datasets")[kind].manifest
    )


def test_a_report_serves_version_2(run, tmp_path):
    assert run("report --data", V2 / "datasets", "--out", tmp_path / "report.html")[0] == 0
    page = (tmp_path / "report.html").read_text("utf-8")
    assert page.index("Summary") < page.index("<h2 id=")
    assert page.count("<h2 id=") == len(DESIGNED)


VERSION_3 = {
    "part": (wf.PartCrack("part", 3, 3.5), stress, [10, 70]),
    "bar": (wf.RoundBarCrack(1, 1.1, 4), stress, [30, 90]),
    "surface": (wf.SurfaceCrack(1, 1, 3, 8), stress, [10, 120]),
    "long_cylinder": (wf.CylinderCrack(1, math.inf, 3, 20, "axial", "outer"), lambda x: np.cos(2 * x), [90]),
}


@pytest.mark.parametrize("kind", VERSION_3)
def test_a_version_3_dataset_and_its_study_file_open(kind):
    k = wf.sif(*VERSION_3[kind], data=V3 / "datasets")
    assert_close(k, json.loads((V3 / "k.json").read_text())[kind], 1e-6)
    stored = study_of(wf.datasets(V3 / "datasets")[kind].manifest)
    study = load_study(V3 / "studies" / f"{kind}.toml")
    for key in ("source", "cad_file", "reach"):  # which that version did not record
        study.sections.get("part", {}).pop(key, None)
    assert study == stored
