"""Names as an engineer writes them, for a sheet. Tables for programs keep the names of the options."""

import math
import re
from collections.abc import Mapping

from weightfn.cracks import FAMILIES

_SYMBOLS = {
    "phi_deg": "φ [°]",
    "K_max": "Kmax",
    "delta_K": "ΔK",
    "delta_K_used": "ΔK used",
    "Lr_max": "Lr,max",
    "y_over_t": "y/t",
    "phi_start_deg": "first φ [°]",
    "phi_end_deg": "last φ [°]",
}
_BY_NAME = {family.name: family for family in FAMILIES.values()}


def heading(label: str) -> str:
    """Of one of our own columns, which may end in its unit."""
    name, gap, unit = label.partition(" [")
    return _SYMBOLS.get(name, name.replace("_", " ")) + gap + unit


def in_symbols(text: str) -> str:
    """For a sentence of ours that holds none of the user's words."""
    text = re.sub(r"phi_deg = ([^ ,]+)", r"φ = \1°", text)
    return re.sub(r"\b[A-Za-z]+(_[a-z]+)+\b", lambda name: heading(name[0]), text)


def axes_text(family_name: str) -> str:
    return _BY_NAME[family_name].axes.partition("Make the dataset")[0].replace("phi", "φ")


def assumptions_of(family_name: str) -> tuple[str, ...]:
    return _BY_NAME[family_name].assumptions


def crack_in_words(family_name: str, sizes: Mapping[str, float | str], unit: str) -> str:
    def told(name: str, size: float) -> str:
        if size == math.inf:
            return "c without end" if name == "c" else f"unbounded {heading(name)}"
        ending = {"angle": "°", "modulus_ratio": ""}.get(name, f" {unit}")
        return f"{heading(name)}{' =' * (name in ('a', 'c'))} {size:.5g}{ending}"

    family, own = _BY_NAME[family_name], dict(sizes)
    subject = family.title or family.noun
    subject += "".join(f" “{own.pop(name)}”" for name in ("part", "section") if name in own)
    if "direction" in own:
        subject += f", {own.pop('direction')}, with x from the {own.pop('surface')} surface"
    front = ""
    if "phi_start_deg" in own and "phi_end_deg" in own:
        front = f". Its front runs from φ = {own.pop('phi_start_deg'):.1f}° to {own.pop('phi_end_deg'):.1f}°"
    if own.get("modulus_ratio") == 1:
        del own["modulus_ratio"]
    listed = ", ".join(size if isinstance(size, str) else told(name, size) for name, size in own.items())
    return f"{subject[0].upper()}{subject[1:]}: {listed}{front}"
