"""The solvers against exact solutions and second methods. The tests run these cases on coarse meshes."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import ellipe

import weightfn as wf
from weightfn.meshing.hole import symmetric_hole_mesh
from weightfn.meshing.plates import corner_mesh, embedded_mesh, surface_mesh
from weightfn.meshing.presets import PRESETS
from weightfn.meshing.strips import edge_mesh, inner_mesh
from weightfn.meshing.through import through_mesh
from weightfn.methods.ma1999 import FACES, half_size
from weightfn.pipeline import slanted_weight_functions, solve
from weightfn.pipeline.experiments.boundary import face_rules
from weightfn.solving.elasticity import Material
from weightfn.solving.model import Model
from weightfn.solving.plane import TipWeightFunction, half_model


def worst(values, reference):
    return float(np.abs(np.divide(values, reference) - 1).max())


def uniform_k(mesh, at):
    model = Model(mesh, Material())
    return model.k(np.ones((len(model.points), 1)), np.array(at))[:, 0]


def irwin(a_over_c, phi_deg):
    """K of an embedded ellipse with a = 1 <= c under unit stress."""
    phi = np.radians(phi_deg)
    return (
        math.sqrt(math.pi)
        * (np.sin(phi) ** 2 + (a_over_c * np.cos(phi)) ** 2) ** 0.25
        / ellipe(1 - a_over_c**2)
    )


def embedded_errors(a_over_c, preset):
    """Of J against Irwin's solution, and of displacement extrapolation against J."""
    model, at = Model(embedded_mesh(1, 1 / a_over_c, PRESETS[preset]), Material()), np.linspace(0, 90, 91)
    pressure, middles = np.ones((len(model.points), 1)), model.mesh.fronts[0].parameter[1::2]
    extrapolated = model.extrapolated_k(model.references[:, 0])
    return worst(model.k(pressure, at)[:, 0], irwin(a_over_c, at)), worst(
        extrapolated, model.k(pressure, middles)[:, 0]
    )


def doubling_change(crack, preset):
    mesher = surface_mesh if isinstance(crack, wf.SurfaceCrack) else corner_mesh
    return worst(*(uniform_k(mesher(crack, PRESETS[preset], reach), [2.5, 45, 87.5]) for reach in (1, 2)))


def rice_errors(preset):
    """K from the weight function of crack-face pressure, against sqrt(J E') of each load's own solve."""
    block, at = wf.ThroughCrack(0.5, 1, 0.5, 1), np.linspace(0.1, 0.9, 9)
    model = Model(through_mesh(block, PRESETS[preset]), Material())
    nodes, rules = model.mesh.nodes, face_rules(model.mesh, half_size(block))
    faces = dict(zip(FACES, zip(rules, model.weight_function(rules, at))))
    loads = {
        "a slanted pull on the top face": {"top": lambda x, y, z: (0 * x, 0 * x, (1 + 2 * y) * (1 - x) ** 2)},
        "a balanced shear on the top and ends": {
            "top": lambda x, y, z: (1 + 0 * x, 0 * x, 0 * x),
            "left": lambda x, y, z: (-2 + 0 * x, 0 * x, 8 * z),
        },
    }
    cases = {}
    for name, tractions in loads.items():
        forces, predicted = 0, 0
        for face, traction in tractions.items():
            rule, weight = faces[face]
            values = np.array(traction(*rule.points.reshape(-1, 3).T))
            forces = forces + sum(rule.forces(axis, nodes.size) @ values[axis] for axis in range(3))
            predicted = predicted + np.einsum("api,ip,p->a", weight, values, rule.areas.ravel())
        cases[name] = forces, predicted

    edge = np.flatnonzero(np.isclose(nodes[:, 0], 0) & np.isclose(nodes[:, 2], block.height / 2))
    edge, line = edge[np.argsort(nodes[edge, 1])], np.zeros(nodes.shape)
    for offset, share in enumerate((1 / 6, 2 / 3, 1 / 6)):
        line[edge[offset : len(edge) - 2 + offset : 2], 2] += share * np.diff(nodes[edge[::2], 1])
    cases["the paper's line load on the top edge"] = (
        line.ravel(),
        np.tensordot(model.nodal_weight_function(at), line),
    )
    return {
        name: worst(predicted, model.k_from_j(model.displacements(forces[:, None])[:, 0], at))
        for name, (forces, predicted) in cases.items()
    }


def plane_errors(cell):
    """The FE weight function against the exact centre crack's, and against the exact field near the tip."""
    mesh = inner_mesh(1, math.inf, math.inf, replace(PRESETS["fine"], plane_cell=cell))
    tip = TipWeightFunction(half_model(mesh, Material()), mesh.tips[1])
    x, weight, lengths = tip.on("crack")
    exact = np.sqrt((1 + x) / (1 - x) / np.pi)
    points, field = tip.inside()
    near = np.abs(np.hypot(points[:, 0] - 1, points[:, 1]) - 0.008) < 0.006
    singular = wf.exact.semi_infinite_fields(points[near, 0] - 1, points[near, 1])[0].T
    difference = field[near] - singular
    difference[:, 0] -= difference[:, 0].mean()  # a rigid shift does no work
    return {
        "K under 1 + x^3": worst((weight * lengths) @ (1 + x**3), 1.375 * math.sqrt(math.pi)),
        "crack face, pointwise": float(np.abs(weight - exact) @ lengths / (exact @ lengths)),
        "near the tip, pointwise": float(np.linalg.norm(difference) / np.linalg.norm(singular)),
    }


def compliance_error(preset, a=0.4, step=0.004):
    """dC_ij/da by finite differences, against 2 k_i k_j / E' from the weight function; the thickness is 1."""
    stresses = (lambda x: 1 + 0 * x, lambda x: 1 - 2 * x)

    def model_and_compliance(depth):
        model = half_model(edge_mesh(depth, 1, PRESETS[preset]), Material())
        x = model.sides["top"].points[..., 0].ravel()
        forces = [model.forces("top", np.outer(stress(x), [0, 1])) for stress in stresses]
        return model, 2 * np.array([[np.sum(f * model.displacement(g)) for f in forces] for g in forces])

    (_, shorter), (model, _), (_, longer) = (model_and_compliance(a + n * step) for n in (-1, 0, 1))
    k = [TipWeightFunction(model, model.mesh.tips[0]).k(stress) for stress in stresses]
    return worst((longer - shorter) / (2 * step), 2 * np.outer(k, k) / model.modulus)


def mixed_mode_errors(preset, angle=30):
    weights = slanted_weight_functions(0.4, angle, 1, 2, mesh=preset)
    cases = {
        "tractions on the edges": {
            "tractions": {"right": lambda x, z: (z, 1 + z**2), "top": lambda x, z: (0, x)}
        },
        "tractions on the crack": {
            "tractions": {"upper": lambda x, z: (1 + x, 2), "lower": lambda x, z: (-1, -2 * x)}
        },
        "a prescribed displacement": {"displacement": lambda x, z: (x**2, np.sin(3 * x))},
    }
    return {name: worst(weights.sif(**loads), weights.direct(**loads)) for name, loads in cases.items()}


def hole_consistency(preset):
    own, other, at = wf.BoreCrack(1, 1.2), wf.BoreCrack(0.6, 0.8, 1.5), np.array([10.0, 45, 80])

    def k(right, left, side="right", sign=1):
        return solve(wf.HoleCracks(2, 2.5, right, left), 1, sign * at, side=side, mesh=preset)

    symmetric = uniform_k(symmetric_hole_mesh(wf.HoleCracks(2, 2.5, own, own), PRESETS[preset]), at)
    unequal = k(own, other)
    return {
        "equal cracks against the symmetric model": worst(k(own, own), symmetric),
        "a tiny second crack against none": worst(k(own, wf.BoreCrack(0.03, 0.03)), k(own, None)),
        "sides mirrored": worst(k(other, own, "left"), unequal),
        "faces mirrored": worst(k(replace(own, centre=2.5), replace(other, centre=1.0), sign=-1), unequal),
    }


def williams_error(block):
    """The plane-strain crack-tip field is exact in any block, with K = 1, and singular on its sides."""

    def field(x, y, z):
        r, t = np.hypot(x - block.a, z), np.arctan2(z, x - block.a)
        mean, turn = np.cos(t / 2) / np.sqrt(2 * np.pi * r), np.sin(t / 2)
        return (
            mean * (1 - turn * np.sin(1.5 * t)),
            0.6 * mean,
            mean * (1 + turn * np.sin(1.5 * t)),
            0,
            0,
            mean * turn * np.cos(1.5 * t),
        )

    return worst(wf.boundary_sif(block, field, y_over_t=np.linspace(0.1, 0.9, 17)), 1)


def show(title, errors):
    print(title + "".join(f"\n  {name}: {error:.4%}" for name, error in errors.items()), flush=True)


if __name__ == "__main__":
    for aspect in (1, 0.2):
        for name in PRESETS:
            show(
                f"embedded, a/c = {aspect}, {name}",
                dict(zip(("J", "extrapolation against J"), embedded_errors(aspect, name))),
            )
    cracks = (
        wf.SurfaceCrack(1, 1, math.inf),
        wf.SurfaceCrack(1, 4, 1 / 0.9),
        wf.CornerCrack(1, 1, math.inf),
        wf.CornerCrack(1, 5, 1 / 0.9),
    )
    show("doubling an infinite model", {crack: doubling_change(crack, "standard") for crack in cracks})
    show("Rice's weight function", rice_errors("standard"))
    for size in (0.5, 0.25, 0.125):
        show(f"plane weight function, cells of {size}", plane_errors(size))
    show("compliance", {"dC/da": compliance_error("fine")})
    show("slanted crack", mixed_mode_errors("fine"))
    show("holes", hole_consistency("standard"))
    shares = np.random.default_rng(0).random((20, 3))
    blocks = [wf.ThroughCrack(0.2 + 0.5 * a, 1, 0.25 + 0.75 * t, 1 + h) for a, t, h in shares]
    show("boundary_sif", {"Williams' field on 20 random blocks": max(map(williams_error, blocks))})
