"""The one type that a stress has inside weightfn: a sum of terms, each of which answers the same questions.

Users hold these objects, but only call, add and scale them. The questions are not in the public interface.
"""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from numbers import Real
from types import FunctionType, MappingProxyType
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array, Rows, as_number
from ..catalogue import Dataset, pass_on_caveats
from ..cracks import Crack, extreme_cracks, family_of
from ..cracks.family import Body
from ..cracks.many import CrackArray
from ..errors import InputError, each_warning_once
from ..numerics.smooth_points import SMOOTHNESS
from .functions import sample, two_arguments
from .interpolants import as_interpolant

StressLike: TypeAlias = float | Callable[..., Any]  # whatever a user may give
Line: TypeAlias = tuple[str, Array, Array]  # an axis, knots along it, and values that hold beyond them

# Where a stress is looked at on a long crack, in units of its depth.
_DEPTHS = np.array([0.002, 0.03, 0.11, 0.29, 0.52, 0.77, 0.98])
_ALONG = np.append(0, np.outer([-1, 1], np.geomspace(0.013, 1300, 24)))


class Pressure(NamedTuple):
    """The part of a stress that a fluid's pressure gives."""

    inside: float = 0.0  # of a pipe
    on_faces: float = 0.0  # which acts on the crack's faces alone, so that no section carries it
    is_all: bool = False  # whether the term has no other load


NO_PRESSURE = Pressure()


class Term(ABC):
    """One kind of stress. Only `__call__` is needed; each other answer opens a quicker or safer route."""

    description = "a stress"
    is_depth_only = False  # True if it is known not to vary with y
    degrees: tuple[int, int] | None = None  # in x and y, of a polynomial that stands for it on any crack
    grain = SMOOTHNESS  # the share of it that may be too fine for the points of a smooth stress
    _body: Body = MappingProxyType({})  # that it was made for
    body_count: int | None = None  # of those bodies, if it was made for many that differ
    source_files: tuple[tuple[str, str], ...] = ()  # the path and SHA-256 of each that it was read from
    doubts: tuple[str, ...] = ()  # the warnings of that reading
    datasets: tuple[Dataset, ...] = ()  # whose errors add to that of K
    is_secondary = False  # True for a residual or thermal stress, which takes no part in plastic collapse
    is_nominal = False  # True for a load on the whole body
    fluid_pressure = NO_PRESSURE
    magnitude: float | None = None  # the one number that it was given as, if it was
    holds_beyond_data = False  # True if `values_at` gives the nearest stress where it has none

    __array_ufunc__ = None  # so that a NumPy number on the left defers to the operators below

    @abstractmethod
    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        """The stress at any points. Refuses those that it does not cover."""

    def values_at(self, x: Array, y: Array | float) -> Array:
        """At points of a crack that it was placed on. For many cracks they are (cracks, points)."""
        return self(x, y)

    def require_cover(self, x: ArrayLike, y: ArrayLike) -> None:
        """Refuses points beyond its data."""
        return

    def breaks(self) -> tuple[Array, Array] | None:
        """The x and the y of all its kinks and jumps, if they are known and lie along the axes."""
        return None

    def scattered_nodes(self) -> tuple[Array, Array] | None:
        """x and y of the scattered points between which it is smooth, if it has such points."""
        return None

    def line(self) -> Line | None:
        """The profile that it is, if it is straight between knots along one axis."""
        return None

    def _rival(self) -> "Term | None":
        """The same data joined in another way that is as reasonable, if they leave room for doubt."""
        return None

    def _as_table(self) -> "Term | None":
        """The same stress with `breaks` that resolve it, if it is known to have no finer feature."""
        return None

    def _span_on(self, crack: Crack) -> tuple[float, float] | None:
        """Its least and largest value on a crack, if a user could not see those in what they gave."""
        return None

    def _model(self, crack: Crack) -> Any:
        """The surface of the whole model that it is from, and the crack's site there, if it has one."""
        return None

    @property
    def is_same_along_y(self) -> bool:
        """As far as is known without looking."""
        return self.is_depth_only or bool(self.degrees and not self.degrees[1])

    def _varies_along(self, top: float, bottom: float) -> bool:
        """Whether it varies with y anywhere on a long crack between these depths."""
        if self.is_same_along_y:
            return False
        values = self.values_at(*np.meshgrid(top + (bottom - top) * _DEPTHS, (bottom - top) * _ALONG))
        return bool(np.ptp(values, axis=0).max() > 1e-9 * np.abs(values).max())

    @property
    def is_continuous(self) -> bool:
        """As far as its breaks show: a jump is a break that is listed twice."""
        return all(np.diff(lines).all() for lines in self.breaks() or ())

    @property
    def is_piecewise(self) -> bool:
        return self.breaks() is not None or self.scattered_nodes() is not None

    def _on(self, crack: Crack) -> "Term":
        """This stress in the crack's axes. Refuses if it does not fit the crack or its body."""
        return self

    def on_many(self, cracks: CrackArray) -> "Term | None":
        """As `_on` for all these cracks at once, or None if it must be placed on each alone."""
        first, *others = (self._on(crack) for crack in extreme_cracks(cracks))
        return first if all(first._is_same(other) for other in others) else None

    def _is_same(self, other: "Term") -> bool:
        if other is self:
            return True
        own, theirs = self.line(), other.line()
        return bool(own and theirs and own[0] == theirs[0] and np.array_equal(own[1:], theirs[1:]))

    def of_bodies(self, rows: Rows) -> "Term":
        """For some of the many bodies that it was made for."""
        return self

    def _as_secondary(self) -> "Term":
        marked = copy.copy(self)
        vars(marked)["is_secondary"] = True
        return marked

    def marked_as(self, source: "Term") -> "Term":
        """For a term that was made from `source`, and is secondary if that is."""
        return self._as_secondary() if source.is_secondary and not self.is_secondary else self

    def __add__(self, other: Any) -> "Stress":
        return Stress(as_stress(self).terms + as_stress(other).terms) if _adds(other) else NotImplemented

    __radd__ = __add__

    def __mul__(self, factor: object) -> "Stress":
        if not isinstance(factor, Real):
            return NotImplemented
        if not math.isfinite(factor):
            raise InputError(f"a stress cannot be scaled by {factor}")
        return Stress(tuple((float(factor) * own, term) for own, term in as_stress(self).terms))

    __rmul__ = __mul__

    def __truediv__(self, divisor: object) -> "Stress":
        return self * (1 / divisor) if isinstance(divisor, Real) else NotImplemented

    def __pos__(self) -> "Stress":
        return self * 1

    def __neg__(self) -> "Stress":
        return self * -1

    def __sub__(self, other: Any) -> "Stress":
        return self + -as_stress(other) if _adds(other) else NotImplemented

    def __rsub__(self, other: object) -> "Stress":
        return (-self).__add__(other)


def _adds(other: object) -> bool:
    return callable(other) or isinstance(other, Real)


@dataclass(frozen=True, eq=False)
class Stress(Term):
    """The sum of factor * term. It keeps its terms apart, so that each is integrated in its own way."""

    terms: tuple[tuple[float, Term], ...]
    placed: bool = False  # on a crack, which has shown that the terms cover it

    def on(self, crack: Crack) -> "Stress":
        """In the crack's axes, and checked against the crack and its body."""
        with each_warning_once():
            pass_on_caveats(self.datasets)
            terms = ((factor, term._on(crack).marked_as(term)) for factor, term in self.terms)
            return Stress(tuple(terms), placed=True)

    _on = on

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        xs, ys = np.asarray(x, float), np.asarray(y, float)
        if self.placed:
            return self.values_at(xs, ys)
        return np.asarray(sum(factor * term(xs, ys) for factor, term in self.terms))

    def values_at(self, x: Array, y: Array | float) -> Array:
        return np.asarray(sum(factor * term.values_at(x, y) for factor, term in self.terms))

    def require_cover(self, x: ArrayLike, y: ArrayLike) -> None:
        for _, term in self.terms:
            term.require_cover(x, y)

    def breaks(self) -> tuple[Array, Array] | None:
        rough = [term.breaks() for _, term in self.terms if term.degrees is None]
        known = [breaks for breaks in rough if breaks is not None]
        if not known or len(known) < len(rough):
            return None
        in_x, in_y = zip(*known)
        return np.unique(np.concatenate(in_x)), np.unique(np.concatenate(in_y))

    def on_many(self, cracks: CrackArray) -> "Stress | None":
        terms = [(factor, term.on_many(cracks)) for factor, term in self.terms]
        known = tuple((factor, term) for factor, term in terms if term is not None)
        return Stress(known, placed=True) if len(known) == len(terms) else None

    def of_bodies(self, rows: Rows) -> "Stress":
        return Stress(tuple((f, term.of_bodies(rows).marked_as(term)) for f, term in self.terms))

    def _part(self, is_secondary: bool) -> "Stress":
        """Its primary or its secondary terms. There may be none."""
        return Stress(tuple(one for one in self.terms if one[1].is_secondary == is_secondary))

    @property
    def _has_singular_load(self) -> bool:
        return any(term.is_nominal and term.is_piecewise for _, term in self.terms)

    def _without_loads(self) -> "Stress":
        return replace(self, terms=tuple((0.0 if term.is_nominal else f, term) for f, term in self.terms))

    @property
    def is_same_along_y(self) -> bool:
        return all(term.is_same_along_y for _, term in self.terms)

    @property
    def is_depth_only(self) -> bool:  # type: ignore[override]
        return all(term.is_depth_only for _, term in self.terms)

    @property
    def description(self) -> str:  # type: ignore[override]
        return " + ".join(
            (term.description if factor == 1 else f"{factor:g} * ({term.description})")
            + " (secondary)" * term.is_secondary
            for factor, term in self.terms
        )

    @property
    def source_files(self) -> tuple[tuple[str, str], ...]:  # type: ignore[override]
        return tuple(dict.fromkeys(file for _, term in self.terms for file in term.source_files))

    @property
    def datasets(self) -> tuple[Dataset, ...]:  # type: ignore[override]
        return tuple(dict.fromkeys(dataset for _, term in self.terms for dataset in term.datasets))


class Uniform(Term):
    degrees, is_depth_only = (0, 0), True

    def __init__(self, value: object) -> None:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, str | list | tuple | np.ndarray):
            raise InputError(
                "stress must be a number, a function stress(x, y) or a table such as StressProfile"
            )
        self._value = as_number("stress", value)
        if not math.isfinite(self._value):
            raise InputError("the stress is infinite; it must be finite on the whole crack")
        self.magnitude = self._value
        self.description = f"a uniform stress of {self._value:g}"

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        return np.full(np.broadcast(x, y).shape, self._value)

    def on_many(self, cracks: CrackArray) -> Term:
        return self


class Function(Term):
    """A user's own function of x, or of x and y. Its values are checked as they are taken."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._given = function
        self._function: Callable[..., Array]
        # A plain function is the usual case, in which each microsecond shows.
        self._interpolant = None if type(function) is FunctionType else as_interpolant(function)
        if self._interpolant:
            self._function, self.is_depth_only = self._interpolant.function, self._interpolant.is_depth_only
        else:
            self._function, self.is_depth_only = two_arguments(function)
        if type(function) is not FunctionType and isinstance(function, np.poly1d | np.polynomial.Polynomial):
            self.degrees = len(function.coef) - 1, 0

    @property
    def description(self) -> str:  # type: ignore[override]
        name = getattr(self._given, "__name__", type(self._given).__name__)
        return f"the Python function {name}({'x' if self.is_depth_only else 'x, y'})"

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        return self.values_at(np.asarray(x, float), np.asarray(y, float))

    def values_at(self, x: Array, y: Array | float) -> Array:
        if isinstance(y, np.ndarray) and x.shape == y.shape == (x.size,):
            return sample(self._function, x, y)
        xs, ys = np.broadcast_arrays(x, y)
        return sample(self._function, xs.ravel(), ys.ravel()).reshape(xs.shape)

    def _on(self, crack: Crack) -> Term:
        if self._interpolant:
            self._interpolant.warn_if_extrapolated(*family_of(crack).outline(crack))
        return self

    def on_many(self, cracks: CrackArray) -> Term:
        for crack in extreme_cracks(cracks) if self._interpolant else ():
            self._on(crack)
        return _OnManyCracks(self)


class _OnManyCracks(Term):
    """A function such as x / x.max() would give each crack a stress that depends on the others."""

    def __init__(self, function: Function) -> None:
        self._function, self.is_depth_only, self.degrees = function, function.is_depth_only, function.degrees

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        xs, ys = np.broadcast_arrays(x, y)  # (cracks, points)
        values = self._function(xs, ys)
        for row in {int(np.ptp(xs, axis=1).argmin()), int(np.ptp(ys, axis=1).argmin()), len(xs) - 1}:
            alone = self._function(xs[row], ys[row])
            if np.abs(alone - values[row]).max() > 1e-9 * np.abs(alone).max():
                raise InputError(
                    "the stress at a point depends on which other points the function is given, so it cannot "
                    "serve many cracks at once; write it in x and y alone, or call sif for each crack"
                )
        return values


def as_term(given: StressLike) -> Term:
    """The border. A `Stress` passes as it is, since a sum is a term too."""
    if type(given) is not FunctionType and isinstance(given, Term):
        return given
    return Function(given) if callable(given) else Uniform(given)


def as_stress(given: StressLike) -> Stress:
    """Whatever a user gives: a number, a function, a table, a load, or a sum of them."""
    term = as_term(given)
    return term if isinstance(term, Stress) else Stress(((1.0, term),))


def secondary(stress: StressLike) -> Stress:
    """Marks a residual or thermal stress. Its K is the same, but it takes no part in plastic collapse."""
    return Stress(tuple((factor, term._as_secondary()) for factor, term in as_stress(stress).terms))


def total_of(stresses: Iterable[StressLike]) -> Stress:
    return Stress(tuple(term for stress in stresses for term in as_stress(stress).terms))
