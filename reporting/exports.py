"""Tables for other programs, and the papers' own."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from weightfn.api import sif, weight_function
from weightfn.catalogue import Folder, dataset_of_kind
from weightfn.cracks import CornerCrack, SurfaceCrack, ThroughCrack
from weightfn.cracks.front import front_points
from weightfn.errors import InputError
from weightfn.methods import kou2020, li2022, ma1999

from .tabular import csv_text, one_line

Values = Sequence[float]
INFLUENCE_POWERS = 5


def _over(size: float, ratio: float, name: str) -> float:
    if not 0 <= ratio < math.inf or (ratio == 0 and name == "a/c"):
        raise InputError(f"{name} = {ratio:g} must be finite and positive")
    return size / ratio if ratio else math.inf


def influence_table(
    corner: bool, a_over_c: Values, a_over_t: Values, phi: Values, width_ratio: float, data: Folder
) -> str:
    """The stress S (x/a)^n gives K = S G_n sqrt(pi a / Q). `width_ratio` is length over width."""
    kind, lengths, rows = (CornerCrack, 1, []) if corner else (SurfaceCrack, 2, [])
    for aspect, depth in itertools.product(a_over_c, a_over_t):
        c = _over(1, aspect, "a/c")
        crack = kind(1, c, _over(1, depth, "a/t"), _over(lengths * c, width_ratio, "length/width"))
        angles, q = front_points(crack, phi).at, float(kou2020.shape_factor(aspect))
        weights = weight_function(crack, angles, data=data)
        g = weights.matrix @ np.vander(weights.x, INFLUENCE_POWERS, increasing=True) * math.sqrt(q / math.pi)
        rows += [[aspect, depth, angle, *values, q, width_ratio] for angle, values in zip(angles, g)]
    return csv_text(
        [
            "a_over_c",
            "a_over_t",
            "phi_deg",
            *(f"G{n}" for n in range(INFLUENCE_POWERS)),
            "Q",
            "length_over_width",
        ],
        rows,
    )


def beta_table(
    a_over_c: Values,
    a_over_t: Values,
    plate: tuple[float, float],
    stress: Callable[[SurfaceCrack], Any],
    reference: float,
    notes: list[str],
    data: Folder,
) -> str:
    """At the deepest point, K = beta * reference * sqrt(pi a). `plate` is thickness and width."""
    for name, values in (("--a-over-c", a_over_c), ("--a-over-t", a_over_t)):
        if min(values) <= 0 or (np.diff(values) <= 0).any():
            raise InputError(f"{name} must be positive and increase")
    lines = [f"# {one_line(note)}" for note in (*notes, "rows a/t, columns a/c")]
    lines.append(" " * 12 + "".join(f" {aspect:13.9g}" for aspect in a_over_c))
    for depth in a_over_t:
        cracks = [SurfaceCrack(depth * plate[0], depth * plate[0] / aspect, *plate) for aspect in a_over_c]
        betas = [
            sif(crack, stress(crack), 90, data=data)[0] / (reference * math.sqrt(math.pi * crack.a))
            for crack in cracks
        ]
        lines.append(f"{depth:<12.9g}" + "".join(f" {beta:13.7g}" for beta in betas))
    return "\n".join(lines) + "\n"


def kou_table(a_over_c: Values, a_over_t: Values, modulus_ratio: Values, data: Folder) -> str:
    table = dataset_of_kind("kou2020", data)._read(kou2020.read_table)
    return csv_text(
        kou2020.TABLE_COLUMNS, kou2020.table_rows(table, itertools.product(a_over_c, a_over_t, modulus_ratio))
    )


def li_table(data: Folder) -> str:
    surfaces = dataset_of_kind("li2022", data)._read(li2022.ResponseSurfaces)
    return csv_text(
        ["psi_power", "omega_power", *li2022.PI_COLUMNS], np.hstack([surfaces.powers, surfaces.coefficients])
    )


def ma_table(block: ThroughCrack, y_over_t: Values, data: Folder) -> str:
    """6 x 6 blocks as in the paper's Table 1: row n, column m, for p^n q^m."""
    blocks = ma1999.power_coefficients(
        ma1999.legendre_coefficients(block, np.array(y_over_t), dataset_of_kind("ma1999", data))
    )
    keys = itertools.product(y_over_t, ma1999.FACES, "xyz", range(ma1999.TERMS))
    rows = ([*key, *row] for key, row in zip(keys, blocks.reshape(-1, ma1999.TERMS), strict=True))
    return csv_text(["y_over_t", "face", "traction", "n", *(f"m{m}" for m in range(ma1999.TERMS))], rows)
