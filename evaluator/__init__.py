"""Stress intensity factors from weight functions. docs/evaluator.md lists the public interface."""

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
    HoleCracks,
    SectionCrack,
    SurfaceCrack,
    ThroughCrack,
)
from .errors import (
    AccuracyWarning,
    DatasetError,
    FreeSurfaceWarning,
    InputError,
    InputWarning,
    OutOfRangeError,
)
from .methods.base import WeightFunction
from .methods.ma1999 import boundary_sif
from .stresses.files import read_stress
from .stresses.kirsch import kirsch
from .stresses.nominal import nominal_stress
from .stresses.points import StressPoints
from .stresses.tables import StressGrid, StressProfile
from .version import __version__

__all__ = [
    "AccuracyWarning",
    "BoreCrack",
    "CentreCrack",
    "CornerCrack",
    "CylinderCrack",
    "Dataset",
    "DatasetError",
    "EdgeCrack",
    "EmbeddedCrack",
    "FreeSurfaceWarning",
    "HoleCracks",
    "InputError",
    "InputWarning",
    "OutOfRangeError",
    "SectionCrack",
    "StressGrid",
    "StressPoints",
    "StressProfile",
    "SurfaceCrack",
    "ThroughCrack",
    "WeightFunction",
    "__version__",
    "boundary_sif",
    "datasets",
    "exact",
    "kirsch",
    "nominal_stress",
    "read_stress",
    "sif",
    "sif_many",
    "weight_function",
]
