"""What a user must know about the datasets behind a K, told as warnings."""

from collections.abc import Iterable

from ..errors import DatasetWarning, warn
from .dataset import Dataset


def pass_on_caveats(datasets: Iterable[Dataset]) -> None:
    for dataset in datasets:
        for caveat in dataset.caveats:
            warn(caveat, DatasetWarning)


def warn_if_unlike(datasets: Iterable[Dataset], solved_with: float | None = None) -> None:
    """For datasets that give one K together, perhaps with a fresh solve at this Poisson's ratio."""
    ratios = {repr(dataset): dataset.manifest["poisson"] for dataset in datasets}
    if solved_with is not None:
        ratios["this solve"] = solved_with
    if len(set(ratios.values())) > 1:
        each = " and ".join(f"{ratio:g} in {name}" for name, ratio in ratios.items())
        warn(
            f"this K mixes Poisson's ratios, {each}; generate the datasets with one `poisson`, and give the "
            "same data to every call",
            DatasetWarning,
        )
