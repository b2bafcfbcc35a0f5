"""What the rest of weightfn asks of a crack family. Each body's module answers it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import fields
from functools import lru_cache
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from ..arrays import Array, Fields, Size
from .front_shapes import FrontShape
from .many import size_columns
from .sketch import Sketch
from .transition import Transition

if TYPE_CHECKING:
    from .base import Crack

Kind = TypeVar("Kind", bound="Crack")  # the class of a family's cracks


# By name, what is left of a crack's fields when the crack is taken away; and its family.
Body: TypeAlias = Mapping[str, Size | str | None]
Measures: TypeAlias = Mapping[str, tuple[str, float]]
# K has no limit where the front meets a free surface, so it is reported this far from one.
SURFACE_MARGIN_DEG = 2.5
# A straight front keeps the same share of its length clear as a half ellipse does.
MARGINS = {"phi_deg": SURFACE_MARGIN_DEG, "y_over_t": SURFACE_MARGIN_DEG / 180}
# Within these a/c, `solve` meshes any crack of the catalogue.
MESHED_SHAPES = (0.02, 20.0)
_OF_THE_CRACK = ("a", "c", "depth", "right", "left")


@lru_cache(maxsize=16)
def _unit_arc(start: float, end: float) -> tuple[Array, Array]:
    phi = np.radians(np.linspace(start, end, 181))
    return np.append(np.sin(phi), 0), np.append(np.cos(phi), 0)


def arc(a: float, c: float, start: float, end: float) -> tuple[Array, Array]:
    """x and y of an ellipse's front between two angles, and then of its centre."""
    sine, cosine = _unit_arc(start, end)
    return a * sine, c * cosine


def band(start: float, end: float, y: float = 0.0) -> tuple[Array, Array]:
    """The corners of a straight crack."""
    return np.array([start, start, end, end]), np.array([0.0, y, y, 0.0])


class Arc(NamedTuple):
    """Of a wall whose y is arc length around an axis."""

    radius: float  # of the surface x = 0
    outward: float  # the change of the radius with x


class Family(ABC, Generic[Kind]):
    """A kind of crack says here what it is, and no other module asks which kind a crack is.

    Where a method takes `cracks`, their sizes may be arrays.
    """

    kind: ClassVar[type]
    name: ClassVar[str]
    noun: ClassVar[str]  # as in "it became a surface crack"
    title: ClassVar[str] = ""  # on a sheet, where the noun leaves its body unsaid
    limit_load: ClassVar[str]  # its entry in the assessment's table of reference stresses
    model: ClassVar[str] = ""  # the name of its finite element model, if that is not its own
    methods: ClassVar[tuple[str, ...]]  # the most accurate first
    without_methods: ClassVar[str] = ""  # where it has none: what to use besides a solve, and then "or"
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
    is_pipe: ClassVar[bool] = False  # so that a crack through its wall leaks
    is_through: ClassVar[bool] = False  # its wall, so that it has no ligament to break through
    varies_along_y: ClassVar[bool] = True  # False if it takes its stress at y = 0 alone
    has_sides: ClassVar[bool] = False  # right and left, each with a K of its own
    default_side: ClassVar[str] = ""  # the one that is meant when none is named, if one stands out
    has_nominal_concentration: ClassVar[bool] = False  # so that a remote stress is not that on the crack
    has_singular_mouth: ClassVar[bool] = False  # in a sharp notch, where the uncracked stress has no limit
    assumptions: ClassVar[tuple[str, ...]] = ()  # about its body, for a sheet
    note_on_bending: ClassVar[str] = ""  # after the size of that nominal load
    note_on_pressure: ClassVar[str] = ""  # what reaches its faces, if the named surface does not decide that
    note_on_shape: ClassVar[str] = ""  # for a life under the default shape rule
    is_square_to_surface: ClassVar[bool] = True  # whether x is the inward normal of a smooth surface
    # What inspectors measure: by their word, the option that it gives, and that option's share of it.
    measures: ClassVar[Measures] = {}
    has_true_y: ClassVar[bool] = True  # False if y is no true length where the crack's ends lie
    axes: ClassVar[str]  # two lines for --help
    example: ClassVar[str]  # options to paste

    @property
    def mesher(self) -> str:
        return self.model or self.name

    @property
    def inner_cracks(self) -> dict[str, type]:
        """The fields that each hold a crack of their own, or None."""
        return {own.name: own.metadata["crack"] for own in fields(self.kind) if "crack" in own.metadata}

    @property
    def has_tips(self) -> bool:
        """Whether it has one K at each tip or face, so that no point of the front is asked for."""
        return self.parameter == "x"

    @property
    def is_plane(self) -> bool:
        """Whether it lies along x alone, in a body that has no y."""
        return self.has_tips and not self.varies_along_y

    @property
    def is_long(self) -> bool:
        """Whether it runs along y without end, so that its stress must not vary with y."""
        return not self.has_tips and not self.varies_along_y

    def special(self, crack: Kind) -> "Family":
        """The family of this crack, where some sizes make it another sort of crack."""
        return self

    def margin(self, crack: Kind) -> float:
        """How far from each end of the front K is first reported."""
        return MARGINS.get(self.parameter, 0.0) * self.meets_surface

    def facts(self, crack: Kind) -> dict[str, float]:
        """What a result prints beside the crack's sizes, because it does not follow plainly from them."""
        return {}

    @abstractmethod
    def span(self, crack: Kind, side: str) -> tuple[float, ...]:
        """The ends of the front in its parameter, or the tips of a plane crack."""

    @abstractmethod
    def faces(self, crack: Kind) -> list[tuple[Array, Array]]:
        """x and y around each face of the crack."""

    @abstractmethod
    def sketch(self) -> Sketch: ...

    @abstractmethod
    def fronts(self, crack: Kind) -> list[FrontShape]:
        """Those that advance as it grows."""

    @abstractmethod
    def cross_section(self, cracks: Kind) -> list[Array]:
        """The uncracked body in the crack's plane, as polygons."""

    @abstractmethod
    def cracked_area(self, cracks: Kind) -> list[Array]:
        """What the crack takes from that section, as polygons."""

    @abstractmethod
    def transitions(self, cracks: Kind, limit: str, side: str) -> list[Transition]:
        """What the cracks become at the upper end of this ratio, or at LIGAMENT. With none, they end."""

    def ratios(self, cracks: Kind) -> dict[str, Size]:
        """Its place on the axes of its dataset, unless its weight function states that."""
        raise NotImplementedError

    def dataset_kind(self, crack: Kind) -> str | None:
        """Of the dataset with those axes; None if its weight function is exact."""
        raise NotImplementedError

    def body_dataset(self, crack: Kind) -> str | None:
        """The kind of dataset that holds its body, if its own sizes do not describe that."""
        return None

    def own_shape(self, crack: Kind) -> Any:
        """The outline and the site of a body that is given by those."""
        return None

    def sides(self, crack: Kind) -> list[str]:
        """The names by which `sif` is asked for each of its fronts."""
        return [""]

    def ellipse_on(self, crack: Kind, side: str) -> Any:
        """What holds the a and c of this side."""
        return crack

    def stretch_of_y(self, cracks: Kind) -> Size:
        """The true length of a unit of y at their ends."""
        return 1.0

    def from_centre(self, cracks: "Crack", side: str, x: Array, y: Array) -> tuple[Array, Array]:
        """The body's x and y, (cracks, points), of points that lie this far from that ellipse's centre."""
        return x, y

    def lengths(self, cracks: Kind) -> dict[str, Size]:
        """a and c as `until` means them, where it has them."""
        return {
            name: getattr(cracks, name) for name in ("a" if self.is_long else "ac") if hasattr(cracks, name)
        }

    def own_sizes(self, crack: "Crack") -> Fields:
        """Those of the crack itself and not of its body, by the names of the options."""
        body = self.body(crack)
        return {"_".join(path): size for path, size in size_columns(crack).items() if path[0] not in body}

    def recentred(self, cracks: Kind, shift: Size) -> "Crack":
        """The central cracks that stand for these, whose centres have moved this far along the body."""
        return cracks

    def is_wetted(self, crack: Kind) -> bool:
        """Whether the nominal load `pressure` acts on its faces."""
        return True

    def arc(self, crack: Kind) -> Arc | None:
        return None

    def bores(self, crack: Kind) -> tuple[float, ...]:
        """The y at which a hole's bore meets the crack's plane."""
        return ()

    def opened_by(self, crack: Kind) -> str | None:
        """The polar component of stress that opens it, in a body with an axis."""
        return None

    def wall_line(self, crack: Kind) -> tuple[float, float]:
        """A y at which the wall can be measured along x, and how thick the body is there."""
        return 0.0, self.depths(crack)[1]

    def begins_at_surface(self, crack: Kind) -> bool:
        """Whether x = 0 lies on the body's boundary, and not within it."""
        return self.depths(crack)[0] == 0

    def long_crack(self, crack: Kind) -> "Crack | None":
        """The crack of c = inf that bounds this one, if it has one."""
        return None

    def plain(self, cracks: Kind) -> Any:
        """The same cracks in a plain plate, if engineers state this kind's K as a factor Mk on theirs."""
        return None

    def can_be_meshed(self, crack: Kind) -> bool:
        """Whether `solve` takes its shape."""
        ellipses = (self.ellipse_on(crack, side) for side in self.sides(crack))
        is_straight = self.has_tips or not self.varies_along_y
        return is_straight or all(MESHED_SHAPES[0] <= e.a / e.c <= MESHED_SHAPES[1] for e in ellipses)

    def error_topics(self, crack: Kind) -> dict[str, bool]:
        """Words by which a dataset names a group of errors, and whether that group is about this crack."""
        return {}

    def body(self, crack: "Crack") -> Body:
        fields = {
            name: value for name, value in vars(crack).items() if name not in _OF_THE_CRACK and name[0] != "_"
        }
        return {"family": self.name, **fields}

    def variant(self, cracks: Kind) -> Any:
        """For sizes that are arrays, a number per crack. Those that share one are evaluated together."""
        return 0

    def reaches(self, cracks: Any) -> list[Array]:
        """For sizes that are arrays: all that decides whether a profile fits a crack and its body."""
        return [cracks.a, getattr(cracks, self.depth_along)]

    def depths(self, crack: Kind) -> tuple[float, float]:
        """Where the body begins and ends along x."""
        return 0.0, getattr(crack, self.depth_along)

    def profile_axis(self, crack: "Crack", along: str) -> tuple[str, float, float]:
        """(axis, shift, sign) for a profile direction, where the axis is sign * (coordinate - shift)."""
        return "x", 0.0, 1.0

    def outline(self, crack: Kind) -> tuple[Array, Array]:
        """x and y of points whose hull holds the crack."""
        faces = self.faces(crack)
        x, y = faces[0] if len(faces) == 1 else np.hstack(faces)
        return x, y
