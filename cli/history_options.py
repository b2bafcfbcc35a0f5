"""From options to a history of loads, and to a material whose rates are in a file."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from weightfn.errors import InputError

from .options import UNITS, OptionGroup
from .reading_options import has_stress_file, history_reading, unclaimed

if TYPE_CHECKING:
    from weightfn.assessment import Material
    from weightfn.reading.histories import History


class _SetHistory(argparse.Action):
    def __call__(
        self,
        parser: argparse.ArgumentParser,
        options: argparse.Namespace,
        value: object,
        flag: str | None = None,
    ) -> None:
        options.history, options.is_history_last, options.is_flaws_last = value, True, False


def add_history_options(group: OptionGroup, either: OptionGroup) -> None:
    """`either` holds the options that exclude a history."""
    meaning = "values of h, or counted cycles; it repeats. --table, --rows and --decimal may follow it"
    either.add_argument("--history", type=Path, action=_SetHistory, metavar="FILE", help=meaning)
    meaning = "the history's column, by name or number; give one per stress option for loads out of phase"
    group.add_argument("--history-column", nargs="+", metavar="NAME", help=meaning)
    meaning = "the role of each column in order, such as range,mean,count or time,load; - passes over one"
    group.add_argument("--history-as", metavar="ROLES", help=meaning)
    meaning = "drop the rows of a history or of rates that hold a blank, a word or a logger's code"
    group.add_argument("--skip-bad", action="store_true", help=meaning)
    meaning = "each stress option has its own column of the history"
    group.add_argument("--out-of-phase", action="store_true", help=meaning)


def _is_one(value: object) -> bool:
    """Whether a stress option is a load of 1: a nominal load, an expression or Kirsch's remote stress."""
    try:
        return not isinstance(value, Path) and float(str(value).strip("[]")) == 1
    except ValueError:
        return False


def history_of(options: argparse.Namespace, loads: int) -> tuple["History | None", bool]:
    """The history, and whether each load has a column of its own."""
    from weightfn.reading.histories import read_for_loads

    if options.history is None:
        if options.out_of_phase or options.history_column or options.history_as:
            raise InputError("--out-of-phase, --history-column and --history-as need --history")
        return None, False
    try:
        history = read_for_loads(options.history, loads, not options.out_of_phase, **history_reading(options))
    except InputError as error:
        if has_stress_file(options) and re.search("--(table|rows|decimal)", str(error)):
            raise InputError(f"{error}; put that option right after the history's file") from None
        raise
    is_apart = options.out_of_phase or len(history.unit) > 1
    cycling = [given for given in options.given_stresses if not given.is_steady]
    are_one = [_is_one(given.value) and options.stress_factor == 1 for given in cycling]
    return history.for_loads(are_one if is_apart else [all(are_one)], UNITS[options.units].stress), is_apart


def material_of(options: argparse.Namespace) -> "Material":
    """Reading options that have no other file are those of the material's table of rates."""
    from weightfn.assessment import Material
    from weightfn.assessment.material.toml_file import read_material

    reading = {} if getattr(options, "history", None) else unclaimed(options)
    return read_material(options.material, Material, reading, getattr(options, "skip_bad", False))
