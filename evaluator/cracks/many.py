"""Many cracks of one class, held as arrays."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import MISSING, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Fields, has_masked
from ..errors import InputError

if TYPE_CHECKING:
    from .base import Crack


def unchecked(kind: type, values: Fields) -> Any:
    crack: Any = object.__new__(kind)
    vars(crack).update(values)
    return crack


def _is_crack(value: object) -> bool:
    return hasattr(value, "_all_rules")


def _mapped(crack: "Crack", change: Callable[[Any], Any], build: Callable[..., Any] = unchecked) -> "Crack":
    """With `change` applied to every size, those of the cracks within it too."""
    values = {
        name: _mapped(value, change, build) if _is_crack(value) else value
        for name, value in vars(crack).items()
    }
    sizes = {name: change(value) for name, value in values.items() if isinstance(value, np.ndarray | float)}
    return build(type(crack), values | sizes)


def _parts(crack: "Crack") -> list["Crack"]:
    return [*(value for value in vars(crack).values() if _is_crack(value)), crack]


def _numbers(name: str, value: ArrayLike) -> Array:
    try:
        array = np.array(value)
    except ValueError:
        array = np.array("ragged")
    if array.dtype.kind not in "iuf" or has_masked(value):
        raise InputError(f"{name} must be a number or an array of real numbers")
    return array.astype(float, copy=False)


class CrackArray:
    """What `many` gives. It has a length, and gives a crack by its index or some of them by a slice."""

    def __init__(self, columns: "Crack") -> None:
        self._columns = columns  # one of the crack's class, whose sizes are arrays of one length

    def __setattr__(self, name: str, value: object) -> None:
        """A new size is checked, and takes effect."""
        if name != "_columns":
            fields = vars(self._columns)
            if name not in fields:
                raise AttributeError(f"these cracks have no '{name}', only {', '.join(fields)}")
            # In place, so that the cracks at a hole follow an edit of `holes.right`.
            edited = CrackArray._checked(type(self._columns), **fields | {name: value})
            if len(edited) != len(self):
                raise InputError(f"{name} must have one value, or one for each of the {len(self)} cracks")
            fields.update(vars(edited._columns))
        else:
            super().__setattr__(name, value)

    @classmethod
    def _checked(cls, kind: Any, *by_position: Any, **by_name: Any) -> "CrackArray":
        entries = {entry.name: entry for entry in fields(kind)}
        defaults = {name: entry.default for name, entry in entries.items() if entry.default is not MISSING}
        given = defaults | dict(zip(entries, by_position)) | by_name
        if (
            set(given) != set(entries)
            or len(by_position) > len(entries)
            or set(by_name) & set(list(entries)[: len(by_position)])
        ):
            raise TypeError(f"{kind.__name__}.many takes {', '.join(entries)}, each once")
        for name, entry in entries.items():
            if "signed" in entry.metadata:
                given[name] = _numbers(name, given[name])
            elif isinstance(given[name], CrackArray):
                given[name] = given[name]._columns
        columns = unchecked(kind, {name: given[name] for name in entries})
        shapes = [
            v.shape for part in _parts(columns) for v in vars(part).values() if isinstance(v, np.ndarray)
        ]
        try:
            shape = np.broadcast_shapes(*shapes, (1,))
        except ValueError:
            raise InputError(
                f"the sizes have shapes {', '.join(map(str, shapes))}, which do not broadcast"
            ) from None
        cracks = cls(_mapped(columns, lambda size: np.broadcast_to(size, shape).reshape(-1)))
        cracks._require_sound()
        return cracks

    @classmethod
    def _of(cls, cracks: Sequence["Crack"]) -> "CrackArray":
        """From cracks that differ in their sizes alone."""

        def stacked(alike: Sequence["Crack"]) -> "Crack":
            values = dict(vars(alike[0]))
            for name, value in values.items():
                if isinstance(value, float) or _is_crack(value):
                    column = [getattr(crack, name) for crack in alike]
                    values[name] = stacked(column) if _is_crack(value) else np.array(column)
            return unchecked(type(alike[0]), values)

        return cls(stacked(cracks))

    def _are_sound(self) -> Array:
        sound = np.ones(len(self), bool)
        with np.errstate(invalid="ignore"):
            for part in _parts(self._columns):
                for holds, _ in part._all_rules():
                    sound &= holds
        return sound

    def _require_sound(self) -> None:
        if not (sound := self._are_sound()).all():
            index = int(sound.argmin())
            try:
                self[index]
            except InputError as error:
                raise InputError(f"the crack at index {index}: {error}") from None

    def __len__(self) -> int:
        return next(len(value) for value in vars(self._columns).values() if isinstance(value, np.ndarray))

    def __getitem__(self, rows: object) -> Any:
        if isinstance(rows, int | np.integer):
            return _mapped(self._columns, lambda size: float(size[rows]), lambda kind, values: kind(**values))
        return CrackArray(_mapped(self._columns, lambda size: size[rows]))

    def __iter__(self) -> Iterator["Crack"]:
        return (self[index] for index in range(len(self)))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in vars(self._columns):
            raise AttributeError(name)
        value = getattr(self._columns, name)
        return CrackArray(value) if _is_crack(value) else value

    def __repr__(self) -> str:
        return f"{len(self)} of {type(self._columns).__name__}"


def columns_of(cracks: CrackArray) -> Any:
    """One crack of their class, whose sizes are arrays."""
    return cracks._columns


def size_columns(crack: "Crack") -> dict[tuple[str, ...], Any]:
    """Every size, by the names that lead to it, such as ("right", "a")."""
    found: dict[tuple[str, ...], Any] = {}
    for name, value in vars(crack).items():
        if _is_crack(value):
            found |= {(name, *path): size for path, size in size_columns(value).items()}
        elif isinstance(value, np.ndarray | float):
            found[name,] = value
    return found


def resized(crack: "Crack", sizes: dict[tuple[str, ...], Any]) -> "Crack":
    """With these sizes in place of its own. They are not checked."""
    values = dict(vars(crack))
    for (name, *within), size in sizes.items():
        values[name] = resized(values[name], {tuple(within): size}) if within else size
    return unchecked(type(crack), values)
