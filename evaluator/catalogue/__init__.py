"""Opening datasets, and reading the tables of coefficients in them."""

from .caveats import pass_on_caveats, warn_if_unlike
from .dataset import (
    COEFFICIENTS,
    FORMAT_VERSION,
    MANIFEST,
    RAW,
    SHIPPED,
    Dataset,
    Folder,
    dataset_folders,
    dataset_of_kind,
    datasets,
    holds_kind,
    open_dataset,
    sha256,
)

__all__ = [
    "COEFFICIENTS",
    "FORMAT_VERSION",
    "MANIFEST",
    "RAW",
    "SHIPPED",
    "Dataset",
    "Folder",
    "dataset_folders",
    "dataset_of_kind",
    "datasets",
    "holds_kind",
    "open_dataset",
    "pass_on_caveats",
    "sha256",
    "warn_if_unlike",
]
