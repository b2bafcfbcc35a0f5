"""Studies in, datasets out."""

import time
from contextlib import closing
from pathlib import Path

from weightfn.errors import InputError

from .extras import require
from .publishing.writing import fit_dataset, publish, require_replaceable
from .recipes import RECIPES
from .recipes.base import Study
from .sweep import cost
from .sweep.cache import Cache
from .sweep.plan import Plan, Runner, SweepError, distinct, gather, sweep, unsolved
from .sweep.pool import LocalPool


def _plans(studies: list[Study], out: Path) -> list[Plan]:
    names = [study.name for study in studies]
    for name in names:
        if names.count(name) > 1:
            raise InputError(
                f"two studies are named '{name}' and would write one folder; change the key 'name'"
            )
        require_replaceable(out / name)
    return [RECIPES[study.kind].plan(study) for study in studies]


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} min"


def dry_run(studies: list[Study], out: Path, jobs: int | None) -> None:
    for study, plan in zip(studies, _plans(studies, out)):
        missing, total = unsolved(plan, Cache(out)), len(distinct(plan))
        workers = jobs or cost.default_jobs(missing)
        memory = cost.worker_bytes(missing) / cost.GIGABYTE
        print(
            f"{study.name}: {len(missing)} solves to do ({total - len(missing)} cached); time about "
            f"{_duration(cost.core_seconds(missing) / workers)} on {workers} workers; "
            f"memory up to {memory:g} GB each, {workers * memory:g} GB in all"
        )


def generate(studies: list[Study], out: Path, jobs: int | None = None, scheduler: str | None = None) -> None:
    """A study with a failed solve is not published, but the others are."""
    plans, cache, failures = _plans(studies, out), Cache(out), []
    runner: Runner
    if scheduler:
        runner = require("weightfn.pipeline.sweep.cluster", "cluster").Cluster(scheduler)
    else:
        runner = LocalPool(
            jobs or cost.default_jobs([task for plan in plans for task in distinct(plan).values()])
        )
    with closing(runner):
        out.mkdir(parents=True, exist_ok=True)
        for study, plan in zip(studies, plans):
            start = time.perf_counter()
            try:
                solved = sweep(study.name, plan, cache, runner)
            except SweepError as error:
                failures.append(str(error))
                continue
            folder = publish(fit_dataset(study, gather(plan, cache)), out)
            cached, took = len(distinct(plan)) - solved, _duration(time.perf_counter() - start)
            print(f"{study.name}: {solved} solved, {cached} cached, in {took}; wrote {folder}", flush=True)
    if failures:
        raise SweepError("\n".join(failures))
