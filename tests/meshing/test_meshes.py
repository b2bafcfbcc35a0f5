import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st

import weightfn as wf
from weightfn.meshing import checks
from weightfn.meshing.elements import BRICK_MIRROR
from weightfn.meshing.hole import hole_mesh
from weightfn.meshing.mesh import MeshError
from weightfn.meshing.plates import corner_mesh, surface_mesh
from weightfn.meshing.presets import PRESETS
from weightfn.meshing.through import through_mesh

COARSE = PRESETS["coarse"]


def assert_front_is_the_ellipse(mesh, a, c):
    (front,) = mesh.fronts
    phi = np.radians(front.parameter)  # parametric, not polar
    assert_close(mesh.nodes[front.nodes], np.column_stack([a * np.sin(phi), c * np.cos(phi), 0 * phi]), 1e-9)


@pytest.mark.parametrize("preset", ["coarse", "standard"])
def test_the_corners_of_the_range_pass_the_checks(preset):
    for c, t, w in itertools.product((20, 0.2), (math.inf, 1 / 0.92), (math.inf, 1 / 0.9)):
        assert_front_is_the_ellipse(surface_mesh(wf.SurfaceCrack(1, c, t, 2 * c * w), PRESETS[preset]), 1, c)


@given(st.floats(-1, 1), st.floats(0.001, 0.92), st.floats(0.001, 0.92), st.floats(-6, 6))
def test_any_corner_crack_passes_the_checks(aspect, depth, length, size):
    a, c = 10**size, 10 ** (size + aspect)
    assert_front_is_the_ellipse(corner_mesh(wf.CornerCrack(a, c, a / depth, c / length), COARSE), a, c)


def test_the_innermost_ring_is_collapsed_with_quarter_points():
    mesh = surface_mesh(wf.SurfaceCrack(1, 2, 3), COARSE)
    behind = mesh.nodes[mesh.fronts[0].behind[::2, :3]]
    distances = np.linalg.norm(behind - behind[:, :1], axis=2)
    assert_close(distances[:, 1] / distances[:, 2], 0.25, 1e-9)
    assert min(len(set(cell)) for cell in mesh.cells.tolist()) == 15


def test_the_checks_catch_a_bad_mesh():
    mesh, size = through_mesh(wf.ThroughCrack(1, 2, 1, 2), COARSE), (2, 1, 1)
    inverted, torn = mesh.cells.copy(), mesh.cells.copy()
    inverted[0], torn[0] = inverted[0, BRICK_MIRROR], len(mesh.nodes) + np.arange(20)
    for bad, area, message in (
        (replace(mesh, cells=inverted), 1, "Jacobian"),
        (replace(mesh, cells=mesh.cells[1:]), 1, "volume"),
        (
            replace(mesh, cells=torn, nodes=np.vstack([mesh.nodes, mesh.nodes[mesh.cells[0]]])),
            1,
            "not conforming",
        ),
        (mesh, 1.01, "crack area"),
    ):
        with pytest.raises(MeshError, match=message):
            checks.check_block(bad, size, area)


def test_a_tied_face_passes_the_patch_test():
    mesh = hole_mesh(wf.HoleCracks(2, 3, wf.BoreCrack(1, 2), wf.BoreCrack(0.5, 0.4, 2)), COARSE)
    linear = 1 + mesh.nodes @ [0.3, -2, 0.01]
    assert_close(mesh.tie.weights @ linear, linear[mesh.tie.followers], 1e-6)
