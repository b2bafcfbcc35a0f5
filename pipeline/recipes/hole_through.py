"""The study of through cracks at a hole."""

import itertools
from typing import ClassVar

import numpy as np

from weightfn.arrays import Array
from weightfn.catalogue import COEFFICIENTS
from weightfn.cracks import HoleThroughCracks
from weightfn.errors import InputError
from weightfn.fitting.lines import line_correction
from weightfn.methods.hole_through import FORMS
from weightfn.methods.hole_through_table import EDGE_PIECES, RANGES, lengths_beside, other_crack_trend

from ..storage import npz_bytes
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Recipe, Study, sample_settings
from .hole import FURTHEST

# A crack this many radii long stands for a vanishing one.
SHORTEST = 5e-4
# In the share s of the way along the crack.
SHAPES = ("1", "1 - 2*{s}", "(1 - {s})**3", "exp(-{s}/0.15)", "cos(2*pi*{s})")
# Each shape on the right crack alone; and loads of both cracks, in the distance r from the bore in radii.
LOADS = (
    *(f"(y > 0) * ({shape})" for shape in SHAPES[1:]),
    "1",
    "1 + 0.5/(1 + {r})**2 + 1.5/(1 + {r})**4",
    "0.25*exp(-(({r} - 1)/0.8)**2) - exp(-{r}/0.35)",
    "(1 + 0.5*sign(y)) / (1 + {r})**2",
    "sign(y) * (1 - x/t)",
    "exp(-x/t/0.1) * cos({r})",
)


def _side(piece: int, edge_share: float, length_share: float) -> tuple[float, float]:
    """One side's edge and length, rounded so that every machine asks for the same solves."""
    edge = round(EDGE_PIECES[piece].value(edge_share), 9) + 0.0
    return edge, round(lengths_beside(edge).value(length_share), 9) + 0.0


def through_crack(geometry: Geometry, least_left: float = SHORTEST) -> HoleThroughCracks:
    """From the right side's edge and length, and then the left's."""
    right_edge, right, left_edge, left = geometry
    to_right, to_left = (1 / max(ratio, 1 / FURTHEST) for ratio in (right_edge, left_edge))
    width, offset = to_right + to_left, (to_left - to_right) / 2
    return HoleThroughCracks(1, 1, max(right, SHORTEST), max(left, least_left), width, offset)


class HoleThroughRecipe(Recipe):
    """Each axis runs from 0 to 1, in the coordinates of `hole_through_table`."""

    first_format = 3
    axes: ClassVar = {"wide": (0.0, 1.0), "narrow": (0.0, 1.0), "length": (0.0, 1.0)}
    sections: ClassVar = {"validation": sample_settings(1)}

    def require_sound(self, study: Study) -> None:
        for axis in (axis for axis, nodes in study.grid.items() if (nodes[0], nodes[-1]) != (0, 1)):
            raise InputError(f"'grid.{axis}' must run from 0 to 1; only its number of points may change")

    def ranges(self, study: Study) -> dict[str, list[float]]:
        return RANGES

    def _sides(self, study: Study) -> list[tuple[float, float]]:
        edges = [
            *((0, share) for share in study.grid["wide"]),
            *((1, share) for share in study.grid["narrow"][1:]),
        ]
        return [_side(*edge, share) for edge in edges for share in study.grid["length"]]

    def solves(self, study: Study) -> Plan:
        """A solve gives both tips, so each pair of sides is solved one way round."""
        pairs = [
            (*right, *left) for right, left in itertools.combinations_with_replacement(self._sides(study), 2)
        ]
        return {"grid": [study.task("through_moments", g, crack=through_crack(g)) for g in pairs]}

    def checks(self, study: Study) -> Plan:
        settings, tasks = study.sections["validation"], []
        shares = np.random.default_rng(settings["seed"]).random((settings["cracks"], 2, 3)).round(4).tolist()
        pairs = [[_side(int(piece > 0.35), edge, length) for piece, edge, length in pair] for pair in shares]
        corners = [_side(*edge, length) for edge in ((0, 0), (1, 0), (1, 1)) for length in (0, 1)]
        for right, left in [*pairs, *itertools.product(corners * study.checks_corners, repeat=2)]:
            crack = through_crack((*right, *left), least_left=0)
            loads = (load.format(r="(abs(y) - 1)", s=f"(abs(y - 1)/{crack.right!r})") for load in LOADS)
            tasks.append(study.check((*right, *left), crack, loads, (0.0, 1.0), side="right"))
        return {"check": tasks}

    def fit(self, study: Study, raw: Result) -> dict[str, bytes]:
        sides, count = np.array(self._sides(study)), len(study.grid["length"])
        moments = np.empty(
            (len(sides), len(sides), *raw["grid.k"].shape[2:])
        )  # own side, other side, face, term
        right, left = np.triu_indices(len(sides))
        moments[left, right], moments[right, left] = raw["grid.k"][:, 1], raw["grid.k"][:, 0]
        moments[:, :, 1] /= other_crack_trend(np.maximum(sides[:, 1:], SHORTEST))
        amplitude = np.linalg.norm(moments[..., :3], axis=-1, keepdims=True)
        by_face = moments.reshape(-1, *moments.shape[2:]).swapaxes(0, 1)
        corrections = np.stack([line_correction(*pair) for pair in zip(FORMS.values(), by_face)], axis=1)
        values = np.concatenate([np.log(amplitude), corrections.reshape(moments.shape) / amplitude], axis=-1)
        values = values.reshape(-1, count, len(sides) // count, count, *values.shape[2:]).swapaxes(1, 2)
        nodes = {axis: np.array(shares) for axis, shares in study.grid.items()}
        return {COEFFICIENTS: npz_bytes({**nodes, "values": values.astype(np.float32)})}

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        return {"at the tip": errors}
