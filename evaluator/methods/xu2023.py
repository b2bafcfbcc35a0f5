"""Cracks at a hole by slice synthesis, with the slices' weight functions and restraint from a dataset."""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cache, partial

import numpy as np

from ..arrays import Array
from ..catalogue import Dataset, Folder
from ..catalogue.dataset import stored_arrays
from ..catalogue.grid_table import Table
from ..cracks import SIDE_SIGN, BoreCrack, HoleCracks
from ..cracks.front import FrontPoints
from ..errors import OutOfRangeError
from ..numerics.break_search import DISAGREEMENT, find_breaks, warn_if_unresolved
from ..numerics.interpolation import require_within
from ..stresses.term import Term
from .base import Prepared
from .line_forms import LINE_TERMS, ONE_TIP, OTHER_CRACK, TWO_TIPS
from .slices import SlicedCrack, SliceStress, Synthesis

CALIBRATION_FILE = "calibration.csv"
TABLES = ("hole", "edge_free", "edge_held", "inner_free", "inner_held")
# Plane slices overstate K near a free surface; the excess dies out over about this angle.
BOUNDARY_LAYER_DEG = 20.0
RESOLUTIONS = (1.0, 1.3, 3.0)
# Far below the method's own error, yet more than a smooth stress ever gives.
ROUGH_DISAGREEMENT = 0.01


@dataclass(frozen=True)
class Calibration:
    """The share of the free strip in an axial slice is a logistic function, and K gains exp(gain)."""

    corner_freedom: float = 0.0
    surface_freedom: float = 0.0
    freedom_per_log_length: float = 0.0  # of c/thickness
    corner_gain: float = 0.0
    surface_gain: float = 0.0
    bore_gain: float = 0.0
    face_gain: float = 0.0


def hole_ratios(hole: HoleCracks, crack: BoreCrack) -> dict[str, float]:
    """What bounds the method. a/edge is a surface crack's a over the distance to the nearer face."""
    start, end = crack.x_range(hole.thickness)
    edge = min(crack.centre, hole.thickness - crack.centre)
    return {
        "a/c": crack.a / crack.c,
        "radius/thickness": hole.radius / hole.thickness,
        "cut/thickness": (end - start) / hole.thickness,
        "c/radius": crack.c / hole.radius,
        "a/edge": crack.a / edge if edge else 0.0,
    }


class Slices:
    """The plane weight functions."""

    def __init__(self, arrays: dict[str, Array], owner: str, poisson: float) -> None:
        self._tables, self._poisson = {name: Table(arrays, name, owner) for name in TABLES}, poisson

    def _corrections(self, name: str, *ratios: Array | float) -> Array:
        table = self._tables[name]
        values = table.values(table.grid.shares(np.column_stack(np.broadcast_arrays(*ratios))))
        return values.reshape(len(values), -1, LINE_TERMS).swapaxes(0, 1)

    def radial(self, own: Array, other: Array, s: Array) -> tuple[Array, Array]:
        """Lengths are in radii."""
        mine, theirs = self._corrections("hole", own, other)
        return ONE_TIP.weight(s, mine), OTHER_CRACK.weight(s, theirs)

    def axial(self, lengths: Array, s: Array, edge: float, freedom: float) -> Array:
        """Lengths are in thicknesses, and s = 1 is toward the nearer face, at `edge` from the centre."""
        name, ratios = ("inner", (lengths / edge, edge)) if edge else ("edge", (lengths,))
        held, free = (self._corrections(f"{name}_{ends}", *ratios) for ends in ("held", "free"))
        tips = held + freedom * (free - held)
        return (
            np.array([TWO_TIPS.weight(s, tips[0]), TWO_TIPS.weight(-s, tips[1])])
            if edge
            else ONE_TIP.weight(s, tips)
        )

    def _sliced(self, hole: HoleCracks, crack: BoreCrack, fit: Calibration) -> SlicedCrack:
        t, edge = hole.thickness, min(crack.centre, hole.thickness - crack.centre)
        level = fit.surface_freedom if edge else fit.corner_freedom
        freedom = 1 / (1 + np.exp(-level - fit.freedom_per_log_length * np.log(crack.c / t)))
        # A corner crack points away from its face, a surface crack toward the nearer one.
        direction = 1 if (crack.centre < t / 2) != bool(edge) else -1
        start = -1.0 if edge else 0.0
        return SlicedCrack(
            crack.a,
            crack.c,
            crack.centre,
            direction,
            start,
            lambda length, s: self.axial(length / t, s, edge / t, freedom),
        )

    def synthesis(self, hole: HoleCracks, fit: Calibration, resolution: float) -> Synthesis:
        def radial(own: Array, other: Array, s: Array) -> tuple[Array, Array]:
            return self.radial(own / hole.radius, other / hole.radius, s)

        return Synthesis(
            [self._sliced(hole, crack, fit) for crack in hole.sides.values()],
            radial,
            self._poisson,
            resolution,
        )


def gain(hole: HoleCracks, side: str, degrees: Array, fit: Calibration) -> Array:
    from_face, from_bore = np.abs(degrees) / BOUNDARY_LAYER_DEG, (90 - np.abs(degrees)) / BOUNDARY_LAYER_DEG
    corner = hole.sides[side].centre in (0, hole.thickness)
    level = fit.corner_gain + fit.face_gain * np.exp(-from_face) if corner else fit.surface_gain
    return np.exp(level + fit.bore_gain * np.exp(-from_bore))


def slice_stress(hole: HoleCracks, stress: Callable[[Array, Array], Array]) -> SliceStress:
    signs = [SIDE_SIGN[side] for side in hole.sides]
    return lambda crack, x, outward: stress(x, signs[crack] * (hole.radius + outward))


def _on_bore(stress: SliceStress, crack: int, x: Array) -> Array:
    return stress(crack, x, np.zeros_like(x))


def read_slices(dataset: Dataset) -> tuple[Slices, Calibration]:
    rows = {
        row["parameter"]: row["value"]
        for row in csv.DictReader(dataset._files[CALIBRATION_FILE].decode().splitlines())
    }
    fit = Calibration(*np.asarray_chkfinite([float(rows[field.name]) for field in fields(Calibration)]))
    return Slices(stored_arrays(dataset), str(dataset), dataset.manifest["poisson"]), fit


class SliceSynthesis(Prepared):
    """K is not linear in the stress here, so this is no `WeightFunction`."""

    @staticmethod
    def _kinds(crack: HoleCracks, side: str) -> list[str]:
        return ["xu2023"]

    def __init__(self, crack: HoleCracks, front: FrontPoints, data: Folder | Dataset) -> None:
        super().__init__(crack, front, data)
        assert self.dataset is not None
        if crack.width != math.inf:
            raise OutOfRangeError(
                f"width = {crack.width:g}, but method xu2023 needs a wide plate; use method full"
            )
        for side, one in crack.sides.items():
            for name, value in hole_ratios(crack, one).items():
                low, high = self.dataset.ranges[name]
                require_within(name, value, low, high, f"{self.dataset} (the {side} crack)")
        slices, fit = self._read(read_slices)
        self._at_resolution = cache(lambda resolution: slices.synthesis(crack, fit, resolution))
        self._gain = gain(crack, front.side, front.at, fit)

    def _k(self, field: Term, fine: bool) -> Array:
        hole, side, phi = self.crack, self._front.side, np.radians(self._front.at)
        stress, index = slice_stress(hole, field.values_at), list(hole.sides).index(side)
        # No slice runs along the bore, so a stress that is infinite at some depth is looked for here.
        for number, crack in enumerate(hole.sides.values()):
            find_breaks(partial(_on_bore, stress, number), *crack.x_range(hole.thickness))
        rough, usual, finest = RESOLUTIONS
        known = field.breaks()
        breaks = SIDE_SIGN[side] * known[1] - hole.radius if known else None
        direct = self._at_resolution(usual).direct_k(index, phi, stress, breaks)
        coarser, k = (self._at_resolution(r).k(index, phi, stress, direct) for r in (rough, usual))
        scale = np.abs([k, direct]).max()
        if fine or np.abs(k - coarser).max() > DISAGREEMENT * scale:
            coarser, k = k, self._at_resolution(finest).k(index, phi, stress, direct)
            warn_if_unresolved(coarser, k, scale, "check it with `weightfn solve`", ROUGH_DISAGREEMENT)
        return k * self._gain
