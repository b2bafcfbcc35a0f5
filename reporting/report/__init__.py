"""One self-contained HTML page about some datasets."""

from typing import Any

import numpy as np

from weightfn.arrays import Fields
from weightfn.catalogue import RAW, Dataset
from weightfn.catalogue.dataset import stored_arrays
from weightfn.fitting.statistics import summary
from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.recipes.designed import DesignedRecipe
from weightfn.pipeline.studies.parsing import restored_study, study_of
from weightfn.version import __version__

from ..results import dataset_label
from . import figures, html
from .chapters import CHAPTERS
from .overview import opening, ranges_text

_FIGURES = {"median": "median, %", "p95": "95th percentile, %", "worst": "worst, %", "points": "points"}


def _labelled(figures: Any) -> Any:
    return (
        {_FIGURES.get(key, key): value for key, value in figures.items()}
        if isinstance(figures, dict)
        else figures
    )


def _design_table(dataset: Dataset) -> Fields:
    if not (design := dataset.manifest.get("design")):
        return {}
    return {
        "the design": {
            "solves": dataset.manifest["solves"],
            "of those, on the coarse mesh": design["coarse_solves"],
            "tolerance, %": design["tolerance"],
            "worst error by cross-validation, %": design["estimated_worst"],
            "worst error on fresh geometries, %": design["measured_worst"],
            "tolerance met": "yes" if design["met"] else "no",
        }
    }


def _chapter(anchor: str, dataset: Dataset) -> list[str]:
    study, raw = restored_study(dataset), stored_arrays(dataset, RAW)
    chapter, recipe, ranges = CHAPTERS[study.kind], RECIPES[study.kind], ranges_text(dataset)
    checks = recipe.check_errors(study, raw, dataset)
    axes_names = list(recipe.axes) if isinstance(recipe, DesignedRecipe) else []
    parts = [
        html.tag("h2", dataset_label(dataset), anchor),
        html.tag(
            "p", f"{chapter.subject} Ranges: {ranges}. Poisson's ratio {study.poisson:g}; {study.mesh} mesh."
        ),
        html.table(
            [{"error against fresh solves": group, **_labelled(e)} for group, e in dataset.errors.items()]
        ),
        figures.error_histogram(recipe.grouped(checks)),
        figures.errors_by_axis(axes_names, checks) if axes_names else "",
        chapter.pictures(dataset),
    ]
    design = _design_table(dataset)
    tables = (
        design
        | dataset.manifest.get("findings", {})
        | {name: make(dataset) for name, make in chapter.tables.items()}
    )
    for heading, rows in tables.items():
        parts.append(html.tag("h3", heading))
        if len(rows) > html.FOLDED_ROWS and "difference, %" in rows[0]:
            parts.append(
                html.table(
                    [
                        {
                            "difference": "all rows",
                            **_labelled(summary(np.array([r["difference, %"] for r in rows]) / 100)),
                        }
                    ]
                )
            )
        parts.append(html.table(_labelled(rows)))
    if chapter.corrections:
        parts += [html.tag("h3", "Corrections and departures"), html.bullets(chapter.corrections)]
    return parts


def report_page(datasets: dict[str, Dataset]) -> str:
    anchors = {f"dataset-{index}": dataset for index, dataset in enumerate(datasets.values())}
    parts = [
        html.tag(
            "p",
            f"Written by weightfn {__version__} from the datasets below. Unless a table says otherwise, "
            "an error is |K - K from FE| over the largest K that |stress| gives on the same front.",
        ),
        *opening(datasets),
        html.links({anchor: dataset.name for anchor, dataset in anchors.items()}),
        html.tag("h2", "The mesh"),
        figures.mesh_pictures(study_of(next(iter(datasets.values())).manifest).mesh),
    ]
    for anchor, dataset in anchors.items():
        parts += _chapter(anchor, dataset)
    return html.page("weightfn report", parts)
