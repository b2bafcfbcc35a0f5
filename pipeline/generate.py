"""Studies in, datasets out."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path

from weightfn.catalogue import Dataset, datasets
from weightfn.errors import InputError
from weightfn.extras import require
from weightfn.progress import Progress, duration

from .publishing.writing import fit_dataset, publish, require_replaceable
from .recipes import RECIPES
from .recipes.base import Study
from .recipes.designed import DesignedRecipe
from .sweep import cost
from .sweep.cache import Cache
from .sweep.design import Stage, stages
from .sweep.extending import extended
from .sweep.plan import Plan, Runner, SweepError, Tally, distinct, gather, sweep, unsolved
from .sweep.pool import LocalPool
from .sweep.reuse import reuse


def _require_room(studies: list[Study], out: Path) -> None:
    names = [study.name for study in studies]
    for name in names:
        if names.count(name) > 1:
            raise InputError(
                f"two studies are named '{name}' and would write one folder; change the key 'name'"
            )
        require_replaceable(out / name)


def _tell_of_replaced(studies: list[Study], out: Path) -> None:
    for study in (study for study in studies if study.quick):
        with suppress(OSError, ValueError, AttributeError):
            if json.loads((out / study.name / "manifest.json").read_bytes()).get("quick") is False:
                print(
                    f"warning: the trial replaces the full dataset {out / study.name}; the same command "
                    "without --quick makes that again from the cached solves",
                    file=sys.stderr,
                )


def _rounds(study: Study, cache: Cache) -> Iterator[tuple[Stage, Plan]]:
    """What to solve, in turn. The last plan is the whole study's, with its checks."""
    recipe = RECIPES[study.kind]
    if not (study.designed and isinstance(recipe, DesignedRecipe)):
        yield Stage(study), recipe.plan(study)
        return
    for stage in stages(recipe, study, lambda grown: gather(recipe.solves(grown), cache)):
        yield stage, (recipe.solves if stage.estimate is None else recipe.plan)(stage.study)


def _next_plan(study: Study, cache: Cache) -> tuple[Stage, Plan]:
    """As far as the cache can take a study."""
    for stage, plan in _rounds(study, cache):
        if unsolved(plan, cache):
            return stage, plan | RECIPES[study.kind].checks(study)
    return stage, plan


def reuse_datasets(studies: list[Study], source: Path, out: Path) -> None:
    for dataset in datasets(source).values():
        if dataset.kind in {study.kind for study in studies}:
            print(
                f"{dataset.name}: took {reuse(dataset, Cache(out))} solves from {dataset.folder}", flush=True
            )


def with_earlier_solves(studies: list[Study], out: Path, source: Path | None = None) -> list[Study]:
    return [extended(study, [out, *([source] if source else [])], Cache(out)) for study in studies]


def dry_run(studies: list[Study], out: Path, jobs: int | None) -> None:
    _require_room(studies, out)
    for study in studies:
        stage, plan = _next_plan(study, Cache(out))
        missing, total = unsolved(plan, Cache(out)), len(distinct(plan))
        workers = jobs or cost.default_jobs(missing)
        memory = cost.worker_bytes(missing) / cost.GIGABYTE
        print(
            f"{study.name}: {len(missing)} solves to do ({total - len(missing)} cached); time about "
            f"{duration(cost.core_seconds(missing) / workers)} on {workers} workers; "
            f"memory up to {memory:g} GB each, {workers * memory:g} GB in all"
        )
        if study.designed and stage.estimate is None:
            more = study.sections["design"]["max_solves"] - len(stage.study.chosen)
            each = cost.core_seconds(plan["design"]) / len(plan["design"])
            print(
                f"  the design may then add up to {more} solves, in about {duration(more * each / workers)}"
            )


def _verdict(study: Study, dataset: Dataset) -> str:
    design, solves = dataset.manifest["design"], dataset.manifest["solves"]
    figures = (
        f"the worst error is {design['estimated_worst']:.2g}% by cross-validation "
        f"and {design['measured_worst']:.2g}% on fresh geometries"
    )
    if design["met"]:
        return f"  tolerance of {design['tolerance']:g}% met with {solves} solves: {figures}"
    # Geometries can share a solve, so the budget may be spent with fewer solves than it names.
    spent = len(study.chosen) >= study.sections["design"]["max_solves"]
    advice = "raise design.max_solves" if spent else "lower design.tolerance, or use a finer mesh"
    return f"  tolerance of {design['tolerance']:g}% MISSED with {solves} solves: {figures}; {advice}"


def _may_follow(stage: Stage) -> int:
    """The most solves that a design may ask for after this stage's, with its checks."""
    if not stage.study.designed or stage.estimate is not None:
        return 0
    settings = stage.study.sections
    return (
        max(settings["design"]["max_solves"] - len(stage.study.chosen), 0) + settings["validation"]["cracks"]
    )


def _run(study: Study, out: Path, runner: Runner) -> None:
    start, solved, cache = time.perf_counter(), 0, Cache(out)
    with Progress(study.name) as progress:
        tally = Tally(progress)
        for stage, plan in _rounds(study, cache):
            tally.may_follow = _may_follow(stage)
            solved += sweep(study.name, plan, cache, runner, tally)
    dataset = fit_dataset(stage.study, gather(plan, cache), stage.estimate)
    folder, took = publish(dataset, out), duration(time.perf_counter() - start)
    print(
        f"{study.name}: {solved} solved, {len(distinct(plan)) - solved} cached, in {took}; wrote {folder}",
        flush=True,
    )
    if study.designed and not study.quick:
        print(_verdict(stage.study, dataset), flush=True)


def generate(studies: list[Study], out: Path, jobs: int | None = None, scheduler: str | None = None) -> None:
    """A study with a failed solve is not published, but the others are."""
    _require_room(studies, out)
    # These are built first, so that a study that cannot be planned stops the run before any solve.
    planned, failures = [RECIPES[study.kind].plan(study) for study in studies], []
    runner: Runner
    if scheduler:
        runner = require("weightfn.pipeline.sweep.cluster", "cluster").Cluster(scheduler)
    else:
        runner = LocalPool(
            jobs or cost.default_jobs([t for plan in planned for t in distinct(plan).values()])
        )
    if any(study.quick for study in studies):
        print(
            "This is a trial, with few solves on a coarse mesh. Its K can be far off; do not sign off "
            "with it."
        )
        _tell_of_replaced(studies, out)
    with closing(runner):
        out.mkdir(parents=True, exist_ok=True)
        for study in studies:
            try:
                _run(study, out, runner)
            except SweepError as error:
                failures.append(str(error))
    if failures:
        raise SweepError("\n".join(failures))
