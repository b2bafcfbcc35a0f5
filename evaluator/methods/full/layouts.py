"""For each crack class with a full weight function: the faces that it has, and the form of each."""

from ...cracks import (
    CornerCrack,
    Crack,
    CylinderCrack,
    EmbeddedCrack,
    EmbeddedCylinderCrack,
    HoleCracks,
    SurfaceCrack,
    WeldToeCrack,
    family_of,
)
from .cylinder import Pipe
from .cylinder_embedded import BuriedInPipe
from .embedded import Buried
from .form import Layout
from .hole import Bore
from .plate import Bar, Plate
from .weld_toe import Toe

LAYOUTS: dict[type, Layout] = {
    SurfaceCrack: Plate(),
    CornerCrack: Bar(),
    HoleCracks: Bore(),
    CylinderCrack: Pipe(),
    EmbeddedCrack: Buried(),
    EmbeddedCylinderCrack: BuriedInPipe(),
    WeldToeCrack: Toe(),
}
FORMS = {form.kind: form for layout in LAYOUTS.values() for form in layout.forms}


def layout_of(crack: Crack) -> Layout:
    return LAYOUTS[family_of(crack).kind]


def kinds_of(crack: Crack, side: str) -> list[str]:
    """Of the datasets that K on this side needs, its own first."""
    layout, sides = layout_of(crack), [side, *family_of(crack).sides(crack)]
    return list(dict.fromkeys(layout.form(crack, each).kind for each in sides))


def base_kinds_of(crack: Crack, side: str) -> list[str]:
    layout = LAYOUTS.get(family_of(crack).kind)
    return [base.kind] if layout and (base := layout.form(crack, side).base) else []
