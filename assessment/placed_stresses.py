"""The stresses of a load case, in the axes of cracks that grow and move."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks.family import Family
from weightfn.errors import InputError, collected_warnings
from weightfn.stresses.term import Stress, Term

from .crack_states import CrackStates
from .load_case import LoadCase
from .moved_stress import Moved

# A profile is sharp where it changes by the first share of its largest value within the second of its depth.
SHARP, SHARP_WITHIN, MOST_SHARP = 0.15, 0.04, 40


def _in_one_body(term: Term, ids: Array) -> Term:
    """A stress that was made for many bodies, as that of one if these cracks' are all alike."""
    facts = [fact for fact in term._body.values() if isinstance(fact, np.ndarray)]
    is_one = facts and all(ids.max() < len(f) and f[ids].min() == f[ids].max() for f in facts)
    return term.of_bodies(int(ids[0])).marked_as(term) if is_one else term


def in_bodies(case: LoadCase, ids: Array) -> LoadCase:
    """For the cracks that have these indices among all."""
    return case.changed(
        lambda faces: tuple(Stress(tuple((f, _in_one_body(t, ids)) for f, t in s.terms)) for s in faces)
    )


def is_even(term: Term, family: Family) -> bool:
    """Whether it is the same all along the crack's length, so that the centre has no cause to move."""
    return term.degrees == (0, 0) if family.is_plane else term.is_same_along_y


class PlacedStresses:
    def __init__(self, case: LoadCase, states: CrackStates, ids: Array, shares_body: bool) -> None:
        self._case, self._states, self._ids, self._shares_body = case, states, ids, shares_body
        self._placed: dict[int, Term] = {}

    def forget(self) -> None:
        self._placed.clear()

    def placed(self, term: Term, rows: Array) -> Term | None:
        """On these cracks as they start; None if each must have it placed alone."""
        if not self._shares_body:
            if len(rows) == 1:
                return term.of_bodies(int(self._ids[rows[0]]))._on(self._states.cracks[int(rows[0])])
            return term.of_bodies(self._ids[rows]).on_many(self._states.cracks[rows])
        if id(term) not in self._placed:
            self._placed[id(term)] = self._on_some_crack(term)
        return self._placed[id(term)]

    def _on_some_crack(self, term: Term) -> Term:
        """In one body any crack serves, so that one which the stress does not cover harms no other."""
        refusal = InputError()
        sizes = self._states.start[:, : len(self._states.paths)].sum(axis=1)
        for row in np.argsort(sizes, kind="stable").tolist():
            try:
                return term._on(self._states.cracks[row])
            except InputError as error:
                refusal = error
        raise refusal

    def for_k(self, stress: Stress, rows: Array, shift: Array) -> Stress:
        """For these cracks in their order, about their own centres."""
        pick, terms = 0 if len(rows) == 1 else slice(None), []
        for factor, term in stress.terms:
            if not shift.any() or is_even(term, self._states.family):
                own = term.of_bodies(int(self._ids[rows[0]]) if len(rows) == 1 else self._ids[rows])
                # A nominal load would take the narrowed plate for another body.
                is_narrowed = shift.any() and term._body
                if not is_narrowed:
                    terms.append((factor, own))
                    continue
            if (placed := self.placed(term, rows)) is None:
                raise InputError("these cracks must be taken one at a time")
            origin = (shift[pick], 0.0) if self._states.family.is_plane else (0.0, shift[pick])
            terms.append((factor, Moved(placed, origin)))
        return Stress(tuple(terms))

    @cached_property
    def _sharp_depths(self) -> Array:
        """The x at which a profile falls or rises so sharply that K may peak there, and between any steps."""
        found, rows = [np.empty(0)], np.zeros(1, int)
        for term in (term for stress in self._case.stresses for _, term in stress.terms if term.is_piecewise):
            with suppress(InputError), collected_warnings():
                line = (self.placed(term, rows) or term).line()
                if line and line[0] == "x":
                    _, x, stress = line
                    ahead, behind = (np.interp(x * (1 + way * SHARP_WITHIN), x, stress) for way in (1, -1))
                    change = np.maximum(np.abs(ahead - stress), np.abs(behind - stress))
                    sharpest = np.argsort(-change)[:MOST_SHARP]
                    found.append(x[sharpest[change[sharpest] > SHARP * np.abs(stress).max()]])
        return np.unique(np.concatenate(found))

    def to_sharp_depths(self, state: Array) -> Array:
        """(cracks, depths): the change in the logarithm of a that takes each crack's tip there."""
        if self._states.paths[0][-1] != "a" or not len(self._sharp_depths):
            return np.empty((len(state), 0))
        shape = self._states.fronts[0].shape
        if shape.centre:
            centre = np.exp(state[:, len(shape.sizes) - 1])
        else:
            centre = self._states.shift(state) * self._states.family.is_plane
        return np.log(np.abs(self._sharp_depths - centre[:, None]) + 1e-300) - state[:, :1]
