"""Reading and checking study files. docs/regenerating.md lists the keys."""

import math
import re
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np

from weightfn.arrays import Fields
from weightfn.catalogue import Dataset
from weightfn.errors import InputError
from weightfn.numerics.interpolation import spaced
from weightfn.reading.text import decode, read_bytes

from ..recipes import RECIPES
from ..recipes.base import STUDY_FORMAT, Setting, Study, grid_key, sample_settings
from ..recipes.designed import DesignedRecipe
from .builtin import study_path
from .keys import known_table
from .part import read_part
from .section import read_section

MAX_BYTES = 1_000_000
MAX_AXIS_POINTS, MAX_GRID_POINTS = 100, 100_000
QUICK_POINTS, QUICK_CRACKS, QUICK_SOLVES = 3, 3, 14
MAX_SOLVES = 5000
# The kinds whose study holds its own geometry, in a table of that name.
_DRAWN = {"section": read_section, "part": read_part}
_TOP = {
    "format_version": Setting(STUDY_FORMAT, 1, STUDY_FORMAT),
    "version": Setting("1.0.0"),
    "poisson": Setting(0.3, 0.0, 0.49),
    "mesh": Setting("standard", is_mesh=True),
}


_DESIGNED = {
    "design": {
        "tolerance": Setting(1.0, 0.01, 100.0),
        "max_solves": Setting(200, 3, MAX_SOLVES),
        "first_solves": Setting(0, 0, MAX_SOLVES),
        "coarse_share": Setting(0.0, 0.0, 0.95),
        "seed": Setting(0, 0, 2**32),
        "extends": Setting(False),
    },
    "validation": sample_settings(1),
}


def _chebyshev_points(axis: str, start: float, end: float, count: int) -> list[float]:
    """Chebyshev points of the coordinate in which the axis is interpolated."""
    inner = spaced(axis, start, end, (1 - np.cos(np.linspace(0, np.pi, count)[1:-1])) / 2)
    return [start, *(float(f"{value:.5g}") for value in inner), end]


def _axis(grid: Fields, axis: str, low: float, high: float) -> tuple[float, ...]:
    key, bounds = f"grid.{grid_key(axis)}", Setting(0.0, low, high)
    given = grid.get(grid_key(axis))
    if isinstance(given, dict):
        span = known_table(given, "", ("from", "to", "points"), f"{key}.")
        start, end = (bounds.checked(f"{key}.{name}", span.get(name)) for name in ("from", "to"))
        given = _chebyshev_points(
            axis, start, end, Setting(2, 2, MAX_AXIS_POINTS).checked(f"{key}.points", span.get("points"))
        )
    if not isinstance(given, list) or not 0 < len(given) <= MAX_AXIS_POINTS:
        raise InputError(f"'{key}' must be a list of 1 to {MAX_AXIS_POINTS} numbers, or {{from, to, points}}")
    nodes = tuple(bounds.checked(key, value) for value in given)
    if (np.diff(nodes) <= 0).any():
        raise InputError(f"'{key}' must increase, with no value twice")
    return nodes


def _range(ranges: Fields, axis: str, low: float, high: float) -> tuple[float, ...]:
    key, given = f"ranges.{grid_key(axis)}", ranges.get(grid_key(axis))
    if not isinstance(given, list) or len(given) != 2:
        raise InputError(f"'{key}' must be [lowest, highest]; equal ends fix the axis")
    start, end = (Setting(0.0, low, high).checked(key, value) for value in given)
    if start > end:
        raise InputError(f"'{key}' must give its lower end first")
    return start, end


def _is_designed(table: Fields, kind: str) -> bool:
    recipe, designed = RECIPES[kind], "ranges" in table or "design" in table
    if designed and "grid" in table:
        raise InputError("give either [grid], or [ranges] with [design], but not both")
    if designed and not isinstance(recipe, DesignedRecipe):
        raise InputError(f"kind '{kind}' follows a fixed layout, so it takes [grid] and not [ranges]")
    if "grid" in table and not recipe.takes_grid:
        raise InputError(
            f"kind '{kind}' takes [ranges] and [design], not [grid]; see `weightfn study --help`"
        )
    return designed or not recipe.takes_grid


def _settings(table: Fields, known: dict[str, Setting], path: str) -> Fields:
    return {
        key: setting.checked(path + key, table.get(key, setting.default)) for key, setting in known.items()
    }


def _quick(study: Study, table: Fields) -> Study:
    """The same ranges on fewer points, with the coarse mesh."""
    grid = {}
    for axis, nodes in study.grid.items():
        count = min(len(nodes), table.get(grid_key(axis), len(nodes)))
        grid[axis] = tuple(
            nodes[index] for index in np.linspace(0, len(nodes) - 1, count).round().astype(int)
        )
    sections = {name: dict(section) for name, section in study.sections.items()}
    for name, section in sections.items():
        if "cracks" in section:
            section.update(cracks=min(section["cracks"], table[f"{name}_cracks"]), mesh="coarse")
        if "max_solves" in section:
            section["max_solves"] = min(section["max_solves"], table["max_solves"])
    sections["validation"] |= dict.fromkeys(RECIPES[study.kind].validation_keys, 0)
    return replace(study, grid=grid, sections=sections, mesh="coarse", quick=True)


def parse_study(table: Fields, quick: bool = False, folder: Path | None = None) -> Study:
    """`folder` is where the files that it names lie."""
    kind = table.get("kind")
    if not isinstance(kind, str) or kind not in RECIPES:
        raise InputError(f"'kind' = {kind!r} must be one of {', '.join(RECIPES)}")
    recipe, designed = RECIPES[kind], _is_designed(table, kind)
    layout, read_axis, known_sections = (
        ("ranges", _range, _DESIGNED) if designed else ("grid", _axis, recipe.sections)
    )
    known_sections = {
        section: {
            key: replace(one, default=recipe.defaults.get(key, one.default)) for key, one in known.items()
        }
        for section, known in (known_sections | recipe.own_sections).items()
    }
    known_sections["validation"] |= recipe.validation_keys
    drawn = [kind] if kind in _DRAWN else []
    known_table(table, "", ["name", "kind", *_TOP, *drawn, layout, *known_sections, "quick"], "")
    name = table.get("name", kind)
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]{0,63}", name):
        raise InputError(
            f"'name' = {name!r} names a folder, so it takes letters, digits, '_', '-' and '.' only"
        )
    top = _settings(table, _TOP, "")
    given = known_table(table, layout, [grid_key(axis) for axis in recipe.axes], f"{layout}.")
    grid = {axis: read_axis(given, axis, *limits) for axis, limits in recipe.axes.items()}
    if math.prod(map(len, grid.values())) > MAX_GRID_POINTS:
        raise InputError(f"'grid' has more than {MAX_GRID_POINTS} points")
    sections = {
        key: _settings(known_table(table, key, known, f"{key}."), known, f"{key}.")
        for key, known in known_sections.items()
    }
    sections |= {key: _DRAWN[key](table, grid, folder) for key in drawn}
    study = Study(name, kind, top["version"], top["poisson"], top["mesh"], grid, sections)

    known = {grid_key(axis): Setting(QUICK_POINTS, 2, MAX_AXIS_POINTS) for axis in grid}
    if designed:
        known = {"max_solves": Setting(QUICK_SOLVES, 3, MAX_SOLVES)}
    known |= {
        f"{key}_cracks": replace(section["cracks"], default=max(QUICK_CRACKS, section["cracks"].low))
        for key, section in known_sections.items()
        if "cracks" in section
    }
    fewer = _settings(known_table(table, "quick", known, "quick."), known, "quick.")
    study = _quick(study, fewer) if quick else study
    recipe.require_sound(study)
    return study


def load_study(name: str | Path, quick: bool = False) -> Study:
    """`name` is that of a built-in study, or the path of a file."""
    path = study_path(str(name))
    try:
        return parse_study(tomllib.loads(decode(read_bytes(path, MAX_BYTES))), quick, path.parent)
    except (ValueError, RecursionError) as error:
        raise InputError(f"study {path.name}: {error}") from None


def study_of(manifest: Fields) -> Study:
    """The study that made a dataset."""
    return replace(parse_study(manifest["study"]), quick=manifest["quick"])


def restored_study(dataset: Dataset) -> Study:
    """With the geometries that its design chose."""
    study = study_of(dataset.manifest)
    return RECIPES[study.kind].restored(study, dataset)
