"""The ways to K, by the name that `sif` takes."""

from .base import Prepared
from .full import FullWeightFunction
from .kou2020 import KouWeightFunction
from .li2022 import LiWeightFunction
from .plane import PlaneWeightFunction
from .xu2023 import SliceSynthesis

METHODS: dict[str, type[Prepared]] = {
    "full": FullWeightFunction,
    "kou2020": KouWeightFunction,
    "li2022": LiWeightFunction,
    "plane": PlaneWeightFunction,
    "xu2023": SliceSynthesis,
}
