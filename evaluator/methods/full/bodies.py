"""The bodies that have a full weight function."""

from typing import Any

from ...cracks import CornerCrack, CylinderCrack, EmbeddedCrack, HoleCracks, SurfaceCrack, family_of
from .cylinder import Pipe
from .embedded import Buried
from .form import Body
from .hole import Bore
from .plate import Bar, Plate

BODIES: dict[type, Body] = {
    SurfaceCrack: Plate(),
    CornerCrack: Bar(),
    HoleCracks: Bore(),
    CylinderCrack: Pipe(),
    EmbeddedCrack: Buried(),
}
FORMS = {form.kind: form for body in BODIES.values() for form in body.forms}


def body_of(crack: Any) -> Body:
    return BODIES[family_of(crack).kind]


def kinds_of(crack: Any, side: str) -> list[str]:
    """Of the datasets that K on this side needs, its own first."""
    body, sides = body_of(crack), [side, *getattr(crack, "sides", ())]
    return list(dict.fromkeys(body.form(crack, each).kind for each in sides))
