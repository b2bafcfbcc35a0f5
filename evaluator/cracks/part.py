"""Elliptical cracks whose face a solid clips: in a part of the user's own, and in a round bar."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..arrays import Array, Size
from ..errors import InputError
from ..numerics.clipped import ClippedEllipse
from ..numerics.outline import Outline
from .base import Crack, EllipticalCrack, Rule, choice, ligament, size
from .family import Family, Measures
from .front_shapes import Ellipse, FrontShape
from .many import CrackArray
from .polygons import polygon, signed_area
from .section import known_unit
from .site import Site
from .sketch import Sketch, sector
from .transition import Transition

# The share of its span that each end of a front keeps clear. In a plate, either is 2.5 degrees.
CLEAR_SHARES = {"surface": 1 / 72, "corner": 1 / 36, "embedded": 0.0}
# Of the polygon that stands for a crack's face; and the least a/c that `solve` meshes.
CORNERS, MOST_SLENDER = 96, 0.05


class PartShape(NamedTuple):
    """What a part's dataset says of its geometry."""

    outline: Outline
    unit: float  # the study's unit of length, in the crack's
    site: Site | None = None  # in the study's unit
    length_unit: str = ""  # the study's
    solid: str = ""  # in the crack's axes and the study's unit, as the study holds it
    reach: float = math.inf  # of the solid from the site, at most, in the study's unit


@dataclass(frozen=True)
class PartCrack(EllipticalCrack):
    """An ellipse about the site of your own 3D part. Its dataset holds the part.

    Lengths are in the unit of the part's study, unless `length_unit` names another.
    """

    part: str = choice("the name of the study that made the dataset")
    a: float = size("semi-axis along x, the site's `into`")
    c: float = size("semi-axis along y")
    length_unit: str | None = None
    _shape: PartShape | None = field(default=None, repr=False, compare=False, kw_only=True)

    def _rules(self) -> Iterator[Rule]:
        yield known_unit(self.length_unit)


@dataclass(frozen=True)
class RoundBarCrack(EllipticalCrack):
    """An ellipse about a point on the surface of a long round bar. The axis is at x = diameter / 2."""

    a: float = size("depth of the crack")
    c: float = size("the ellipse's other semi-axis, which is not half the length at the surface")
    diameter: float = size("of the bar")

    def _rules(self) -> Iterator[Rule]:
        yield ligament("a", self.a, "diameter", self.diameter)


@cache
def bar_outline() -> Outline:
    """Of unit diameter. Its points crowd toward the site, for the sake of small cracks."""
    half = np.append(np.geomspace(1e-7, 0.25, 380, endpoint=False), np.linspace(0.25, np.pi, 300)[:-1])
    turn = np.concatenate([[0], half, [np.pi], -half[::-1]])
    return Outline((np.column_stack([np.sin(turn / 2) ** 2, -np.sin(turn) / 2]),), True)


_clipped = lru_cache(maxsize=16)(ClippedEllipse)


def shape_of(crack: PartCrack | RoundBarCrack) -> PartShape:
    if isinstance(crack, RoundBarCrack):
        return PartShape(bar_outline(), crack.diameter)
    if crack._shape is None:
        raise InputError(f"the part '{crack.part}' is known only from its dataset; give its folder as data")
    return crack._shape


def clipped_face(crack: PartCrack | RoundBarCrack) -> ClippedEllipse:
    shape = shape_of(crack)
    return _clipped(shape.outline, crack.a, crack.c, shape.unit)


def _evenly_cornered(boundary: Array) -> Array:
    """The same polygon with CORNERS corners, so that those of many cracks make one array."""
    ring = np.vstack([boundary, boundary[:1]])[:: 1 if signed_area(boundary) > 0 else -1]
    along = np.append(0, np.cumsum(np.linalg.norm(np.diff(ring, axis=0) / np.ptp(ring, axis=0), axis=1)))
    even = np.linspace(0, along[-1], CORNERS, endpoint=False)
    return polygon(np.interp(even, along, ring[:, 0]), np.interp(even, along, ring[:, 1]))


class Part(Family):
    kind: ClassVar[type] = PartCrack
    name, methods, model = "part", ("part",), "part"
    ends_vary, solve_needs_data, depth_along = True, True, "a"
    noun, limit_load, is_square_to_surface = "a crack in the part", "net section", False
    measures: ClassVar[Measures] = {"depth": ("a", 1)}
    axes = (
        "x is the site's `into`, z its `normal`, and y = z cross x. The front is (a sin(phi), c cos(phi)).\n"
        "Make the dataset first: weightfn generate shaft --out out"
    )
    example = '--part shaft --a 2 --c 3 --data out --stress "200*(1 - x/10)"'

    def span(self, crack: PartCrack | RoundBarCrack, side: str) -> tuple[float, ...]:
        return clipped_face(crack).span_deg

    def margin(self, crack: PartCrack | RoundBarCrack) -> float:
        face = clipped_face(crack)
        return float(np.ptp(face.span_deg)) * CLEAR_SHARES[face.outline.kind]

    def faces(self, crack: PartCrack | RoundBarCrack) -> list[tuple[Array, Array]]:
        return [clipped_face(crack).boundary]

    def fronts(self, crack: PartCrack | RoundBarCrack) -> list[FrontShape]:
        face = clipped_face(crack)
        spans = {1: (90, 180) if face.mirrored else (0, 90), 2: (0, 180), 4: (-180, 180)}
        return [Ellipse(spans[face.quarters], is_symmetric=False, ends_vary=True)]

    def cross_section(self, cracks: Any) -> list[Array]:
        shape = shape_of(cracks)
        return [np.multiply.outer(shape.unit, ring) for ring in shape.outline.rings]

    def cracked_area(self, cracks: Any) -> list[Array]:
        if not np.ndim(cracks.a):
            return [_evenly_cornered(np.column_stack(clipped_face(cracks).boundary))]
        return [np.array([self.cracked_area(crack)[0] for crack in CrackArray(cracks)])]

    def transitions(self, cracks: PartCrack | RoundBarCrack, limit: str, side: str) -> list[Transition]:
        return []

    def ratios(self, cracks: Any) -> dict[str, Size]:
        return {"a": cracks.a / shape_of(cracks).unit, "a/c": cracks.a / cracks.c}

    def dataset_kind(self, crack: Any) -> str:
        return f"part:{crack.part}"

    def body_dataset(self, crack: EllipticalCrack) -> str | None:
        return self.dataset_kind(crack)

    def own_shape(self, crack: PartCrack) -> PartShape:
        return shape_of(crack)

    def wall_line(self, crack: PartCrack) -> tuple[float, float]:
        shape = shape_of(crack)
        y = 0.0 if shape.outline.quarters > 1 else 0.02 * self.outline(crack)[1].mean()
        (x0, y0), (x1, y1) = (shape.outline.sides * shape.unit).transpose(1, 2, 0)
        crossing = (y0 <= y) != (y1 <= y)
        x = (x0 + (y - y0) / np.where(crossing, y1 - y0, 1) * (x1 - x0))[crossing]
        return y, float(x[x > crack.a].min(initial=math.inf))

    def begins_at_surface(self, crack: Any) -> bool:
        return shape_of(crack).outline.on_boundary

    def can_be_meshed(self, crack: PartCrack | RoundBarCrack) -> bool:
        return (
            clipped_face(crack).obstacle() is None and MOST_SLENDER <= crack.a / crack.c <= 1 / MOST_SLENDER
        )

    def facts(self, crack: PartCrack | RoundBarCrack) -> dict[str, float]:
        face = clipped_face(crack)
        if not face.outline.on_boundary:
            return {}
        start, end = face.span_deg
        return {"phi_start_deg": start, "phi_end_deg": end, "surface_length": face.mouth_length}

    def reaches(self, cracks: Any) -> list[Array]:
        return [cracks.a, cracks.c]

    def depths(self, crack: PartCrack | RoundBarCrack) -> tuple[float, float]:
        shape = shape_of(crack)
        return shape.unit * shape.outline.depths[0], shape.unit * shape.outline.depths[1]

    def sketch(self) -> Sketch:
        y = np.linspace(-4, 4, 41)
        top = np.column_stack([y, 0.06 * y**2])
        crack = np.vstack([sector(2.2, 2.8, 11, 169)[:-1], top[7:34]])
        sizes = {"c": ((0, -0.6), (2.8, -0.6)), "a": ((-4.6, 0), (-4.6, 2.2))}
        return Sketch(
            [np.vstack([top, [(4, 3), (2.5, 4.6), (-4, 4.6)]])], [crack], sizes, [("90°", (0, 2.6))]
        )


class Bar(Part):
    kind, name = RoundBarCrack, "bar"
    solve_needs_data, depth_along = False, "diameter"
    noun, is_square_to_surface = "a crack in the bar", True
    axes = (
        "x is depth from the crack's point on the surface, and the bar's axis is at x = diameter / 2.\n"
        "On the front x = a sin(phi) and y = c cos(phi); it meets the surface short of 0 and 180 degrees."
    )
    example = "--a 4 --c 5 --diameter 20 --bending 100"

    def fronts(self, crack: PartCrack | RoundBarCrack) -> list[FrontShape]:
        return [Ellipse((0, 180), ends_vary=True)]

    def cross_section(self, cracks: RoundBarCrack) -> list[Array]:
        turn, step = np.linspace(0, 2 * np.pi, CORNERS, endpoint=False), 2 * np.pi / CORNERS
        radius = np.asarray(cracks.diameter)[..., None] / 2
        swollen = radius * math.sqrt(step / math.sin(step))  # so that the polygon has the circle's area
        return [polygon(radius - swollen * np.cos(turn), -swollen * np.sin(turn))]

    def cracked_area(self, cracks: RoundBarCrack) -> list[Array]:
        """The front meets the surface, x^2 + y^2 = D x, where (1 - c^2 / a^2) x^2 - D x + c^2 = 0."""
        a, c, diameter = (np.asarray(size)[..., None] for size in (cracks.a, cracks.c, cracks.diameter))
        x = 2 * c**2 / (diameter + np.sqrt(diameter**2 - 4 * (1 - (c / a) ** 2) * c**2))
        along = np.linspace(1, -1, CORNERS // 2)
        phi, turn = np.pi / 2 + np.arccos(x / a) * along, np.arccos(1 - 2 * x / diameter) * along
        front = polygon(a * np.sin(phi), c * np.cos(phi))
        mouth = polygon(diameter * (1 - np.cos(turn)) / 2, diameter * np.sin(turn) / 2)
        return [np.concatenate(np.broadcast_arrays(front, mouth), axis=-2)]

    def ratios(self, cracks: Any) -> dict[str, Size]:
        return {"a/diameter": cracks.a / cracks.diameter, "a/c": cracks.a / cracks.c}

    def dataset_kind(self, crack: RoundBarCrack) -> str:
        return "bar"

    def body_dataset(self, crack: EllipticalCrack) -> None:
        return None

    def opened_by(self, crack: Crack) -> str:
        return "axial"

    def wall_line(self, crack: Any) -> tuple[float, float]:
        return 0.0, crack.diameter

    def sketch(self) -> Sketch:
        x, y = clipped_face(RoundBarCrack(1.9, 2.6, 4.8)).boundary
        sizes = {
            "c": ((0, -0.6), (2.6, -0.6)),
            "a": ((-3.2, 0), (-3.2, 1.9)),
            "diameter": ((3.4, 0), (3.4, 4.8)),
        }
        return Sketch(
            [sector(2.4, 2.4, 0, 360, (0, 2.4))], [np.column_stack([y, x])], sizes, [("90°", (0, 2.3))]
        )
