"""The smooth K of a front in tetrahedra, from integrals whose K is known."""

import numpy as np
import pytest
from helpers import assert_close
from hypothesis import given
from hypothesis import strategies as st

from weightfn.cracks.part import bar_outline
from weightfn.numerics.clipped import ClippedEllipse
from weightfn.numerics.interpolation import front_splines
from weightfn.solving.part_pressure import pressure_k

FACE = ClippedEllipse(bar_outline(), 0.5, 0.5)
REPORTED = np.linspace(1 / 72, 71 / 72, 40)


def angle(share):
    return FACE.start + (FACE.end - FACE.start) * share


def recovered(k, noise=0.0):
    """K at the reported shares of the front, from 35 extensions that crowd toward its ends."""
    edges, ends = ((1 - np.cos(np.linspace(0, np.pi, count))) / 2 for count in (2001, 34))
    shares, lengths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    swept = front_splines(ends)(shares).T * lengths
    integrals = swept @ k(shares) ** 2 * (1 + 2 * noise)
    return pressure_k(FACE, angle(shares), swept, lengths, integrals)(angle(REPORTED))


@given(first=st.floats(-0.25, 0.2), last=st.floats(-0.25, 0.2), size=st.floats(-6, 6))
def test_a_power_of_the_distance_from_each_end_is_followed_without_ringing(first, last, size):
    def k(share):
        return 10**size * share**first * (1 - share) ** last

    np.testing.assert_allclose(recovered(k), k(REPORTED), rtol=4e-3)


@pytest.mark.parametrize("sign", [-1, 1])
def test_a_ripple_from_one_extension_to_the_next_is_removed(sign):
    assert_close(recovered(np.ones_like, sign * 0.01 * (-1) ** np.arange(35)), 1, 3e-3)
