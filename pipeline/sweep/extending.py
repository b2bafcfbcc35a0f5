"""A part's study that asks for other ranges than its dataset has begins with that dataset's solves."""

from dataclasses import replace
from pathlib import Path

from weightfn.catalogue import MANIFEST, RAW, open_dataset
from weightfn.catalogue.dataset import stored_arrays
from weightfn.errors import InputError

from ..recipes import RECIPES
from ..recipes.base import Study
from .cache import Cache
from .reuse import reuse


def extended(study: Study, folders: list[Path], cache: Cache) -> Study:
    """From the first of these folders that has a dataset of the same name, solid, site and mesh."""
    own = study.sections.get("part")
    for folder in (
        folder / study.name for folder in folders if own and (folder / study.name / MANIFEST).is_file()
    ):
        try:
            dataset = open_dataset(folder)
        except InputError:  # it is about to be replaced
            continue
        assert own is not None
        earlier = dataset.manifest["study"]
        theirs = earlier.get("part", {})
        is_same_part = any(key in own and theirs.get(key) == own[key] for key in ("source", "solid"))
        is_alike = all(earlier.get(key) == getattr(study, key) for key in ("mesh", "poisson"))
        if not (is_same_part and is_alike) or dataset.manifest["quick"] or study.quick:
            continue
        reuse(dataset, cache)
        # The site is set on the section's outline, whose points depend on the ranges, so it moves a hair.
        study = replace(
            study, sections=study.sections | {"part": own | {key: theirs[key] for key in ("solid", "at")}}
        )
        rows = [
            tuple(row)
            for row in stored_arrays(dataset, RAW)["design.geometry"].tolist()
            if all(low <= value <= high for value, (low, high) in zip(row, study.grid.values()))
        ]
        is_wider = any(dataset.ranges[axis] != list(ends) for axis, ends in study.grid.items())
        corners = RECIPES[study.kind].corner_geometries(study) if is_wider else []  # type: ignore[attr-defined]
        return replace(study, chosen=tuple(dict.fromkeys([*rows, *((*corner, 0.0) for corner in corners)])))
    return study
