"""Corrections of plane weight functions, from K under polynomial loads."""

from collections.abc import Mapping, Sequence

import numpy as np

from weightfn.arrays import Array
from weightfn.methods.line_forms import LineForm
from weightfn.numerics.quadrature import LineRule

from .tables import table_arrays


def line_correction(form: LineForm, moments: Array) -> Array:
    """The coefficients with which the weight function gives `moments` (..., terms) exactly."""
    rule = LineRule([form.start, 1], 10)
    loads = form.loads(rule.points).T * rule.weights
    return np.linalg.solve(
        loads @ form.terms(rule.points), (moments - loads @ form.singular(rule.points)).T
    ).T


def line_table(
    name: str, grid: Mapping[str, Sequence[float]], order: int, moments: Array, forms: list[LineForm]
) -> dict[str, Array]:
    """`moments` is (grid points, forms, terms)."""
    values = np.hstack([line_correction(form, moments[:, row]) for row, form in enumerate(forms)])
    return table_arrays(name, grid, order, values, moments[:, 0, 0])
