"""Does a dataset still follow from its raw results, and those from this code?"""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from weightfn.arrays import Array
from weightfn.catalogue import RAW, Dataset, Folder, dataset_folders, dataset_of_kind, open_dataset
from weightfn.catalogue.dataset import stored_arrays
from weightfn.catalogue.scattered_table import ScatteredTable
from weightfn.cracks import ThroughCrack
from weightfn.errors import InputError, OutOfRangeError
from weightfn.methods.xu2023 import CALIBRATION_FILE
from weightfn.solving.memory import keep_freed_memory

from ..direct import solve
from ..recipes import RECIPES
from ..studies.parsing import restored_study
from .writing import fit_dataset

# Another machine's round-off stays well below these; a changed mesh or fit does not.
REFIT_TOLERANCE, SOLVE_TOLERANCE = 1e-4, 2e-4
BACK_END_TOLERANCE = 1e-8
# A calibration is a search that stops within 1e-4 and is then rounded, so round-off moves its last digit.
SEARCH_TOLERANCE = 3e-4
# In percent of K. A manifest without revisions was measured with an evaluator that did not sharpen the
# weight function toward the front, which moves the errors under the sharpest loads.
STATED_ERROR_TOLERANCE, UNSHARPENED_TOLERANCE = 0.02, 0.25


@dataclass(frozen=True)
class Check:
    dataset: str
    passed: bool
    finding: str


def _difference(old: Array, new: Array) -> float:
    """Over the largest magnitude."""
    if old.shape != new.shape:
        return np.inf
    if old.dtype.kind != "f":
        return 0.0 if (old == new).all() else np.inf
    return float(np.abs(old - new).max() / (np.abs(old).max() or 1))


def _stable(arrays: dict[str, Array]) -> dict[str, Array]:
    """A scattered table's weights and components turn on round-off, so its values stand for them."""
    for name in [key.removesuffix(".centres") for key in arrays if key.endswith(".centres")]:
        table = ScatteredTable(arrays, name, name)
        place = table.locate(list(table.centres[:, :-1].T))
        del arrays[f"{name}.weights"]
        values = np.einsum("gr,frt->gft", place, arrays.pop(f"{name}.components"))
        arrays[f"{name}.values"] = values / place[:, :1, None]
        arrays[f"{name}.amplitude"] = np.log(place[:, 0]) + 1
    return arrays


def _contents(dataset: Dataset) -> dict[str, Array]:
    found: dict[str, Array] = {}
    for name, content in dataset._files.items():
        if name.endswith(".csv"):
            table = pd.read_csv(io.BytesIO(content)).select_dtypes("number").fillna(0)
            found |= {f"{name}, {column}": table[column].to_numpy(float) for column in table}
        elif name != RAW:
            found |= _stable(stored_arrays(dataset, name))
    return found


def _refit(dataset: Dataset) -> Iterator[tuple[bool, str]]:
    fresh = fit_dataset(restored_study(dataset), stored_arrays(dataset, RAW))
    old, new = _contents(dataset), _contents(fresh)
    changes = {key: _difference(old[key], new[key]) if key in old else np.inf for key in new}
    worst, name = max((change, key) for key, change in changes.items())
    yield (
        all(
            change <= (SEARCH_TOLERANCE if key.startswith(CALIBRATION_FILE) else REFIT_TOLERANCE)
            for key, change in changes.items()
        ),
        f"a refit from the raw results differs by {worst:.1e}" + (f", most in {name}" if worst else ""),
    )
    stated = [
        dataset.errors.get(group, {}).get(key, np.inf) - value
        for group, e in fresh.errors.items()
        for key, value in e.items()
    ]
    same = all(dataset.manifest[key] == fresh.manifest[key] for key in ("ranges", "poisson"))
    limit = STATED_ERROR_TOLERANCE if "revisions" in dataset.manifest else UNSHARPENED_TOLERANCE
    same = same and bool(np.abs(stated).max() <= limit)
    yield same, f"the stated ranges and errors {'are' if same else 'are not'} those of the refit"


def _resolve(dataset: Dataset, samples: int, seed: int) -> Iterator[tuple[bool, str]]:
    study, raw = restored_study(dataset), stored_arrays(dataset, RAW)
    places = [
        (group, row, task)
        for group, tasks in RECIPES[study.kind].solves(study).items()
        for row, task in enumerate(tasks)
    ]
    for index in np.random.default_rng(seed).permutation(len(places))[:samples]:
        group, row, task = places[index]
        worst = max(_difference(raw[f"{group}.{field}"][row], values) for field, values in task.run().items())
        yield worst <= SOLVE_TOLERANCE, f"a fresh solve differs by {worst:.1e} for {task}"


def _compare(dataset: Dataset, other: Dataset, tolerance: float) -> tuple[bool, str]:
    """At the validation cracks of both, so that each one's ranges are sampled."""
    recipe, differences = RECIPES[dataset.kind], []
    for owner in (dataset, other):
        raw = stored_arrays(owner, RAW)
        for group, tasks in recipe.checks(restored_study(owner)).items():
            for task, scale in zip(tasks, recipe.reference(raw, group)[1]):
                try:
                    change = (recipe.predict(task, dataset) - recipe.predict(task, other)) / scale
                except OutOfRangeError:
                    continue
                differences.append((np.abs(change).max(), str(task)))
    if not differences:
        return False, f"no sampled crack lies within the ranges of both it and {other.folder}"
    (worst, crack), median = max(differences), np.median([size for size, _ in differences])
    ranges = "" if dataset.ranges == other.ranges else "; their ranges differ too"
    return worst <= tolerance, (
        f"K differs from {other.name} {other.version} in {other.folder} by a median of {100 * median:.3f}% "
        f"over {len(differences)} cracks, and at worst {100 * worst:.3f}% for {crack}{ranges}"
    )


def _back_ends() -> Check:
    """One coarse solve by the quick route, against scikit-fem's own."""
    block = ThroughCrack(0.5, 1, 0.5, 1)
    quick, textbook = (
        solve(block, lambda x, y: 1 - x + y, y_over_t=[0.1, 0.5], mesh="coarse", backend=backend)
        for backend in (None, "scikit-fem")
    )
    change = _difference(quick, textbook)
    return Check(
        "solver", change <= BACK_END_TOLERANCE, f"a coarse solve differs from scikit-fem's by {change:.1e}"
    )


def _findings(
    folder: Path, samples: int, seed: int, against: Folder, tolerance: float
) -> Iterator[tuple[bool, str]]:
    dataset = open_dataset(folder)
    yield True, f"the hashes of {len(dataset._files)} files match"
    yield from _refit(dataset)
    yield from _resolve(dataset, samples, seed)
    if against is not None:
        namesake = Path(against, folder.name)
        yield _compare(
            dataset, dataset_of_kind(dataset.kind, namesake if namesake.is_dir() else against), tolerance
        )


def checks(
    data: Folder, names: list[str], samples: int, seed: int, against: Folder, tolerance: float
) -> Iterator[Check]:
    folders = {folder.absolute().name: folder for folder in dataset_folders(data)}
    for name in set(names) - set(folders):
        raise InputError(f"there is no dataset '{name}'; there are {', '.join(folders)}")
    keep_freed_memory()
    if samples:
        yield _back_ends()
    for name in names or folders:
        try:
            for passed, finding in _findings(folders[name], samples, seed, against, tolerance):
                yield Check(name, bool(passed), finding)
        except InputError as error:
            yield Check(name, False, str(error))
        except (ValueError, LookupError, ArithmeticError) as error:
            yield Check(name, False, f"its files do not fit the study in its manifest ({error!r})")
