"""Units of length and stress, in metres and pascals."""

import re
import unicodedata

from .errors import InputError

_PSI = 4.4482216152605 / 0.0254**2
LENGTHS = {
    "m": 1.0,
    "cm": 1e-2,
    "mm": 1e-3,
    "um": 1e-6,
    "nm": 1e-9,
    "in": 0.0254,
    "mil": 2.54e-5,
    "ft": 0.3048,
}
STRESSES = {
    "Pa": 1.0,
    "kPa": 1e3,
    "MPa": 1e6,
    "GPa": 1e9,
    "psi": _PSI,
    "ksi": 1e3 * _PSI,
    "kgf/mm2": 9.80665e6,
    "kgf/cm2": 9.80665e4,
}
_SPELLINGS = {
    "m": "meter meters metre metres",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "um": "\N{GREEK SMALL LETTER MU}m micron microns micrometer micrometers micrometre micrometres",
    "in": 'inch inches in. "',
    "mil": "mils thou",
    "ft": "foot feet",
    "Pa": "n/m2 pascal pascals",
    "kPa": "kn/m2 kilopascal kilopascals",
    "MPa": "n/mm2 mn/m2 nmm-2 megapascal megapascals",
    "GPa": "kn/mm2 gigapascal gigapascals",
    "kgf/mm2": "kg/mm2 kp/mm2",
    "kgf/cm2": "kg/cm2 kp/cm2",
    "psi": "lbf/in2 lb/in2",
    "ksi": "kpsi kip/in2 kips/in2",
}
_NAMES = {
    spelling: name
    for name in LENGTHS | STRESSES
    for spelling in [name.lower(), *_SPELLINGS.get(name, "").split()]
}


def plain(text: str) -> str:
    """Lower case, with one form for each of the micro sign, superscripts and odd spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-").casefold().split())


def unit_named(text: str) -> str | None:
    return _NAMES.get(re.sub(r"[\s^*]", "", plain(text)))


def checked_unit(text: str, known: dict[str, float], option: str) -> str:
    name = unit_named(text) if isinstance(text, str) else None
    if name is None or name not in known:
        raise InputError(f"{option} = {text!r} must be one of {', '.join(known)}")
    return name
