"""Stress intensity factors from weight functions. docs/evaluator.md lists the public interface."""

import importlib
from typing import TYPE_CHECKING, Any

from . import exact
from .api import sif, sif_many, weight_function
from .catalogue import Dataset, datasets
from .cracks import (
    BoreCrack,
    CentreCrack,
    CornerCrack,
    CylinderCrack,
    EdgeCrack,
    EmbeddedCrack,
    EmbeddedCylinderCrack,
    HoleCracks,
    HoleThroughCracks,
    PartCrack,
    RoundBarCrack,
    SectionCrack,
    SurfaceCrack,
    ThroughCrack,
    ThroughWallCrack,
    WeldToeCrack,
)
from .cracks.site import Site
from .errors import (
    AccuracyWarning,
    DatasetError,
    DatasetWarning,
    FreeSurfaceWarning,
    InputError,
    InputWarning,
    OutOfRangeError,
)
from .methods.base import WeightFunction
from .methods.ma1999 import boundary_sif
from .stresses.kirsch import kirsch
from .stresses.nominal import nominal_stress
from .stresses.points import StressPoints
from .stresses.tables import StressGrid, StressProfile
from .stresses.term import secondary
from .version import __version__

if TYPE_CHECKING:
    from .assessment import Assessment, Assessments, assess, assess_many, tolerable_depths
    from .growth import (
        Cycles,
        Event,
        Inspection,
        Life,
        Lives,
        LogNormalPod,
        Material,
        Nasgro,
        Paris,
        RateTable,
        Risk,
        Walker,
        Willenborg,
        critical_size,
        failure_risk,
        grow,
        grow_many,
        inspection_interval,
    )
    from .reading import find_sites, read_history, read_stress
    from .reporting.signing import write_report

__all__ = [
    "AccuracyWarning",
    "Assessment",
    "Assessments",
    "BoreCrack",
    "CentreCrack",
    "CornerCrack",
    "Cycles",
    "CylinderCrack",
    "Dataset",
    "DatasetError",
    "DatasetWarning",
    "EdgeCrack",
    "EmbeddedCrack",
    "EmbeddedCylinderCrack",
    "Event",
    "FreeSurfaceWarning",
    "HoleCracks",
    "HoleThroughCracks",
    "InputError",
    "InputWarning",
    "Inspection",
    "Life",
    "Lives",
    "LogNormalPod",
    "Material",
    "Nasgro",
    "OutOfRangeError",
    "Paris",
    "PartCrack",
    "RateTable",
    "Risk",
    "RoundBarCrack",
    "SectionCrack",
    "Site",
    "StressGrid",
    "StressPoints",
    "StressProfile",
    "SurfaceCrack",
    "ThroughCrack",
    "ThroughWallCrack",
    "Walker",
    "WeightFunction",
    "WeldToeCrack",
    "Willenborg",
    "__version__",
    "assess",
    "assess_many",
    "boundary_sif",
    "critical_size",
    "datasets",
    "exact",
    "failure_risk",
    "find_sites",
    "grow",
    "grow_many",
    "inspection_interval",
    "kirsch",
    "nominal_stress",
    "read_history",
    "read_stress",
    "secondary",
    "sif",
    "sif_many",
    "tolerable_depths",
    "weight_function",
    "write_report",
]

# These load on first use, so that `import weightfn` stays light.
_PACKAGES = ("assessment", "growth", "pipeline", "reading")
_HOMES = {
    "write_report": "reporting.signing",
    **dict.fromkeys(("find_sites", "read_history", "read_stress"), "reading"),
    **dict.fromkeys(("Assessment", "Assessments", "assess", "assess_many", "tolerable_depths"), "assessment"),
    **dict.fromkeys(("Cycles", "Event", "Life", "Lives", "Material", "Willenborg"), "growth"),
    **dict.fromkeys(
        ("Nasgro", "Paris", "RateTable", "Walker", "critical_size", "grow", "grow_many"), "growth"
    ),
    **dict.fromkeys(("Inspection", "LogNormalPod", "Risk", "failure_risk", "inspection_interval"), "growth"),
}


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return importlib.import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_PACKAGES, *_HOMES})
