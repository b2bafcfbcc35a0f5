"""Stress from 3D results: real writers' files, and meshes that are turned and moved."""

import pickle

import meshio
import numpy as np
import pytest
from helpers import ROOT, SAMPLES, assert_close, k_column
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from result_writers import FILLING, SIX, TENSOR, block, opening, tensors, write_vtk
from scipy.io import netcdf_file
from scipy.spatial.transform import Rotation

import weightfn as wf

FILES, ORDER = SAMPLES / "results", "xx,yy,zz,xy,yz,xz"
NORMAL = np.array([3, 4, 12]) / 13
SLANTED = wf.Site((0.2, 0.2, 0.2), np.cross(NORMAL, [0, 0, 1]), NORMAL)
CRACK, UPRIGHT = wf.SurfaceCrack(2, 3, 10), wf.Site((0, 0, 0), (1, 0, 0), (0, 0, 1))


def assert_right(stress, share=1e-3):
    assert_close(wf.sif(CRACK, stress, [10, 90, 150]), wf.sif(CRACK, opening, [10, 90, 150]), share)


@pytest.mark.parametrize(
    ("name", "options", "factor"),
    [
        *((f"ccx_{name}.frd", {"step": 2}, 2) for name in ("hex20", "hex20_binary", "tet10", "wedge15")),
        ("ccx2paraview_hex20_step1.vtu", {}, 1),
        ("kratos_hex8_0_0.vtk", {"components": ORDER}, 1),
        ("xdmf_tensor6.xdmf", {}, 1),
        ("medcoupling_hex20.med", {"field": "SIGM_NOEU"}, 1),
    ],
)
def test_a_real_writers_file_gives_its_tensor(name, options, factor):
    stress = pickle.loads(pickle.dumps(wf.read_stress(FILES / name, site=SLANTED, **options)))
    assert_close(stress(0, 0), factor * NORMAL @ TENSOR @ NORMAL, 3e-4)


@pytest.mark.parametrize(
    ("name", "options", "named"),
    [
        ("ccx_hex20.frd", {"site": SLANTED}, "--step"),
        ("ccx_hex20.frd", {"step": 1}, "--at"),
        ("kratos_hex8_0_0.vtk", {"site": SLANTED}, "--components"),
    ],
)
def test_nothing_is_guessed(name, options, named):
    with pytest.raises(wf.InputError, match=named):
        wf.sif(CRACK, wf.read_stress(FILES / name, **options), 90)


@pytest.mark.parametrize("quadratic", [False, True])
@pytest.mark.parametrize("form", FILLING)
@settings(max_examples=3, suppress_health_check=list(HealthCheck))
@given(seed=st.integers(0, 999))
def test_turning_and_moving_a_model_leaves_k(tmp_path, form, quadratic, seed):
    (points, cells), rng = block(form, quadratic), np.random.default_rng(seed)
    turn, shift = Rotation.from_rotvec(rng.normal(size=3)).as_matrix(), rng.uniform(-500, 500, 3)
    path = write_vtk(tmp_path / "block.vtk", points @ turn.T + shift, cells, turn @ tensors(points) @ turn.T)
    assert_right(wf.read_stress(path, site=wf.Site(shift, turn[:, 0], turn[:, 2])))


@pytest.mark.parametrize("form", FILLING)
def test_stress_per_cell_keeps_its_peak_at_the_surface(tmp_path, form):
    points, cells = block(form)
    path = write_vtk(tmp_path / "block.vtk", points, cells, tensors(points[cells].mean(axis=1)), "CELL")
    assert_right(wf.read_stress(path, site=UPRIGHT))


@pytest.mark.parametrize(
    ("suffix", "options"), [("vtu", {}), ("vtu", {"binary": False}), ("vtk", {}), ("xdmf", {})]
)
def test_files_that_meshio_writes(tmp_path, suffix, options):
    points, cells = block("tetra", quadratic=True)
    scalars = {f"S_{name}": tensors(points)[:, i, j] for name, i, j in zip(ORDER.split(","), *SIX)}
    meshio.Mesh(points, [("tetra10", cells)], scalars).write(path := tmp_path / f"block.{suffix}", **options)
    assert_right(wf.read_stress(path, site=UPRIGHT))


@pytest.mark.parametrize("kind", ["nod", "elem"])
def test_an_exodus_file_with_its_own_order_of_nodes_and_an_empty_first_step(tmp_path, kind):
    points, cells = block("hexahedron", quadratic=True)
    stress = tensors(points if kind == "nod" else points[cells].mean(axis=1))[:, *SIX]
    names = np.array([f"stress_{name}" for name in ORDER.replace("xz", "zx").split(",")], "S33")
    variables = {
        "time_whole": np.array([0.0, 1.0]),
        "connect1": 1 + cells[:, np.r_[:12, 16:20, 12:16]].astype(np.int32),  # upright edges come second
        f"name_{kind}_var": names.view("S1").reshape(6, 33),
        **{f"coord{axis}": values for axis, values in zip("xyz", points.T)},
        **{
            f"vals_{kind}_var{number}{'eb1' * (kind == 'elem')}": np.outer([0, 1], values)
            for number, values in enumerate(stress.T, 1)
        },
    }
    with netcdf_file(path := tmp_path / "block.e", "w") as file:
        for size in {size for values in variables.values() for size in values.shape}:
            file.createDimension(f"n{size}", size)
        for name, values in variables.items():
            file.createVariable(name, values.dtype, [f"n{size}" for size in values.shape])[:] = values
        file.variables["connect1"].elem_type = "HEX20"
    assert_right(wf.read_stress(path, site=UPRIGHT, step=2))
    with pytest.raises(wf.InputError, match="--step"):
        wf.read_stress(path, site=UPRIGHT)


def test_a_table_of_nodes_on_the_command_line(run, tmp_path):
    points, _ = block("hexahedron")
    table = np.hstack([points, tensors(points)[:, *SIX]])
    np.savetxt(
        path := tmp_path / "nodes.csv",
        table,
        delimiter=",",
        header="X,Y,Z,S11,S22,S33,S12,S23,S13",
        comments="",
    )
    words = "sif surface --a 2 --c 3 --thickness 10 --phi 90 --format csv --stress-file"
    _, out, error = run(
        words, path, *["--at", "0", "0", "0", "--into", "1", "0", "0", "--normal", "0", "0", "1"]
    )
    assert_close(k_column(out), wf.sif(CRACK, opening, 90) / 1e3**0.5, 1e-3)
    assert "warning:" not in error


@pytest.mark.parametrize("direction", ["axial", "circumferential"])
def test_a_pipe_takes_its_stress_on_the_cracks_own_surface(tmp_path, direction):
    flat, cells = block("hexahedron", quadratic=True)
    radius, angle, along = 30 + flat[:, 0], flat[:, 1] / 15, 4 * flat[:, 2]
    hoop, axis = np.column_stack([-np.sin(angle), np.cos(angle), 0 * angle]), np.diag([0, 0, 1])
    stress = (9e4 / radius**2)[:, None, None] * hoop[:, :, None] * hoop[:, None]
    stress += (200 * np.cos(3 * angle) - 9 * flat[:, 0])[:, None, None] * axis
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), along])
    normal, expected = {
        "axial": ((0, 1, 0), lambda x, y: 9e4 / (30 + x) ** 2),
        "circumferential": ((0, 0, 1), lambda x, y: 200 * np.cos(3 * y / 30) - 9 * x),
    }[direction]
    read = wf.read_stress(
        write_vtk(tmp_path / "pipe.vtk", points, cells, stress), site=wf.Site((30, 0, 0), (1, 0, 0), normal)
    )
    crack = wf.CylinderCrack(3, 8, 10, 30, direction, "inner")
    assert_close(wf.sif(crack, read, [5, 90]), wf.sif(crack, expected, [5, 90]), 1e-3)


@pytest.fixture
def plate(tmp_path):
    points, cells = block("hexahedron")
    return write_vtk(tmp_path / "block.vtk", points, cells, tensors(points))


@pytest.mark.parametrize(
    ("crack", "at", "into"),
    [
        (CRACK, (0, 9, 0), (1, 0, 0)),
        (CRACK, (0, 0, 0), (-1, 0, 0)),
        (wf.SurfaceCrack(0.02, 0.03, 0.1), (0, 0, 0), (1, 0, 0)),
    ],
)
def test_a_crack_that_does_not_fit_the_model_is_refused(plate, crack, at, into):
    with pytest.raises(wf.InputError):
        wf.sif(crack, wf.read_stress(plate, site=wf.Site(at, into, (0, 0, 1))), 90)


@pytest.mark.parametrize(("thickness", "at"), [(14, (0, 0, 0)), (10, (1, 0, 0))])
def test_a_body_that_is_a_little_off_the_model_warns(plate, thickness, at):
    with pytest.warns(wf.InputWarning):
        wf.sif(
            wf.SurfaceCrack(2, 3, thickness),
            wf.read_stress(plate, site=wf.Site(at, (1, 0, 0), (0, 0, 1))),
            90,
        )


def test_a_site_must_be_square():
    with pytest.raises(wf.InputError):
        wf.Site((0, 0, 0), (1, 0, 0), (0.1, 0, 1))


@settings(max_examples=150, suppress_health_check=list(HealthCheck))
@given(
    st.sampled_from(sorted(path for path in FILES.iterdir() if "elga" not in path.name)), st.floats(0, 0.95)
)
@pytest.mark.filterwarnings("ignore")
def test_a_file_that_was_cut_short_is_refused_or_still_right(tmp_path, path, share):
    content = path.read_bytes()
    (short := tmp_path / path.name).write_bytes(content[: int(share * len(content))])
    try:
        stress = wf.read_stress(
            short, site=SLANTED, step=1, components=ORDER if "kratos" in path.name else None
        )
    except wf.InputError:
        return
    assert_close(stress(0, 0), NORMAL @ TENSOR @ NORMAL, 3e-4)


def test_a_plane_that_is_far_from_principal_warns(plate):
    with pytest.warns(wf.InputWarning, match="principal"):
        wf.sif(
            wf.SurfaceCrack(1, 1, 10),
            wf.read_stress(plate, site=wf.Site((0, 0, 0), (1, 0, 0), (0, 1, 1))),
            90,
        )


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=3, suppress_health_check=list(HealthCheck))
@given(a=st.floats(0.5, 3), shape=st.floats(0.4, 1.2))
def test_a_results_own_breaks_give_the_k_of_a_search_for_them(a, shape):
    shaft = ROOT / "examples" / "shaft.frd"
    stress = wf.read_stress(shaft, site=wf.find_sites(shaft, count=1)[0].site)
    weights = wf.weight_function(crack := wf.RoundBarCrack(a, a / shape, 20), [30, 90])
    placed = stress._on(crack)
    assert_close(
        weights.sif(placed._as_table()), weights.sif(lambda x, y: placed.values_at(x, y), "fine"), 3e-3
    )
