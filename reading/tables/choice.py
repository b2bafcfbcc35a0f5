"""Which columns of a table hold x, y and the stress."""

import re

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.stresses.placement import SITE
from weightfn.units import LENGTHS, STRESSES, unit_named

from .columns import Columns
from .geometry import Geometry, in_metres

_COORDINATES = ("depth", "distance", "arc", "radius", "diameter", "x", "y", "z")
_PATHS = ("arc", "distance")
# Exported coordinates are rounded, so one that stays within this share of the others' span is constant.
# So is one within the second share, if the others alone tell the points apart.
FLAT, WOBBLE = 1e-4, 0.01
# A global coordinate passes for depth only if it starts within this share of its span below the surface.
SURFACE_GAP = 0.1
# A path and a coordinate agree if they stay within this share of the path's length.
SAME_PATH = 0.005


def _bare_pair(columns: Columns) -> bool:
    """Two columns with no names are depth and stress, unless only the other order makes a profile."""
    if columns.has_header or len(columns.names) != 2:
        return False
    in_order = [
        (steps >= 0).all() or (steps <= 0).all() for steps in (np.diff(columns.values(i)) for i in (0, 1))
    ]
    return bool(in_order[0] or not in_order[1])


_MEANINGS = {
    "hoop": "opens an axial crack",
    "axial": "opens a circumferential crack",
    "radial": "opens neither",
}


def _among_stresses(columns: Columns, found: list[int], geometry: Geometry) -> int:
    names = columns.names
    possible = [
        i
        for i in found
        if not (geometry.is_a_model and names[i].axis) or geometry.can_be_normal(names[i].axis)
    ]
    if any(names[i].axis for i in found) and geometry.is_a_model and (geometry.is_slanted or not possible):
        raise InputError(
            f"its components are in the model's axes, and its points are slanted to those; {SITE}"
        )
    if len(possible) == 1:
        columns.remarks.append("that component alone is normal to the plane of the points")
        return possible[0]
    meanings = [
        f"{names[i]} is {names[i].component} stress, which {_MEANINGS[names[i].component]}"
        for i in found
        if names[i].component
    ]
    meanings += [
        f"{names[i]} opens a crack that is normal to {names[i].axis.upper()}"
        for i in possible
        if names[i].axis and geometry.is_a_model
    ]
    meanings += [
        f"{names[i]} acts along the points, and opens no crack that holds them"
        for i in found
        if i not in possible
    ]
    raise columns.ambiguous("; ".join(["several columns hold stresses", *meanings]), "stress")


def _tell_of_rivals(columns: Columns, stress: int, taken: list[int]) -> None:
    """A column that was passed over for its name, but whose values are those of another such stress."""
    own = columns.values(stress)
    for index in (
        i for i in columns.numeric if i not in (stress, *taken) and columns.names[i].role in ("", "other")
    ):
        name = columns.names[index]
        says_stress = unit_named(name.unit) in STRESSES or "stress" in name.words
        if name.instead or (name.unit and not says_stress) or (name.role and not says_stress):
            continue
        values = columns.raw(index)[columns.valid]
        if not np.isfinite(values).all() or not (np.ptp(values) and np.ptp(own)):
            continue
        is_alike = 0.3 < np.ptp(values) / np.ptp(own) < 3 and (
            says_stress or np.corrcoef(values, own)[0, 1] > 0.8
        )
        if is_alike:
            columns.notices.append(
                f"{columns.names[stress]} is taken as the stress, but {name} could be that too; choose with "
                "--stress-column (stress_column=)"
            )


def _stress_column(columns: Columns, taken: list[int], geometry: Geometry) -> int:
    names, found = columns.names, columns.with_role("stress")
    if (
        names[0].text.upper() == "X"
        and columns.block.sheet.separator == " "
        and not columns.with_role("y", "z")
    ):
        # An Abaqus XY report: every other column is a curve, whatever its name.
        found = [index for index in range(1, len(names)) if names[index].role != "other"]
    if not found and not columns.has_header and len(names) == 2 and (taken or _bare_pair(columns)):
        found = [1 - taken[0] if taken else 1]
    found = found or [
        i for i in columns.numeric if not names[i].role and re.search(r"\b(scf|kt)\b", names[i].words)
    ]
    normal = [index for index in found if index not in taken and not names[index].instead]
    if normal:
        chosen = normal[0] if len(normal) == 1 else _among_stresses(columns, normal, geometry)
        _tell_of_rivals(columns, chosen, taken)
        return chosen
    other = next((name for index, name in enumerate(names) if name.instead and index not in taken), None)
    if other:
        why = f"{other} is {other.instead}, not the stress normal to the crack plane; export that stress, or"
        raise columns.ambiguous(why, "stress", joint=" ")
    raise columns.ambiguous("no column is named as the stress", "stress")


def _require_normal(columns: Columns, stress: int, geometry: Geometry) -> None:
    """A crack holds the points, so a stress that acts along them does not open it."""
    name = columns.names[stress]
    if not name.axis or name.instead or geometry.can_be_normal(name.axis):
        return
    found = (
        f"{name} acts along {name.axis.upper()}, in which the points vary, so it is not normal to a crack "
        f"that holds them"
    )
    if len(geometry.axes) < 3 and not geometry.is_a_model:
        columns.notices.append(f"{found}; it is used, as x and y may be the crack's own axes")
        return
    normal = [
        n
        for n in columns.names
        if n.role == "stress" and n.axis and not n.instead and geometry.can_be_normal(n.axis)
    ]
    if normal and not geometry.is_slanted:
        raise InputError(f"{found}; use {' or '.join(f'--stress-column {n}' for n in normal)}")
    raise InputError(f"{found}; with all six components, {SITE}")


def _in_metres(columns: Columns, index: int) -> Array:
    return in_metres(columns, index, columns.with_role(*_COORDINATES))


def _is_a_profile(along: Array, stress: Array) -> bool:
    """Whether the stress is one curve against this coordinate, and not several side by side."""
    order = np.argsort(along, kind="stable")
    apart = np.count_nonzero(np.diff(along[order]) > WOBBLE * np.ptp(along) / len(along)) + 1
    return bool(apart > 0.7 * len(along) and np.abs(np.diff(stress[order])).sum() <= 5 * np.ptp(stress))


def _varying(columns: Columns, stress: int) -> list[int]:
    spans = {
        i: np.ptp(_in_metres(columns, i))
        for i in columns.with_role(*_COORDINATES)
        if i != stress and not columns.names[i].is_angle
    }
    varying = [index for index, span in spans.items() if span > FLAT * max(spans.values())]
    large = [index for index in varying if spans[index] > WOBBLE * max(spans.values())]
    axes = [index for index in large if columns.names[index].role in "xyz"]
    if large == varying or not (
        len(axes) > 1 or _is_a_profile(columns.values(large[0]), columns.values(stress))
    ):
        return varying
    wobbling = [index for index in varying if index not in large and columns.names[index].role in "xyz"]
    columns.remarks += [
        f"{columns.names[index]} hardly varies, and is taken as constant" for index in wobbling
    ]
    return [index for index in varying if index not in wobbling]


def _follows(columns: Columns, index: int, chosen: list[int]) -> bool:
    """Whether a coordinate is linear in the chosen ones, as on a slanted line or plane."""
    values = columns.values(index) - columns.values(index).mean()
    known = np.array([columns.values(i) - columns.values(i).mean() for i in chosen]).T
    rest = values - known @ np.linalg.lstsq(known, values)[0]
    return bool(np.abs(rest).max() <= 10 * FLAT * np.ptp(values))


def _require_same_path(columns: Columns, path: int, varying: list[int]) -> None:
    """A path may have been drawn from either face, or from outside the part."""
    names = columns.names
    beside = [i for i in varying if names[i].role in "xyz" and _follows(columns, i, [path])]
    if not beside or names[path].is_fraction(np.abs(columns.values(path)).max()):
        return
    along = _in_metres(columns, path)
    index = max(beside, key=lambda i: np.ptp(_in_metres(columns, i)))
    place, length = _in_metres(columns, index), np.ptp(along)
    both = f"{names[path]} and {names[index]}"
    if place[along.argmax()] < place[along.argmin()]:
        raise columns.ambiguous(f"{both} run opposite ways, so either could be the depth", "x")
    if abs(np.ptp(place) - length) > SAME_PATH * length:
        raise columns.ambiguous(f"{both} differ in length, so the path may slant through the wall", "x")
    if abs(shift := place.min() - along.min()) > SAME_PATH * length:
        start = f"{both} start at {columns.values(path).min():g} and {columns.values(index).min():g}"
        # A coordinate that lies far off, or is centred on the path, is the model's own and no depth.
        if abs(shift) < length and abs(shift + length / 2) > SAME_PATH * length:
            raise columns.ambiguous(f"{start}, so either could be the depth", "x")
        columns.notices.append(f"{start}; the path is taken to start on the cracked surface")


def _x_column(columns: Columns, varying: list[int], stress: int, placed: bool, geometry: Geometry) -> int:
    names = columns.names
    for role in ("depth", *_PATHS[::-1]):
        if len(found := [index for index in columns.with_role(role) if index != stress]) > 1:
            faces = [f"{names[i]} is from the {names[i].face} face" for i in found if names[i].face]
            either = (
                [f"{', and '.join(faces)}; a cylinder's crack takes either"]
                if len(faces) == len(found)
                else []
            )
            raise columns.ambiguous("; ".join(["several columns could be the depth", *either]), "x")
        if found and role in _PATHS and not placed:
            if np.nanmin(columns.raw(found[0])[columns.chosen]) < columns.values(found[0]).min():
                raise columns.ambiguous(
                    "the line starts outside the mesh, so its arc length is not the depth", "x"
                )
            _require_same_path(columns, found[0], varying)
        elif found and role in _PATHS and len(varying) > 1:
            raise columns.ambiguous("--origin and --flip could apply to the path or to a coordinate", "x")
        if found:
            return found[0]
    roles = sorted(names[index].role for index in varying)
    is_slanted_line = len(geometry.directions) == 1 and set(roles) <= set("xyz") and len(roles) > 1
    radial = [index for index in varying if names[index].means == "radius"]
    if len(radial) == 1 and (len(roles) == 1 or roles in (["radius", "z"], ["radius", "y"])):
        return radial[0]
    if (
        roles in (["x"], ["x", "y"], ["z"])
        or (roles == ["y"] and names[varying[0]].is_global)
        or is_slanted_line
    ):
        index = min(varying, key=lambda i: names[i].role)
        values = columns.values(index)
        if (
            (names[index].is_global or is_slanted_line)
            and not placed
            and not -FLAT <= values.min() / np.ptp(values) <= SURFACE_GAP
        ):
            why = (
                f"{names[index]} starts at {values.min():g}, so it may not be the depth; give its value "
                "at the "
            )
            raise columns.ambiguous(f"{why}cracked surface with --origin (origin=), or", "x", joint=" ")
        return index
    lengths = [i for i, name in enumerate(names) if not name.role and unit_named(name.unit) in LENGTHS]
    lengths = [index for index in lengths if not names[index].instead]
    if not varying and len(lengths) == 1:
        return lengths[0]
    if not columns.has_header and len(names) == 2:
        return 1 - stress
    axes = ("x", "y") if len(varying) > 1 else ("x",)
    raise columns.ambiguous("it is not clear which column is the depth x", *axes)


def choose(
    columns: Columns,
    x: str | int | None,
    y: str | int | None,
    stress: str | int | None,
    placed: bool,
    geometry: Geometry,
) -> list[int]:
    """The columns of x, of y if there is one, and of the stress. y = "none" asks for a profile.

    `placed` says that the user has told where the coordinate starts, or which way it runs.
    """
    profile, names = isinstance(y, str) and y.lower() == "none", columns.names
    wanted = {"x": x, "y": None if profile else y, "stress": stress}
    found = {
        axis: columns.named(name, f"--{axis}-column") for axis, name in wanted.items() if name is not None
    }
    by_path = bool(columns.with_role("depth", *_PATHS)) and (
        "x" not in found or found["x"] not in geometry.axes.values()
    )
    if len(geometry.axes) > 1 and not by_path and not profile and geometry.is_a_curve:
        raise InputError(
            "its points lie on a curve, and a crack's depth runs straight; export a straight path, or the "
            "nodes of the crack's plane"
        )
    if "stress" not in found:
        found["stress"] = _stress_column(columns, list(found.values()), geometry)
    elif (named := names[found["stress"]]).instead:
        columns.notices.append(
            f"{named} is {named.instead}, not the stress normal to the crack; it is used as asked"
        )
    _require_normal(columns, found["stress"], geometry)
    varying = _varying(columns, found["stress"])
    if "x" not in found:
        found["x"] = _x_column(
            columns, [i for i in varying if i != found.get("y")], found["stress"], placed, geometry
        )
    if len(set(found.values())) < len(found):
        raise columns.ambiguous("one column cannot play two parts", "x", "stress")
    chosen = [found[axis] for axis in ("x", "y") if axis in found]
    free = [] if profile else [i for i in varying if i not in chosen and not _follows(columns, i, chosen)]
    free = [index for index in free if names[index].role != "radius" or index in columns.with_unit(LENGTHS)]
    if names[chosen[0]].is_angle:
        raise InputError(f"{names[chosen[0]]} is an angle, and no depth; export a path through the wall")
    if (
        len(chosen) == 1
        and not profile
        and not _is_a_profile(columns.values(chosen[0]), columns.values(found["stress"]))
    ):
        angles = [
            i for i in columns.with_role("angle", "y") if names[i].is_angle and np.ptp(columns.values(i))
        ]
        chosen += angles[:1]
    if len(chosen) == len(free) == 1 and (
        names[free[0]].role == "y" or (names[chosen[0]].means == "radius" and names[free[0]].role == "z")
    ):
        chosen.append(free.pop())
    if free and len(chosen) == 2:
        raise InputError(
            f"{names[free[0]]} varies too; keep only the points in the crack's plane, or with all six "
            f"components, {SITE}"
        )
    if len(chosen) == 1 and not profile:
        unnamed = [i for i in columns.with_unit(LENGTHS) if not names[i].role and not names[i].instead]
        free += [
            i for i in unnamed if i not in (*chosen, found["stress"]) and not _follows(columns, i, chosen)
        ]
    if free:
        raise columns.ambiguous(f"{names[free[0]]} varies too: is it y? ('none' gives a profile)", "y")
    return [*chosen, found["stress"]]
