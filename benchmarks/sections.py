"""Sections against exact, published and independent values, and the time that a dataset takes."""

import math
import tempfile
import time
from pathlib import Path

import numpy as np
import skfem
from skfem.helpers import sym_grad
from skfem.models.elasticity import lame_parameters, linear_elasticity, linear_stress

import weightfn as wf
from weightfn.meshing.elements import LINE
from weightfn.meshing.gmsh_model import gmsh, gmsh_model, node_table
from weightfn.meshing.presets import PRESETS
from weightfn.meshing.section.pieces import polygon
from weightfn.meshing.section.shape import section_of
from weightfn.pipeline.generate import generate
from weightfn.pipeline.recipes.section import LOADS
from weightfn.pipeline.studies.builtin import published
from weightfn.pipeline.studies.parsing import load_study, parse_study
from weightfn.solving.extension import FaceRule
from weightfn.solving.section import SectionAnalysis
from weightfn.stresses.expression import parse_stress

# The T-joint's plate lies between these, and carries membrane and bending stress at its ends.
HALF_LENGTH, PLATE = 60.0, 10.0


def study(name, depths, folder=None, **section):
    return parse_study(
        {"kind": "section", "name": name, "section": section, "ranges": {"a": depths}}, folder=folder
    )


def turned_strip(degrees=37.0):
    def turned(x, y):
        point = complex(x, y) * np.exp(1j * math.radians(degrees))
        return [float(point.real), float(point.imag)]

    outline = [turned(*corner) for corner in ((0, -40), (10, -40), (10, 40), (0, 40))]
    return study("strip", [0.05, 8], outline=outline, mouth=[0, 0], direction=turned(1, 0))


def write_cad(path, draw):
    with gmsh_model() as model:
        draw(model.occ)
        model.occ.synchronize()
        gmsh.write(str(path))


def disc_from(path):
    """Its diameter is 20, and its crack runs from the rim toward the centre."""
    write_cad(path, lambda occ: occ.addDisk(0, 0, 0, 10, 10))
    return study("disc", [0.1, 16], path.parent, file=path.name, mouth=[-6, 8], direction=[6, -8])


def gregory(a, diameter=20):
    """K of an edge-cracked disc under unit face pressure (Gregory 1977)."""
    return 1.1215 * math.sqrt(math.pi * a) / (1 - a / diameter) ** 1.5


def pipe(radius, surface="inner"):
    """Its wall is 1, and it is long against the decay length, sqrt(radius)."""
    half, inner = 4 + 8 * math.sqrt(radius), surface == "inner"
    outline = [[radius, -half], [radius + 1, -half], [radius + 1, half], [radius, half]]
    mouth, direction = [radius + (not inner), 0], [1 if inner else -1, 0]
    return study(
        "pipe", [0.1, 0.8], outline=outline, analysis="axisymmetric", mouth=mouth, direction=direction
    )


def body(of, a, mesh="standard"):
    return SectionAnalysis(section_of(of.sections["section"]), a, PRESETS[mesh], 0.3)


def strip_error(k_under, a):
    """Against `EdgeCrack`, under ten loads."""
    crack, loads = wf.EdgeCrack(a, 10), [parse_stress(load, {"a": a}) for load in LOADS]
    return max(
        abs(k_under(load) - wf.sif(crack, load)).item() / wf.sif(crack, lambda x, y, f=load: abs(f(x, y)))[0]
        for load in loads
    )


def api_differences(row, mesh):
    """In G0, G1 and G2, over G0."""
    a, theirs = float(row["a/t"]), np.array([float(row[f"G{n}"]) for n in range(3)])
    model = body(pipe(float(row["inner_radius/t"]), row["surface"]), a, mesh)
    ours = model.k([lambda x, y, n=n: (x / a) ** n for n in range(3)])[0] / math.sqrt(math.pi * a)
    return (ours - theirs) / theirs[0]


def end_stress(y):
    return 100 + 60 * (1 + 2 * y / PLATE)


def uncracked_stress(joint):
    """Along the crack's path, from a mesh and a model that share nothing with the weight function's."""
    section = section_of(joint.sections["section"])
    with gmsh_model() as model:
        points = [model.geo.addPoint(*point, 0) for point in polygon(section.loops[0])]
        lines = [model.geo.addLine(*pair) for pair in zip(points, points[1:] + points[:1])]
        model.geo.addPlaneSurface([model.geo.addCurveLoop(lines)])
        model.geo.synchronize()
        model.mesh.setSizeCallback(
            lambda d, t, x, y, z, size: 0.01 + 0.1 * abs(complex(x, y) - section.mouth)
        )
        model.mesh.generate(2)
        mesh = skfem.MeshTri(node_table(model)[1:].T, model.mesh.getElementsByType(2)[1].reshape(-1, 3).T - 1)
    basis, lame = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2())), lame_parameters(1, 0.3)
    ends = basis.boundary(lambda p: np.isclose(np.abs(p[0]), HALF_LENGTH))
    load = skfem.LinearForm(lambda v, w: np.sign(w.x[0]) * end_stress(w.x[1]) * v[0]).assemble(ends)
    left, right = mesh.p[0].argmin(), mesh.p[0].argmax()
    pins = np.append(basis.nodal_dofs[:, left], basis.nodal_dofs[1, right])
    moved = skfem.solve(*skfem.condense(linear_elasticity(*lame).assemble(basis), load, D=pins))
    scalar = basis.with_element(skfem.ElementTriP2())
    stress = scalar.project(linear_stress(*lame)(sym_grad(basis.interpolate(moved)))[0, 0])
    depths = np.geomspace(1e-4, 9, 120)
    path = section.mouth + section.direction * depths
    return wf.StressProfile(depths, scalar.probes(np.array([path.real, path.imag])) @ stress, extend="hold")


def direct_k(joint, a, mesh="standard"):
    """The cracked T-joint, loaded at its ends."""
    model = body(joint, a, mesh)
    nodes, forces = model.mesh.nodes, np.zeros(model.mesh.nodes.shape)
    for lines in model.mesh.edges.values():
        if np.allclose(np.abs(nodes[lines, 0]), HALF_LENGTH):
            rule = FaceRule(nodes, lines, LINE, 3)
            traction = np.sign(rule.points[..., 0]) * end_stress(rule.points[..., 1])
            np.add.at(forces[:, 0], lines, (traction * rule.areas) @ rule.values)
    return model.k_of_forces(forces)[0]


def main(out):
    joint = load_study("t-joint")
    for one in (turned_strip(), disc_from(out / "disc.step"), joint):
        start = time.perf_counter()
        generate([one], out, 2)
        print(f"  {one.name} took {time.perf_counter() - start:.0f} s on two workers")

    def k(name, a, stress):
        return wf.sif(wf.SectionCrack(name, a), stress, data=out)[0]

    depths, stress = np.geomspace(0.1, 8, 9).round(3).tolist(), uncracked_stress(joint)
    strip = max(strip_error(lambda load, a=a: k("strip", a, load), a) for a in depths)
    print(f"turned strip against EdgeCrack: {strip:.3%}")
    print(f"disc against Gregory: {max(abs(k('disc', 2 * a, 1) / gregory(2 * a) - 1) for a in depths):.3%}")
    remote = max(abs(k("t-joint", a, stress) / direct_k(joint, a) - 1) for a in depths[::2])
    print(f"T-joint against a direct solve: {remote:.3%}")
    for row in published("api579_full_circle"):
        found = [100 * max(api_differences(row, mesh), key=abs) for mesh in ("standard", "fine")]
        print(
            "pipe against API RP 579, {}, R/t = {}, a/t = {}: {:.2f}%, and {:.2f}% on the fine mesh".format(
                *list(row.values())[:3], *found
            )
        )
    for radius in (10, 100, 1000, 10_000):
        ratio = (
            body(pipe(radius), 0.3).k([lambda x, y: 1 + 0 * x]).item() / wf.sif(wf.EdgeCrack(0.3, 1), 1)[0]
        )
        print(f"pipe over strip at a/t = 0.3, R/t = {radius}: {ratio:.4f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
