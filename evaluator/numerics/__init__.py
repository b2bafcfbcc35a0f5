"""Quadrature, bases, kernels and interpolation. Nothing here knows a crack family."""
