import errno
import os
import signal
import socket
import subprocess
import time
from dataclasses import replace

import psutil
import pytest
from distributed import Client
from helpers import COMMAND, PLANE_STUDY

import weightfn as wf
from weightfn.meshing.meshers import MESHERS
from weightfn.meshing.presets import PRESETS
from weightfn.pipeline.publishing import writing as publish
from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.studies.parsing import load_study
from weightfn.pipeline.sweep import cluster
from weightfn.pipeline.sweep.cache import CACHE_FOLDER, Cache
from weightfn.pipeline.sweep.pool import LocalPool

SOLVES, PATIENCE = 26, 120


def write_study(folder, text=PLANE_STUDY):
    (folder / "study.toml").write_text(text)
    return folder / "study.toml"


def start(folder, *options):
    command = [*COMMAND, "generate", write_study(folder), "--out", folder / "out", "--jobs", "2", *options]
    return subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # Under nohup, or as a shell's background job, Ctrl-C is ignored, and a child inherits that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def finish(process):
    out, error = process.communicate(timeout=PATIENCE)
    assert process.returncode == 0, error
    return out


def entries(folder):
    return sorted((folder / "out" / CACHE_FOLDER).glob("*.npz"))


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def k_from(folder):
    return [
        wf.sif(crack, lambda x, y: 1 - x, data=folder / "out").tolist()
        for crack in (wf.EdgeCrack(1, 3), wf.CentreCrack(1, 5))
    ]


def workers_of(process):
    return [
        child for child in psutil.Process(process.pid).children() if "spawn_main" in " ".join(child.cmdline())
    ]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    finish(start(folder))
    return folder


@pytest.fixture
def finished(undisturbed, tmp_path):
    subprocess.run(["cp", "-R", undisturbed / "out", tmp_path], check=True)
    return tmp_path


@pytest.mark.parametrize("how", ["kill", "ctrl-c"])
def test_a_stopped_sweep_is_finished_by_the_same_command(tmp_path, undisturbed, how):
    sweep = start(tmp_path)
    wait_for(lambda: len(entries(tmp_path)) >= 3)
    workers = workers_of(sweep)
    sweep.kill() if how == "kill" else os.killpg(sweep.pid, signal.SIGINT)
    error = sweep.communicate(timeout=PATIENCE)[1]
    assert "Traceback" not in error
    assert sweep.returncode == (-signal.SIGKILL if how == "kill" else 130)
    wait_for(lambda: all(map(has_ended, workers)))
    kept = len(entries(tmp_path))
    assert not (tmp_path / "out" / "plane").exists()
    assert f"{SOLVES - kept} solved, {kept} cached" in finish(start(tmp_path))
    assert k_from(tmp_path) == k_from(undisturbed)


def test_a_killed_worker_is_replaced(tmp_path, undisturbed):
    sweep = start(tmp_path)
    wait_for(lambda: entries(tmp_path))
    workers_of(sweep)[0].kill()
    finish(sweep)
    assert k_from(tmp_path) == k_from(undisturbed)


def test_two_runs_into_one_folder(tmp_path, undisturbed):
    for sweep in [start(tmp_path), start(tmp_path)]:
        finish(sweep)
    assert (tmp_path / "out/plane/manifest.json").read_bytes() == (
        undisturbed / "out/plane/manifest.json"
    ).read_bytes()


def test_damaged_entries_are_solved_again(run, finished, undisturbed):
    cut, flipped, swapped, other = entries(finished)[:4]
    cut.write_bytes(cut.read_bytes()[:100])
    flipped.write_bytes(bytes(byte ^ (index == 200) for index, byte in enumerate(flipped.read_bytes())))
    swapped.write_bytes(other.read_bytes())
    assert "3 solved" in run("generate --jobs 1 --out", finished / "out", write_study(finished))[1]
    assert k_from(finished) == k_from(undisturbed)


def test_a_new_fit_solves_nothing_and_keeps_a_users_file(run, finished, undisturbed):
    (finished / "out/plane/notes.txt").write_text("mine")
    study = write_study(finished, f'version = "2"\n{PLANE_STUDY}[fit]\norder = 2')
    assert "0 solved" in run("generate --out", finished / "out", study)[1]
    assert wf.datasets(finished / "out")["plane"].version == "2"
    assert k_from(finished) != k_from(undisturbed)
    assert (finished / "out/plane/notes.txt").read_text() == "mine"


def test_a_refined_grid_reuses_its_shared_points(run, finished):
    study = write_study(finished, PLANE_STUDY.replace("points = 12", "points = 23", 1))
    assert "11 solves to do (26 cached)" in run("generate --dry-run --out", finished / "out", study)[1]


def test_the_key_holds_all_that_affects_a_result(monkeypatch):
    task = RECIPES["kou2020"].solves(load_study("kou2020"))["grid"][0]
    graded = task.arguments | {"crack": replace(task.arguments["crack"], modulus_ratio=3)}
    keys = [
        other.key
        for other in (
            task,
            replace(task, poisson=0.25),
            replace(task, mesh="fine"),
            replace(task, arguments=graded),
        )
    ]
    monkeypatch.setitem(PRESETS, "standard", replace(PRESETS["standard"], rings=9))
    keys.append(task.key)
    monkeypatch.setitem(MESHERS, "surface", MESHERS["surface"]._replace(revision=99))
    assert task.release_key is None
    assert len({*keys, task.key}) == 6


def test_a_failed_geometry_is_reported_and_nothing_is_published(run, tmp_path, monkeypatch):
    solves = RECIPES["plane"].solves

    def with_a_bad_one(study):
        plan = solves(study)
        return plan | {
            "edge": [replace(plan["edge"][0], arguments={"a_over_width": "deep"}), *plan["edge"][1:]]
        }

    monkeypatch.setattr(RECIPES["plane"], "solves", with_a_bad_one)
    status, _, error = run("generate --quick --jobs 1 --out", tmp_path / "out", write_study(tmp_path))
    assert status == 1
    assert "1 of 8 solves" in error
    assert "a_over_width = deep (edge_moments, coarse mesh, poisson = 0.3): TypeError" in error
    assert len(entries(tmp_path)) == 7
    assert not (tmp_path / "out" / "plane").exists()


def test_a_task_that_keeps_killing_its_worker_fails_alone():
    class Fatal:
        def __reduce__(self):
            return os._exit, (7,)

    good = RECIPES["plane"].solves(load_study("plane", quick=True))["edge"][0]
    bad, pool = replace(good, arguments={"a_over_width": Fatal()}), LocalPool(2)
    outcomes = dict(pool.run([bad, good]))
    pool.close()
    assert "died 3 times" in outcomes[bad]
    assert outcomes[good]["k"].shape == (1, 16)


@pytest.mark.parametrize("lasts", [0, 1, 3])
def test_a_full_disk_leaves_the_old_dataset_whole(run, finished, undisturbed, monkeypatch, lasts):
    entries(finished)[0].unlink()
    study, writes = write_study(finished, f'version = "2"\n{PLANE_STUDY}'), iter(range(lasts))

    def fsync(descriptor):
        if next(writes, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        status, _, error = run("generate --jobs 1 --out", finished / "out", study)
    assert (status, wf.datasets(finished / "out")["plane"].version) == (1, "1.0.0")
    assert "No space left" in error
    assert not list(finished.rglob("*.partial"))
    assert run("generate --jobs 1 --out", finished / "out", study)[0] == 0
    assert k_from(finished) == k_from(undisturbed)


def test_a_death_between_the_two_renames_is_mended(finished, undisturbed):
    dataset, out = wf.datasets(finished / "out")["plane"], finished / "out"
    (out / "plane").rename(out / ".plane.old")
    publish.publish(dataset, out)
    assert k_from(finished) == k_from(undisturbed)
    assert not (out / ".plane.old").exists()


def test_a_folder_that_is_no_dataset_is_left_alone(run, tmp_path):
    (tmp_path / "plane").mkdir()
    (tmp_path / "plane" / "thesis.tex").touch()
    assert "is not a dataset" in run("generate plane --out", tmp_path)[2]
    assert Cache(tmp_path).load("anything") is None


# A worker whose mesher is of another revision.
OTHER_VERSION = """
from weightfn.meshing.meshers import MESHERS
MESHERS["edge"] = MESHERS["edge"]._replace(revision=99)
"""


def test_a_cluster_with_a_lost_and_an_unfit_worker_matches_the_local_run(tmp_path, undisturbed):
    address_file, processes = tmp_path / "scheduler.json", []
    (tmp_path / "other.py").write_text(OTHER_VERSION)

    def launch(role, *options):
        (home := tmp_path / f"{role}{len(processes)}").mkdir()
        command = [COMMAND[0], "-m", f"distributed.cli.dask_{role}", "--scheduler-file", address_file]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(subprocess.Popen([*command, *options], cwd=home, **quiet))

    try:
        launch("scheduler", "--port", "0")
        for more in (["--preload", tmp_path / "other.py"], [], []):
            launch("worker", "--nthreads", "1", "--no-nanny", *more)
        with Client(scheduler_file=address_file, timeout=PATIENCE, set_as_default=False) as client:
            client.wait_for_workers(3, PATIENCE)
            sweep = start(tmp_path, "--scheduler", client.scheduler.address)
        wait_for(lambda: len(entries(tmp_path)) >= 3)
        processes[-1].kill()
        assert len(entries(tmp_path)) < SOLVES
        out, error = sweep.communicate(timeout=PATIENCE)
        assert f"{SOLVES} solved" in out, error
        assert error.count("is left out") == 1
    finally:
        for process in processes:
            process.kill()
            process.wait()
    assert k_from(tmp_path) == k_from(undisturbed)


def test_an_unreachable_scheduler_is_a_clear_error(tmp_path):
    with socket.socket() as reserved:  # bound, so no one else listens there, but never accepting
        reserved.bind(("127.0.0.1", 0))
        sweep = start(tmp_path, "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
        error = sweep.communicate(timeout=PATIENCE)[1]
    assert (sweep.returncode, error.count("\n")) == (1, 1)
    assert "cannot reach a Dask scheduler" in error


def test_a_worker_with_another_solver_refuses():
    with pytest.raises(RuntimeError, match="another version"):
        cluster._run_if_same_solver(RECIPES["plane"].solves(load_study("plane"))["edge"][0], ("edge", 0))


def test_a_clusters_worker_gets_the_memory_setting(monkeypatch):
    calls, task = [], RECIPES["plane"].solves(load_study("plane", quick=True))["edge"][0]
    monkeypatch.setattr(cluster, "keep_freed_memory", lambda: calls.append(1))
    assert cluster._run_if_same_solver(task, cluster._solver())["k"].size
    assert calls
