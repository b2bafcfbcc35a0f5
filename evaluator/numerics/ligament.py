"""The functions in which the stress beside a hole is stored. They are part of the dataset format."""

from ..arrays import Array, Size
from .quadrature import legendre_values

# Along the bore and away from it: for the stress that a crack leaves there, and for a remote load's.
CRACK_TERMS, LOAD_TERMS = (6, 6), (9, 12)


def ligament_factors(
    x_over_t: Array, radius_over_y: Array, radius_over_edge: Size, counts: tuple[int, int]
) -> tuple[Array, Array]:
    """Polynomials along the bore, and in a coordinate that is 1 on the bore and 0 at the plate's edge."""
    near = (abs(radius_over_y) - radius_over_edge) / (1 - radius_over_edge)
    return legendre_values(x_over_t, counts[0]), legendre_values(near, counts[1])


def ligament_terms(
    x_over_t: Array, radius_over_y: Array, radius_over_edge: Size, counts: tuple[int, int]
) -> Array:
    """(..., terms): every product of the two factors."""
    along, away = ligament_factors(x_over_t, radius_over_y, radius_over_edge, counts)
    return (along[..., None] * away[..., None, :]).reshape(*along.shape[:-1], -1)
