"""Figures for a manifest."""

from typing import Any

import numpy as np

from weightfn.arrays import Array


def rounded(value: object) -> float:
    return float(f"{value:.4g}")


def percent(share: Any) -> float:
    return round(100 * float(share), 3)


def summary(errors: Array) -> dict[str, float]:
    """In percent, and by magnitude, so that errors cannot cancel."""
    median, p95, worst = map(percent, np.percentile(np.abs(errors), [50, 95, 100]))
    return {"median": median, "p95": p95, "worst": worst, "points": errors.size}
