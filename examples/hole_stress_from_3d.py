"""Cracks at a fastener hole, under the stress of a 3D model of the uncracked part.

A strap with an open hole carries tension and secondary bending. scikit-fem stands in for the user's FE code:
it writes the stress on the crack plane to strap.csv, and weightfn reads that file.
"""

import numpy as np
import skfem
from skfem.models.elasticity import lame_parameters, linear_elasticity, linear_stress

import weightfn as wf

RADIUS, THICKNESS, HALF_WIDTH = 4.0, 5.0, 30.0  # mm
TENSION, BENDING = 100.0, 40.0  # MPa
LAME = lame_parameters(70e3, 0.3)

# A quarter of a square length of the strap, y >= 0 and z >= 0, in rings around the bore.
box = skfem.MeshHex.init_tensor(
    np.linspace(0, THICKNESS, 7), np.linspace(0, 1, 19), np.linspace(0, np.pi / 2, 11)
)
x, outward, angle = box.p
distance = RADIUS * (HALF_WIDTH / RADIUS / np.maximum(np.cos(angle), np.sin(angle))) ** (outward**1.4)
mesh = skfem.MeshHex(np.array([x, distance * np.cos(angle), distance * np.sin(angle)]), box.t)
basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementHex1()), intorder=3)

end = basis.boundary(lambda p: np.isclose(p[2], HALF_WIDTH))
load = skfem.LinearForm(lambda v, w: (TENSION + BENDING * (1 - 2 * w.x[0] / THICKNESS)) * v[2]).assemble(end)
on_plane, dofs = np.isclose(angle, 0), basis.nodal_dofs
held = np.concatenate([dofs[2, on_plane], dofs[1, np.isclose(angle, np.pi / 2)], dofs[0, :1]])
displacement = skfem.solve(*skfem.condense(linear_elasticity(*LAME).assemble(basis), load, D=held))

strain = skfem.helpers.sym_grad(basis.interpolate(displacement))
normal_stress = basis.with_element(skfem.ElementHex1()).project(linear_stress(*LAME)(strain)[2, 2])
rows = np.column_stack([x, mesh.p[1], normal_stress])[on_plane].round(6)
np.savetxt("strap.csv", rows, delimiter=",", header="x (mm),y (mm),stress (MPa)", comments="")

stress = wf.read_stress("strap.csv", mirror_y=True)
cracks = wf.HoleCracks(
    RADIUS, THICKNESS, right=wf.BoreCrack(a=2, c=2.5), left=wf.BoreCrack(a=1, c=1, centre=2.5)
)
from_model = wf.sif(cracks, stress, [10, 45, 80], side="right")
from_kirsch = wf.sif(cracks, wf.kirsch(RADIUS, TENSION), [10, 45, 80], side="right")
print(stress.source)
print("K of the right crack at 10, 45 and 80 degrees, MPa*sqrt(m)")
print("  3D model, tension and bending:", (from_model * np.sqrt(1e-3)).round(2))
print("  Kirsch, tension alone:        ", (from_kirsch * np.sqrt(1e-3)).round(2))
