"""A cached solve is trusted for as long as its body's revision stays, so the results must stay too.

After raising a revision in meshing/meshers.py, run this file to record the new results.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import weightfn as wf
from weightfn.cracks.part import bar_outline
from weightfn.meshing.joint import USUAL, Joint
from weightfn.meshing.meshers import MESHERS, VARIANTS
from weightfn.meshing.part.solids import RoundBar
from weightfn.meshing.section.shape import section_of
from weightfn.numerics.clipped import ClippedEllipse
from weightfn.pipeline.experiments import EXPERIMENTS
from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.studies.parsing import load_study
from weightfn.pipeline.sweep.tasks import Task

RECORD = Path(__file__).with_name("coarse_results.json")
# Above another machine's round-off. Gmsh's version moves its triangles, and has its own place in the key.
SAME_BRICKS, SAME_TRIANGLES, SAME_TETRAHEDRA = 2e-5, 2e-3, 3e-2
KEPT = 12
T_JOINT = section_of(load_study("t-joint").sections["section"])
LONG_TOE = wf.WeldToeCrack(1, np.inf, 4, 5, 45)
IN_A_BAR = {"solid": RoundBar(1), "face": ClippedEllipse(bar_outline(), 0.2, 0.25), "at": (30, 90)}
IN_A_LUG = RECIPES["part"].cracked(RECIPES["part"].body(load_study("lug")), (2, 1)) | {"at": (30, 60)}


def task(experiment, **arguments):
    return Task(experiment, arguments, "coarse", 0.3, ())


def k_of(crack, at, **more):
    return task("front_k", crack=crack, loads=("1", "cos(3*x) + y"), at=at, **more)


PROBES = {
    "surface": task("basis_moments", crack=wf.SurfaceCrack(1, 2, 2, 9, 2), at=(5, 60)),
    "corner": k_of(wf.CornerCrack(1, 1, 2, 3), (5, 60)),
    "through": task("boundary_moments", crack=wf.ThroughCrack(0.4, 1, 0.5, 1), at=(0.3,)),
    "wide hole": k_of(wf.HoleCracks(1, 2, wf.BoreCrack(1, 1)), (5, 60), side="right"),
    "finite hole": task(
        "bore_moments", crack=wf.HoleCracks(1, 2, wf.BoreCrack(1, 1), width=8, offset=1), at=(5, 60)
    ),
    "open hole": task("open_hole_stress", radius_over_t=1.0, radius_over_edges=(0.4, 0.3)),
    "cylinder": task("face_moments", crack=wf.CylinderCrack(1, 1, 2, 4, "axial", "inner"), at=(5, 60)),
    "girth": k_of(wf.CylinderCrack(1, 1, 2, 4, "circumferential", "outer"), (5, 60)),
    "slender": k_of(wf.CylinderCrack(1, 60, 2, 50, "circumferential", "outer"), (5, 60)),
    "through the wall": task("wall_moments", crack=wf.ThroughWallCrack(8, 1, 20, "axial")),
    "embedded": k_of(wf.EmbeddedCrack(1, 1, 5, 2), (-90, 30)),
    "slender and buried": k_of(wf.EmbeddedCrack(1, 40, 5, 2), (-90, 30)),
    "nearly slender": task("boxed_moments", crack=wf.EmbeddedCrack(1, 12, 5, 2), at=(-90, 30)),
    "buried in a wall": k_of(wf.EmbeddedCylinderCrack(1, 1, 5, 2, 8, "circumferential"), (-90, 30)),
    "buried along a wall": k_of(wf.EmbeddedCylinderCrack(1, 1, 5, 2, 8, "axial"), (-90, 30)),
    "long and buried": task(
        "front_k", crack=wf.EmbeddedCrack(1, np.inf, 5, 2), loads=("1", "x"), at=(-90, 90)
    ),
    "section": task("section_moments", section=T_JOINT, a=2.0),
    "loaded section": task("section_k", section=T_JOINT, a=2.0, loads=("1", "x")),
    "plane hole": task("hole_moments", own=0.5, other=0.2),
    "edge": task("edge_moments", a_over_width=0.4),
    "centre": task("inner_moments", a_over_edge=0.4, edge_over_width=0.3),
    "through at a hole": task("through_moments", crack=wf.HoleThroughCracks(1, 1, 0.5, 0.2, 8, 1)),
    "long": task("long_moments", crack=wf.CylinderCrack(1, np.inf, 2, 4, "axial", "inner")),
    "endless": task("limit_moments", crack=wf.SurfaceCrack(1, np.inf, 2), at=(5, 60)),
    "curvature": task(
        "curvature_moments", crack=wf.EmbeddedCylinderCrack(1, 40, 3, 1.2, 4, "axial"), at=(-90, 2)
    ),
    "bent front": task(
        "curvature_moments", crack=wf.EmbeddedCylinderCrack(1, 3, 3, 1.2, 4, "circumferential"), at=(-90, 2)
    ),
    "toe": task("toe_moments", crack=wf.WeldToeCrack(1, 1, 2, 2, 45), attachment=USUAL, at=(5, 60)),
    "long toe": task("long_toe_moments", crack=LONG_TOE, attachment=USUAL),
    "loaded toe": task("toe_k", crack=LONG_TOE, attachment=USUAL, loads=("1", "x"), at=(90,)),
    "uncracked toe": task("toe_stress", joint=Joint(1, 1.5, 40)),
    "bar": task("part_moments", **IN_A_BAR),
    "loaded part": task("part_k", loads=("1", "x"), **IN_A_LUG),
}


def label(name):
    return f"{name}, revision {PROBES[name].revision[1]}"


def digest(name):
    """A few fixed mixtures of each array, over its size."""
    mixed = {}
    for field, values in PROBES[name].run().items():
        mixer = np.cos(np.outer(np.arange(KEPT), np.arange(values.size) + 0.5))
        mixed[field] = [float(f"{value:.8g}") for value in mixer @ values.ravel()]
    return mixed


def test_every_body_and_experiment_is_watched():
    assert {probe.body for probe in PROBES.values()} == set(MESHERS)
    assert {probe.revision for probe in PROBES.values()} >= set(VARIANTS.items())
    assert {probe.experiment for probe in PROBES.values()} == set(EXPERIMENTS)


def test_the_shipped_datasets_are_of_todays_revisions():
    today = {probe.revision for probe in PROBES.values()}
    for dataset in wf.datasets().values():
        assert set(dataset.manifest.get("revisions", {}).items()) <= today, dataset


@pytest.mark.parametrize("name", PROBES)
def test_results_move_only_with_the_revision(name):
    recorded = json.loads(RECORD.read_text("utf-8"))[label(name)]
    body, arguments = PROBES[name].body, PROBES[name].arguments
    is_plane = "crack" not in arguments or body in ("hole-through", "long", "long-toe")
    share = SAME_TRIANGLES if is_plane else SAME_BRICKS
    share = SAME_TETRAHEDRA if body in ("part", "bar") else share
    for field, values in digest(name).items():
        moved = np.abs(np.subtract(values, recorded[field])).max() / np.abs(recorded[field]).max()
        assert moved < share, (
            f"{field} moved by {moved:.1e}; raise the revision of {PROBES[name].revision[0]}"
        )


if __name__ == "__main__":
    known = json.loads(RECORD.read_text("utf-8")) if RECORD.exists() else {}
    rows = {label(name): known.get(label(name)) or digest(name) for name in PROBES}
    lines = ",\n".join(f" {json.dumps(name)}: {json.dumps(row)}" for name, row in rows.items())
    RECORD.write_text(f"{{\n{lines}\n}}\n", "utf-8")
