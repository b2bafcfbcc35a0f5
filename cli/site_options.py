"""What a command takes from a site that it has found, and from a solid that has no dataset."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from weightfn.arrays import Fields
from weightfn.catalogue.parts import shape_in
from weightfn.cracks import FAMILIES
from weightfn.cracks.base import EllipticalCrack
from weightfn.cracks.options import option_fields
from weightfn.cracks.part import PartShape
from weightfn.cracks.site import Site
from weightfn.errors import InputError, InputWarning, warn
from weightfn.extras import require

from .options import UNITS, Units, flag

SITE_KEYS = ("site", "at", "into", "normal")
# The options of a body that may be left out, where a site that was found gives them.
FROM_A_SITE = ("thickness", "diameter", "inner_radius", "direction", "surface", "radius", "part")


def _is_sought(reading: Fields) -> bool:
    return "site" in reading or ("at" in reading and not {"into", "normal"} <= set(reading))


def _read(path: Path, reading: Fields, units: Units) -> Any:
    from weightfn.reading import read_stress  # it takes a tenth of a second to load

    return read_stress(path, units=(units.length, units.stress), **reading)


def site_on_solid(solid: Path, result: Path | None, reading: Fields, units: Units) -> Fields:
    """The keys of a study's [part], in the working unit. `reading` holds the site's options too."""
    from weightfn.units import LENGTHS, checked_unit

    given = {key: reading[key] for key in SITE_KEYS if key in reading}
    if result and ("site" in given or ("at" in given and "normal" not in given)):
        stress, part = _read(result, reading, units), require("weightfn.pipeline.studies.part", "generate")
        site, source = stress.site, part.part_source({"file": solid.name}, units.length, solid.parent)
        at, size = np.multiply(site.at, stress._factor), 0.1 * stress.found.thickness
        span = np.ptp(stress._skin.points, axis=0) * stress._factor
        own = part.on_the_surface(solid.name, source, at, site.normal, size, site.axes[0], span)
        return {key: list(vector) for key, vector in zip(SITE_KEYS[1:], (own.at, own.into, own.normal))}
    if "site" in given:
        raise InputError("--site numbers the peaks of a 3D result; give that with --stress-file")
    if not {"at", "normal"} <= set(given):
        raise InputError(
            f"{solid.name}: say where the crack lies with --at and --normal, and --into if it is not at the "
            "surface; or with --stress-file RESULT --site 1"
        )
    unit = (
        checked_unit(reading.get("length_unit") or units.length, LENGTHS, "--length-unit")
        if result
        else units.length
    )
    return given | {"at": [value * LENGTHS[unit] / LENGTHS[units.length] for value in given["at"]]}


def _files(options: argparse.Namespace) -> list[Any]:
    return [given for given in options.given_stresses if given.option == "stress_file"]


def take_solid(options: argparse.Namespace, cracks: list[EllipticalCrack]) -> PartShape:
    """The shape of `--solid`. Its site places every result, so the site's options are taken from them."""
    from weightfn.reading.results.model import Wanted
    from weightfn.reading.results.reader import reader_of

    units, early, files = UNITS[options.units], options.early_reading, _files(options)
    placing = [given for given in files if set(SITE_KEYS) & set(given.reading)]
    if len(placing) > 1:
        raise InputError("--solid has one site, which places every result; give its options once")
    owner = next(iter(placing or files), None)
    reading = early | (owner.reading if owner else {})
    is_result = owner and reader_of(owner.value, Wanted(deck=reading.get("deck")))
    site = site_on_solid(options.solid, owner.value if owner and is_result else None, reading, units)
    options.early_reading = {name: value for name, value in early.items() if name not in SITE_KEYS}
    for given in placing:
        given.reading = {name: value for name, value in given.reading.items() if name not in SITE_KEYS}
    a, shapes = [crack.a for crack in cracks], [crack.a / crack.c for crack in cracks]
    proposing = require("weightfn.pipeline.studies.proposing", "generate")
    ends = (min(a), max(a)), (min(shapes), max(shapes))
    return shape_in(proposing.placed_part(options.solid, units.length, site, *ends))


def _found_sizes(options: argparse.Namespace) -> Fields:
    """Each result whose site is sought is read here, once."""
    from weightfn.reading.results.body_check import hole_site

    units, files, sizes = UNITS[options.units], _files(options), dict[str, float | str]()
    sites: list[Site] = []
    for given in files:
        reading = (options.early_reading if len(files) == 1 else {}) | given.reading
        if not _is_sought(reading):
            continue
        given.stress = _read(given.value, reading, units)
        found = given.stress.found
        body, own = found._body, {"thickness": found.thickness}
        own |= {"diameter": body.bottom} if body.is_bar else body.pipe._asdict() if body.pipe else {}
        if body.bore and "radius" in option_fields(FAMILIES[options.kind]):
            others = {name: value for name, value in reading.items() if name not in SITE_KEYS}
            on_axis = hole_site(found.site, body, given.stress._factor)
            given.stress, own = _read(given.value, others | {"site": on_axis}, units), body.bore._asdict()
        sizes = sizes or own
        sites.append(found.site)
        if (
            np.abs(found.site.axes - sites[0].axes).max() > 0.02
            or np.abs(np.subtract(found.site.at, sites[0].at)).max() > 0.1 * found._cell
        ):
            warn(
                f"each result has its own peaks, so the crack lies {sites[0]} in the first and "
                f"{found.site} in {given.value.name}; give them all the same --at, --into and --normal",
                InputWarning,
            )
    return sizes


def fill_sizes(options: argparse.Namespace, are_needed: bool = True) -> None:
    """Those of the body that were left out. A list of flaws may have its own."""
    missing = [
        name
        for name in FROM_A_SITE
        if getattr(options, name, "") is None and name in option_fields(FAMILIES[options.kind])
    ]
    if solid := getattr(options, "solid", None):
        if options.part or options.data:
            raise InputError("--solid needs no dataset; leave out --part and --data, or else --solid")
        options.part = solid.stem or "part"
        return
    sizes = (
        _found_sizes(options)
        if any(_is_sought(options.early_reading | g.reading) for g in _files(options))
        else {}
    )
    for name in (name for name in missing if name in sizes):
        size = sizes[name]
        setattr(options, name, size if isinstance(size, str) else [float(f"{size:.5g}")])
    if are_needed and (lacking := [flag(name) for name in missing if name not in sizes]):
        why = "; the result does not show such a body at the site" * bool(sizes)
        why += "; or give --solid" * (hasattr(options, "solid") and "--part" in lacking)
        raise InputError(f"the following arguments are required: {', '.join(lacking)}{why}")
