"""Kou's D coefficients as a table."""

import math

import pandas as pd

from weightfn.arrays import Array
from weightfn.catalogue.grid_table import Table
from weightfn.methods.kou2020 import TABLE_COLUMNS, d_coefficients, line_weight, table_rows

D_FILE = "d_coefficients.csv"


def d_table(arrays: dict[str, Array], geometries: list[tuple[float, ...]]) -> pd.DataFrame:
    return pd.DataFrame(table_rows(Table(arrays, "reference", D_FILE), geometries), columns=TABLE_COLUMNS)


def parabolic_factor(degrees: float, q: float, z0: float, z1: float) -> float:
    """Z_2 by the weight function that has the reference factors Z_0 and Z_1."""
    rule, weights = line_weight(1.0, degrees, d_coefficients(degrees, q, z0, z1)).weighted_rule()
    return float(weights @ (1 - rule.points) ** 2 * math.sqrt(q / math.pi))
