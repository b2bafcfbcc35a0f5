"""A crack by the flat names of its options, as a command line or a list of flaws gives them."""

from collections.abc import Mapping
from dataclasses import MISSING, Field, fields
from typing import TYPE_CHECKING

from ..arrays import Fields
from .family import Family
from .many import unchecked

if TYPE_CHECKING:
    from .base import Crack


def option_fields(family: Family) -> dict[str, Field]:
    """Those of an inner crack are named after it, as in right_a."""
    found = {entry.name: entry for entry in fields(family.kind) if "help" in entry.metadata}
    for side, kind in family.inner_cracks.items():
        found |= {f"{side}_{entry.name}": entry for entry in fields(kind)}
    return found


def side_of(family: Family, option: str) -> str:
    """The inner crack that an option belongs to, if any."""
    return next((side for side in family.inner_cracks if option.startswith(f"{side}_")), "")


def from_options(family: Family, values: Mapping[str, object]) -> "Crack":
    """It is not checked, and its sizes may be arrays. An inner crack that has no option here is None."""

    def made(kind: type, prefix: str, inner: Fields) -> "Crack":
        given = {e.name: values.get(prefix + e.name, e.default) for e in fields(kind)} | inner
        assert not any(value is MISSING for value in given.values())
        return unchecked(kind, given)

    sides = {side_of(family, option) for option in values}
    inner = {side: made(kind, f"{side}_", {}) for side, kind in family.inner_cracks.items() if side in sides}
    return made(family.kind, "", inner)
