"""The study after Ma and Shen (1999)."""

from collections.abc import Callable
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from weightfn.arrays import Array, Fields
from weightfn.catalogue import COEFFICIENTS, Dataset
from weightfn.cracks import ThroughCrack
from weightfn.errors import OutOfRangeError
from weightfn.fitting.ma1999 import misfit
from weightfn.fitting.statistics import percent, rounded
from weightfn.fitting.tables import table_arrays
from weightfn.methods.ma1999 import FACES, TERMS, boundary_sif, legendre_coefficients, power_coefficients

from ..storage import npz_bytes
from ..studies.builtin import published
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Recipe, Study

FRONT = (0.1, 0.14, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.86, 0.9)
PAPER_BLOCK = ThroughCrack(a=0.5, width=1, thickness=0.5, height=1)


def _harmonic_field(x: Array, y: Array, z: Array) -> tuple[Array, ...]:
    """An exact elastic field that loads every face: the second derivatives of a harmonic function."""
    grows = -np.exp(x) / 0.64
    cy = np.cos(0.6 * y + 0.4)
    sy = np.sin(0.6 * y + 0.4)
    cz = np.cos(0.8 * z)
    sz = np.sin(0.8 * z)
    return tuple(
        grows * part
        for part in (
            cy * cz,
            -0.36 * cy * cz,
            -0.64 * cy * cz,
            -0.6 * sy * cz,
            0.48 * sy * sz,
            -0.8 * cy * sz,
        )
    )


# By superposition, tractions from an uncracked field give the K of its szz on the crack face.
FIELDS: dict[str, tuple[str, Callable[..., ArrayLike]]] = {
    "tension": ("1", lambda x, y, z: (0, 0, 1, 0, 0, 0)),
    "bending": ("1 - 2*x", lambda x, y, z: (0, 0, 1 - 2 * x, 0, 0, 0)),
    "a field on every face": ("exp(x) * cos(0.6*y + 0.4)", _harmonic_field),
}


def _block(a: float, thickness: float, height: float) -> ThroughCrack:
    return ThroughCrack(a, 1, thickness, height)


class MaRecipe(Recipe):
    axes: ClassVar = {"a/width": (0.05, 0.85), "thickness/width": (0.1, 3.0), "height/width": (0.5, 4.0)}

    def solves(self, study: Study) -> Plan:
        return {
            "grid": [study.task("boundary_moments", g, crack=_block(*g), at=FRONT) for g in study.points()]
        }

    def checks(self, study: Study) -> Plan:
        loads = [load for load, _ in FIELDS.values()]
        return {
            "check": [
                study.check(g, _block(*g), loads, (0.1, 0.17, 0.25, 0.5, 0.65, 0.9))
                for g in study.random_points()
            ]
        }

    def ranges(self, study: Study) -> dict[str, list[float]]:
        return super().ranges(study) | {"y/t": [FRONT[0], FRONT[-1]]}

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        # The polynomials are orthonormal, so the moments are the area-weighted least-squares fit.
        moments = raw["grid.moments"].astype(float)
        values = np.concatenate([moments.reshape(*moments.shape[:2], -1), raw["grid.singular"]], axis=2)
        tension = moments[:, :, 0, 2, 0, 0]
        order = study.sections["fit"]["order"]
        return {
            COEFFICIENTS: npz_bytes(
                table_arrays("boundary", study.grid, order, values, tension, ("y/t", FRONT))
            )
        }

    def predict(self, task: Task, dataset: Dataset) -> Array:
        block, at = task.arguments["crack"], task.arguments["at"]
        return np.array(
            [boundary_sif(block, field, y_over_t=at, data=dataset) for _, field in FIELDS.values()]
        ).T

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {"all loads": errors, **dict(zip(FIELDS, errors.T))}

    def findings(self, study: Study, raw: Result, dataset: Dataset) -> Fields:
        shares = np.moveaxis(misfit(raw["grid.moments"], raw["grid.squares"]), 2, 0)
        rows = [
            {"face": face, "median, %": percent(np.median(s)), "worst, %": percent(s.max())}
            for face, s in zip(FACES, shares)
        ]
        try:
            return {"pointwise misfit (rms of h)": rows, "top face": _top_face(dataset)}
        except OutOfRangeError:  # a user's study need not hold the paper's block
            return {"pointwise misfit (rms of h)": rows}


def _top_face(dataset: Dataset) -> list[Fields]:
    """The normal weight function of the paper's block for the front's middle. The paper's q is y/width."""
    ours = power_coefficients(legendre_coefficients(PAPER_BLOCK, np.array([0.5]), dataset))[0, 0, 2]
    powers = np.arange(TERMS)
    printed = (
        np.array([list(row.values()) for row in published("ma1999_top_face")], float)
        * PAPER_BLOCK.thickness**powers
    )
    mean, to_factor = 1 / (powers + 1), PAPER_BLOCK.thickness / np.sqrt(np.pi * PAPER_BLOCK.a)
    probes = {
        f"h at x/width = {p:g}, mid-thickness": np.outer(p**powers, 0.5**powers)
        for p in (0.0, 0.25, 0.5, 1.0)
    }
    probes["K / (stress sqrt(pi a)), tension"] = to_factor * np.outer(mean, mean)
    probes["K / (stress sqrt(pi a)), bending"] = to_factor * np.outer(mean - 2 / (powers + 2), mean)
    pairs = {name: (np.sum(printed * probe), np.sum(ours * probe)) for name, probe in probes.items()}
    return [
        {
            "quantity": name,
            "paper": rounded(theirs),
            "ours": rounded(mine),
            "difference, %": percent(mine / theirs - 1),
        }
        for name, (theirs, mine) in pairs.items()
    ]
