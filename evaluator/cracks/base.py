"""What every crack class shares: sizes that describe and check themselves."""

import math
from collections.abc import Callable, Iterator
from dataclasses import MISSING, field, fields
from typing import Any, ClassVar, TypeAlias

from ..arrays import Array, Fields, Size, as_number
from ..errors import InputError
from .many import CrackArray

# Whether a condition holds, for one crack or for an array of them; and what to say if it does not.
Rule: TypeAlias = tuple[bool | Array, Callable[[], str]]


def size(
    meaning: str, default: object = MISSING, *, may_be_infinite: bool = False, signed: bool = False
) -> Any:
    """A numeric field. `meaning` is its help on the command line."""
    return field(default=default, metadata={"help": meaning, "infinite": may_be_infinite, "signed": signed})


def choice(meaning: str, *choices: str, default: object = MISSING) -> Any:
    """A field of text. With no `choices`, any text serves."""
    return field(default=default, metadata={"help": meaning, "choices": choices})


def size_fields(kind: Any) -> list[Any]:
    return [entry for entry in fields(kind) if "signed" in entry.metadata]


def ligament(size_name: str, length: Size, room_name: str, room: Size, through: str = "") -> Rule:
    """`through` is the command for the crack that has broken through."""
    advice = f"; for a through crack, use `weightfn sif {through}`" * bool(through)
    return (
        length < room,
        lambda: (
            f"{size_name} = {length:g} must be less than {room_name} = {room:g}: the crack breaks through"
            + advice
        ),
    )


def _size_rules(name: str, value: Any, signed: bool, may_be_infinite: bool) -> Iterator[Rule]:
    if not signed:
        yield value > 0, lambda: f"{name} = {value:g} must be greater than 0"
    if not may_be_infinite:
        yield abs(value) < math.inf, lambda: f"{name} = {value:g} must be finite"


class Crack:
    """Each subclass is a frozen dataclass. Any consistent length unit serves."""

    __dataclass_fields__: ClassVar[Fields]

    @classmethod
    def many(cls, *sizes: Any, **named_sizes: Any) -> CrackArray:
        """Many cracks for `sif_many`. It takes the class's own arguments, and any size may be an array."""
        return CrackArray._checked(cls, *sizes, **named_sizes)

    def __post_init__(self) -> None:
        for entry in size_fields(self):
            object.__setattr__(self, entry.name, as_number(entry.name, getattr(self, entry.name)))
        for holds, message in self._all_rules():
            if not holds:
                raise InputError(message())

    def _all_rules(self) -> Iterator[Rule]:
        for name, entry in self.__dataclass_fields__.items():
            value, about = getattr(self, name), entry.metadata
            if "signed" in about:
                yield from _size_rules(name, value, about["signed"], about["infinite"])
            elif "choices" in about and not (
                isinstance(value, str) and value and value in (about["choices"] or [value])
            ):
                wanted = " or ".join(map(repr, about["choices"])) or "a name"
                raise InputError(f"{name} = {value!r} must be {wanted}")
        yield from self._rules()

    def _rules(self) -> Iterator[Rule]:
        """What the sizes must satisfy together."""
        yield from ()


class EllipticalCrack(Crack):
    """These three bases say which sizes a crack has. Each class declares them again as its own fields."""

    a: float
    c: float


class WallCrack(EllipticalCrack):
    thickness: float


class PipeCrack(Crack):
    c: float
    thickness: float
    inner_radius: float
    direction: str
    surface: str
