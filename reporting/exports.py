"""Tables of influence coefficients and of beta, for other programs."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weightfn.arrays import Fields
from weightfn.cracks import (
    BoreCrack,
    CornerCrack,
    Crack,
    CylinderCrack,
    EmbeddedCrack,
    EmbeddedCylinderCrack,
    HoleCracks,
    SurfaceCrack,
    ThroughWallCrack,
    WeldToeCrack,
)
from weightfn.cracks.base import EllipticalCrack, PipeCrack
from weightfn.cracks.front import front_points
from weightfn.errors import InputError, InputWarning, OutOfRangeError, warn
from weightfn.methods.kou2020 import shape_factor

from .magnification import magnification
from .sources import Sources
from .tabular import Cell, csv_lines

Values = Sequence[float]
Progress = Callable[[range], Iterable[int]]
INFLUENCE_POWERS = 5
HOLE_LOADS = ("membrane", "bending", "bearing")
WALL_LOADS = ("membrane", "bending", "global_bending")
POINTS_AT_ONCE = 256
# Stands for a vanishing crack, where the body needs finite sizes.
TINY = 1e-7
_ASPECTS = [0.2, 0.4, 0.6, 0.8, 1.0, 2.0]
_DEPTHS = [n / 10 for n in range(9)]


def _over(size: float, ratio: float, name: str) -> float:
    if not 0 <= ratio < math.inf:
        raise InputError(f"{name} = {ratio:g} must be finite and positive")
    return size / ratio if ratio else math.inf


def _plate(kind: type, lengths: int) -> Callable[..., Crack]:
    def crack(a_over_c: float, a_over_t: float, length_over_width: float) -> Crack:
        c = _over(1, a_over_c, "a/c")
        return kind(1, c, _over(1, a_over_t, "a/t"), _over(lengths * c, length_over_width, "length/width"))

    return crack


def _cylinder(
    a_over_c: float, a_over_t: float, t_over_inner_radius: float, direction: str, surface: str
) -> Crack | None:
    c, thickness = _over(1, a_over_c, "a/c"), _over(1, a_over_t or TINY, "a/t")
    radius = _over(thickness, t_over_inner_radius, "t/inner radius")
    if direction == "circumferential" and math.inf > c > math.pi / 2 * (
        radius + thickness * (surface == "outer")
    ):
        warn("cracks with a half angle above 90 degrees are left out", InputWarning)
        return None
    return CylinderCrack(1, c, thickness, radius, direction, surface)


def _embedded(a_over_c: float, a_over_depth: float, depth_over_t: float) -> EmbeddedCrack:
    depth = _over(1, a_over_depth or TINY, "a/depth")
    return EmbeddedCrack(1, _over(1, a_over_c, "a/c"), _over(depth, depth_over_t, "depth/t"), depth)


def _severs(direction: str, c: float, radius: float) -> bool:
    if severs := direction == "circumferential" and c >= math.pi * radius:
        warn("cracks that are longer than their pipe is round are left out", InputWarning)
    return severs


def _cylinder_embedded(
    a_over_c: float,
    a_over_depth: float,
    depth_over_t: float,
    t_over_inner_radius: float,
    direction: str,
    surface: str,
) -> Crack | None:
    """The depth is below the surface that is named, and c is taken on that surface."""
    if 0 < depth_over_t <= 1 and depth_over_t * (1 + a_over_depth) >= 1:
        warn(
            "cracks that reach the other surface are left out, as depth is below the named one", InputWarning
        )
        return None
    if a_over_c == 0:
        warn("a/c = 0 is left out, as a buried crack in a pipe has ends; 1e-6 stands for it", InputWarning)
        return None
    flat = _embedded(a_over_c, a_over_depth, depth_over_t or TINY)
    radius = _over(flat.thickness, t_over_inner_radius, "t/inner radius")
    if _severs(direction, flat.c, radius + flat.thickness * (surface == "outer")):
        return None
    return EmbeddedCylinderCrack(1, flat.c, flat.thickness, flat.depth, radius, direction, surface)


def _through_wall(c_over_t: float, t_over_inner_radius: float, direction: str) -> Crack | None:
    radius = _over(1, t_over_inner_radius, "t/inner radius")
    return None if _severs(direction, c_over_t, radius) else ThroughWallCrack(c_over_t, 1, radius, direction)


def _toe(a_over_c: float, a_over_t: float, footprint_over_t: float, angle: float) -> Crack:
    """a/c = 0 is the long crack."""
    thickness = _over(1, a_over_t, "a/t")
    return WeldToeCrack(1, _over(1, a_over_c, "a/c"), thickness, footprint_over_t * thickness, angle)


Row = list[Cell]


def _along_front(crack: EllipticalCrack, phi: Values, sources: Sources) -> Iterator[Row]:
    """The stress S (x/a)^n gives K = S G_n sqrt(pi a / Q). An embedded crack's x runs from its centre."""
    q = float(shape_factor(crack.a / crack.c))
    for front in front_points(crack, phi).in_parts(POINTS_AT_ONCE):
        weights = sources.weights(crack, front.at)
        powers = np.vander(weights.x - getattr(crack, "depth", 0), INFLUENCE_POWERS, increasing=True)
        g = weights.matrix @ powers * math.sqrt(q / math.pi)
        yield from ([angle, *values, q] for angle, values in zip(front.at, g))


def _where_covered(rows: Callable[[Any, Values, Sources], Iterator[Row]]) -> Callable[..., Iterator[Row]]:
    """For a body whose ranges are no box, so that a table's corners may lie beyond them."""

    def covered(crack: Crack, phi: Values, sources: Sources) -> Iterator[Row]:
        try:
            yield from rows(crack, phi, sources)
        except OutOfRangeError:
            warn(
                "cracks beyond the dataset's ranges are left out; `weightfn datasets` lists those",
                InputWarning,
            )

    return covered


def _at_faces(crack: PipeCrack, phi: Values, sources: Sources) -> Iterator[Row]:
    """Each nominal load S gives K = S G sqrt(pi c)."""
    weights = sources.weights(crack)
    loads = WALL_LOADS if crack.direction == "circumferential" else WALL_LOADS[:2]
    k = [weights.sif(sources.unit_load(crack, load)) for load in loads]
    g = np.pad(np.transpose(k), ((0, 0), (0, len(WALL_LOADS) - len(loads)))) / math.sqrt(math.pi * crack.c)
    yield from ([face, *values] for face, values in zip(("inner", "outer"), g))


def _magnifications(crack: EllipticalCrack, phi: Values, sources: Sources) -> Iterator[Row]:
    """Each nominal load gives Mk times the K that it gives in the plain plate."""
    for front in front_points(crack, phi).in_parts(POINTS_AT_ONCE):
        weights, loads = (
            sources.weights(crack, front.at),
            [sources.unit_load(crack, n) for n in WALL_LOADS[:2]],
        )
        k = np.array([weights.sif(load) for load in loads])
        mk, datasets = magnification(crack, loads, front, k, sources.data)
        sources.note(*datasets)
        shapes = k / math.sqrt(math.pi * crack.a)
        yield from ([angle, *values] for angle, values in zip(front.at, np.vstack([mk, shapes]).T))


@dataclass(frozen=True)
class Influence:
    crack: Callable[
        ..., Crack | None
    ]  # from the keys, with a = 1 if it has one; None if there is no such crack
    keys: dict[str, list[Any]]  # with their defaults
    angles: list[float] = field(default_factory=lambda: [2.5, 15, 30, 45, 60, 75, 90])
    rows: Callable[[Any, Values, Sources], Iterator[Row]] = _along_front
    columns: tuple[str, ...] = ("phi_deg", *(f"G{n}" for n in range(INFLUENCE_POWERS)), "Q")


_PLATE_KEYS: dict[str, list[Any]] = {"a_over_c": _ASPECTS, "a_over_t": _DEPTHS, "length_over_width": [0.0]}
_TOE_KEYS: dict[str, list[Any]] = {
    "a_over_c": [0.0, 0.1, 0.2, 0.4, 0.7, 1.0],
    "a_over_t": [0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9],
    "footprint_over_t": [0.5, 1.25, 2.0, 2.75],
    "angle": [30.0, 45.0, 60.0],
}
MK = Influence(
    _toe,
    _TOE_KEYS,
    [2.5, 90],
    _magnifications,
    ("phi_deg", "Mk_membrane", "Mk_bending", "Y_membrane", "Y_bending"),
)
INFLUENCE = {
    "surface": Influence(_plate(SurfaceCrack, 2), _PLATE_KEYS),
    "corner": Influence(_plate(CornerCrack, 1), _PLATE_KEYS, [2.5, 15, 30, 45, 60, 75, 87.5]),
    "cylinder": Influence(
        _cylinder,
        {
            "a_over_c": _ASPECTS,
            "a_over_t": _DEPTHS[::2],
            "t_over_inner_radius": [0.0, 0.01, 0.05, 0.1, 0.2, 0.5, 1.0],
            "direction": ["axial", "circumferential"],
            "surface": ["inner", "outer"],
        },
    ),
    "embedded": Influence(
        _embedded,
        {"a_over_c": _ASPECTS, "a_over_depth": [*_DEPTHS[::2], 0.9], "depth_over_t": [0.0, 0.1, 0.25, 0.5]},
        [-90, -45, 0, 45, 90],
    ),
    "cylinder-embedded": Influence(
        _cylinder_embedded,
        {
            "a_over_c": _ASPECTS,
            "a_over_depth": [0.2, 0.4, 0.6, 0.8, 0.9],
            "depth_over_t": [0.1, 0.25, 0.5],
            "t_over_inner_radius": [0.0, 0.05, 0.2, 0.5],
            "direction": ["axial", "circumferential"],
            "surface": ["inner", "outer"],
        },
        [-90, -45, 0, 45, 90],
        _where_covered(_along_front),
    ),
    "through-wall": Influence(
        _through_wall,
        {
            "c_over_t": [0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50],
            "t_over_inner_radius": [0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5],
            "direction": ["axial", "circumferential"],
        },
        [],
        _where_covered(_at_faces),
        ("face", *(f"G_{load}" for load in WALL_LOADS)),
    ),
    "toe": Influence(_toe, _TOE_KEYS),
}


def _every(keys: Fields, progress: Progress) -> Iterator[tuple[Any, ...]]:
    count = math.prod(map(len, keys.values()))
    return (values for _, values in zip(progress(range(count)), itertools.product(*keys.values())))


def influence_table(
    body: Influence, keys: Fields, phi: Values, sources: Sources, progress: Progress
) -> Iterator[str]:
    def rows() -> Iterator[Row]:
        for values in _every(keys, progress):
            crack = body.crack(*values)
            for row in body.rows(crack, phi, sources) if crack else []:
                yield [*values[:2], *row, *values[2:]]

    first, second, *rest = keys
    return csv_lines([first, second, *body.columns, *rest], rows())


def hole_table(
    keys: Fields, corner: bool, count: int, phi: Values, sources: Sources, progress: Progress
) -> Iterator[str]:
    """Each remote load S gives K = beta S sqrt(pi a)."""

    def rows() -> Iterator[list[Cell]]:
        for values in _every(keys, progress):
            aspect, depth, radius, narrowness = values
            one = BoreCrack(depth, _over(depth, aspect, "a/c"), 0 if corner else 0.5)
            width = _over(radius, narrowness, "radius/width")
            if one.c > min(3 * radius, 0.6 * (width / 2 - radius)) * (1 + 1e-9):
                warn("cracks with c above 3 radii, or above 0.6 of the ligament, are left out", InputWarning)
                continue
            hole = HoleCracks(radius, 1, one, one if count == 2 else None, width)
            for front in front_points(hole, phi, side="right").in_parts(POINTS_AT_ONCE):
                weights = sources.weights(hole, front.at, side="right", method="full")
                k = [weights.sif(sources.unit_load(hole, load)) for load in HOLE_LOADS]
                betas = np.transpose(k) / math.sqrt(math.pi * depth)
                yield from ([*values, count, angle, *beta] for angle, beta in zip(front.at, betas))

    return csv_lines([*keys, "cracks", "phi_deg", *(f"beta_{load}" for load in HOLE_LOADS)], rows())
