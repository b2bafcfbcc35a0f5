"""Each kind of study: what it solves, how it is fitted and how it is checked."""

from weightfn.methods.full.cylinder import CYLINDER_FORMS
from weightfn.methods.full.cylinder_embedded import EMBEDDED_CYLINDER_FORMS
from weightfn.methods.through_wall_form import WALL_FORMS

from .base import Recipe
from .cylinder import AxialRecipe, CircumferentialRecipe
from .cylinder_embedded import AxialBuriedRecipe, CircumferentialBuriedRecipe
from .embedded import EmbeddedRecipe
from .hole import HoleCornerRecipe, HoleSurfaceRecipe
from .hole_loads import HoleLoadsRecipe
from .hole_through import HoleThroughRecipe
from .kou2020 import KouRecipe
from .li2022 import LiRecipe
from .long import LongCylinderRecipe
from .ma1999 import MaRecipe
from .part import BarRecipe, PartRecipe
from .plane import PlaneRecipe
from .plate import CornerRecipe, GradedRecipe
from .section import SectionRecipe
from .slender_plate import SlenderSurfaceRecipe
from .through_wall import AxialWallRecipe, CircumferentialWallRecipe
from .weld_toe import ToeRecipe
from .xu2023 import XuRecipe

RECIPES: dict[str, Recipe] = {
    "kou2020": KouRecipe(),
    "li2022": LiRecipe(),
    "ma1999": MaRecipe(),
    "surface": SlenderSurfaceRecipe(),
    "graded": GradedRecipe(),
    "corner": CornerRecipe(),
    "plane": PlaneRecipe(),
    "xu2023": XuRecipe(),
    "hole_corner": HoleCornerRecipe(),
    "hole_surface": HoleSurfaceRecipe(),
    "hole_loads": HoleLoadsRecipe(),
    **{
        form.kind: (AxialRecipe if form.direction == "axial" else CircumferentialRecipe)(form)
        for form in CYLINDER_FORMS.values()
    },
    "embedded": EmbeddedRecipe(),
    "cylinder_embedded_axial": AxialBuriedRecipe(EMBEDDED_CYLINDER_FORMS["axial"]),
    "cylinder_embedded_circumferential": CircumferentialBuriedRecipe(
        EMBEDDED_CYLINDER_FORMS["circumferential"]
    ),
    "through_wall_axial": AxialWallRecipe(WALL_FORMS["axial"]),
    "through_wall_circumferential": CircumferentialWallRecipe(WALL_FORMS["circumferential"]),
    "toe": ToeRecipe(),
    "hole_through": HoleThroughRecipe(),
    "long_cylinder": LongCylinderRecipe(),
    "bar": BarRecipe(),
    "part": PartRecipe(),
    "section": SectionRecipe(),
}
