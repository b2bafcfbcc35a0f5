"""A material, with the units that its constants are in."""

import hashlib
import inspect
import math
import re
import tomllib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from weightfn.arrays import Array, Size
from weightfn.errors import InputError, InputWarning, warn
from weightfn.units import LENGTHS, STRESSES, checked_unit, plain

from .laws import Law, Nasgro, Paris, Walker, checked
from .rate_table import RateTable

# Each with its unit of stress and of length.
K_UNITS = {"MPa*sqrt(m)": ("MPa", "m"), "MPa*sqrt(mm)": ("MPa", "mm"), "ksi*sqrt(in)": ("ksi", "in")}
_SPELLINGS = {
    "mpam": "MPa*sqrt(m)",
    "mpamm": "MPa*sqrt(mm)",
    "nmm1.5": "MPa*sqrt(mm)",
    "nmm32": "MPa*sqrt(mm)",
    "ksiin": "ksi*sqrt(in)",
}
# In metres per cycle at this Delta K in MPa sqrt(m), metals lie well within these rates.
TELLING_K, LIKELY_RATES = 20.0, (1.2e-9, 2.5e-5)
LAWS: dict[str, Callable[..., Law]] = {"paris": Paris, "walker": Walker, "nasgro": Nasgro, "table": RateTable}
MAX_BYTES = 1_000_000
_KEYS = ("name", "rate_unit", "k_unit", "toughness", "yield_stress")


def _k_unit(text: Any) -> str:
    if text is None:
        raise InputError(f"a material must state its k_unit, one of {', '.join(K_UNITS)}")
    is_root = isinstance(text, str) and re.search(r"sqrt|\u221a|0\.5|1/2|1\.5|3/2", text)
    key = re.sub(r"sqrt|\u221a|\^?\(?(0\.5|1/2)|[\s*()^/\xb7-]", "", plain(text)) if is_root else ""
    if key not in _SPELLINGS:
        raise InputError(f"k_unit = {text!r} must be one of {', '.join(K_UNITS)}")
    return _SPELLINGS[key]


@dataclass(frozen=True)
class Material:
    """The law gives `rate_unit` per cycle for K in `k_unit`. The toughness is in `k_unit` too, and the yield
    stress in its unit of stress. A material for `critical_size` needs no law.
    """

    law: Law | None = None
    _: KW_ONLY
    rate_unit: str | None = None
    k_unit: str | None = None
    toughness: float | None = None
    yield_stress: float | None = None
    name: str = ""
    _files: tuple[tuple[str, str], ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.law, Law | None):
            raise InputError(f"the law must be a Paris, Walker, Nasgro or RateTable, not {self.law!r}")
        object.__setattr__(self, "k_unit", _k_unit(self.k_unit))
        if self.law and self.rate_unit is None:
            raise InputError(
                "a material with a law must state its rate_unit, the length per cycle: m, mm or in"
            )
        if self.rate_unit is not None:
            length = re.sub(r"\s*(/|per)\s*cyc(le)?$", "", str(self.rate_unit), flags=re.I)
            object.__setattr__(self, "rate_unit", checked_unit(length, LENGTHS, "rate_unit"))
        for name in (name for name in ("toughness", "yield_stress") if getattr(self, name) is not None):
            checked(name, getattr(self, name))
        if isinstance(self.law, Nasgro) and self.law.Kc is None and self.law.q:
            if self.toughness is None:
                raise InputError("q needs Kc; give it to Nasgro, or give the material a toughness")
            object.__setattr__(self, "law", replace(self.law, Kc=self.toughness))

    @classmethod
    def from_file(cls, path: str | Path) -> "Material":
        """From TOML. docs/growth.md lists the keys."""
        from weightfn.reading.text import decode, read_bytes

        path = Path(path)
        try:
            content = read_bytes(path, MAX_BYTES)
            given = tomllib.loads(decode(content))
            given = (
                given["material"]
                if list(given) == ["material"] and isinstance(given["material"], dict)
                else given
            )
            own = {key: given.pop(key) for key in _KEYS if key in given}
            law = _law_in(given, path.parent)
            files = ((str(path), hashlib.sha256(content).hexdigest()), *getattr(law, "_files", ()))
            return cls(law, **own, _files=files)
        except (ValueError, RecursionError) as error:
            raise InputError(f"material {path.name}: {error}") from None


def _law_in(given: dict[str, Any], folder: Path) -> Law | None:
    """A table named after the law; or `law = "paris"`, with its constants beside it or in [law]."""
    if not given:
        return None
    if len(given) == 1 and isinstance(constants := next(iter(given.values())), dict):
        given = constants if "law" in given else {"law": next(iter(given)), **constants}
    name = str(given.pop("law", None) or given.pop("kind", None) or given.pop("type", "")).lower()
    if name not in LAWS:
        laws = ", ".join(f"[{law}]" for law in LAWS)
        found = name or next((key for key in given if key.lower() not in LAWS), "a second law")
        raise InputError(f"'{found}' does not belong; it takes {', '.join(_KEYS)}, and one of {laws}")
    if name == "table" and list(given) == ["file"] and isinstance(given["file"], str):
        return RateTable.from_file(folder / given["file"])
    parameters = inspect.signature(LAWS[name]).parameters
    known = {key.lower(): key for key in parameters}
    for key in (key for key in given if key.lower() not in known):
        raise InputError(f"unknown key '{key}' in [{name}]; its keys are {', '.join(parameters)}")
    constants = {known[key.lower()]: value for key, value in given.items()}
    for key in (key for key, one in parameters.items() if one.default is one.empty and key not in constants):
        raise InputError(f"[{name}] needs '{key}'")
    if not isinstance(constants.get("full_range", False), bool):
        raise InputError("full_range must be true or false")
    return LAWS[name](**constants)


def _k_in_pascals_root_metres(stress: str, length: str) -> float:
    return STRESSES[stress] * math.sqrt(LENGTHS[length])


class Working:
    """A material in the units of the crack and its stresses."""

    def __init__(self, material: Material | str | Path, units: tuple[str, str]) -> None:
        material = Material.from_file(material) if isinstance(material, str | Path) else material
        if not isinstance(material, Material):
            raise InputError(
                f"the material must be a Material, which states its units, not {material!r}; for example "
                'Material(Paris(C, m), rate_unit="m", k_unit="MPa*sqrt(m)", toughness=60)'
            )
        if isinstance(units, str) or np.shape(units) != (2,):
            raise InputError(f"units = {units!r} must be a length and a stress, such as ('mm', 'MPa')")
        self.material, self.law = material, material.law
        self.units = checked_unit(units[0], LENGTHS, "units"), checked_unit(units[1], STRESSES, "units")
        own_stress, own_length = K_UNITS[str(material.k_unit)]
        self._own_k = _k_in_pascals_root_metres(own_stress, own_length)
        self.to_own_k = _k_in_pascals_root_metres(*self.units[::-1]) / self._own_k
        self._metres = LENGTHS[self.units[0]]
        self._from_own_rate = LENGTHS[material.rate_unit or "m"] / self._metres
        breaks_at = [k for k in (material.toughness, getattr(self.law, "Kc", None)) if k]
        self.toughness = min(breaks_at, default=math.inf) / self.to_own_k
        self.yield_stress = (
            (material.yield_stress or math.inf) * STRESSES[own_stress] / STRESSES[self.units[1]]
        )
        self.threshold = self.law.threshold / self.to_own_k if self.law else 0.0

    def rate(self, k_max: Array, k_min: Array, a: Size) -> Array:
        assert self.law is not None
        return self._from_own_rate * self.law._rate(
            self.to_own_k * k_max, self.to_own_k * k_min, a * self._metres
        )

    def require_law(self) -> None:
        if self.law is None:
            raise InputError("this material has no growth law; give it a Paris, Walker, Nasgro or RateTable")
        k = np.array([TELLING_K * _k_in_pascals_root_metres("MPa", "m") / self._own_k])
        law = replace(self.law, q=0.0) if isinstance(self.law, Nasgro) else self.law
        rate = float(law._rate(k, 0 * k, math.inf)[0]) * self._from_own_rate * self._metres
        if rate and not LIKELY_RATES[0] <= rate <= LIKELY_RATES[1]:
            warn(
                f"this law gives {rate:.2g} m per cycle at Delta K = {TELLING_K:g} MPa*sqrt(m), where metals "
                f"give 1e-8 to 1e-5; check that its constants are in the stated units, "
                f"{self.material.rate_unit} "
                f"per cycle and {self.material.k_unit}",
                InputWarning,
            )
