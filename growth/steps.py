"""The table of a single life's steps."""

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import Crack
from weightfn.cracks.many import columns_of

from .life import StageSteps
from .stages import Stage

# Programs may read the columns by position, so any new one goes after these.
_LAST_OF_THE_FIRST = ("K_max", "delta_K", "kind")
LATER = ("delta_K_used", "shift", "years", "Lr", "Kr")


def steps_along(stage: Stage, state: Array, cycles: Array) -> dict[str, Array]:
    """For the first crack of a stage."""
    loaded, rates, problem = stage.loaded, stage.rates, stage.rates.problem
    rows, material = np.zeros(len(cycles), int), problem.material
    k = loaded.k_where_known(rows, state).k
    k_max, k_min = (material.to_own_k * end for end in rates.spectrum.extreme_cycles(*rates.point_k(rows, k)))
    known = np.where(np.isnan(k[:, 0, 0]), np.nan, 1)
    own = loaded.family.own_sizes(columns_of(loaded.many(loaded.columns(rows, state), len(rows))))
    assert material.law is not None
    steps = {
        "cycles": cycles,
        **stage.stops.lengths(rows, state),
        **{name: size for name, size in own.items() if name not in ("a", "c")},
        "K_max": known * k_max.max(axis=(1, 2)),
        "delta_K": known * (k_max - k_min).max(axis=(1, 2)),
        "kind": np.full(len(rows), loaded.family.name),
        "delta_K_used": known * material.law._range_used(k_max, k_min).max(axis=(1, 2)),
        "shift": loaded.shift(state),
    }
    if problem.period is not None:
        steps["years"] = cycles * problem.years_per_cycle(rates.spectrum)
    if problem.criterion.checks_collapse:
        judge, each = stage.stops.judge, np.arange(len(rows))
        lr = judge.lr(rows, state)
        kr = loaded.peaks(judge.front_ratios(rows, k, lr).kr(lr))[0]
        left = np.fmin(problem.criterion.allowed_kr(lr) - kr, 1 - lr / problem.criterion.lr_max)
        steps["Lr"] = lr[each, left.argmin(axis=1)]
        steps |= {"Kr": kr[each, left.argmin(axis=1)]} if problem.criterion.checks_fracture else {}
    return steps


def steps_of(stages: list[Stage]) -> tuple[dict[str, Array], list[Crack], tuple[StageSteps, ...]]:
    """The columns by name, the crack of each step, and the steps of each stage."""
    with np.errstate(all="ignore"):
        tables = [steps_along(stage, *map(np.array, zip(*stage.path))) for stage in stages]
    names = list(dict.fromkeys(name for table in tables for name in table))
    last = [name for name in (*_LAST_OF_THE_FIRST, *LATER) if name in names]
    steps = {
        name: np.concatenate([table.get(name, np.nan * table["cycles"]) for table in tables])
        for name in (*(name for name in names if name not in last), *last)
    }
    if not steps["shift"].any():
        del steps["shift"]
    ends = np.cumsum([len(stage.path) for stage in stages]).tolist()
    rows = tuple(StageSteps(slice(end - len(s.path), end), s.axes) for s, end in zip(stages, ends))
    return steps, [stage.loaded.crack(0, state) for stage in stages for state, _ in stage.path], rows
