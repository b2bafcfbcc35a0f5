"""A life from its first crack to its end, stage by stage."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue import Dataset
from weightfn.cracks import extreme_rows
from weightfn.errors import DatasetError, InputError

from .driving import Drive, Problem
from .life import Event
from .stage import Edge, Stage
from .stepping import ARREST, REFUSED, Ends, Recorder, step_to_ends
from .tiles import WORTH, Tiles
from .transitions import next_stage, routes
from .walking import walk_to_end

CRACKS_AT_ONCE = 10_000
# The mean over a block can misplace an end by one block. Below this many, the order of the cycles is followed
# from the block in which the crack first grows by this share.
MANY_BLOCKS, BLOCK_GROWTH = 400, 0.02


@dataclass
class Outcome:
    """Of all cracks. `path` and `events` are kept for a single one."""

    cycles: Array
    stop: Array
    sizes: dict[str, Array]
    reasons: dict[str, int] = field(default_factory=dict)  # with the number of cracks that ended so
    path: list[tuple[Drive, Array, float]] | None = None
    events: list[Event] = field(default_factory=list)
    on_progress: Callable[[float], None] = lambda share: None
    datasets: dict[str, Dataset] = field(default_factory=dict)
    ended: int = 0


def _in_order(drive: Drive, row: int, cycles: float, end: float, record: Recorder | None) -> Ends:
    """Whole blocks by their mean while that holds, and then cycle by cycle."""
    problem, rows, state = drive.problem, np.array([row]), drive.stage.start[[row]]
    block, path = problem.loading.cycles, [(state[0], cycles)]
    step_to_ends(drive, rows, state, np.array([cycles]), lambda _, z, n: path.append((z[0], float(n[0]))))
    states, counts = map(np.array, zip(*path))
    is_quick = np.abs(np.diff(states, axis=0)).max(axis=1, initial=0) * block > BLOCK_GROWTH * np.diff(counts)
    blocks = math.floor((min(counts[:-1][is_quick].min(initial=end), end - block) - cycles) / block)
    if blocks > 0:
        early = Drive(replace(problem, most_cycles=cycles + blocks * block), drive.stage, drive._values)
        state, (cycles,), _ = step_to_ends(early, rows, state, np.array([cycles]), record)
    return walk_to_end(drive, row, state[0], cycles, record)


def _ends(drive: Drive, rows: Array, cycles: Array, outcome: Outcome) -> Ends:
    problem, path, stage = drive.problem, outcome.path, drive.stage

    def record(_: Array, state: Array, count: Array) -> None:
        assert path is not None
        path.append((drive, state[0].copy(), float(count[0])))
        before, now = (stage.margins(rows, z)[0].clip(0) for z in (stage.start[rows], state))
        outcome.on_progress(float(np.max(1 - now / np.maximum(before, 1e-9), initial=0)))

    if path is not None:
        record(rows, stage.start[rows], cycles)
    kept = len(path or ())
    ends = step_to_ends(drive, rows, stage.start[rows], cycles, None if path is None else record)
    if problem.loading.is_constant:
        return ends
    within_range = (stage.margins(rows, stage.start[rows]) >= 0).all(axis=1)
    has_k = within_range & ((ends.edge != REFUSED) | (ends.cycles > cycles))
    # A crack that the block's highest peak would break at once has no life, wherever that peak comes.
    has_life = ends.cycles > 0
    for index in np.flatnonzero(
        has_k & has_life & (ends.edge != ARREST) & (ends.cycles < MANY_BLOCKS * problem.loading.cycles)
    ):
        if path is not None:
            del path[kept:]
        own = _in_order(
            drive, int(rows[index]), cycles[index], ends.cycles[index], None if path is None else record
        )
        ends.state[index], ends.cycles[index], ends.edge[index] = own.state[0], own.cycles[0], own.edge[0]
    return ends


def _close(outcome: Outcome, stage: Stage, rows: Array, state: Array, cycles: Array, edge: Edge) -> None:
    ids = stage.ids[rows]
    outcome.cycles[ids], outcome.stop[ids] = cycles, edge.stop
    for name, size in stage.reach(state).items():
        outcome.sizes[name][ids] = size
    text = edge.text if outcome.path is not None or edge.stop == "range" else ""
    outcome.reasons[text] = outcome.reasons.get(text, 0) + len(ids)


def _edge_of(drive: Drive, number: int) -> Edge:
    if number == REFUSED:
        return Edge("range", f"there is no K further on: {drive.stage.refusal}")
    return Edge("arrest", "the crack has stopped growing") if number == ARREST else drive.edges[number]


def _onward(drive: Drive, ends: Ends, outcome: Outcome) -> Iterator[tuple[Stage, Array]]:
    """Closes the lives that end here. Gives the stages in which the others go on, with their cycles."""
    stage = drive.stage
    for number in np.unique(ends.edge).tolist():
        edge, at_edge = _edge_of(drive, number), np.flatnonzero(ends.edge == number)
        ways = routes(stage, edge, stage.many(at_edge, ends.state[at_edge]))
        for way in np.unique(ways).tolist():
            alike = at_edge[ways == way]
            for rows in [alike] if stage.shares_body or way < 0 else alike[:, None]:
                state, cycles, closing = ends.state[rows], ends.cycles[rows], edge
                if way >= 0:
                    try:
                        yield _following(stage, edge, rows, state, cycles, way, outcome), cycles
                        continue
                    except DatasetError as error:
                        closing = Edge(
                            "range", f"{edge.text}, and the next kind of crack has no dataset: {error}"
                        )
                    except InputError as error:
                        closing = Edge("range", f"{edge.text}, and the next kind of crack has no K: {error}")
                _close(
                    outcome, stage, rows, state, cycles if number != ARREST else cycles + math.inf, closing
                )


def _following(
    stage: Stage, edge: Edge, rows: Array, state: Array, cycles: Array, way: int, outcome: Outcome
) -> Stage:
    cracks = stage.many(rows, state)
    following = next_stage(stage, edge, cracks, stage.ids[rows], way)
    if outcome.path is not None:
        outcome.events.append(Event(float(cycles[0]), cracks[0], following.cracks[0], edge.text))
    return following


def run(problem: Problem, stage: Stage, outcome: Outcome) -> None:
    waiting: list[tuple[Stage, Any]] = [(stage, np.zeros(len(stage.ids)))]
    while waiting:
        stage, cycles = waiting.pop()
        count = len(stage.ids)
        tabulated = stage.shares_body and count >= WORTH.get(len(stage.paths), math.inf)
        drive = Drive(problem, stage, Tiles(stage).values if tabulated else stage.values)
        parts = []
        # Cracks of like size cross the same tiles at the same time.
        order = np.argsort(stage.start[:, 0], kind="stable")
        for rows in np.array_split(order, math.ceil(count / CRACKS_AT_ONCE)):
            parts.append(_ends(drive, rows, cycles[rows], outcome))
            outcome.ended += len(rows)
            if outcome.path is None:
                outcome.on_progress(min(outcome.ended / len(outcome.cycles), 1))
        ends = Ends(*(np.concatenate(part)[np.argsort(order)] for part in zip(*parts)))
        if tabulated:  # the tiles say nothing, so the cracks that reach furthest speak for all
            rows = np.array(extreme_rows(stage.many(np.arange(count), ends.state)))
            stage.values(rows, ends.state[rows])
        waiting += _onward(drive, ends, outcome)
