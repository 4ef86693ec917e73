"""What can be worked out about any operator on its rows: its matrix and its spectrum."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from qaa_cli import limits
from qaa_cli.errors import QaaError
from qaa_cli.problems.base import DENSE_BITS, Array, Diagonal, Operator, Problem
from qaa_cli.problems.composites.products import Product
from qaa_cli.problems.composites.sums import Sum
from qaa_cli.problems.matrices.of_array import eigensystem
from qaa_cli.problems.rows import Rows

ROUNDING = 1e-13  # the share of an operator's norm that working it out may lose
_SKEW = 1e-11  # an operator that is this near to its adjoint is Hermitian
_LANCZOS_STEPS = 512  # more would narrow the interval, which is then 0.1% too wide at each end


def own_rows(problem: Problem) -> Rows:
    """The rows outside which it is 0. For a sum or a product they follow from its parts' rows."""
    if not isinstance(problem, Sum | Product):
        return problem.rows
    parts = problem.parts
    if isinstance(problem, Product):  # A full diagonal takes nothing off the other factors' rows.
        parts = [part for part in parts if not (isinstance(part, Diagonal) and part.rows.full)]
    each = {own_rows(part) for part in parts}
    return each.pop() if len(each) == 1 else problem.rows


@lru_cache(maxsize=2)
def matrix_of(operator: Operator) -> Array | None:
    """The matrix on its own rows, if that is small enough to write out."""
    if 2**operator.bits > limits.OPERAND_ROWS:
        return None
    return on_rows(operator, np.eye(own_rows(operator).count))


def listed_eigenvalues(operator: Operator) -> Array | None:
    """The eigenvalues on its own rows, where they are known to have orthogonal eigenvectors."""
    if operator.bits > DENSE_BITS:
        return None
    rows = own_rows(operator)
    if isinstance(operator, Diagonal):
        return operator.entries_or_zero(rows.indices())
    spectrum = operator.spectrum()
    # Any eigenvalue after these is that of the basis states which are no rows.
    return None if spectrum is None else spectrum.values.ravel()[: rows.count]


def singular_values(operator: Operator) -> Array | None:
    if (listed := listed_eigenvalues(operator)) is not None:
        return np.asarray(np.abs(listed))
    matrix = matrix_of(operator)
    return None if matrix is None else np.linalg.svd(matrix, compute_uv=False)


def on_rows(operator: Operator, vectors: Array) -> Array:
    """The operator times vectors that have an entry for each of its own rows."""
    rows = own_rows(operator).indices()
    padded = np.zeros((2**operator.bits, vectors.size // len(rows)), vectors.dtype)
    padded[rows] = vectors.reshape(len(rows), -1)
    return np.asarray(operator.apply(padded)[rows].reshape(vectors.shape))


class RealSpectrum(NamedTuple):
    """As much as is known of a Hermitian operator's eigenvalues. All lie from lower to upper."""

    values: Array | None
    basis: Array | None  # the eigenvectors, as columns
    lower: float
    upper: float


@lru_cache(maxsize=2)
def real_spectrum(operator: Operator) -> RealSpectrum:
    """Or a QaaError, if the operator is not Hermitian."""
    if operator.bits > DENSE_BITS:
        if operator.adjoint() != operator:
            raise QaaError(
                f"past {DENSE_BITS} data qubits an operator must be Hermitian term by term, and "
                "this one is not"
            )
        return RealSpectrum(None, None, -operator.bound, operator.bound)
    probe = np.random.default_rng(0).normal(size=own_rows(operator).count)
    image = on_rows(operator, probe)
    skew = np.linalg.norm(image - on_rows(operator.adjoint(), probe))
    if skew > _SKEW * np.linalg.norm(image):
        raise QaaError(
            "the operator is not Hermitian, so it takes only inverse(), and polynomials that are "
            "written with @ and +"
        )
    values, basis = listed_eigenvalues(operator), None
    if not isinstance(operator, Diagonal) and (matrix := matrix_of(operator)) is not None:
        values, basis = eigensystem((matrix + matrix.conj().T) / 2)
    if values is None:
        return RealSpectrum(None, None, *_lanczos_interval(operator, probe))
    return RealSpectrum(values.real, basis, float(values.real.min()), float(values.real.max()))


def _lanczos_interval(operator: Operator, probe: Array) -> tuple[float, float]:
    """An interval that holds the spectrum, but for a chance of 1e-10 over the random probe.

    The margin is that of Kuczyński and Woźniakowski (SIAM J. Matrix Anal. Appl. 13, 1992).
    """
    from scipy.linalg import eigvalsh_tridiagonal

    vector, previous = probe / np.linalg.norm(probe), np.zeros(len(probe))
    diagonal: list[float] = []
    beside = [0.0]
    while len(diagonal) < _LANCZOS_STEPS:
        image = on_rows(operator, vector) - beside[-1] * previous
        diagonal.append(np.vdot(vector, image).real)
        image -= diagonal[-1] * vector
        beside.append(float(np.linalg.norm(image)))
        if beside[-1] <= ROUNDING * operator.bound:
            break
        previous, vector = vector, image / beside[-1]
    lower, upper = eigvalsh_tridiagonal(diagonal, beside[1:-1])[[0, -1]]
    margin = (32 / (2 * _LANCZOS_STEPS - 1)) ** 2 * (upper - lower) + _SKEW * operator.bound
    return max(lower - margin, -operator.bound), min(upper + margin, operator.bound)
