"""A life as a table, CSV or JSON, with all that a reader needs to trust it."""

import numpy as np

from weightfn.arrays import Fields
from weightfn.cracks import family_of
from weightfn.growth import Life
from weightfn.growth.life import life_problem
from weightfn.growth.problem import Problem
from weightfn.growth.spectrum import Spectrum
from weightfn.growth.steps import LATER

from .notices import Notice
from .records import Record, crack_text, criterion_text, dimensions_of, finite, material_text
from .results import error_topics

SHAPE_RULES = {
    "front": "the ellipse is fitted to the growth of the whole front",
    "tips": "a and c each follow K at their own tip",
    "fixed": "a/c stays as it is, and the deepest point sets the rate",
}
_LEAKS = {True: "yes, the crack through the wall is acceptable", False: "no, it breaks first, or at once"}


def _stress_ratios(spectrum: Spectrum) -> str:
    """R is the least over the largest value of a cycle of the load, before any steady stress."""
    high, low = spectrum.rows.high[:, 0], spectrum.rows.low[:, 0]
    high, low = np.maximum(high, low), np.minimum(high, low)
    with np.errstate(all="ignore"):
        ratios = low / high + 0.0
    own = f"R = {ratios[(high - low).argmax()]:.3g}"
    pulled = ratios[high > 0]
    if len(pulled) and np.ptp(pulled) > 1e-9:
        return f"{own} in the largest cycle, and {pulled.min():.3g} to {pulled.max():.3g} over all"
    return own


def loading_text(given: Problem) -> str:
    spectrum, model = given.spectrum, given.retardation
    span = f"between {spectrum.moments.min():g} and {spectrum.moments.max():g} times its stated value"
    ratios = "R differs along the front" if spectrum.loads > 1 else _stress_ratios(spectrum)
    ratios += ", before the steady stress" * bool(given.steady)
    text = f"constant amplitude, {ratios}; the stress cycles {span}"
    if not spectrum.is_constant or spectrum.history.source:
        phase = f" for {spectrum.loads} loads out of phase" * (spectrum.loads > 1)
        how = "counted cycles" if spectrum.history.counted else "cycles by rainflow"
        largest = abs(spectrum.rows.high - spectrum.rows.low).max()
        text = f"a history{phase} of {spectrum.block:,.10g} {how}, with a largest range of {largest:g}"
        text += f", which repeats; the stress varies {span}; {ratios}"
    factors = {
        f"{name} factor": getattr(given, f"{name}_factor")[0] for name in ("stress", "rate", "toughness")
    }
    factors["surface factor"] = given.surface_factor
    more = [f"{name} {factor:g}" for name, factor in factors.items() if factor != 1]
    more += [f"one pass takes {given.period:.6g} s"] if given.period else []
    retarded = "no retardation"
    if model:
        zone = {1: " (plane stress, which gives the longer life)", 3: " (plane strain)"}.get(
            model.constraint, ""
        )  # type: ignore[call-overload]
        retarded = (
            f"Willenborg retardation, shut-off {model.shut_off:g}, constraint {model.constraint:g}{zone}"
        )
    return "; ".join([text, *filter(None, [spectrum.history.source]), *more, retarded])


def _outcomes(life: Life) -> list[str]:
    is_beside = life.break_through is not None and life.break_through < life.cycles
    through = [f"it broke through at {life.break_through:,.0f} cycles"] if is_beside else []
    leaks = _LEAKS.get(life.leak_before_break)  # type: ignore[arg-type]
    return through + ([f"leak before break: {leaks}"] if leaks else [])


class LifeRecord(Record):
    title, later = "Fatigue life", LATER

    def __init__(self, life: Life, loads: list[str] | None = None) -> None:
        self.life, given = life, life_problem(life)
        material, (length, stress) = given.material.material, given.material.units
        self.outcomes, self.events = _outcomes(life), [str(event) for event in life.events]
        self.headline = "; ".join([f"life: {life}", *self.outcomes])
        self.notices = [Notice(text, True) for text in life.warnings]
        self.unchecked, self.notes = life.unchecked, [n for n in life.notes if n not in life.warnings]
        steady = [f"steady: {given.steady.description}"] if given.steady else []
        self.loads = loads or [*(load.description for load in given.loads), *steady]
        self.units = {"length": length, "stress": stress, "K": str(material.k_unit)}
        self.facts = {
            "crack": crack_text(life.cracks[0], length),
            "material": material_text(material),
            "criterion": criterion_text(given.criterion),
            "loading": loading_text(given),
            **(
                {"shape": SHAPE_RULES[given.shape]}
                if "c" in life.steps and not family_of(life.cracks[0]).has_tips
                else {}
            ),
            **(
                {"until": ", ".join(f"{name} = {end:g}" for name, end in given.until.items())}
                if given.until
                else {}
            ),
            "last": crack_text(life.crack, length),
        }
        self.datasets, topics = life.datasets, [error_topics(crack) for crack in life.cracks]
        self.topics = {words: any(own.get(words) for own in topics) for each in topics for words in each}
        self.topics["pin"] = any("bearing" in load for load in self.loads)
        from_stresses = [file for stress in given.stresses for file in stress.source_files]
        self.files = tuple(dict.fromkeys([*from_stresses, *given.spectrum.history.files, *material._files]))
        names = [name for name in life.steps if name != "kind" or life.events]
        self.rows = [dict(zip(names, row)) for row in zip(*(life.steps[name].tolist() for name in names))]
        self.header = [
            n
            if n in ("cycles", "kind", "years", "Lr", "Kr")
            else f"{n} [{self.units['K' if 'K' in n else 'length']}]"
            for n in names
        ]

    def _in_every_row(self) -> dict[str, str]:
        return {"stop": self.life.stop}

    def _answer(self) -> Fields:
        life = self.life
        return {
            "cycles": life.cycles,
            "stop": life.stop,
            "reason": life.reason,
            "lower_bound": life.is_lower_bound,
            "years": life.years,
            "break_through": life.break_through,
            "leak_before_break": life.leak_before_break,
            "crack": {"kind": family_of(life.crack).name, **dimensions_of(life.crack)},
            "events": [
                {"cycles": e.cycles, "kind": family_of(e.after).name, "text": str(e)} for e in life.events
            ],
            "steps": [finite(row) for row in self.rows],
        }
