"""K_I and K_II of a slanted edge crack, from weight functions and from a direct interaction integral."""

from weightfn.pipeline import slanted_weight_functions

weights = slanted_weight_functions(a=4, angle_deg=30, width=10, height=20, young=70_000)  # mm, MPa
cases = {
    "bending on the top edge": {"tractions": {"top": lambda x, z: (0, 100 * (1 - x / 5))}},
    "a push on the right edge": {"tractions": {"right": lambda x, z: (-20 * (z > 2), 5)}},
    "the bottom edge warped": {"displacement": lambda x, z: (0, 0.02 * (x / 10) ** 2)},
}
for name, loads in cases.items():
    (k1, k2), (direct1, direct2) = weights.sif(**loads), weights.direct(**loads)
    print(f"{name:26} K_I {k1:9.3f} ({direct1:9.3f})   K_II {k2:9.3f} ({direct2:9.3f})  MPa*sqrt(mm)")
