"""Loops from corners that a user lists."""

import cmath
import math

from weightfn.errors import InputError

from .pieces import Loop, Piece, shown

# Over the edge's length: a straight part this short between two fillets is round-off.
NOTHING = 1e-9


def circle(centre: complex, radius: float, edge: int) -> Loop:
    ends = [centre + radius * 1j**quarter for quarter in range(4)]
    return tuple(Piece(start, end, math.pi / 2, edge) for start, end in zip(ends, ends[1:] + ends[:1]))


def rounded_loop(corners: list[complex], radii: list[float], first_edge: int) -> Loop:
    """Each corner is rounded to its radius, unless that is 0."""
    chords = [end - start for start, end in zip(corners, corners[1:] + corners[:1])]
    for corner, chord in zip(corners, chords):
        if not chord:
            raise InputError(f"the corner {shown(corner)} is given twice in a row")
    turns = [cmath.phase(chord / before) for before, chord in zip(chords[-1:] + chords, chords)]
    turns = [turn if abs(turn) > NOTHING else 0.0 for turn in turns]
    cuts = [radius * math.tan(abs(turn) / 2) for radius, turn in zip(radii, turns)]
    starts: list[tuple[complex, float]] = []
    for index, (corner, chord) in enumerate(zip(corners, chords)):
        after = (index + 1) % len(corners)
        straight = abs(chord) - cuts[index] - cuts[after]
        if straight < -NOTHING * abs(chord):
            worst = index if cuts[index] >= cuts[after] else after
            raise InputError(
                f"the fillet of radius {radii[worst]:g} at {shown(corners[worst])} does not fit: the edge "
                "from "
                f"{shown(corner)} to {shown(corners[after])} is {abs(chord):.6g} long, and its fillets need "
                f"{abs(chord) - straight:.6g}"
            )
        if cuts[index]:
            starts.append((corner - cuts[index] * chords[index - 1] / abs(chords[index - 1]), turns[index]))
        if straight > NOTHING * abs(chord):
            starts.append((corner + cuts[index] * chord / abs(chord), 0.0))
    return tuple(
        Piece(start, end, turn, first_edge + index)
        for index, ((start, turn), (end, _)) in enumerate(zip(starts, starts[1:] + starts[:1]))
    )
