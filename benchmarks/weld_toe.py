"""The shipped weld toe against what its fit never saw.

python benchmarks/weld_toe.py rows CSV    # the `tee` rows of another FE code
python benchmarks/weld_toe.py remote      # the nominal loads against a joint that is loaded at its ends
python benchmarks/weld_toe.py section     # slender cracks against section studies of the same joints
python benchmarks/weld_toe.py published   # Mk against Bowness and Lee's
python benchmarks/weld_toe.py ends        # a life, with the angle at which the ends are reported halved
python benchmarks/weld_toe.py attachment  # what the attachment's own sizes change
"""

import csv
import itertools
import json
import math
import sys
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.integrate import solve_ivp

import weightfn as wf
from weightfn.meshing.checks import boundary_faces
from weightfn.meshing.elements import QUAD
from weightfn.meshing.joint import USUAL, Attachment, Joint
from weightfn.meshing.plates import modelled_size
from weightfn.meshing.presets import PRESETS
from weightfn.pipeline.experiments.weld_toe import toe_k
from weightfn.pipeline.generate import generate
from weightfn.pipeline.studies.parsing import parse_study
from weightfn.reporting.toe_formulas import compared
from weightfn.solving.extension import FaceRule
from weightfn.solving.joint import toe_analysis
from weightfn.solving.supports import EVEN, held_unknowns
from weightfn.stresses.expression import parse_stress

REMOTE = {"tension": "membrane", "remote bending": "bending"}


def rows(path):
    errors = defaultdict(list)
    for row in (row for row in csv.DictReader(Path(path).read_text().splitlines()) if row["solid"] == "tee"):
        sizes, a, c = json.loads(row["sizes"]), float(row["a"]), float(row["c"])
        crack = wf.WeldToeCrack(a, c, sizes["thickness"], sizes["stiffener"] + 2 * sizes["leg"], 45)
        if row["stress"]:
            load = parse_stress(row["stress"], {"a": a, "c": c})
        else:
            load = wf.nominal_stress(crack, **{REMOTE[row["load"]]: 1})
        errors[a, c, "face loads" if row["stress"] else row["load"]].append(
            (wf.sif(crack, load, float(row["phi_deg"]))[0] - float(row["K"])) / float(row["scale"])
        )
    for (a, c, loads), own in errors.items():
        print(f"a = {a:g}, c = {c:g}, {loads}: {min(own):+.2%} to {max(own):+.2%}")


def _loaded_at_its_ends(crack, at, half_width, mesh_name):
    """K (loads, angles) of mode I. With no `half_width`, the far edge is held as in plane strain."""

    def held(mesh, parity):
        y = mesh.nodes[:, 1]
        at_edge = 3 * np.flatnonzero(np.isclose(y, y.max()) & (half_width is None)) + 1
        return np.union1d(held_unknowns(mesh, parity), at_edge)

    def size(*sizes):
        return (crack.thickness, half_width, 1.65 * half_width) if half_width else modelled_size(*sizes)

    with (
        patch("weightfn.solving.model.held_unknowns", held),
        patch("weightfn.meshing.weld_toe.modelled_size", size),
    ):
        body = toe_analysis(crack, PRESETS[mesh_name], 0.3, USUAL)
        nodes, faces, forces = body.mesh.nodes, boundary_faces(body.mesh.cells), 0
        for way in (1, -1):
            end = FaceRule(
                nodes, faces[np.isclose(way * nodes[faces, 2], nodes[:, 2].max()).all(axis=1)], QUAD, 3
            )
            depth = end.points[..., 0].ravel() / crack.thickness
            forces += way * (
                end.forces(2, nodes.size) @ np.column_stack([np.ones_like(depth), 1 - 2 * depth])
            )
        symmetric = body.model.mirrored.T @ body.model.whole.displacements(forces) / 2
        (extension,) = body.model.extensions
    return (extension.readout(at, EVEN) @ extension.loads @ symmetric).T


def remote():
    """These solves hold the shear on the crack's plane. The last is the other code's joint, 10 t wide."""
    at, wide = (
        np.array([10.0, 22, 54, 90]),
        [(0.4, 1, 40, 60), (0.4, 1, 10, 25), (2, 4, 25, 45), (8, 20, 40, 60)],
    )
    for (a, c, *joint), half_width, mesh in [
        *((one, None, "coarse") for one in wide),
        (wide[2], 100, "standard"),
    ]:
        crack = wf.WeldToeCrack(a, c, 20, *joint)
        for name, k in zip(REMOTE.values(), _loaded_at_its_ends(crack, at, half_width, mesh)):
            ours = wf.sif(crack, wf.nominal_stress(crack, **{name: 1}), at)
            print(
                f"{crack}, {name}: {k.round(3)}; sif is {(100 * (ours - k) / k.max()).round(1)}% off",
                flush=True,
            )


def section():
    loads = [lambda x: 1 + 0 * x, lambda x: 1 - x / 5, lambda x: np.exp(-x), lambda x: np.cos(x)]
    for footprint, angle in [(6, 57), (12.5, 45), (26, 28)]:
        joint = {"outline": [list(corner) for corner in Joint(10, footprint, angle).outline()]}
        joint |= {"analysis": "plane", "mouth": [0, 0], "direction": [1, 0]}
        study = parse_study(
            {"kind": "section", "name": "joint", "section": joint, "ranges": {"a": [0.05, 8]}}
        )
        worst = defaultdict(float)
        with tempfile.TemporaryDirectory() as folder:
            generate([study], Path(folder), 1)
            for a, load in itertools.product((0.06, 0.3, 1, 3, 5, 7.5), loads):
                plane = wf.SectionCrack("joint", a)
                k, scale = (wf.sif(plane, f, data=folder)[0] for f in (load, lambda x, f=load: np.abs(f(x))))
                for c in (1e5, math.inf):
                    ours = wf.sif(wf.WeldToeCrack(a, c, 10, footprint, angle), load, 90)[0]
                    worst[c] = max(worst[c], abs(ours - k) / scale)
        print(
            f"footprint {footprint}, angle {angle}: "
            + ", ".join(f"c = {c:g}, {e:.2%}" for c, e in worst.items())
        )


def published():
    differences = defaultdict(list)
    for row in compared(wf.datasets()["toe"]):
        differences[row["load"], row["a/t"]].append(row["difference, %"])
    for (load, depth), own in sorted(differences.items()):
        print(f"{load}, a/t = {depth:g}: {min(own):+.1f}% to {max(own):+.1f}%, median {np.median(own):+.1f}%")


def _life(joint, load, end_deg, rise, shape):
    """By a plain integration. Within `end_deg` of the toe, K is that at `end_deg`.

    Below 2.5 degrees K follows a power of the angle, and `rise`(a) is its ratio between 1.25 and 2.5.
    """
    phi = 90 * ((np.arange(60) + 0.5) / 60) ** 2
    at, sine, cosine = (
        np.maximum(np.append(phi, [0, 90]), end_deg),
        *(f(np.radians(phi)) for f in (np.sin, np.cos)),
    )

    def slopes(a, state):
        c = state[0]
        k = wf.sif(wf.WeldToeCrack(a, c, *joint), load, at.clip(2.5)) * (2.5 / at).clip(1) ** np.log2(rise(a))
        rates, speed = 1e-8 * (k / math.sqrt(1000)) ** 3, np.hypot(c * sine, a * cosine)
        weight = np.sqrt(speed * np.gradient(phi))
        modes = np.column_stack([c * sine**2, a * cosine**2]) * (weight / speed)[:, None]
        da, dc = np.linalg.lstsq(modes, weight * rates[:-2])[0] if shape == "front" else rates[[-1, -2]]
        return [dc / da, 1 / da]

    return solve_ivp(slopes, (0.15, 10), [0.3, 0], rtol=1e-4).y[1, -1]


def ends():
    joint, sizes = (20, 25, 45), [(0.15, 0.3), (0.6, 1.8), (2.5, 9), (10, 35)]
    solved = [
        toe_k(PRESETS["standard"], 0.3, wf.WeldToeCrack(a, c, *joint), USUAL, (), (1.25, 2.5))["k"]
        for a, c in sizes
    ]
    for (number, name), shape in itertools.product(enumerate(REMOTE.values()), ("front", "tips")):
        ratios, load = (
            [k[0, number] / k[1, number] for k in solved],
            wf.nominal_stress(wf.WeldToeCrack(1, 1, *joint), **{name: 100}),
        )

        def rise(a, ratios=ratios):
            return np.interp(math.log(a), np.log(sizes)[:, 0], ratios)

        half, usual, double = (_life(joint, load, end, rise, shape) for end in (1.25, 2.5, 5))
        steel = wf.Material(wf.Paris(1e-11, 3), rate_unit="m", k_unit="MPa*sqrt(m)")
        own = wf.grow(wf.WeldToeCrack(0.15, 0.3, *joint), load, steel, shape=shape, until={"a": 10})
        print(
            f"{name}, {shape}: K rises by {min(ratios) - 1:.1%} to {max(ratios) - 1:.1%}; the life moves by "
            f"{half / usual - 1:+.2%} at 1.25 degrees, and by {double / usual - 1:+.2%} at 5; `grow` is "
            f"{own.cycles / usual - 1:+.2%} from this integration, and ends at c = {own.crack.c:.3g}"
        )


def attachment():
    others = [Attachment(0.2, 3), Attachment(0.6, 3), Attachment(0.4, 1.5), Attachment(0.4, 6)]
    for a, c in [(0.4, 1), (2, 5), (6, 15), (14, 35)]:
        crack = wf.WeldToeCrack(a, c, 20, 25, 45)
        usual, *rest = (
            toe_k(PRESETS["coarse"], 0.3, crack, one, (), (10, 90))["k"] for one in (USUAL, *others)
        )
        changes = [((k - usual) / np.abs(usual).max(axis=0)).ravel() for k in rest]
        told = (
            f"{one.thickness:g} and {one.height:g}: {e[np.abs(e).argmax()]:+.2%}"
            for one, e in zip(others, changes)
        )
        print(f"a/t = {a / 20:g}; with a thickness and a height of {'; '.join(told)}", flush=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    {f.__name__: f for f in (rows, remote, section, published, ends, attachment)}[sys.argv[1]](*sys.argv[2:])
