"""Iteration puts the spectral norm on the right side of the tolerance."""

import numpy as np
import pytest

from qaa_cli.verification.checkers.lanczos import spectral_norm


@pytest.mark.parametrize("closely", [False, True])
@pytest.mark.parametrize("peak", [0.9, 0.99, 1.01, 1.5, 50])
@pytest.mark.parametrize("rest", [0.0, 0.01, 0.89])
def test_one_direction_among_many(rest, peak, closely):
    rng = np.random.default_rng(0)
    values = np.append(rng.uniform(0, rest, 4095), peak) * 1e-6
    start = np.exp(2j * np.pi * rng.random(4096)) / 64

    def apply(vector):
        return values * vector

    found = spectral_norm(apply, apply, start, apply(start), tolerance=1e-6, closely=closely)
    assert (found > 1e-6) == (peak > 1)
    assert found <= peak * 1e-6 * (1 + 1e-9)
    assert not closely or found == pytest.approx(peak * 1e-6, rel=0.03)
