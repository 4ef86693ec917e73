"""What can be worked out about any operator on its rows: its matrix and its spectrum."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from qaa_cli import limits
from qaa_cli.problems.base import DENSE_BITS, Array, Diagonal, Operator, Problem
from qaa_cli.problems.composites.products import Product
from qaa_cli.problems.composites.sums import Sum
from qaa_cli.problems.rows import Rows

ROUNDING = 1e-13  # the share of an operator's norm that working it out may lose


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
    rows = own_rows(operator).indices()
    return np.asarray(operator.apply(np.eye(2**operator.bits)[:, rows])[rows])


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
