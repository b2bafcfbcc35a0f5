"""The report's pictures of through cracks, long cracks, bars and parts."""

import math

import numpy as np

from weightfn.api import sif
from weightfn.catalogue import Dataset
from weightfn.catalogue.parts import in_its_part
from weightfn.cracks import (
    CylinderCrack,
    HoleThroughCracks,
    PartCrack,
    RoundBarCrack,
    WeldToeCrack,
    family_of,
)
from weightfn.methods.full.cylinder import CYLINDER_FORMS
from weightfn.pipeline.recipes import RECIPES
from weightfn.pipeline.recipes.through_wall import AxialWallRecipe
from weightfn.pipeline.studies.parsing import restored_study

from ..plots import new_axes
from ..section_picture import part_figure
from ..toe_formulas import deepest_mk
from . import html
from .figures import SIZE

FACTOR = "K / (pressure sqrt(pi a))"


def through_factors(dataset: Dataset) -> str:
    axes, lengths = (
        new_axes("length a of each crack, over the radius", FACTOR, SIZE),
        np.geomspace(0.01, 3.5, 40),
    )
    for name, (width, count) in {
        "one": (math.inf, 0),
        "two": (math.inf, 1),
        "two, 10 radii wide": (10, 1),
    }.items():
        k = [
            sif(HoleThroughCracks(1, 1, a, count * a, width), 1, side="right", data=dataset)[0]
            for a in lengths
        ]
        axes.semilogx(lengths, k / np.sqrt(np.pi * lengths), label=name)
    axes.legend()
    return html.figure(axes, "K under pressure on the cracks' faces.")


def bulging_factors(dataset: Dataset) -> str:
    axes, recipe = new_axes("c / sqrt(R t)", "K / (pressure sqrt(pi c))", SIZE), RECIPES[dataset.kind]
    assert isinstance(recipe, AxialWallRecipe)
    study = restored_study(dataset)
    for share in (0.3, 0.7):
        geometries, allowed = recipe.placed(
            study, np.column_stack([np.full(40, share), np.linspace(0, 1, 40)])
        )
        cracks = [recipe.crack(*geometry) for geometry in geometries[allowed].tolist()]
        factors = np.reshape(
            [sif(one, 1, data=dataset) / math.sqrt(math.pi * one.c) for one in cracks], (-1, 2)
        )
        for face, factor in zip(("inner", "outer"), factors.T):
            axes.plot(geometries[allowed, 1], factor, label=f"c/t = {geometries[0, 0]:.3g}, {face} face")
    axes.legend()
    return html.figure(axes, "K under pressure on the crack's faces.")


def long_factors(dataset: Dataset) -> str:
    axes, (low, high), wall = (
        new_axes("a / t", FACTOR, SIZE),
        dataset.ranges["a/t"],
        np.mean(dataset.ranges["t/inner_radius"]),
    )
    depths = np.linspace(max(low, 0.01), high, 30)
    for kind in CYLINDER_FORMS:
        cracks = [CylinderCrack(a, math.inf, 1, 1 / wall if wall else math.inf, *kind) for a in depths]
        axes.plot(
            depths,
            [sif(one, 1, 90, data=dataset)[0] for one in cracks] / np.sqrt(np.pi * depths),
            label=", ".join(kind),
        )
    axes.legend()
    return html.figure(axes, f"K under pressure on the crack's faces, at t / inner radius = {wall:g}.")


def magnification_factors(dataset: Dataset) -> str:
    axes, (low, high) = new_axes("a / t", "Mk at the deepest point", SIZE), dataset.ranges["a/t"]
    a_over_c, footprint, angle = (sum(dataset.ranges[axis]) / 2 for axis in ("a/c", "footprint/t", "angle"))
    depths = np.geomspace(low, high, 30).clip(low, high).tolist()
    factors = [deepest_mk(WeldToeCrack(a, a / a_over_c, 1, footprint, angle), dataset) for a in depths]
    axes.semilogx(depths, factors, label=["membrane", "bending"])
    axes.set_ylim(0, 1.1 * np.max(factors, axis=0)[0])
    axes.legend()
    joint = f"a/c = {a_over_c:g}, a footprint of {footprint:g} t and a flank of {angle:g} degrees"
    return html.figure(axes, f"K over that of the plain plate, at {joint}.")


def clipped_factors(dataset: Dataset) -> str:
    (axis, (low, high)), shapes = next(iter(dataset.ranges.items())), dataset.ranges["a/c"]
    axes, a_over_c = new_axes("phi, degrees", FACTOR, SIZE), math.sqrt(shapes[0] * shapes[1])
    for a in np.unique(np.linspace(max(low, 0.02 * high), high, 4)).tolist():
        own = (
            RoundBarCrack(a, a / a_over_c, 1)
            if dataset.kind == "bar"
            else PartCrack(dataset.name, a, a / a_over_c)
        )
        crack, family = in_its_part(own, dataset), family_of(own)
        (start, end), margin = family.span(crack, ""), 1.001 * family.margin(crack)
        phi = np.linspace(start + margin, end - margin, 60)
        axes.plot(phi, sif(crack, 1, phi, data=dataset) / math.sqrt(math.pi * a), label=f"{axis} = {a:.3g}")
    axes.legend()
    return html.figure(axes, f"K under pressure on the crack's faces, at a/c = {a_over_c:.3g}.")


def part_pictures(dataset: Dataset) -> str:
    section = html.figure(part_figure(restored_study(dataset)).axes[0], "The section, and its cracks.")
    return section + clipped_factors(dataset)
