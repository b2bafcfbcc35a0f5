import os

import pytest

from weightfn.pipeline.sweep.machine import usable_bytes, usable_cores

LIMITED = {
    "a container": ("0::/", {"cpu.max": "300000 100000", "memory.max": "5000"}),
    "systemd": (
        "0::/user.slice/run.scope",
        {"user.slice/cpu.max": "250000 100000", "user.slice/run.scope/cpu.max": "max 100000"}
        | {"user.slice/memory.max": "max", "user.slice/run.scope/memory.high": "5000"},
    ),
    "SLURM on cgroup v1": (
        "4:cpu,cpuacct:/slurm/job_1/step_0\n3:memory:/slurm/job_1/step_0",
        {
            "cpu,cpuacct/slurm/job_1/cpu.cfs_quota_us": "300000",
            "cpu,cpuacct/slurm/job_1/cpu.cfs_period_us": "100000",
        }
        | {"cpu,cpuacct/cpu.cfs_quota_us": "-1", "memory/slurm/job_1/memory.limit_in_bytes": "5000"},
    ),
}


@pytest.fixture(autouse=True)
def many_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: range(64), raising=False)


@pytest.mark.parametrize("name", LIMITED)
def test_the_tightest_control_group_counts(tmp_path, name):
    own, files = LIMITED[name]
    for path, text in {
        "proc/self/cgroup": own,
        **{f"sys/fs/cgroup/{p}": t for p, t in files.items()},
    }.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)
    assert (usable_cores(tmp_path), usable_bytes(tmp_path)) == (3, 5000)


def test_no_control_group_is_no_limit(tmp_path):
    assert usable_cores(tmp_path) == 64
    assert usable_bytes(tmp_path) > 1e6


def test_what_a_group_already_holds_is_not_free(tmp_path):
    files = {"memory.max": "5000", "memory.current": "3000", "memory.stat": "anon 1000\ninactive_file 2000"}
    for path, text in {
        "proc/self/cgroup": "0::/",
        **{f"sys/fs/cgroup/{p}": t for p, t in files.items()},
    }.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_text(text)
    assert usable_bytes(tmp_path) == 4000
