"""What a life's sheet opens with: the verdict and the margin. And its rows, spread over the life."""

import math
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Fields
from weightfn.growth import Life
from weightfn.growth.life import life_problem
from weightfn.growth.reruns import steps_at, without_time_limit

# Of the life. A crack grows fastest at the end.
ROW_SHARES = np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99])
_FAILURES = ("fracture", "yield", "leak")
_NO_YEARS = "The time that the cycles take was not given, so there is no margin in years."


class Opening(NamedTuple):
    verdict: str
    margin: str
    warnings: list[str]  # that concern the margin alone


def _span(cycles: float, years: float | None) -> str:
    return f"{cycles:,.0f} cycles" + (f" ({years:,.4g} years)" if years is not None else "")


def _ending(life: Life) -> str:
    span = _span(life.cycles, life.years)
    if life.stop == "arrest":
        return f"the life has no end, as {life.reason}"
    if life.is_lower_bound:
        return f"the life is at least {span}, a lower bound, as {life.reason}"
    return f"the life ends after {span}, when {life.reason}"


def _years(life: Life) -> str:
    return f" {_NO_YEARS}" * (life.years is None and life.stop != "arrest")


def _required(life: Life) -> tuple[float, float | None] | None:
    """The cycles and the years that were asked for, if any were."""
    given = life_problem(life)
    cycles = given.most_cycles(given.spectrum)[0]
    years = None if given.period is None else cycles * given.years_per_cycle(given.spectrum)
    return None if cycles == math.inf else (cycles, years)


def _against(whole: Life, cycles: float, years: float | None) -> str:
    """For a life that was not cut off at the required cycles."""
    if whole.stop == "arrest":
        return f"Unlimited: {_ending(whole)}."
    spare = _span(abs(whole.cycles - cycles), None if years is None else abs((whole.years or 0) - years))
    if whole.cycles >= cycles:
        side = f"{'At least ' * whole.is_lower_bound}{spare} beyond"
    else:
        side = f"{'Up to ' * whole.is_lower_bound}{spare} short of"
    return (
        f"{side} the required life, a factor of {whole.cycles / cycles:.3g}: {_ending(whole)}.{_years(whole)}"
    )


def opening_of(life: Life) -> Opening:
    criterion = life_problem(life).criterion
    is_judged = criterion.checks_fracture or criterion.checks_collapse
    sound = "Acceptable" if is_judged else "Not judged for failure"
    if life.cycles == 0 and life.stop in _FAILURES:
        return Opening(f"Not acceptable today: {life.reason}", "None: 0 cycles.", [])
    if required := _required(life):
        asked = f"for the required {_span(*required)}"
        whole = without_time_limit(life) if life.stop == "cycles" else life
        if life.stop in ("cycles", "arrest"):
            verdict = f"{sound} {asked}"
        else:
            verdict = (
                f"{'Not shown to be' if life.is_lower_bound else 'Not'} acceptable {asked}: {_ending(life)}"
            )
        return Opening(
            verdict, _against(whole, *required), [w for w in whole.warnings if w not in life.warnings]
        )
    if life.stop == "arrest":
        return Opening(f"{sound}, and {_ending(life)}", "Unlimited under these loads.", [])
    end = {"size": "the size that was asked for", "leak": "a leak"}.get(life.stop, "failure")
    margin = f"{'At least ' * life.is_lower_bound}{_span(life.cycles, life.years)} to {end}."
    today = f"{sound}{' today' * is_judged}"
    return Opening(f"{today}; {_ending(life)}", f"{margin} No required life was given.{_years(life)}", [])


def spread_rows(life: Life, rows: list[Fields]) -> list[Fields]:
    """The first and the last of each kind of crack, and between them the cracks at even times."""
    ends = [rows[number] for s in life._stages for number in dict.fromkeys((s.rows.start, s.rows.stop - 1))]
    last = max(row["cycles"] for row in rows if row["cycles"] < math.inf)
    counts = np.setdiff1d((ROW_SHARES * last).round(), [round(min(row["cycles"], last)) for row in ends])
    between = steps_at(life, counts) if len(counts) else []
    filled = [{name: step.get(name, math.nan) for name in rows[0]} for step in between]
    return sorted([*ends, *filled], key=lambda row: row["cycles"])
