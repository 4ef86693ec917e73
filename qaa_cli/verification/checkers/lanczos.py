"""The spectral norm of an error E that can only be applied to vectors, by Lanczos iteration."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from qaa_cli.problems.base import Array
from qaa_cli.verification.comparison import size

_MISS = 1e-6  # the chance, over the random start, of missing a direction that is past the bound
_MOST_STEPS = 150  # each runs the circuit twice; an error very near the tolerance takes them all
_SETTLED = 1e-3  # the estimate has converged once a step raises it by less than this share


def spectral_norm(
    error: Callable[[Array], Array],
    adjoint: Callable[[Array], Array],
    start: Array,
    image: Array,
    *,
    tolerance: float,
    closely: bool,
) -> float:
    """‖E‖ from below, once it is sure on which side of `tolerance` that lies.

    `start` is a random vector of length 1, and `image` is E times it. With `closely`, iteration
    goes on until the value itself has converged.

    Lanczos vector k is p_k(E†E) times the start, for a polynomial p_k, and has length 1. So the
    start's weight on singular values past a bound b is at most 1/Σ p_k(b²)². A random vector of
    n entries has a weight near 1/n on every direction, so a far smaller one rules those out.
    """
    first = size(image, False)
    ratio = first / tolerance
    # An error that is far to either side needs no iteration, whose squares could leave the doubles.
    if not 1e-150 < ratio < 1e30 or len(start) * ratio**2 < _MISS**2:
        return first
    diagonal: list[float] = []  # the tridiagonal matrix, in units of first²
    off_diagonal: list[float] = []
    previous, vector, estimate = np.zeros_like(start), start, 0.0
    for _ in range(_MOST_STEPS):
        image = image / first
        diagonal.append(size(image, False) ** 2)
        matrix = np.diag(diagonal) + np.diag(off_diagonal, -1)
        before, estimate = estimate, math.sqrt(np.linalg.eigvalsh(matrix)[-1])
        settled = not closely or estimate <= before * (1 + _SETTLED)
        if settled and estimate * first > tolerance:
            break
        residual = adjoint(image) / first - diagonal[-1] * vector
        if off_diagonal:
            residual -= off_diagonal[-1] * previous
        off_diagonal.append(size(residual, False))
        if off_diagonal[-1] <= 1e-10 * estimate**2:  # the vectors so far span all that E†E reaches
            break
        bound = min(tolerance / first, 1.25 * estimate if closely else math.inf)
        if settled and len(start) * _weight_past(bound**2, diagonal, off_diagonal) < _MISS:
            # The last half step has already raised the estimate, so one more run is not needed.
            matrix = np.diag([*diagonal, 0.0]) + np.diag(off_diagonal, -1)
            estimate = max(estimate, math.sqrt(np.linalg.eigvalsh(matrix)[-1]))
            break
        previous, vector = vector, residual / off_diagonal[-1]
        image = error(vector)
    return estimate * first


def _weight_past(bound: float, diagonal: list[float], off_diagonal: list[float]) -> float:
    """1/Σ p_k(bound)², by the polynomials' three-term recurrence."""
    previous, value, total = 0.0, 1.0, 1.0
    for alpha, beta, beta_before in zip(diagonal, off_diagonal, [0.0, *off_diagonal], strict=False):
        previous, value = value, ((bound - alpha) * value - beta_before * previous) / beta
        total += value * value
        if total > 1e30:
            break
    return 1 / total
