"""The options that any table takes. Each belongs to the file before it."""

import argparse
from contextlib import suppress

from weightfn.arrays import Fields
from weightfn.errors import InputError, collected_warnings

SHARED: dict[str, Fields] = {
    "decimal": {"choices": ("point", "comma"), "help": "the file's decimal sign, if that is ambiguous"},
    "table": {"metavar": "N", "help": "which table or sheet, if the file holds several"},
    "rows": {"metavar": "NAME=VALUE", "help": "keep the rows of one step, frame, specimen or tag"},
}


def has_stress_file(options: argparse.Namespace) -> bool:
    return any(given.option == "stress_file" for given in options.given_stresses)


def unclaimed(options: argparse.Namespace) -> Fields:
    """Those that come before every file, where no stress file is there to take them."""
    early = {} if has_stress_file(options) else options.early_reading
    return {name: value for name, value in early.items() if name in SHARED}


def history_reading(options: argparse.Namespace) -> Fields:
    """The arguments of `read_for_loads` that the options give."""
    own = {"column": options.history_column, "columns": options.history_as, "skip_bad": options.skip_bad}
    return own | unclaimed(options) | options.after_history


def history_reads_without(options: argparse.Namespace, names: list[str], loads: int) -> bool:
    from weightfn.reading.histories import read_for_loads

    reading = {name: value for name, value in history_reading(options).items() if name not in names}
    with suppress(InputError), collected_warnings():
        return bool(read_for_loads(options.history, loads, True, **reading))
    return False
