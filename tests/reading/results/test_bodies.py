"""A crack's body against the section of the model that it is placed in."""

import math
import re
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from result_writers import block, write_vtk
from scipy.spatial.transform import Rotation

import weightfn as wf
from weightfn.catalogue.parts import shape_in
from weightfn.pipeline.studies.parsing import parse_study
from weightfn.reading.results.cells import block_of
from weightfn.reading.results.model import Result
from weightfn.reading.results.reader import Opened, result_stress

UPRIGHT = wf.Site((0, 0, 0), (1, 0, 0), (0, 0, 1))


def cube(form, divisions):
    """Points from 0 to 1 each way, and cells."""
    points, cells = block(form, form == "tetra", divisions)
    return (points + np.array([0, 10, 3])) / [10, 20, 6], cells


def plate(form, thickness, left, right):
    points, cells = cube(form, (2, 4, 2))
    return points * [thickness, right - left, 60] + [0, left, -30], cells


def bar(form, diameter):
    points, cells = cube(form, (6, 6, 2))
    u, v = 2 * points[:, :2].T - 1
    disc = np.array([u * np.sqrt(1 - v**2 / 2) + 1, v * np.sqrt(1 - u**2 / 2)]) * diameter / 2
    return np.column_stack([*disc, 60 * points[:, 2] - 30]), cells


def pipe(form, thickness, inner_radius, direction, surface):
    """Open along its far side, as a sector of a pipe is."""
    points, cells = cube(form, (1, 24, 2))
    way = 1 if surface == "inner" else -1
    own = inner_radius + thickness * (surface == "outer")
    radius, turn, along = (
        own + way * thickness * points[:, 0],
        6.2 * (points[:, 1] - 0.5),
        600 * points[:, 2] - 300,
    )
    across = [radius * np.sin(turn), along][:: 1 if direction == "circumferential" else -1]
    return np.column_stack([way * (radius * np.cos(turn) - own), *across]), cells


def placed(model, seed=0, mirror_y=False):
    """The stress at the origin of a model that has been turned and moved."""
    (points, cells), turn = model, Rotation.from_quat(np.random.default_rng(seed).normal(size=4))
    site = wf.Site((5, -70, 30), *turn.apply([[1, 0, 0], [0, 0, 1]]))
    points, normal = turn.apply(points) + site.at, site.axes[2]
    stress = np.tile(100 * normal[[0, 1, 2, 0, 1, 0]] * normal[[0, 1, 2, 1, 2, 2]], (len(points), 1))
    form = "brick" if cells.shape[1] == 8 else "tetrahedron"
    result = Opened(Result(points, [block_of(form, cells, points)], stress, []), "mm", 1.0, 1.0, "a model")
    return result_stress(result, Path(__file__), site, mirror_y)


def told(stress, crack):
    """What `sif` would say of the body. It is asked directly, as sampling the stress takes far longer."""
    surface = stress._surface_of(crack)
    surface.exact(*(axis[::15] for axis in wf.cracks.family_of(crack).outline(crack)))
    return surface.difference(crack)


def largest_change(crack, right):
    """Of K under a uniform stress, at the front's middle and near its ends."""
    with warnings.catch_warnings(action="ignore"):
        own, true = (
            wf.sif(one, 1, np.interp([0.03, 0.5, 0.97], [0, 1], wf.cracks.family_of(one).span(one, "")))
            for one in (crack, right)
        )
    return np.abs(own - true).max() / true.max()


@st.composite
def right_and_wrong(draw):
    """A model, the crack in its own body, and the same crack in others."""
    form, t = draw(st.sampled_from(["hexahedron", "tetra"])), draw(st.floats(6, 14))
    a = t * draw(st.floats(0.1, 0.45))
    c = a / draw(st.floats(0.5, 1.0))
    kind = draw(st.sampled_from(["surface", "corner", "bar", "pipe", "pipe"]))
    wide, width = wf.SurfaceCrack(a, c, t), c * draw(st.floats(2.8, 12))
    in_a_pipe = wf.CylinderCrack(
        a, c, t, t * draw(st.floats(1, 6)), draw(st.sampled_from(["axial", "circumferential"])),
        draw(st.sampled_from(["inner", "outer"])),
    )  # fmt: skip
    if kind == "surface":
        right = replace(wide, width=width)
        others = [
            wide,
            replace(wide, width=2.8 * c),
            wf.RoundBarCrack(a, c, t),
            in_a_pipe,
            wf.CornerCrack(a, c, t),
        ]
        return plate(form, t, -width / 2, width / 2), right, others
    if kind == "corner":
        right = wf.CornerCrack(a, c, t, width / 2)
        return plate(form, t, 0, width / 2), right, [replace(right, width=w) for w in (math.inf, 1.4 * c)]
    if kind == "bar":
        return bar(form, t), wf.RoundBarCrack(a, c, t), [wf.SurfaceCrack(a, c, t)]
    other_way = {"axial": "circumferential", "circumferential": "axial", "inner": "outer", "outer": "inner"}
    others = [
        replace(in_a_pipe, inner_radius=10 * in_a_pipe.inner_radius),
        *(
            replace(in_a_pipe, **{name: other_way[getattr(in_a_pipe, name)]})
            for name in ("direction", "surface")
        ),
    ]
    return pipe(form, t, *list(vars(in_a_pipe).values())[3:]), in_a_pipe, [wide, *others]


@settings(max_examples=12, phases=[Phase.generate])
@given(case=right_and_wrong(), seed=st.integers(0, 99))
def test_each_wrong_body_is_told_of_and_no_right_one(case, seed):
    model, right, others = case
    stress = placed(model, seed)
    assert not told(stress, right)
    for crack in others:
        try:
            said = told(stress, crack)
        except wf.InputError as error:
            assert "off the mesh" in str(error)
            continue
        change = largest_change(crack, right)
        assert said if change > 0.025 else change > 0.008 or "fits the model" not in said, (
            crack,
            change,
            said,
        )


def test_a_narrow_bar_is_told_of_with_the_options_that_fit():
    crack, model = wf.CornerCrack(3, 3, 10), plate("hexahedron", 10, 0, 5)
    said = told(placed(model), crack)
    assert "`corner --thickness 10 --width 5` fits" in said
    low = float(re.search(r"(\d+)% too low", said)[1]) / 100
    assert low == pytest.approx(largest_change(crack, replace(crack, width=5)), abs=0.02)


@pytest.mark.parametrize(
    ("model", "crack", "said"),
    [
        (
            plate("hexahedron", 10, -40, 40),
            wf.CornerCrack(2, 2, 10, 40),
            "`surface --thickness 10 --width 80`",
        ),
        (plate("hexahedron", 10, -40, 40), wf.RoundBarCrack(3, 3, 10), "`surface --thickness 10 --width 80`"),
        (
            plate("hexahedron", 10, -5, 75),
            wf.SurfaceCrack(3, 4, 10, 80),
            "`surface --thickness 10 --width 10`",
        ),
        (plate("hexahedron", 10, -5, 75), wf.SurfaceCrack(3, 4, 10, 10), ""),
        (plate("hexahedron", 20, -4.5, 4.5), wf.EmbeddedCrack(3, 4, 20, 10), "study part"),
        (plate("hexahedron", 20, -40, 40), wf.EmbeddedCrack(3, 4, 20, 10), ""),
        (plate("hexahedron", 10, -40, 40), wf.EdgeCrack(3), "`edge --width 10`"),
        (plate("hexahedron", 10, -3, 3), wf.EdgeCrack(3, 10), ""),
        (plate("hexahedron", 10, -3, 3), wf.SurfaceCrack(3, math.inf, 10), ""),
        (pipe("hexahedron", 5, 30, "axial", "inner"), wf.ThroughWallCrack(20, 5, 30, "axial"), ""),
        (pipe("hexahedron", 5, 30, "axial", "inner"), wf.ThroughWallCrack(20, 5, 300, "axial"), "radius 30"),
        (bar("tetra", 20), wf.EdgeCrack(4, 20), "study part"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_every_kind_of_crack_is_compared(model, crack, said):
    found = told(placed(model), crack)
    assert said in found and bool(found) == bool(said)


def test_a_half_model_counts_twice():
    model = placed(plate("hexahedron", 10, 0, 6), mirror_y=True)
    assert not told(model, wf.SurfaceCrack(3, 4, 10, 12))
    assert "--width 12`" in told(model, wf.SurfaceCrack(3, 4, 10))


def test_a_growing_crack_is_told_of_once_it_feels_the_edges(tmp_path):
    points, cells = plate("hexahedron", 10, -8, 8)
    path = write_vtk(
        tmp_path / "bar.vtk", points, cells, np.tile(np.diag([0, 0, 200.0]), (len(points), 1, 1))
    )
    stress, steel = (
        wf.read_stress(path, site=UPRIGHT),
        wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)"),
    )
    with warnings.catch_warnings(action="error"):
        wf.sif(wf.SurfaceCrack(0.5, 0.5, 10), stress, 90)
    with pytest.warns(wf.InputWarning, match="--width 16"):
        wf.grow(wf.SurfaceCrack(0.5, 0.5, 10), stress, steel, until={"a": 5})


@pytest.mark.parametrize("size", [2, 6])
def test_a_corner_crack_of_the_wrong_hand_is_told_to_turn_its_normal(size):
    with pytest.raises(wf.InputError, match="turn normal round"):
        wf.sif(wf.CornerCrack(size, size, 10, 20), placed(plate("hexahedron", 10, -20, 0)), 45)


def test_a_result_that_reaches_beyond_a_parts_solid_is_warned_of():
    part = {"file": "axle.step", "at": [10, 0, 0], "into": [-1, 0, 0], "normal": [0, 1, 0]}
    table = {"kind": "part", "part": part, "ranges": {"a": [1, 2], "a_over_c": [0.5, 1]}}
    shape = shape_in(parse_study(table, folder=ROOT / "examples").sections["part"])
    crack = wf.PartCrack("axle", 2, 3, _shape=shape)
    assert not told(wf.read_stress(ROOT / "examples/axle.frd"), crack)
    assert "another part" in told(wf.read_stress(ROOT / "examples/shaft.frd"), crack)
