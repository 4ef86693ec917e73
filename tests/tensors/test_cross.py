"""MPS from samples and from non-zeros, and the search for the largest amplitude."""

import numpy as np
import pytest

from qaa_cli.tensors.chain import from_vector, ordered
from qaa_cli.tensors.cross import from_support, interpolate
from qaa_cli.tensors.entries import every_amplitude, largest_amplitude

ORDERS = [list(range(14)), [0, 7, 1, 8, 2, 9, 3, 10, 4, 11, 5, 12, 6, 13]]
INDEX = np.arange(2**14)


def written_out(state):
    vector = np.zeros(2**14, complex)
    for indices, values in every_amplitude(state):
        vector[indices] = values
    return vector


def test_interpolation_finds_a_jump_and_a_kink_that_no_pivot_is_near():
    def function(k):
        return np.exp(1j * k / 3000) * (k > 5431) + np.abs(k - 11003) / 1e4

    pivots = np.array([0, 2**14 - 1, *np.random.default_rng(0).integers(2**14, size=20)])
    state, _ = interpolate(function, ORDERS[0], pivots, 1e-11)
    assert np.abs(written_out(state) - function(INDEX)).max() < 1e-9


@pytest.mark.parametrize("order", ORDERS)
def test_non_zeros(order):
    indices, values = np.array([3, 77, 78, 9000, 16383]), np.array([1, -2, 3j, 1e-9, 5])
    expected = np.zeros(2**14, complex)
    expected[indices] = values
    assert np.abs(written_out(from_support(indices, values, order)) - expected).max() < 1e-14


def test_the_search_climbs_from_a_few_starts_to_the_largest_amplitude():
    vector = np.sin(INDEX / 2500) * (1 + 0.01 * np.bitwise_count(INDEX & 0x55))
    state = from_vector(ordered(vector, ORDERS[0]), ORDERS[0])
    starts = np.arange(0, 2**14, 512)
    assert np.abs(vector[starts]).max() < 0.98 * np.abs(vector).max()
    assert largest_amplitude(state, starts, 8) == pytest.approx(np.abs(vector).max(), rel=1e-3)


def test_a_rough_vector_has_no_mps_within_the_limit():
    assert from_vector(np.random.default_rng(0).normal(size=2**18), range(18)) is None
