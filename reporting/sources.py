"""The datasets that an exported table is made from."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from weightfn.api import weight_function
from weightfn.catalogue import Dataset, Folder, dataset_of_kind, pass_on_caveats
from weightfn.cracks import Crack
from weightfn.methods.base import WeightFunction
from weightfn.stresses.load import Load
from weightfn.stresses.nominal import nominal_stress

from .results import dataset_label


@dataclass
class Sources:
    """Gives what a table needs from a folder of datasets, and remembers which of them that took."""

    data: Folder
    used: dict[str, Dataset] = field(default_factory=dict)

    def note(self, *datasets: Dataset) -> None:
        pass_on_caveats(dataset for dataset in datasets if dataset.name not in self.used)
        self.used |= {dataset.name: dataset for dataset in datasets}

    def dataset(self, kind: str) -> Dataset:
        self.note(found := dataset_of_kind(kind, self.data))
        return found

    def weights(self, crack: Crack, phi_deg: ArrayLike | None = None, **options: str) -> WeightFunction:
        found = weight_function(crack, phi_deg, data=self.data, **options)
        self.note(*found.datasets.values())
        return found

    def unit_load(self, crack: Crack, name: str) -> Load:
        load = nominal_stress(crack, data=self.data, **{name: 1.0})
        self.note(*load.datasets)
        return load

    @property
    def labels(self) -> list[str]:
        return [f"{dataset_label(own)}, poisson = {own.manifest['poisson']:g}" for own in self.used.values()]
