"""Files that look right and are not. Each holds 200 (1 - x/5) MPa in a wall of 10 mm, or says otherwise."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, assert_close, k_column
from hypothesis import given, settings
from hypothesis import strategies as st

import weightfn as wf

FILES, CRACK = ROOT / "tests" / "misleading", wf.SurfaceCrack(2, 5, 10)
SIF = "sif surface --a 2 --c 5 --thickness 10 --phi 90 --format csv --stress-file"
SETTLED_BY = {
    "mid_thickness.csv": "--origin -5",
    "paraview_reversed.csv": "--x-column Points:0",
    "path_from_far_face.csv": "--x-column S",
    "two_steps.csv": "--rows step=2",
    "pascal.csv": "--stress-unit Pa",
    "radius.csv": "--origin 50",
    "normalised.csv": "--depth-scale 10",
    "x_over_t.csv": "--depth-scale 10",
}
ORDINARY = [
    "apdl_touching.lis",
    "apdl_pages.lis",
    "aster.txt",
    "comsol.txt",
    "plus_minus.csv",
    "kg_mm2.csv",
    "roundoff.txt",
]


@pytest.mark.parametrize(("name", "option"), SETTLED_BY.items())
@pytest.mark.parametrize("extend", [(), ("--extend", "hold")])
def test_a_trap_is_refused_with_the_option_that_settles_it(run, name, option, extend):
    status, _, error = run(SIF, FILES / name, *extend)
    assert (status, option.split()[0] in error) == (2, True), error
    assert_close(k_column(run(SIF, FILES / name, *option.split())[1]), 11.451, 1e-3)


@pytest.mark.parametrize("name", ORDINARY)
def test_an_ordinary_export_is_read(run, name):
    assert_close(k_column(run(SIF, FILES / name)[1]), 11.451, 1e-3)


def test_no_row_is_lost_where_signs_touch():
    assert len(wf.read_stress(FILES / "apdl_touching.lis").x) == 12


def test_an_equivalent_stress_is_taken_only_by_name(run):
    assert run(SIF, FILES / "equivalent.csv")[0] == 2
    status, _, notes = run(SIF, FILES / "equivalent.csv", "--stress-column", "2")
    assert (status, "which is" in notes) == (0, True)


def test_a_profile_at_a_hole_must_say_which_way_it_runs(run):
    command = "sif hole --radius 3 --thickness 6 --a 1 --c 2 --phi 10 80 --format csv --stress-file"
    assert "--along" in run(command, FILES / "from_the_bore.csv")[2]
    k = k_column(run(command, FILES / "from_the_bore.csv", "--along", "ligament")[1])
    assert_close(k, [-3.37, -14.71], 0.01)  # by FE


def test_a_data_frame_and_an_open_file_serve():
    frame = pd.DataFrame({"depth [um]": [0, 5000], "stress (MPa)": [200, 0]})
    for source in (frame, io.StringIO(frame.to_csv(index=False)), io.BytesIO(frame.to_csv().encode())):
        assert_close(wf.read_stress(source)(1.0, 0.0), 160, 1e-12)


DEPTHS = np.array([0, 0.3, 0.7, 1.5, 2.6, 4, 6, 8, 10])
STRESS = 300 * np.cos(DEPTHS / 2) - 40
# By the column's name: the coordinate in mm, or as a share, and the options that place it.
AXES = {
    "depth": (DEPTHS, {}),
    "X": (DEPTHS - 5, {"origin": -5}),
    "Z": (-DEPTHS, {"flip": True}),
    "Y Location": (5 - DEPTHS, {"origin": 5, "flip": True}),
    "radius": (50 + DEPTHS, {"origin": 50}),
    "r": (60 - DEPTHS, {"origin": 60, "flip": True}),
    "x/t": (DEPTHS / 10, {"depth_scale": 10}),
    "normalized depth": (DEPTHS / 10, {"depth_scale": 10}),
}


@settings(max_examples=200)
@given(
    st.sampled_from(list(AXES)),
    st.sampled_from([("mm", 1), ("m", 1e3), ("um", 1e-3), ("in", 25.4)]),
    st.sampled_from([("MPa", 1, True), ("Pa", 1e-6, True), ("Pa", 1e-6, False), ("ksi", 6.894757, True)]),
    st.permutations(range(len(DEPTHS))),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ",")]),
    st.booleans(),
)
def test_a_profile_in_any_form_gives_the_right_k_or_a_refusal(axis, length, stress, order, marks, swapped):
    (coordinate, options), (unit, megapascals, stated) = AXES[axis], stress
    if "depth_scale" not in options:
        axis, coordinate = f"{axis} [{length[0]}]", coordinate / length[1]
        options = options | ({"origin": options["origin"] / length[1]} if "origin" in options else {})
    options = options | ({} if stated else {"stress_unit": unit})
    columns = [
        (axis, coordinate[order]),
        (f"stress [{unit}]" if stated else "stress", STRESS[order] / megapascals),
    ]
    text = pd.DataFrame(dict(columns[:: -1 if swapped else 1])).to_csv(
        index=False, sep=marks[0], decimal=marks[1]
    )

    def k(**given):
        return wf.sif(
            CRACK,
            wf.read_stress(io.StringIO(text), decimal={".": "point", ",": "comma"}[marks[1]], **given),
            [10, 90],
        )

    right = wf.sif(CRACK, wf.StressProfile(DEPTHS, STRESS), [10, 90])
    assert_close(k(**options), right, 1e-6)
    try:
        assert_close(k(), right, 1e-6)
    except wf.InputError as error:
        assert any(f"--{name.replace('_', '-')}" in str(error) for name in options), error
