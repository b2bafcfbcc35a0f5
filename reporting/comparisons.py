"""Published values beside a dataset's, as rows of a table. Cracks outside its ranges are left out."""

import math
from contextlib import suppress

import numpy as np

from weightfn.api import sif
from weightfn.arrays import Array, Fields
from weightfn.catalogue import SHIPPED, Dataset
from weightfn.catalogue.dataset import read_once
from weightfn.cracks import (
    BoreCrack,
    CylinderCrack,
    HoleCracks,
    HoleThroughCracks,
    RoundBarCrack,
    SurfaceCrack,
)
from weightfn.errors import InputError, OutOfRangeError
from weightfn.fitting.statistics import percent, rounded
from weightfn.methods.kou2020 import shape_factor
from weightfn.methods.xu2023 import read_slices
from weightfn.numerics.quadrature import LineRule
from weightfn.pipeline.studies.builtin import published
from weightfn.stresses.expression import parse_stress
from weightfn.stresses.kirsch import kirsch
from weightfn.stresses.nominal import nominal_stress

Rows = list[Fields]


def _factor(k: Array, a_over_c: float) -> float:
    """F, for a = 1."""
    return float(k[0] * math.sqrt(shape_factor(a_over_c) / math.pi))


def shiratori(dataset: Dataset) -> Rows:
    """Differences are over our F under uniform stress at the same point."""
    rows = []
    for row in published("shiratori_surface"):
        aspect = float(row["a/c"])
        depth = float(row["a/t"])
        power = int(row["n"])
        phi = 90 if row["point"] == "deepest" else 2.5
        with suppress(OutOfRangeError):
            crack = SurfaceCrack(1, 1 / aspect, 1 / depth)
            uniform, ours = (
                _factor(sif(crack, parse_stress(f"(1 - x)**{n}", {}), phi, data=dataset), aspect)
                for n in (0, power)
            )
            rows.append(
                {"a/c": aspect, "a/t": depth, "point": row["point"], "n": power, "Shiratori": float(row["F"])}
                | {"ours": rounded(ours), "difference, %": percent((ours - float(row["F"])) / uniform)}
            )
    return rows


def newman_raju(dataset: Dataset) -> Rows:
    """Two equal cracks under remote tension. At a free surface, ours is taken 2.5 degrees from it."""
    rows, by_slices = [], dataset.kind == "xu2023"
    for row in published("newman_raju_hole"):
        aspect, depth, radius, phi = (float(row[key]) for key in ("a/c", "a/t", "radius/t", "phi_deg"))
        corner, t = row["kind"] == "corner", 1 / depth
        with suppress(InputError):
            crack = BoreCrack(1, 1 / aspect, 0 if corner else t)
            hole = HoleCracks(radius * t, t if corner else 2 * t, crack, crack)
            at = np.clip(phi, 2.5 * corner, 87.5)
            stress = kirsch(hole.radius, 1) if by_slices else nominal_stress(hole, membrane=1, data=SHIPPED)
            k = sif(hole, stress, at, side="right", method="xu2023" if by_slices else "full", data=dataset)
            ours, theirs = _factor(k, aspect), float(row["F two cracks"])
            rows.append(
                {"kind": row["kind"], "a/c": aspect, "a/t": depth, "radius/t": radius, "phi_deg": phi}
                | {
                    "Newman and Raju": theirs,
                    "ours": rounded(ours),
                    "difference, %": percent(ours / theirs - 1),
                }
            )
    return rows


def api579(dataset: Dataset) -> Rows:
    """G0 and G1 of axial cracks. Differences are over our G0 at the same point."""
    rows = []
    for row in published("api579_axial"):
        radius, aspect, depth, phi = (float(row[key]) for key in ("inner_radius/t", "a/c", "a/t", "phi_deg"))
        with suppress(InputError):
            crack = CylinderCrack(1, 1 / aspect, 1 / depth, radius / depth, "axial", row["surface"])
            ours = [
                _factor(sif(crack, parse_stress(f"x**{n}", {}), max(phi, 2.5), data=dataset), aspect)
                for n in (0, 1)
            ]
            rows += [
                {"inner radius/t": radius, "a/c": aspect, "a/t": depth, "phi_deg": phi, "n": n}
                | {"API 579": float(row[f"G{n}"]), "ours": rounded(g)}
                | {"difference, %": percent((g - float(row[f"G{n}"])) / ours[0])}
                for n, g in enumerate(ours)
            ]
    return rows


def through_cracks(dataset: Dataset) -> Rows:
    """The radial slices' weight functions under Kirsch's stress."""
    slices, rule, stress, rows = read_once(dataset, read_slices)[0], LineRule([0, 1]), kirsch(1, 1), []
    for row in published("hole_through_cracks"):
        own, other, theirs = map(float, row.values())
        with suppress(OutOfRangeError):
            weights = slices.radial(np.array([own]), np.array([other]), rule.points)
            k = sum(
                w[0] * rule.weights @ stress(0, 1 + length * rule.points)
                for w, length in zip(weights, (own, other))
            )
            ours = k / math.sqrt(math.pi)
            rows.append(
                {
                    "own/radius": own,
                    "other/radius": other,
                    "curve fit": theirs,
                    "ours": rounded(ours),
                    "difference, %": percent(ours / theirs - 1),
                }
            )
    return rows


def beside(keys: Fields, source: str, theirs: float, ours: float, scale: float) -> Fields:
    return keys | {source: theirs, "ours": rounded(ours), "difference, %": percent((ours - theirs) / scale)}


def hole_through(dataset: Dataset) -> Rows:
    rows = []
    for row in published("hole_through_cracks"):
        own, other, theirs = map(float, row.values())
        k = sif(HoleThroughCracks(1, 1, own, other), kirsch(1, 1), side="right", data=dataset)[0]
        keys = {"own/radius": own, "other/radius": other}
        rows.append(beside(keys, "curve fit", theirs, k / math.sqrt(math.pi * own), theirs))
    return rows


def api579_all_around(dataset: Dataset) -> Rows:
    """Differences are over our G0."""
    rows = []
    for row in published("api579_full_circle"):
        radius, depth = float(row["inner_radius/t"]), float(row["a/t"])
        with suppress(OutOfRangeError):
            crack = CylinderCrack(1, math.inf, 1 / depth, radius / depth, "circumferential", row["surface"])
            ours = [
                sif(crack, parse_stress(f"x**{n}", {}), 90, data=dataset)[0] / math.sqrt(math.pi)
                for n in range(3)
            ]
            keys = {"surface": row["surface"], "inner radius/t": radius, "a/t": depth}
            rows += [
                beside(keys | {"n": n}, "API 579", float(row[f"G{n}"]), g, ours[0])
                for n, g in enumerate(ours)
            ]
    return rows


def shin_cai(dataset: Dataset) -> Rows:
    rows = []
    for row in published("shin_cai_bar"):
        depth, shape, theirs = map(float, row.values())
        crack = RoundBarCrack(1, 1 / shape, 1 / depth)
        with suppress(OutOfRangeError):
            ours = sif(crack, nominal_stress(crack, bending=1), 90, data=dataset)[0] / math.sqrt(math.pi)
            rows.append(beside({"a/diameter": depth, "a/c": shape}, "Shin and Cai", theirs, ours, theirs))
    return rows


def li_table_2(dataset: Dataset) -> Rows:
    """Each cell holds ours, with the paper's in brackets."""
    return [
        {
            key: value if key == "stress" else f"{value:.3g} ({float(paper[key]):.3g})"
            for key, value in ours.items()
        }
        for ours, paper in zip(
            dataset.manifest["findings"]["table 2"], published("li2022_table2"), strict=True
        )
    ]


def li_shares(dataset: Dataset) -> Rows:
    ours = dataset.manifest["findings"]["shares of cases"]
    return [
        {"quantity": row["quantity"], "paper": float(row["value"]), "ours": ours[row["quantity"]]}
        for row in published("li2022_claims")
    ]
