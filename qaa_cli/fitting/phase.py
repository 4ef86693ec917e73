"""The polynomial part of a complex function's phase, such as the carrier of a wave packet."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import NDArray

from qaa_cli.functions.grid import Grid, Indices, merged


def polynomial_phase(grid: Grid, degree: int) -> Polynomial:
    """A polynomial P of the index such that f·exp(-iP) is as nearly real as can be found.

    The fit starts at the peak of |f|, on a window that doubles. Each fit predicts the phase across
    the next window, so the phase never has to be unwrapped. The first window holds the phase
    only if that turns by less than π/degree from one point to the next. The scheme is ours.
    """
    centre = grid.peak.at
    top = grid.function(np.array([centre]))[0]
    # The variable is the distance from the peak, in widths of the grid.
    phase = Polynomial([np.angle(top), *[0.0] * degree], [centre, centre + grid.size], [0, 1])
    at: Indices = np.array([centre])
    for level in range(grid.bits if degree else 0):
        window = centre + (np.arange(-degree, degree + 1) << level)
        at = merged(at, np.clip(window, 0, grid.size - 1))
        residual = without_phase(grid, phase, at) / abs(top)
        # Squaring makes a change of sign count as no change of phase. The first window is too
        # narrow to hold one, and a fast carrier would be mistaken for it.
        angles = np.angle(residual**2) / 2 if level else np.angle(residual)
        weights = abs(residual)
        if level and (weights * abs(angles)).max() > 0.3:
            break  # The phase is no polynomial on this scale.
        reach = 2**level / grid.size
        basis = np.vander((at - centre) / 2**level, degree + 1, increasing=True)
        change = np.linalg.lstsq(weights[:, None] * basis, weights * angles, rcond=1e-9)[0]
        coefficients = phase.coef + change / reach ** np.arange(degree + 1)
        phase = Polynomial(coefficients, phase.domain, phase.window)
    return phase


def without_phase(grid: Grid, phase: Polynomial, indices: Indices) -> NDArray[Any]:
    return np.asarray(grid.function(indices) * np.exp(-1j * phase(indices)))
