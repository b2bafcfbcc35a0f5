"""The error analysis of Li et al. (2022) on our FE results, in the paper's plain relative errors."""

import itertools
from collections.abc import Callable

import numpy as np
from sklearn.metrics import r2_score

from weightfn.arrays import Array, Fields
from weightfn.methods.li2022 import TIPS

from .li2022 import REFERENCE_LOADS, Surfaces, basic_integrals, k_from_pi, solve_pi
from .statistics import percent, rounded, summary

# The paper's stress of 400 MPa and crack of 3 mm turn K / sqrt(a) into MPa sqrt(m).
PAPER_SCALE = 400 * np.sqrt(0.003)
REFERENCE_ERROR = 0.01
SHOWN_CRACKS = ((0.06, 0.06), (0.3, 0.3), (0.6, 0.06), (0.75, 0.3), (0.6, 0.6), (0.91, 0.91))


def _by_tip(name: str, values: Array, convert: Callable[[float], float]) -> dict[str, float]:
    return {name.format(tip): convert(value) for tip, value in zip(TIPS.values(), values)}


def _table_2(numbers: list[int], absolute: Array, relative: Array) -> list[Fields]:
    return [
        {"stress": number}
        | _by_tip("max {}, %", relative[..., load].max(axis=0), percent)
        | _by_tip("mean {}, %", relative[..., load].mean(axis=0), percent)
        | _by_tip("max {}, MPa sqrt(m)", absolute[..., load].max(axis=0), rounded)
        | _by_tip("mean {}, MPa sqrt(m)", absolute[..., load].mean(axis=0), rounded)
        for load, number in enumerate(numbers)
    ]


def _sensitivity(reference: Array, basic: Array) -> dict[str, float]:
    """Of K under the 14 stresses and of Pi, to 1% in the reference K's."""
    pi, found = solve_pi(reference), {}
    k = k_from_pi(pi, basic)
    for name, signs in (
        ("all three alike", [(1, 1, 1)]),
        ("worst signs", list(itertools.product((-1, 1), repeat=3))),
    ):
        moved = [solve_pi(reference * (1 + REFERENCE_ERROR * np.array(sign))) for sign in signs]
        change = np.max([np.abs(k_from_pi(one, basic) / k - 1) for one in moved], axis=0)
        found[f"{name}: median change of K, %"] = percent(np.median(change))
        found[f"{name}: 95th percentile change of K, %"] = percent(np.percentile(change, 95))
        found[f"{name}: median change of Pi, %"] = percent(
            np.median(np.max(np.abs(np.array(moved) / pi - 1), axis=0))
        )
    return found


def _beside_printed(points: Array, surfaces: Surfaces, printed: Array) -> Fields:
    """`printed` has the columns of Table 3."""
    basic = basic_integrals(REFERENCE_LOADS) / np.sqrt(np.pi)
    theirs = k_from_pi(
        ((points[:, None] ** printed[:, :2]).prod(axis=2) @ printed[:, 2:]).reshape(-1, 2, 3), basic
    )
    ours = k_from_pi(surfaces.pi(points), basic)
    rows = [
        {"a/t": psi, "a/width": omega}
        | _by_tip("printed {}", paper[:, 0], rounded)
        | _by_tip("ours {}", mine[:, 0], rounded)
        for (psi, omega), paper, mine in zip(points.tolist(), theirs, ours)
        if (psi, omega) in SHOWN_CRACKS
    ]
    difference = summary((ours - theirs) / ours.max(axis=1, keepdims=True))
    return {
        "K / (stress sqrt(pi a)) under uniform stress": rows,
        "ours against Table 3, as K under the reference loads": difference,
    }


def error_analysis(
    points: Array, k: Array, surfaces: Surfaces, stresses: dict[int, str], printed: Array
) -> Fields:
    """`k` (cracks, tips, loads) holds the three reference loads, then `stresses`."""
    basic, direct = basic_integrals(stresses.values()), k[..., 3:]
    own, fitted = k_from_pi(solve_pi(k[..., :3]), basic), k_from_pi(surfaces.pi(points), basic)
    absolute, relative = PAPER_SCALE * np.abs(fitted - direct), np.abs(fitted / direct - 1)
    shares = _by_tip("within 10% at {}, %", (relative < 0.1).mean(axis=(0, 2)), percent)
    shares |= _by_tip("within 5 MPa sqrt(m) at {}, %", (absolute < 5).mean(axis=(0, 2)), percent)
    shares["response surface adds under 1%, %"] = percent(np.mean(np.abs(fitted / own - 1) < 0.01))
    shares["R squared of K by the surface"] = round(float(r2_score(own.ravel(), fitted.ravel())), 6)
    return {
        "table 2": _table_2(list(stresses), absolute, relative),
        "shares of cases": shares,
        "sensitivity to 1% in the reference K": _sensitivity(k[..., :3], basic),
        **_beside_printed(points, surfaces, printed),
    }
