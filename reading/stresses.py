"""The one reader of stress files."""

import inspect
import os
from numbers import Integral
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from weightfn.arrays import Fields
from weightfn.cracks.site import Site
from weightfn.errors import InputError, recorded_warnings
from weightfn.stresses.term import Term
from weightfn.units import checked_unit

from .results.model import Wanted
from .results.reader import Opened, opened, reader_of, result_stress, table_stress
from .results.sites import MOST_SITES, FoundSite, SiteFinder, Sought, skin_of
from .tables.columns import Columns
from .tables.file_units import KNOWN
from .tables.geometry import Geometry
from .tables.numeric import naming, read_columns
from .tables.reader import Placing, table_of
from .tables.repeats import RowChoice
from .tables.rows import Source

NO_SURFACE = "a table has no cells, and so no surface to find a site on"


def _refuse(options: Fields, why: str) -> None:
    for name in (name for name, value in options.items() if value is not None and value is not False):
        raise InputError(f"--{name.replace('_', '-')} ({name}=) {why}; leave it out")


def _is_a_whole_model(columns: Columns) -> bool:
    """Nodes that fill a volume, with several components. Only a site can say which stress is wanted."""
    geometry = Geometry(columns)
    return len(geometry.axes) == 3 and len(columns.with_role("stress")) >= 6 and len(geometry.directions) == 3


def _working(units: tuple[str, str]) -> dict[str, str]:
    if isinstance(units, str) or len(units) != 2:
        raise InputError(f"units = {units!r} must be a length and a stress, such as ('mm', 'MPa')")
    return {kind: checked_unit(unit, KNOWN[kind], "units") for kind, unit in zip(KNOWN, units)}


def _place(site: Any, at: Any, into: Any, normal: Any) -> Site | Sought | None:
    if site is not None:
        _refuse({"at": at, "into": into, "normal": normal}, "does not go with --site (site=)")
        if isinstance(site, Site):
            return site
        if isinstance(site, bool) or not isinstance(site, Integral) or not 1 <= int(site) <= MOST_SITES:
            raise InputError(
                f"site = {site!r} must be a Site(at, into, normal), or a peak's number from 1 to {MOST_SITES}"
            )
        return Sought(int(site))
    if at is None and (into is not None or normal is not None):
        raise InputError("a site needs --at (at=) too")
    if into is not None and normal is not None:
        return Site(at, into, normal)
    return None if at is None else Sought(None, at, into, normal)


def opened_result(
    path: Source,
    *,
    units: tuple[str, str] = ("mm", "MPa"),
    length_unit: str | None = None,
    stress_unit: str | None = None,
    stress_scale: float | None = None,
    step: int | None = None,
    field: str | None = None,
    components: str | None = None,
    deck: str | os.PathLike[str] | None = None,
    site: Site | int | None = None,
    mirror_y: bool = False,
    **for_tables: Any,
) -> Opened:
    """It takes the arguments of `read_stress`. A half model has the peaks of the whole one."""
    wanted, given = Wanted(step, field, components, deck), {"length": length_unit, "stress": stress_unit}
    for name in for_tables.keys() - inspect.signature(read_stress).parameters.keys():
        raise TypeError(f"{name!r} is not an argument of read_stress")
    if not (reader := reader_of(path, wanted)):
        raise InputError(
            f"{NO_SURFACE}; give a result file, such as .frd or .vtu, or an Abaqus report with --deck"
        )
    _refuse(for_tables | {"site": site}, "does not apply to a search for sites")
    return opened(reader, Path(path), wanted, given, _working(units), stress_scale)


def find_sites(path: str | os.PathLike[str], count: int = 5, **reading: Any) -> list[FoundSite]:
    """The separate peaks of the stress within a 3D result's surface, highest first; at most `count` of them.

    `reading` takes the arguments of `read_stress`, such as `step`.
    """
    with naming(path):
        model = opened_result(path, **reading)
        return SiteFinder(skin_of(model.result, model.stress_factor), model.length_factor).peaks(count)


def read_stress(
    path: Source,
    *,
    units: tuple[str, str] = ("mm", "MPa"),
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    stress_column: str | int | None = None,
    length_unit: str | None = None,
    stress_unit: str | None = None,
    decimal: str | None = None,
    table: int | str | None = None,
    extend: str | None = None,
    mirror_y: bool = False,
    origin: float | None = None,
    y_origin: float | None = None,
    flip: bool = False,
    depth_scale: float | None = None,
    stress_scale: float | None = None,
    rows: RowChoice = None,
    along: str | None = None,
    site: Site | int | None = None,
    at: ArrayLike | None = None,
    into: ArrayLike | None = None,
    normal: ArrayLike | None = None,
    step: int | None = None,
    field: str | None = None,
    components: str | None = None,
    deck: str | os.PathLike[str] | None = None,
) -> Term:
    """A stress from a table or a 3D result, converted to `units`. A table may be an open file or a DataFrame.

    docs/stress-files.md and docs/results.md explain each argument. The result's `source` says how the file
    was read. An ambiguous file raises an error that names the argument to give.
    """
    working, place = _working(units), _place(site, at, into, normal)
    placing = Placing(origin, y_origin, flip, depth_scale, stress_scale, along)
    wanted, given = Wanted(step, field, components, deck), {"length": length_unit, "stress": stress_unit}
    by_hand = (
        {"x_column": x_column, "y_column": y_column, "extend": extend}
        | vars(placing)
        | {"stress_scale": None}
    )
    how = {"stress_scale": stress_scale, "mirror_y": mirror_y, "stress_column": stress_column}

    def read() -> Term:
        if reader := reader_of(path, wanted):
            for_tables = {"stress_column": stress_column, "decimal": decimal, "table": table, "rows": rows}
            _refuse(by_hand | for_tables, "does not apply to a 3D result, which a site places")
            model = opened(reader, Path(path), wanted, given, working, stress_scale)
            return result_stress(model, Path(path), place, mirror_y)
        if isinstance(place, Sought):
            raise InputError(
                f"{NO_SURFACE}; give --at, --into and --normal in full (site=Site(at, into, normal))"
            )
        columns = read_columns(path, table=table, decimal=decimal, rows=rows)
        _refuse({"step": step}, "applies to a 3D result, where a table has --rows and --table")
        is_bare_report = "Field Output" in columns.title and not columns.with_role("x", "y", "z")
        if is_bare_report and (place or x_column is None):
            raise InputError(
                "it is an Abaqus report with no coordinates; give its input deck with --deck (deck=)"
            )
        if place or (x_column is None and _is_a_whole_model(columns)):
            _refuse(by_hand, "does not apply to nodes that a site places")
            return table_stress(columns, wanted, place, given, working, **how)
        _refuse({"field": field, "components": components}, "applies to a 3D result at a site")
        return table_of(
            columns, (x_column, y_column, stress_column), placing, given, working, extend, mirror_y
        )

    with naming(path), recorded_warnings() as told:
        stress = read()
    stress.doubts = tuple(told)
    return stress
