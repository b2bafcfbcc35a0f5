"""The papers' own tables, from a dataset."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from weightfn.catalogue.dataset import read_once
from weightfn.cracks import ThroughCrack
from weightfn.methods import kou2020, li2022, ma1999

from .sources import Sources
from .tabular import csv_lines

Values = Sequence[float]


def kou_table(a_over_c: Values, a_over_t: Values, modulus_ratio: Values, sources: Sources) -> Iterator[str]:
    table = read_once(sources.dataset("kou2020"), kou2020.read_table)
    geometries = itertools.product(a_over_c, a_over_t, modulus_ratio)
    rows = (row for geometry in geometries for row in kou2020.table_rows(table, [geometry]))
    return csv_lines(kou2020.TABLE_COLUMNS, rows)


def li_table(sources: Sources) -> Iterator[str]:
    surfaces = read_once(sources.dataset("li2022"), li2022.ResponseSurfaces)
    return csv_lines(
        ["psi_power", "omega_power", *li2022.PI_COLUMNS], np.hstack([surfaces.powers, surfaces.coefficients])
    )


def ma_table(block: ThroughCrack, y_over_t: Values, sources: Sources) -> Iterator[str]:
    """6 x 6 blocks as in the paper's Table 1: row n, column m, for p^n q^m."""
    blocks = ma1999.power_coefficients(
        ma1999.legendre_coefficients(block, np.array(y_over_t), sources.dataset("ma1999"))
    )
    keys = itertools.product(y_over_t, ma1999.FACES, "xyz", range(ma1999.TERMS))
    rows = ([*key, *row] for key, row in zip(keys, blocks.reshape(-1, ma1999.TERMS), strict=True))
    return csv_lines(["y_over_t", "face", "traction", "n", *(f"m{m}" for m in range(ma1999.TERMS))], rows)
