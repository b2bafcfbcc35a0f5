"""Filling a cache from datasets' raw results, so that a study can be refitted or extended on any machine."""

from weightfn.catalogue import RAW, Dataset
from weightfn.catalogue.dataset import stored_arrays

from ..recipes import RECIPES
from ..studies.parsing import restored_study
from .cache import Cache
from .tasks import library_versions


def reuse(dataset: Dataset, cache: Cache) -> int:
    """Returns how many solves were added. Those of another revision, Gmsh or scikit-fem are left out."""
    packages, revisions = dataset.manifest["packages"], dataset.manifest.get("revisions", {})
    if (packages["gmsh"], packages["scikit-fem"]) != library_versions():
        return 0
    raw, added = stored_arrays(dataset, RAW), 0
    for group, tasks in RECIPES[dataset.kind].plan(restored_study(dataset)).items():
        fields = [key for key in raw if key.startswith(f"{group}.") and key != f"{group}.geometry"]
        for row, task in enumerate(tasks if fields else []):
            name, revision = task.revision
            same = revisions.get(name, 1) == revision
            # A study's random cracks are drawn again here, and must be those that were solved.
            if (
                same
                and tuple(raw[f"{group}.geometry"][row]) == task.geometry
                and cache.result_of(task) is None
            ):
                cache.store(task.key, {key.partition(".")[2]: raw[key][row, ...] for key in fields})
                added += 1
    return added
