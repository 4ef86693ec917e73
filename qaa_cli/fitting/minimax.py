"""The polynomial of least maximum error on a set of points, by Remez's exchange."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from qaa_cli.expressions.parser import Floats

_EXCHANGES = 12  # at most; a smooth function needs two or three, and a rough one may never settle


def minimax(x: Floats, y: Floats, degree: int) -> Floats:
    """degree + 1 coefficients in powers of x, constant first. `x` is strictly increasing."""
    fitted = min(degree, len(x) - 1)
    middle, radius = (x[0] + x[-1]) / 2, (x[-1] - x[0]) / 2 or 1.0
    basis = chebyshev.chebvander((x - middle) / radius, fitted)
    series = best = np.linalg.lstsq(basis, y)[0]
    least = np.inf
    for _ in range(_EXCHANGES):
        residual = y - basis @ series
        error = np.abs(residual).max()
        if error < least:
            best, least = series, error
        reference = _alternation(residual, fitted + 2)
        if len(reference) < fitted + 2 or np.abs(residual[reference]).min() > 0.99 * error:
            break
        system = np.column_stack([basis[reference], np.sign(residual[reference])])
        series = np.linalg.lstsq(system, y[reference])[0][:-1]
    powers = np.zeros(1)
    for coefficient in chebyshev.cheb2poly(best)[::-1]:  # Horner's rule, on polynomials
        powers = np.convolve(powers, [-middle / radius, 1 / radius])
        powers[0] += coefficient
    return np.pad(powers, (0, degree + 1))[: degree + 1]


def _alternation(residual: Floats, count: int) -> list[int]:
    """The positions of up to `count` large extremes of the residual that alternate in sign."""
    size = np.abs(residual)
    starts = [0, *(np.flatnonzero(np.diff(residual > 0)) + 1).tolist(), len(residual)]
    peaks = [a + int(size[a:b].argmax()) for a, b in pairwise(starts)]
    while len(peaks) > count:
        least = int(size[peaks].argmin())
        if len(peaks) == count + 1 or least in (0, len(peaks) - 1):
            del peaks[0 if size[peaks[0]] < size[peaks[-1]] else -1]
        else:
            # Remove an inner extreme with its smaller neighbour, so the signs still alternate.
            first = least - 1 if size[peaks[least - 1]] < size[peaks[least + 1]] else least
            del peaks[first : first + 2]
    return peaks
