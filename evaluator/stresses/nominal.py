"""Loads as engineers state them, turned into the stress in the uncracked body."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array, Fields, Size, as_number
from ..catalogue import Dataset, Folder, dataset_of_kind
from ..cracks import SIDE_SIGN, Crack, SurfaceCrack, family_of
from ..cracks.base import PipeCrack
from ..cracks.family import Body
from ..cracks.many import CrackArray, columns_of
from ..cracks.weld_toe import WeldToeCrack, joint_ratios
from ..errors import InputError, OutOfRangeError
from ..numerics.interpolation import RANGE_SLACK
from ..numerics.quadrature import gauss
from .formula import Formula
from .hole_loads import OpenHole, hole_stress
from .load import Load
from .term import Pressure
from .weld_toe import ToeStress

# A polynomial of this degree follows an exponential, Lame's stress or a cosine over any crack to 1e-7.
SMOOTH = 10
Loads = dict[str, float]


def _shared(facts: Body) -> Fields:
    """A size that many cracks share is kept as one number, so that the stress serves any crack there."""
    return {
        name: float(fact[0]) if isinstance(fact, np.ndarray) and fact.min() == fact.max() else fact
        for name, fact in facts.items()
    }


def _sizes(crack: Crack, *names: str) -> dict[str, Size]:
    return _shared({name: getattr(crack, name) for name in names})


def _linear(x: Array, y: Array, level: float, bending: float, edge: float, **across: Size) -> Array:
    """`edge` is the x at which the bending stress is positive, over the size that it acts across."""
    return level + sum(bending * (1 - 2 * (x / size - edge)) for size in across.values()) + 0 * x


def _across(name: str, edge: float = 0.0) -> Callable[[Any, Loads, Any], Formula]:
    def build(crack: Crack, loads: Loads, data: Folder | Dataset) -> Formula:
        if loads["bending"] and np.isinf(getattr(crack, name)).any():
            raise InputError(
                f"bending needs a finite {name}, but {name} = inf; give the {name}, or use membrane"
            )
        constants = {
            "level": loads["membrane"] + loads["pressure"],
            "bending": loads["bending"],
            "edge": edge,
        }
        return Formula(_linear, _sizes(crack, name) if loads["bending"] else {}, constants, (1, 0))

    return build


def _graded(
    x: Array,
    y: Array,
    thickness: Array,
    modulus_ratio: Array,
    membrane: float,
    bending: float,
    pressure: float,
) -> Array:
    """The strain is linear, and the force and moment are those of the homogeneous plate."""
    depth, weights = gauss(24)
    stiffness = np.asarray(modulus_ratio)[..., None] ** depth * weights
    e0, e1, e2 = (stiffness @ (1 - 2 * depth) ** power for power in range(3))
    stretch, curve = membrane * e2 - bending / 3 * e1, bending / 3 * e0 - membrane * e1
    return pressure + modulus_ratio ** (x / thickness) * (stretch + curve * (1 - 2 * x / thickness)) / (
        e0 * e2 - e1**2
    )


def _surface(crack: SurfaceCrack, loads: Loads, data: Folder | Dataset) -> Formula:
    homogeneous = _across("thickness")(crack, loads, data)
    if np.all(crack.modulus_ratio == 1):
        return homogeneous
    if loads["membrane"] and np.any(np.isinf(crack.thickness) & (crack.modulus_ratio != 1)):
        raise InputError(
            "membrane on a graded plate needs a finite thickness, over which its force is shared"
        )
    constants = {name: loads[name] for name in ("membrane", "bending", "pressure")}
    return Formula(_graded, _sizes(crack, "thickness", "modulus_ratio"), constants, (SMOOTH, 0))


def _in_wall(
    x: Array, y: Array, thickness: Size, inner_radius: Size, loads: Loads, axial: bool, inner: bool, wet: bool
) -> Array:
    """The stress normal to a crack in a cylinder's wall, at the radius r between Ri and Ro.

    Pressure p with closed ends gives (Lamé, 1852)

        axial = p Ri^2 / (Ro^2 - Ri^2)        hoop = axial (1 + Ro^2 / r^2)

    and acts on the faces of a `wet` crack too. Beam bending S gives S (r / Ro) cos(angle around the axis).
    """
    # Radii are over Ro, so that a flat wall needs no case of its own.
    wall = thickness / (inner_radius + thickness)
    below_outside = 1 - x / thickness if inner else x / thickness
    r, bore = 1 - wall * below_outside, 1 - wall

    stress = loads["membrane"] + loads["bending"] * (1 - 2 * x / thickness)
    if pressure := loads["pressure"]:
        along_axis = pressure * bore**2 / (wall * (1 + bore))
        hoop = along_axis * (1 + 1 / r**2)
        stress += (hoop if axial else along_axis) + (pressure if wet else 0)
    if loads["global_bending"]:
        cracked_radius = inner_radius if inner else inner_radius + thickness
        stress += loads["global_bending"] * r * np.cos(y / cracked_radius)
    return stress


def _cylinder(crack: PipeCrack, loads: Loads, data: Folder | Dataset) -> Formula:
    axial = crack.direction == "axial"
    if axial and loads["global_bending"]:
        raise InputError("global_bending does not open an axial crack; it applies to a circumferential one")
    if loads["global_bending"] and np.isinf(crack.c).any():
        raise InputError(
            "global_bending varies around the cylinder, so a crack with c = inf cannot take it; give that "
            "stress as membrane instead, which puts its peak on the whole crack"
        )
    if loads["pressure"] and np.isinf(crack.inner_radius).any():
        raise InputError("pressure needs a finite inner_radius; for a flat wall, give its stress as membrane")
    degrees = (SMOOTH if axial and loads["pressure"] else 1, SMOOTH if loads["global_bending"] else 0)
    constants = {"loads": loads, "axial": axial, "inner": crack.surface == "inner"}
    constants["wet"] = family_of(crack).is_wetted(crack)
    return Formula(_in_wall, _sizes(crack, "thickness", "inner_radius"), constants, degrees)


def _require_plate(plate: Crack, loads: Loads, data: Folder | Dataset, crack: Crack) -> None:
    """Refuses a plate whose stress is not known as well as this crack needs it.

    Without bending, a through crack feels only the mean over the thickness. That moves by under 1.5% over
    the dataset's range of radius/t, and tends to the plane solution beyond both of its ends.
    """
    mean_only = family_of(crack).is_through and not loads["bending"]
    for side in SIDE_SIGN:
        OpenHole().require_plate(dataset_of_kind("hole_loads", data), plate, side, mean_only)


def _require_through(plate: Crack, loads: Loads, data: Folder | Dataset, crack: Crack) -> None:
    """A load that was made for a through crack was checked for through cracks alone."""
    if not family_of(crack).is_through:
        _require_plate(plate, loads, data, crack)


def _hole(crack: Crack, loads: Loads, data: Folder | Dataset) -> Formula:
    _require_plate(crack, loads, data, crack)
    constants: Fields = {name: loads[name] for name in ("membrane", "bending", "bearing")}
    constants["data"] = dataset_of_kind("hole_loads", data) if data else None
    return Formula(hole_stress, _sizes(crack, "radius", "thickness", "width", "offset"), constants)


def _toe(crack: WeldToeCrack, loads: Loads, data: Folder | Dataset) -> Formula:
    dataset = dataset_of_kind("toe", data)
    for axis, ratio in joint_ratios(crack).items():
        low, high = dataset.ranges[axis]
        if not np.all((ratio >= low * (1 - RANGE_SLACK)) & (ratio <= high * (1 + RANGE_SLACK))):
            raise OutOfRangeError(
                f"{axis} = {np.ravel(ratio)[np.argmax(np.abs(ratio - (low + high) / 2))]:g} is outside "
                f"{low:g}..{high:g} of {dataset}, so this joint has no nominal loads; widen the ranges in "
                "the file that `weightfn study toe` prints, generate it, and give that as --data (data=)"
            )
    sizes = _sizes(crack, "thickness", "footprint", "angle")
    return ToeStress.of(sizes, loads["membrane"], loads["bending"], loads["pressure"], dataset)


_PLATE_LOADS = ("membrane", "bending", "pressure")
# By family: the loads that it takes, and what builds their stress.
NOMINAL: dict[str, tuple[tuple[str, ...], Callable[[Any, Loads, Any], Formula]]] = {
    "surface": (_PLATE_LOADS, _surface),
    "toe": (_PLATE_LOADS, _toe),
    "corner": (_PLATE_LOADS, _across("thickness")),
    "embedded": (_PLATE_LOADS, _across("thickness")),
    "through": (_PLATE_LOADS, _across("width")),
    "edge": (_PLATE_LOADS, _across("width")),
    "centre": (_PLATE_LOADS, _across("width", -0.5)),
    "section": (("pressure",), _across("a")),
    "cylinder": ((*_PLATE_LOADS, "global_bending"), _cylinder),
    "cylinder-embedded": ((*_PLATE_LOADS, "global_bending"), _cylinder),
    "through-wall": ((*_PLATE_LOADS, "global_bending"), _cylinder),
    "hole": (("membrane", "bending", "bearing"), _hole),
    "hole-through": (("membrane", "bending", "bearing"), _hole),
    "bar": (_PLATE_LOADS, _across("diameter")),
    "part": (("pressure",), _across("a")),
}


def _formula(loads: Loads, data: Folder | Dataset, crack: Crack) -> Formula:
    family = family_of(crack).name
    taken, build = NOMINAL[family]
    for name in (name for name, value in loads.items() if value and name not in taken):
        raise InputError(f"{name} does not apply to this {family} crack, which takes {', '.join(taken)}")
    return build(crack, loads, data)


def nominal_stress(
    crack: Crack,
    *,
    membrane: float = 0.0,
    bending: float = 0.0,
    pressure: float = 0.0,
    bearing: float = 0.0,
    global_bending: float = 0.0,
    data: Folder | Dataset = None,
) -> Load:
    """The stress(x, y) that these loads give in the crack's body. docs/stresses.md defines each one.

    It depends on the body and not on the crack's size, so one serves a whole growth loop.
    At a weld toe the plate is wide. In bending, one that is ten thicknesses wide has up to 9% more K.
    """
    body = columns_of(crack) if isinstance(crack, CrackArray) else crack
    given = {"membrane": membrane, "bending": bending, "pressure": pressure, "bearing": bearing}
    loads = {
        name: as_number(name, value) for name, value in (given | {"global_bending": global_bending}).items()
    }
    for name in (name for name, value in loads.items() if not math.isfinite(value)):
        raise InputError(f"{name} = {loads[name]} must be finite")
    family = family_of(body)
    data = Path(data).absolute() if isinstance(data, str | Path) else data
    remade = partial(_formula, loads, data)
    formula = remade(body)
    told = " and ".join(f"{name.replace('_', ' ')} {value:g}" for name, value in loads.items() if value)
    datasets = tuple(dataset_of_kind(kind, data) for kind in family.load_datasets)
    served = partial(_require_through, body, loads, data) if family.is_through and datasets else None
    fluid = Pressure(
        inside=loads["pressure"] * family.is_pipe,
        on_faces=loads["pressure"] * family.is_wetted(body),
        is_all=not any(value for name, value in loads.items() if name != "pressure"),
    )
    stated, made_for = [value for value in loads.values() if value], _shared(family.body(body))
    magnitude = stated[0] if len(stated) == 1 else None
    return Load(formula, remade, made_for, told or "no load", datasets, served, fluid, magnitude)
