"""What the primary stress asks of a cracked section: its membrane and bending parts, force and moments."""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import Crack
from weightfn.errors import InputError, collected_warnings, warn
from weightfn.methods import METHODS
from weightfn.numerics.linearising import face_shares
from weightfn.stresses.term import Term

from .loaded_cracks import LoadedCracks
from .section_rules import crack_rule, depth_rule, section_rule

# Along a crack, the wall is linearised at this many y. Many cracks in one body share a table of more.
STATIONS, TABLE_STATIONS = 33, 1025
COVER_POINTS, VALUES_AT_ONCE = 256, 2_000_000

Faces = tuple[Term, ...]  # one term, or the same term at the two faces of a plate
Measure = Callable[[Faces, Array], Array]  # of a placed term, for some places among the rows


class SectionLoads:
    """Each answer is (cracks, moments, ...). A fluid's pressure on a crack's faces is in none of them."""

    def __init__(self, loaded: LoadedCracks) -> None:
        self.loaded, self._family = loaded, loaded.family
        self._terms = [
            (index, factor, tuple(face.terms[number][1] for face in channel.faces))
            for index, channel in enumerate(loaded.case.channels)
            for number, (factor, term) in enumerate(channel.faces[0].terms)
            if not term.is_secondary and not (term.fluid_pressure.is_all and not term.fluid_pressure.inside)
        ]
        self.gaps: list[str] = []  # where a stress does not cover the section, and what was done there
        self._depth_rules: dict[Term, tuple[Array, Array]] = {}

    def _stress(self, faces: Faces, rows: Array, x: Array, y: Array) -> Array:
        """At points (cracks or 1, points). Beyond its data a term is never taken as 0."""
        x, y = np.broadcast_arrays(x, y)
        if len(faces) == 2:
            first, second = (self._stress((face,), rows, x, y) for face in faces)
            return first + y * (second - first)
        (term,), y = faces, y * self._family.varies_along_y
        try:
            if not term.degrees:  # a polynomial has a value everywhere
                some = slice(None, None, 1 + x.size // COVER_POINTS)
                rim = [pick(at) for at in (x, y) for pick in (np.argmin, np.argmax)]
                term.require_cover(*(np.append(at.ravel()[some], at.ravel()[rim]) for at in (x, y)))
            with collected_warnings(), np.errstate(all="ignore"):
                return term.values_at(x, y) - term.fluid_pressure.on_faces
        except InputError:
            taken = "its nearest value" if term.holds_beyond_data else "its mean over the crack"
        gap = f"{term.description} does not cover the whole section, so Lr takes {taken} for the rest"
        if gap not in self.gaps:
            self.gaps.append(gap)
            warn(f"{gap}; supply it there, or mark it as secondary if it is a residual or thermal stress")
        if term.holds_beyond_data:
            return term.values_at(x, y) - term.fluid_pressure.on_faces
        start = self.loaded.columns(rows[:1], self.loaded.start[rows[:1]])
        on_x, on_y, shares = crack_rule(self._family, start, 0.0)
        return 0 * x + np.sum(term.values_at(on_x, on_y) * shares) - term.fluid_pressure.on_faces

    def _placed(self, faces: Faces, rows: Array, places: Array) -> Iterator[tuple[Array, Faces]]:
        """Leaves out the cracks that the stress does not fit; they have no K either."""
        try:
            placed = [self.loaded.stresses.placed(face, rows[places]) for face in faces]
        except InputError:
            if self.loaded.shares_body or len(places) == 1:
                return
            placed = [None]
        if all(face is not None for face in placed):
            yield places, tuple(face for face in placed if face is not None)
        else:
            for half in np.array_split(places, 2):
                yield from self._placed(faces, rows, half)

    def _by_channel(self, rows: Array, measure: Measure, shape: tuple[int, ...], points: int) -> Array:
        """(cracks, channels, ...). `points` is about how many values of the stress one crack takes."""
        total = np.zeros((len(rows), len(self.loaded.case.channels), *shape))
        parts = np.array_split(np.arange(len(rows)), min(len(rows), 1 + len(rows) * points // VALUES_AT_ONCE))
        for channel, factor, faces in self._terms:
            values = np.full((len(rows), *shape), np.nan)
            for places, placed in (found for part in parts for found in self._placed(faces, rows, part)):
                values[places] = measure(placed, places)
            total[:, channel] += factor * values
        return total

    def _at_moments(self, rows: Array, by_channel: Array) -> Array:
        weights = self.loaded.case.weights(self.loaded.ids[rows])
        return np.einsum("nmc,nc...->nm...", weights, by_channel)

    def pressure(self, rows: Array) -> Array:
        """Inside a pipe."""
        inside = np.zeros(len(self.loaded.case.channels))
        for channel, factor, faces in self._terms:
            inside[channel] += factor * faces[0].fluid_pressure.inside
        return self.loaded.case.weights(self.loaded.ids[rows]) @ inside

    def around_pipe(self, rows: Array, thickness: Array, radius: Array) -> tuple[Array, Array] | None:
        """The mean and the beam's part of the stress around a pipe, if a nominal load bends it.

        Of the terms that vary with y, only such a load is known to hold all the way round. Any other is
        taken as it is at y = 0.
        """
        if not any(faces[0].is_nominal and not faces[0].is_same_along_y for _, _, faces in self._terms):
            return None

        def measure(faces: Faces, places: Array) -> Array:
            y = np.outer(radius[places], [0, np.pi * faces[0].is_nominal])
            return self._linearised(faces, rows[places], thickness[places], y).mean(axis=-1)

        near, far = np.moveaxis(self._at_moments(rows, self._by_channel(rows, measure, (2,), 128)), -1, 0)
        return (near + far) / 2, (near - far) / 2

    def mean_over_crack(self, rows: Array, state: Array) -> Array:
        def measure(faces: Faces, places: Array) -> Array:
            own, at = rows[places], state[places]
            x, y, shares = crack_rule(self._family, self.loaded.columns(own, at), self.loaded.shift(at))
            return np.sum(self._stress(faces, own, x, y) * shares, axis=1)

        return self._at_moments(rows, self._by_channel(rows, measure, (), 1500))

    def _linearised(self, faces: Faces, rows: Array, thickness: Array, y: Array) -> Array:
        """(cracks or 1, stations, 2): the straight line's values at the two faces of the wall."""
        if self._family.is_plane:
            return np.stack([self._stress((face,), rows, y, 0 * y) for face in faces], axis=-1)
        if not self.loaded.shares_body:
            u, du = depth_rule(faces[0], (0.0, float(thickness[0])) if len(rows) == 1 else None, y)
        else:
            thickness = thickness[:1]
            if faces[0] not in self._depth_rules:
                self._depth_rules[faces[0]] = depth_rule(faces[0], (0.0, float(thickness[0])), y)
            u, du = self._depth_rules[faces[0]]
        x, y = np.broadcast_arrays(thickness[:, None, None] * u, y[..., None])
        values = self._stress(faces, rows, x.reshape(len(x), -1), y.reshape(len(x), -1))
        return values.reshape(x.shape) @ (face_shares(u) * du).T

    def through_wall(self, rows: Array, thickness: Array, middle: Array, reach: Array | None) -> Array:
        """(cracks, moments, stations, 2): the linearised stress at each face, from y = middle - reach to
        middle + reach, or at the middle alone.
        """
        is_uniform = not self._family.is_plane and (
            not self._family.varies_along_y or all(faces[0].is_same_along_y for _, _, faces in self._terms)
        )
        y = middle[:, None] * (not is_uniform)
        if not is_uniform and reach is not None:
            y = y + reach[:, None] * np.linspace(-1, 1, STATIONS)

        def measure(faces: Faces, places: Array) -> Array:
            own, at = (rows[places], thickness[places]), y[places]
            if self.loaded.shares_body and is_uniform:
                return self._linearised(faces, *own, at[:1])
            if self.loaded.shares_body and at.size > TABLE_STATIONS:
                # Stations crowd toward y = 0, so that the shortest crack has its share of them.
                near = np.abs(at).max(axis=1).min() or 1.0
                low, high = np.arcsinh(np.array([at.min(), at.max()]) / near)
                table = near * np.sinh(np.linspace(low, high, TABLE_STATIONS))
                lines = self._linearised(faces, *own, table[None])[0]
                return np.stack([np.interp(at, table, face) for face in lines.T], axis=-1)
            return self._linearised(faces, *own, at)

        points = 0 if self.loaded.shares_body else 64 * y.shape[1]
        return self._at_moments(rows, self._by_channel(rows, measure, (y.shape[1], 2), points))

    def section(self, columns: Crack) -> list[Array]:
        method = METHODS[self._family.methods[0]]
        return method._cross_section(columns, self.loaded.data)

    @cached_property
    def _resultants(self) -> Array:
        loaded = self.loaded
        rows = np.arange(1 if loaded.shares_body else len(loaded.ids))

        def measure(faces: Faces, places: Array) -> Array:
            columns = loaded.columns(places, loaded.start[places])
            is_even = len(faces) == 1 and (faces[0].is_same_along_y or not self._family.varies_along_y)
            x, y, area = section_rule(self.section(columns), faces[0], is_even)
            force = self._stress(faces, places, x, y) * area
            return np.stack([np.sum(force * arm, axis=1) for arm in (1, x, y)], axis=-1)

        found = self._by_channel(rows, measure, (3,), 6000)
        return np.broadcast_to(found, (len(loaded.ids), *found.shape[1:]))

    def resultants(self, rows: Array) -> Array:
        """(cracks, moments, 3): the integrals of the stress times 1, x and y over the uncracked section."""
        return self._at_moments(rows, self._resultants[rows])
