"""The report's pictures. Each function gives HTML."""

import math
from contextlib import suppress

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from weightfn.api import sif, weight_function
from weightfn.arrays import Array
from weightfn.catalogue import Dataset, dataset_of_kind
from weightfn.catalogue.dataset import read_once
from weightfn.cracks import (
    BoreCrack,
    CornerCrack,
    Crack,
    EdgeCrack,
    HoleCracks,
    SectionCrack,
    SurfaceCrack,
    ThroughCrack,
    family_of,
)
from weightfn.errors import OutOfRangeError
from weightfn.meshing.checks import boundary_faces
from weightfn.meshing.plates import surface_mesh
from weightfn.meshing.presets import preset_named
from weightfn.methods.li2022 import ResponseSurfaces
from weightfn.methods.ma1999 import boundary_sif
from weightfn.pipeline.experiments.lines import reciprocal
from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.recipes.hole import plate_of
from weightfn.pipeline.recipes.plate import graded_crack
from weightfn.pipeline.studies.parsing import restored_study
from weightfn.pipeline.sweep.tasks import Task
from weightfn.stresses.kirsch import kirsch
from weightfn.stresses.nominal import nominal_stress

from ..plots import face_points, new_axes
from ..section_picture import section_axes
from . import html

SIZE = (5.2, 3.6)
_AROUND_QUAD = [0, 4, 1, 5, 2, 6, 3, 7]


def _nearest(dataset: Dataset, **wanted: float) -> list[float]:
    """The geometry to draw: the one wanted, or the nearest that the dataset covers. Captions state it."""
    return [
        min(max(value, low), high) for value, (low, high) in zip(wanted.values(), dataset.ranges.values())
    ]


def _described(dataset: Dataset, geometry: list[float]) -> str:
    return ", ".join(f"{axis} = {value:g}" for axis, value in zip(dataset.ranges, geometry))


def mesh_pictures(preset: str) -> str:
    mesh, pictures = surface_mesh(SurfaceCrack(1, 2, 2, 8), preset_named(preset)), []
    faces = boundary_faces(mesh.cells)
    cracked = np.isin(faces, mesh.fronts[0].faces).min(axis=1)
    for normal, (across, up), view in (
        (2, (1, 0), "The crack plane, with the crack shaded"),
        (1, (0, 2), "The tube of rings, at the deepest point"),
    ):
        shown = np.abs(mesh.nodes[faces, normal]).max(axis=1) < 1e-9
        axes = new_axes(f"{'xyz'[across]} / a", f"{'xyz'[up]} / a", SIZE)
        outlines = mesh.nodes[faces[shown][:, _AROUND_QUAD]][..., [across, up]]
        colours = np.where(cracked[shown], "#f6c9a0", "#eef2f8").tolist()
        axes.add_collection(
            PolyCollection(list(outlines), facecolors=colours, edgecolors="#334", linewidths=0.4)
        )
        axes.set(aspect=1, xlim=(0, 4 if normal == 2 else 2), ylim=(0, 2 if normal == 2 else 1))
        axes.grid(False)
        pictures.append(
            html.figure(axes, f"{view}: the {preset} mesh, with {len(mesh.cells)} twenty-node bricks.")
        )
    return "".join(pictures)


def error_histogram(groups: dict[str, Array]) -> str:
    axes = new_axes("error, % of the largest K of |stress|", "points", SIZE)
    edges = np.histogram_bin_edges(100 * np.concatenate(list(groups.values())), 40)
    for name, errors in groups.items():
        axes.hist(100 * errors, edges, histtype="step", linewidth=1.5, label=name, log=True)
    axes.legend(fontsize="small")
    return html.figure(axes, "Errors against fresh solves, at cracks that the fit never saw.")


def errors_by_axis(axes_names: list[str], checks: list[tuple[Task, Array]]) -> str:
    """Where in the range the error lies."""
    geometries = np.array([task.geometry for task, _ in checks]).T
    worst = [100 * np.abs(errors).max() for _, errors in checks]
    varying = [(name, values) for name, values in zip(axes_names, geometries) if np.ptp(values)]
    if not varying:
        return ""
    rows, columns = -(-len(varying) // 3), min(len(varying), 3)
    figure = Figure((SIZE[0], 0.9 + 1.6 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    for axes, (name, values) in zip(panels, varying):
        axes.plot(values, worst, ".")
        axes.set(xlabel=name, ylim=(0, 1.1 * max(worst) or 1))
        axes.grid(alpha=0.3)
    for axes in panels[len(varying) :]:
        axes.remove()
    figure.supylabel("worst error, %", fontsize="medium")
    return html.figure(panels[0], "Where the error lies. Each dot is one geometry that the fit never saw.")


def _weight_map(crack: Crack, phi: float, dataset: Dataset, caption: str, method: str | None = None) -> str:
    side = "right" if family_of(crack).has_sides else None
    weights = weight_function(crack, phi, side=side, method=method, data=dataset)
    x, y = face_points(*family_of(crack).faces(crack)[0])
    x, y = (axis.mean() + 0.995 * (axis - axis.mean()) for axis in (x, y))  # it is zero on the front
    levels, axes = np.linspace(-2, 2, 17), new_axes("y", "x", SIZE)
    logarithm = np.log10(np.fmax(weights.values(x, y)[0], 1e-3))
    filled = axes.tricontourf(y, x, logarithm, levels, extend="both")
    axes.figure.colorbar(filled, label="log10 of the weight", shrink=0.8)
    axes.set(aspect=1, ylim=(x.max(), x.min()))
    return html.figure(axes, f"The weight function for phi = {phi:g} degrees, at {caption}.")


def full_weight_function(dataset: Dataset) -> str:
    """At the validation crack that is nearest to round."""
    study = restored_study(dataset)
    tasks = RECIPES[study.kind].checks(study)["check"]
    alone = [task for task in tasks if not getattr(task.arguments["crack"], "left", None)]
    task = min(alone, key=lambda task: abs(math.log(task.geometry[0] / 0.7)))
    return _weight_map(task.arguments["crack"], 45, dataset, _described(dataset, list(task.geometry)))


def bore_stresses(dataset: Dataset) -> str:
    geometry = radius, *edges = _nearest(dataset, radius=0.5, edge=0.25, other_edge=0.25)
    hole = HoleCracks(radius, 1, BoreCrack(0.1, 0.1 * radius), **plate_of(radius, *edges))
    x, axes = np.linspace(0, 1, 101), new_axes("x / thickness", "stress on the bore, per unit load", SIZE)
    for load in ("membrane", "bending", "bearing"):
        stress = nominal_stress(hole, data=dataset, **{load: 1.0})
        axes.plot(x, stress(x, np.full_like(x, radius)), label=load)
    axes.legend()
    return html.figure(axes, f"The stress along the bore, at {_described(dataset, geometry)}.")


def section_pictures(dataset: Dataset) -> str:
    study = restored_study(dataset)
    low, high = dataset.ranges["a"]
    depths = np.geomspace(low, high, 60).clip(low, high)
    k = [sif(SectionCrack(dataset.name, a), 1, data=dataset)[0] for a in depths.tolist()]
    axes = new_axes(f"a [{study.sections['section']['length_unit']}]", "K / (pressure sqrt(pi a))", SIZE)
    axes.plot(depths, k / np.sqrt(np.pi * depths))
    return html.figure(section_axes(study, SIZE), "The section and its crack.") + html.figure(
        axes, "K under pressure on the crack's faces."
    )


def kou_weight_functions(dataset: Dataset) -> str:
    geometry = _nearest(dataset, aspect=0.4, depth=0.4, ratio=1)
    x = np.linspace(0.002, 0.998, 400)
    angles = [2.5, 30, 90]
    axes = new_axes("x / a", "m sqrt(a)", SIZE)
    for phi, values in zip(
        angles, weight_function(graded_crack(*geometry), angles, method="kou2020", data=dataset).values(x)
    ):
        axes.plot(x, values, label=f"phi = {phi:g}")
    axes.set(ylim=(-0.5, 8))
    axes.legend()
    return html.figure(axes, f"Weight functions at {_described(dataset, geometry)}.")


def li_surfaces(dataset: Dataset) -> str:
    psi, omega = (np.linspace(low, high, 30) for low, high in dataset.ranges.values())
    surfaces, geometry = read_once(dataset, ResponseSurfaces), _nearest(dataset, psi=0.3, omega=0.3)
    pi = np.array([[surfaces(p, o)[0] for p in psi] for o in omega])
    pictures = [
        _weight_map(
            CornerCrack(1, 1, *map(reciprocal, geometry)),
            2.5,
            dataset,
            _described(dataset, geometry),
            "li2022",
        )
    ]
    for term in range(3):
        axes = new_axes("psi = a/thickness", "omega = a/width", SIZE)
        axes.figure.colorbar(axes.contourf(psi, omega, pi[..., term], 20))
        pictures.append(html.figure(axes, f"The response surface of Pi{term + 1} at tip A."))
    return "".join(pictures)


def ma_through_thickness(dataset: Dataset) -> str:
    a, thickness, _ = _nearest(dataset, a=0.5, thickness=0.5, height=1)
    at, axes = np.linspace(0.1, 0.9, 17), new_axes("y / thickness", "K / (stress sqrt(pi a))", SIZE)
    for height in dict.fromkeys(dataset.ranges["height/width"]):
        k = boundary_sif(
            ThroughCrack(a, 1, thickness, height),
            lambda x, y, z: (0, 0, 1, 0, 0, 0),
            y_over_t=at,
            data=dataset,
        )
        axes.plot(at, k / math.sqrt(math.pi * a), label=f"3D, height/width = {height:g}")
    plane = dataset_of_kind("plane", None)
    axes.axhline(
        sif(EdgeCrack(a, 1), 1, data=plane)[0] / math.sqrt(math.pi * a),
        color="k",
        linestyle="--",
        label="2D, long strip",
    )
    axes.legend()
    caption = f"K through the thickness in tension, at a/width = {a:g} and thickness/width = {thickness:g}."
    return html.figure(axes, f"{caption} The 2D value is from the shipped dataset plane {plane.version}.")


def edge_weight_functions(dataset: Dataset) -> str:
    x, axes = np.linspace(0, 0.998, 300), new_axes("x / a", "m sqrt(pi (a - x) / 2)", SIZE)
    low, high = dataset.ranges["a/width"]
    for ratio in np.linspace(low, high, 4):
        values = weight_function(EdgeCrack(1, reciprocal(ratio)), data=dataset).values(x)[0]
        axes.semilogy(x, values * np.sqrt(np.pi * (1 - x) / 2), label=f"a/width = {ratio:.2g}")
    axes.legend()
    return html.figure(axes, "The edge crack's weight function, over its singular term.")


def hole_fronts(dataset: Dataset) -> str:
    axes = new_axes("phi, degrees", "K / (remote stress sqrt(pi a))", SIZE)
    phi = np.linspace(2.5, 87.5, 30)
    own = BoreCrack(0.4, 0.5)
    for name, other in {
        "alone": None,
        "with an equal crack": own,
        "with one twice the size": BoreCrack(0.8, 1),
    }.items():
        with suppress(OutOfRangeError):
            k = sif(
                HoleCracks(1, 1, own, other), kirsch(1, 1), phi, side="right", method="xu2023", data=dataset
            )
            axes.plot(phi, k / math.sqrt(math.pi * own.a), label=name)
    if not axes.lines:
        return ""
    axes.legend()
    return html.figure(
        axes, "A corner crack with a = 0.4 and c = 0.5, at a hole of radius 1 in a thickness of 1."
    )
