"""What a release wrote must open in every later one. Never regenerate tests/frozen; add to it."""

import json
import shutil

import numpy as np
import pytest
from helpers import FROZEN, assert_close

import weightfn as wf
from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.studies.parsing import load_study, study_of
from weightfn.pipeline.sweep.cache import CACHE_FOLDER, Cache
from weightfn.pipeline.sweep.plan import distinct
from weightfn.pipeline.sweep.tasks import library_versions

V1 = FROZEN / "v1"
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
    assert_close(
        CASES[kind](tmp_path), CASES[kind](None), 0.1 if kind == "xu2023" else 0.03
    )  # two points per axis


def test_a_sweep_finds_the_entry_that_the_release_cached(tmp_path):
    shutil.copytree(V1 / "cache", tmp_path / CACHE_FOLDER)
    studies = [load_study(path) for path in (V1 / "studies").glob("*.toml")]
    every = [task for study in studies for task in distinct(RECIPES[study.kind].plan(study)).values()]
    if library_versions() != ("4.15.2", "12.0.2"):
        pytest.skip("the frozen entry is for other versions of Gmsh and scikit-fem")
    assert any(Cache(tmp_path).result_of(task) for task in every)
