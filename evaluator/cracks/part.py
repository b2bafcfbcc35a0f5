"""Elliptical cracks whose face a solid clips: in a part of the user's own, and in a round bar."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ..arrays import Array
from ..errors import InputError
from ..numerics.clipped import ClippedEllipse
from ..numerics.outline import Outline
from .base import Crack, Rule, choice, ligament, size
from .family import Family
from .section import known_unit
from .site import Site
from .sketch import Sketch, sector

# The share of its span that each end of a front keeps clear. In a plate, either is 2.5 degrees.
CLEAR_SHARES = {"surface": 1 / 72, "corner": 1 / 36, "embedded": 0.0}


class PartShape(NamedTuple):
    """What a part's dataset says of its geometry."""

    outline: Outline
    unit: float  # the study's unit of length, in the crack's
    site: Site | None = None  # in the study's unit
    length_unit: str = ""  # the study's


@dataclass(frozen=True)
class PartCrack(Crack):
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
class RoundBarCrack(Crack):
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


class Part(Family):
    kind: ClassVar[type] = PartCrack
    name, methods, model = "part", ("part",), "part"
    ends_vary, solve_needs_data, depth_along = True, True, "a"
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
    axes = (
        "x is depth from the crack's point on the surface, and the bar's axis is at x = diameter / 2.\n"
        "On the front x = a sin(phi) and y = c cos(phi); it meets the surface short of 0 and 180 degrees."
    )
    example = "--a 4 --c 5 --diameter 20 --bending 100"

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
