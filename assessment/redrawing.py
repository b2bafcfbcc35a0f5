"""Cracks that have reached a limit, drawn again as their next kind under the same stress."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from weightfn.arrays import Array
from weightfn.cracks import FAMILIES
from weightfn.cracks.many import CrackArray, columns_of
from weightfn.cracks.transition import Transition
from weightfn.errors import DatasetError, InputError
from weightfn.stresses.term import Stress

from .loaded_cracks import LoadedCracks
from .moved_stress import at_face, in_axes, with_faces_loaded


class Redrawn(NamedTuple):
    """For some of the cracks: what they have become, or else why they have not, if they have a next kind."""

    places: Array  # among those that were asked for
    cracks: LoadedCracks | None = None
    transition: Transition | None = None
    refusal: str = ""


def _next_cracks(loaded: LoadedCracks, rows: Array, state: Array, transition: Transition) -> LoadedCracks:
    """For cracks in one body."""
    cracks = CrackArray._checked(transition.kind, **transition.arguments)
    family, axes = FAMILIES[transition.kind], transition.axes.of_first_body()

    def moved(faces: tuple[Stress, ...]) -> tuple[Stress, ...]:
        terms = []
        for factor, term in faces[0].terms:
            placed = loaded.stresses.placed(term, rows)
            assert placed is not None
            terms.append((factor, placed.marked_as(term)))
        stress = Stress(tuple(terms))
        if family.is_plane:
            return at_face(stress, axes, 0), at_face(stress, axes, 1)
        stress = in_axes(stress, axes)
        return (with_faces_loaded(stress, family.is_wetted(cracks[0])) if family.is_pipe else stress,)

    # Cracks at a hole keep their axes, and a nominal load there checks each kind of crack in its own way.
    case = loaded.case if family.has_nominal_concentration else loaded.case.changed(moved)
    shift = loaded.shift(state) / (1.0 if axes.swapped else axes.y_scale)
    return LoadedCracks(cracks, loaded.ids[rows], case, loaded.data, shift, loaded.is_plain)


def redrawn(loaded: LoadedCracks, rows: Array, state: Array, limit: str, side: str) -> Iterator[Redrawn]:
    """Each crack comes once. One that cannot go on does not hold up the others."""

    def transitions(places: Array) -> list[Transition]:
        columns = columns_of(loaded.many(loaded.columns(rows[places], state[places]), len(places)))
        return loaded.family.transitions(columns, limit, side)

    def along(route: int, places: Array) -> Iterator[Redrawn]:
        transition = transitions(places)[route]
        try:
            found = Redrawn(places, _next_cracks(loaded, rows[places], state[places], transition), transition)
        except DatasetError as error:
            found = Redrawn(places, refusal=f"the next kind of crack has no dataset: {error}")
        except InputError as error:
            if len(places) > 1:
                yield from (one for half in np.array_split(places, 2) for one in along(route, half))
                return
            why = str(error).removeprefix("the crack at index 0: ")
            found = Redrawn(places, refusal=f"the next kind of crack has no K: {why}")
        yield found

    is_left = np.ones(len(rows), bool)
    for route, transition in enumerate(transitions(np.arange(len(rows)))):
        alike = np.flatnonzero(is_left & transition.applies)
        is_left[alike] = False
        for places in [alike] * bool(len(alike)) if loaded.shares_body else alike[:, None]:
            yield from along(route, places)
    if is_left.any():
        yield Redrawn(np.flatnonzero(is_left))
