"""The catalogue's body that a user's model resembles about a site, and the same crack in that body."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from .base import Crack, EllipticalCrack
from .cylinder import CylinderCrack
from .cylinder_embedded import EmbeddedCylinderCrack
from .embedded import EmbeddedCrack
from .hole import BoreCrack, HoleCracks
from .hole_through import HoleThroughCracks
from .part import RoundBarCrack
from .plate import CornerCrack, SurfaceCrack
from .strip import CentreCrack, EdgeCrack
from .through_wall import ThroughWallCrack

# A site is at an edge if it is within this share of the thickness or the width of it.
AT_AN_EDGE = 0.02


class Pipe(NamedTuple):
    inner_radius: float
    direction: str
    surface: str


class Hole(NamedTuple):
    radius: float
    thickness: float  # along the bore
    width: float
    offset: float


@dataclass(frozen=True)
class ModelBody:
    """In the site's axes. Its material runs from x = `top` to `bottom`, and from y = `left` to `right`."""

    top: float
    bottom: float
    left: float
    right: float
    way_through: float  # from x = 0, which differs from `bottom` where a circle is fitted to facets
    is_bar: bool = False
    pipe: Pipe | None = None
    hole: Hole | None = None  # whose axis is the site's x
    bore: Hole | None = None  # on whose bore the site lies, with y along it
    is_flat_along_z: bool = False  # False also where the model does not show it

    @property
    def is_corner(self) -> bool:
        near = AT_AN_EDGE * min(self.bottom, self.right - self.left)
        return not (self.is_bar or self.pipe) and min(-self.left, self.right) < near

    @property
    def widths(self) -> tuple[float, float]:
        """Of the two plates in which the site is central, and one edge is the model's."""
        return 2 * min(-self.left, self.right), 2 * max(-self.left, self.right)


def _in_the_bore(a: float, c: float, body: ModelBody, hole: Hole) -> HoleCracks:
    """The hole's x runs along the site's y, so the semi-axes change places."""
    return HoleCracks(right=BoreCrack(c, a, 0.0 if body.is_corner else body.widths[0] / 2), **hole._asdict())


def _at_the_surface(a: float, c: float, body: ModelBody, more: dict[str, float]) -> list[EllipticalCrack]:
    if body.is_bar:
        return [RoundBarCrack(a, c, body.bottom)]
    if body.pipe:
        return [CylinderCrack(a, c, body.bottom, *body.pipe)]
    if body.is_corner:
        return [CornerCrack(a, c, body.bottom, body.right - body.left)]
    widths = (math.inf,) if c == math.inf else body.widths
    return [SurfaceCrack(a, c, body.bottom, width, **more) for width in widths]


def usual_crack(body: ModelBody, share: float) -> tuple[Crack, Crack]:
    """A crack that takes this share of the room that it has: in the site's axes, and in its own body's."""
    half_width = body.right - body.left if body.is_corner else body.widths[0] / 2
    a = share * (body.bottom if body.is_bar or body.pipe else min(body.bottom, half_width))
    plain = _at_the_surface(a, a, body, {})[0]
    return plain, _in_the_bore(a, a, body, body.bore) if body.bore else plain


def same_crack_in(body: ModelBody, crack: Any) -> tuple[Any, list[Any]]:
    """The crack in the catalogue's body: one in the site's axes, and those whose K bound its own.

    The first bound is on the safe side, and a second is for the further edge. With no such crack, there are
    none. It raises an `InputError` if the crack does not fit into the body.
    """
    thickness, own_pipe = body.bottom, getattr(crack, "direction", "") == "axial"
    if own_pipe and not (body.pipe or body.is_bar or body.bore or body.is_flat_along_z):
        body = replace(body, pipe=Pipe(crack.inner_radius, crack.direction, crack.surface))
    bounds: list[Any] = []
    if isinstance(crack, SurfaceCrack | CornerCrack | CylinderCrack | RoundBarCrack):
        graded = {"modulus_ratio": crack.modulus_ratio} if isinstance(crack, SurfaceCrack) else {}
        bounds = _at_the_surface(crack.a, crack.c, body, graded)
        if body.bore and crack.c < math.inf:
            return bounds[0], [_in_the_bore(crack.a, crack.c, body, body.bore)]
    elif isinstance(crack, EmbeddedCrack | EmbeddedCylinderCrack) and not body.is_bar:
        sizes = crack.a, crack.c, thickness, crack.depth
        bounds = [EmbeddedCylinderCrack(*sizes, *body.pipe) if body.pipe else EmbeddedCrack(*sizes)]
    elif isinstance(crack, ThroughWallCrack) and body.pipe:
        bounds = [ThroughWallCrack(crack.c, thickness, *body.pipe)]
    elif isinstance(crack, ThroughWallCrack) and not body.is_bar:
        flat = replace(crack, thickness=thickness, inner_radius=math.inf)
        return flat, [CentreCrack(crack.c, width) for width in body.widths]
    elif isinstance(crack, HoleCracks | HoleThroughCracks) and body.hole:
        # A corner crack at the far face keeps its place there.
        is_alike = math.isclose(body.hole.thickness, crack.thickness, rel_tol=AT_AN_EDGE)
        radius, thickness, width, offset = body.hole
        thickness = crack.thickness if is_alike else thickness
        bounds = [replace(crack, radius=radius, thickness=thickness, width=width, offset=offset)]
    elif isinstance(crack, EdgeCrack) and not body.is_bar:
        pipe = body.pipe
        bounds = [
            CylinderCrack(crack.a, math.inf, thickness, *pipe) if pipe else EdgeCrack(crack.a, thickness)
        ]
    elif isinstance(crack, CentreCrack) and not (body.is_bar or body.pipe):
        bounds = [CentreCrack(crack.a, 2 * reach) for reach in sorted((-body.top, body.bottom))]
    return (bounds[0] if bounds else None), bounds
