"""Peaks of K between the points at which a front is sampled, as where a thin band of stress crosses it.

A stress that the points do not follow raises K about as it would on a straight front:

    excess K(s) = C * integral of excess stress(s') / sqrt|s - s'| ds',    C = 0.3

That costs no K. It says whether a peak may hide, and where; K is then taken there.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.front_shapes import Ellipse
from weightfn.cracks.many import columns_of
from weightfn.errors import InputError, collected_warnings
from weightfn.numerics.interpolation import lagrange
from weightfn.stresses.term import Term

from .loaded_cracks import LoadedCracks
from .sampled_fronts import SampledFront

# In degrees: the grid on which a peak is sought, and where about each node the stress is read.
STEP, READ_AT = 0.5, np.array([-0.375, -0.125, 0.125, 0.375]) * 0.5
# C varies with the slant of a band and the crack's shape, so a peak is tried for each of these.
STRENGTHS = (0.1, 0.3, 0.9)
# In steps, the neighbours of the best point so far that are tried in each further round.
ROUNDS = ((-12, -5, 5, 12), (-3, 3), (-1, 1))
SOUGHT = len(STRENGTHS) + sum(map(len, ROUNDS))
# Of the largest K: an excess below this is within the accuracy of K itself.
MATTERS = 3e-3
# Of the crack's size: the stress is read this far inside the front, where its data must reach.
INSIDE = 1e-3
CRACKS_AT_ONCE = 256
# No crack of a batch is taken to be in more doubt than this many times the worst of a sample.
SAMPLE_MARGIN = 3.0

# How bad each point is, (cracks, points), from places among the cracks and K (cracks, channels, points).
Score = Callable[[Array, Array], Array]


class Found(NamedTuple):
    k: Array  # (cracks, channels, points), and then the points that were sought; NaN where none were
    angles: Array  # (cracks, sought), as on a flat face
    beside: Array  # (cracks, sought): a sampled point of the same front


class _Bounds(NamedTuple):
    """Between which the worst score of some cracks lies, and the nodes (cracks, strengths) where it may."""

    places: Array
    low: Array
    high: Array
    tries: Array


class _Grid(NamedTuple):
    angles: Array
    from_samples: Array  # (samples, angles): by a cubic through the nearest four
    to_excess: Array  # (angles, angles): from the stress to the integral above, less what the samples show


@cache
def _grid(front: SampledFront) -> _Grid:
    angles = np.arange(front.angles[0], front.angles[-1] + STEP / 2, STEP)
    firsts = np.clip(np.searchsorted(front.angles, angles) - 2, 0, front.points - 4)
    from_samples = np.zeros((front.points, len(angles)))
    for first in np.unique(firsts).tolist():
        near = slice(first, first + 4)
        from_samples[near, firsts == first] = lagrange(front.angles[near], angles[firsts == first]).T
    unseen = np.eye(len(angles))
    unseen[np.round((front.angles - angles[0]) / STEP).astype(int)] -= from_samples
    gaps = np.radians(angles - angles[:, None]) + np.radians(STEP / 2) * np.array([1, -1])[:, None, None]
    ends = 2 * np.sign(gaps) * np.sqrt(np.abs(gaps))  # the integral of 1 / sqrt|s| to each side of a node
    return _Grid(angles, from_samples, unseen @ (ends[0] - ends[1]) @ unseen)


class FrontSearch:
    def __init__(self, loaded: LoadedCracks) -> None:
        self._loaded = loaded
        is_curved = isinstance(loaded.fronts[0].shape, Ellipse)
        self._terms = [
            (index, factor, term)
            for index, channel in enumerate(loaded.case.channels)
            for factor, term in channel.faces[0].terms
            if is_curved and not term.degrees  # the points follow a polynomial
        ]

    def _ends(self, rows: Array, state: Array) -> Array | None:
        loaded = self._loaded
        if not loaded.family.ends_vary:
            return None
        return np.array([loaded.family.span(loaded.crack(*one), "") for one in zip(rows.tolist(), state)])

    def _stress(self, term: Term, rows: Array, x: Array, y: Array) -> Array:
        if (placed := self._loaded.stresses.placed(term, rows)) is not None:
            return placed.values_at(x, y)
        return np.vstack([self._stress(term, rows[[i]], x[[i]], y[[i]]) for i in range(len(rows))])

    def _excess(self, front: SampledFront, rows: Array, state: Array) -> Array:
        """(cracks, channels, the grid's angles), for C = 1."""
        loaded, grid, (side,) = self._loaded, _grid(front), front.shape.sides
        cracks, ends = (
            columns_of(loaded.many(loaded.columns(rows, state), len(rows))),
            self._ends(rows, state),
        )
        phi = np.radians(front.between(ends, (grid.angles[:, None] + READ_AT).ravel()))
        ellipse = loaded.family.ellipse_on(cracks, side)
        a, c = (1 - INSIDE) * ellipse.a[:, None], (1 - INSIDE) * ellipse.c[:, None]
        x, y = loaded.family.from_centre(cracks, side, a * np.sin(phi), c * np.cos(phi))
        stress = np.zeros((len(rows), len(loaded.case.channels), len(grid.angles)))
        for channel, factor, term in self._terms:
            with collected_warnings(), np.errstate(all="ignore"):
                values = self._stress(term, rows, x, y + loaded.shift(state)[:, None])
            stress[:, channel] += factor * values.reshape(len(rows), -1, len(READ_AT)).mean(axis=2)
        phi = np.radians(front.between(ends, grid.angles))
        return stress @ grid.to_excess * np.sqrt(np.hypot(a * np.cos(phi), c * np.sin(phi)))[:, None]

    def _sought(
        self, row: int, state: Array, tries: Array, score: Callable[[Array], Array]
    ) -> tuple[Array, Array]:
        """K (channels, sought) and its places on the grids of all fronts, beginning with `tries`."""
        fronts, angles = self._places()

        def k_at(places: Array) -> Array:
            loaded = self._loaded
            return np.hstack([loaded.k_at(row, state, loaded.fronts[fronts[i]], angles[[i]]) for i in places])

        k = k_at(tries)
        for steps in ROUNDS:
            more = np.clip(tries[score(k).argmax()] + np.array(steps), 0, len(angles) - 1)
            tries, k = np.append(tries, more), np.hstack([k, k_at(more)])
        return k, tries

    def _places(self) -> tuple[Array, Array]:
        """The front and the angle of each node of all grids."""
        angles = [_grid(front).angles for front in self._loaded.fronts]
        return np.repeat(np.arange(len(angles)), list(map(len, angles))), np.concatenate(angles)

    def _bounds(self, rows: Array, state: Array, k: Array, score: Score, places: Array) -> _Bounds:
        """Of those at `places` whose stress the samples do not follow."""
        fronts, k = self._loaded.fronts, k[places]
        excess = np.concatenate(
            [self._excess(front, rows[places], state[places]) for front in fronts], axis=2
        )
        is_rough = (STRENGTHS[-1] * np.abs(excess).max(axis=2) > MATTERS * np.abs(k).max(axis=2)).any(axis=1)
        if not len(places := places[is_rough]):
            return _Bounds(places, np.zeros(0), np.zeros(0), np.zeros((0, len(STRENGTHS)), int))
        samples = np.split(k[is_rough], np.cumsum([front.points for front in fronts])[:-1], axis=2)
        smooth = np.concatenate([own @ _grid(f).from_samples for own, f in zip(samples, fronts)], axis=2)
        scores = np.array(
            [score(places, smooth + c * excess[is_rough]) for c in (-STRENGTHS[-1], 0, *STRENGTHS)]
        )
        return _Bounds(
            places, scores.min(axis=0).max(axis=1), scores.max(axis=(0, 2)), scores[2:].argmax(axis=2).T
        )

    def _worth_a_look(self, rows: Array, state: Array, k: Array, score: Score, by_sign: bool) -> Array:
        """Among many cracks of one body, a sample of all sizes shows how far any score can be off."""
        every = np.arange(len(rows))
        if len(rows) < 2 * CRACKS_AT_ONCE or not self._loaded.shares_body:
            return every
        some = np.argsort(state[:, 0])[np.linspace(0, len(rows) - 1, CRACKS_AT_ONCE).astype(int)]
        _, low, high, _ = self._bounds(rows, state, k, score, some)
        doubt = SAMPLE_MARGIN * np.max((high - low) / np.maximum(np.abs(high), 1e-300), initial=0)
        if doubt < MATTERS:
            return every[:0]
        return every[np.abs(score(every, k).max(axis=1) - 1) < doubt] if by_sign and doubt < 1 else every

    def _suspects(self, rows: Array, state: Array, k: Array, score: Score, by_sign: bool) -> dict[int, Array]:
        """By place among the cracks, the nodes at which a peak may hide."""
        looked_at, suspects = self._worth_a_look(rows, state, k, score, by_sign), dict[int, Array]()
        for first in range(0, len(looked_at), CRACKS_AT_ONCE):
            places, low, high, tries = self._bounds(
                rows, state, k, score, looked_at[first : first + CRACKS_AT_ONCE]
            )
            in_doubt = (low <= 1) & (high > 1) if by_sign else high - low > MATTERS * np.abs(high)
            suspects |= dict(zip(places[in_doubt].tolist(), tries[in_doubt]))
        return suspects

    def __call__(self, rows: Array, state: Array, k: Array, score: Score | None, by_sign: bool) -> Found:
        """For cracks that have K. `by_sign` says that all that matters is whether the score passes 1."""
        suspects = self._suspects(rows, state, k, score, by_sign) if score and self._terms else {}
        if not (score and suspects):
            return Found(k, np.empty((len(rows), 0)), np.empty((len(rows), 0), int))
        sought, nodes = np.full((*k.shape[:2], SOUGHT), np.nan), np.zeros((len(rows), SOUGHT), int)
        for place, tries in suspects.items():
            own = np.array([place])
            try:
                sought[place], nodes[place] = self._sought(
                    int(rows[place]),
                    state[place],
                    tries,
                    lambda k, own=own: score(own, k[None])[0],  # type: ignore[misc]
                )
            except InputError:  # its K came from a tile, and the crack's own refusal is told elsewhere
                continue
        fronts, angles = (column[nodes] for column in self._places())
        first = np.cumsum([0, *(front.points for front in self._loaded.fronts)])
        return Found(np.concatenate([k, sought], axis=2), angles, first[fronts])
