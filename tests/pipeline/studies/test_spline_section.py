import gmsh
import numpy as np
from helpers import assert_close

import weightfn as wf
from weightfn.meshing.gmsh_model import gmsh_model

STUDY = """kind = "section"
mesh = "standard"
[section]
{}
mouth = [69, 0]
direction = [0, 1]
[ranges]
a = [5, 5]
[validation]
cracks = 1
"""


def test_a_narrow_groove_in_a_spline_is_kept(run, tmp_path):
    x = np.unique(np.r_[np.linspace(0, 200, 41), np.linspace(63, 75, 121)].round(6))[::-1]
    far_edge = np.column_stack([x, 10 - 3 * np.exp(-((x - 69) ** 2))]).round(9).tolist()
    with gmsh_model() as model:
        occ = model.occ
        left, right, *edge = (occ.addPoint(*point, 0) for point in [[0, 0], [200, 0], *far_edge])
        lines = [occ.addLine(edge[-1], left), occ.addLine(left, right), occ.addLine(right, edge[0])]
        occ.addPlaneSurface([occ.addCurveLoop([*lines, occ.addSpline(edge)])])
        occ.synchronize()
        gmsh.write(str(tmp_path / "strip.step"))
    k = []
    for source in ('file = "strip.step"', f"outline = {[[0, 0], [200, 0], *far_edge]}"):
        (study := tmp_path / "strip.toml").write_text(STUDY.format(source))
        status, _, error = run("generate --jobs 1 --out", tmp_path / "out", study)
        assert status == 0, error
        k.append(wf.sif(wf.SectionCrack("section", 5), 1, data=tmp_path / "out"))
    assert_close(*k, 5e-3)
