import shutil

import numpy as np
import pytest
import sections
from helpers import assert_close, k_column

import weightfn as wf
from weightfn.meshing.section import cad
from weightfn.pipeline import solve

SQUARE = {"outline": [[0, 0], [10, 0], [10, 10], [0, 10]], "mouth": [0, 5], "direction": [1, 0]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"outline": [[0, 0], [10, 10], [10, 0], [0, 10]]}, r"crosses or touches itself at .5, 5."),
        ({"outline": [[0, 0], [10, 0, 12], [10, 10], [0, 10]]}, r"radius 12 at .10, 0. does not fit"),
        ({"outline": [[0, 0], [10, 0, -1], [10, 10], [0, 10]]}, r".10, 0. has a negative radius"),
        ({"outline": [[0, 0], [10, "0"], [10, 10]]}, "finite numbers belong"),
        ({"mouth": [1, 5]}, r"mouth .1, 5. is 1 off the boundary"),
        ({"direction": [-1, 0]}, "does not lead"),
        ({"direction": [1, 3]}, "leaves the part"),
        ({"holes": [[4, 5, 1]]}, r"meets the boundary at .3, 5."),
        ({"holes": [[40, 5, 1]]}, "outside the outline"),
        ({"outline": [[-1, 0], [9, 0], [9, 9], [-1, 9]], "analysis": "axisymmetric"}, "negative at .-1"),
        ({"held": {"base": {"through": [5, 1]}}}, "support 'base'"),
        ({"length_unit": "furlong"}, "length_unit"),
    ],
)
def test_bad_geometry_is_refused_with_its_place(change, message):
    with pytest.raises(wf.InputError, match=message):
        sections.study("s", [1, 6], **SQUARE | change)


def from_file(path):
    return sections.study("s", [1, 6], path.parent, file=path.name, mouth=[0, 5], direction=[1, 0])


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda occ: occ.addBox(0, 0, 0, 10, 10, 10), "a solid"),
        (lambda occ: [occ.addRectangle(x, 0, 0, 10, 10) for x in (0, 20)], "2 faces"),
    ],
)
def test_a_cad_file_must_hold_one_face(tmp_path, draw, message):
    sections.write_cad(tmp_path / "part.step", draw)
    with pytest.raises(wf.InputError, match=message):
        from_file(tmp_path / "part.step")


def test_a_damaged_or_huge_cad_file_is_refused(tmp_path, monkeypatch):
    sections.write_cad(path := tmp_path / "part.step", lambda occ: occ.addRectangle(0, 0, 0, 10, 10))
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(wf.InputError, match=r"damaged|0 faces"):
        from_file(path)
    monkeypatch.setattr(cad, "MAX_BYTES", 100)
    with pytest.raises(wf.InputError, match=r"limit|larger"):
        from_file(path)


@pytest.mark.parametrize("name", ["part.geo", "part.step", "part.brep"])
def test_a_geo_script_is_refused_under_any_name(tmp_path, name):
    (tmp_path / name).write_text("Point(1) = {0, 0, 0};\n")
    with pytest.raises(wf.InputError, match="never read"):
        from_file(tmp_path / name)


def test_a_dry_run_draws_the_section(run, tmp_path):
    assert run("generate compact-tension --dry-run --out", tmp_path)[0] == 0
    assert [path.name for path in tmp_path.iterdir()] == ["compact-tension.png"]


def test_sections_share_a_folder_that_can_be_moved_and_verified(run, tmp_path):
    assert run("generate t-joint pipe --quick --jobs 1 --out", tmp_path / "first")[0] == 0
    out, crack = shutil.move(tmp_path / "first", tmp_path / "out"), wf.SectionCrack("t-joint", 2)
    stress = wf.StressProfile([0, 1, 1, 9], [300, 100, 50, -20])
    k = wf.sif(crack, stress, data=out)
    assert_close(k, solve(crack, stress, data=out), 0.01)
    assert_close(wf.sif_many(wf.SectionCrack.many("t-joint", [2, 3]), stress, data=out)[0], k, 1e-4)
    assert wf.sif(wf.SectionCrack("pipe", 2), stress, data=out) != k

    _, text, notes = run(
        "sif section --section t-joint --a 0.002 --units m --stress 100 --format csv --data", out
    )
    assert_close(k_column(text), wf.sif(crack, 100, data=out) * np.sqrt(1e-3), 1e-6)
    assert "K_II / K_I reaches" in notes
    assert "K_II" not in "".join(run("sif section --section pipe --a 2 --stress 1 --data", out)[1:])
    assert "only pipe, t-joint" in run("sif section --section gear --a 2 --stress 1 --data", out)[2]
    assert "outside" in run("sif section --section pipe --a 9 --stress 1 --data", out)[2]
    model = tmp_path / "pipe.vtu"
    assert (
        run("solve section --section pipe --a 2 --stress 1 --mesh coarse --vtu", model, "--data", out)[0] == 0
    )
    assert run("verify pipe --samples 1 --data", out)[0] == 0
    assert run("report --data", out, "--out", tmp_path / "report.html")[0] == 0
