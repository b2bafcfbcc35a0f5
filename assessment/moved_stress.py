"""A stress in the axes of a crack that has moved, or that has become another kind."""

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, Rows, Size
from weightfn.cracks import Crack, extreme_cracks, family_of
from weightfn.cracks.many import CrackArray
from weightfn.cracks.transition import Axes
from weightfn.errors import InputError
from weightfn.numerics.linearising import Linearised
from weightfn.numerics.quadrature import NO_BREAKS
from weightfn.stresses.term import Line, Pressure, Stress, Term, Uniform

_INHERITED = ("description", "grain", "is_secondary", "is_nominal", "fluid_pressure", "holds_beyond_data")


def _like(term: Term, source: Term) -> Term:
    vars(term).update({name: getattr(source, name) for name in _INHERITED})
    return term


class Moved(Term):
    """placed(origin + scale * (x, y)). For many cracks an origin may be an array, with a value for each."""

    def __init__(self, placed: Term, origin: tuple[Size, Size], scale: tuple[float, float] = (1, 1)) -> None:
        self._placed, self._origin, self._scale = placed, origin, scale
        self.is_depth_only, self.degrees = placed.is_depth_only, placed.degrees
        self.body_count = next((len(at) for at in origin if isinstance(at, np.ndarray)), None)
        _like(self, placed)

    def _back(self, x: ArrayLike, y: ArrayLike) -> list[Array]:
        origins = (at[:, None] if isinstance(at, np.ndarray) else at for at in self._origin)
        return [at + scale * np.asarray(own, float) for at, scale, own in zip(origins, self._scale, (x, y))]

    def _forth(self, axis: int, at: Array) -> Array:
        return (at - self._origin[axis]) / self._scale[axis]

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        return self._placed.values_at(*np.broadcast_arrays(*self._back(x, y)))

    def require_cover(self, x: ArrayLike, y: ArrayLike) -> None:
        self._placed.require_cover(*np.broadcast_arrays(*self._back(x, y)))

    def breaks(self) -> tuple[Array, Array] | None:
        breaks = self._placed.breaks()
        return breaks and (np.sort(self._forth(0, breaks[0])), np.sort(self._forth(1, breaks[1])))

    def _as_table(self) -> Term | None:
        table = self._placed._as_table()
        return table and Moved(table, self._origin, self._scale)

    def scattered_nodes(self) -> tuple[Array, Array] | None:
        nodes = self._placed.scattered_nodes()
        return nodes and (self._forth(0, nodes[0]), self._forth(1, nodes[1]))

    def line(self) -> Line | None:
        line = self._placed.line()
        if line is None or line[0] != "x":
            return None
        order = 1 if self._scale[0] > 0 else -1
        return "x", self._forth(0, line[1])[::order], line[2][::order]

    def _on(self, crack: Crack) -> Term:
        self.require_cover(*family_of(crack).outline(crack))
        return self

    def on_many(self, cracks: CrackArray) -> Term | None:
        if self.body_count is None:
            return super().on_many(cracks)
        if self._placed.is_piecewise:
            return None
        furthest = {int(pick(at)) for at in self._origin for pick in (np.argmin, np.argmax)}
        try:
            for crack in extreme_cracks(cracks):
                for row in furthest:
                    self.of_bodies(row)._on(crack)
        except InputError:  # perhaps of no crack that there is
            return None
        return self

    def of_bodies(self, rows: Rows) -> Term:
        if self.body_count is None:
            return self
        x, y = (at[rows] if isinstance(at, np.ndarray) else at for at in self._origin)
        return Moved(self._placed.of_bodies(rows), (x, y), self._scale)


class AtFace(Term):
    """For a plane crack through a plate: at one face, the stress linearised across the plate."""

    is_depth_only = True

    def __init__(self, placed: Term, axes: Axes, face: int) -> None:
        self._placed, self._axes, self._face = placed, axes, face
        breaks, order = placed.breaks(), -1 if axes.swapped else 1
        self._own_breaks = breaks and breaks[::order]  # along the crack, and across the plate
        if placed.degrees:
            self.degrees, self._own_breaks = (placed.degrees[::order][0], 0), (NO_BREAKS, NO_BREAKS)
        _like(self, placed)

    def _in_plate(self, share: Array, along: Array) -> Array:
        return self._placed.values_at(*self._axes.back(along, share))

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Array:
        along = np.asarray(x, float)
        breaks = self._own_breaks[1] / self._axes.y_scale if self._own_breaks else None
        probes = np.linspace(along.min(), along.max(), 7)
        return Linearised(self._in_plate, 1.0, breaks, probes)(along)[..., self._face]

    def breaks(self) -> tuple[Array, Array] | None:
        return (self._own_breaks[0], NO_BREAKS) if self._own_breaks and not self.degrees else None

    def require_cover(self, x: ArrayLike, y: ArrayLike) -> None:
        self._placed.require_cover(*self._axes.back(*np.meshgrid([np.min(x), np.max(x)], [0, 1])))

    def _on(self, crack: Crack) -> Term:
        self.require_cover(*family_of(crack).outline(crack))
        return self


def _each_term(stress: Stress, terms: list[Term]) -> Stress:
    return Stress(tuple((factor, new) for (factor, _), new in zip(stress.terms, terms)))


def in_axes(placed: Stress, axes: Axes) -> Stress:
    origin, scale = (float(axes.x_origin), 0.0), (float(axes.x_scale), float(axes.y_scale))
    return _each_term(placed, [Moved(term, origin, scale) for _, term in placed.terms])


def at_face(placed: Stress, axes: Axes, face: int) -> Stress:
    def linearised(term: Term) -> Term:
        line = AtFace(term, axes, face)
        if not (axes.swapped and term.is_same_along_y):
            return line
        line.require_cover(0.0, 0.0)
        return _like(Uniform(float(line(np.zeros(1))[0])), term)

    return _each_term(placed, [linearised(term) for _, term in placed.terms])


def with_faces_loaded(stress: Stress, is_wetted: bool) -> Stress:
    """A pipe's pressure acts on the faces of a crack from when that opens to the bore."""
    inside = sum(factor * term.fluid_pressure.inside for factor, term in stress.terms)
    missing = inside * is_wetted - sum(factor * term.fluid_pressure.on_faces for factor, term in stress.terms)
    if not missing:
        return stress
    on_faces = Uniform(missing)
    on_faces.fluid_pressure = Pressure(on_faces=missing, is_all=True)
    return stress + on_faces
