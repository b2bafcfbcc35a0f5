"""The report's opening: can each dataset be relied on, and did each paper's claims hold?"""

from weightfn.catalogue import Dataset

from ..results import dataset_label
from . import html
from .chapters import CHAPTERS

# Worst errors, in percent: up to the first is as good as a careful FE model.
FE_ACCURACY, GOOD = 1.0, 2.0


def ranges_text(dataset: Dataset) -> str:
    return ", ".join(f"{axis} {low:g} to {high:g}" for axis, (low, high) in dataset.ranges.items())


def _verdict(dataset: Dataset, worst: float) -> str:
    if dataset.manifest["quick"]:
        return "A quick trial; not for assessment"
    if worst > GOOD:
        return "For comparison only" if worst > 2 * GOOD else "Allow for its error"
    design = dataset.manifest.get("design", {"met": True})
    missed = "" if design["met"] else f"; its study asked for {design['tolerance']:g}% and missed that"
    return f"Within {FE_ACCURACY if worst <= FE_ACCURACY else GOOD:g}% of FE{missed}"


def opening(datasets: dict[str, Dataset]) -> list[str]:
    rows, claims = [], []
    for dataset in datasets.values():
        median, worst = (max(group[key] for group in dataset.errors.values()) for key in ("median", "worst"))
        rows.append(
            {"dataset": dataset_label(dataset), "median error": f"{median:.2g}%", "worst": f"{worst:.2g}%"}
            | {"verdict": _verdict(dataset, worst), "range": ranges_text(dataset)}
        )
        claims += [
            {
                "dataset": dataset.name,
                "quantity": claim.quantity,
                "the paper": claim.paper,
                "ours": claim.ours,
            }
            for claim in CHAPTERS[dataset.kind].claimed(dataset)
        ]
    papers = [html.tag("h3", "What the papers claim"), html.table(claims, prose=True)] if claims else []
    return [html.tag("h2", "Summary"), html.table(rows, prose=True), *papers]
