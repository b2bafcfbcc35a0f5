"""Finding, checking and reading datasets. docs/dataset-format.md describes the files."""

import hashlib
import io
import json
import math
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .. import data as shipped
from ..arrays import Array, Fields
from ..errors import DatasetError

# Version 2 adds tables of scattered geometries, version 3 split axes and further kinds, and version 4
# slender and through-wall cracks. A dataset is written in the oldest version that can hold it.
FORMAT_VERSION = 4
MANIFEST, COEFFICIENTS, RAW = "manifest.json", "coefficients.npz", "raw.npz"
SHIPPED = Path(shipped.__file__).parent
# In percent. Every result states its error; a study that misses by this much also warns.
TELLING_ERROR = 2.0
_MANIFEST_TYPES = {
    "name": str,
    "kind": str,
    "version": str,
    "quick": bool,
    "poisson": float,
    "study": dict,
    "ranges": dict,
    "errors": dict,
    "files": dict,
}
_MANIFEST_NUMBERS = {"ranges": (0, 1), "errors": ("median", "p95", "worst")}

Folder: TypeAlias = str | os.PathLike[str] | None
Reader = TypeVar("Reader")


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _damaged(folder: Path, cause: str) -> DatasetError:
    return DatasetError(
        f"the dataset in {folder} is damaged: {cause}; restore it, or run `weightfn generate`"
    )


def _holds_numbers(entry: Any, parts: tuple[Any, ...]) -> bool:
    try:
        return all(math.isfinite(entry[part]) for part in parts)
    except (TypeError, LookupError):
        return False


def read_manifest(folder: Path) -> Fields:
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
    except (OSError, ValueError) as error:
        raise _damaged(folder, f"{MANIFEST} cannot be read ({error})") from error
    version = manifest.get("format_version") if isinstance(manifest, dict) else None
    if not isinstance(version, int) or version < 1:
        raise _damaged(folder, f"{MANIFEST} has no valid format_version")
    if version > FORMAT_VERSION:
        raise DatasetError(
            f"the dataset in {folder} has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}; upgrade weightfn"
        )
    for key, kind in _MANIFEST_TYPES.items():
        if not isinstance(manifest.get(key), kind):
            raise _damaged(folder, f"{MANIFEST} has no valid '{key}'")
    for key, parts in _MANIFEST_NUMBERS.items():
        if not all(_holds_numbers(entry, parts) for entry in manifest[key].values()):
            raise _damaged(folder, f"{MANIFEST} has no valid '{key}'")
    return manifest


class Dataset:
    """One study's results. `manifest` holds all that is known of them."""

    def __init__(self, manifest: Fields, files: dict[str, bytes], folder: Path | None = None) -> None:
        self.manifest, self.folder, self._files = manifest, folder, files
        self.name: str = manifest["name"]
        self.kind: str = manifest["kind"]
        self.version: str = manifest["version"]
        self._readers: dict[object, Any] = {}

    def __repr__(self) -> str:
        return f"dataset '{self.name}'"

    def __reduce__(self) -> tuple[object, ...]:
        return Dataset, (self.manifest, self._files, self.folder)

    @property
    def ranges(self) -> dict[str, list[float]]:
        return self.manifest["ranges"]

    @property
    def errors(self) -> dict[str, dict[str, float]]:
        """By group of cases: the median, 95th percentile and worst error, in percent."""
        return self.manifest["errors"]

    @cached_property
    def caveats(self) -> tuple[str, ...]:
        """What anyone who uses its K must be told."""
        left_out = self.manifest.get("findings", {}).get("left out", {})
        caveats = [" ".join(str(text).split()) for text in left_out.values()]
        design = self.manifest.get("design", {})
        is_own = self.folder is None or self.folder.parent != SHIPPED
        if self.manifest["quick"]:
            caveats.append(
                f"'{self.name}' is a quick dataset, from few solves on a coarse mesh; do not sign off with it"
            )
        elif is_own and design.get("measured_worst", 0) > max(design.get("tolerance", 0), TELLING_ERROR):
            caveats.append(
                f"{self} missed its tolerance of {design['tolerance']:g}%: its worst error on fresh cracks "
                f"is {design['measured_worst']:.2g}%"
            )
        return tuple(caveats)


def stored_arrays(dataset: Dataset, name: str = COEFFICIENTS) -> dict[str, Array]:
    with np.load(io.BytesIO(dataset._files[name]), allow_pickle=False) as archive:
        arrays = dict(archive)
    for key, values in arrays.items():
        if values.dtype.kind == "f" and not np.isfinite(values).all():
            raise ValueError(f"'{key}' in {name} is not finite")
    return arrays


def read_once(dataset: Dataset, reader: Callable[[Dataset], Reader]) -> Reader:
    """What `reader` makes of the files, worked out once."""
    if reader not in dataset._readers:
        try:
            dataset._readers[reader] = reader(dataset)
        except Exception as error:  # whatever a malformed file raises inside NumPy or zipfile
            raise _damaged(
                dataset.folder or Path(), f"its contents do not fit together ({error!r})"
            ) from error
    return dataset._readers[reader]


def open_dataset(folder: Path) -> Dataset:
    manifest, files = read_manifest(folder), {}
    for name, digest in manifest["files"].items():
        try:
            files[name] = (folder / Path(name).name).read_bytes()
        except OSError as error:
            raise _damaged(folder, f"{name} cannot be read ({error.strerror})") from error
        if sha256(files[name]) != digest:
            raise _damaged(folder, f"{name} does not match its SHA-256 hash in the manifest")
    return Dataset(manifest, files, folder)


def dataset_folders(data: Folder) -> list[Path]:
    """`data` is the folder given to `generate --out`, or one dataset's own."""
    if not isinstance(data, str | os.PathLike | None):
        raise DatasetError(f"data = {data!r} must be the path of a folder")
    root = SHIPPED if data is None else Path(data)
    if (root / MANIFEST).exists():
        return [root]
    inside = sorted(root.iterdir()) if root.is_dir() else []
    found = [
        folder
        for folder in inside
        if not folder.name.startswith(".") and any(os.path.exists(folder / name) for name in (MANIFEST, RAW))
    ]
    if not found:
        raise DatasetError(f"there is no dataset in {root}; make one with `weightfn generate --out {root}`")
    return found


def datasets(data: Folder = None) -> dict[str, Dataset]:
    """The shipped datasets, or those in a folder, by name. Their hashes are checked."""
    return {folder.name: open_dataset(folder) for folder in dataset_folders(data)}


def _is_of(kind: str, manifest: Fields) -> bool:
    """`kind` may also name the study, as in section:t-joint."""
    return kind in (manifest["kind"], f"{manifest['kind']}:{manifest['name']}")


def _not_generated(kind: str, data: Folder) -> DatasetError:
    """For a section or a part, which is asked for by its study's name."""
    kind, _, name = kind.partition(":")
    names = [dataset.name for dataset in datasets(data).values() if dataset.kind == kind] if data else []
    return DatasetError(
        f"there is no {kind} '{name}' {f'in {data}' if data else 'among the shipped datasets'}"
        + (f", only {', '.join(names)}" if names else "")
        + "; make it with `weightfn generate STUDY --out DIR`, and give that folder as --data (data=)"
    )


def _folder_of_kind(kind: str, data: Folder) -> Path:
    found = []
    for folder in dataset_folders(data):
        try:
            found += [folder] if _is_of(kind, read_manifest(folder)) else []
        except DatasetError:
            # Damage stops only the kinds that the folder could be of.
            if folder.name == kind or not (SHIPPED / folder.name).is_dir():
                raise
    if not found and ":" in kind:
        raise _not_generated(kind, data)
    if not found:
        raise DatasetError(f"{data} holds no '{kind}' dataset; run `weightfn generate {kind} --out {data}`")
    if len(found) > 1:
        names = ", ".join(folder.name for folder in found)
        raise DatasetError(f"{data} holds several '{kind}' datasets ({names}); give the folder of one")
    return found[0]


@cache
def _shipped(kind: str) -> Dataset:
    if ":" in kind:
        raise _not_generated(kind, None)
    return open_dataset(SHIPPED / kind)


def _stamps(folder: str, only: str = "") -> tuple[object, ...]:
    """Changes when a file of the folder does; or with `only`, when that file of a folder within it does."""
    found = []
    for name in sorted(os.listdir(folder)):
        with suppress(OSError):
            stat = os.stat(f"{folder}/{name}{only}")
            found.append((name, stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns))
    return tuple(found)


@lru_cache(maxsize=16)
def _unchanged(folder: str, stamps: tuple[object, ...]) -> Dataset:
    return open_dataset(Path(folder))


@lru_cache(maxsize=64)
def _unmoved(kind: str, data: str, root: str, stamps: tuple[object, ...]) -> str:
    return os.path.abspath(_folder_of_kind(kind, data))


def holds_kind(kind: str, data: Folder | Dataset) -> bool:
    """A damaged dataset counts, so that it is reported and not passed over."""
    if isinstance(data, Dataset):
        return data.kind == kind

    def could_be(folder: Path) -> bool:
        try:
            return read_manifest(folder)["kind"] == kind
        except DatasetError:
            return folder.name == kind

    return any(map(could_be, dataset_folders(data)))


def dataset_of_kind(kind: str, data: Folder | Dataset) -> Dataset:
    if data is None:
        return _shipped(kind)
    if isinstance(data, Dataset):
        if not _is_of(kind, data.manifest):
            raise DatasetError(f"this needs a '{kind}' dataset, but {data} is of kind '{data.kind}'")
        return data
    if not (isinstance(data, str | os.PathLike) and os.path.isdir(data)):
        dataset_folders(data)  # says what is wrong with it
    root = os.path.abspath(data)
    stamps = _stamps(root) if os.path.exists(f"{root}/{MANIFEST}") else _stamps(root, f"/{MANIFEST}")
    folder = _unmoved(kind, os.fspath(data), root, stamps)
    return _unchanged(folder, _stamps(folder))
