"""Sorting a user's cracks into groups that can be judged, or grown, together."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, finite_array
from weightfn.batches import likeness
from weightfn.catalogue import Dataset, Folder, dataset_of_kind
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks import Crack, family_of
from weightfn.cracks.many import CrackArray, columns_of, size_columns
from weightfn.errors import InputError, OutOfRangeError
from weightfn.methods import method_name

from .loaded_cracks import LoadedCracks

# The cracks in hand at one time, which bounds the memory.
CRACKS_IN_HAND = 2**20
# A body is taken apart from the others if they have this many cracks each, on average.
CRACKS_PER_BODY = 30
# Of many cracks that have no K, this many are asked why before a fault is called common to all.
ASKED_WHY = 20

Cracks = TypeVar("Cracks", Crack, CrackArray)
ManyCracks = CrackArray | Sequence[Crack]


def listed(cracks: Iterable[Crack], call: str) -> ManyCracks:
    if not isinstance(cracks, Iterable):
        raise InputError(
            f"{call}_many takes a list of cracks, or those from a class's `many`; use {call} for one"
        )
    if isinstance(cracks, CrackArray):
        cracks._require_sound()  # its arrays are the user's to edit
        return cracks
    return list(cracks)


def require_one(crack: Crack, call: str) -> None:
    if isinstance(crack, CrackArray | list):
        raise InputError(f"{call} takes one crack; use {call}_many for several")
    family_of(crack)


def one_each(name: str, given: ArrayLike, count: int) -> Array:
    factors = finite_array(name, given)
    if len(factors) not in (1, count):
        raise InputError(f"{name} has {len(factors)} values for {count} crack(s)")
    return np.broadcast_to(factors, count)


def in_working_units(crack: Cracks, units: tuple[str, str], data: Folder | Dataset) -> Cracks:
    """A section's or a part's crack is in `units` too, whatever the unit of its study."""
    columns: Any = columns_of(crack) if isinstance(crack, CrackArray) else crack
    method_name(columns, None)  # refuses a crack that has no weight function
    family, length = family_of(columns), units[0]
    if not (kind := family.body_dataset(columns)):
        return crack
    if columns.length_unit not in (None, length):
        raise InputError(
            f"the crack is in {columns.length_unit}, but units = {units!r}; give the same unit to both"
        )
    study = dataset_of_kind(kind, data)
    if columns.length_unit is None and (own := study.manifest["study"][family.name]["length_unit"]) != length:
        raise InputError(
            f"{study} is in {own}, but units = {units!r}; give units in {own}, or give the crack "
            f'length_unit="{length}"'
        )
    return in_its_part(crack, data)


def _arrays(cracks: ManyCracks, most: int) -> Iterator[tuple[CrackArray, Array]]:
    if isinstance(cracks, CrackArray):
        for first in range(0, len(cracks), most):
            yield cracks[first : first + most], np.arange(first, min(first + most, len(cracks)))
        return
    alike = defaultdict(list)
    for index, crack in enumerate(cracks):
        alike[likeness(crack)].append(index)
    for indices in alike.values():
        family_of(cracks[indices[0]])
        for some in (indices[first : first + most] for first in range(0, len(indices), most)):
            yield CrackArray._of([cracks[index] for index in some]), np.array(some)


def split_rows(keys: list[Array], count: int) -> list[Array]:
    """Rows that agree in every key."""
    keys = [key for key in keys if np.ndim(key) and key.min() < key.max()]
    if not keys:
        return [np.arange(count)]
    order = np.lexsort(keys)
    changes = np.any([key[order][1:] != key[order][:-1] for key in keys], axis=0)
    return np.split(order, np.flatnonzero(changes) + 1)


def groups(
    cracks: ManyCracks, units: tuple[str, str], data: Folder | Dataset, most: int = CRACKS_IN_HAND
) -> Iterator[tuple[CrackArray, Array]]:
    """Each with its cracks' indices among all."""
    for batch, ids in _arrays(cracks, most):
        batch = in_working_units(batch, units, data)
        if len(batch) == 1:
            yield batch, ids
            continue
        family, sizes = family_of(columns_of(batch)), size_columns(columns_of(batch))
        keys = [family.variant(columns_of(batch)), *(size == math.inf for size in sizes.values())]
        by_body = split_rows(
            [*keys, *(sizes[name,] for name in family.body(columns_of(batch)) if (name,) in sizes)], len(ids)
        )
        for rows in by_body if len(by_body) * CRACKS_PER_BODY <= len(ids) else split_rows(keys, len(ids)):
            yield batch[rows], ids[rows]


def why_no_k(loaded: LoadedCracks, row: int) -> str:
    """As `sif` would say it of a crack as it starts, with the way out."""
    try:
        loaded.require_k(row)
    except InputError as error:
        return str(error)
    return loaded.refusals.get(row, "it has no K")


def require_some_k(loaded: LoadedCracks) -> None:
    """A fault that is common to all cracks is the user's to mend. One crack's own harms no other."""
    if len(loaded.ids) < len(loaded.case.factors):
        return
    rows = np.flatnonzero(loaded.is_in_range(np.arange(len(loaded.ids)), loaded.start))
    faults: list[InputError] = []
    for row in rows[:: 1 + len(rows) // ASKED_WHY].tolist():
        try:
            return loaded.require_k(row)
        except OutOfRangeError:
            return
        except InputError as error:
            faults.append(error)
    kinds = {re.sub(r"[-+.\de]*\d", "", str(fault)) for fault in faults}
    # How far the stress must reach is each crack's own matter.
    if len(faults) > 1 and len(kinds) == 1 and not re.search("cover|off the mesh", kinds.pop()):
        raise faults[0]
