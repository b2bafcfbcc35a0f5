"""Opening datasets, and reading the tables of coefficients in them."""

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
    "sha256",
]
