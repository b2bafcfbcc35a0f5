"""Peaks of stress on a result's surface, and sites from a point alone."""

import json

import numpy as np
import pytest
from helpers import ROOT, assert_close, csv_rows, k_column
from hypothesis import given, settings
from hypothesis import strategies as st
from result_writers import block, write_vtk
from scipy.spatial.transform import Rotation

import weightfn as wf
from weightfn.reading.results.cells import FACES, block_of
from weightfn.reading.results.peaks import tangents, within_surface
from weightfn.reading.results.skin import Faces, outer_faces, unit
from weightfn.reading.results.slab import as_matrices

TURN, SHIFT = Rotation.from_quat(np.random.default_rng(4).normal(size=4)), np.array([40, -7, 210])
FORMS = {"hexahedron": "brick", "wedge": "wedge", "tetra": "tetrahedron"}


def two_peaks(points):
    """On the face x = 0: 300 at y = -5, and 200 at y = 5."""
    x, y, z = points.T
    bumps = sum(top * np.exp(-((y - at) ** 2 + z**2) / 9 - x / 1.5) for top, at in ((250, -5), (150, 5)))
    return (50 + bumps)[:, None, None] * np.diag([0, 0, 1.0])


def turned_file(path, points, cells, stress, where="POINT"):
    turn = TURN.as_matrix()
    return write_vtk(path, TURN.apply(points) + SHIFT, cells, turn @ stress @ turn.T, where)


def in_block(site):
    return TURN.inv().apply([site.at - SHIFT, *site.axes[::2]])


@pytest.fixture(scope="module")
def plate(tmp_path_factory):
    points, cells = block("hexahedron", divisions=(4, 16, 6))
    return turned_file(tmp_path_factory.mktemp("sites") / "plate.vtk", points, cells, two_peaks(points))


@given(seed=st.integers(0, 999))
def test_the_stress_within_a_surface_is_the_largest_eigenvalue_there(seed):
    rng = np.random.default_rng(seed)
    stress, normal = rng.normal(size=6), unit(rng.normal(size=3))
    axes = tangents(normal)
    assert within_surface(stress, normal) == pytest.approx(
        np.linalg.eigvalsh(axes @ as_matrices(stress) @ axes.T)[1]
    )


@settings(max_examples=12)
@given(form=st.sampled_from(list(FORMS)), quadratic=st.booleans(), seed=st.integers(0, 999))
def test_the_skin_is_the_faces_that_stand_once_and_encloses_the_cells(form, quadratic, seed):
    points, cells = block(form, quadratic, (3, 3, 2))
    kept = np.random.default_rng(seed).random(len(cells)) < 0.7
    blocks = [block_of(FORMS[form], cells[kept], points)]
    every = [frozenset(cell[list(face)]) for cell in cells[kept] for face in FACES[FORMS[form]]]
    found = [
        frozenset(cell[list(face)])
        for b, face, rows in outer_faces(blocks, len(points))
        for cell in b.cells[rows]
    ]
    assert set(found) == {face for face in every if every.count(face) == 1}
    assert_close(np.linalg.det(Faces(points, blocks).skin().corners).sum() / 6, 1200 * kept.mean(), 1e-9)


@pytest.mark.parametrize(
    ("form", "quadratic", "where"),
    [
        ("hexahedron", True, "POINT"),
        ("tetra", True, "POINT"),
        ("wedge", False, "POINT"),
        ("hexahedron", False, "CELL"),
    ],
)
def test_separate_peaks_come_highest_first(tmp_path, form, quadratic, where):
    points, cells = block(form, quadratic, (3, 8, 4) if quadratic else (16, 20, 6))
    stress = two_peaks(points if where == "POINT" else points[cells].mean(axis=1))
    sites = wf.find_sites(turned_file(tmp_path / "plate.vtk", points, cells, stress, where))
    assert len(sites) == 2
    for found, y, top in zip(sites, (-5, 5), (300, 200)):
        at, into, normal = in_block(found.site)
        np.testing.assert_allclose(at, [0, y, 0], atol=0.3)
        np.testing.assert_allclose([into, np.abs(normal)], [[1, 0, 0], [0, 0, 1]], atol=1e-3)
        assert (found.stress, found.thickness) == pytest.approx(
            (top, 10), rel=0.1 if where == "CELL" else 0.01
        )
        assert found.body.startswith("surface --thickness 10 --width") and not found.singular


def test_a_peak_at_an_edge_is_a_corner_whose_y_leads_into_the_material(tmp_path):
    points, cells = block("hexahedron", divisions=(4, 4, 4))
    stress = (200 - 5 * points[:, 0] + 4 * points[:, 1] - points[:, 2] ** 2)[:, None, None] * np.diag(
        [0, 0, 1.0]
    )
    (found,) = wf.find_sites(turned_file(tmp_path / "bar.vtk", points, cells, stress), 1)
    assert found.body in ("corner --thickness 10 --width 20", "corner --thickness 20 --width 10")
    inside = TURN.inv().apply(found.site.to_model([1, 1, 0]) - SHIFT)
    np.testing.assert_allclose(inside, [1, 9, 0], atol=1e-6)


def test_a_point_load_and_a_sharp_inner_corner_are_marked(tmp_path):
    points, cells = block("hexahedron", divisions=(4, 8, 4))
    pulled = 300 * np.exp(-np.sum(points**2, axis=1))[:, None, None] * np.diag([1, 0.4, 0.4])
    path = turned_file(tmp_path / "load.vtk", points, cells, pulled)
    assert "point load" in wf.find_sites(path)[0].singular
    with pytest.warns(wf.InputWarning, match="grows as the mesh is refined"):
        wf.read_stress(path, site=1)
    middles = points[cells].mean(axis=1)
    stepped = cells[(middles[:, 0] > 5) | (middles[:, 2] > 0)]
    at_step = (
        300 * np.exp(-np.sum((points - [5, 0, 0]) ** 2, axis=1) / 9)[:, None, None] * np.diag([0, 0, 1.0])
    )
    assert "corner" in wf.find_sites(turned_file(tmp_path / "step.vtk", points, stepped, at_step))[0].singular


def test_calculixs_axle_has_its_peak_in_the_groove():
    found = wf.find_sites(ROOT / "examples" / "axle.frd")[0]
    np.testing.assert_allclose(found.site.at, [10, 0, 0], atol=0.2)  # well within a cell
    np.testing.assert_allclose(found.site.axes[::2], [[-1, 0, 0], [0, 1, 0]], atol=0.06)
    assert (found.body, found.singular, round(found.thickness)) == ("", "", 20)


def test_a_site_by_its_number_or_its_point_gives_the_k_of_the_typed_one(run, plate):
    at, into, normal = TURN.apply([0, -5, 0]) + SHIFT, *TURN.apply([[1, 0, 0], [0, 0, 1]])
    command = f"sif surface --a 1 --c 1.5 --phi 90 --format csv --stress-file {plate}"
    _, typed, told = run(command, "--thickness", 10, "--at", *at, "--into", *into, "--normal", *normal)
    for options in (
        ["--site", 1],
        ["--at", *(at - 0.05 * into)],
        ["--at", *at, "--normal", *(normal + 0.3 * into)],
    ):
        status, output, said = run(command, *options)
        assert said.count("warning") == told.count("warning") == told.count("too coarse")
        assert status == 0 and float(csv_rows(output)[0]["thickness"]) == 10
        assert_close(k_column(output), k_column(typed), 2e-3)


def test_a_point_in_another_unit_is_told_of(plate):
    with pytest.warns(wf.InputWarning, match="check the point and its unit"):
        wf.read_stress(plate, at=SHIFT / 1000)


def test_the_command_lists_sites_and_draws_them(run, plate, tmp_path):
    status, output, _ = run("sites --format json --length-unit in --plot", tmp_path / "sites.png", plate)
    listed = json.loads(output)
    assert status == 0 and (tmp_path / "sites.png").stat().st_size > 20_000
    assert listed["sites"][0]["thickness"] == pytest.approx(254) and listed["units"]["at"] == "in"
    assert len(csv_rows(run("sites --format csv", plate)[1])) == 2


@pytest.mark.parametrize(
    ("words", "why"),
    [
        ("sif surface --a 1 --c 2 --stress-file {} --site 3", "not among its 2"),
        ("sif surface --a 1 --c 2 --stress-file {} --site 0", "number from 1"),
        ("sif surface --a 1 --c 2 --stress-file {} --site 1 --at 0 0 0", "does not go with"),
        ("sif surface --a 1 --c 2 --thickness 9 --stress-file {} --into 1 0 0", "needs --at"),
        ("sif bar --a 1 --c 2 --stress-file {} --site 1", "required: --diameter"),
        ("sif surface --a 1 --c 2 --membrane 1", "required: --thickness"),
        ("sites {} --stress-scale -1", "in tension"),
        (f"sites {ROOT}/examples/weld_residual.csv", "no surface"),
        ("study part --stress-file {} --site 1", "--solid"),
        ("study shaft --site 1", "study part"),
    ],
)
def test_a_site_that_cannot_be_found_is_refused(run, plate, words, why):
    status, _, error = run(words.format(plate))
    assert status == 2 and why in error


@pytest.fixture(scope="module")
def holed(tmp_path_factory):
    """A plate 6 thick and 40 square, with a hole of radius 5. Its stress peaks on the bore at x = 0."""
    points, cells = block("hexahedron", divisions=(3, 6, 48))
    x, out, turn = ((points - points.min(axis=0)) / np.ptp(points, axis=0)).T
    way = np.exp(2j * np.pi * turn)
    place = way * (5 + out**2 * (20 / np.maximum(np.abs(way.real), np.abs(way.imag)) - 5))
    points = np.column_stack([6 * x, place.real, place.imag])
    _, first, same = np.unique(points.round(6) + 0.0, axis=0, return_index=True, return_inverse=True)
    points, cells = points[first], same.ravel()[cells]
    x, y, z = points.T
    stress = (100 + 200 * np.exp(-((y - 5) ** 2 + z**2) / 30)) * (1 - x / 10)
    path = tmp_path_factory.mktemp("sites") / "holed.vtk"
    return turned_file(path, points, cells, stress[:, None, None] * np.diag([0, 0, 1.0]))


@pytest.mark.parametrize("depth", [0, 0.5, 2])
@pytest.mark.parametrize("normal", [None, 1, -1])
def test_a_point_on_a_bore_puts_the_corner_crack_at_the_nearer_face(run, holed, depth, normal):
    crack = f"sif hole --a 1 --c 1 --phi 45 --width 40 --format csv --stress-file {holed}"
    site = "--at {:.4f} {:.4f} {:.4f}".format(*TURN.apply([depth, 5, 0]) + SHIFT)
    site += " --normal {} {} {}".format(*TURN.apply([0, 0, normal])) if normal and depth else ""
    assert_close(k_column(run(f"{crack} {site}")[1]), k_column(run(f"{crack} --site 1")[1]), 0.01)


def test_a_hole_is_measured_at_its_rim_and_a_larger_radius_is_warned_of(run, holed):
    assert "--thickness 6 --width 40" in wf.find_sites(holed, 1)[0].body
    crack = f"sif hole --a 0.5 --c 0.5 --phi 45 --width 40 --stress-file {holed} --site 1"
    assert "too low" not in run(crack)[2]
    assert "far too low" in run(f"{crack} --radius 5.2")[2]


@pytest.mark.parametrize(("solid", "is_right"), [("axle", True), ("shaft", False)])
def test_a_study_of_another_solid_than_the_results_is_warned_of(run, solid, is_right):
    files = ["--solid", ROOT / f"examples/{solid}.step", "--stress-file", ROOT / "examples/axle.frd"]
    status, _, told = run("study part --site 1", *files)
    assert status == 0 and ("not the same part" not in told) == is_right
