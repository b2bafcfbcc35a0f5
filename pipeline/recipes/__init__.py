"""Each kind of study: what it solves, how it is fitted and how it is checked."""

from .base import Recipe
from .full import CornerRecipe, GradedRecipe, SurfaceRecipe
from .kou2020 import KouRecipe
from .li2022 import LiRecipe
from .ma1999 import MaRecipe
from .plane import PlaneRecipe
from .xu2023 import XuRecipe

RECIPES: dict[str, Recipe] = {
    "kou2020": KouRecipe(),
    "li2022": LiRecipe(),
    "ma1999": MaRecipe(),
    "surface": SurfaceRecipe(),
    "graded": GradedRecipe(),
    "corner": CornerRecipe(),
    "plane": PlaneRecipe(),
    "xu2023": XuRecipe(),
}
