"""Tables of a study file, checked for keys that do not belong in them."""

import difflib
from collections.abc import Collection

from weightfn.arrays import Fields
from weightfn.errors import InputError


def known_table(parent: Fields, key: str, known: Collection[str], path: str) -> Fields:
    table = parent.get(key, {}) if key else parent
    if not isinstance(table, dict):
        raise InputError(f"'{path.rstrip('.')}' must be a table")
    for name in table:
        if name not in known:
            near = difflib.get_close_matches(name.lower(), known, 1)
            advice = (
                f"did you mean '{near[0]}'?" if near else f"the keys here are: {', '.join(known) or 'none'}"
            )
            raise InputError(f"unknown key '{path}{name}'; {advice}")
    return table
