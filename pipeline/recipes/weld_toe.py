"""The study of cracks at a weld toe. It fits what the attachment changes in the plain plate's K."""

import itertools
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np

from weightfn.arrays import Array, Fields
from weightfn.catalogue import Dataset, dataset_of_kind
from weightfn.catalogue.grid_table import Table
from weightfn.cracks import WeldToeCrack
from weightfn.cracks.front import FrontPoints
from weightfn.cracks.weld_toe import MESHED_ANGLES
from weightfn.fitting.lines import line_table
from weightfn.fitting.long_toe import limit_k
from weightfn.fitting.scattered import Samples
from weightfn.fitting.tables import table_arrays
from weightfn.meshing.joint import USUAL, Attachment, Joint
from weightfn.methods import METHODS, method_name
from weightfn.methods.full.weld_toe import ToeForm
from weightfn.methods.line_forms import ONE_TIP
from weightfn.methods.long_toe import LONG_TABLE, toe_correction
from weightfn.methods.plane import edge_correction
from weightfn.numerics.interpolation import chebyshev_nodes
from weightfn.stresses.nominal import nominal_stress
from weightfn.stresses.weld_toe import STRESS_TABLE

from ..experiments.faces import MOST_FRONT_CELLS
from ..experiments.lines import reciprocal
from ..sweep.plan import Plan
from ..sweep.tasks import Result, Task
from .base import Geometry, Setting, Study
from .plate import SurfaceRecipe
from .slender import SlenderRecipe, by_slenderness, deepest_amplitude, is_slender

# Nodes of a/t, footprint/t and the angle, in a study and in a trial.
LONG_NODES, QUICK_LONG_NODES = (14, 4, 4), (4, 2, 2)
STRESS_NODES, QUICK_STRESS_NODES = (7, 5), (3, 2)
# Those at which the fit is given the limit of a/c = 0.
LIMIT_NODES = (8, 2, 3)
# A long crack of this a/t feels the toe's wedge alone.
SHALLOWEST = 1e-4


def attachment_of(study_table: Fields) -> Attachment:
    return Attachment(study_table["joint"]["attachment_thickness"], study_table["joint"]["attachment_height"])


def _grid(ends: dict[str, tuple[float, ...]], counts: tuple[int, ...]) -> dict[str, list[float]]:
    return {
        axis: chebyshev_nodes(axis, min(ends[axis]), max(ends[axis]), count)
        for axis, count in zip(ends, counts)
    }


class ToeRecipe(SlenderRecipe):
    space: ToeForm = ToeForm()
    axes: ClassVar = {
        "a/c": (0.0, 4.0),
        "a/t": (0.001, 0.9),
        "footprint/t": (0.2, 10.0),
        "angle": MESHED_ANGLES,
    }
    own_sections: ClassVar = {
        "joint": {
            "attachment_thickness": Setting(USUAL.thickness, 0.05, 0.95),
            "attachment_height": Setting(USUAL.height, 0.05, 20.0),
        }
    }
    first_format, fading, slender_coordinate = 4, ("footprint/t",), "a/c, buried"
    front_axis, nodes = SurfaceRecipe.front_axis, SurfaceRecipe.nodes

    def crack(self, *geometry: float) -> WeldToeCrack:
        a_over_c, a_over_t, footprint, angle = geometry
        thickness = 1 / max(a_over_t, SHALLOWEST)
        return WeldToeCrack(1, reciprocal(a_over_c), thickness, footprint * thickness, angle)

    def coordinate(self, study: Study, axis: str) -> str:
        return "a/t, toe" if axis == "a/t" else super().coordinate(study, axis)

    def require_sound(self, study: Study) -> None:
        super().require_sound(study)
        Joint(1.0, study.grid["footprint/t"][1], study.grid["angle"][1], attachment_of(study.sections))

    def _task(self, study: Study, experiment: str, geometry: Geometry, **more: Any) -> Task:
        crack, attachment = self.crack(*geometry), attachment_of(study.sections)
        return study.task(experiment, geometry, crack=crack, attachment=attachment, **more)

    def task(self, study: Study, geometry: Geometry) -> Task:
        return self._task(study, "toe_moments", geometry, at=self.nodes)

    def _joints(self, study: Study) -> dict[str, tuple[float, ...]]:
        return {axis: study.grid[axis] for axis in ("footprint/t", "angle")}

    def _long_grid(self, study: Study) -> dict[str, list[float]]:
        """It begins at a/t = 0, since a slender crack's ends are long cracks of no depth."""
        ends = {"a/t, long toe": (0.0, study.grid["a/t"][1]), **self._joints(study)}
        return _grid(ends, QUICK_LONG_NODES if study.quick else LONG_NODES)

    def _stress_grid(self, study: Study) -> dict[str, list[float]]:
        return _grid(self._joints(study), QUICK_STRESS_NODES if study.quick else STRESS_NODES)

    def solves(self, study: Study) -> Plan:
        """The plane models are cheap, and have no twin to cancel their error, so their mesh is not coarse."""
        attachment, long, joints = (
            attachment_of(study.sections),
            self._long_grid(study),
            self._stress_grid(study),
        )
        plane = {
            "long": [
                self._task(study, "long_toe_moments", (0.0, *row))
                for row in itertools.product(*long.values())
            ],
            "joint": [
                study.task("toe_stress", row, joint=Joint(1.0, row[0], row[1], attachment))
                for row in itertools.product(*joints.values())
            ],
        }
        mesh = "standard" if study.mesh == "coarse" and not study.quick else study.mesh
        return super().solves(study) | {
            name: [replace(task, mesh=mesh) for task in tasks] for name, tasks in plane.items()
        }

    def checks(self, study: Study) -> Plan:
        def check(row: Geometry, loads: tuple[str, ...], at: tuple[float, ...]) -> Task:
            return self._task(study, "toe_k", row, section="validation", loads=loads, at=at)

        rows, loads = self.random_geometries(study), self.loads(None)
        long = dict.fromkeys((0.0, *row[1:]) for row in rows)
        of_depth = tuple(load for load in loads if "y" not in load)
        return {
            "check": [check(row, loads, self.angles) for row in rows],
            "check_long": [check(row, of_depth, (90.0,)) for row in long],
        }

    def predict(self, task: Task, dataset: Dataset) -> Array:
        crack, front = task.arguments["crack"], FrontPoints(np.array(task.arguments["at"]))
        prepared = METHODS[method_name(crack, None)](crack, front, dataset)
        remote = [
            nominal_stress(crack, membrane=1, data=dataset),
            nominal_stress(crack, bending=1, data=dataset),
        ]
        return np.column_stack([super().predict(task, dataset), *map(prepared.sif, remote)])

    def error_groups(self, task: Task, errors: Array) -> dict[str, Array]:
        if not task.geometry[0]:
            return {"c = inf": errors}
        return by_slenderness(super().error_groups(task, errors), task.geometry)

    def _long_table(self, study: Study, raw: Result) -> dict[str, Array]:
        return line_table(LONG_TABLE, self._long_grid(study), 12, raw["long.k"][:, None], [ONE_TIP])

    def _limits(self, study: Study, raw: Result) -> tuple[Array, Array, Array, Array]:
        """At a/c = 0: the rows, the ends of the front's cells, and K with the attachment and without."""
        table, plane = Table(self._long_table(study, raw), LONG_TABLE, ""), dataset_of_kind("plane", None)
        nodes = _grid({"a/t, toe": study.grid["a/t"], **self._joints(study)}, LIMIT_NODES)
        rows, psi = list(itertools.product(*nodes.values())), np.array(self.nodes)

        def limits(a_over_t: float, footprint: float, angle: float) -> list[Array]:
            return [
                limit_k(lambda share: toe_correction(table, share * a_over_t, footprint, angle), psi),
                limit_k(lambda share: edge_correction(plane, share * a_over_t), psi),
            ]

        toe, plain = zip(*itertools.starmap(limits, rows))
        ends = np.tile(90 * np.linspace(0, 1, MOST_FRONT_CELLS) ** 1.5, (len(rows), 1))
        return np.pad(rows, ((0, 0), (1, 1))), ends, np.array(toe), np.array(plain)

    def solved(self, study: Study, raw: Result) -> list[Array]:
        parts = [[raw[f"design.{name}"] for name in ("geometry", "cell_ends", "k", "plain_k")]]
        parts += [list(self._limits(study, raw))] * is_slender(study)
        return [np.concatenate(part).astype(float) for part in zip(*parts)]

    def samples(self, study: Study, raw: Result) -> dict[str, Samples]:
        rows, ends, k, plain_k = self.solved(study, raw)
        own = self.correction_samples(rows, ends, k)
        plain = self.corrected(rows[:, :-1], ends, plain_k)[0]
        return {
            "correction": replace(
                own, values=own.values - plain, amplitude=deepest_amplitude(k, self.aspects(rows))
            )
        }

    def tables(self, study: Study, raw: Result) -> dict[str, Array]:
        stress = raw["joint.stress"].reshape(len(raw["joint.stress"]), -1)
        nominal = table_arrays(STRESS_TABLE, self._stress_grid(study), 12, stress, stress[:, 0])
        return super().tables(study, raw) | self._long_table(study, raw) | nominal
