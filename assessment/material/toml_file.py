"""A material from a TOML file."""

import hashlib
import inspect
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from weightfn.arrays import Fields
from weightfn.errors import InputError

from .laws import Law, Nasgro, Paris, Walker
from .rate_table import RateTable

Built = TypeVar("Built")
LAWS: dict[str, Callable[..., Law]] = {"paris": Paris, "walker": Walker, "nasgro": Nasgro, "table": RateTable}
MAX_BYTES = 1_000_000
_KEYS = ("name", "rate_unit", "k_unit", "toughness", "yield_stress", "tensile_strength", "modulus", "curve")


def read_material(
    path: Path, build: Callable[..., Built], reading: Fields | None = None, skip_bad: bool = False
) -> Built:
    """`build` takes the arguments of `Material`. The others are options of a file of rates."""
    from weightfn.reading.text import decode, read_bytes

    try:
        content = read_bytes(path, MAX_BYTES)
        given = tomllib.loads(decode(content))
        if list(given) == ["material"] and isinstance(given["material"], dict):
            given = given["material"]
        own = {key: given.pop(key) for key in _KEYS if key in given}
        law = _law_in(given, path.parent, (reading or {}) | ({"skip_bad": True} if skip_bad else {}))
        if reading and not getattr(law, "source_files", ()):
            raise InputError(
                f"it names no file of rates, and --{next(iter(reading))} has no other file to read"
            )
        files = ((str(path), hashlib.sha256(content).hexdigest()), *getattr(law, "source_files", ()))
        return build(law, **own, _files=files)
    except (ValueError, RecursionError) as error:
        raise InputError(f"material {path.name}: {error}") from None


def _table_in(given: Fields, folder: Path) -> RateTable:
    keys = list(inspect.signature(RateTable.from_file).parameters)[1:]
    for key in (key for key in given if key not in ("file", *keys)):
        raise InputError(f"unknown key '{key}' in [table]; beside file, its keys are {', '.join(keys)}")
    if not isinstance(given["file"], str) or not isinstance(given.get("skip_bad", False), bool):
        raise InputError("in [table], file must be a path in quotes, and skip_bad true or false")
    try:
        return RateTable.from_file(folder / given.pop("file"), **given)
    except InputError as error:
        # The shared reader's advice is worded for a command's own files.
        advice = re.sub(
            r"--(\w+) ?([^(;]*?) ?\(\1=\)",
            lambda m: f'{m[1]} = "{m[2].strip(chr(39)) or "..."}" in [table]',
            str(error),
        )
        raise InputError(advice) from None


def _law_in(given: Fields, folder: Path, reading: Fields) -> Law | None:
    """A table named after the law; or `law = "paris"`, with its constants beside it or in [law]."""
    if not given:
        return None
    if len(given) == 1 and isinstance(constants := next(iter(given.values())), dict):
        given = constants if "law" in given else {"law": next(iter(given)), **constants}
    name = str(given.pop("law", None) or given.pop("kind", None) or given.pop("type", "")).lower()
    if name not in LAWS:
        laws = ", ".join(f"[{law}]" for law in LAWS)
        found = name or next((key for key in given if key.lower() not in LAWS), "a second law")
        raise InputError(f"'{found}' does not belong; it takes {', '.join(_KEYS)}, and one of {laws}")
    if name == "table" and "file" in given:
        return _table_in(given | reading, folder)
    parameters = inspect.signature(LAWS[name]).parameters
    known = {key.lower(): key for key in parameters}
    for key in (key for key in given if key.lower() not in known):
        raise InputError(f"unknown key '{key}' in [{name}]; its keys are {', '.join(parameters)}")
    constants = {known[key.lower()]: value for key, value in given.items()}
    for key in (key for key, one in parameters.items() if one.default is one.empty and key not in constants):
        raise InputError(f"[{name}] needs '{key}'")
    if not isinstance(constants.get("full_range", False), bool):
        raise InputError("full_range must be true or false")
    return LAWS[name](**constants)
