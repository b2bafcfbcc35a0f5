"""What a sheet asks of a life afterward: its cracks at even times, and how it goes on past its own end."""

from dataclasses import dataclass, field, replace

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import collected_warnings
from weightfn.progress import Progress

from .api import life_of, run_all
from .integrators import integrate
from .integrators.ends import Ends
from .life import Life, life_problem
from .stages import Outcome, Stage
from .steps import steps_along
from .stop_conditions import StopCondition

Step = dict[str, float | str]


@dataclass
class _Stopped(Outcome):
    """Keeps the step at which each crack has run its own cycles."""

    steps: list[Step] = field(default_factory=list)

    def close(self, stage: Stage, rows: Array, ends: Ends, condition: StopCondition) -> None:
        super().close(stage, rows, ends, condition)
        if condition.stop == "cycles":
            columns = steps_along(stage, ends.state, ends.cycles)
            self.steps += [
                dict(zip(columns, row)) for row in zip(*(own.tolist() for own in columns.values()))
            ]


def steps_at(life: Life, cycles: Array) -> list[Step]:
    """Each is grown to its count, and not interpolated. A count that the life does not reach is left out."""
    given, count = life_problem(life), len(cycles)
    until = {name: end for name, end in given.until.items() if name != "years"} | {"cycles": cycles.max()}
    problem = replace(
        given,
        until=until,
        time_shares=cycles / cycles.max(),
        stress_factor=given.stress_factor.repeat(count),
        rate_factor=given.rate_factor.repeat(count),
        toughness_factor=given.toughness_factor.repeat(count),
    )
    stopped = _Stopped(count, False)
    with collected_warnings(), np.errstate(all="ignore"):
        run_all([life.cracks[0]] * count, problem, stopped, integrate, False)
    return stopped.steps


def without_time_limit(life: Life) -> Life:
    """The same life, run on past the cycles or years that were asked for."""
    until = {name: end for name, end in life_problem(life).until.items() if name in ("a", "c")}
    with collected_warnings() as told, Progress(shown=False) as shown:
        whole = life_of(life.cracks[0], replace(life_problem(life), until=until), [], shown, integrate, False)
    return replace(whole, warnings=list(dict.fromkeys(text for text, _ in told)))
