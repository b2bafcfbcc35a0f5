"""The ways to K, by the name that `sif` takes."""

from ..catalogue import Dataset, Folder, holds_kind
from ..cracks import Crack, family_of
from ..errors import DatasetWarning, InputError, warn
from .base import Prepared
from .full import FullWeightFunction
from .hole_through import ThroughWeightFunction
from .kou2020 import KouWeightFunction
from .li2022 import LiWeightFunction
from .long import LongWeightFunction
from .long_embedded import LongEmbeddedWeightFunction
from .long_toe import LongToeWeightFunction
from .part import PartWeightFunction
from .plane import PlaneWeightFunction
from .section import SectionWeightFunction
from .through_wall import WallWeightFunction
from .xu2023 import SliceSynthesis

METHODS: dict[str, type[Prepared]] = {
    "full": FullWeightFunction,
    "hole_through": ThroughWeightFunction,
    "long": LongWeightFunction,
    "long_embedded": LongEmbeddedWeightFunction,
    "long_toe": LongToeWeightFunction,
    "part": PartWeightFunction,
    "kou2020": KouWeightFunction,
    "li2022": LiWeightFunction,
    "plane": PlaneWeightFunction,
    "section": SectionWeightFunction,
    "through_wall": WallWeightFunction,
    "xu2023": SliceSynthesis,
}


def method_name(crack: Crack, method: str | None, data: Folder | Dataset = None) -> str:
    family = family_of(crack)
    if not family.methods:
        raise InputError(
            f"a {family.name} crack has no weight function for stress on its face; use "
            f"{family.without_methods}`weightfn solve` (weightfn.pipeline.solve)"
        )
    if method == "full" and METHODS[family.methods[0]]._is_full:
        return family.methods[0]  # each is its crack's full weight function
    if method is not None and method not in family.methods:
        raise InputError(
            f"method = {method!r} does not serve a {family.name} crack; use {' or '.join(family.methods)}"
        )
    if method is None and data is not None and family.fallback and holds_kind(family.fallback, data):
        needed = METHODS[family.methods[0]]._kinds(crack, family.sides(crack)[0])
        if missing := [kind for kind in needed if not holds_kind(kind, data)]:
            warn(
                f"{data} holds no '{missing[0]}' dataset, so K is from method {family.fallback}, which is "
                f"several percent less accurate; generate {missing[0]} there, or name the method",
                DatasetWarning,
            )
            return family.fallback
    return method or family.methods[0]
