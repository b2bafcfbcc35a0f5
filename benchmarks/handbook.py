"""Newman and Raju's equations in plain Python, as the yardstick of cost."""

import math

THICKNESS, WIDTH = 10.0, 100.0


def newman_raju(a, c, membrane, bending, phi):
    """Their equations (1981) for a/c <= 1, as a crack-growth code would hold them."""
    aspect, depth, sine, cosine = a / c, a / THICKNESS, math.sin(phi), math.cos(phi)
    m = (
        1.13
        - 0.09 * aspect
        + (-0.54 + 0.89 / (0.2 + aspect)) * depth**2
        + (0.5 - 1 / (0.65 + aspect) + 14 * (1 - aspect) ** 24) * depth**4
    )
    g = 1 + (0.1 + 0.35 * depth**2) * (1 - sine) ** 2
    f = (
        m
        * g
        * (aspect**2 * cosine**2 + sine**2) ** 0.25
        / math.sqrt(math.cos(math.pi * c / WIDTH * depth**0.5))
    )
    first = 1 - 0.34 * depth - 0.11 * aspect * depth
    second = 1 - (1.22 + 0.12 * aspect) * depth + (0.55 - 1.05 * aspect**0.75 + 0.47 * aspect**1.5) * depth**2
    h = first + (second - first) * sine ** (0.2 + aspect + 0.6 * depth)
    return (membrane + h * bending) * math.sqrt(math.pi * a / (1 + 1.464 * aspect**1.65)) * f
