"""From raw results to a dataset, which appears on disk whole or not at all."""

import json
import shutil
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from filelock import FileLock

from weightfn.arrays import Fields
from weightfn.catalogue import MANIFEST, RAW, Dataset, sha256
from weightfn.errors import InputError
from weightfn.fitting.statistics import percent
from weightfn.meshing.gmsh_model import gmsh
from weightfn.version import __version__
from weightfn.whole_files import write_whole

from ..recipes import RECIPES
from ..recipes.base import Study
from ..storage import packed_npz_bytes
from ..sweep.plan import distinct
from ..sweep.tasks import Result

CONVENTIONS = {
    "axes": "x is depth along a, y runs along c, z is normal to the crack",
    "angle": "parametric, in degrees: x = a sin(phi), y = c cos(phi); never within 2.5 of a free surface",
    "K": "signed, mode I, plane strain",
    "errors": "percent of the largest K that |stress| gives on that front, at cracks outside the fit",
}
PACKAGES = ("numpy", "scipy", "scikit-fem", "cvxopt", "pymetis", "scikit-learn", "pandas")


def _versions() -> dict[str, str]:
    found = {}
    for name in PACKAGES:
        with suppress(metadata.PackageNotFoundError):  # some platforms have no cvxopt or pymetis
            found[name] = metadata.version(name)
    return found


def fit_dataset(study: Study, raw: Result, estimate: float | None = None) -> Dataset:
    """`estimate` is a design's own, of its worst error."""
    recipe = RECIPES[study.kind]
    files = {RAW: packed_npz_bytes(raw), **recipe.fit(study, raw)}
    manifest = {
        "format_version": recipe.format_version(study),
        "name": study.name,
        "kind": study.kind,
        "version": study.version,
        "quick": study.quick,
        "poisson": study.poisson,
        "ranges": recipe.ranges(study),
        "solves": len(distinct(recipe.solves(study))),
        "errors": {},
        "findings": {},
        "conventions": CONVENTIONS,
        "study": study.as_table(),
        "packages": {"weightfn": __version__, "gmsh": gmsh.__version__} | _versions(),
        "revisions": dict(task.revision for task in distinct(recipe.plan(study)).values()),
        "files": {name: sha256(content) for name, content in files.items()},
    }
    dataset = Dataset(manifest, files)
    manifest.update(errors=recipe.errors(study, raw, dataset), findings=recipe.findings(study, raw, dataset))
    if estimate is not None:
        manifest["design"] = _design(
            study, percent(estimate), max(e["worst"] for e in dataset.errors.values())
        )
    return dataset


def _design(study: Study, estimated: float, measured: float) -> Fields:
    tolerance = study.sections["design"]["tolerance"]
    return {
        "tolerance": tolerance,
        "met": max(estimated, measured) <= tolerance,
        "estimated_worst": estimated,
        "measured_worst": measured,
        "coarse_solves": sum(
            task.mesh == "coarse" for task in distinct(RECIPES[study.kind].solves(study)).values()
        ),
    }


def require_replaceable(folder: Path) -> None:
    is_dataset = any((folder / name).exists() for name in (MANIFEST, RAW))
    if folder.exists() and not is_dataset and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{folder} exists and is not a dataset, so it is not replaced; choose another --out")


def publish(dataset: Dataset, out: Path) -> Path:
    """Files that a user put in the old dataset's folder are carried over."""
    folder, new, old = (out / name.format(dataset.name) for name in ("{}", ".{}.new", ".{}.old"))
    with FileLock(out / ".lock"):
        if old.exists() and not folder.exists():  # a run died between the two renames
            old.rename(folder)
        require_replaceable(folder)
        try:
            for leftover in (new, old):
                shutil.rmtree(leftover, ignore_errors=True)
            if folder.exists():
                shutil.copytree(folder, new, symlinks=True, ignore=shutil.ignore_patterns(*dataset._files))
            new.mkdir(exist_ok=True)
            for name, content in dataset._files.items():
                write_whole(new / name, content)
            write_whole(
                new / MANIFEST, json.dumps(dataset.manifest, indent=1, allow_nan=False).encode() + b"\n"
            )
            if folder.exists():
                folder.rename(old)
            new.rename(folder)
        finally:
            if old.exists() and not folder.exists():
                old.rename(folder)
            for leftover in (new, old):
                shutil.rmtree(leftover, ignore_errors=True)
    return folder
