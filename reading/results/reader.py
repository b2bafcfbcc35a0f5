"""From a result file, or a table of nodes, to its stress."""

import hashlib
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.cracks.site import Site
from weightfn.errors import InputError, InputWarning, MissingExtraError, warn
from weightfn.units import LENGTHS, STRESSES, checked_unit

from ..tables.columns import Columns
from ..tables.file_units import ASSUMED, KNOWN, require_bearable, units_of
from ..tables.repeats import require_one_state
from .abaqus.reader import read_report
from .ansys import read_rst
from .exodus import read_exodus
from .frd import read_frd
from .med import read_med
from .model import MAX_BYTES, Result, Wanted
from .node_table import columns_of, fills_a_volume, flat_source, joined, merged
from .sites import SiteFinder, Sought, skin_of
from .slab import Slab, Source
from .stress import ResultStress
from .tractions import doubts_of_order
from .vtk import read_vtk, read_vtu
from .xdmf import read_xdmf

Reader = Callable[[Path, Wanted], Result]
READERS: dict[str, Reader] = {
    ".frd": read_frd,
    ".vtu": read_vtu,
    ".vtk": read_vtk,
    ".rst": read_rst,
    **dict.fromkeys((".xdmf", ".xmf"), read_xdmf),
    **dict.fromkeys((".e", ".exo", ".ex2", ".exii", ".exodus", ".g"), read_exodus),
    **dict.fromkeys((".med", ".rmed"), read_med),
}
_NODES = "a table of the nodes with X, Y, Z and all six components of stress"
EXPORTS = {
    ".odb": "in Abaqus/CAE, use Report > Field Output for S at Unique Nodal, and give that report with "
    "--deck "
    "JOB.inp",
    **dict.fromkeys(
        (".op2", ".xdb", ".h3d", ".mph", ".cwr", ".sim", ".fil", ".t16"), f"export {_NODES}, or a .vtu"
    ),
    **dict.fromkeys(
        (".pvd", ".pvtu", ".vtm", ".case"), "open it in ParaView, apply Merge Blocks, and save one .vtu"
    ),
    ".inp": "it is a deck, which has no stress; give the result, with this as --deck if that is an Abaqus "
    "report",
    ".h5": "give the .xdmf file that goes with it",
}


def reader_of(path: object, wanted: Wanted) -> Reader | None:
    """None for a table."""
    if not isinstance(path, str | os.PathLike):
        return None
    suffix = Path(path).suffix.lower()
    if suffix in EXPORTS:
        raise InputError(f"{suffix} files are not read; {EXPORTS[suffix]}")
    if wanted.deck is not None and suffix in READERS:
        raise InputError("--deck (deck=) goes with an Abaqus field report only; leave it out")
    return read_report if wanted.deck is not None else READERS.get(suffix)


def _hashed(path: Path) -> tuple[str, str]:
    with path.open("rb") as file:
        return str(path), hashlib.file_digest(file, "sha256").hexdigest()


def _result(reader: Reader, path: Path, wanted: Wanted) -> Result:
    try:
        if not path.is_file():
            raise InputError(
                "it is not a regular file"
                if path.exists()
                else "it cannot be read: No such file or directory"
            )
        if not path.stat().st_size:
            raise InputError("it is empty; write it again")
        if path.stat().st_size > MAX_BYTES:
            raise InputError(
                f"it is larger than {MAX_BYTES / 1e9:g} GB, which is the limit; export a submodel"
            )
        with np.errstate(all="ignore"):
            result = reader(path, wanted)
    except (InputError, MissingExtraError):
        raise
    except MemoryError:
        raise InputError(
            "it is too large for the memory at hand, or it is damaged; export a submodel"
        ) from None
    except Exception as error:  # whatever a damaged file raises inside a parser
        cause = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(f"it is damaged or cut short ({cause}); write it again") from None
    if not result.blocks:
        raise InputError(
            "it has no solid cells; for a shell or a plane model, export a path through the wall"
        )
    if not np.isfinite(result.points).all():
        raise InputError("a node's coordinates are not finite; write it again")
    return result


class Opened(NamedTuple):
    result: Result
    unit: str  # of the file's lengths
    length_factor: float  # to the working units
    stress_factor: float
    source: str  # how it was read


def opened(
    reader: Reader,
    path: Path,
    wanted: Wanted,
    given: Fields,
    units: dict[str, str],
    scale: float | None,
) -> Opened:
    """`given` are the file's units, if the user has named them, and `units` the working ones."""
    own = {kind: checked_unit(given[kind] or units[kind], KNOWN[kind], f"{kind}_unit") for kind in KNOWN}
    result, scale = _result(reader, path, wanted), 1.0 if scale is None else scale
    values = (
        [result.stress]
        if result.stress is not None
        else [b.stress[:, 0] for b in result.blocks if b.stress is not None]
    )
    # A singular corner may hold anything, so it is the bulk of the stress that tells of its unit.
    sizes = np.concatenate([[0], *(np.abs(part[:: 1 + len(part) // 50_000]).max(axis=1) for part in values)])
    bulk = abs(scale) * float(np.quantile(sizes[np.isfinite(sizes)], 0.9))
    hows = {kind: ", as given" if given[kind] else ASSUMED for kind in KNOWN}
    notices = [*dict.fromkeys(wanted.notices), *doubts_of_order(result, wanted)]
    if result.stress_unit and result.stress_unit.lower() != own["stress"].lower():
        notices.append(
            f"it states its stress in {result.stress_unit!r}, but that is read as {own['stress']}"
            f"; if they differ, give the file's unit with --stress-unit (stress_unit=)"
        )
    require_bearable(notices, bulk, own["stress"], hows["stress"], units["length"])
    factors = (
        LENGTHS[own["length"]] / LENGTHS[units["length"]],
        scale * STRESSES[own["stress"]] / STRESSES[units["stress"]],
    )
    told = [
        *dict.fromkeys(result.told),
        f"lengths in {own['length']}{hows['length']}",
        f"stress in {own['stress']}{hows['stress']}",
    ]
    what = f"a result of {len(result.points):,} nodes with stress {_where_given(result)}"
    return Opened(result, own["length"], *factors, _described(path.name, what, told, scale, notices))


def result_stress(model: Opened, path: Path, site: Site | Sought | None, mirror_y: bool) -> ResultStress:
    result, unit, length_factor, stress_factor, source = model
    skin = skin_of(result, stress_factor, for_a_picture=not isinstance(site, Sought))
    found, how = None, ""
    if isinstance(site, Sought):
        how = f" (peak {site.number})" if site.number else " (on the surface)"
        found = SiteFinder(skin, length_factor).find(site, path.name)
        site = found.site
    stress = ResultStress(
        partial(_slab, result, length_factor, stress_factor),
        site,
        path.name,
        unit,
        length_factor,
        mirror_y,
        skin,
    )
    stress.source_files = tuple(_hashed(file) for file in dict.fromkeys([path, *result.other_files]))
    stress.source, stress.found = _at_its_site(source, stress) + how, found
    return stress


def _where_given(result: Result) -> str:
    if result.stress is not None:
        return "at its nodes"
    if any(len(block.rule.places) > 1 for block in result.blocks):
        return "at integration points, carried to the nodes"
    return "per cell, recovered at the nodes"


def _slab(result: Result, length_factor: float, stress_factor: float, site: Site) -> Source:
    return Slab(result, site, length_factor, stress_factor)


def _joined_nodes(
    points: Array, values: Array, length_factor: float, stress_factor: float, site: Site
) -> Source:
    if not fills_a_volume(points):
        return flat_source(points, values, site, length_factor, stress_factor)
    return Slab(joined(points, values, site, []), site, length_factor, stress_factor)


def _described(name: str, what: str, told: list[str], scale: float, notices: list[str]) -> str:
    for notice in notices:
        warn(f"{name}: {notice}", InputWarning)
    return f"{name}, {what}: {'; '.join(told + [f'stress scaled by {scale:g}'] * (scale != 1))}"


def _at_its_site(source: str, stress: ResultStress) -> str:
    where = f"site {stress.site}" if stress.site else "at the part's site"
    return f"{source}; {'mirrored in y; ' * stress._mirror_y}{where}"


def table_stress(
    columns: Columns,
    wanted: Wanted,
    site: Site | None,
    given: Fields,
    units: dict[str, str],
    **how: Any,
) -> ResultStress:
    place, parts = columns_of(columns, wanted, how["stress_column"])
    found = units_of(columns, dict.fromkeys(place, "length") | dict.fromkeys(parts, "stress"), given, units)
    unit, scale = found[place[0]][0], 1.0 if how["stress_scale"] is None else how["stress_scale"]
    points = np.column_stack([columns.values(i) * (LENGTHS[found[i][0]] / LENGTHS[unit]) for i in place])
    values = np.column_stack(
        [columns.values(i) * (STRESSES[found[i][0]] / STRESSES[units["stress"]]) for i in parts]
    )
    require_one_state(columns, [*place, parts[0]])
    points, values = merged(np.pad(points, ((0, 0), (0, 3 - len(place)))), values)
    require_bearable(
        columns.notices,
        abs(scale) * np.abs(columns.values(parts[0])).max(),
        *found[parts[0]],
        units["length"],
    )
    if len(parts) == 1:
        name = columns.names[parts[0]]
        if fills_a_volume(points) or name.instead:
            raise InputError(
                f"{name} alone does not give the stress normal to the crack; export all six components"
            )
        if site and name.axis and abs(site.axes[2, "xyz".index(name.axis)]) < 0.9998:
            raise InputError(f"{name} does not act along normal = {site.normal}; export all six components")
    factor = LENGTHS[unit] / LENGTHS[units["length"]]
    stress = ResultStress(
        partial(_joined_nodes, points, values, factor, scale),
        site,
        columns.file,
        unit,
        factor,
        how["mirror_y"],
    )
    stress.source_files = columns.files
    told = [
        f"{kind} from {', '.join(str(columns.names[i]) for i in own)} in {''.join(found[own[0]])}"
        for kind, own in (("coordinates", place), ("stress", parts))
    ]
    what = f"a table of {len(points):,} nodes"
    stress.source = _at_its_site(
        _described(columns.file, what, told + columns.remarks, scale, columns.notices), stress
    )
    return stress
