"""What the rest of weightfn asks of a crack family. Each body's module answers it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, TypeAlias

import numpy as np

from ..arrays import Array, Size
from .sketch import Sketch

# By name, what is left of a crack's fields when the crack is taken away; and its family.
Body: TypeAlias = Mapping[str, Size | str | None]
# K has no limit where the front meets a free surface, so it is reported this far from one.
SURFACE_MARGIN_DEG = 2.5
# A straight front keeps the same share of its length clear as a half ellipse does.
MARGINS = {"phi_deg": SURFACE_MARGIN_DEG, "y_over_t": SURFACE_MARGIN_DEG / 180}
_OF_THE_CRACK = ("a", "c", "depth", "right", "left")


def arc(a: float, c: float, start: float, end: float) -> tuple[Array, Array]:
    """x and y of an ellipse's front between two angles, and then of its centre."""
    phi = np.radians(np.linspace(start, end, 181))
    return np.append(a * np.sin(phi), 0), np.append(c * np.cos(phi), 0)


def band(start: float, end: float, y: float = 0.0) -> tuple[Array, Array]:
    """The corners of a straight crack."""
    return np.array([start, start, end, end]), np.array([0.0, y, y, 0.0])


class Family(ABC):
    kind: ClassVar[type]
    name: ClassVar[str]
    model: ClassVar[str] = ""  # the name of its finite element model, if that is not its own
    methods: ClassVar[tuple[str, ...]]  # the most accurate first
    # The method of that name serves a folder of datasets that has its data and none for the first.
    fallback: ClassVar[str | None] = None
    # What tells the points of the front apart: phi_deg, y_over_t, or x for a plane crack.
    parameter: ClassVar[str] = "phi_deg"
    meets_surface: ClassVar[bool] = True  # at the ends of the front
    ends_vary: ClassVar[bool] = False  # with the crack's size, so that an angle may lie past one
    solve_needs_data: ClassVar[bool] = False  # for its geometry, or for its nominal loads
    load_datasets: ClassVar[tuple[str, ...]] = ()  # the kinds that its nominal loads come from
    depth_along: ClassVar[str] = "thickness"  # the size that x runs across
    profile_directions: ClassVar[tuple[str, ...]] = ("x",)  # which ways a file's profile may run
    axes: ClassVar[str]  # two lines for --help
    example: ClassVar[str]  # options to paste

    @property
    def mesher(self) -> str:
        return self.model or self.name

    @property
    def is_plane(self) -> bool:
        """Whether it lies along x alone, and takes the stress at y = 0."""
        return self.parameter == "x" and not hasattr(self.kind, "sides")

    def special(self, crack: Any) -> "Family":
        """The family of this crack, where some sizes make it another sort of crack."""
        return self

    def margin(self, crack: Any) -> float:
        """How far from each end of the front K is first reported."""
        return MARGINS.get(self.parameter, 0.0) * self.meets_surface

    def facts(self, crack: Any) -> dict[str, float]:
        """What a result prints beside the crack's sizes, because it does not follow plainly from them."""
        return {}

    @abstractmethod
    def span(self, crack: Any, side: str) -> tuple[float, ...]:
        """The ends of the front in its parameter, or the tips of a plane crack."""

    @abstractmethod
    def faces(self, crack: Any) -> list[tuple[Array, Array]]:
        """x and y around each face of the crack."""

    @abstractmethod
    def sketch(self) -> Sketch: ...

    def body(self, crack: Any) -> Body:
        fields = {
            name: value for name, value in vars(crack).items() if name not in _OF_THE_CRACK and name[0] != "_"
        }
        return {"family": self.name, **fields}

    def variant(self, cracks: Any) -> Any:
        """For sizes that are arrays, a number per crack. Those that share one are evaluated together."""
        return 0

    def reaches(self, cracks: Any) -> list[Array]:
        """For sizes that are arrays: all that decides whether a profile fits a crack and its body."""
        return [cracks.a, getattr(cracks, self.depth_along)]

    def depths(self, crack: Any) -> tuple[float, float]:
        """Where the body begins and ends along x."""
        return 0.0, getattr(crack, self.depth_along)

    def profile_axis(self, crack: Any, along: str) -> tuple[str, float, float]:
        """(axis, shift, sign) for a profile direction, where the axis is sign * (coordinate - shift)."""
        return "x", 0.0, 1.0

    def outline(self, crack: Any) -> tuple[Array, Array]:
        """x and y of points whose hull holds the crack."""
        x, y = np.hstack(self.faces(crack))
        return x, y
