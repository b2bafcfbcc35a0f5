"""The stresses on a crack, and the moments at which they are worst."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from weightfn.arrays import Array
from weightfn.errors import InputError
from weightfn.stresses.term import Stress

STEADY = -1


@dataclass(frozen=True)
class Channel:
    """A stress whose K is taken on its own."""

    faces: tuple[Stress, ...]  # one; or, for a crack through a plate, the linearised stress at each face
    column: int  # of the history that multiplies it, or STEADY
    is_secondary: bool = False


@dataclass(frozen=True)
class LoadCase:
    """At any moment the stress is the steady one, plus each load times its h and the crack's own factor."""

    channels: tuple[Channel, ...]
    moments: Array  # (moments, loads): the values of h among which is the worst, whatever the crack
    factors: Array  # (cracks,)

    @classmethod
    def of(
        cls, loads: Sequence[Stress], steady: Stress | None, moments: Array, factors: Array, split: bool
    ) -> "LoadCase":
        """With `split`, a secondary stress has its own K."""
        channels = []
        for column, stress in [*enumerate(loads), *([(STEADY, steady)] if steady else [])]:
            for term in (term for _, term in stress.terms if term.body_count not in (None, len(factors))):
                raise InputError(
                    f"this stress was made for {term.body_count} bodies, so give it those same cracks"
                )
            parts = {mark: stress._part(mark) for mark in (False, True)} if split else {False: stress}
            channels += [Channel((part,), column, mark) for mark, part in parts.items() if part.terms]
        return cls(tuple(channels), moments, factors)

    @property
    def stresses(self) -> list[Stress]:
        return [stress for channel in self.channels for stress in channel.faces]

    @property
    def columns(self) -> Array:
        return np.array([channel.column for channel in self.channels])

    def weights(self, ids: Array) -> Array:
        """(cracks, moments, channels): the factor on each channel."""
        cycling = self.factors[ids, None, None] * self.moments[:, self.columns]
        return np.where(self.columns == STEADY, 1.0, cycling)

    def changed(self, change: Callable[[tuple[Stress, ...]], tuple[Stress, ...]]) -> "LoadCase":
        channels = (replace(channel, faces=change(channel.faces)) for channel in self.channels)
        return replace(self, channels=tuple(channels))
