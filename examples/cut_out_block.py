"""What `boundary_sif` is for: K from a model that is too coarse to give it at the crack itself.

A bracket flares from its cracked waist toward both loaded ends. A block is cut out around the crack, and the
coarse model's stresses on the cut give K. A fine model of the whole bracket checks it.

weightfn's own FE classes stand in for the user's FE code here. They are not part of the public interface.
"""

from dataclasses import replace

import numpy as np

import weightfn as wf
from weightfn.meshing.checks import boundary_faces
from weightfn.meshing.elements import BRICK, QUAD
from weightfn.meshing.presets import PRESETS
from weightfn.meshing.through import through_mesh
from weightfn.solving.elasticity import Material
from weightfn.solving.extension import FaceRule
from weightfn.solving.model import Model

PART = wf.ThroughCrack(a=9, width=40, thickness=10, height=80)  # mm, before it is flared
BLOCK = wf.ThroughCrack(a=9, width=20, thickness=10, height=26)
FLARE_FROM, POINTS = 28.0, np.array([0.1, 0.3, 0.5])


def solved_bracket(preset):
    mesh = through_mesh(PART, PRESETS[preset])
    x, _, z = mesh.nodes.T
    flare = 25 * (np.maximum(x - FLARE_FROM, 0) / (PART.width - FLARE_FROM)) ** 2 * (2 * z / PART.height) ** 2
    model = Model(replace(mesh, nodes=mesh.nodes + np.outer(flare, [1, 0, 0])), Material())
    faces = boundary_faces(mesh.cells)
    end = FaceRule(model.mesh.nodes, faces[np.isclose(z[faces], PART.height / 2).all(axis=1)], QUAD, 3)
    pull = 100 * (1 - end.points[..., 0].reshape(-1, 1) / 70)  # MPa
    return model, model.displacements(end.forces(2, mesh.nodes.size) @ pull)[:, 0]


def stresses_on_cut(model, displacement):
    """As a function for `boundary_sif`. The cells along the cut are boxes, so points are easy to find."""
    corners = model.mesh.nodes[model.mesh.cells]
    low, high = corners.min(axis=1), corners.max(axis=1)

    def stress_tensor(x, y, z):
        points, stress = np.column_stack([x, y, np.abs(z)]), np.zeros((len(x), 3, 3))
        cut = np.isclose(x, BLOCK.width) | np.isclose(np.abs(z), BLOCK.height / 2)  # other faces are free
        cell = ((points[cut, None] >= low) & (points[cut, None] <= high)).all(axis=2).argmax(axis=1)
        axes = corners[cell][:, [1, 3, 4]] - corners[cell][:, :1]
        to_local = np.linalg.inv(axes)
        slopes = BRICK.shape(np.einsum("pi,pij->pj", points[cut] - corners[cell, 0], to_local))[1]
        nodal = displacement.reshape(-1, 3)[model.mesh.cells[cell]]
        stress[cut] = model.material.stress(nodal.swapaxes(1, 2) @ slopes @ to_local.swapaxes(1, 2))
        s, below = stress.transpose(1, 2, 0), np.sign(z)
        return s[0, 0], s[1, 1], s[2, 2], s[0, 1], s[1, 2] * below, s[2, 0] * below

    return stress_tensor


coarse, fine = solved_bracket("coarse"), solved_bracket("fine")
from_cut = wf.boundary_sif(BLOCK, stresses_on_cut(*coarse), y_over_t=POINTS)
whole = fine[0].k_from_j(fine[1], POINTS)
print("y/t   cut-out block   fine model   MPa*sqrt(m)")
for point, one, other in zip(POINTS, from_cut * np.sqrt(1e-3), whole * np.sqrt(1e-3)):
    print(f"{point:.1f} {one:15.2f} {other:12.2f}   {one / other - 1:+.2%}")
