"""What every reader gives, and how it chooses among a file's steps and arrays without guessing."""

import re
import shlex
from codecs import BOM_UTF8, BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from dataclasses import field as made
from pathlib import Path
from typing import Any

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError

from .cells import Block

MAX_BYTES, MAX_NODES, MAX_ARRAY_BYTES = 8_000_000_000, 30_000_000, 1_500_000_000
COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
_COMPONENT = re.compile(r"(.*?)[ _.:(\[-]*([xyz]{2}|[123]{2}|[xyz])[)\]]?(?:[_ ](\d+))?")
_NO_STRESS = re.compile(
    r"strain|dehn|deform|^(e|le|ee|pe|ne|me|ie|the|er|eps\w*|ep(el|pl|to|th|si))($|[.-])|_e[pe]s|gradient|inertia"
)
SHOWN = 12
ORDER_ADVICE = (
    "give their order with --components (components=): xx,yy,zz,xy,yz,xz is that of Ansys, Kratos and "
    "ParaView's labels, and xx,yy,zz,xy,xz,yz that of Abaqus, code_aster and SfePy"
)


@dataclass
class Result:
    """Stress is at the nodes, (nodes, 6) in the order of `COMPONENTS`, or else in each block."""

    points: Array
    blocks: list[Block]
    stress: Array | None
    told: list[str]  # how it was read
    shell_points: Array = made(default_factory=lambda: np.empty((0, 3)))  # of cells that are passed over
    other_files: list[Path] = made(default_factory=list)
    has_surface: bool = True  # a table of nodes has only its hull
    stress_unit: str = ""  # if the file states one


def require_modest(count: int, limit: int = MAX_NODES, what: str = "nodes or cells") -> int:
    if not 0 <= count <= limit:
        raise InputError(f"it states {count:,} {what}, and the limit is {limit:,}; export a submodel")
    return count


def beside(owner: Path, name: str) -> Path:
    """A file that another names."""
    path = (owner.parent / name.replace("\\", "/")).resolve()
    if not path.is_relative_to(owner.parent.resolve()):
        raise InputError(
            f"it names {name!r}, but only files beside it or below it are read; move that file there"
        )
    if not path.is_file():
        raise InputError(f"it names {name!r}, which is missing")
    return path


def was_resaved(start: bytes) -> bool:
    """Whether a file's first bytes show that an editor gave it a mark, UTF-16, or lines that end in CR."""
    return start.startswith((BOM_UTF8, BOM_UTF16_LE, BOM_UTF16_BE)) or bool(
        re.match(rb"[^\r\n]*\r[^\n]", start)
    )


def listed(names: Iterable[object]) -> str:
    texts = [str(name)[:60] for name in names]
    return ", ".join(texts if len(texts) <= SHOWN else [*texts[: SHOWN - 1], f"and so on to {texts[-1]}"])


def component_in(name: str) -> tuple[str, str] | None:
    """The stem and the component of a name such as SXY, S.S12, stress_zx or SZ."""
    match = _COMPONENT.fullmatch(name.strip().lower())
    if not match:
        return None
    axes = sorted(match[2].translate(str.maketrans("123", "xyz")))
    return name.strip()[: len(match[1])] + f" {match[3]}" * bool(match[3]), axes[0] + axes[-1]


def tensors_among(names: Sequence[str]) -> dict[str, list[int]]:
    """By stem, where each of `COMPONENTS` stands among the names of scalars."""
    stems: dict[str, dict[str, int]] = {}
    for index, name in enumerate(names):
        if found := component_in(name):
            stems.setdefault(found[0], {}).setdefault(found[1], index)
    return {stem: [own[c] for c in COMPONENTS] for stem, own in stems.items() if len(own) == len(COMPONENTS)}


def columns_named(names: Sequence[str]) -> list[int]:
    """Where each of `COMPONENTS` stands; empty if one is missing."""
    return next(iter(tensors_among(names).values()), [])


@dataclass
class Wanted:
    """The user's choices. `told` collects what was read, and `notices` what is in doubt."""

    step: int | str | None = None
    field: str | None = None
    components: str | Sequence[str] | None = None
    deck: Any = None
    told: list[str] = made(default_factory=list)
    notices: list[str] = made(default_factory=list)
    unnamed_order: Sequence[str] = ()  # of six columns that the file does not name, as they were read

    def step_among(self, labels: Sequence[str]) -> int:
        choices = listed(f"{number}{f' ({label})' * bool(label)}" for number, label in enumerate(labels, 1))
        if self.step is None and len(labels) > 1:
            raise InputError(
                f"it holds {len(labels)} stress results; choose with --step (step=) from {choices}"
            )
        step = "1" if self.step is None else str(self.step).strip()
        if not (step.isdecimal() and 1 <= int(step) <= len(labels)):
            raise InputError(f"--step {step} is not among its stress results, which are {choices}")
        label = labels[int(step) - 1]
        self.told.append(f"step {step} of {len(labels)}{f' ({label})' * bool(label)}")
        return int(step) - 1

    def field_among(self, tensors: Sequence[str], others: Iterable[str] = ()) -> str:
        """`tensors` are the arrays that have six or nine components."""
        stresses = [name for name in tensors if not _NO_STRESS.search(name.lower().removesuffix(" per cell"))]
        if not (tensors if self.field else stresses):
            held = listed([*tensors, *others]) or "no arrays"
            raise InputError(
                f"it holds no stress tensor, only {held}. The stress normal to a crack needs all six "
                "components, so export those"
            )
        found = stresses
        if self.field is not None:
            found = [n for n in tensors if n == self.field] or [
                n for n in tensors if n.lower() == str(self.field).lower()
            ]
        if len(found) != 1:
            why = (
                f"--field {self.field!r} names none of its tensors"
                if self.field
                else "it holds several tensors"
            )
            raise InputError(
                f"{why}; choose with --field (field=) from {listed(map(shlex.quote, stresses or tensors))}"
            )
        if found[0] not in stresses:
            raise InputError(f"{found[0]!r} is no stress, by its name; export the stress")
        self.told.append(f"field {found[0] or 'of its stress columns'}")
        return found[0]

    def _asked_order(self, width: int) -> list[str]:
        """The names that --components gives to this many columns."""
        if self.components is None:
            return []
        words = self.components
        given = re.split(r"[\s,;]+", words.strip()) if isinstance(words, str) else list(map(str, words))
        if not tensors_among(given) or len(given) != width:
            raise InputError(
                f"--components {self.components!r} must name each of the {width} columns once, "
                "as in xx,yy,zz,xy,yz,xz"
            )
        return given

    def in_order(self, values: Array, names: Sequence[str] = (), assumed: Sequence[str] = ()) -> Array:
        """(n, 6) from six or nine columns.

        `names` are the columns' own, if the file gives any. `assumed` is the order that its format lays down,
        which a writer may not have kept.
        """
        values = values.reshape(len(values), -1)
        asked, width = self._asked_order(values.shape[1]), values.shape[1]
        if len(names) == width and (own := columns_named(names)):
            if asked and own != columns_named(asked):
                raise InputError(f"it names its components {listed(names)}; leave out --components")
            return values[:, own]
        if width == 9 and not asked:
            square = values.reshape(-1, 3, 3)
            return (square + square.swapaxes(1, 2))[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]] / 2
        if not (order := asked or assumed):
            raise InputError(f"its six components have no names, and programs differ; {ORDER_ADVICE}")
        self.told.append(
            f"components {','.join(order)}, {'as given' if asked else 'assumed from its format'}"
        )
        self.unnamed_order = order if width == 6 else ()
        return values[:, columns_named(order)]


def rows_of(labels: Array, wanted: Array) -> Array:
    """Where each wanted label stands among all."""
    order = np.argsort(labels, kind="stable")
    found = order[labels[order].searchsorted(wanted).clip(max=len(labels) - 1)]
    if (labels[found] != wanted).any():
        raise InputError(
            f"it names the node or cell {wanted[labels[found] != wanted].flat[0]}, which the mesh lacks"
        )
    return found


def mean_by(rows: Array, values: Array, count: int) -> Array:
    """(count, 6); NaN where no value is given."""
    with np.errstate(invalid="ignore"):
        return (
            np.column_stack([np.bincount(rows, v, count) for v in values.T])
            / np.bincount(rows, minlength=count)[:, None]
        )
