"""The geometry that a part's dataset holds."""

from functools import lru_cache
from typing import TypeVar

import numpy as np

from ..arrays import Fields
from ..cracks import Crack, PartCrack, family_of
from ..cracks.many import CrackArray, columns_of, unchecked
from ..cracks.part import PartShape
from ..cracks.site import Site
from ..numerics.outline import Outline
from ..units import LENGTHS
from .dataset import Dataset, Folder, dataset_of_kind, read_once

Cracks = TypeVar("Cracks")


def part_kind(crack: PartCrack) -> str:
    return f"part:{crack.part}"


def shape_in(table: Fields) -> PartShape:
    """From the [part] that a parsed study or a manifest holds."""
    outline = Outline(tuple(np.array(ring, float) for ring in table["section"]), table["on_boundary"])
    site = Site(table["at"], table["into"], table["normal"])
    solid, reach = table.get("solid", ""), float(table.get("reach", np.inf))
    return PartShape(outline, 1.0, site, table["length_unit"], solid, reach)


def _read_shape(dataset: Dataset) -> PartShape:
    return shape_in(dataset.manifest["study"]["part"])


@lru_cache(maxsize=16)
def _in_unit(shape: PartShape, unit: str | None) -> PartShape:
    return shape._replace(unit=LENGTHS[shape.length_unit] / LENGTHS[unit or shape.length_unit])


def opened_for(crack: Crack, data: Folder | Dataset) -> Folder | Dataset:
    """A part's body and its weight function are in one dataset, so its folder is searched only once."""
    kind = family_of(crack).body_dataset(crack)
    return dataset_of_kind(kind, data) if kind else data


def in_its_part(crack: Cracks, data: Folder | Dataset) -> Cracks:
    """A crack, or many, with all that is known of its body. Only a part's body comes from a dataset."""
    if isinstance(crack, CrackArray):
        return CrackArray(in_its_part(columns_of(crack), data))  # type: ignore[return-value]
    if not isinstance(crack, PartCrack):
        return crack
    shape = _in_unit(read_once(dataset_of_kind(part_kind(crack), data), _read_shape), crack.length_unit)
    return unchecked(PartCrack, vars(crack) | {"_shape": shape})
