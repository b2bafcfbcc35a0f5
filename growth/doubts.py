"""What a life warns of, or notes, about the way that it was found."""

from dataclasses import replace

import numpy as np

from weightfn.arrays import Array
from weightfn.assessment.loaded_cracks import FrontK, LoadedCracks
from weightfn.cracks import Crack, family_of
from weightfn.cracks.front_shapes import Ellipse
from weightfn.cracks.many import columns_of
from weightfn.errors import InputError, InputWarning, warn

from .problem import Problem
from .rates import GrowthRates
from .shape_rules import advance
from .stop_conditions import StopConditions

# A point counts if it grows at this share of the fastest one's rate; and a shape rule that follows less of
# that rate is warned of.
COUNTS = 0.1
# A centre has moved if it has by this share of the crack's half length.
MOVED = 0.01
# Beyond each c / a, an ellipse that deepens by less than this share of its middle's growth is warned of.
KEEPS_UP = {2.5: 0.87, 10.0: 0.95}


def _of_the_law(rates: GrowthRates, rows: Array, k: Array, fastest: Array) -> None:
    material, spectrum = rates.problem.material, rates.spectrum
    assert material.law is not None
    if not material.law._has_limits:
        return
    driving = rates.driving_k(rows, k)
    counts = fastest >= COUNTS * fastest.max(axis=1, keepdims=True)
    loads, steady = driving.loads[counts], driving.steady[counts]
    found = [spectrum.extreme_cycles(loads, steady)]
    for point in np.linspace(0, len(loads) - 1, 6 * (spectrum.loads > 1)).astype(int):
        found.append(spectrum.at_point(loads[point]).ends(loads[point][None], steady[point]))
    for k_max, k_min in found:
        material.law._warn_if_beyond(material.to_own_k * k_max, material.to_own_k * k_min)


def _of_the_shape(loaded: LoadedCracks, rows: Array, state: Array) -> None:
    if not loaded.slides or np.abs(state[:, -1]).max() < MOVED:
        return
    own, central = (
        loaded.family.body(c) for c in (loaded.columns(rows, state), loaded.recentred(rows, state))
    )
    if any(np.any(own[name] != central[name]) for name in own):
        warn(
            "the crack's centre has moved toward an edge, so it is taken as central in a plate twice as "
            "wide as "
            "the distance to that edge",
            InputWarning,
        )


def _of_a_slender_front(rates: GrowthRates, rows: Array, state: Array, front: FrontK, fastest: Array) -> None:
    """The flanks hold the fitted ellipse back, but a long front's middle does not wait for them."""
    loaded = rates.loaded
    if rates.problem.shape != "front" or not isinstance(loaded.fronts[0].shape, Ellipse):
        return
    a, c = loaded.sizes(state).T[:2]
    least = np.max([share * (c > aspect * a) for aspect, share in KEEPS_UP.items()], axis=0)
    if not least.any():
        return
    fitted, own = (
        advance(loaded, rule, rows, state, fastest, front.ends)[:, 0] for rule in ("front", "tips")
    )
    if (fitted < least * own).any():
        warn(
            "the middle of a slender crack, or of one near a face, deepens faster than the shape rule "
            "'front' lets its ellipse, so the life may be too long, by up to 55%; use --shape tips "
            '(shape="tips")',
            InputWarning,
        )


def pass_on_doubts(rates: GrowthRates, stops: StopConditions, rows: Array, state: Array) -> None:
    """At some of the states that the cracks have passed through."""
    _of_the_shape(rates.loaded, rows, state)
    k, ends = rates.loaded.k_where_known(rows, state)
    if not (has_k := ~np.isnan(k[:, 0, 0])).any():
        return
    rows, state, front = rows[has_k], state[has_k], FrontK(k[has_k], None if ends is None else ends[has_k])
    fastest = rates.fastest(rows, state, front.k)
    _of_the_law(rates, rows, front.k, fastest)
    _of_a_slender_front(rates, rows, state, front, fastest)
    if stops.followed(rows, state, front, fastest).min() < COUNTS:
        shape = rates.problem.shape
        other = "tips" if shape == "front" else "front"
        warn(
            f"some of the front grows over {1 / COUNTS:g} times as fast as the shape rule '{shape}' lets it, "
            "so "
            f'the life may be too long; compare it with --shape {other} (shape="{other}")',
            InputWarning,
        )


def never_reached(problem: Problem, loaded: LoadedCracks) -> list[str]:
    """A note, if `until` asks for a depth beyond the far side of some crack's body."""
    family, depth, unit = loaded.family, problem.until.get("a", 0), problem.material.units[0]
    if not depth or (family.is_through and not family.is_plane):  # whose a is a length
        return []
    if depth <= (far := np.min(family.depths(columns_of(loaded.cracks))[1])):
        return []
    return [
        f"until a = {depth:g} {unit} can never be reached in a body that ends at x = {far:g} {unit}, so the "
        "life goes on to another end; give a smaller a to stop at a depth"
    ]


def dry_faces(problem: Problem, before: Crack, after: Crack) -> list[str]:
    """A note, if a crack has opened to a pipe's bore under stresses that name no pressure."""

    def is_wetted(crack: Crack) -> bool:
        return family_of(crack).is_pipe and family_of(crack).is_wetted(crack)

    opens = is_wetted(after) and not is_wetted(before)
    if not opens or any(term.fluid_pressure.inside for one in problem.stresses for _, term in one.terms):
        return []
    return [
        "the crack opened to the bore, and no pressure was put on its faces. If the stress comes from a "
        "pressure, the life is too long: give that part as --pressure (nominal_stress), and only the rest "
        "as your own stress"
    ]


def warn_if_above_yield(problem: Problem, loaded: LoadedCracks, rows: list[int]) -> None:
    material = problem.material
    for row in rows:
        crack, own = loaded.cracks[row], loaded.ids[[row]]
        x, y = (np.append(axis, (axis + axis.mean()) / 2) for axis in loaded.family.outline(crack))
        if loaded.family.has_singular_mouth:  # where any stress passes yield
            x, y = x[x >= x.max() / 2], y[x >= x.max() / 2]
        try:
            values = [stress.of_bodies(int(own[0])).on(crack)(x, y) for stress in loaded.case.stresses]
        except InputError:  # its life will say why
            continue
        if (peak := (loaded.case.weights(own)[0] @ values).max()) > material.yield_stress:
            warn(
                f"the stress on the crack reaches {peak:.4g} {material.units[1]}, above the yield stress of "
                f"{material.yield_stress:.4g}; K is elastic, and plasticity is not modelled",
                InputWarning,
                topic="above yield",
            )


def warn_if_retardation_is_idle(rates: GrowthRates) -> None:
    """It lowers Kmax and Kmin alike, so it acts only through R, or by closing the crack."""
    first, loaded = np.zeros(1, int), rates.loaded
    k = rates.driving_k(first, loaded.k_where_known(first, loaded.start[:1]).k)
    plain = GrowthRates(replace(rates.problem, retardation=None), rates.spectrum, loaded)
    with np.errstate(all="ignore"):
        slowed, free = (one.mean_rates(first, loaded.start[:1], k) for one in (rates, plain))
    if free.any() and np.allclose(slowed, free, rtol=3e-3, atol=0):
        why = (
            "all cycles are alike"
            if rates.spectrum.is_constant
            else "it acts through R, which Walker's and Nasgro's laws feel, or by closing the crack"
        )
        warn(f"retardation has no effect on the first crack under this law and history: {why}", InputWarning)
