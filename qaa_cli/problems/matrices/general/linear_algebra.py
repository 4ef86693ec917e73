"""Solving and measuring a matrix that is too large to write out. SciPy is imported on first use."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qaa_cli.errors import QaaError
from qaa_cli.problems.base import Array

Map = Callable[[Array], Array]

SINGULAR = (
    "the matrix is singular, or too near it for double precision; change it, or use "
    "--pseudo-inverse"
)
MOST_CONDITION = 1e15

# Lanczos's estimate is low by about 1/steps² where the largest singular values crowd together.
_FEW_ROWS = 2**8  # up to here an SVD is exact, and quicker than an iteration
_LANCZOS_WORK = 2**23  # rows × steps
_FEWEST_STEPS, _MOST_STEPS = 48, 1024
_SETTLED = 1e-12  # a relative change below this ends an iteration
_MOST_REFINEMENTS = 12


class LinearMap(NamedTuple):
    """A matrix and its adjoint, each as a function of an array of columns."""

    forward: Map
    adjoint: Map


def largest_singular_value(matrix: LinearMap, size: int) -> float:
    """‖M‖, by Lanczos's iteration on M†M from a random vector.

    The result is never too high, so an error that is allowed as a share of it is never too large.
    """
    from scipy.linalg import eigvalsh_tridiagonal, norm

    vector = np.random.default_rng(0).normal(size=(size, 1))
    vector /= np.linalg.norm(vector)
    unit = float(norm(matrix.forward(vector).ravel(), check_finite=False))  # so no square overflows
    if not 0 < unit < np.inf:
        return unit
    if size <= _FEW_ROWS:
        return float(np.linalg.norm(matrix.forward(np.eye(size)), 2))
    previous = np.zeros_like(vector)
    diagonal, beside, largest = [], [0.0], 0.0
    steps = min(max(_LANCZOS_WORK // size, _FEWEST_STEPS), _MOST_STEPS)
    for step in range(1, steps + 1):
        image = matrix.adjoint(matrix.forward(vector) / unit) / unit - beside[-1] * previous
        diagonal.append(np.vdot(vector, image).real)
        image -= diagonal[-1] * vector
        length = float(np.linalg.norm(image))
        is_last = step == steps or length <= _SETTLED * diagonal[0]
        if is_last or step % 8 == 0:
            top = (step - 1, step - 1)
            before, (largest,) = largest, eigvalsh_tridiagonal(diagonal, beside[1:], "i", top)
            if is_last or largest - before <= _SETTLED * largest:
                break
        beside.append(length)
        previous, vector = vector, image / length
    return unit * float(np.sqrt(largest))


def lu_inverse(sparse: Any) -> LinearMap:
    """The inverse, by SuperLU's factors."""
    from scipy.sparse.linalg import splu

    try:
        factors = splu(sparse.tocsc(), panel_size=1)  # Wider panels take twice the memory.
    except RuntimeError as error:
        raise QaaError(SINGULAR) from error

    def solve(vectors: Array, form: str) -> Array:
        if np.iscomplexobj(vectors) and not np.iscomplexobj(sparse):
            return solve(vectors.real, form) + 1j * solve(vectors.imag, form)
        return np.asarray(factors.solve(vectors, form))

    return LinearMap(lambda vectors: solve(vectors, "N"), lambda vectors: solve(vectors, "H"))


def refined(solve: Map, multiply: Map) -> Map:
    """Iterative refinement. Residuals in long doubles win back what a large condition loses."""

    def solve_well(vectors: Array) -> Array:
        solution, last_change = solve(vectors), np.inf
        for _ in range(_MOST_REFINEMENTS):
            residual = vectors - multiply(solution.astype(np.result_type(solution, np.longdouble)))
            correction = solve(residual.astype(solution.dtype))
            solution = solution + correction
            change = np.abs(correction).max()
            if not _SETTLED * np.abs(solution).max() < change < last_change / 2:
                break
            last_change = change
        return solution

    return solve_well
