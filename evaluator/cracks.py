"""The crack families. Any consistent length unit serves; docs/conventions.md draws the axes."""

import math
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, TypeAlias

from .errors import InputError


def as_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, float | Real) or math.isnan(value):
        raise InputError(f"{name} = {value!r} is not a number")
    return float(value)


def _require_positive(crack: Any, *names: str, may_be_infinite: tuple[str, ...] = ()) -> None:
    for name in names or [field.name for field in fields(crack)]:
        value = as_number(name, getattr(crack, name))
        if value <= 0:
            raise InputError(f"{name} = {value:g} must be greater than 0")
        if value == math.inf and name not in may_be_infinite:
            raise InputError(f"{name} = inf must be finite")
        object.__setattr__(crack, name, value)


def _require_ligament(size_name: str, size: float, room_name: str, room: float) -> None:
    if size >= room:
        raise InputError(
            f"{size_name} = {size:g} must be less than {room_name} = {room:g}: the crack breaks through"
        )


@dataclass(frozen=True)
class SurfaceCrack:
    """A semi-ellipse of depth a and length 2c, centred in a plate. E = E0 modulus_ratio^(x/thickness)."""

    a: float
    c: float
    thickness: float
    width: float = math.inf
    modulus_ratio: float = 1.0

    def __post_init__(self) -> None:
        _require_positive(self, may_be_infinite=("thickness", "width"))
        _require_ligament("a", self.a, "thickness", self.thickness)
        _require_ligament("2c", 2 * self.c, "width", self.width)


@dataclass(frozen=True)
class CornerCrack:
    """A quarter-ellipse at the corner of a bar: a along the thickness, c along the width."""

    a: float
    c: float
    thickness: float
    width: float = math.inf

    def __post_init__(self) -> None:
        _require_positive(self, may_be_infinite=("thickness", "width"))
        _require_ligament("a", self.a, "thickness", self.thickness)
        _require_ligament("c", self.c, "width", self.width)


@dataclass(frozen=True)
class ThroughCrack:
    """A straight edge crack through a block: x in 0..width, y in 0..thickness, z in +-height/2."""

    a: float
    width: float
    thickness: float
    height: float

    def __post_init__(self) -> None:
        _require_positive(self)
        _require_ligament("a", self.a, "width", self.width)


@dataclass(frozen=True)
class BoreCrack:
    """One crack of `HoleCracks`: semi-axis a along the bore about x = centre, and c radially."""

    a: float
    c: float
    centre: float = 0.0

    def __post_init__(self) -> None:
        _require_positive(self, "a", "c")
        object.__setattr__(self, "centre", as_number("centre", self.centre))

    def x_range(self, thickness: float) -> tuple[float, float]:
        """The stretch of the bore that the crack cuts."""
        return max(self.centre - self.a, 0.0), min(self.centre + self.a, thickness)


@dataclass(frozen=True)
class HoleCracks:
    """A wide plate with an open hole, cracked on the right (y > 0), the left, or both."""

    radius: float
    thickness: float
    right: BoreCrack | None = None
    left: BoreCrack | None = None

    def __post_init__(self) -> None:
        _require_positive(self, "radius", "thickness")
        if not self.sides:
            raise InputError("HoleCracks needs a BoreCrack as right, as left, or both")
        for side, crack in self.sides.items():
            if not isinstance(crack, BoreCrack):
                raise InputError(f"{side} = {crack!r} must be a BoreCrack or None")
            if crack.centre in (0, self.thickness):
                _require_ligament(f"the {side} crack's a", crack.a, "thickness", self.thickness)
            elif not crack.a < crack.centre < self.thickness - crack.a:
                raise InputError(
                    f"the {side} crack spans x = {crack.centre - crack.a:g} to {crack.centre + crack.a:g} "
                    f"and breaks through a face of the plate (0 and thickness = {self.thickness:g}); "
                    "a corner crack has its centre at exactly 0 or thickness"
                )

    @property
    def sides(self) -> dict[str, BoreCrack]:
        both = {"right": self.right, "left": self.left}
        return {side: crack for side, crack in both.items() if crack is not None}


SIDE_SIGN = {"right": 1.0, "left": -1.0}


@dataclass(frozen=True)
class EdgeCrack:
    """A plane crack from x = 0 to a, in a long strip."""

    a: float
    width: float = math.inf

    def __post_init__(self) -> None:
        _require_positive(self, may_be_infinite=("width",))
        _require_ligament("a", self.a, "width", self.width)


@dataclass(frozen=True)
class CentreCrack:
    """A plane crack from x = -a to a, in the middle of a long strip."""

    a: float
    width: float = math.inf

    def __post_init__(self) -> None:
        _require_positive(self, may_be_infinite=("width",))
        _require_ligament("2a", 2 * self.a, "width", self.width)


Crack: TypeAlias = SurfaceCrack | CornerCrack | ThroughCrack | HoleCracks | EdgeCrack | CentreCrack
