import numpy as np
import pytest
from scipy import fft

from qaa_cli.problems.boundaries import boundary_named


@pytest.mark.parametrize("shape", [(1, 1), (20, 1), (7, 5, 3), (2**16 + 1, 1)])
def test_the_dirichlet_transform_is_scipys_at_every_size(shape):
    values = np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]
    walls = boundary_named("dirichlet")
    for axis in range(-len(shape), -1):
        expected = fft.dst(values, type=1, axis=axis, norm="ortho")
        np.testing.assert_allclose(walls.to_modes(values, axis), expected, atol=1e-13)
        np.testing.assert_allclose(walls.to_modes(expected, axis, inverse=True), values, atol=1e-13)
