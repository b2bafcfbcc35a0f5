"""The one call that writes a sheet from Python."""

import shlex
import sys
from pathlib import Path
from typing import Any

from weightfn.assessment import Assessment, Material, assess, critical_size
from weightfn.assessment.material import WorkingMaterial
from weightfn.catalogue import Dataset, Folder
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks import Crack
from weightfn.errors import InputError, each_warning_once, recorded_warnings
from weightfn.extras import require
from weightfn.growth import Life
from weightfn.growth.life import life_problem
from weightfn.stresses.term import StressLike, as_stress

from .lives import LifeRecord
from .notices import Notice
from .records import k_along
from .verdicts import AssessmentRecord, CriticalRecord

SHEET_POINTS = 19


def write_report(
    path: str | Path,
    subject: Life | Assessment | Crack,
    stress: StressLike | None = None,
    material: Material | None = None,
    *,
    units: tuple[str, str] = ("mm", "MPa"),
    data: Folder | Dataset = None,
    command: str | None = None,
    title: str | None = None,
) -> None:
    """Writes one HTML page to check and sign: of a life or a verdict; of a crack's K under a stress; or, with
    a material too, of that crack's critical size. `command` repeats the run, and defaults to how Python was
    started. `title` names the part or the flaw.
    """
    sheets, plots = (require(f"weightfn.reporting.{name}", "plot") for name in ("sheet_contents", "plots"))
    if isinstance(subject, Life | Assessment) != (stress is None):
        raise InputError("give either a life or a verdict alone, or a crack with its stress")
    sheet: Any
    with each_warning_once(), recorded_warnings() as told:
        if isinstance(subject, Life):
            sheet = sheets.record_sheet(LifeRecord(subject))
        elif isinstance(subject, Assessment):
            sheet, total = sheets.record_sheet(AssessmentRecord(subject)), subject._question.total
        else:
            crack, total = in_its_part(subject, data), as_stress(stress)  # type: ignore[arg-type]
            if material is not None:
                crack = critical_size(crack, total, material, units=units, data=data)
                sheet = sheets.record_sheet(
                    CriticalRecord(assess(crack, total, material, units=units, data=data))
                )
            else:
                k_unit = "ksi*sqrt(in)" if tuple(units) == ("in", "ksi") else "MPa*sqrt(m)"
                working = WorkingMaterial(Material(k_unit=k_unit), units)
                labels = {"length": working.units[0], "stress": working.units[1], "K": k_unit}
                results = k_along(crack, total, labels, working.to_own_k, data, SHEET_POINTS)
                curves = k_along(crack, total, labels, working.to_own_k, data)
                sheet = sheets.k_sheet(
                    results, total.source_files, plots.results_figure(results, curves, crack, [total], False)
                )
    stresses = life_problem(subject).stresses if isinstance(subject, Life) else [total]
    doubts = [text for one in stresses for _, term in one.terms for text in term.doubts]
    sheet.notices = list(dict.fromkeys([*sheet.notices, *(Notice(text, True) for text in (*doubts, *told))]))
    sheet.write(path, command or shlex.join(["python", *sys.orig_argv[1:]]), title)
